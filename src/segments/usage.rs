//! What is known of one place where the body refers to a part.

use crate::html::references::Purpose;

#[derive(Debug, Clone, Default)]
pub struct Use {
    pub purpose: Purpose,
    /// In CSS pixels.
    pub width: Option<f32>,
    pub height: Option<f32>,
    pub alt: String,
    /// Inside a link to anything but a picture.
    pub in_link: bool,
    pub in_table: bool,
    /// In the card that a client makes of a pasted link.
    pub in_link_preview: bool,
    /// In what the client marked as the signature.
    pub in_marked_signature: bool,
    /// In what the segmenter takes for the signature of its turn, or for a list's footer.
    pub in_signature: bool,
    /// In a turn that is not the sender's own, as in a forward too.
    pub in_quote: bool,
    /// It came back in a reply, from an earlier message.
    pub is_quoted: bool,
    /// It is one of three or more pictures with no text between them.
    pub in_row: bool,
    pub around: Surroundings,
}

/// What the text above and below a picture says about it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Surroundings {
    /// No text of its message comes before it, and some comes after.
    pub heads_message: bool,
    /// The line before it ends in a colon.
    pub is_introduced: bool,
    pub follows_sentence: bool,
    /// Below where the client says that the signature starts.
    pub follows_signature_mark: bool,
    pub follows_sign_off: bool,
    /// Below a line that is the name of whoever wrote its message.
    pub follows_name: bool,
    pub follows_contact: bool,
    /// At the end of the letter, below several lines such as a name, a title and a company.
    pub follows_short_lines: bool,
    /// The name or the contact details of a signature come right after it.
    pub precedes_contact: bool,
    pub precedes_greeting: bool,
    pub precedes_sentence: bool,
    /// The sign-off of its message is still to come.
    pub precedes_sign_off: bool,
    /// A disclaimer, a copyright notice or the like is next to it.
    pub adjoins_small_print: bool,
}

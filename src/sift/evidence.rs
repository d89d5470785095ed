//! The facts about one file, so that the rules only compare. Those that depend on other parts are added by `gather.rs`.

use super::picture::Picture;
use crate::segments::Use;
use crate::{
    error::Result,
    html::resolve::{address_keys, cid_key},
    mail::{Leaf, Mail, Message},
    mime::{names, part::MimePart, words},
};

pub struct Evidence<'m> {
    pub message: &'m Message<'m>,
    pub leaf: &'m Leaf,
    pub part: &'m MimePart<'m>,
    pub content_type: &'m str,
    /// The name as sent, trimmed and in lower case. Empty if there is none.
    pub plain_name: String,
    /// Its Content-Location.
    pub location: Option<String>,
    /// The places where the HTML of its message refers to it.
    pub uses: Vec<Use>,
    /// The URLs that those use, where they are not simply its Content-ID or its Content-Location.
    pub aliases: Vec<String>,
    /// The places where the plain text has a marker for it, in a message whose HTML shows no part or is gone.
    pub mentions: Vec<Use>,
    /// Equal for the pictures of a message that have the same bytes. `None` if there is no copy.
    pub copy_group: Option<(usize, usize)>,
    /// Present if it is an image.
    pub picture: Option<Picture>,
    /// Another part with other content has the better claim to its Content-ID.
    pub has_borrowed_cid: bool,
    pub is_apple_double: bool,
    pub is_invitation: bool,
    /// It signs its message, or a file of it, in the manner of inline PGP.
    pub is_inline_signature: bool,
    pub is_list_footer: bool,
    /// The XML of a Google Talk log, whose lines are in the body too.
    pub is_chat_data: bool,
    /// The body shows it in place of a formula.
    pub is_formula: bool,
    /// A metafile that Outlook adds for its own use, beside the picture that every reader sees.
    pub is_picture_twin: bool,
    /// A program sent its message to many, or with nobody at the keyboard. It is only set for pictures.
    pub is_in_bulk_mail: bool,
}

impl<'m> Evidence<'m> {
    pub(super) fn of(mail: &'m Mail<'m>, leaf: &'m Leaf) -> Result<Self> {
        let (message, part, budget) = (mail.message_of(leaf), mail.part_of(leaf), mail.budget());
        let content_type = mail.type_of(leaf);
        let plain_name = names::tidy(leaf.name.as_deref().unwrap_or_default()).trim().to_lowercase();
        let is_image = content_type.starts_with("image/")
            && !part.body.is_empty()
            && !message.is_bare_file
            && leaf.stand_in.is_none();
        let start = if is_image { Default::default() } else { part.content_start(16, budget)? };
        Ok(Self {
            location: part.header("content-location").map(|url| words::decode(&url)),
            uses: Vec::new(),
            aliases: Vec::new(),
            mentions: Vec::new(),
            copy_group: None,
            picture: is_image.then(|| Picture::read(part, budget)).transpose()?,
            has_borrowed_cid: false,
            is_apple_double: start.starts_with(b"\0\x05\x16\x07"),
            is_invitation: start.starts_with(b"BEGIN:VCALENDAR"),
            is_inline_signature: false,
            is_list_footer: false,
            is_chat_data: false,
            is_formula: false,
            is_picture_twin: false,
            is_in_bulk_mail: false,
            message,
            leaf,
            part,
            content_type,
            plain_name,
        })
    }

    /// Where the body has it, by the HTML or else by the plain text.
    pub fn usages(&self) -> &[Use] {
        if self.uses.is_empty() { &self.mentions } else { &self.uses }
    }

    pub fn is_marked_attachment(&self) -> bool {
        self.part.has_disposition("attachment")
    }

    pub fn is_child_of(&self, media_type: &str) -> bool {
        self.message.tree.is_child_of(self.part, media_type)
    }

    /// Whether it has a Content-ID or a Content-Location, by which a body could refer to it.
    pub fn has_address(&self) -> bool {
        (self.part.cid().is_some() || self.location.is_some()) && !self.has_borrowed_cid
    }

    /// The keys of the URLs that lead to it. A picture with no address can still be shown by its name, but a file does
    /// not become decoration by sharing a name or a Content-ID with something that the body shows.
    pub fn url_keys(&self) -> Vec<String> {
        if self.has_address() {
            return address_keys(self.part.cid(), self.location.as_deref()).collect();
        }
        let goes_by_name = self.picture.is_some() && !self.is_marked_attachment() && !self.has_borrowed_cid;
        self.leaf.name.as_deref().filter(|_| goes_by_name).map(cid_key).into_iter().collect()
    }
}

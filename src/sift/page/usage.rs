//! What is known of one place where the HTML refers to a part.

use crate::html::references::Role;

#[derive(Debug, Clone, Default)]
pub struct Use {
    pub role: Role,
    /// In CSS pixels.
    pub width: Option<f32>,
    pub height: Option<f32>,
    pub alt: String,
    /// Inside a link to anything but a picture.
    pub in_link: bool,
    pub in_table: bool,
    pub in_quote: bool,
    pub signature: Option<Signature>,
    /// The line before it ends in a colon.
    pub is_introduced: bool,
    /// No text comes before it, and some comes after.
    pub is_letterhead: bool,
    /// The sign-off of its message is still to come.
    pub precedes_sign_off: bool,
    /// It is one of three or more pictures with no text between them.
    pub in_row: bool,
    /// How many lines come before it.
    pub line: usize,
}

/// What shows that a place is in a signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signature {
    /// The client marked the block.
    Marked,
    SignOff,
    ContactDetails,
}

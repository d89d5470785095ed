//! What the caller of `build` asks for.

use super::address::DraftAddress;
use crate::{
    compose::{attachment::FileData, header::Header},
    options::options,
};

options! {
    pub struct BuildOptions {
        /// The message needs no recipient.
        "draft" => is_draft: bool,
        /// `bcc` is written as a header, as for the sender's own copy.
        "keepBcc" => keeps_bcc: bool,
    }
}

#[derive(Debug, Default)]
pub struct Draft<'a> {
    /// Already encoded, though a fold may lack its indent and text may not be ASCII.
    pub headers: Vec<Header>,
    pub from: Vec<DraftAddress<'a>>,
    pub to: Vec<DraftAddress<'a>>,
    pub cc: Vec<DraftAddress<'a>>,
    pub bcc: Vec<DraftAddress<'a>>,
    pub reply_to: Vec<DraftAddress<'a>>,
    pub message_id: &'a str,
    pub in_reply_to: &'a str,
    /// Each may hold several ids.
    pub references: &'a [String],
    pub subject: Option<&'a str>,
    /// Seconds since 1970.
    pub date: Option<i64>,
    pub text: &'a str,
    pub html: &'a str,
    pub files: Vec<DraftFile<'a>>,
}

#[derive(Debug)]
pub struct DraftFile<'a> {
    pub name: Option<&'a str>,
    pub data: FileData<'a>,
    /// The types that the caller gave, best first.
    pub types: Vec<&'a str>,
    pub inline: bool,
    pub cid: Option<&'a str>,
    /// A URL by which the HTML refers to it.
    pub location: Option<&'a str>,
    /// The HTML is known to show it.
    pub is_shown: bool,
}

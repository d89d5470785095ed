//! What the caller of `build` asks for.

use super::address::DraftAddress;
use crate::compose::{attachment::FileData, header::Header, parameter::Parameterized};

#[derive(Debug, Clone, Default)]
pub struct BuildOptions {
    /// The message needs no recipient.
    pub is_draft: bool,
    /// Blind recipients are written, as for the sender's own copy.
    pub keeps_bcc: bool,
}

/// A field that is `None` leaves its header in `headers` alone. Any other replaces it, and an empty one removes it.
#[derive(Debug, Default)]
pub struct Draft<'a> {
    /// Already encoded, though a fold may lack its indent and text may not be ASCII.
    pub headers: Vec<Header>,
    pub from: Option<Vec<DraftAddress<'a>>>,
    pub to: Option<Vec<DraftAddress<'a>>>,
    pub cc: Option<Vec<DraftAddress<'a>>>,
    pub bcc: Option<Vec<DraftAddress<'a>>>,
    pub reply_to: Option<Vec<DraftAddress<'a>>>,
    pub message_id: Option<&'a str>,
    pub in_reply_to: Option<&'a str>,
    pub references: Option<&'a str>,
    /// `Some(None)` writes no Subject, and `Some(Some(""))` an empty one.
    pub subject: Option<Option<&'a str>>,
    /// Seconds since 1970. `Some(None)` is the present time.
    pub date: Option<Option<i64>>,
    pub text: &'a str,
    pub html: &'a str,
    pub files: Vec<DraftFile<'a>>,
    /// What `sift` dropped. Only those that `html` refers to are written.
    pub dropped: Vec<DraftFile<'a>>,
}

#[derive(Debug, Clone, Default)]
pub struct DraftFile<'a> {
    pub name: Option<&'a str>,
    /// The name as sent, if `sift` changed it.
    pub sent_name: Option<&'a str>,
    pub data: FileData<'a>,
    /// The encoding of `data` if that is text, such as `base64`.
    pub encoding: Option<&'a str>,
    /// The types that the caller gave, best first.
    pub types: Vec<&'a str>,
    pub charset: Option<&'a str>,
    /// Of an invitation, such as `REQUEST`.
    pub method: Option<&'a str>,
    /// An attached message may go as it is, though it is not ASCII.
    pub allows_8bit: bool,
    pub inline: bool,
    pub cid: Option<&'a str>,
    /// A URL by which the HTML refers to it.
    pub location: Option<&'a str>,
    /// Other URLs that `sift` resolved to it.
    pub aliases: &'a [String],
    /// Whether the HTML that it came with shows it. `None` unless it is from `sift`.
    pub is_shown: Option<bool>,
    pub is_incomplete: bool,
    /// The kinds of container that `sift` took it out of, outermost first.
    pub origin: Vec<&'a str>,
    /// One of them is an attached message. The kind does not tell, as TNEF can also be the message's own.
    pub is_in_attached_message: bool,
}

impl<'a> DraftFile<'a> {
    pub fn name_as_sent(&self) -> Option<&'a str> {
        self.sent_name.or(self.name)
    }

    /// The first of `types` that is valid.
    pub fn content_type(&self) -> Option<Parameterized> {
        self.types.iter().find_map(|text| Parameterized::content_type(text))
    }
}

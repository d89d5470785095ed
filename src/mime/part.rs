//! A message as a flat list of parts, and what the headers of each part say.

use std::{borrow::Cow, ops::Range};

use super::{
    Dialect, charset,
    headers::{self, Field, strip_angles},
    media_type::{self, OCTET_STREAM},
    params::Params,
    starts_with_ignore_case,
    transfer::Encoding,
    words,
};
use crate::warning::{Code, Warning};

#[derive(Debug)]
pub struct Message<'a> {
    /// Depth first, the root first. Never empty.
    pub parts: Vec<Part<'a>>,
    pub warnings: Vec<Warning>,
}

impl<'a> Message<'a> {
    pub fn root(&self) -> &Part<'a> {
        &self.parts[0]
    }

    pub fn parent(&self, part: &Part<'_>) -> Option<&Part<'a>> {
        part.parent.map(|index| &self.parts[index])
    }

    /// Nearest first.
    pub fn ancestors<'m>(&'m self, part: &Part<'_>) -> impl Iterator<Item = &'m Part<'a>> {
        std::iter::successors(self.parent(part), |part| self.parent(part))
    }

    pub fn is_child_of(&self, part: &Part<'_>, media_type: &str) -> bool {
        self.parent(part).is_some_and(|parent| parent.media_type == media_type)
    }

    pub fn is_inside(&self, part: &Part<'_>, media_type: &str) -> bool {
        self.ancestors(part).any(|ancestor| ancestor.media_type == media_type)
    }

    pub fn missing_content_warning(&self) -> Option<Warning> {
        let why = "A part is empty, because Apple Mail stored its content outside this .partial.emlx file.";
        self.leaves().any(Part::is_stored_elsewhere).then(|| Code::ContentMissing.warn(why))
    }

    /// The parts that have content of their own.
    pub fn leaves(&self) -> impl Iterator<Item = &Part<'a>> {
        self.parts.iter().filter(|part| part.kind == Kind::Leaf)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Leaf,
    Multipart,
    /// An attached message whose root is the next part. Only [`Dialect::Classic`] opens one.
    OpenedMessage,
}

#[derive(Debug)]
pub struct Part<'a> {
    pub kind: Kind,
    /// An index into [`Message::parts`].
    pub parent: Option<usize>,
    pub depth: usize,
    pub header_block: &'a [u8],
    /// Still transfer-encoded. For a multipart it is the preamble.
    pub body: &'a [u8],
    /// False if no blank line ends the headers.
    pub has_body: bool,
    /// The body ends where the input does, and not at a delimiter.
    pub ends_input: bool,
    /// The declared type in lower case, or the default. Empty if the header is.
    pub media_type: String,
    pub content_type: Option<Params>,
    pub content_disposition: Option<Params>,
    /// In lower case.
    pub disposition: Option<String>,
    pub content_id: Option<String>,
    pub encoding: Encoding,
    /// The boundary by which the part was split.
    pub boundary: Option<String>,
}

impl<'a> Part<'a> {
    /// Of duplicate headers the first counts.
    pub(super) fn from_headers(raw: &'a [u8], block: Range<usize>, is_root: bool, dialect: Dialect) -> Self {
        let header_block = &raw[block];
        let (mut content_type, mut content_disposition, mut encoding, mut content_id) = (None, None, None, None);
        for field in headers::fields(header_block).filter(|field| starts_with_ignore_case(field.name, b"content-")) {
            if field.is("content-type") {
                content_type.get_or_insert_with(|| Params::parse(field.value, dialect));
            } else if field.is("content-disposition") {
                content_disposition.get_or_insert_with(|| Params::parse(field.value, dialect));
            } else if field.is("content-transfer-encoding") {
                encoding.get_or_insert_with(|| Encoding::parse(field.value, dialect));
            } else if field.is("content-id") && content_id.is_none() {
                content_id = Some(field.text()).filter(|id| !id.is_empty());
            }
        }
        let disposition = content_disposition
            .as_ref()
            .map(|header| words::decode(&header.value.to_lowercase()))
            .filter(|value| !value.is_empty());
        let media_type = match &content_type {
            Some(header) if header.value.is_empty() && is_root => "text/plain".to_owned(),
            Some(header) => header.value.to_lowercase(),
            None => default_type(content_disposition.as_ref(), disposition.as_deref()).to_owned(),
        };
        let is_multipart = content_type.is_some() && media_type.len() > 10 && media_type.starts_with("multipart/");
        Self {
            kind: if is_multipart { Kind::Multipart } else { Kind::Leaf },
            parent: None,
            depth: 0,
            header_block,
            body: &[],
            has_body: false,
            ends_input: false,
            media_type,
            content_type,
            content_disposition,
            disposition,
            content_id,
            encoding: encoding.unwrap_or_default(),
            boundary: None,
        }
    }

    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> + use<'a> {
        headers::fields(self.header_block)
    }

    /// The first header of that name, unfolded.
    pub fn header(&self, name: &str) -> Option<String> {
        self.fields().find(|field| field.is(name)).map(|field| field.text())
    }

    pub fn type_param(&self, name: &str) -> Option<String> {
        self.content_type.as_ref()?.get(name)
    }

    /// As sent: it may be blank, or a path.
    pub fn filename(&self) -> Option<String> {
        let named = |header: &Option<Params>, param| header.as_ref()?.text(param).filter(|name| !name.is_empty());
        named(&self.content_disposition, "filename").or_else(|| named(&self.content_type, "name"))
    }

    pub fn cid(&self) -> Option<&str> {
        self.content_id.as_deref().map(|id| strip_angles(strip_angles(id))).filter(|cid| !cid.is_empty())
    }

    pub fn has_disposition(&self, value: &str) -> bool {
        self.disposition.as_deref() == Some(value)
    }

    pub fn is_inline_or_unmarked(&self) -> bool {
        self.disposition.is_none() || self.has_disposition("inline")
    }

    pub fn content(&self) -> Cow<'a, [u8]> {
        self.encoding.decode(self.body)
    }

    pub fn size(&self) -> usize {
        self.encoding.decoded_len(self.body)
    }

    /// The content, decoded from its charset too.
    pub fn text(&self) -> String {
        self.decode_charset(&self.content())
    }

    pub fn decode_charset(&self, content: &[u8]) -> String {
        let mut text = charset::decode_body(self.type_param("charset").as_deref(), content);
        if self.ends_input {
            // Some stores pad a message with NUL.
            text.truncate(text.trim_end_matches('\0').len());
        }
        text
    }

    /// Apple Mail keeps the files of a `.partial.emlx` beside it, and leaves their length in the message.
    fn is_stored_elsewhere(&self) -> bool {
        self.body.len() <= 2 && self.header("x-apple-content-length").is_some_and(|length| length != "0")
    }

    /// Whether the message lacks some of the content, as far as that can be told.
    pub fn is_incomplete(&self, message: &Message<'_>) -> bool {
        if !self.ends_input {
            return self.is_stored_elsewhere();
        }
        let in_multipart = message.ancestors(self).any(|ancestor| ancestor.boundary.is_some());
        if self.encoding != Encoding::Base64 {
            return in_multipart;
        }
        let symbols = self.body.trim_ascii();
        let mut starts = memchr::memrchr_iter(b'\n', symbols).map(|at| at + 1).chain([0]);
        let last_start = starts.next().unwrap_or(0);
        let last = symbols[last_start..].trim_ascii();
        let line_ended = self.body.ends_with(b"\n");
        let last_line_is_short =
            line_ended && starts.next().is_some_and(|start| symbols[start..last_start].trim_ascii().len() > last.len());
        let ended = last.ends_with(b"=") || last_line_is_short;
        !ended && (in_multipart || (!line_ended && !last.len().is_multiple_of(4) && !last.ends_with(b"\0")))
    }
}

fn default_type(content_disposition: Option<&Params>, disposition: Option<&str>) -> &'static str {
    let name = content_disposition.and_then(|header| header.get("filename")).unwrap_or_default();
    let base = name.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    match base.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() && !extension.is_empty() => {
            media_type::from_name(extension).unwrap_or(OCTET_STREAM)
        }
        _ if disposition == Some("attachment") => OCTET_STREAM,
        _ => "text/plain",
    }
}

//! The parts of one message as a flat list, and what the headers of each part say.

use std::borrow::Cow;

use super::{
    charset::{self, Charset},
    comments::without_comments,
    flowed,
    headers::{self, Field, strip_angles},
    media_type::{self, OCTET_STREAM},
    params::Params,
    quirks::Quirks,
    quoted::quote,
    text::{head, is_blank, starts_with_ignore_case, tail, trim},
    transfer::Encoding,
    words,
};
use crate::{
    error::Result,
    limits::{Budget, Work},
    warning::Warning,
};

/// A tree that is stored flat, so that nothing needs to recurse.
#[derive(Debug)]
pub struct PartTree<'a> {
    /// Depth first, the root first. Never empty.
    pub parts: Vec<MimePart<'a>>,
    pub warnings: Vec<Warning>,
}

impl<'a> PartTree<'a> {
    pub fn root(&self) -> &MimePart<'a> {
        &self.parts[0]
    }

    pub fn parent(&self, part: &MimePart<'_>) -> Option<&MimePart<'a>> {
        part.parent.map(|index| &self.parts[index])
    }

    /// Nearest first.
    pub fn ancestors<'m>(&'m self, part: &MimePart<'_>) -> impl Iterator<Item = &'m MimePart<'a>> {
        std::iter::successors(self.parent(part), |part| self.parent(part))
    }

    pub fn is_child_of(&self, part: &MimePart<'_>, media_type: &str) -> bool {
        self.parent(part).is_some_and(|parent| parent.media_type == media_type)
    }

    pub fn is_inside(&self, part: &MimePart<'_>, media_type: &str) -> bool {
        self.ancestors(part).any(|ancestor| ancestor.media_type == media_type)
    }

    /// The parts that have content of their own.
    pub fn leaves(&self) -> impl Iterator<Item = &MimePart<'a>> {
        self.parts.iter().filter(|part| part.kind == PartKind::Leaf)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PartKind {
    Leaf,
    Multipart,
    /// An attached message whose root is the next part. Only [`Quirks::open_inline_messages`] makes one.
    OpenedMessage,
}

#[derive(Debug)]
pub struct MimePart<'a> {
    pub kind: PartKind,
    /// An index into [`PartTree::parts`].
    pub parent: Option<usize>,
    pub depth: usize,
    pub has_children: bool,
    pub header_block: &'a [u8],
    /// Still transfer-encoded. For a multipart it is the preamble.
    pub body: &'a [u8],
    /// False if no blank line ends the headers.
    pub has_body: bool,
    /// The body ends where the input does, and not at a delimiter.
    pub ends_input: bool,
    /// Some of the content is known to be missing from the message.
    pub is_incomplete: bool,
    /// The declared type in lower case, or the default. Empty if the header is.
    pub media_type: String,
    pub content_type: Option<Params>,
    /// It has more than one Content-Type header.
    pub has_several_types: bool,
    /// For HTML whose header names no charset: the one that its `<meta>` names.
    pub meta_charset: Option<Charset>,
    /// See [`Field::body_charset`]. Only a part that has raw 8-bit text in its headers gets one.
    pub body_charset: Option<&'static encoding_rs::Encoding>,
    pub content_disposition: Option<Params>,
    /// In lower case.
    pub disposition: Option<String>,
    pub content_id: Option<String>,
    pub encoding: Encoding,
    /// The boundary by which the part was split.
    pub boundary: Option<String>,
}

impl<'a> MimePart<'a> {
    /// A part with no body yet. Of duplicate headers the first counts.
    pub fn from_headers(header_block: &'a [u8], is_root: bool, quirks: Quirks) -> Self {
        Self::from_headers_in(None, header_block, is_root, quirks)
    }

    /// Reads the part's headers as text in the charset of the message's body.
    pub fn set_body_charset(&mut self, charset: &'static encoding_rs::Encoding, quirks: Quirks) {
        self.body_charset = Some(charset);
        if self.kind == PartKind::Leaf {
            let again = Self::from_headers_in(self.body_charset, self.header_block, self.parent.is_none(), quirks);
            (self.content_type, self.content_disposition) = (again.content_type, again.content_disposition);
        }
    }

    fn from_headers_in(
        body_charset: Option<&'static encoding_rs::Encoding>,
        header_block: &'a [u8],
        is_root: bool,
        quirks: Quirks,
    ) -> Self {
        let (mut content_type, mut content_disposition, mut encoding, mut content_id) = (None, None, None, None);
        let mut has_several_types = false;
        let mut read = |field: Field<'_>| {
            let field = Field { body_charset, ..field };
            if field.is("content-type") {
                let parse = || parse_content_type(&parameters_of(field, quirks), quirks);
                has_several_types = content_type.is_some();
                let first = content_type.get_or_insert_with(parse);
                if has_several_types && quirks.repair_headers && !is_multipart(first) && !has_name(first) {
                    let later = Some(parse()).filter(|later| has_name(later) && !is_multipart(later));
                    content_type = later.or(content_type.take());
                }
            } else if field.is("content-disposition") {
                content_disposition
                    .get_or_insert_with(|| Params::parse(&parameters_of(field, quirks), quirks.repair_parameters));
            } else if field.is("content-transfer-encoding") {
                encoding.get_or_insert_with(|| Encoding::parse(field.value, quirks));
            } else if field.is("content-id") && content_id.is_none() {
                content_id = Some(content_id_of(field, quirks)).filter(|id| !id.is_empty());
            }
        };
        if quirks.repair_headers {
            headers::loosely_folded_fields(header_block).for_each(&mut read);
        } else {
            headers::fields(header_block).for_each(&mut read);
        }
        let disposition = content_disposition
            .as_ref()
            .map(|header| header.value().to_lowercase())
            .map(|value| if value.contains("=?") { words::decode(&value) } else { value })
            .filter(|value| !value.is_empty());
        let media_type = match &content_type {
            Some(header) if header.value().is_empty() && is_root => "text/plain".to_owned(),
            Some(header) if quirks.repair_headers => {
                meant_multipart(header).unwrap_or_else(|| header.value().to_lowercase())
            }
            Some(header) => header.value().to_lowercase(),
            None => default_type(content_disposition.as_ref(), disposition.as_deref()).to_owned(),
        };
        let is_multipart = content_type.is_some() && media_type.len() > 10 && media_type.starts_with("multipart/");
        Self {
            kind: if is_multipart { PartKind::Multipart } else { PartKind::Leaf },
            parent: None,
            depth: 0,
            has_children: false,
            header_block,
            body: &[],
            has_body: false,
            ends_input: false,
            is_incomplete: false,
            media_type,
            content_type,
            has_several_types,
            meta_charset: None,
            body_charset,
            content_disposition,
            disposition,
            content_id,
            encoding: encoding.unwrap_or_default(),
            boundary: None,
        }
    }

    /// Takes the multipart type of a later Content-Type header, if a delimiter of it is in `body`.
    pub(super) fn adopt_later_multipart(&mut self, body: &[u8], quirks: Quirks) {
        let mut types = self.fields().filter(|field| field.is("content-type"));
        let Some(first) = types.next().filter(|_| self.kind == PartKind::Leaf) else { return };
        let Some(later) = types.map(|field| parse_content_type(field.value, quirks)).find(is_multipart) else { return };
        let Some(boundary) = later.get("boundary").filter(|boundary| !boundary.is_empty()) else { return };
        let Some(at) = memchr::memmem::find(body, format!("--{boundary}").as_bytes()) else { return };
        let (preamble, media_type) = (&body[..at], later.value().to_lowercase());
        // A preamble is no part of the message, unless the first header says that it is the text.
        let is_text = self.media_type == "text/plain"
            && media_type == "multipart/mixed"
            && !is_blank(preamble)
            && memchr::memmem::find(preamble, b"MIME").is_none();
        if is_text {
            let header = [first.value, b"; boundary=", quote(&boundary).as_bytes()].concat();
            self.content_type = Some(parse_content_type(&header, quirks));
        } else {
            (self.kind, self.media_type, self.content_type) = (PartKind::Multipart, media_type, Some(later));
        }
    }

    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> + use<'a> {
        let body_charset = self.body_charset;
        headers::fields(self.header_block).map(move |field| Field { body_charset, ..field })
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
        let named = |header: Option<&Params>, param| header?.text(param).filter(|name| !name.is_empty());
        let (disposition, content_type) = (self.content_disposition.as_ref(), self.content_type.as_ref());
        let misplaced = || {
            // The `name` of form data is that of a field.
            let disposition = disposition.filter(|header| header.is_repaired() && !self.has_disposition("form-data"));
            named(content_type.filter(|header| header.is_repaired()), "filename").or_else(|| named(disposition, "name"))
        };
        named(disposition, "filename").or_else(|| named(content_type, "name")).or_else(misplaced)
    }

    /// The label of the charset, if it is not empty.
    pub fn charset_label(&self) -> Option<String> {
        self.type_param("charset").filter(|label| !label.is_empty())
    }

    pub fn declared_charset(&self) -> Option<Charset> {
        charset::lookup(&self.charset_label()?)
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

    /// A multipart that has content, but in which no part was found.
    pub fn is_unsplit(&self) -> bool {
        self.kind == PartKind::Multipart && !self.has_children && !is_blank(self.body)
    }

    /// The body with its transfer encoding undone.
    pub fn content(&self, budget: &Budget) -> Result<Cow<'a, [u8]>> {
        self.content_start(usize::MAX, budget)
    }

    /// At least the first `length` bytes of the content, if there are so many. A few bytes after them may be wrong.
    pub fn content_start(&self, length: usize, budget: &Budget) -> Result<Cow<'a, [u8]>> {
        let mut encoded = head(self.body, self.encoding.encoded_len(length));
        // Whole lines decode faster, and the length has room for the loss of one.
        if self.encoding == Encoding::Base64 && encoded.len() < self.body.len() {
            let end = tail(encoded, 128);
            encoded = &encoded[..encoded.len() - memchr::memrchr(b'\n', end).map_or(0, |at| end.len() - at - 1)];
        }
        match self.encoding {
            Encoding::Identity | Encoding::Unknown => {}
            Encoding::Base64 | Encoding::QuotedPrintable => budget.spend(Work::Decode, encoded.len())?,
            Encoding::Uuencode => budget.spend(Work::Parse, encoded.len())?,
        }
        Ok(self.encoding.decode(encoded))
    }

    /// The content, decoded from its charset too.
    pub fn text(&self, budget: &Budget) -> Result<String> {
        budget.spend(Work::Parse, self.body.len())?;
        Ok(self.decode_charset(&self.encoding.decode(self.body)))
    }

    /// The text as a body is shown: flowed lines are joined, and lines end in LF.
    pub fn body_text(&self, budget: &Budget) -> Result<String> {
        self.body_text_or(None, budget)
    }

    /// As [`Self::body_text`], with a default charset for a part that declares none.
    pub fn body_text_or(&self, default_charset: Option<&str>, budget: &Budget) -> Result<String> {
        let content = self.body_bytes(budget)?;
        Ok(with_lf(match default_charset.filter(|_| self.charset_label().is_none()) {
            Some(label) => charset::decode(charset::lookup(label), &*content),
            None => self.decode_charset(&content),
        }))
    }

    /// The content with flowed lines joined, still in its charset.
    pub fn body_bytes(&self, budget: &Budget) -> Result<Cow<'a, [u8]>> {
        budget.spend(Work::Parse, self.body.len())?;
        let has_param =
            |name, wanted| self.type_param(name).is_some_and(|value| trim(&value).eq_ignore_ascii_case(wanted));
        let mut content = self.encoding.decode(self.body);
        if self.media_type == "text/plain" && has_param("format", "flowed") {
            content = flowed::unwrap(&content, has_param("delsp", "yes")).into();
        }
        Ok(content)
    }

    pub fn decode_charset(&self, content: &[u8]) -> String {
        // A `<meta>` often comes from a template, and stays when the HTML is sent as UTF-8.
        let in_meta = self.meta_charset.filter(|_| !charset::is_mostly_utf8(content));
        let mut text = charset::decode(in_meta.or_else(|| self.declared_charset()), content);
        if self.ends_input {
            // Some stores pad a message with NUL.
            text.truncate(text.trim_end_matches('\0').len());
        }
        text
    }

    /// Apple Mail keeps the files of a `.partial.emlx` beside it, and leaves their length in the message.
    pub fn is_stored_elsewhere(&self) -> bool {
        self.body.len() <= 2 && self.header("x-apple-content-length").is_some_and(|length| length != "0")
    }

    /// Whether a part that runs to the end of the input is truncated. In a multipart it lacks its delimiter, so only
    /// base64 that ends properly is known to be whole.
    pub fn seems_cut_short(&self, in_multipart: bool) -> bool {
        const LAST_LINES: usize = 16 << 10;
        if self.encoding != Encoding::Base64 {
            return in_multipart;
        }
        // Skips a multiple of four bytes, so that a very long last line keeps its length modulo four.
        let symbols = tail(self.body, LAST_LINES + self.body.len() % 4).trim_ascii();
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

/// The value of a field that has parameters. Some senders put all of it, or all after the `;`, in encoded words.
fn parameters_of<'a>(field: Field<'a>, quirks: Quirks) -> Cow<'a, [u8]> {
    let starts = || [Some(0), memchr::memchr(b';', field.value).map(|at| at + 1)].into_iter().flatten();
    let is_encoded = || starts().any(|start| field.value[start..].trim_ascii_start().starts_with(b"=?"));
    if quirks.repair_headers && is_encoded() {
        field.readable().into_bytes().into()
    } else if field.body_charset.is_some() {
        field.unfolded().into_bytes().into()
    } else {
        field.value.into()
    }
}

fn is_multipart(content_type: &Params) -> bool {
    starts_with_ignore_case(content_type.value().as_bytes(), b"multipart/")
}

fn has_name(content_type: &Params) -> bool {
    content_type.get("name").is_some_and(|name| !name.is_empty())
}

/// The type that was meant by one that has a boundary and is misspelt, such as `multipart` or `mulitpart/mixed`.
fn meant_multipart(content_type: &Params) -> Option<String> {
    let written = content_type.value();
    let is_misspelt =
        written.starts_with(['m', 'M']) && !(is_multipart(content_type) && written.len() > "multipart/".len());
    if !is_misspelt || content_type.get("boundary").is_none() || has_name(content_type) {
        return None;
    }
    let written = written.to_ascii_lowercase();
    let subtype =
        ["mixed", "alternative", "related", "signed", "report", "digest"].into_iter().find(|it| written.ends_with(it));
    subtype.or(written.starts_with("mu").then_some("mixed")).map(|subtype| format!("multipart/{subtype}"))
}

/// Some senders fold a long id as encoded words, or put a comment beside it.
fn content_id_of(field: Field<'_>, quirks: Quirks) -> String {
    let id = if quirks.repair_headers { words::decode(field.text()) } else { return field.text() };
    if id.contains('(') && id.contains('<') { trim(&without_comments(&id)).to_owned() } else { id }
}

fn parse_content_type(value: &[u8], quirks: Quirks) -> Params {
    let header = Params::parse(value, quirks.repair_parameters);
    let lacks_semicolon =
        || starts_with_ignore_case(header.value().as_bytes(), b"text/") && header.value().contains([' ', '\t']);
    if quirks.repair_text_type && lacks_semicolon() { Params::parse(value, true) } else { header }
}

pub fn with_lf(text: String) -> String {
    let mut converted = String::new();
    let mut copied = 0;
    for cr in memchr::memchr_iter(b'\r', text.as_bytes()).filter(|&cr| text[cr..].starts_with("\r\n")) {
        converted.reserve(text.len() - converted.len());
        converted.push_str(&text[copied..cr]);
        copied = cr + 1;
    }
    if copied == 0 { text } else { converted + &text[copied..] }
}

/// The type of a part that declares none: that of its file name, or else plain text unless it is an attachment.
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

//! The one form in which a result crosses to JavaScript.
//!
//! Making objects through Node-API costs a call for each property, and cannot pause. So a result is written to a
//! [`Packer`], as a text of one-letter instructions, and `lib/boundary/unpack.js` makes the objects from that. The
//! text is cut into pages, between which JavaScript can let other work run. Files and long strings are not in the
//! text: they are [`Piece`]s of their own, to which it refers by their indexes.

use std::{ops::Range, sync::Arc};

use crate::{
    error::{Error, Limit, Result},
    html::splice::Rope,
    limits::MAX_STRING_LENGTH,
    mime::{content::Content, utf16_len},
    warning::Warning,
};

/// JavaScript gets through a page of this many bytes in about a millisecond.
const PAGE_BYTES: usize = 32 << 10;
/// A longer string is a piece of its own, so that a short one that a caller keeps does not hold it in memory.
const LONGEST_INLINE_TEXT: usize = 1 << 10;
/// A longer string is cut into several pieces, which JavaScript joins without a copy.
const LONGEST_TEXT_PIECE: usize = 512 << 10;
/// The piece length for a text of up to [`MODEST_TEXT`]. V8 maps new memory for each string of 128 KiB or more, which is
/// slow. But its garbage collector moves shorter strings, so a long text in short pieces would block the event loop.
const SHORT_TEXT_PIECE: usize = 60 << 10;
const MODEST_TEXT: usize = 1 << 20;

/// Defines the keys that go by their index in a list, which `unpack.js` asks for once. The engine has to look up any
/// other key each time that it is used.
macro_rules! common_keys {
    ($($key:literal,)*) => {
        pub const COMMON_KEYS: &[&str] = &[$($key),*];

        /// Comparisons with literals compile to a few instructions each, where a loop would call `memcmp`.
        fn common_index(key: &str) -> Option<u64> {
            let mut indexes = 0..;
            $(
                let index = indexes.next();
                if key == $key {
                    return index;
                }
            )*
            None
        }
    };
}

// The commonest are first.
#[rustfmt::skip]
common_keys![
    "name", "value", "key", "line", "address", "text", "html", "filename", "contentType", "size", "content", "cid",
    "contentDisposition", "from", "to", "cc", "bcc", "replyTo", "subject", "date", "messageId", "inReplyTo", "references",
    "headers", "attachments", "dropped", "warnings", "rule", "reason", "shown", "width", "height", "kept", "origin",
    "kind", "headerLines", "textAsHtml", "type", "partId", "release", "contentId", "related", "params", "charset",
    "boundary", "content-type", "content-transfer-encoding", "content-disposition", "content-id", "mime-version",
    "message-id", "in-reply-to", "reply-to", "received", "return-path", "sender", "list", "filterLog", "message",
    "code", "email", "data", "Received", "From", "To", "Cc", "Subject", "Date", "Message-ID", "MIME-Version",
    "Content-Type", "Content-Transfer-Encoding", "Return-Path", "DKIM-Signature", "In-Reply-To", "References",
];

/// The instructions. `unpack.js` has the same table, with what follows each.
pub(super) mod op {
    pub const UNDEFINED: char = 'u';
    pub const NULL: char = 'n';
    pub const TRUE: char = 't';
    pub const FALSE: char = 'f';
    pub const NUMBER: char = 'i';
    pub const TEXT: char = 's';
    pub const LONG_TEXT: char = 'S';
    pub const DATE: char = 'd';
    pub const BYTES: char = 'b';
    pub const SIZE: char = 'l';
    pub const ARRAY: char = '[';
    pub const OBJECT: char = '{';
    pub const NAME_AND_VALUE: char = 'h';
    pub const DICTIONARY: char = '<';
    pub const MAP: char = 'm';
    pub const KEY: char = 'k';
    pub const COMMON_KEY: char = 'c';
    pub const END: char = ']';
    pub const NEXT_PAGE: char = '>';
}

/// A result. The first piece is the first page.
#[derive(Debug)]
pub struct Packed(pub Vec<Piece>);

#[derive(Debug)]
pub enum Piece {
    Text(String),
    /// A range of a long string.
    Slice(Arc<String>, Range<usize>),
    /// Becomes a Buffer.
    Bytes(Content),
    /// Becomes a number: the length that the content decodes to.
    SizeOf(Content),
    Size(usize),
}

impl Piece {
    pub fn text_len(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Slice(_, range) => range.len(),
            _ => 0,
        }
    }
}

impl Packed {
    pub fn of(value: impl Pack) -> Result<Self> {
        let mut packer = Packer::default();
        value.pack(&mut packer);
        packer.finish()
    }

    /// Decodes all that is still in `input`, so that the result can outlive it.
    pub fn detach_from(self, input: &[u8]) -> Self {
        let detach = |piece| match piece {
            Piece::Bytes(content) => Piece::Bytes(Content::Owned(content.into_bytes(input))),
            Piece::SizeOf(content) => Piece::Size(content.measure(input)),
            other => other,
        };
        Self(self.0.into_iter().map(detach).collect())
    }

    /// About how much memory it holds.
    pub fn weight(&self) -> usize {
        let weight = |piece: &Piece| match piece {
            Piece::Bytes(Content::Owned(bytes)) => bytes.len(),
            other => other.text_len(),
        };
        self.0.iter().map(weight).sum()
    }
}

/// A value that can be part of a result. A closure that writes one value is one too.
pub trait Pack {
    fn pack(self, out: &mut Packer);
}

pub struct Packer {
    page: String,
    /// The index in `pieces` that is reserved for `page`.
    page_index: usize,
    pieces: Vec<Piece>,
    has_too_long_text: bool,
}

impl Default for Packer {
    fn default() -> Self {
        let mut pieces = Vec::with_capacity(8);
        pieces.push(Piece::Size(0));
        Self { page: String::with_capacity(1000), page_index: 0, pieces, has_too_long_text: false }
    }
}

impl Packer {
    pub fn finish(mut self) -> Result<Packed> {
        if self.has_too_long_text {
            return Err(Error::Limit(Limit::StringLength, MAX_STRING_LENGTH));
        }
        self.pieces[self.page_index] = Piece::Text(self.page);
        Ok(Packed(self.pieces))
    }

    /// An object whose keys are ours. `fill` calls [`Self::field`] for each.
    pub fn object(&mut self, fill: impl FnOnce(&mut Self)) {
        self.container(op::OBJECT, fill);
    }

    /// `{ name, value }`. A message has dozens, and JavaScript makes an object of a known shape several times as fast.
    pub fn name_and_value(&mut self, name: &str, value: &str) {
        if name.len().max(value.len()) > LONGEST_INLINE_TEXT {
            return self.object(|out| {
                out.field("name", name);
                out.field("value", value);
            });
        }
        self.inline_text(op::NAME_AND_VALUE, name);
        self.text(value);
    }

    /// An object whose keys come from a message. Any of them becomes an own property, `__proto__` too.
    pub fn dictionary(&mut self, fill: impl FnOnce(&mut Self)) {
        self.container(op::DICTIONARY, fill);
    }

    pub fn map(&mut self, fill: impl FnOnce(&mut Self)) {
        self.container(op::MAP, fill);
    }

    /// An array of the values that `fill` writes.
    pub fn array(&mut self, fill: impl FnOnce(&mut Self)) {
        self.container(op::ARRAY, fill);
    }

    pub fn field(&mut self, key: &str, value: impl Pack) {
        value.pack(self.key(key));
    }

    /// A field that is absent for `None`.
    pub fn optional(&mut self, key: &str, value: Option<impl Pack>) {
        if let Some(value) = value {
            self.field(key, value);
        }
    }

    /// A field that is `true` or absent.
    pub fn flag(&mut self, key: &str, is_set: bool) {
        self.optional(key, is_set.then_some(true));
    }

    /// Starts a field. Its value must be written next.
    pub fn key(&mut self, key: &str) -> &mut Self {
        match common_index(key) {
            Some(index) => {
                self.op(op::COMMON_KEY);
                self.number(index);
            }
            None => self.inline_text(op::KEY, key),
        }
        self
    }

    /// Adds a file to the result, for fields to refer to.
    pub fn add_bytes(&mut self, content: Content) -> Bytes {
        Bytes(self.add(Piece::Bytes(content)))
    }

    /// Adds only the size of a file.
    pub fn add_size(&mut self, content: Content) -> SizeRef {
        SizeRef(self.add(Piece::SizeOf(content)))
    }

    fn add(&mut self, piece: Piece) -> usize {
        self.pieces.push(piece);
        self.pieces.len() - 1
    }

    fn container(&mut self, op: char, fill: impl FnOnce(&mut Self)) {
        self.op(op);
        fill(self);
        self.op(op::END);
    }

    fn op(&mut self, op: char) {
        if self.page.len() >= PAGE_BYTES {
            self.turn_page();
        }
        self.page.push(op);
    }

    #[cold]
    fn turn_page(&mut self) {
        let next = self.add(Piece::Size(0));
        self.page.push(op::NEXT_PAGE);
        self.number(next as u64);
        self.pieces[std::mem::replace(&mut self.page_index, next)] = Piece::Text(std::mem::take(&mut self.page));
    }

    /// A varint of six bits to a character, lowest first, with bit 6 as the continuation flag. So the page stays ASCII.
    fn number(&mut self, mut number: u64) {
        while number >= 64 {
            self.page.push(char::from(64 | (number & 63) as u8));
            number >>= 6;
        }
        self.page.push(char::from(number as u8));
    }

    fn inline_text(&mut self, op: char, text: &str) {
        self.op(op);
        self.text(text);
    }

    fn text(&mut self, text: &str) {
        self.number(utf16_len(text) as u64);
        self.page.push_str(text);
    }

    fn long_text(&mut self, texts: &[Arc<String>]) {
        let total = |length_of: fn(&str) -> usize| texts.iter().map(|text| length_of(text)).sum::<usize>();
        if total(str::len) > MAX_STRING_LENGTH && total(utf16_len) > MAX_STRING_LENGTH {
            self.has_too_long_text = true;
            return;
        }
        let longest = if total(str::len) <= MODEST_TEXT { SHORT_TEXT_PIECE } else { LONGEST_TEXT_PIECE };
        let first = self.pieces.len();
        for text in texts {
            let mut start = 0;
            while start < text.len() {
                let end = text.floor_char_boundary(start + longest);
                self.pieces.push(Piece::Slice(Arc::clone(text), start..end));
                start = end;
            }
        }
        let end = self.pieces.len();
        self.op(op::LONG_TEXT);
        self.number(first as u64);
        self.number(end as u64);
    }
}

/// A Buffer, from [`Packer::add_bytes`].
#[derive(Clone, Copy)]
pub struct Bytes(usize);

/// The length of a file, which is known only once it has been decoded.
#[derive(Clone, Copy)]
pub struct SizeRef(usize);

impl Bytes {
    pub fn size(self) -> SizeRef {
        SizeRef(self.0)
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Date {
    /// Seconds since 1970.
    At(i64),
    Now,
    Invalid,
}

pub struct Null;

/// An array.
pub struct List<I>(pub I);

/// The item itself if there is exactly one, and else an array.
pub struct OneOrMany<I>(pub I);

/// Implements [`Pack`] for each type, by an expression on the value and the packer.
macro_rules! pack_as {
    ($($type:ty => |$value:pat_param, $out:ident| $body:expr;)*) => {
        $(impl Pack for $type {
            fn pack(self, $out: &mut Packer) {
                let $value = self;
                $body
            }
        })*
    };
}

pack_as! {
    Null => |_, out| out.op(op::NULL);
    bool => |value, out| out.op(if value { op::TRUE } else { op::FALSE });
    usize => |number, out| (number as u64).pack(out);
    u64 => |number, out| { out.op(op::NUMBER); out.number(number) };
    Bytes => |Bytes(index), out| { out.op(op::BYTES); out.number(index as u64) };
    SizeRef => |SizeRef(index), out| { out.op(op::SIZE); out.number(index as u64) };
    Content => |content, out| out.add_bytes(content).pack(out);
    &String => |text, out| text.as_str().pack(out);
    &str => |text, out| match text.len() {
        ..=LONGEST_INLINE_TEXT => out.inline_text(op::TEXT, text),
        _ => out.long_text(&[text.to_owned().into()]),
    };
    String => |text, out| match text.len() {
        ..=LONGEST_INLINE_TEXT => out.inline_text(op::TEXT, &text),
        _ => out.long_text(&[text.into()]),
    };
    // Each piece is handed over on its own, so one that is ASCII stays at a byte to a character.
    Rope => |Rope(texts), out| match &texts[..] {
        [only] if only.len() <= LONGEST_INLINE_TEXT => out.inline_text(op::TEXT, only),
        _ => out.long_text(&texts),
    };
    Date => |date, out| match date {
        Date::At(seconds) => out.inline_text(op::DATE, &seconds.to_string()),
        Date::Now => out.inline_text(op::DATE, ""),
        Date::Invalid => out.inline_text(op::DATE, "NaN"),
    };
    &Warning => |warning, out| out.object(|out| {
        out.field("code", warning.code.as_str());
        out.field("message", &warning.message);
    });
    &Error => |error, out| out.object(|out| {
        out.field("code", error.code().as_str());
        out.field("message", error.to_string());
    });
}

impl<F: FnOnce(&mut Packer)> Pack for F {
    fn pack(self, out: &mut Packer) {
        self(out);
    }
}

/// `None` is `undefined`.
impl<T: Pack> Pack for Option<T> {
    fn pack(self, out: &mut Packer) {
        match self {
            Some(value) => value.pack(out),
            None => out.op(op::UNDEFINED),
        }
    }
}

impl<I: IntoIterator<Item: Pack>> Pack for List<I> {
    fn pack(self, out: &mut Packer) {
        out.array(|out| self.0.into_iter().for_each(|item| item.pack(out)));
    }
}

impl<I: IntoIterator<Item: Pack, IntoIter: ExactSizeIterator>> Pack for OneOrMany<I> {
    fn pack(self, out: &mut Packer) {
        let items = self.0.into_iter();
        if items.len() == 1 { items.for_each(|item| item.pack(out)) } else { List(items).pack(out) }
    }
}

/// For a field that is absent when its list is empty.
pub fn unless_empty<T>(items: &[T]) -> Option<List<&[T]>> {
    (!items.is_empty()).then_some(List(items))
}

//! One pass over HTML, which notes its lines, what the client marked, and the elements that each reference stands in.
//!
//! The picture rules read only as far as they need. `latest` goes on from there.

use std::{ops::Range, sync::LazyLock};

use memchr::memmem::Finder;
use regex::bytes::Regex;

use super::{outline::Outline, shapes::lines_of};
use crate::{
    html::{
        lookahead::Lookahead,
        references::{self, Prefilter, Purpose, Reference, has_scheme},
        text::unescape,
        tokens::{Tag, Token, Tokens, tokens},
    },
    mime::{offset_in, starts_with_ignore_case},
};

#[rustfmt::skip]
const QUOTE_MARKS: [&str; 9] = [
    "gmail_quote", "gmail_attr", "yahoo_quoted", "protonmail_quote", "rplyfwdmsg", "moz-cite-prefix", "zmail_extra",
    "__headers__", "olk_src_body",
];
/// Those of Outlook on the web, Yahoo and Apple Mail.
const LINK_PREVIEW_MARKS: [&str; 4] = ["lpborder", "lpthumbnail", "enhancr", "apple-rich-link"];

/// A prefilter for the marks that mail clients write in attributes.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static MARK: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"ignature|AutoSig|_quote|_attr|RplyFwd|cite-prefix|zmail_|HEADERS|OLK_SRC|border-top|LPBord|LPThumb|enhancr|rich-link").unwrap()
});
static COLOR: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new("color"));

/// Follows the references of a document while it is read.
pub trait Listener {
    /// `tag` has the reference, unless it is in a style sheet. `line` is that of a picture.
    fn reference(&mut self, reference: Reference<'_>, tag: Option<&Tag<'_>>, open: &Open<'_>, line: Option<usize>);

    /// Whether the rest of the document, which has no reference, may go unread.
    fn has_enough(&self, outline: &Outline<'_>) -> bool;
}

/// Listens to nothing, and so never has enough.
struct NoListener;

impl Listener for NoListener {
    fn reference(&mut self, _: Reference<'_>, _: Option<&Tag<'_>>, _: &Open<'_>, _: Option<usize>) {}

    fn has_enough(&self, _: &Outline<'_>) -> bool {
        false
    }
}

/// A picture of the document, and its index in the outline.
pub struct PictureLine<'h> {
    pub line: usize,
    pub url: &'h str,
    pub tag: Tag<'h>,
}

/// An element that a client marked.
struct MarkedElement {
    tag: Vec<u8>,
    /// How many elements of that name are open, itself included.
    open: usize,
}

impl MarkedElement {
    /// Counts `tag`, and forgets the block at its end.
    fn follow(block: &mut Option<Self>, tag: &Tag<'_>) {
        if let Some(inner) = block.as_mut().filter(|block| block.tag == tag.name()) {
            inner.open = if tag.is_end { inner.open - 1 } else { inner.open + 1 };
            block.take_if(|block| block.open == 0);
        }
    }
}

/// The elements that the reader is inside.
#[derive(Default)]
pub struct Open<'h> {
    signature: Option<MarkedElement>,
    link_preview: Option<MarkedElement>,
    /// A link to anything but a picture.
    pub link: bool,
    /// The attributes of the `<v:shape>` that the next `<v:imagedata>` fills.
    pub shape: Option<Tag<'h>>,
    /// The URL in `<base>`.
    pub base: Option<&'h str>,
    pub tables: usize,
    /// For each blockquote, whether it is a quote and not an indent.
    blockquotes: Vec<bool>,
    depth: usize,
    /// Whether the outermost of those has `type="cite"`.
    is_cite: Option<bool>,
    /// For each `<span>` and `<font>`, the attributes that set its colour.
    styles: Vec<&'h str>,
    pres: usize,
    style_sheet: bool,
    /// An element whose text is not shown.
    unseen: bool,
}

impl Open<'_> {
    pub fn in_signature(&self) -> bool {
        self.signature.is_some()
    }

    pub fn in_link_preview(&self) -> bool {
        self.link_preview.is_some()
    }
}

pub struct HtmlReader<'h> {
    html: &'h str,
    tokens: Tokens<'h>,
    outline: Outline<'h>,
    pictures: Vec<PictureLine<'h>>,
    open: Open<'h>,
    marks: Lookahead<'h>,
    references: Prefilter<'h>,
}

impl<'h> HtmlReader<'h> {
    pub fn new(html: &'h str) -> Self {
        let (marks, references) = (Lookahead::new(&MARK, html), Prefilter::new(html));
        let (outline, pictures, open) = (Outline::new(), Vec::new(), Open::default());
        Self { html, tokens: tokens(html), outline, pictures, open, marks, references }
    }

    pub fn html(&self) -> &'h str {
        self.html
    }

    /// Reads to the end, or until `listener` has enough. Returns the lines so far.
    pub(super) fn read(&mut self, listener: &mut dyn Listener) -> &Outline<'h> {
        while let Some(token) = self.tokens.next() {
            match token {
                Token::Text(_) if self.outline.is_full() => {}
                Token::Text(text) => {
                    self.text(text, listener);
                    // A long thread of replies often has no picture after its first few lines.
                    let rest = &self.html[self.tokens.offset()..];
                    if listener.has_enough(&self.outline) && !self.references.may_follow(rest) {
                        return &self.outline;
                    }
                }
                Token::Tag(tag) if tag.is_end => self.end_tag(&tag),
                Token::Tag(tag) => self.start_tag(&tag, listener),
            }
        }
        self.end_line();
        &self.outline
    }

    /// Reads the rest.
    pub(super) fn finish(mut self) -> (Outline<'h>, Vec<PictureLine<'h>>) {
        self.read(&mut NoListener);
        (self.outline, self.pictures)
    }

    fn text(&mut self, text: &'h str, listener: &mut dyn Listener) {
        if self.open.style_sheet {
            references::in_css(text).for_each(|reference| listener.reference(reference, None, &self.open, None));
        } else if self.open.pres > 0 {
            for (index, line) in text.split('\n').enumerate() {
                if index > 0 {
                    self.line_break();
                }
                self.add_text(line);
            }
        } else if !self.open.unseen {
            self.add_text(text);
        }
    }

    fn add_text(&mut self, text: &'h str) {
        let starts_line = !self.outline.has_open_text();
        if self.outline.is_full() || (starts_line && text.trim_ascii_start().is_empty()) {
            return;
        }
        let (start, decoded) = (offset_in(self.html, text), unescape(text));
        let source = start..start + text.len();
        // The line breaks of the source are spaces.
        for (index, piece) in lines_of(&decoded).enumerate() {
            if index > 0 {
                self.outline.add_text(" ", source.clone());
            }
            self.outline.add_text(if index > 0 { piece.trim_ascii_start() } else { piece }, source.clone());
        }
        if starts_line {
            let (has_text, line) = (self.outline.has_open_text(), &mut self.outline.open);
            line.follows_blank |= !has_text;
            line.marks.in_signature = self.open.signature.is_some();
        }
        if let Some(style) = self.open.styles.last().filter(|style| !style.is_empty()) {
            self.outline.open.style = style;
        }
    }

    fn end_line(&mut self) {
        self.outline.open.marks.is_cite = self.open.is_cite.filter(|_| self.open.depth > 0);
        self.outline.end_line(self.open.depth);
    }

    fn line_break(&mut self) {
        self.outline.open.follows_blank |= !self.outline.has_open_text();
        self.end_line();
    }

    fn start_tag(&mut self, tag: &Tag<'h>, listener: &mut dyn Listener) {
        self.follow(tag);
        if self.marks.is_in(tag.attributes) {
            self.read_marks(tag);
        }
        if self.references.may_be_in(tag) {
            self.add_references(tag, listener);
        }
        let open = &mut self.open;
        match tag.name() {
            b"span" | b"font" => {
                let sets_colour = COLOR.find(tag.attributes.as_bytes()).is_some();
                open.styles.push(if sets_colour {
                    tag.attributes
                } else {
                    open.styles.last().copied().unwrap_or_default()
                });
            }
            b"div" | b"p" if COLOR.find(tag.attributes.as_bytes()).is_some() => {
                self.outline.open.style = tag.attributes
            }
            b"br" => self.line_break(),
            b"hr" => self.outline.open.marks.follows_rule = true,
            b"v:shape" => open.shape = Some(*tag),
            b"base" => open.base = tag.attribute("href"),
            b"a" => open.link = tag.attribute("href").is_some_and(|href| !is_picture_url(href)),
            b"table" => open.tables += 1,
            b"pre" => open.pres += 1,
            b"blockquote" => {
                let is_quote = !is_indent(tag);
                if open.depth == 0 {
                    open.is_cite = Some(tag.attribute("type").is_some());
                }
                open.blockquotes.push(is_quote);
                open.depth += usize::from(is_quote);
                open.signature.take_if(|_| is_quote);
            }
            b"style" => open.style_sheet = true,
            b"title" | b"script" | b"xml" => open.unseen = !tag.attributes.ends_with('/'),
            b"body" => (open.style_sheet, open.unseen) = (false, false),
            _ => {}
        }
    }

    fn end_tag(&mut self, tag: &Tag<'_>) {
        self.follow(tag);
        let open = &mut self.open;
        match tag.name() {
            b"span" | b"font" => _ = open.styles.pop(),
            b"a" => open.link = false,
            b"table" => open.tables = open.tables.saturating_sub(1),
            b"pre" => open.pres = open.pres.saturating_sub(1),
            b"blockquote" => open.depth -= usize::from(open.blockquotes.pop() == Some(true)),
            b"style" => open.style_sheet = false,
            b"title" | b"script" | b"xml" => open.unseen = false,
            _ => {}
        }
    }

    /// What start tags and end tags do alike.
    fn follow(&mut self, tag: &Tag<'_>) {
        if let b"p"
        | b"div"
        | b"td"
        | b"th"
        | b"tr"
        | b"li"
        | b"hr"
        | b"pre"
        | b"blockquote"
        | b"body"
        | [b'h', b'1'..=b'6'] = tag.name()
        {
            self.end_line();
        }
        MarkedElement::follow(&mut self.open.signature, tag);
        MarkedElement::follow(&mut self.open.link_preview, tag);
    }

    /// Reads what clients write in `id`, `class`, `name` and `data-*`, and the border that Outlook draws above a quote.
    fn read_marks(&mut self, tag: &Tag<'h>) {
        let is_block = matches!(tag.name(), b"div" | b"table" | b"span" | b"pre" | b"p" | b"section");
        let block = || is_block.then(|| MarkedElement { tag: tag.name().to_vec(), open: 1 });
        for (name, value) in tag.attributes() {
            let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
            let is_mark = is("id") || is("class") || is("name") || starts_with_ignore_case(name.as_bytes(), b"data-");
            let mut mark = if is_mark { [name, " ", value].concat() } else { String::new() };
            mark.make_ascii_lowercase();
            let marks = &mut self.outline.open.marks;
            if is("style") {
                marks.follows_rule |= tag.name() == b"div" && value.contains("border-top");
            } else if mark.contains("mailautosig") || mark.contains("beginningofsignature") {
                self.end_line();
                self.outline.open.marks.starts_signature = true;
            } else if QUOTE_MARKS.iter().any(|known| mark.contains(known)) {
                (marks.starts_quote, self.open.signature) = (tag.name() != b"blockquote", None);
            } else if LINK_PREVIEW_MARKS.iter().any(|known| mark.contains(known)) {
                self.open.link_preview = self.open.link_preview.take().or_else(block);
            } else if mark.contains("signature") && is_block && self.open.signature.is_none() {
                self.end_line();
                self.open.signature = block();
            }
        }
    }

    fn add_references(&mut self, tag: &Tag<'h>, listener: &mut dyn Listener) {
        let mut line = None;
        for reference in references::in_tag(tag) {
            if reference.purpose == Purpose::Picture && line.is_none() && !self.outline.is_full() {
                self.end_line();
                self.outline.open.marks.in_signature = self.open.signature.is_some();
                line = Some(self.outline.add_picture(source_of(self.html, tag), self.open.depth));
            }
            let line = line.filter(|_| reference.purpose == Purpose::Picture);
            self.pictures.extend(line.map(|line| PictureLine { line, url: reference.url, tag: *tag }));
            listener.reference(reference, Some(tag), &self.open, line);
        }
    }
}

/// The range of a tag in its document, from `<` to `>`.
pub fn source_of(html: &str, tag: &Tag<'_>) -> Range<usize> {
    let attributes = offset_in(html, tag.attributes);
    html.as_bytes()[..attributes].iter().rposition(|&byte| byte == b'<').unwrap_or(0)
        ..html.len().min(attributes + tag.attributes.len() + 1)
}

/// Gmail's and Outlook's indent buttons make a blockquote with no border.
fn is_indent(tag: &Tag<'_>) -> bool {
    let style = tag.attribute("style").unwrap_or_default();
    tag.attribute("type").is_none() && style.contains("40px") && !style.contains("border-left")
}

/// A thumbnail links to the picture itself.
fn is_picture_url(url: &str) -> bool {
    let path = &url.as_bytes()[..memchr::memchr2(b'?', b'#', url.as_bytes()).unwrap_or(url.len())];
    let extension = &path[memchr::memrchr(b'.', path).map_or(0, |dot| dot + 1)..];
    has_scheme(url, "cid:")
        || has_scheme(url, "data:")
        || ["png", "jpg", "jpeg", "gif", "webp"].iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
}

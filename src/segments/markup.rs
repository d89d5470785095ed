//! One pass over an HTML body, which notes its lines, and the elements that each picture stands in.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::{
    line::Kind,
    outline::Outline,
    surroundings,
    targets::{Targets, data_key},
    usage::{Context, Use},
};
use crate::{
    error::Result,
    html::{
        lookahead::Lookahead,
        references::{self, Prefilter, Purpose, Reference, has_scheme},
        resolve::url_key,
        text::unescape,
        tokens::{Tag, Token, tokens},
    },
    mime::{offset_in, starts_with_ignore_case},
};

const LONGEST_ALT: usize = 200;
const QUOTE_MARKS: [&str; 4] = ["gmail_quote", "yahoo_quoted", "protonmail_quote", "rplyfwdmsg"];
/// Those of Outlook on the web, Yahoo and Apple Mail.
const LINK_PREVIEW_MARKS: [&str; 4] = ["lpborder", "lpthumbnail", "enhancr", "apple-rich-link"];

/// A prefilter for the marks that mail clients write in attributes.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static MARK: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"ignature|AutoSig|_quote|RplyFwd|LPBord|LPThumb|enhancr|rich-link").unwrap());

/// Adds the uses that `html` makes of `targets`, and tells whether it has any text.
pub fn read_html(html: &str, context: Context<'_>, targets: &mut Targets<'_>) -> Result<bool> {
    let (outline, open) = (Outline::new(), Open::default());
    let (marks, references) = (Lookahead::new(&MARK, html), Prefilter::new(html));
    let mut reader = PageReader { html, context, targets, outline, open, marks, references, base: None };
    for token in tokens(html) {
        match token {
            // A long thread of replies often has no picture after its first few lines.
            Token::Text(text) if reader.outline.is_clear_of_pictures() && !reader.references.may_follow(text) => {
                break;
            }
            Token::Text(text) => reader.text(text),
            Token::Tag(tag) if tag.is_end => reader.end_tag(&tag),
            Token::Tag(tag) => reader.start_tag(&tag),
        }
    }
    reader.outline.end_line();
    surroundings::describe_all(&reader.outline, context, reader.targets)?;
    Ok(reader.outline.has_text())
}

/// An element that a client marked.
struct Block {
    tag: Vec<u8>,
    /// How many elements of that name are open, itself included.
    open: usize,
}

impl Block {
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
struct Open {
    signature: Option<Block>,
    link_preview: Option<Block>,
    /// A link to anything but a picture.
    link: bool,
    /// The size of the `<v:shape>` that the next `<v:imagedata>` fills.
    shape: Sides,
    tables: usize,
    quotes: usize,
    style: bool,
    /// An element whose text is not shown.
    unseen: bool,
}

struct PageReader<'h, 't, 'm> {
    html: &'h str,
    context: Context<'h>,
    targets: &'t mut Targets<'m>,
    outline: Outline<'h>,
    open: Open,
    marks: Lookahead<'h>,
    references: Prefilter<'h>,
    /// The key of the URL in `<base>`.
    base: Option<String>,
}

impl<'h> PageReader<'h, '_, '_> {
    fn text(&mut self, text: &'h str) {
        if self.open.style {
            references::in_css(text).for_each(|reference| self.add(reference));
        } else if !self.open.unseen {
            self.outline.add_text(text);
        }
    }

    fn start_tag(&mut self, tag: &Tag<'h>) {
        self.follow(tag);
        if self.marks.is_in(tag.attributes) {
            self.read_marks(tag);
        }
        if self.references.may_be_in(tag) {
            self.add_references(tag);
        }
        let open = &mut self.open;
        match tag.name() {
            b"v:shape" => open.shape = sides(tag),
            b"base" => self.base = tag.attribute("href").map(url_key),
            b"a" => open.link = tag.attribute("href").is_some_and(|href| !is_picture_url(href)),
            b"table" => open.tables += 1,
            b"blockquote" => {
                open.quotes += 1;
                self.start_quote();
            }
            b"style" => open.style = true,
            b"title" | b"script" | b"xml" => open.unseen = !tag.attributes.ends_with('/'),
            b"body" => (open.style, open.unseen) = (false, false),
            _ => {}
        }
    }

    fn end_tag(&mut self, tag: &Tag<'_>) {
        self.follow(tag);
        let open = &mut self.open;
        match tag.name() {
            b"a" => open.link = false,
            b"table" => open.tables = open.tables.saturating_sub(1),
            b"blockquote" => {
                open.quotes = open.quotes.saturating_sub(1);
                self.outline.end_quote(open.quotes > 0);
            }
            b"style" => open.style = false,
            b"title" | b"script" | b"xml" => open.unseen = false,
            _ => {}
        }
    }

    /// What start tags and end tags do alike.
    fn follow(&mut self, tag: &Tag<'_>) {
        if let b"p" | b"div" | b"br" | b"td" | b"tr" | b"li" | b"hr" | b"pre" | b"img" | [b'h', b'1'..=b'6'] =
            tag.name()
        {
            self.outline.end_line();
        }
        Block::follow(&mut self.open.signature, tag);
        Block::follow(&mut self.open.link_preview, tag);
    }

    fn start_quote(&mut self) {
        self.outline.start_quote();
        self.open.signature = None;
    }

    /// Reads what clients write in `id`, `class`, `name` and `data-*`.
    fn read_marks(&mut self, tag: &Tag<'h>) {
        let is_block = matches!(tag.name(), b"div" | b"table" | b"span" | b"pre" | b"p" | b"section");
        let block = || is_block.then(|| Block { tag: tag.name().to_vec(), open: 1 });
        for (name, value) in tag.attributes() {
            let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
            let is_mark = is("id") || is("class") || is("name") || starts_with_ignore_case(name.as_bytes(), b"data-");
            let mut mark = if is_mark { [name, " ", value].concat() } else { String::new() };
            mark.make_ascii_lowercase();
            if mark.contains("mailautosig") || mark.contains("beginningofsignature") {
                self.outline.add_mark(Kind::SignatureStart);
            } else if QUOTE_MARKS.iter().any(|known| mark.contains(known)) {
                self.start_quote();
            } else if LINK_PREVIEW_MARKS.iter().any(|known| mark.contains(known)) {
                self.open.link_preview = self.open.link_preview.take().or_else(block);
            } else if mark.contains("signature") && is_block && self.open.signature.is_none() {
                self.outline.add_mark(Kind::SignatureBlock);
                self.open.signature = block();
            }
        }
    }

    fn add_references(&mut self, tag: &Tag<'_>) {
        let mut shown = None;
        for reference in references::in_tag(tag) {
            if reference.purpose != Purpose::Picture {
                self.add(reference);
                continue;
            }
            // `src` and `srcset` mostly name the same picture, and any others take the same room.
            let target = self.target_of(reference.url);
            if shown.is_none() || (target.is_some() && shown != Some(target)) {
                self.add_picture(tag, target, shown.is_none());
                shown = Some(target);
            }
        }
    }

    fn add(&mut self, Reference { url, purpose }: Reference<'_>) {
        // A link to a web page says nothing about a part that was saved from it.
        if purpose == Purpose::Link && !has_scheme(url, "cid:") && !has_scheme(url, "data:") {
            return;
        }
        if let Some(target) = self.target_of(url) {
            self.targets.add(target, Use { purpose, ..Use::default() });
        }
    }

    /// `url` is a slice of the HTML.
    fn target_of(&mut self, url: &str) -> Option<usize> {
        if has_scheme(url, "data:") {
            return self.targets.by_key(&data_key(self.context.part, offset_in(self.html, url)));
        }
        self.targets.resolve(&unescape(url), self.base.as_deref().unwrap_or(self.context.base))
    }

    fn add_picture(&mut self, tag: &Tag<'_>, target: Option<usize>, is_first_of_tag: bool) {
        let is_vml = tag.name().starts_with(b"v:");
        let use_id = target.and_then(|target| {
            let (open, (width, height)) = (&self.open, if is_vml { self.open.shape } else { sides(tag) });
            let [alt, title] = tag.values_of(["alt", "o:title"]);
            let alt = alt.or(title).unwrap_or_default();
            let found = Use {
                width,
                height,
                alt: alt[..alt.floor_char_boundary(LONGEST_ALT)].to_owned(),
                in_link: open.link,
                in_table: open.tables > 0,
                in_link_preview: open.link_preview.is_some(),
                in_signature: open.signature.is_some(),
                ..Use::default()
            };
            self.targets.add(target, found)
        });
        // Word writes a picture twice, as VML and as an `<img>`, which is not two in a row.
        self.outline.add_picture(use_id, is_first_of_tag && !is_vml);
    }
}

type Sides = (Option<f32>, Option<f32>);

fn sides(tag: &Tag<'_>) -> Sides {
    let [style, width, height] = tag.values_of(["style", "width", "height"]);
    let side = |name, attribute: Option<&str>| {
        style.and_then(|it| css_value(it, name)).and_then(pixels).or_else(|| pixels(attribute?))
    };
    (side("width", width), side("height", height))
}

/// A thumbnail links to the picture itself.
fn is_picture_url(url: &str) -> bool {
    let path = &url.as_bytes()[..memchr::memchr2(b'?', b'#', url.as_bytes()).unwrap_or(url.len())];
    let extension = &path[memchr::memrchr(b'.', path).map_or(0, |dot| dot + 1)..];
    has_scheme(url, "cid:")
        || has_scheme(url, "data:")
        || ["png", "jpg", "jpeg", "gif", "webp"].iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
}

fn css_value<'a>(style: &'a str, property: &str) -> Option<&'a str> {
    let mut declarations = style.split(';').filter_map(|declaration| declaration.split_once(':'));
    declarations.find(|(name, _)| name.trim().eq_ignore_ascii_case(property)).map(|(_, value)| value)
}

/// `None` for a length that depends on the window, such as a percentage.
fn pixels(length: &str) -> Option<f32> {
    let length = length.trim().trim_end_matches("!important").trim_end_matches([' ', '/']);
    let (number, unit) =
        length.split_at(length.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(length.len()));
    let scale = match unit {
        "" | "px" => 1.0,
        "in" => 96.0,
        "pt" => 96.0 / 72.0,
        "cm" => 96.0 / 2.54,
        "mm" => 96.0 / 25.4,
        "em" | "rem" => 16.0,
        _ => return None,
    };
    number.parse::<f32>().ok().map(|number| number * scale)
}

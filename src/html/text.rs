//! An HTML body as plain text for people to read, in about the style of the npm package html-to-text.
//!
//! No tree is built. [`Renderer`] turns each tag into words and breaks as it comes, and [`Layout`] puts those on lines.
//! So time and output are linear in the input, however it nests.

mod css;
mod entities;
mod layout;

pub use self::{css::last_declaration, entities::unescape};
use self::{
    css::{TextRules, WhiteSpace, WhiteSpaceStack},
    layout::{Layout, is_blank},
};
use super::{
    references::has_scheme,
    tokens::{Tag, Token, browser_tokens},
};
use crate::{
    error::Result,
    limits::{Budget, Work},
};

const LINE_WIDTH: usize = 80;
/// Line ends between two lines, and between two paragraphs.
const LINE: usize = 1;
const PARAGRAPH: usize = 2;

#[derive(Debug, Clone, Copy)]
pub struct TextStyle {
    /// Break lines at 80 columns, though never inside a word or preformatted text.
    wrap: bool,
    /// Write `[src]` after a picture's alternative text.
    picture_urls: bool,
    /// Follow the `white-space` of elements and the margins of paragraphs.
    follows_css: bool,
}

impl TextStyle {
    pub const HTML_TO_TEXT: Self = Self { wrap: true, picture_urls: true, follows_css: false };
    pub const UNWRAPPED: Self = Self { wrap: false, picture_urls: false, follows_css: true };
}

/// The text counts against `maxRenderedBytes` as it is made.
pub fn to_text(html: &str, style: TextStyle, budget: &Budget) -> Result<String> {
    budget.spend(Work::Parse, html.len())?;
    let mut renderer = Renderer::new(Layout::new(if style.wrap { LINE_WIDTH } else { usize::MAX }, budget), style);
    let tracks_white_space = style.follows_css && WhiteSpaceStack::is_needed_for(html);
    let mut previous_tag: Option<Tag> = None;
    for token in browser_tokens(html) {
        if renderer.layout.is_over_limit() {
            break;
        }
        match (token, previous_tag.take()) {
            (Token::Tag(tag), _) => {
                if tracks_white_space {
                    renderer.white_space.tag(&tag, &renderer.rules);
                }
                renderer.tag(&tag);
                previous_tag = Some(tag);
            }
            (Token::Text(css), Some(tag)) if tag.opens_raw_text() => {
                if style.follows_css && tag.name() == b"style" {
                    renderer.rules.read(&tag, css);
                }
            }
            // HTML ignores a line end straight after `<pre>`.
            (Token::Text(text), Some(tag)) if tag.name() == b"pre" && !tag.is_end => {
                renderer.text(text.strip_prefix("\r\n").or(text.strip_prefix('\n')).unwrap_or(text));
            }
            (Token::Text(text), _) => renderer.text(text),
        }
    }
    renderer.end_link();
    renderer.layout.finish()
}

/// The elements that indent what they hold.
#[derive(Clone, Copy, PartialEq)]
enum BlockKind {
    Quote,
    List,
    ListItem,
}

struct OpenBlock {
    kind: BlockKind,
    /// The width of the indent around it.
    outer_indent: usize,
    /// For an ordered list, its `type` and the number of its next item.
    numbering: Option<(char, i64)>,
}

struct OpenLink {
    url: String,
    /// Its text so far, kept only as far as is needed to tell whether it is the URL itself.
    label: String,
}

struct Renderer<'b> {
    layout: Layout<'b>,
    style: TextStyle,
    blocks: Vec<OpenBlock>,
    /// How many of each [`BlockKind`] are in `blocks`, so that a stray end tag costs no search.
    open_counts: [usize; 3],
    link: Option<OpenLink>,
    open_pres: usize,
    in_heading: bool,
    in_head: bool,
    /// Open elements of the head whose text is not shown, such as Office's settings.
    open_in_head: usize,
    /// The open paragraph has no margin.
    in_line_paragraph: bool,
    white_space: WhiteSpaceStack,
    rules: TextRules,
    /// A picture after `</body>` is one that a server added, to track the reader.
    is_after_body: bool,
}

impl<'b> Renderer<'b> {
    fn new(layout: Layout<'b>, style: TextStyle) -> Self {
        let (blocks, open_counts, link, open_pres, in_heading, in_head, is_after_body) = Default::default();
        let (open_in_head, in_line_paragraph, white_space, rules) = Default::default();
        Self {
            layout,
            style,
            blocks,
            open_counts,
            link,
            open_pres,
            in_heading,
            in_head,
            open_in_head,
            in_line_paragraph,
            white_space,
            rules,
            is_after_body,
        }
    }

    fn text(&mut self, escaped: &str) {
        let text = unescape(escaped);
        // Text ends a head that was left open.
        self.in_head = self.in_head && (self.open_in_head > 0 || text.chars().all(is_blank));
        if self.in_head {
            return;
        }
        let mut spells_url = false;
        if let Some(link) = self.link.as_mut().filter(|link| link.label.len() <= link.url.len()) {
            link.label.push_str(text.trim());
            spells_url = self.in_heading && !text.trim().is_empty() && link.url.starts_with(&link.label);
        }
        let text = if self.in_heading && !spells_url { in_capitals(&text).into() } else { text };
        match self.white_space.current() {
            _ if self.open_pres > 0 => self.layout.preformatted(&text),
            WhiteSpace::Collapsed => self.layout.words(&text),
            WhiteSpace::AllKept if !text.chars().all(is_blank) => self.layout.preformatted(&text),
            WhiteSpace::AllKept | WhiteSpace::LinesKept => self.layout.lines(&text),
        }
    }

    fn tag(&mut self, tag: &Tag) {
        let name = tag.name();
        if self.in_head {
            // Senders leave out `</head>`, so any element that a head cannot have ends it too. Office's have a colon.
            let hides_text = name.contains(&b':') || matches!(name, b"noscript" | b"xml");
            self.in_head = hides_text || matches!(name, b"meta" | b"link" | b"base" | b"title" | b"style" | b"script");
            if hides_text && !tag.attributes.ends_with('/') {
                self.open_in_head = self.open_in_head.saturating_add_signed(if tag.is_end { -1 } else { 1 });
            }
        }
        match (name, tag.is_end) {
            (b"head", false) => self.in_head = self.layout.is_empty(),
            (b"br", _) => self.layout.line_break(),
            (b"a", false) => self.start_link(tag),
            (b"a", true) => self.end_link(),
            (b"body", is_end) => {
                self.layout.separate(LINE);
                self.is_after_body = is_end;
            }
            (b"img", false) if !self.is_after_body => self.picture(tag),
            (b"hr", false) => {
                self.layout.separate(PARAGRAPH);
                self.layout.rule(LINE_WIDTH);
                self.layout.separate(PARAGRAPH);
            }
            ([b'h', b'1'..=b'6'], is_end) => {
                self.layout.separate(PARAGRAPH);
                self.in_heading = !is_end;
            }
            (b"pre", is_end) => {
                self.layout.separate(PARAGRAPH);
                self.open_pres = self.open_pres.saturating_add_signed(if is_end { -1 } else { 1 });
            }
            (b"blockquote", false) => {
                self.layout.separate(PARAGRAPH);
                self.open(BlockKind::Quote, None);
                self.layout.indent("> ", "> ");
            }
            (b"blockquote", true) => {
                self.close(BlockKind::Quote);
                self.layout.separate(PARAGRAPH);
            }
            (b"ul" | b"ol", false) => {
                self.separate_list();
                self.open(BlockKind::List, (name == b"ol").then(|| numbering(tag)));
            }
            (b"ul" | b"ol", true) => {
                self.close(BlockKind::List);
                self.separate_list();
            }
            (b"li", false) => self.start_list_item(),
            (b"li", true) => self.end_list_item(),
            (b"td" | b"th", _) => self.layout.next_cell(),
            (b"p", is_end) if self.style.follows_css => {
                let was_line = std::mem::replace(&mut self.in_line_paragraph, !is_end && self.rules.is_line(tag));
                let is_line = if is_end { was_line } else { self.in_line_paragraph };
                if is_line { self.layout.end_line() } else { self.layout.separate(PARAGRAPH) }
            }
            (b"p" | b"table" | b"dl", _) => self.layout.separate(PARAGRAPH),
            (b"div" | b"tr" | b"caption" | b"dt" | b"dd" | b"center" | b"address" | b"article" | b"aside", _)
            | (b"section" | b"header" | b"footer" | b"main" | b"nav" | b"figure" | b"figcaption", _)
            | (b"form" | b"fieldset" | b"legend" | b"option" | b"details" | b"summary", _) => {
                self.layout.separate(LINE)
            }
            _ => {}
        }
    }

    fn start_link(&mut self, tag: &Tag) {
        self.end_link();
        let target = unescape(tag.attribute("href").unwrap_or_default().trim_ascii());
        let url = target.strip_prefix("mailto:").unwrap_or(&target);
        if !url.is_empty() && !url.starts_with('#') {
            self.link = Some(OpenLink { url: url.to_owned(), label: String::new() });
        }
    }

    fn end_link(&mut self) {
        if let Some(link) = self.link.take().filter(|link| link.label != link.url) {
            self.url(&link.url);
        }
    }

    fn picture(&mut self, tag: &Tag) {
        if let Some(alternative) = tag.attribute("alt").filter(|text| !text.is_empty()) {
            self.layout.words(" ");
            self.text(alternative);
        }
        let source = tag.attribute("src").unwrap_or_default().trim_ascii();
        if self.style.picture_urls && !source.is_empty() {
            self.url(&unescape(source));
        }
    }

    fn url(&mut self, url: &str) {
        if has_scheme(url, "data:") {
            return;
        }
        // A browser drops these from a URL, which senders fold.
        self.layout.words(&format!(" [{}]", url.replace(['\r', '\n', '\t'], "")));
    }

    fn is_in(&self, kind: BlockKind) -> bool {
        self.open_counts[kind as usize] > 0
    }

    fn separate_list(&mut self) {
        self.layout.separate(if self.is_in(BlockKind::List) { LINE } else { PARAGRAPH });
    }

    fn start_list_item(&mut self) {
        self.end_list_item();
        // An inner list starts right under the text of the item that holds it.
        let margin = if self.is_in(BlockKind::ListItem) { "" } else { " " };
        let marker = match self.blocks.last_mut().and_then(|list| list.numbering.as_mut()) {
            Some((style, next)) => format!("{margin}{}. ", item_number(*style, std::mem::replace(next, *next + 1))),
            None => format!("{margin}* "),
        };
        self.open(BlockKind::ListItem, None);
        self.layout.indent(&marker, &" ".repeat(marker.len()));
    }

    fn end_list_item(&mut self) {
        self.layout.separate(LINE);
        if self.blocks.last().is_some_and(|block| block.kind == BlockKind::ListItem) {
            self.close(BlockKind::ListItem);
        }
    }

    fn open(&mut self, kind: BlockKind, numbering: Option<(char, i64)>) {
        self.open_counts[kind as usize] += 1;
        self.blocks.push(OpenBlock { kind, outer_indent: self.layout.indent_width(), numbering });
    }

    /// Closes the innermost block of this kind, if there is one, and those left open inside it.
    fn close(&mut self, kind: BlockKind) {
        while self.is_in(kind)
            && let Some(block) = self.blocks.pop()
        {
            self.open_counts[block.kind as usize] -= 1;
            self.layout.outdent(block.outer_indent);
            if block.kind == kind {
                break;
            }
        }
    }
}

/// Web and mail addresses keep their case, on which they may depend.
fn in_capitals(heading: &str) -> String {
    let is_address = |word: &str| word.contains('.') && word.contains(['/', '@']);
    let words = heading.split_inclusive(char::is_whitespace);
    words.map(|word| if is_address(word) { word.to_owned() } else { word.to_uppercase() }).collect()
}

fn numbering(list: &Tag) -> (char, i64) {
    let style = list.attribute("type").and_then(|style| style.parse().ok());
    let start = list.attribute("start").and_then(|start| start.trim_ascii().parse::<i32>().ok());
    (style.unwrap_or('1'), start.unwrap_or(1).into())
}

/// In the `type` of its list, or in digits where that has no short form for it.
fn item_number(style: char, number: i64) -> String {
    const ROMAN_UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    let text = match (style, number) {
        ('a' | 'A', 1..=26) => char::from(b'a' + number as u8 - 1).to_string(),
        ('i' | 'I', 1..=39) => "x".repeat(number as usize / 10) + ROMAN_UNITS[number as usize % 10],
        _ => number.to_string(),
    };
    if style.is_ascii_uppercase() { text.to_ascii_uppercase() } else { text }
}

#[cfg(test)]
mod tests;

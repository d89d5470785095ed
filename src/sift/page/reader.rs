//! One pass over an HTML part, which notes the surroundings of each picture.

use std::{collections::HashMap, sync::LazyLock};

use regex::bytes::Regex;

use super::{
    prose::Prose,
    usage::{Signature, Use},
};
use crate::html::{
    references::{self, Role, has_scheme, url_key},
    tokens::{Tag, Token, tokens},
};

/// More uses of one part than this add nothing to the evidence.
const MAX_USES: usize = 16;
const LONGEST_ALT: usize = 200;
/// So many pictures with no text between them are a row.
const SHORTEST_ROW: usize = 3;
/// A picture in a table belongs to the contact details that follow it within so many lines.
const LINES_TO_CONTACT: usize = 4;

/// Adds to the entries that `uses` has, and tells whether the HTML has any text.
pub fn read(html: &str, uses: &mut HashMap<String, Vec<Use>>, follows_text: bool) -> bool {
    let mut reader = Reader { uses: std::mem::take(uses), ..Reader::default() };
    for token in tokens(html) {
        match token {
            Token::Text(text) => reader.text(text),
            Token::Tag(tag) if tag.is_end => reader.end_tag(&tag),
            Token::Tag(tag) => reader.start_tag(&tag),
        }
    }
    reader.prose.end_line();
    let has_text = reader.prose.lines > 0;
    if follows_text || !has_text {
        reader.revise(0, |found| found.is_letterhead = false);
    }
    *uses = reader.uses;
    has_text
}

/// An element that a client marked as the signature.
struct Block {
    tag: Vec<u8>,
    /// How many elements of that name are open, itself included.
    open: usize,
    /// Where its uses start in `found`.
    first_use: usize,
}

#[derive(Default)]
struct Reader {
    uses: HashMap<String, Vec<Use>>,
    /// Where in `uses` this HTML's are, in order.
    found: Vec<(String, usize)>,
    prose: Prose,
    signature: Option<Block>,
    sign_offs_seen: usize,
    in_link: bool,
    in_style: bool,
    /// Inside an element whose text is not shown.
    in_unseen: bool,
    tables: usize,
    quotes: usize,
    /// That of the `<v:shape>` that the next `<v:imagedata>` fills.
    shape_size: Sides,
    /// Where in `found` the present message starts, and the count of sections then.
    section: (usize, usize),
    contacts_seen: usize,
    /// The line after which the last pictures stand, and how many they are.
    row: (usize, usize),
}

impl Reader {
    fn text(&mut self, text: &str) {
        if self.in_style {
            self.add_css_urls(text);
        } else if !self.in_unseen {
            self.prose.add_text(text);
        }
    }

    fn start_tag(&mut self, tag: &Tag<'_>) {
        self.break_line(tag);
        if let Some(block) = self.signature.as_mut().filter(|block| block.tag == tag.name()) {
            block.open += 1;
        }
        if tag.attributes.len() > "url()".len() {
            self.read_marks(tag);
        }
        match tag.name() {
            b"img" => self.add_picture(tag, sides(tag)),
            b"v:imagedata" => self.add_picture(tag, self.shape_size),
            b"v:shape" => self.shape_size = sides(tag),
            b"v:fill" => self.add(tag.attribute("src"), Role::Background),
            b"link" => self.add(tag.attribute("href"), Role::Resource),
            b"a" => {
                let href = tag.attribute("href");
                self.in_link = href.is_some_and(|href| !is_picture_url(href));
                self.add(href.filter(|href| has_scheme(href, "cid:")), Role::Link);
            }
            b"table" => self.tables += 1,
            b"blockquote" => {
                self.quotes += 1;
                self.start_quote();
            }
            b"style" => self.in_style = true,
            b"title" | b"script" | b"xml" => self.in_unseen = !tag.attributes.ends_with('/'),
            b"body" => (self.in_style, self.in_unseen) = (false, false),
            _ => {}
        }
    }

    fn end_tag(&mut self, tag: &Tag<'_>) {
        self.break_line(tag);
        if let Some(block) = self.signature.as_mut().filter(|block| block.tag == tag.name()) {
            block.open -= 1;
            self.signature.take_if(|block| block.open == 0);
        }
        match tag.name() {
            b"a" => self.in_link = false,
            b"table" => self.tables = self.tables.saturating_sub(1),
            b"blockquote" => {
                self.quotes = self.quotes.saturating_sub(1);
                self.prose.is_quoting &= self.quotes > 0;
                self.prose.start_section();
            }
            b"style" => self.in_style = false,
            b"title" | b"script" | b"xml" => self.in_unseen = false,
            _ => {}
        }
    }

    fn break_line(&mut self, tag: &Tag<'_>) {
        if !matches!(
            tag.name(),
            b"p" | b"div" | b"br" | b"td" | b"tr" | b"li" | b"hr" | b"pre" | b"img" | [b'h', b'1'..=b'6']
        ) {
            return;
        }
        self.prose.end_line();
        if self.section.1 != self.prose.sections {
            self.section = (self.found.len(), self.prose.sections);
        }
        if self.prose.sign_offs > std::mem::replace(&mut self.sign_offs_seen, self.prose.sign_offs) {
            let first = std::mem::replace(&mut self.section.0, self.found.len());
            self.revise(first, |found| found.precedes_sign_off = true);
            // People type into the block that their client marked. What stands above their sign-off is the letter.
            if let Some(block) = &mut self.signature {
                let first = std::mem::replace(&mut block.first_use, self.found.len());
                self.revise(first, |found| found.signature = None);
            }
        }
        // A portrait or a logo often stands in the cell beside the name and the telephone number.
        if self.prose.contacts > std::mem::replace(&mut self.contacts_seen, self.prose.contacts) && self.tables > 0 {
            let line = self.prose.lines;
            self.revise(self.found.len().saturating_sub(2).max(self.section.0), |found| {
                if found.in_table && found.line + LINES_TO_CONTACT >= line {
                    found.signature.get_or_insert(Signature::ContactDetails);
                }
            });
        }
    }

    fn start_quote(&mut self) {
        self.prose.start_section();
        self.signature = None;
    }

    /// Reads what clients write in `id`, `class`, `name` and `data-*`, and backgrounds.
    fn read_marks(&mut self, tag: &Tag<'_>) {
        #[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
        static HINT: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"ignature|AutoSig|_quote|RplyFwd|url\(|ackground=|ACKGROUND=").unwrap());
        if !HINT.is_match(tag.attributes.as_bytes()) {
            return;
        }
        for (name, value) in tag.attributes() {
            let name = name.to_ascii_lowercase();
            let is_mark = matches!(name.as_str(), "id" | "class" | "name") || name.starts_with("data-");
            let mark = if is_mark { format!("{name} {}", value.to_ascii_lowercase()) } else { String::new() };
            if name == "style" {
                self.add_css_urls(value);
            } else if name == "background" {
                self.add(Some(value), Role::Background);
            } else if mark.contains("mailautosig") || mark.contains("beginningofsignature") {
                self.prose.start_signature();
            } else if ["gmail_quote", "yahoo_quoted", "protonmail_quote", "rplyfwdmsg"]
                .iter()
                .any(|quote| mark.contains(quote))
            {
                self.start_quote();
                self.prose.is_quoting = true;
            } else if mark.contains("signature")
                && self.signature.is_none()
                && matches!(tag.name(), b"div" | b"table" | b"span" | b"pre" | b"p" | b"section")
            {
                self.signature = Some(Block { tag: tag.name().to_vec(), open: 1, first_use: self.found.len() });
            }
        }
    }

    fn add_css_urls(&mut self, css: &str) {
        references::in_css(css).for_each(|found| self.add(Some(found.url), found.role));
    }

    fn add(&mut self, url: Option<&str>, role: Role) {
        if let Some(url) = url {
            self.add_use(url, Use { role, ..Use::default() });
        }
    }

    fn add_use(&mut self, url: &str, found: Use) {
        let key = url_key(url);
        if let Some(uses) = self.uses.get_mut(&key).filter(|uses| uses.len() < MAX_USES) {
            self.found.push((key, uses.len()));
            uses.push(found);
        }
    }

    /// Changes the uses from the `first` of `found` on, where a later line has shown what they are.
    fn revise(&mut self, first: usize, change: impl Fn(&mut Use)) {
        for (key, index) in &self.found[first..] {
            self.uses.get_mut(key).and_then(|uses| uses.get_mut(*index)).map(&change);
        }
    }

    fn add_picture(&mut self, tag: &Tag<'_>, (width, height): Sides) {
        let is_introduced = self.prose.take_introduction();
        let Some(url) = tag.attribute("src").filter(|url| !has_scheme(url, "data:")) else {
            return;
        };
        let found = Use {
            role: Role::Picture,
            width,
            height,
            alt: tag
                .attribute("alt")
                .or_else(|| tag.attribute("o:title"))
                .unwrap_or_default()
                .chars()
                .take(LONGEST_ALT)
                .collect(),
            in_link: self.in_link,
            in_table: self.tables > 0,
            in_quote: self.quotes > 0 || self.prose.is_quoting,
            signature: self.signature.as_ref().map(|_| Signature::Marked).or(self.prose.signature()),
            is_introduced,
            is_letterhead: self.prose.lines == 0,
            precedes_sign_off: false,
            in_row: false,
            line: self.prose.lines,
        };
        self.add_use(url, found);

        let line = self.prose.lines;
        self.row = if self.row.0 == line { (line, self.row.1 + 1) } else { (line, 1) };
        if self.row.1 >= SHORTEST_ROW {
            self.revise(self.found.len().saturating_sub(SHORTEST_ROW), |found| found.in_row |= found.line == line);
        }
    }
}

type Sides = (Option<f32>, Option<f32>);

fn sides(tag: &Tag<'_>) -> Sides {
    let style = tag.attribute("style").unwrap_or_default();
    let side = |name| css_value(style, name).and_then(pixels).or_else(|| tag.attribute(name).and_then(pixels));
    (side("width"), side("height"))
}

/// A thumbnail links to the picture itself.
fn is_picture_url(url: &str) -> bool {
    let extension = url.split(['?', '#']).next().and_then(|path| path.rsplit('.').next()).unwrap_or_default();
    has_scheme(url, "cid:")
        || ["png", "jpg", "jpeg", "gif", "webp"].iter().any(|known| extension.eq_ignore_ascii_case(known))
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

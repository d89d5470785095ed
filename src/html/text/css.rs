//! The two things in an element's style that shape its text: how it treats white space, and a paragraph's margin.

use crate::html::{tokens::Tag, word::has_word_class};

/// Bounds the search for the element that an end tag closes.
const MAX_OPEN: usize = 64;
/// Bounds the search for the rules that apply to an element.
const MAX_RULES: usize = 64;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum WhiteSpace {
    #[default]
    Collapsed,
    LinesKept,
    AllKept,
}

/// The open elements, from the outermost one that keeps white space inwards. Other elements cost nothing.
#[derive(Default)]
pub struct WhiteSpaceStack(Vec<(Vec<u8>, WhiteSpace)>);

impl WhiteSpaceStack {
    /// A prefilter: few documents have the property at all.
    pub fn is_needed_for(html: &str) -> bool {
        ["hite-space", "HITE-SPACE"].iter().any(|name| memchr::memmem::find(html.as_bytes(), name.as_bytes()).is_some())
    }

    pub fn current(&self) -> WhiteSpace {
        self.0.last().map(|&(_, inner)| inner).unwrap_or_default()
    }

    pub fn tag(&mut self, tag: &Tag, rules: &TextRules) {
        let name = tag.name();
        if matches!(name, b"br" | b"img" | b"hr" | b"wbr" | b"meta" | b"link" | b"input" | b"col") {
            return;
        }
        let ends_sibling =
            matches!(name, b"p" | b"li" | b"td" | b"th") && self.0.last().is_some_and(|(open, _)| open == name);
        if tag.is_end || ends_sibling {
            match self.0.iter().rposition(|(open, _)| open == name) {
                Some(index) => self.0.truncate(index),
                // It closes an element around them all.
                None if matches!(name, b"div" | b"p" | b"li" | b"td" | b"table" | b"blockquote") => self.0.clear(),
                None => {}
            }
        }
        if !tag.is_end && self.0.len() < MAX_OPEN {
            let inner = rules.white_space_of(tag).unwrap_or(self.current());
            if inner != WhiteSpace::Collapsed || !self.0.is_empty() {
                self.0.push((name.to_vec(), inner));
            }
        }
    }
}

fn white_space_in(style: &str) -> Option<WhiteSpace> {
    let value = last_declaration(style, &["white-space", "white-space-collapse"])?;
    Some(match value.split_ascii_whitespace().next()?.to_ascii_lowercase().as_str() {
        "pre" | "pre-wrap" | "break-spaces" | "preserve" => WhiteSpace::AllKept,
        "pre-line" | "preserve-breaks" => WhiteSpace::LinesKept,
        "normal" | "nowrap" | "collapse" => WhiteSpace::Collapsed,
        _ => return None,
    })
}

/// Whether the declarations leave no margin below an element. `None` if they do not say.
fn lacks_margin(style: &str) -> Option<bool> {
    let value = last_declaration(style, &["margin", "margin-bottom", "mso-margin-bottom-alt"])?;
    // Of three or four sides, the bottom is the third. Word writes `.0001pt` for none.
    let bottom = value.split_ascii_whitespace().step_by(2).last().unwrap_or_default();
    Some(
        bottom
            .trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%')
            .parse()
            .is_ok_and(|size: f32| size < 0.01),
    )
}

/// The rules of a document's `<style>` elements that set either property for a name, a class or both.
///
/// The sanitiser's style sheet does not serve: it matches against a tree, and parses every declaration.
#[derive(Default)]
pub struct TextRules(Vec<TextRule>);

struct TextRule {
    /// Either may be empty.
    name: String,
    class: String,
    white_space: Option<WhiteSpace>,
    lacks_margin: Option<bool>,
}

impl TextRules {
    /// Skips what is inside `@media` and the like.
    pub fn read(&mut self, element: &Tag, css: &str) {
        if element.attribute("media").is_some_and(|media| media.contains("print") || media.contains('(')) {
            return;
        }
        let (mut depth, mut start, mut selectors) = (0_usize, 0, "");
        for at in memchr::memchr2_iter(b'{', b'}', css.as_bytes()) {
            let before = &css[std::mem::replace(&mut start, at + 1)..at];
            if css.as_bytes()[at] == b'{' {
                (selectors, depth) = (if depth == 0 { before } else { "" }, depth + 1);
            } else {
                self.add(std::mem::take(&mut selectors), before);
                depth = depth.saturating_sub(1);
            }
        }
    }

    fn add(&mut self, selectors: &str, block: &str) {
        if selectors.is_empty() || self.0.len() >= MAX_RULES {
            return;
        }
        let (white_space, lacks_margin) = (white_space_in(block), lacks_margin(block));
        if white_space.is_none() && lacks_margin.is_none() {
            return;
        }
        // A comment, an `@import` or a `<!--` may come first.
        let selectors = selectors.rsplit(['/', ';']).next().unwrap_or_default().trim_start().trim_start_matches("<!--");
        let is_plain = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        let rules = selectors.split(',').map(str::trim).filter(|it| !it.is_empty()).filter_map(|selector| {
            let (name, class) = selector.split_once('.').unwrap_or((selector, ""));
            let is_needed = white_space.is_some() || matches!(name, "" | "p" | "P");
            let rule =
                || TextRule { name: name.to_ascii_lowercase(), class: class.to_owned(), white_space, lacks_margin };
            (is_needed && is_plain(name) && is_plain(class)).then(rule)
        });
        self.0.extend(rules.take(MAX_RULES - self.0.len()));
    }

    /// The value that the most specific rule gives, and whether that rule names a class.
    fn find<T>(&self, tag: &Tag, classes: &str, value: impl Fn(&TextRule) -> Option<T>) -> Option<(T, bool)> {
        let applies = |rule: &&TextRule| {
            value(rule).is_some()
                && (rule.name.is_empty() || rule.name.as_bytes() == tag.name())
                && (rule.class.is_empty() || classes.split_ascii_whitespace().any(|class| class == rule.class))
        };
        let rule = self.0.iter().filter(applies).max_by_key(|rule| (!rule.class.is_empty(), !rule.name.is_empty()))?;
        Some((value(rule)?, !rule.class.is_empty()))
    }

    fn white_space_of(&self, tag: &Tag) -> Option<WhiteSpace> {
        let [class, style] = tag.values_of(["class", "style"]).map(Option::unwrap_or_default);
        white_space_in(style).or_else(|| Some(self.find(tag, class, |rule| rule.white_space)?.0))
    }

    /// Whether a `<p>` has no margin below it, and so is just a line. Outlook writes every line as such a paragraph.
    pub fn is_line(&self, paragraph: &Tag) -> bool {
        let [class, style] = paragraph.values_of(["class", "style"]).map(Option::unwrap_or_default);
        lacks_margin(style).unwrap_or_else(|| match self.find(paragraph, class, |rule| rule.lacks_margin) {
            Some((is_line, true)) => is_line,
            by_name => by_name.is_some_and(|(is_line, _)| is_line) || has_word_class(class),
        })
    }
}

/// The value of the last declaration of any of `properties`, without `!important`.
pub fn last_declaration<'a>(style: &'a str, properties: &[&str]) -> Option<&'a str> {
    let mut declarations = style.rsplit(';').filter_map(|declaration| declaration.split_once(':'));
    let (_, value) =
        declarations.find(|(name, _)| properties.iter().any(|it| name.trim_ascii().eq_ignore_ascii_case(it)))?;
    value.split('!').next()
}

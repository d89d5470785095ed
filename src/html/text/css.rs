//! The two things in an element's own style that shape its text: how it treats white space, and a paragraph's margin.

use crate::html::{tokens::Tag, word::has_word_class};

/// Bounds the search for the element that an end tag closes.
const MAX_OPEN: usize = 64;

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
    /// A prefilter: few pages have the property at all.
    pub fn is_needed_for(html: &str) -> bool {
        ["hite-space", "HITE-SPACE"].iter().any(|name| memchr::memmem::find(html.as_bytes(), name.as_bytes()).is_some())
    }

    pub fn current(&self) -> WhiteSpace {
        self.0.last().map(|&(_, inner)| inner).unwrap_or_default()
    }

    pub fn tag(&mut self, tag: &Tag) {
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
            let inner = white_space_of(tag).unwrap_or(self.current());
            if inner != WhiteSpace::Collapsed || !self.0.is_empty() {
                self.0.push((name.to_vec(), inner));
            }
        }
    }
}

fn white_space_of(tag: &Tag) -> Option<WhiteSpace> {
    let value = last_declaration(tag.attribute("style")?, &["white-space", "white-space-collapse"])?;
    Some(match value.split_ascii_whitespace().next()?.to_ascii_lowercase().as_str() {
        "pre" | "pre-wrap" | "break-spaces" | "preserve" => WhiteSpace::AllKept,
        "pre-line" | "preserve-breaks" => WhiteSpace::LinesKept,
        "normal" | "nowrap" | "collapse" => WhiteSpace::Collapsed,
        _ => return None,
    })
}

/// Whether a `<p>` has no margin below it, and so is just a line. Outlook writes every line as such a paragraph.
pub fn is_line(paragraph: &Tag) -> bool {
    let [class, style] = paragraph.values_of(["class", "style"]).map(Option::unwrap_or_default);
    let Some(value) = last_declaration(style, &["margin", "margin-bottom", "mso-margin-bottom-alt"]) else {
        return has_word_class(class);
    };
    // Of three or four sides, the bottom is the third. Word writes `.0001pt` for none.
    let bottom = value.split_ascii_whitespace().step_by(2).last().unwrap_or_default();
    bottom.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%').parse().is_ok_and(|size: f32| size < 0.01)
}

/// The value of the last declaration of any of `properties`, without `!important`.
fn last_declaration<'a>(style: &'a str, properties: &[&str]) -> Option<&'a str> {
    let mut declarations = style.rsplit(';').filter_map(|declaration| declaration.split_once(':'));
    let (_, value) =
        declarations.find(|(name, _)| properties.iter().any(|it| name.trim_ascii().eq_ignore_ascii_case(it)))?;
    value.split('!').next()
}

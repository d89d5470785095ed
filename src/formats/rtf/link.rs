//! The links of RTF, which are fields whose instruction is `HYPERLINK "url"`.

/// A field whose result, the text of the link, is being read.
pub struct OpenField {
    url: String,
    /// How many groups are around the field's own.
    pub depth: usize,
    /// The offset of its text in the document's content.
    start: usize,
}

impl OpenField {
    /// `None` for another kind of field, and for a link to a place in the document.
    pub fn new(instruction: &str, depth: usize, start: usize) -> Option<Self> {
        let (kind, arguments) = instruction.trim_start().split_at_checked("HYPERLINK".len())?;
        let (url, switches) = first_argument(arguments);
        if !kind.eq_ignore_ascii_case("HYPERLINK") || url.is_empty() || url == r"\l" {
            return None;
        }
        let url = url.strip_prefix("mailto:").unwrap_or(url);
        let url = match switches.split_once(r"\l ") {
            Some((_, fragment)) => format!("{url}#{}", first_argument(fragment).0),
            None => url.to_owned(),
        };
        Some(Self { url, depth, start })
    }

    /// Writes the URL after the text, as in text made from HTML, unless the text is the URL or is not shown.
    pub fn close(self, content: &mut String) {
        const MOST_PADDING: usize = 8;
        let text = content.get(self.start..).unwrap_or_default();
        let is_url = text.len() <= self.url.len() + MOST_PADDING && text.trim() == self.url;
        if !text.is_empty() && !is_url {
            content.extend([" [", &self.url, "]"]);
        }
    }
}

/// And what follows it.
fn first_argument(arguments: &str) -> (&str, &str) {
    let arguments = arguments.trim_start();
    let (rest, end) = arguments.strip_prefix('"').map_or((arguments, ' '), |quoted| (quoted, '"'));
    rest.split_once(end).unwrap_or((rest, ""))
}

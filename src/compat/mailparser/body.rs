//! The `html`, `text` and `textAsHtml` of a message, as mailparser joins them.

use super::{opened_message, options::ParserOptions};
use crate::{
    error::Result,
    html::{
        depth::is_deeper_than,
        text::{TextStyle, to_text},
    },
    limits::{Budget, Work},
    mail::{Mail, Role},
    mime::{
        part::{MimePart, PartKind, with_lf},
        trim, utf16_len,
    },
};

/// mailparser gives no text for HTML that nests deeper.
const MAX_HTML_DEPTH: usize = 1000;

/// What goes into a joined body.
pub(super) enum BodySection<'m> {
    /// The headers of a message that was opened, by its root.
    Introduction(&'m MimePart<'m>),
    Part(Role, &'m MimePart<'m>),
}

pub(super) fn sections<'m>(mail: &'m Mail<'m>) -> impl Iterator<Item = BodySection<'m>> {
    let (tree, mut bodies) = (mail.tree(), mail.leaves.iter().filter(|leaf| leaf.role != Role::File).peekable());
    tree.parts.iter().enumerate().flat_map(move |(index, part)| {
        let is_opened_root = tree.parent(part).is_some_and(|parent| parent.kind == PartKind::OpenedMessage);
        let body = bodies.next_if(|leaf| leaf.part == index).map(|leaf| BodySection::Part(leaf.role, part));
        is_opened_root.then_some(BodySection::Introduction(part)).into_iter().chain(body)
    })
}

#[derive(Default)]
pub struct JoinedBody {
    pub html: Option<String>,
    pub text: Option<String>,
    pub text_as_html: Option<String>,
    /// Why some HTML is missing from `text`.
    pub conversion_error: Option<String>,
}

/// The HTML alone, in which classic mode looks for `cid:` references.
pub fn html(mail: &Mail<'_>) -> Result<Option<String>> {
    Ok(JoinedBody::join(mail, &ParserOptions::default(), false)?.html)
}

impl JoinedBody {
    pub(super) fn of(mail: &Mail<'_>, options: &ParserOptions) -> Result<Self> {
        Self::join(mail, options, true)
    }

    fn join(mail: &Mail<'_>, options: &ParserOptions, wants_text: bool) -> Result<Self> {
        let (budget, mut body) = (mail.budget(), Self::default());
        let has_html = mail.bodies().any(|leaf| leaf.role == Role::Html);
        let has_text = wants_text && mail.leaves.iter().any(|leaf| matches!(leaf.role, Role::Text | Role::Unsplit));
        let (mut dates, mut texts) = (options.answers.dates.iter(), options.answers.texts.iter());
        for section in sections(mail) {
            let (role, part) = match section {
                BodySection::Part(role, part) => (role, part),
                BodySection::Introduction(root) => {
                    let date = dates.next().and_then(Option::as_deref);
                    let rows = opened_message::rows(root, date, budget)?;
                    append(&mut body.html, BREAK, has_html.then(|| opened_message::html(&rows)));
                    if has_text {
                        body.add_text(opened_message::text(&rows), options, budget)?;
                    }
                    continue;
                }
            };
            // A part outside any multipart/alternative has no twin of the other kind, so it is converted.
            let has_no_twin = !mail.tree().is_inside(part, "multipart/alternative");
            let is_for_html = role == Role::Html || (role == Role::Text && has_html && has_no_twin);
            let is_for_text = wants_text && (role != Role::Html || part.parent.is_none() || (has_text && has_no_twin));
            let content = match texts.next().cloned().flatten() {
                Some(decoded) => with_lf(decoded),
                None if is_for_html || is_for_text => {
                    part.body_text_or(options.default_text_charset.as_deref(), budget)?
                }
                None => continue,
            };
            if content.is_empty() {
                continue;
            }
            // Conversion between text and HTML is charged on top of decoding.
            budget.spend(Work::Parse, if role == Role::Html && !is_for_text { 0 } else { content.len() })?;
            if role == Role::Html {
                if is_for_text {
                    let text = body.html_to_text(&content, options, budget)?;
                    body.add_text(text, options, budget)?;
                }
                append(&mut body.html, BREAK, Some(content));
            } else {
                append(&mut body.html, BREAK, is_for_html.then(|| options.text_to_html(&content, budget)).transpose()?);
                if is_for_text {
                    body.add_text(content, options, budget)?;
                }
            }
        }
        Ok(body)
    }

    fn add_text(&mut self, text: String, options: &ParserOptions, budget: &Budget) -> Result<()> {
        append(&mut self.text_as_html, BREAK, Some(options.text_to_html(&text, budget)?));
        append(&mut self.text, "\n", Some(text));
        Ok(())
    }

    fn html_to_text(&mut self, html: &str, options: &ParserOptions, budget: &Budget) -> Result<String> {
        let error = if options.skip_html_to_text {
            None
        } else if html.len() > options.max_html_length_to_parse && utf16_len(html) > options.max_html_length_to_parse {
            Some(format!("HTML too long for parsing {} bytes", utf16_len(html)))
        } else if is_deeper_than(html, MAX_HTML_DEPTH) {
            Some(format!("HTML nested deeper than {MAX_HTML_DEPTH} levels"))
        } else {
            return Ok(trim(&to_text(html, TextStyle::HTML_TO_TEXT, budget)?).to_owned());
        };
        self.conversion_error = self.conversion_error.take().or(error);
        Ok(String::new())
    }
}

const BREAK: &str = "<br/>\n";

fn append(joined: &mut Option<String>, separator: &str, piece: Option<String>) {
    match (joined, piece) {
        (Some(joined), Some(piece)) => joined.extend([separator, &piece]),
        (joined @ None, piece) => *joined = piece,
        (Some(_), None) => {}
    }
}

//! The name template. Only a `/` of the template makes a folder: one from a message is part of a name.

use mail_parser::DateTime;

use crate::{
    error::{ErrorCode, Result},
    mail::Summary,
    mime::names,
};

/// So that a long sender and subject together still leave room for the file's own name.
const MAX_FIELD_BYTES: usize = 80;

const FIELDS: [(&str, TemplateField); 9] = [
    ("name", TemplateField::Name),
    ("stem", TemplateField::Stem),
    ("ext", TemplateField::Extension),
    ("date", TemplateField::Date),
    ("year", TemplateField::Year),
    ("month", TemplateField::Month),
    ("sender", TemplateField::Sender),
    ("subject", TemplateField::Subject),
    ("folder", TemplateField::Folder),
];

#[derive(Debug, Clone)]
pub struct Template {
    /// The folders, then the file.
    segments: Vec<Vec<TemplatePiece>>,
}

#[derive(Debug, Clone)]
enum TemplatePiece {
    Text(String),
    Field(TemplateField),
}

#[derive(Debug, Clone, Copy)]
enum TemplateField {
    Name,
    Stem,
    Extension,
    Date,
    Year,
    Month,
    Sender,
    Subject,
    Folder,
}

impl Default for Template {
    fn default() -> Self {
        Self { segments: vec![vec![TemplatePiece::Field(TemplateField::Name)]] }
    }
}

impl Template {
    pub fn parse(text: &str) -> Result<Self> {
        let segments = text.split(['/', '\\']).map(parse_segment).collect::<Result<_, String>>();
        segments
            .map(|segments| Self { segments })
            .map_err(|why| ErrorCode::InvalidArgType.error(format!("the name template {why}")))
    }

    /// How many folders lie between the output folder and a file.
    pub fn depth(&self) -> usize {
        self.segments.len() - 1
    }

    /// The names of the folders, then of the file. Each is portable.
    pub fn render(&self, message: &Summary, folders: &[String], filename: &str) -> Vec<String> {
        let render_segment = |pieces: &Vec<TemplatePiece>| {
            let render_piece = |piece: &TemplatePiece| match piece {
                TemplatePiece::Text(text) => text.clone(),
                TemplatePiece::Field(field) => field.value(message, folders, filename),
            };
            names::portable(&pieces.iter().map(render_piece).collect::<String>())
        };
        self.segments.iter().map(render_segment).collect()
    }
}

fn parse_segment(mut text: &str) -> Result<Vec<TemplatePiece>, String> {
    if matches!(text.trim(), "" | "." | "..") {
        return Err("must be a path inside the output folder, with no empty, '.' or '..' part".to_owned());
    }
    let mut pieces = Vec::new();
    while let Some((before, rest)) = text.split_once('{') {
        let (name, after) = rest.split_once('}').ok_or("has a '{' that is not closed")?;
        let (_, field) = FIELDS.iter().find(|(known, _)| *known == name).ok_or_else(|| {
            format!("has no field {{{name}}}; it has {}", FIELDS.map(|(known, _)| format!("{{{known}}}")).join(", "))
        })?;
        pieces.extend([TemplatePiece::Text(before.to_owned()), TemplatePiece::Field(*field)]);
        text = after;
    }
    pieces.push(TemplatePiece::Text(text.to_owned()));
    Ok(pieces)
}

impl TemplateField {
    fn value(self, message: &Summary, folders: &[String], filename: &str) -> String {
        let dated = |format: fn(DateTime) -> String| {
            message.date.map(DateTime::from_timestamp).map_or_else(|| "undated".to_owned(), format)
        };
        match self {
            Self::Name => filename.to_owned(),
            Self::Stem => names::split_extension(filename).0.to_owned(),
            Self::Extension => names::split_extension(filename).1.trim_start_matches('.').to_owned(),
            Self::Date => dated(|date| format!("{:04}-{:02}-{:02}", date.year, date.month, date.day)),
            Self::Year => dated(|date| format!("{:04}", date.year)),
            Self::Month => dated(|date| format!("{:02}", date.month)),
            Self::Sender => {
                let from = message.from.as_ref();
                let address = from.and_then(|from| from.address.as_deref()).map(str::to_lowercase);
                short(address.as_deref().or(from.and_then(|from| from.name.as_deref())), "unknown sender")
            }
            Self::Subject => short(message.subject.as_deref(), "no subject"),
            Self::Folder => short(folders.first().map(String::as_str), "unfiled"),
        }
    }
}

fn short(text: Option<&str>, fallback: &str) -> String {
    let words: Vec<_> = text.unwrap_or_default().split_whitespace().take(MAX_FIELD_BYTES).collect();
    let text = if words.is_empty() { fallback.to_owned() } else { words.join(" ") };
    text[..text.floor_char_boundary(MAX_FIELD_BYTES)].trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mime::address::Mailbox;

    fn render(template: &str, subject: &str, filename: &str) -> Vec<String> {
        let from = Some(Mailbox { name: None, address: Some("Ada@Example.org".to_owned()) });
        let message = Summary { from, subject: Some(subject.to_owned()), date: Some(1_740_994_200), message_id: None };
        Template::parse(template).unwrap().render(&message, &[], filename)
    }

    #[test]
    fn every_field_is_filled() {
        let names = render("{year}/{month}/{sender}/{date} {subject} {stem}.{ext}", "Re:\t Q1", "a.tar.gz");
        assert_eq!(names, ["2025", "03", "ada@example.org", "2025-03-03 Re_ Q1 a.tar.gz"]);
        let bare =
            Template::parse("{date}/{sender}/{subject}/{stem}.{ext}").unwrap().render(&Summary::default(), &[], "a");
        assert_eq!(bare, ["undated", "unknown sender", "no subject", "a"]);
    }

    #[test]
    fn a_message_makes_no_path_and_hides_nothing() {
        assert_eq!(render("{subject}/{name}", "../../etc", ".profile"), ["_.._.._etc", "_.profile"]);
        assert_eq!(render("{subject}/{name}", "..", "{date}"), ["attachment", "{date}"]);
        assert_eq!(render("{subject} {name}", &"ü".repeat(500), "a.pdf"), [format!("{} a.pdf", "ü".repeat(40))]);
    }

    #[test]
    fn a_wrong_template_is_refused() {
        for template in ["", "/{name}", "../{name}", "a//{name}", "{name}/", "{nmae}", "{name"] {
            assert!(Template::parse(template).is_err(), "{template}");
        }
    }
}

//! The name template. Only a `/` of the template makes a folder: one from a message is part of a name.

use mail_parser::DateTime;

use crate::{
    error::{ErrorCode, Result},
    mail::Summary,
    mime::{address::Mailbox, names},
};

/// So that a long sender and subject together still leave room for the file's own name.
const MAX_FIELD_BYTES: usize = 80;

/// Any sender can write a Gmail label, so the folders that one makes are bounded, well within a path's limit.
const MAX_FOLDER_DEPTH: usize = 16;
const MAX_FOLDER_BYTES: usize = 512;

const FIELDS: [(&str, TemplateField); 10] = [
    ("name", TemplateField::Name),
    ("stem", TemplateField::Stem),
    ("ext", TemplateField::Extension),
    ("date", TemplateField::Date),
    ("year", TemplateField::Year),
    ("month", TemplateField::Month),
    ("sender", TemplateField::Sender),
    ("original-sender", TemplateField::OriginalSender),
    ("subject", TemplateField::Subject),
    ("folder", TemplateField::Folder),
];

#[derive(Debug, Clone)]
pub struct Template {
    /// The folders, then the file.
    segments: Vec<Vec<TemplatePiece>>,
}

/// What the fields are filled from.
pub struct FieldValues<'a> {
    pub message: &'a Summary,
    /// When it was sent, or else when it was received.
    pub time: Option<i64>,
    pub folders: &'a [String],
    pub filename: &'a str,
    /// `None` unless the file was forwarded.
    pub original_sender: Option<&'a Mailbox>,
}

#[derive(Debug, Clone, PartialEq)]
enum TemplatePiece {
    Text(String),
    Field(TemplateField),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum TemplateField {
    Name,
    Stem,
    Extension,
    Date,
    Year,
    Month,
    Sender,
    OriginalSender,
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

    pub fn depth_for_messages(&self) -> usize {
        self.depth() + if self.has(TemplateField::Folder) { 0 } else { MAX_FOLDER_DEPTH }
    }

    pub fn has_original_sender(&self) -> bool {
        self.has(TemplateField::OriginalSender)
    }

    fn has(&self, field: TemplateField) -> bool {
        self.segments.iter().any(|pieces| pieces.contains(&TemplatePiece::Field(field)))
    }

    /// The path of an `.eml` file, whose `{name}` is its date and subject. It starts with the message's first folder,
    /// unless the template places `{folder}` itself.
    pub fn render_for_message(&self, message: &Summary, time: Option<i64>, folders: &[String]) -> Vec<String> {
        let values = FieldValues { message, time, folders, filename: "", original_sender: None };
        let filename = &format!("{} {}.eml", TemplateField::Date.value(&values), TemplateField::Subject.value(&values));
        let folder = folders.first().filter(|_| !self.has(TemplateField::Folder)).map_or("", String::as_str);
        let folder = folder[..folder.floor_char_boundary(MAX_FOLDER_BYTES)].splitn(MAX_FOLDER_DEPTH, '/');
        let mut path: Vec<_> = folder.filter(|name| !name.is_empty()).map(names::portable).collect();
        path.extend(self.render(&FieldValues { filename, ..values }));
        if let Some(name) = path.last_mut().filter(|name| !names::split_extension(name).1.eq_ignore_ascii_case(".eml"))
        {
            *name = names::portable(&format!("{name}.eml"));
        }
        path
    }

    /// The names of the folders, then of the file. Each is portable.
    pub fn render(&self, values: &FieldValues<'_>) -> Vec<String> {
        let render_segment = |pieces: &Vec<TemplatePiece>| {
            let render_piece = |piece: &TemplatePiece| match piece {
                TemplatePiece::Text(text) => text.clone(),
                TemplatePiece::Field(field) => field.value(values),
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
    fn value(self, values: &FieldValues<'_>) -> String {
        let FieldValues { message, time, folders, filename, original_sender } = *values;
        let dated = |format: fn(DateTime) -> String| {
            time.map(DateTime::from_timestamp).map_or_else(|| "undated".to_owned(), format)
        };
        match self {
            Self::Name => filename.to_owned(),
            Self::Stem => names::split_extension(filename).0.to_owned(),
            Self::Extension => names::split_extension(filename).1.trim_start_matches('.').to_owned(),
            Self::Date => dated(|date| format!("{:04}-{:02}-{:02}", date.year, date.month, date.day)),
            Self::Year => dated(|date| format!("{:04}", date.year)),
            Self::Month => dated(|date| format!("{:02}", date.month)),
            Self::Sender => address_or_name(message.from.as_ref()),
            Self::OriginalSender => address_or_name(original_sender.or(message.from.as_ref())),
            Self::Subject => short(message.subject.as_deref(), "no subject"),
            Self::Folder => short(folders.first().map(String::as_str), "unfiled"),
        }
    }
}

fn address_or_name(sender: Option<&Mailbox>) -> String {
    let address = sender.and_then(|sender| sender.address.as_deref()).map(str::to_lowercase);
    short(address.as_deref().or(sender.and_then(|sender| sender.name.as_deref())), "unknown sender")
}

fn short(text: Option<&str>, fallback: &str) -> String {
    let words: Vec<_> = text.unwrap_or_default().split_whitespace().take(MAX_FIELD_BYTES).collect();
    let text = if words.is_empty() { fallback.to_owned() } else { words.join(" ") };
    text[..text.floor_char_boundary(MAX_FIELD_BYTES)].trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values<'a>(message: &'a Summary, filename: &'a str) -> FieldValues<'a> {
        FieldValues { message, time: message.date, folders: &[], filename, original_sender: None }
    }

    fn render(template: &str, subject: &str, filename: &str) -> Vec<String> {
        let from = Some(Mailbox { name: None, address: Some("Ada@Example.org".to_owned()) });
        let message = Summary { from, subject: Some(subject.to_owned()), date: Some(1_740_994_200), message_id: None };
        Template::parse(template).unwrap().render(&values(&message, filename))
    }

    #[test]
    fn every_field_is_filled() {
        let names = render("{year}/{month}/{sender}/{date} {subject} {stem}.{ext}", "Re:\t Q1", "a.tar.gz");
        assert_eq!(names, ["2025", "03", "ada@example.org", "2025-03-03 Re_ Q1 a.tar.gz"]);
        let bare = Template::parse("{date}/{sender}/{subject}/{stem}.{ext}")
            .unwrap()
            .render(&values(&Summary::default(), "a"));
        assert_eq!(bare, ["undated", "unknown sender", "no subject", "a"]);
    }

    #[test]
    fn a_message_makes_no_path_and_hides_nothing() {
        assert_eq!(render("{subject}/{name}", "../../etc", ".profile"), ["_.._.._etc", "_.profile"]);
        assert_eq!(render("{subject}/{name}", "..", "{date}"), ["attachment", "{date}"]);
        assert_eq!(render("{subject} {name}", &"ü".repeat(500), "a.pdf"), [format!("{} a.pdf", "ü".repeat(40))]);
    }

    #[test]
    fn a_message_is_named_inside_its_folder() {
        let message = Summary { subject: Some("a/b.pdf".to_owned()), ..Summary::default() };
        let path = |template, folder: &str| {
            Template::parse(template).unwrap().render_for_message(&message, Some(0), &[folder.to_owned()])
        };
        assert_eq!(path("{name}", "In/Bills"), ["In", "Bills", "1970-01-01 a_b.pdf.eml"]);
        assert_eq!(path("{year}/{subject}", "/../.git"), ["attachment", "_.git", "1970", "a_b.pdf.eml"]);
        assert_eq!(path("{folder} {year}.EML", "In/Bills"), ["In_Bills 1970.EML"]);
        assert_eq!(path("{name}", &"a/".repeat(9000)).len(), MAX_FOLDER_DEPTH + 1);
    }

    #[test]
    fn a_wrong_template_is_refused() {
        for template in ["", "/{name}", "../{name}", "a//{name}", "{name}/", "{nmae}", "{name"] {
            assert!(Template::parse(template).is_err(), "{template}");
        }
    }
}

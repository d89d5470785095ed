//! The lines that introduce an opened message in the text and the HTML around it.

use super::addresses::Addresses;
use crate::{
    error::Result,
    html::from_text::escape::numbered,
    limits::Budget,
    mime::{date, part::MimePart},
};

pub struct Row {
    label: &'static str,
    text: String,
    html: String,
}

/// `given_date` is the caller's wording of the date. It is their own HTML, so it is not escaped.
pub fn rows(root: &MimePart<'_>, given_date: Option<&str>, budget: &Budget) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for label in ["From", "Subject", "Date", "To", "Cc", "Bcc"] {
        let mut fields = root.fields().filter(|field| field.is(label));
        let field = if matches!(label, "To" | "Cc" | "Bcc") { fields.last() } else { fields.next() };
        let Some(field) = field.filter(|field| !field.is_empty()) else { continue };
        let (html, text) = match (label, given_date) {
            ("Subject", _) => (format!("<strong>{}</strong>", numbered(&field.readable())), field.readable()),
            ("Date", Some(date)) => (date.to_owned(), date.to_owned()),
            ("Date", None) => {
                let date = date::parse(&field.readable()).map_or_else(|| field.text(), date::to_utc_string);
                (numbered(&date), date)
            }
            _ => {
                let addresses = Addresses::of_field(&field, budget)?;
                (addresses.html(), addresses.text())
            }
        };
        rows.push(Row { label, text, html });
    }
    Ok(rows)
}

pub fn text(rows: &[Row]) -> String {
    rows.iter().fold("\n".to_owned(), |lines, row| format!("{lines}{}: {}\n", row.label, row.text))
}

pub fn html(rows: &[Row]) -> String {
    let row = |row: &Row| {
        format!("<tr><td class=\"mp_head_key\">{}:</td><td class=\"mp_head_value\">{}</td></tr>", row.label, row.html)
    };
    format!("<table class=\"mp_head\">{}</table>", rows.iter().map(row).collect::<Vec<_>>().join("\n"))
}

//! The lines that introduce an opened message in the text and the HTML around it.

use super::addresses::{Addresses, escaped};
use crate::{
    error::Result,
    limits::Budget,
    mail::Envelope,
    mime::{date, part::MimePart},
};

struct Row {
    label: &'static str,
    text: String,
    html: String,
}

fn rows(root: &MimePart<'_>, budget: &Budget) -> Result<Vec<Row>> {
    let envelope = Envelope::of(root);
    let mut rows = Vec::new();
    for label in ["From", "Subject", "Date", "To", "Cc", "Bcc"] {
        let Some(field) = envelope.first(label) else { continue };
        let (html, text) = match label {
            "Subject" => (format!("<strong>{}</strong>", escaped(&field.readable())), field.readable()),
            "Date" => {
                let date = envelope.date().map_or_else(|| field.text(), date::to_utc_string);
                (escaped(&date), date)
            }
            _ => {
                let addresses = Addresses::parse(&field.unfolded(), budget)?;
                (addresses.html(), addresses.text())
            }
        };
        rows.push(Row { label, text, html });
    }
    Ok(rows)
}

pub fn text(root: &MimePart<'_>, budget: &Budget) -> Result<String> {
    Ok(rows(root, budget)?.iter().fold("\n".to_owned(), |lines, row| format!("{lines}{}: {}\n", row.label, row.text)))
}

pub fn html(root: &MimePart<'_>, budget: &Budget) -> Result<String> {
    let row = |row: &Row| {
        format!("<tr><td class=\"mp_head_key\">{}:</td><td class=\"mp_head_value\">{}</td></tr>", row.label, row.html)
    };
    Ok(format!(
        "<table class=\"mp_head\">{}</table>",
        rows(root, budget)?.iter().map(row).collect::<Vec<_>>().join("\n")
    ))
}

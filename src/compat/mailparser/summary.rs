//! The lines that introduce an opened message in the text and the HTML around it.

use super::addresses::{Addresses, escaped};
use crate::mime::{part::Part, words};

struct Row {
    label: &'static str,
    text: String,
    html: String,
}

fn rows(root: &Part<'_>) -> impl Iterator<Item = Row> {
    ["From", "Subject", "Date", "To", "Cc", "Bcc"].into_iter().filter_map(|label| {
        let value = root.header(label).filter(|value| !value.is_empty())?;
        let (text, html) = match label {
            "Subject" => {
                let subject = words::decode(&value);
                let html = format!("<strong>{}</strong>", escaped(&subject));
                (subject, html)
            }
            "Date" => {
                let date = crate::mime::date::parse(&value).map_or(value, crate::mime::date::to_utc_string);
                let html = escaped(&date);
                (date, html)
            }
            _ => {
                let addresses = Addresses::parse(&value);
                (addresses.text(), addresses.html())
            }
        };
        Some(Row { label, text, html })
    })
}

pub fn text(root: &Part<'_>) -> String {
    rows(root).fold("\n".to_owned(), |lines, row| format!("{lines}{}: {}\n", row.label, row.text))
}

pub fn html(root: &Part<'_>) -> String {
    let row = |row: Row| {
        format!("<tr><td class=\"mp_head_key\">{}:</td><td class=\"mp_head_value\">{}</td></tr>", row.label, row.html)
    };
    format!("<table class=\"mp_head\">{}</table>", rows(root).map(row).collect::<Vec<_>>().join("\n"))
}

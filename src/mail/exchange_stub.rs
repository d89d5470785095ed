//! Exchange ends the body at the first file, and attaches any later piece of it as `ATT00001.txt` or `.htm`.

use crate::{
    error::Result,
    html::text::{TextStyle, to_text},
    limits::Budget,
    mime::{names, part::MimePart, starts_with_ignore_case},
};

/// Exchange gives the same names to real text files that had none, so a stub must also be short.
const LONGEST_TEXT: usize = 1000;
const LONGEST_SOURCE: usize = 32 << 10;

pub fn is_stub(part: &MimePart<'_>, name: Option<&str>, budget: &Budget) -> Result<bool> {
    let name = names::tidy(name.unwrap_or_default());
    if !starts_with_ignore_case(name.trim().as_bytes(), b"att") || part.body.len() > LONGEST_SOURCE {
        return Ok(false);
    }
    let name = name.trim().to_ascii_lowercase();
    let (number, extension) = name["att".len()..].split_once('.').unwrap_or_default();
    if number.len() < 5 || !number.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(false);
    }
    Ok(match extension.trim_start_matches('.') {
        "txt" => part.text(budget)?.trim().len() <= LONGEST_TEXT,
        "htm" | "html" => {
            let html = part.text(budget)?;
            !html.contains("data:image/")
                && to_text(&html, TextStyle::HTML_TO_TEXT, budget)?.trim().len() <= LONGEST_TEXT
        }
        _ => false,
    })
}

//! The headers of the message, apart from those that describe its body.

use std::time::UNIX_EPOCH;

use mail_parser::HeaderForm;

use super::{
    address::{self, Address},
    draft::Draft,
};
use crate::{
    compose::{
        boundary::random_token,
        excerpt, field,
        header::{Header, check_one_line},
        lines::unfold,
    },
    error::{ErrorCode, Result},
    mime::date,
};

/// These describe the body that the headers came with, and not the one that is written.
const OF_OLD_BODY: [&str; 8] = [
    "Content-Type",
    "Content-Transfer-Encoding",
    "Content-Disposition",
    "Content-ID",
    "Content-Location",
    "Content-Length",
    "Content-MD5",
    "Lines",
];
/// Each may also start with `Resent-`.
const ADDRESSES: [&str; 9] = [
    "From",
    "To",
    "Cc",
    "Bcc",
    "Sender",
    "Reply-To",
    "Disposition-Notification-To",
    "Mail-Followup-To",
    "Mail-Reply-To",
];
/// These allow no encoded word.
const IDENTIFIERS: [&str; 5] = ["Message-ID", "In-Reply-To", "References", "Return-Path", "Delivered-To"];
/// Leaves room on the first line for a part of the value.
const MAX_NAME: usize = 900;

pub fn for_message(draft: &Draft) -> Result<Vec<Header>> {
    let mut headers = Vec::new();
    for given in &draft.headers {
        let name = field_name(&given.name)?;
        if !name.is_empty() && !is_among(&name, &OF_OLD_BODY) {
            headers.push(encode(&name, &given.value));
        }
    }
    if let Some(subject) = draft.subject {
        // eml-format encodes nothing, so a caller may have encoded the subject. But one that `read` decoded from the
        // given header is plain text, even if it looks encoded.
        let was_decoded = find(&headers, "Subject").is_some_and(|value| decodes_to(value, subject));
        let encode = if field::is_already_encoded(subject) && !was_decoded { field::wire } else { field::text };
        replace(&mut headers, encode("Subject", subject));
    }
    for (name, addresses) in [("From", &draft.from), ("To", &draft.to), ("Cc", &draft.cc)] {
        let header = address::header(name, addresses);
        if !header.value.is_empty() {
            replace(&mut headers, header);
        }
    }
    if find(&headers, "To").is_none() {
        return Err(ErrorCode::MimeNoRecipient.error("Missing 'To' e-mail address!"));
    }
    if let Some(seconds) = new_date(draft.date, find(&headers, "Date")) {
        replace(&mut headers, Header::new("Date", date::to_rfc5322(seconds)));
    }
    if find(&headers, "Message-ID").is_none() {
        let domain = find(&headers, "From").and_then(address::domain);
        let id = format!("<{}@{}>", random_token(), domain.as_deref().unwrap_or("mailsift.invalid"));
        replace(&mut headers, Header::new("Message-ID", id));
    }
    if find(&headers, "MIME-Version").is_none() {
        replace(&mut headers, Header::new("MIME-Version", "1.0"));
    }
    Ok(headers)
}

/// A name that no message can have had is an error. A space or an 8-bit character, which real mail has, becomes `-`.
fn field_name(name: &str) -> Result<String> {
    check_one_line("header name", name)?;
    if name.contains(':') || name.len() > MAX_NAME {
        let message = format!("The header name {} has a colon, or is too long for a line", excerpt(name));
        return Err(ErrorCode::MimeHeaderName.error(message));
    }
    Ok(name.trim_ascii().replace(|character: char| !character.is_ascii_graphic(), "-"))
}

fn encode(name: &str, value: &str) -> Header {
    let resent = name.split_once('-').filter(|(prefix, _)| prefix.eq_ignore_ascii_case("Resent"));
    let kind = resent.map_or(name, |(_, rest)| rest);
    if is_among(kind, &ADDRESSES) {
        address::header(name, &[Address::Written(value)])
    } else if is_among(kind, &IDENTIFIERS) {
        field::folded(name, unfold(value).replace(char::is_control, " ").replace("><", "> <").trim_ascii())
    } else {
        field::wire(name, value)
    }
}

/// `None` if the given header stands. It does so where it names the same instant, because it has the sender's zone.
fn new_date(given: Option<i64>, header: Option<&str>) -> Option<i64> {
    match header {
        Some(header) => given.filter(|&seconds| Some(seconds) != date::parse(header)),
        None => given.or_else(|| Some(UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64))),
    }
}

fn decodes_to(value: &str, text: &str) -> bool {
    HeaderForm::Text.parse(value.as_bytes()).value().as_text() == Some(text)
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|other| other.eq_ignore_ascii_case(name))
}

fn find<'a>(headers: &'a [Header], name: &str) -> Option<&'a str> {
    headers.iter().find(|header| header.is(name) && !header.value.is_empty()).map(|header| header.value.as_str())
}

/// Puts `new` in the place of the first header of its name, or last, and drops the others of that name.
fn replace(headers: &mut Vec<Header>, new: Header) {
    let place = headers.iter().position(|header| header.is(&new.name)).unwrap_or(headers.len());
    headers.retain(|header| !header.is(&new.name));
    headers.insert(place, new);
}

//! The headers of the message, apart from those that describe its body.

use std::time::UNIX_EPOCH;

use super::{
    address::{self, DraftAddress},
    draft::{BuildOptions, Draft},
};
use crate::{
    compose::{
        boundary::random_token,
        excerpt, field,
        header::{Header, check_one_line},
        lines::unfold,
    },
    error::{ErrorCode, Result},
    mime::{date, headers::Field, starts_with_ignore_case},
};

/// These describe the body that the headers came with, and not the one that is written.
const BODY_HEADERS: [&str; 8] = [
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
const ADDRESS_HEADERS: [&str; 9] = [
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
const ID_HEADERS: [&str; 5] = ["Message-ID", "In-Reply-To", "References", "Return-Path", "Delivered-To"];
/// Structured headers that allow white space inside a long word. Such a word is folded, whereas in unstructured text it
/// is encoded.
const STRUCTURED_PREFIXES: [&str; 9] = [
    "List-",
    "Archived-At",
    "DKIM-",
    "ARC-",
    "Authentication-Results",
    "Received",
    "Autocrypt",
    "Thread-Index",
    "Face",
];
/// Leaves room on the first line for a part of the value.
const MAX_NAME: usize = 900;

pub fn for_message(draft: &Draft, options: &BuildOptions) -> Result<Vec<Header>> {
    let mut headers = Vec::new();
    for given in &draft.headers {
        let name = field_name(&given.name)?;
        if !name.is_empty() && !is_among(&name, &BODY_HEADERS) {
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
    add_addresses(draft, options, &mut headers)?;
    let references = draft.references.join(" ");
    for (name, ids) in
        [("Message-ID", draft.message_id), ("In-Reply-To", draft.in_reply_to), ("References", &references)]
    {
        let ids: Vec<_> = ids.split([' ', '\t', '\r', '\n', ',', '<', '>']).filter(|id| !id.is_empty()).collect();
        if !ids.is_empty() {
            replace(&mut headers, encode(name, &format!("<{}>", ids.join("> <"))));
        }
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

fn add_addresses(draft: &Draft, options: &BuildOptions, headers: &mut Vec<Header>) -> Result<()> {
    let Draft { from, to, cc, bcc, reply_to, .. } = draft;
    for (name, addresses) in [("From", from), ("To", to), ("Cc", cc), ("Bcc", bcc), ("Reply-To", reply_to)] {
        if name != "From" {
            address::check_each_has_address(name, addresses)?;
        }
        let header = address::header(name, addresses);
        if !header.value.is_empty() && (name != "Bcc" || options.keeps_bcc) {
            replace(headers, header);
        }
    }
    let has_blind_recipient = !address::header("Bcc", bcc).value.is_empty();
    if find(headers, "To").is_none() && !has_blind_recipient && !options.is_draft {
        return Err(ErrorCode::MimeNoRecipient.error("Missing 'To' e-mail address!"));
    }
    // RFC 5322, 3.6.2: a message with several authors has to say which of them sent it.
    if let Some(sender) = find(headers, "From").filter(|_| find(headers, "Sender").is_none()).and_then(address::sender)
    {
        replace(headers, sender);
    }
    Ok(())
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
    if is_among(kind, &ADDRESS_HEADERS) {
        address::header(name, &[DraftAddress::Written(value)])
    } else if is_among(kind, &ID_HEADERS) {
        field::folded(name, unfold(value).replace(char::is_control, " ").replace("><", "> <").trim_ascii())
    } else if is_structured(name) && field::is_printable(&unfold(value)) {
        field::folded(name, unfold(value).trim_ascii())
    } else {
        field::wire(name, value)
    }
}

fn is_structured(name: &str) -> bool {
    STRUCTURED_PREFIXES.iter().any(|start| starts_with_ignore_case(name.as_bytes(), start.as_bytes()))
}

/// The date to write, or `None` to keep the header. One that names the same instant is kept for its time zone.
fn new_date(given: Option<i64>, header: Option<&str>) -> Option<i64> {
    match header {
        Some(header) => given.filter(|&seconds| Some(seconds) != date::parse(header)),
        None => given.or_else(|| Some(UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64))),
    }
}

fn decodes_to(value: &str, text: &str) -> bool {
    Field { name: b"", value: value.as_bytes() }.readable() == text
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|other| other.eq_ignore_ascii_case(name))
}

fn find<'a>(headers: &'a [Header], name: &str) -> Option<&'a str> {
    headers.iter().find(|header| header.is(name) && !header.value.is_empty()).map(|header| header.value.as_str())
}

/// Replaces all headers of that name by `new`, at the index of the first. Appends it if there is none.
fn replace(headers: &mut Vec<Header>, new: Header) {
    let index = headers.iter().position(|header| header.is(&new.name)).unwrap_or(headers.len());
    headers.retain(|header| !header.is(&new.name));
    headers.insert(index, new);
}

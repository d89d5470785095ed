//! The headers of the message, apart from those that describe its body.

use std::time::UNIX_EPOCH;

use super::{
    address::{self, DraftAddress},
    draft::{BuildOptions, Draft},
    privacy,
};
use crate::{
    compose::{
        boundary::random_token,
        excerpt, field,
        header::{Header, check_one_line},
        lines::unfold,
    },
    error::{ErrorCode, Result},
    mime::{address::is_address_header, date, headers::Field, starts_with_ignore_case},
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
/// A header with one of these in its name signs the bytes that it came with, or gives a verdict on them. On other bytes
/// the signature fails, and the verdict vouches for what nobody checked.
const AUTHENTICATION_NAMES: [&str; 6] = [
    "dkim-signature",
    "domainkey-signature",
    "arc-seal",
    "arc-message-signature",
    "authentication-results",
    "received-spf",
];
/// These allow no encoded word.
const ID_HEADERS: [&str; 6] =
    ["Message-ID", "Resent-Message-ID", "In-Reply-To", "References", "Return-Path", "Delivered-To"];
/// Structured headers that allow white space inside a long word. Such a word is folded, whereas in unstructured text it
/// is encoded.
const STRUCTURED_PREFIXES: [&str; 6] = ["List-", "Archived-At", "Received", "Autocrypt", "Thread-Index", "Face"];
/// Leaves room on the first line for a part of the value.
const MAX_NAME: usize = 900;

pub fn for_message(draft: &Draft, options: &BuildOptions) -> Result<Vec<Header>> {
    let mut given = Vec::new();
    for header in &draft.headers {
        let name = field_name(&header.name)?;
        if !name.is_empty() && !is_among(&name, &BODY_HEADERS) && !is_authentication(&name) {
            given.push(Header::new(name, &header.value));
        }
    }
    let mut headers = with_addresses(draft, options, given)?;
    match draft.subject {
        Some(Some(subject)) => {
            // eml-format encodes nothing, so a caller may have encoded the subject. But one that `read` decoded from
            // the given header is plain text, even if it looks encoded.
            let was_decoded = find(&headers, "Subject").is_some_and(|value| decodes_to(value, subject));
            let encode = if field::is_already_encoded(subject) && !was_decoded { field::wire } else { field::text };
            replace(&mut headers, encode("Subject", subject));
        }
        Some(None) => remove(&mut headers, "Subject"),
        None => {}
    }
    for (name, ids) in
        [("Message-ID", draft.message_id), ("In-Reply-To", draft.in_reply_to), ("References", draft.references)]
    {
        let Some(ids) = ids else { continue };
        let ids: Vec<_> = ids.split([' ', '\t', '\r', '\n', ',', '<', '>']).filter(|id| !id.is_empty()).collect();
        if ids.is_empty() {
            remove(&mut headers, name);
        } else {
            replace(&mut headers, encode(name, &format!("<{}>", ids.join("> <")))?);
        }
    }
    if draft.date == Some(None) {
        remove(&mut headers, "Date");
    }
    if let Some(seconds) = new_date(draft.date.flatten(), find(&headers, "Date")) {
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

/// Encodes the `given` headers, with the draft's address fields in the place of theirs.
fn with_addresses(draft: &Draft, options: &BuildOptions, given: Vec<Header>) -> Result<Vec<Header>> {
    let mut fields = address_fields(draft, &given)?;
    if privacy::changes_recipients(&given, &fields, "To") {
        // The copies that only `headers` names were those of the message to the old recipients.
        let omitted = [("Cc", &draft.cc), ("Bcc", &draft.bcc)].into_iter().filter(|(_, field)| field.is_none());
        fields.extend(omitted.map(|(name, _)| Header::new(name, "")));
    }
    let (mut headers, mut replaced) = (Vec::new(), Vec::new());
    for header in given {
        let field = fields.iter().find(|field| header.is(&field.name));
        match field {
            Some(field) if !field.value.is_empty() || !address::names_no_one(&header.value) => {
                // An empty header holds the index for the field.
                headers.extend((!field.value.is_empty()).then(|| Header::new(&header.name, "")));
                replaced.push(header);
            }
            _ => headers.push(encode(&header.name, &header.value)?),
        }
    }
    let has_recipient = ["To", "Cc", "Bcc"].iter().any(|name| find(&headers, name).or(find(&fields, name)).is_some());
    if !has_recipient && !options.is_draft {
        return Err(ErrorCode::MimeNoRecipient.error("Missing 'To' e-mail address!"));
    }
    for field in fields.into_iter().filter(|field| !field.value.is_empty() && (options.keeps_bcc || !field.is("Bcc"))) {
        replace(&mut headers, field);
    }
    privacy::remove_leaks(&mut headers, &replaced, options.keeps_bcc);
    // RFC 5322, 3.6.2: a message with several authors has to say which of them sent it.
    if let (Some(from), None) = (find(&headers, "From"), find(&headers, "Sender"))
        && let Some(sender) = address::sender(from)?
    {
        replace(&mut headers, sender);
    }
    Ok(headers)
}

/// A header for each address field that the draft gives. That of an empty field has an empty value.
fn address_fields(draft: &Draft, given: &[Header]) -> Result<Vec<Header>> {
    let Draft { from, to, cc, bcc, reply_to, .. } = draft;
    let mut fields = Vec::new();
    for (name, addresses) in [("From", from), ("To", to), ("Cc", cc), ("Bcc", bcc), ("Reply-To", reply_to)] {
        let Some(addresses) = addresses else { continue };
        if name != "From" {
            let replaced: Vec<_> = given.iter().filter(|it| it.is(name)).map(|it| it.value.as_str()).collect();
            address::check_each_has_address(name, addresses, &replaced)?;
        }
        fields.push(address::header(name, addresses)?);
    }
    Ok(fields)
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

fn encode(name: &str, value: &str) -> Result<Header> {
    Ok(if is_address_header(name) {
        address::header(name, &[DraftAddress::Written(value)])?
    } else if is_among(name, &ID_HEADERS) {
        field::folded(name, unfold(value).replace(char::is_control, " ").replace("><", "> <").trim_ascii())
    } else if is_structured(name) && field::is_printable(&unfold(value)) {
        field::folded(name, unfold(value).trim_ascii())
    } else {
        field::wire(name, value)
    })
}

fn is_authentication(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    AUTHENTICATION_NAMES.iter().any(|part| name.contains(part))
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
    Field { name: b"", value: value.as_bytes(), body_charset: None }.readable() == text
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
    remove(headers, &new.name);
    headers.insert(index, new);
}

fn remove(headers: &mut Vec<Header>, name: &str) {
    headers.retain(|header| !header.is(name));
}

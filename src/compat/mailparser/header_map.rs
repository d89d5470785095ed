//! mailparser's `headers` Map, in which the shape of a value depends on the header's name.

use std::borrow::Cow;

use encoding_rs::mem::decode_latin1 as latin1;

use super::addresses::{Addresses, tidy};
use crate::{
    error::Result,
    limits::Budget,
    mime::{
        address, date,
        headers::{Field, Groups, Values, with_angles},
        params::Params,
        part::MimePart,
        words,
    },
};

/// Of these headers only the first counts. Any other that repeats gives an array.
const FIRST_ONLY: [&str; 17] = [
    "content-type",
    "content-disposition",
    "from",
    "sender",
    "reply-to",
    "disposition-notification-to",
    "subject",
    "date",
    "message-id",
    "in-reply-to",
    "priority",
    "content-id",
    "content-transfer-encoding",
    "content-description",
    "mime-version",
    "precedence",
    "errors-to",
];

const ADDRESS_HEADERS: [&str; 9] =
    ["from", "sender", "reply-to", "disposition-notification-to", "to", "cc", "bcc", "delivered-to", "return-path"];

/// The values of each key, in order of first use.
#[derive(Debug)]
pub struct HeaderMap(pub Vec<(String, Values<HeaderValue>)>);

#[derive(Debug)]
pub enum HeaderValue {
    Text(String),
    /// Seconds since 1970. `None` if it cannot be read, where mailparser gives the present time.
    Date(Option<i64>),
    Addresses(Addresses),
    WithParams {
        value: String,
        params: Vec<(String, String)>,
    },
    List(Box<ListHeader>),
}

/// A `List-*` header.
#[derive(Debug)]
pub struct ListHeader {
    /// What follows `list-` in its name.
    pub key: String,
    pub name: Option<String>,
    pub url: Option<String>,
    pub mail: Option<String>,
    pub id: Option<String>,
}

impl HeaderMap {
    pub fn of(part: &MimePart<'_>, budget: &Budget) -> Result<Self> {
        let mut groups = Groups::default();
        for field in part.fields().filter(|field| !field.name.is_empty()) {
            let (key, values) = read(&field, budget)?;
            budget.add_header_values(values.len())?;
            if values.is_empty() {
                continue;
            }
            let (key, earlier) = groups.entry(key);
            match earlier {
                earlier if earlier.is_empty() => *earlier = values,
                _ if FIRST_ONLY.contains(&key.as_str()) => {}
                earlier => earlier.extend(values),
            }
        }
        Ok(Self(groups.list))
    }
}

/// An entry of `headerLines`: the key, and the field as it is written, with a character for each byte and its folds as CRLF.
pub fn header_line(field: &[u8]) -> (String, Cow<'_, str>) {
    let name = memchr::memchr(b':', field).map_or(&[][..], |colon| field[..colon].trim_ascii());
    let line = latin1(field);
    let has_bare_lf = memchr::memchr_iter(b'\n', field).any(|at| !field[..at].ends_with(b"\r"));
    (key_of(name), if has_bare_lf { line.lines().collect::<Vec<_>>().join("\r\n").into() } else { line })
}

fn key_of(name: &[u8]) -> String {
    let mut key = latin1(name).into_owned();
    key.make_ascii_lowercase();
    if key.is_ascii() { key } else { key.to_lowercase() }
}

/// The key under which a header goes, and its values.
fn read(field: &Field<'_>, budget: &Budget) -> Result<(String, Values<HeaderValue>)> {
    let name = key_of(field.name);
    let value = match name.as_str() {
        "content-type" | "content-disposition" | "dkim-signature" => {
            let header = Params::parse(field.value, false);
            let params = header.all();
            budget.add_header_values(params.len())?;
            HeaderValue::WithParams { value: words::decode(header.value()), params }
        }
        _ if ADDRESS_HEADERS.contains(&name.as_str()) => HeaderValue::Addresses(Addresses::of_field(field, budget)?),
        "date" => HeaderValue::Date(date::parse(&field.readable())),
        "priority" | "x-priority" | "x-msmail-priority" | "importance" => {
            return Ok(("priority".to_owned(), [HeaderValue::Text(priority(&field.text()).to_owned())].into()));
        }
        _ if name.starts_with("list-") => {
            return Ok(("list".to_owned(), list_header(&name[5..], &field.unfolded()).into_iter().collect()));
        }
        _ if field.is_empty() => return Ok((name, Values::new())),
        "subject" => HeaderValue::Text(field.readable()),
        "message-id" | "in-reply-to" => HeaderValue::Text(with_angles(&field.readable())),
        "references" => {
            return Ok((
                name,
                field
                    .readable()
                    .replace("><", "> <")
                    .split_whitespace()
                    .map(|id| HeaderValue::Text(with_angles(id)))
                    .collect(),
            ));
        }
        _ => HeaderValue::Text(field.text()),
    };
    let is_empty = matches!(&value, HeaderValue::Text(text) if text.is_empty());
    Ok((name, if is_empty { Values::new() } else { [value].into() }))
}

pub fn priority(text: &str) -> &'static str {
    let number = text.split(|c: char| !c.is_ascii_digit() && c != '-').next().unwrap_or_default();
    match (number.parse::<i64>(), text.to_ascii_lowercase().as_str()) {
        (Ok(..=2), _) | (_, "high" | "urgent") => "high",
        (Ok(4..), _) | (_, "low" | "non-urgent") => "low",
        _ => "normal",
    }
}

fn list_header(key: &str, text: &str) -> Option<HeaderValue> {
    let (mut name, mut url, mut mail, mut id) = (None, None, None, None);
    // Outside angle brackets, the colon of a URL would start a group.
    let is_bare_url = (text.starts_with("http:") || text.starts_with("https:")) && !text.contains([' ', ',', '<']);
    for mut mailbox in address::mailboxes(&if is_bare_url { format!("<{text}>") } else { text.to_owned() }) {
        let is_url = |it: &mut String| key != "id" && (it.starts_with("http:") || it.starts_with("https:"));
        url = mailbox.address.take_if(is_url).or_else(|| mailbox.name.take_if(is_url)).or(url);
        tidy(&mut mailbox);
        let target = mailbox.address.unwrap_or_default();
        if target.contains('@') || target.starts_with("mailto:") {
            mail = Some(target.trim_start_matches("mailto:").to_owned());
        } else if !target.is_empty() {
            id = Some(target);
        }
        name = mailbox.name.or(name);
    }
    let says_something = [&name, &url, &mail, &id].iter().any(|fact| fact.is_some());
    says_something.then(|| HeaderValue::List(Box::new(ListHeader { key: key.to_owned(), name, url, mail, id })))
}

//! mailparser's `headers` Map, in which the shape of a value depends on the header's name.

use std::{borrow::Cow, collections::HashMap};

use super::addresses::{Addresses, tidy};
use crate::{
    mail::envelope::with_angles,
    mime::{Dialect, address, headers::Field, params::Params, part::Part, words},
    value::{Value, maybe, some},
};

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

pub fn of(part: &Part<'_>, now: f64) -> Vec<(String, Value)> {
    let mut places = HashMap::new();
    let mut groups: Vec<(String, Vec<Value>)> = Vec::new();
    for field in part.fields() {
        let (key, values) = read(&field, now);
        if key.is_empty() || values.is_empty() {
            continue;
        }
        let place = *places.entry(key.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((key, values));
        } else if !FIRST_ONLY.contains(&key.as_str()) {
            groups[place].1.extend(values);
        }
    }
    let combine = |(key, values): (String, _)| {
        let value = if key == "list" { merged(values) } else { Value::one_or_many(values) };
        (key, value)
    };
    groups.into_iter().map(combine).collect()
}

fn read(field: &Field<'_>, now: f64) -> (String, Vec<Value>) {
    let name = String::from_utf8_lossy(field.name).to_lowercase();
    let text = field.text();
    let value = match name.as_str() {
        "content-type" | "content-disposition" | "dkim-signature" => structured(field),
        "from"
        | "sender"
        | "reply-to"
        | "disposition-notification-to"
        | "to"
        | "cc"
        | "bcc"
        | "delivered-to"
        | "return-path" => Addresses::parse(&text).to_value(),
        "date" => crate::mime::date::parse(&text).map_or(Value::Date(now), Value::date),
        "priority" | "x-priority" | "x-msmail-priority" | "importance" => {
            return ("priority".to_owned(), vec![priority(&text).into()]);
        }
        _ if name.starts_with("list-") => {
            return ("list".to_owned(), list_entry(&name[5..], &text).into_iter().collect());
        }
        _ if text.is_empty() => return (name, Vec::new()),
        "subject" => match words::decode(&text) {
            subject if subject.is_empty() => return (name, Vec::new()),
            subject => subject.into(),
        },
        "message-id" | "in-reply-to" => with_angles(&words::decode(&text)).into(),
        "references" => {
            return (name, words::decode(&text).split_whitespace().map(|id| with_angles(id).into()).collect());
        }
        _ => text.into(),
    };
    (name, vec![value])
}

fn structured(field: &Field<'_>) -> Value {
    let header = Params::parse(field.value, Dialect::Classic);
    let params = header.all().into_iter().map(|(name, value)| (name.into(), value.into())).collect();
    Value::object([("value", some(words::decode(&header.value))), ("params", some(Value::Object(params)))])
}

fn priority(text: &str) -> &'static str {
    let digits = &text[..text.bytes().take_while(u8::is_ascii_digit).count()];
    match (digits.parse::<u32>(), text.to_ascii_lowercase().as_str()) {
        (Ok(0..=2), _) | (_, "high" | "urgent") => "high",
        (Ok(4..), _) | (_, "low" | "non-urgent") => "low",
        _ => "normal",
    }
}

fn list_entry(key: &str, text: &str) -> Option<Value> {
    let (mut name, mut url, mut mail, mut id) = (None, None, None, None);
    for mut mailbox in address::mailboxes(text) {
        tidy(&mut mailbox);
        let target = mailbox.address.unwrap_or_default();
        if key != "id" && (target.starts_with("http:") || target.starts_with("https:")) {
            url = Some(target);
        } else if target.contains('@') || target.starts_with("mailto:") {
            mail = Some(target.trim_start_matches("mailto:").to_owned());
        } else if !target.is_empty() {
            id = Some(target);
        }
        name = mailbox.name.or(name);
    }
    let entry = Value::object([("name", maybe(name)), ("url", maybe(url)), ("mail", maybe(mail)), ("id", maybe(id))]);
    (entry != Value::object([])).then(|| Value::Object(vec![(Cow::Owned(key.to_owned()), entry)]))
}

fn merged(objects: Vec<Value>) -> Value {
    let fields = |object| if let Value::Object(fields) = object { fields } else { Vec::new() };
    Value::Object(objects.into_iter().flat_map(fields).collect())
}

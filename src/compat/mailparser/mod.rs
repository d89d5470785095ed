//! `parseRawEmail`: a subset of mailparser's result, in the same shapes.

mod addresses;
pub mod body;
mod header_map;
pub(super) mod summary;

use crate::{
    compat::extractor::classic,
    error::Result,
    formats::input,
    limits::{Budget, Limits},
    mime::{
        Dialect,
        headers::strip_angles,
        part::{Message, Part},
        split::split,
        transfer::into_vec,
    },
    value::{Value, maybe, some},
};

/// `now`, in milliseconds, stands for a date that cannot be parsed.
pub fn parse(raw: &[u8], limits: Limits, now: f64) -> Result<Value> {
    let budget = Budget::new(limits);
    let input = input::normalize(raw, &budget)?;
    let message = split(&input.bytes, Dialect::Classic, &budget, 0)?;
    let headers = header_map::of(message.root(), now);
    let header = |name| headers.iter().find(|(key, _)| key == name).map(|(_, value)| value.clone());
    let [subject, date, to, from, cc, message_id] = ["subject", "date", "to", "from", "cc", "message-id"].map(header);
    Ok(Value::object([
        ("attachments", some(Value::array(classic::attachments(&message).map(|part| attachment(&message, part, now))))),
        ("headers", some(Value::Map(headers))),
        ("html", some(body::html(&message).map_or(Value::Bool(false), Value::Text))),
        ("text", maybe(body::text(&message))),
        ("subject", subject),
        ("date", date),
        ("to", to),
        ("from", from),
        ("cc", cc),
        ("messageId", message_id),
    ]))
}

fn attachment(message: &Message<'_>, part: &Part<'_>, now: f64) -> Value {
    let filename = part.filename();
    let content = into_vec(part.content());
    let size = content.len();
    let is_related = part.content_id.is_some() && message.is_inside(part, "multipart/related");
    Value::object([
        ("type", some("attachment")),
        ("content", some(Value::Bytes(content))),
        ("contentType", some(classic::content_type(part, filename.as_deref()))),
        ("contentDisposition", maybe(part.disposition.as_deref())),
        ("filename", maybe(filename)),
        ("contentId", maybe(part.content_id.as_deref())),
        ("cid", maybe(part.content_id.as_deref().map(strip_angles))),
        ("related", maybe(is_related.then_some(true))),
        ("headers", some(Value::Map(header_map::of(part, now)))),
        ("size", some(size)),
        ("incomplete", maybe(part.is_incomplete(message).then_some(true))),
    ])
}

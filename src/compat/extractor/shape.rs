//! An [`Outcome`] as JavaScript sees it. A key that the original does not have is absent unless it says something.

use super::{Container, Entry, Outcome};
use crate::{
    mail::envelope::Envelope,
    value::{Value, maybe, some},
    warning::Warning,
};

pub fn attachments(outcome: Outcome) -> Value {
    Value::array(outcome.entries.into_iter().filter_map(attachment))
}

pub fn with_log(mut outcome: Outcome) -> Value {
    let envelope = outcome.envelope.take();
    let log = Value::array(outcome.entries.iter().map(|entry| log_entry(entry, envelope.is_some())));
    let warnings = (!outcome.warnings.is_empty()).then(|| warnings(&outcome.warnings));
    Value::object([
        ("attachments", some(attachments(outcome))),
        ("filterLog", some(log)),
        ("message", envelope.map(message)),
        ("warnings", warnings),
    ])
}

pub fn warnings(warnings: &[Warning]) -> Value {
    let warning = |warning: &Warning| {
        Value::object([("code", some(warning.code.as_str())), ("message", some(warning.message.as_str()))])
    };
    Value::array(warnings.iter().map(warning))
}

pub fn message(envelope: Envelope) -> Value {
    let from = envelope.from.map(|from| Value::object([("name", maybe(from.name)), ("address", maybe(from.address))]));
    Value::object([
        ("from", from),
        ("subject", maybe(envelope.subject)),
        ("date", envelope.date.map(Value::date)),
        ("messageId", maybe(envelope.message_id)),
    ])
}

pub fn attachment(entry: Entry) -> Option<Value> {
    let file = entry.file?;
    Some(Value::object([
        ("filename", some(file.filename)),
        ("contentType", some(entry.content_type)),
        ("size", some(entry.size)),
        ("content", some(Value::Bytes(file.content))),
        ("cid", maybe(file.cid)),
        ("contentDisposition", maybe(file.disposition)),
        ("originalFilename", maybe(file.original_filename)),
        ("incomplete", maybe(file.incomplete.then_some(true))),
        ("origin", origin(&entry.origin)),
    ]))
}

pub fn log_entry(entry: &Entry, with_rule: bool) -> Value {
    Value::object([
        ("filename", some(entry.sent_name.as_deref().map_or(Value::Undefined, Value::from))),
        ("contentType", some(entry.content_type.as_str())),
        ("size", some(entry.size)),
        ("kept", some(entry.verdict.kept)),
        ("reason", some(entry.verdict.reason.as_str())),
        ("rule", maybe(with_rule.then_some(entry.verdict.rule))),
        ("origin", origin(&entry.origin)),
    ])
}

fn origin(containers: &[Container]) -> Option<Value> {
    let container = |container: &Container| {
        Value::object([("kind", some(container.kind.as_str())), ("filename", maybe(container.filename.as_deref()))])
    };
    (!containers.is_empty()).then(|| Value::array(containers.iter().map(container)))
}

//! Items and reports as JavaScript sees them.

use super::{
    Failure, Item, Source, State,
    export::{Report, Sighting, Totals},
};
use crate::{
    compat::extractor::{Outcome, shape},
    value::{Value, maybe, some},
};

/// The extractor's result with its source. One that failed has an `error`, and one that is no message has `skipped`.
pub fn item(item: Item<Outcome>) -> Value {
    let (outcome, error, skipped) = parts(item.state);
    let mut fields = vec![("source".into(), source(item.source)), ("message".into(), shape::message(item.envelope))];
    if let Value::Object(result) = shape::with_log(outcome.unwrap_or_default()) {
        fields.extend(result.into_iter().filter(|(key, _)| key != "message"));
    }
    fields.extend(error.map(|error| ("error".into(), error)));
    fields.extend(skipped.map(|why| ("skipped".into(), why)));
    Value::Object(fields)
}

pub fn report(item: Item<Report>) -> Value {
    let (report, error, skipped) = parts(item.state);
    let Report { files, warnings, failures } = report.unwrap_or_default();
    Value::object([
        ("source", some(source(item.source))),
        ("message", some(shape::message(item.envelope))),
        ("files", some(Value::array(files.into_iter().map(sighting)))),
        ("warnings", some(shape::warnings(&warnings))),
        ("errors", some(Value::array(error.into_iter().chain(failures.into_iter().map(failure))))),
        ("skipped", skipped),
    ])
}

pub fn totals(totals: &Totals) -> Value {
    Value::object([
        ("bytesRead", some(Value::Number(totals.bytes_read as f64))),
        ("bytesWritten", some(Value::Number(totals.bytes_written as f64))),
        ("messages", some(totals.messages)),
        ("outsideDates", some(totals.outside_dates)),
        ("written", some(totals.written)),
        ("duplicates", some(totals.duplicates)),
        ("existing", some(totals.existing)),
        ("filtered", some(totals.filtered)),
        ("dropped", some(totals.dropped)),
        ("warnings", some(totals.warnings)),
        ("skipped", some(totals.skipped)),
        ("failed", some(totals.failed)),
    ])
}

pub fn failure(failure: Failure) -> Value {
    Value::object([("code", some(failure.code)), ("message", some(failure.message))])
}

fn parts<T>(state: State<T>) -> (Option<T>, Option<Value>, Option<Value>) {
    match state {
        State::Read(read) => (Some(read), None, None),
        State::Failed(why) => (None, some(failure(why)), None),
        State::Skipped(why) => (None, None, some(why)),
    }
}

fn source(source: Source) -> Value {
    Value::object([
        ("path", some(source.path)),
        ("number", maybe(source.number)),
        ("offset", source.offset.map(|offset| Value::Number(offset as f64))),
    ])
}

fn sighting(file: Sighting) -> Value {
    Value::object([
        ("path", some(file.path)),
        ("status", some(file.status.as_str())),
        ("sha256", some(file.digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>())),
        ("size", some(file.size)),
        ("filename", some(file.filename)),
        ("contentType", some(file.content_type)),
        ("incomplete", maybe(file.incomplete.then_some(true))),
    ])
}

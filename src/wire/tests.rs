//! Options are read from a stand-in for JavaScript's values.

use std::ffi::CStr;

use super::{
    View,
    options::{JsKind, JsValue, read_argument, read_strictly},
    packed::Piece,
};
use crate::{
    error::{Error, Limit, Result},
    mime::content::Content,
    sift::{AttachedMessages, SiftOptions},
};

#[derive(Clone, Copy)]
enum Fake<'a> {
    Undefined,
    Number(f64),
    Text(&'a str),
    Object(&'a [(&'a str, Fake<'a>)]),
}
use Fake::*;

impl Fake<'_> {
    fn entries(&self) -> &[(&str, Self)] {
        if let Object(entries) = self { entries } else { &[] }
    }
}

impl JsValue for Fake<'_> {
    fn kind(&self) -> Result<JsKind> {
        Ok(match *self {
            Undefined => JsKind::Undefined,
            Number(number) => JsKind::Number(number),
            Text(_) => JsKind::String,
            Object(_) => JsKind::Object,
        })
    }

    fn property(&self, name: &CStr) -> Result<Self> {
        Ok(self.entries().iter().find(|(key, _)| key.as_bytes() == name.to_bytes()).map_or(Undefined, |entry| entry.1))
    }

    fn keys(&self) -> Result<Vec<String>> {
        Ok(self.entries().iter().map(|(key, _)| key.to_string()).collect())
    }

    fn items(&self) -> Result<Option<Vec<Self>>> {
        Ok(None)
    }

    fn to_text(&self) -> Result<String> {
        Ok(if let Text(text) = self { text.to_string() } else { String::new() })
    }

    fn to_number(&self) -> Result<f64> {
        Ok(self.to_text()?.parse().unwrap_or(f64::NAN))
    }
}

#[test]
fn options_are_read_by_their_javascript_names() {
    let given =
        Object(&[("attachedMessages", Text("keep")), ("limits", Object(&[("maxParts", Number(f64::INFINITY))]))]);
    let options: SiftOptions = read_argument(&given, "options").unwrap();
    assert_eq!(options.attached_messages, AttachedMessages::Keep);
    assert_eq!((options.limits.max_parts, options.limits.max_depth), (usize::MAX, 256));
}

#[test]
fn an_error_names_the_option() {
    let message = |given| read_strictly::<SiftOptions>(&given, &[]).unwrap_err().to_string();
    assert!(
        message(Object(&[("limits", Object(&[("maxParts", Text("1"))]))])).starts_with("options.limits.maxParts must")
    );
    assert!(
        message(Object(&[("limits", Object(&[("maxEffort", Number(1.0))]))])).contains("maxEffort is not an option")
    );
}

#[test]
fn a_view_leaves_files_in_the_input_and_stops_at_its_limit_on_effort() {
    let input = b"From: a@x\r\nContent-Type: application/pdf; name=a.pdf\r\n\r\n%PDF";
    let packed = SiftOptions::default().answer(input, usize::MAX).unwrap();
    assert!(
        matches!(&packed.0[..], [Piece::Text(_), Piece::Bytes(Content::Verbatim(range))] if input[range.clone()] == *b"%PDF")
    );
    assert!(matches!(SiftOptions::default().answer(input, 1), Err(Error::Limit(Limit::Effort, _))));
}

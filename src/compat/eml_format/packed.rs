//! The result of `read` as JSON, with its headers, bodies and files beside it.
//!
//! `JSON.parse` makes small objects several times as fast as Node-API does, and for a small message that is the
//! largest cost.

use std::fmt::Write;

use crate::value::Value;

/// `[json, ...contents]`. In the JSON, `headers`, `text`, `html` and each `data` is a place in that array.
/// A date is a number.
pub fn pack(result: Value) -> Value {
    let mut packer = Packer { json: String::with_capacity(512), items: vec![Value::Null] };
    packer.write(result);
    packer.items[0] = Value::Text(packer.json);
    Value::Array(packer.items)
}

struct Packer {
    json: String,
    items: Vec<Value>,
}

impl Packer {
    fn write(&mut self, value: Value) {
        match value {
            Value::Undefined | Value::Null => self.json.push_str("null"),
            Value::Bool(value) => _ = write!(self.json, "{value}"),
            Value::Number(whole) | Value::Date(whole) => _ = write!(self.json, "{}", whole as i64),
            Value::Text(text) => self.string(&text),
            Value::Bytes(_) | Value::Map(_) => self.set_aside(value),
            Value::Array(items) => {
                self.json.push('[');
                for (index, item) in items.into_iter().enumerate() {
                    self.json.push_str(if index > 0 { "," } else { "" });
                    self.write(item);
                }
                self.json.push(']');
            }
            Value::Object(fields) => {
                self.json.push('{');
                for (index, (key, value)) in fields.into_iter().enumerate() {
                    self.json.push_str(if index > 0 { "," } else { "" });
                    self.string(&key);
                    self.json.push(':');
                    if matches!(&*key, "headers" | "text" | "html") { self.set_aside(value) } else { self.write(value) }
                }
                self.json.push('}');
            }
        }
    }

    fn set_aside(&mut self, value: Value) {
        let _ = write!(self.json, "{}", self.items.len());
        self.items.push(value);
    }

    fn string(&mut self, mut text: &str) {
        self.json.push('"');
        while let Some(at) = text.bytes().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
            self.json.push_str(&text[..at]);
            match text.as_bytes()[at] {
                b'"' => self.json.push_str("\\\""),
                b'\r' => self.json.push_str("\\r"),
                b'\n' => self.json.push_str("\\n"),
                byte => _ = write!(self.json, "\\u{byte:04x}"),
            }
            text = &text[at + 1..];
        }
        self.json.push_str(text);
        self.json.push('"');
    }
}

//! A result in the shape that JavaScript will see, for the APIs whose shape is itself the behaviour to match.

use std::borrow::Cow;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    /// A Buffer.
    Bytes(Vec<u8>),
    /// Milliseconds since 1970; NaN for an invalid Date.
    Date(f64),
    Array(Vec<Value>),
    /// Any key becomes an own property, `__proto__` too.
    Object(Vec<(Cow<'static, str>, Value)>),
    Map(Vec<(String, Value)>),
}

impl Value {
    /// An object without the keys whose value is `None`.
    pub fn object<const N: usize>(fields: [(&'static str, Option<Self>); N]) -> Self {
        Self::Object(fields.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect())
    }

    pub fn array<T: Into<Self>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }

    pub fn date(seconds: i64) -> Self {
        Self::Date(seconds as f64 * 1000.0)
    }

    /// The item itself if there is exactly one, else an array.
    pub fn one_or_many(items: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(items).map_or_else(Self::Array, |[item]| item)
    }
}

/// A field for [`Value::object`] that is always there.
pub fn some(value: impl Into<Value>) -> Option<Value> {
    Some(value.into())
}

/// A field for [`Value::object`] that may be absent.
pub fn maybe(value: Option<impl Into<Value>>) -> Option<Value> {
    value.map(Into::into)
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::Number(value as f64)
    }
}

impl From<String> for Value {
    fn from(value: String) -> Self {
        Self::Text(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(value.to_owned())
    }
}

//! Reads a caller's options into Rust structs, with a `TypeError` that names any that is wrong.
//!
//! [`js_names!`] gives each field of a struct its JavaScript name. The field's type decides which values it accepts, by
//! its [`FromJs`]. [`JsValue`] is the caller's value; `node/` implements it.

use std::{ffi::CStr, fmt};

use crate::{
    error::{Error, ErrorCode, Result},
    limits::Limits,
};

/// A value that a caller passed. Looking into it may run the caller's getters, and so may fail.
pub trait JsValue: Sized {
    fn kind(&self) -> Result<JsKind>;
    fn property(&self, name: &CStr) -> Result<Self>;
    /// The names of its own enumerable properties.
    fn keys(&self) -> Result<Vec<String>>;
    /// `None` unless it is an iterable object.
    fn items(&self) -> Result<Option<Vec<Self>>>;
    /// As JavaScript's `String(value)`.
    fn to_text(&self) -> Result<String>;
    /// As JavaScript's `Number(value)`.
    fn to_number(&self) -> Result<f64>;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum JsKind {
    Undefined,
    Null,
    Boolean(bool),
    Number(f64),
    BigInt,
    String,
    Symbol,
    Function,
    Array,
    Object,
}

/// The name of an option for an error message, such as `options.limits.maxParts`.
pub type Name<'a> = &'a dyn fmt::Display;

/// A type that an option can have.
pub trait FromJs: Sized {
    /// `kind` is that of `given`.
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self>;
}

/// A struct that is read from an object.
pub trait JsObject {
    const KEYS: &[&str];
}

/// `None` for `undefined` and `null`, which stand for the default.
pub fn read<T: FromJs>(given: &impl JsValue, name: Name<'_>) -> Result<Option<T>> {
    match given.kind()? {
        JsKind::Undefined | JsKind::Null => Ok(None),
        kind => T::read(given, kind, name).map(Some),
    }
}

/// Reads an argument that holds options. `undefined` and `null` give the defaults.
pub fn read_argument<T: FromJs + Default>(given: &impl JsValue, name: &str) -> Result<T> {
    Ok(read(given, &name)?.unwrap_or_default())
}

/// Reads the options of one of our own APIs, in which an unknown option or limit is an error. `other_keys` are read elsewhere.
pub fn read_strictly<T: FromJs + JsObject + Default>(given: &impl JsValue, other_keys: &[&str]) -> Result<T> {
    if given.kind()? == JsKind::Object {
        refuse_unknown(given, &"options", &[T::KEYS, other_keys])?;
        refuse_unknown(&given.property(c"limits")?, &"options.limits", &[Limits::KEYS])?;
    }
    read_argument(given, "options")
}

/// `expected` completes "must be", as in "an array of strings".
pub fn wrong_type(name: Name<'_>, expected: &str, kind: JsKind) -> Error {
    let found = match kind {
        JsKind::Undefined => "undefined",
        JsKind::Null => "null",
        JsKind::Boolean(_) => "a boolean",
        JsKind::Number(number) => &format!("the number {number}").replace("inf", "Infinity"),
        JsKind::BigInt => "a bigint",
        JsKind::String => "a string",
        JsKind::Symbol => "a symbol",
        JsKind::Function => "a function",
        JsKind::Array => "an array",
        JsKind::Object => "an object",
    };
    ErrorCode::InvalidArgType.error(format!("{name} must be {expected}, but is {found}"))
}

/// Fails if `given` is an object that has a key which is in none of the lists.
fn refuse_unknown(given: &impl JsValue, name: Name<'_>, known: &[&[&str]]) -> Result<()> {
    let keys = if given.kind()? == JsKind::Object { given.keys()? } else { Vec::new() };
    let Some(key) = keys.iter().find(|key| !known.iter().any(|list| list.contains(&key.as_str()))) else {
        return Ok(());
    };
    let message = format!("{name}.{key} is not an option. The options are {}", known.concat().join(", "));
    Err(ErrorCode::InvalidArgValue.error(message))
}

/// For an enum whose values callers give as strings.
pub fn choose<T: Copy>(given: &impl JsValue, kind: JsKind, name: Name<'_>, choices: &[(&str, T)]) -> Result<T> {
    let text = (kind == JsKind::String).then(|| given.to_text()).transpose()?;
    let chosen = choices.iter().find(|(choice, _)| Some(*choice) == text.as_deref());
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let list: Vec<_> = choices.iter().map(|(choice, _)| format!("'{choice}'")).collect();
        ErrorCode::InvalidArgValue.error(format!("{name} must be one of {}", list.join(", ")))
    })
}

/// A name in the form that Node-API looks up most quickly.
pub const fn c_name(with_nul: &str) -> &CStr {
    match CStr::from_bytes_with_nul(with_nul.as_bytes()) {
        Ok(name) => name,
        Err(_) => c"",
    }
}

/// Lists the JavaScript name of each field that a caller can set. The others keep their defaults, and other keys are ignored.
macro_rules! js_names {
    ($name:ty { $($key:literal => $field:ident,)* }) => {
        impl $crate::wire::options::JsObject for $name {
            const KEYS: &[&str] = &[$($key),*];
        }

        impl $crate::wire::options::FromJs for $name {
            fn read(
                given: &impl $crate::wire::options::JsValue,
                kind: $crate::wire::options::JsKind,
                name: $crate::wire::options::Name<'_>,
            ) -> $crate::error::Result<Self> {
                use $crate::wire::options::{JsKind, c_name, read, wrong_type};
                if kind != JsKind::Object {
                    return Err(wrong_type(name, "an object", kind));
                }
                let mut options = Self::default();
                $(
                    let property = given.property(const { c_name(concat!($key, "\0")) })?;
                    if let Some(value) = read(&property, &format_args!("{name}.{}", $key))? {
                        options.$field = value;
                    }
                )*
                Ok(options)
            }
        }
    };
}
pub(super) use js_names;

js_names!(Limits {
    "maxBytes" => max_bytes,
    "maxParts" => max_parts,
    "maxDepth" => max_depth,
    "maxHeaderBytes" => max_header_bytes,
    "maxHeaderValues" => max_header_values,
    "maxRenderedBytes" => max_rendered_bytes,
});

impl<T: FromJs> FromJs for Option<T> {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        if matches!(kind, JsKind::Undefined | JsKind::Null) { Ok(None) } else { T::read(given, kind, name).map(Some) }
    }
}

/// By truthiness, as in the packages that we replace.
impl FromJs for bool {
    fn read(given: &impl JsValue, kind: JsKind, _: Name<'_>) -> Result<Self> {
        Ok(match kind {
            JsKind::Boolean(value) => value,
            JsKind::Number(number) => number != 0.0 && !number.is_nan(),
            JsKind::BigInt => given.to_text()? != "0",
            JsKind::String => !given.to_text()?.is_empty(),
            _ => true,
        })
    }
}

/// The cast saturates, so `Infinity` lifts a limit.
impl FromJs for usize {
    fn read(_: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        match kind {
            JsKind::Number(number) if number >= 0.0 => Ok(number as Self),
            _ => Err(wrong_type(name, "a number that is 0 or more", kind)),
        }
    }
}

impl FromJs for i64 {
    fn read(_: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        if let JsKind::Number(number) = kind { Ok(number as Self) } else { Err(wrong_type(name, "a number", kind)) }
    }
}

impl FromJs for String {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        if kind == JsKind::String { given.to_text() } else { Err(wrong_type(name, "a string", kind)) }
    }
}

/// From any iterable but a string.
impl<T: FromJs> FromJs for Vec<T> {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        let items = given.items()?.ok_or_else(|| wrong_type(name, "an array", kind))?;
        let read = |(index, item): (usize, &_)| T::read(item, JsValue::kind(item)?, &format_args!("{name}[{index}]"));
        items.iter().enumerate().map(read).collect()
    }
}

//! Reads a caller's options into Rust structs, with a `TypeError` that names any that is wrong.
//!
//! [`options!`] declares a struct, the JavaScript name of each field and its default in one place. The field's type
//! decides which values it accepts, by its [`Setting`]. [`Given`] is the JavaScript value; `node/` implements it.

use std::{ffi::CStr, fmt};

use crate::error::{Error, ErrorCode, Result};

/// A value that a caller passed. Looking into it may run the caller's getters, and so may fail.
pub trait Given: Sized {
    fn kind(&self) -> Result<Kind>;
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
pub enum Kind {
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
pub trait Setting: Sized {
    /// `kind` is that of `given`.
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self>;
}

/// A struct that [`options!`] declares.
pub trait Struct: Default {
    /// `given` is an object with at most `count` properties. Asking for one is slow, so it stops when it has that many.
    fn read_fields(given: &impl Given, name: Name<'_>, count: usize) -> Result<Self>;
}

/// `None` for `undefined` and `null`, which stand for the default.
pub fn read<T: Setting>(given: &impl Given, name: Name<'_>) -> Result<Option<T>> {
    match given.kind()? {
        Kind::Undefined | Kind::Null => Ok(None),
        kind => T::read(given, kind, name).map(Some),
    }
}

/// `expected` completes "must be", as in "an array of strings".
pub fn wrong_type(name: Name<'_>, expected: &str, kind: Kind) -> Error {
    let found = match kind {
        Kind::Undefined => "undefined",
        Kind::Null => "null",
        Kind::Boolean(_) => "a boolean",
        Kind::Number(number) => &format!("the number {number}").replace("inf", "Infinity"),
        Kind::BigInt => "a bigint",
        Kind::String => "a string",
        Kind::Symbol => "a symbol",
        Kind::Function => "a function",
        Kind::Array => "an array",
        Kind::Object => "an object",
    };
    ErrorCode::InvalidArgType.error(format!("{name} must be {expected}, but is {found}"))
}

/// Fails if `given` is an object that has a key which is in none of the lists.
pub fn refuse_unknown(given: &impl Given, name: Name<'_>, known: &[&[&str]]) -> Result<()> {
    let keys = if given.kind()? == Kind::Object { given.keys()? } else { Vec::new() };
    let Some(key) = keys.iter().find(|key| !known.iter().any(|list| list.contains(&key.as_str()))) else {
        return Ok(());
    };
    let message = format!("{name}.{key} is not an option. The options are {}", known.concat().join(", "));
    Err(ErrorCode::InvalidArgValue.error(message))
}

/// For an enum whose values callers give as strings.
pub fn choose<T: Copy>(given: &impl Given, kind: Kind, name: Name<'_>, choices: &[(&str, T)]) -> Result<T> {
    let text = (kind == Kind::String).then(|| given.to_text()).transpose()?;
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

/// Declares a struct of options. Each field is written `"jsName" => rust_name: Type = default`, and the default may be
/// left out. Keys that the struct does not have are ignored.
macro_rules! options {
    ($(#[$meta:meta])* pub struct $name:ident {
        $($(#[$field_meta:meta])* $key:literal => $field:ident: $type:ty $(= $default:expr)?,)*
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone)]
        pub struct $name { $($(#[$field_meta])* pub $field: $type,)* }

        impl $name {
            pub const KEYS: &[&str] = &[$($key),*];
        }

        #[allow(clippy::derivable_impls)]
        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $crate::options::options!(@default $($default)?),)* }
            }
        }

        impl $crate::options::Setting for $name {
            fn read(
                given: &impl $crate::options::Given,
                kind: $crate::options::Kind,
                name: $crate::options::Name<'_>,
            ) -> $crate::error::Result<Self> {
                if kind != $crate::options::Kind::Object {
                    return Err($crate::options::wrong_type(name, "an object", kind));
                }
                $crate::options::Struct::read_fields(given, name, usize::MAX)
            }
        }

        impl $crate::options::Struct for $name {
            #[allow(unused_assignments, reason = "the count after the last field")]
            fn read_fields(
                given: &impl $crate::options::Given,
                name: $crate::options::Name<'_>,
                count: usize,
            ) -> $crate::error::Result<Self> {
                let (mut options, mut found) = (Self::default(), 0);
                $(if found < count {
                    let property = given.property(const { $crate::options::c_name(concat!($key, "\0")) })?;
                    if let Some(value) = $crate::options::read(&property, &format_args!("{name}.{}", $key))? {
                        options.$field = value;
                        found += 1;
                    }
                })*
                Ok(options)
            }
        }
    };
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
}
pub(crate) use options;

impl<T: Setting> Setting for Option<T> {
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        T::read(given, kind, name).map(Some)
    }
}

/// By truthiness, as in the packages that we replace.
impl Setting for bool {
    fn read(given: &impl Given, kind: Kind, _: Name<'_>) -> Result<Self> {
        Ok(match kind {
            Kind::Boolean(value) => value,
            Kind::Number(number) => number != 0.0 && !number.is_nan(),
            Kind::BigInt => given.to_text()? != "0",
            Kind::String => !given.to_text()?.is_empty(),
            _ => true,
        })
    }
}

/// The cast saturates, so `Infinity` lifts a limit.
impl Setting for usize {
    fn read(_: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        match kind {
            Kind::Number(number) if number >= 0.0 => Ok(number as Self),
            _ => Err(wrong_type(name, "a number that is 0 or more", kind)),
        }
    }
}

impl Setting for i64 {
    fn read(_: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        if let Kind::Number(number) = kind { Ok(number as Self) } else { Err(wrong_type(name, "a number", kind)) }
    }
}

impl Setting for String {
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        if kind == Kind::String { given.to_text() } else { Err(wrong_type(name, "a string", kind)) }
    }
}

/// From any iterable but a string.
impl<T: Setting> Setting for Vec<T> {
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        let items = given.items()?.ok_or_else(|| wrong_type(name, "an array", kind))?;
        let read = |(index, item): (usize, &_)| T::read(item, Given::kind(item)?, &format_args!("{name}[{index}]"));
        items.iter().enumerate().map(read).collect()
    }
}

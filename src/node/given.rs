//! A JavaScript value as `options.rs` reads it.

use std::{ffi::CStr, ptr};

use napi::{JsValue, ValueType, bindgen_prelude::*, sys};

use crate::{
    error::Result,
    limits::Limits,
    options::{self, Given, Kind, Setting, Struct},
};

/// Reads an argument that holds options. `undefined` and `null` give the defaults.
pub fn read<T: Setting + Default>(value: Unknown<'_>, name: &str) -> Result<T> {
    Ok(options::read(&value, &name)?.unwrap_or_default())
}

/// Fails on an option that is in none of the lists, and on an unknown limit.
pub fn refuse_unknown_options(given: Unknown<'_>, known: &[&[&str]]) -> Result<()> {
    if given.kind()? != Kind::Object {
        return Ok(());
    }
    options::refuse_unknown(&given, &"options", known)?;
    options::refuse_unknown(&given.property(c"limits")?, &"options.limits", &[Limits::KEYS])
}

/// A caller's options, and how many properties they have if `lib/` could tell.
#[derive(Clone, Copy)]
pub struct CallersOptions<'a>(pub Unknown<'a>, pub Option<u32>);

impl CallersOptions<'_> {
    pub fn read<T: Setting + Struct>(self) -> Result<T> {
        match self {
            Self(object, Some(count)) => T::read_fields(&object, &"options", count as usize),
            Self(value, None) => read(value, "options"),
        }
    }
}

impl Given for Unknown<'_> {
    fn kind(&self) -> Result<Kind> {
        Ok(match self.get_type()? {
            ValueType::Undefined => Kind::Undefined,
            ValueType::Null => Kind::Null,
            ValueType::Boolean => Kind::Boolean(bool::from_unknown(*self)?),
            ValueType::Number => Kind::Number(f64::from_unknown(*self)?),
            ValueType::String => Kind::String,
            ValueType::Symbol => Kind::Symbol,
            ValueType::Function => Kind::Function,
            ValueType::Object if self.is_array()? => Kind::Array,
            ValueType::Object | ValueType::External => Kind::Object,
            _ => Kind::BigInt,
        })
    }

    fn property(&self, name: &CStr) -> Result<Self> {
        let (env, mut value) = (self.value().env, ptr::null_mut());
        // SAFETY: the handles are of the running call, and `name` ends in a NUL.
        unsafe {
            check_status!(sys::napi_get_named_property(env, self.raw(), name.as_ptr(), &mut value))?;
            Ok(Self::from_raw_unchecked(env, value))
        }
    }

    fn keys(&self) -> Result<Vec<String>> {
        Ok(Vec::from_unknown(call_static(self, c"Object", c"keys")?)?)
    }

    fn items(&self) -> Result<Option<Vec<Self>>> {
        let list = match self.kind()? {
            Kind::Array => *self,
            Kind::Object if is_iterable(self)? => call_static(self, c"Array", c"from")?,
            _ => return Ok(None),
        };
        Ok(Some(Vec::from_unknown(list)?))
    }

    fn to_text(&self) -> Result<String> {
        Ok(String::from_unknown(self.coerce_to_string()?.to_unknown())?)
    }

    fn to_number(&self) -> Result<f64> {
        Ok(self.coerce_to_number()?.get_double()?)
    }
}

/// A property of a global class, such as `Array.from`.
fn static_of<'a>(near: &Unknown<'a>, class: &CStr, name: &CStr) -> Result<Unknown<'a>> {
    let (env, mut global) = (near.value().env, ptr::null_mut());
    // SAFETY: `env` is that of the running call.
    let global = unsafe {
        check_status!(sys::napi_get_global(env, &mut global))?;
        Unknown::from_raw_unchecked(env, global)
    };
    global.property(class)?.property(name)
}

fn call_static<'a>(argument: &Unknown<'a>, class: &CStr, name: &CStr) -> Result<Unknown<'a>> {
    let (env, function, mut result) = (argument.value().env, static_of(argument, class, name)?, ptr::null_mut());
    // SAFETY: the handles are of the running call, and there is the one argument that is declared.
    unsafe {
        check_status!(sys::napi_call_function(env, argument.raw(), function.raw(), 1, &argument.raw(), &mut result))?;
        Ok(Unknown::from_raw_unchecked(env, result))
    }
}

fn is_iterable(object: &Unknown<'_>) -> Result<bool> {
    let method: Unknown<'_> = object.coerce_to_object()?.get_property(static_of(object, c"Symbol", c"iterator")?)?;
    Ok(method.kind()? == Kind::Function)
}

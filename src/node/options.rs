//! A JavaScript value as `wire::options` reads it.

use std::ffi::CStr;

use napi::{Env, JsValue as _, ValueType, bindgen_prelude::*};

use crate::{
    error::Result,
    wire::options::{JsKind, JsValue},
};

impl JsValue for Unknown<'_> {
    fn kind(&self) -> Result<JsKind> {
        Ok(match self.get_type()? {
            ValueType::Undefined => JsKind::Undefined,
            ValueType::Null => JsKind::Null,
            ValueType::Boolean => JsKind::Boolean(bool::from_unknown(*self)?),
            ValueType::Number => JsKind::Number(f64::from_unknown(*self)?),
            ValueType::String => JsKind::String,
            ValueType::Symbol => JsKind::Symbol,
            ValueType::Function => JsKind::Function,
            ValueType::Object if self.is_array()? => JsKind::Array,
            ValueType::Object | ValueType::External => JsKind::Object,
            _ => JsKind::BigInt,
        })
    }

    fn property(&self, name: &CStr) -> Result<Self> {
        Ok(self.coerce_to_object()?.get_c_named_property_unchecked(name)?)
    }

    fn keys(&self) -> Result<Vec<String>> {
        Ok(Vec::from_unknown(call_static(self, c"Object", c"keys")?)?)
    }

    fn items(&self) -> Result<Option<Vec<Self>>> {
        let list = match self.kind()? {
            JsKind::Array => *self,
            JsKind::Object if is_iterable(self)? => call_static(self, c"Array", c"from")?,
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

/// A property of a global class, such as `Array.from`. `near` only supplies the environment.
fn static_of<'a>(near: &Unknown<'a>, class: &CStr, name: &CStr) -> Result<Unknown<'a>> {
    let class: Unknown<'a> = Env::from_raw(near.value().env).get_global()?.get_c_named_property_unchecked(class)?;
    class.property(name)
}

fn call_static<'a>(argument: &Unknown<'a>, class: &CStr, name: &CStr) -> Result<Unknown<'a>> {
    Ok(Function::<Unknown<'a>, Unknown<'a>>::from_unknown(static_of(argument, class, name)?)?.call(*argument)?)
}

fn is_iterable(object: &Unknown<'_>) -> Result<bool> {
    let method: Unknown<'_> = object.coerce_to_object()?.get_property(static_of(object, c"Symbol", c"iterator")?)?;
    Ok(method.kind()? == JsKind::Function)
}

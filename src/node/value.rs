//! A [`Value`] on its way to JavaScript.

use std::ptr;

use napi::{bindgen_prelude::*, sys};

use crate::{memory, value::Value};

/// Below this size a copy costs less than a finalizer.
const LEND_FROM: usize = 1 << 20;

pub struct Js {
    value: Value,
    lends: bool,
}

impl Js {
    /// For synchronous calls. Node frees lent memory only when the event loop turns, which a loop of them prevents.
    pub fn copying(value: Value) -> Self {
        Self { value, lends: false }
    }

    /// Large files become Buffers with no copy.
    pub fn lending(value: Value) -> Self {
        Self { value, lends: true }
    }
}

impl ToNapiValue for Js {
    unsafe fn to_napi_value(env: sys::napi_env, js: Self) -> Result<sys::napi_value> {
        Writer { env, lends: js.lends }.write(js.value)
    }
}

/// Lives within one call from Node, for which `env` and all that is made in it are valid.
struct Writer {
    env: sys::napi_env,
    lends: bool,
}

impl Writer {
    fn write(&self, value: Value) -> Result<sys::napi_value> {
        match value {
            Value::Undefined => self.convert(()),
            Value::Null => self.convert(Null),
            Value::Bool(value) => self.convert(value),
            Value::Number(value) => self.convert(value),
            Value::Text(text) => self.convert(text.as_str()),
            Value::Bytes(bytes) => self.bytes(bytes),
            // SAFETY: `env` is valid, and `create` passes a place for the result.
            Value::Date(time) => create(|date| unsafe { sys::napi_create_date(self.env, time, date) }),
            Value::Array(items) => {
                self.convert(items.into_iter().map(|value| Js { value, lends: self.lends }).collect::<Vec<_>>())
            }
            Value::Object(fields) => self.object(fields),
            Value::Map(entries) => self.map(entries),
        }
    }

    fn convert<T: ToNapiValue>(&self, value: T) -> Result<sys::napi_value> {
        // SAFETY: `env` is valid.
        unsafe { T::to_napi_value(self.env, value) }
    }

    fn bytes(&self, mut bytes: Vec<u8>) -> Result<sys::napi_value> {
        if self.lends && bytes.len() >= LEND_FROM && cfg!(not(target_family = "wasm")) {
            let (env, start, length) = (Env::from_raw(self.env), bytes.as_mut_ptr(), bytes.len());
            // SAFETY: the finalizer owns the Vec, so its memory is the Buffer's alone until that has been collected.
            let buffer =
                unsafe { BufferSlice::from_external(&env, start, length, bytes, |_, bytes| memory::recycle(bytes)) }?;
            return Ok(buffer.raw());
        }
        // SAFETY: `env` is valid, and the pointer and the length are those of one live Vec.
        create(|buffer| unsafe {
            sys::napi_create_buffer_copy(self.env, bytes.len(), bytes.as_ptr().cast(), ptr::null_mut(), buffer)
        })
    }

    /// Defines the keys, where setting them would take `__proto__` for the prototype.
    fn object(&self, fields: Vec<(std::borrow::Cow<'static, str>, Value)>) -> Result<sys::napi_value> {
        use sys::PropertyAttributes::{configurable, enumerable, writable};
        let describe = |(key, value): (std::borrow::Cow<'_, str>, Value)| {
            Ok(sys::napi_property_descriptor {
                utf8name: ptr::null(),
                name: self.convert(&*key)?,
                method: None,
                getter: None,
                setter: None,
                value: self.write(value)?,
                attributes: writable | enumerable | configurable,
                data: ptr::null_mut(),
            })
        };
        let properties = fields.into_iter().map(describe).collect::<Result<Vec<_>>>()?;
        // SAFETY: `env` is valid, and `create` passes a place for the result.
        let object = create(|object| unsafe { sys::napi_create_object(self.env, object) })?;
        // SAFETY: the descriptors outlive the call, and hold values made in `env`.
        check_status!(unsafe { sys::napi_define_properties(self.env, object, properties.len(), properties.as_ptr()) })?;
        Ok(object)
    }

    fn map(&self, entries: Vec<(String, Value)>) -> Result<sys::napi_value> {
        let pairs = Value::array(entries.into_iter().map(|(key, value)| Value::array([key.into(), value])));
        let class: Function<'_, Js, Unknown<'_>> = Env::from_raw(self.env).get_global()?.get_named_property("Map")?;
        self.convert(class.new_instance(Js { value: pairs, lends: self.lends })?)
    }
}

fn create(call: impl FnOnce(*mut sys::napi_value) -> sys::napi_status) -> Result<sys::napi_value> {
    let mut value = ptr::null_mut();
    check_status!(call(&raw mut value))?;
    Ok(value)
}

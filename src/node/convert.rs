//! What the exported functions share: errors on their way to JavaScript, and limits on their way from it.

use napi::{Env, Status, bindgen_prelude::*};
use napi_derive::napi;

use crate::{
    error::{self, Error},
    limits::{Budget, Limits},
};

/// Runs the body of an exported function. Its error, or its panic, is thrown with a `code`.
pub fn guard<T>(env: &Env, work: impl FnOnce() -> error::Result<T>) -> Result<T> {
    error::catch_panic(work).map_err(|error| throw(env, &error))
}

pub fn throw(env: &Env, error: &Error) -> napi::Error {
    let (message, code) = (error.to_string().replace('\0', "\u{fffd}"), Some(error.code().as_str()));
    let thrown = match error {
        _ if error.code().is_type_error() => env.throw_type_error(&message, code),
        _ => env.throw_error(&message, code),
    };
    thrown.err().unwrap_or_else(|| napi::Error::from_status(Status::PendingException))
}

/// The package's version.
#[napi]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}

#[napi(object, object_to_js = false)]
#[derive(Default)]
pub struct LimitOptions {
    pub max_bytes: Option<f64>,
    pub max_parts: Option<f64>,
    pub max_depth: Option<f64>,
    pub max_header_bytes: Option<f64>,
}

/// The casts saturate, so `Infinity` lifts a limit.
pub fn limits(given: Option<LimitOptions>) -> Limits {
    let (given, default) = (given.unwrap_or_default(), Limits::default());
    let or = |value: Option<f64>, default| value.map_or(default, |value| value as usize);
    Limits {
        max_bytes: or(given.max_bytes, default.max_bytes),
        max_parts: or(given.max_parts, default.max_parts),
        max_depth: or(given.max_depth, default.max_depth),
        max_header_bytes: or(given.max_header_bytes, default.max_header_bytes),
    }
}

/// Throws once a stream has given more than `maxBytes`.
#[napi]
pub fn check_input_length(env: &Env, given: Option<LimitOptions>, length: f64) -> Result<()> {
    guard(env, || Budget::new(limits(given)).check_input(length as usize))
}

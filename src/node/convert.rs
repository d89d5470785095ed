//! Errors and bytes on their way to JavaScript.

use napi::{Env, Status, bindgen_prelude::*};
use napi_derive::napi;

use crate::error::{self, Error};

/// Runs the body of an exported function. Its error, or its panic, is thrown with a `code`.
pub fn guard<T>(env: &Env, work: impl FnOnce() -> error::Result<T>) -> Result<T> {
    error::catch_panic(work).map_err(|error| throw(env, &error))
}

pub fn throw(env: &Env, error: &Error) -> napi::Error {
    let (message, code) = (error.to_string().replace('\0', "\u{fffd}"), Some(error.code()));
    let thrown = match error {
        Error::InvalidArgument(_) => env.throw_type_error(&message, code),
        _ => env.throw_error(&message, code),
    };
    thrown.err().unwrap_or_else(|| napi::Error::from_status(Status::PendingException))
}

/// The package's version.
#[napi]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}

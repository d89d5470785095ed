//! What every exported function shares: its errors on their way to JavaScript.

use napi::{Env, Status};
use napi_derive::napi;

use crate::error::{Error, Result, catch_panic};

/// Runs the body of an exported function. Its error, or its panic, is thrown with a `code`.
pub fn guard<T>(env: &Env, work: impl FnOnce() -> Result<T>) -> napi::Result<T> {
    catch_panic(work).map_err(|error| {
        let (message, code) = (error.to_string().replace('\0', "\u{fffd}"), Some(error.code().as_str()));
        // If a getter of the caller's has thrown, this does nothing, and the caller gets that exception.
        let _ = match error.code().is_type_error() {
            true => env.throw_type_error(&message, code),
            false => env.throw_error(&message, code),
        };
        napi::Error::from_status(Status::PendingException)
    })
}

/// To be called before a thread is started. It may outlive the worker that loaded the addon, and its code must too.
pub fn keep_addon_loaded() {
    #[cfg(not(target_family = "wasm"))]
    napi::bindgen_prelude::retain_current_module_for_unload_safety();
}

impl From<napi::Error> for Error {
    fn from(error: napi::Error) -> Self {
        Self::Internal(format!("a call of Node-API failed: {error}"))
    }
}

/// The package's version.
#[napi]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}

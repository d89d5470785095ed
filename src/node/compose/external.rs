//! Hands a large ASCII string to the engine without a copy, which would take longer than writing it did.
//!
//! Linux only, where the addon is never unloaded, so `release` is still there when a worker's strings are freed.
#![allow(unsafe_code)]

use std::{
    ffi::{c_char, c_void},
    ptr,
    sync::LazyLock,
};

use napi::{Env, JsString, bindgen_prelude::FromNapiValue, sys};

/// Below this a copy is cheap.
const MIN_LENGTH: usize = 1 << 20;

type Create = unsafe extern "C" fn(
    env: sys::napi_env,
    text: *mut c_char,
    length: usize,
    finalize: sys::napi_finalize,
    hint: *mut c_void,
    result: *mut sys::napi_value,
    copied: *mut bool,
) -> sys::napi_status;

/// Looked up by name, because the first releases of Node 18 and 20 lack it.
static CREATE: LazyLock<Option<Create>> = LazyLock::new(|| {
    // SAFETY: the name is a C string. The symbol has this signature in js_native_api.h, and null becomes `None`.
    unsafe {
        let symbol = libc::dlsym(libc::RTLD_DEFAULT, c"node_api_create_external_string_latin1".as_ptr());
        std::mem::transmute::<*mut c_void, Option<Create>>(symbol)
    }
});

/// Gives `text` back if it has to be copied.
pub fn string(env: &Env, text: String) -> Result<JsString<'_>, String> {
    let Some(create) = CREATE.filter(|_| text.len() >= MIN_LENGTH && text.is_ascii()) else { return Err(text) };
    let (length, owner) = (text.len(), Box::into_raw(Box::new(text)));
    let (mut value, mut copied) = (ptr::null_mut(), false);
    // SAFETY: `owner` keeps the bytes alive and unchanged until `release`, which Node calls once if it succeeds, and
    // never if it fails. On success `value` is a string.
    unsafe {
        // The collector has to know the weight, or a loop would pile such strings up.
        report(env.raw(), length as i64);
        let bytes = (&mut *owner).as_mut_ptr().cast();
        if create(env.raw(), bytes, length, Some(release), owner.cast(), &mut value, &mut copied)
            != sys::Status::napi_ok
        {
            report(env.raw(), -(length as i64));
            return Err(*Box::from_raw(owner));
        }
        Ok(JsString::from_napi_value(env.raw(), value).unwrap_or_else(|_| unreachable!("Node made a string")))
    }
}

unsafe extern "C" fn release(env: sys::napi_env, _bytes: *mut c_void, owner: *mut c_void) {
    // SAFETY: `owner` is the box that `string` gave up. `env` is null once it has ended, and else alive.
    unsafe {
        let text = Box::from_raw(owner.cast::<String>());
        if !env.is_null() {
            report(env, -(text.len() as i64));
        }
    }
}

unsafe fn report(env: sys::napi_env, change: i64) {
    // SAFETY: the caller's `env` is alive. This is one of the calls that Node-API allows during a collection.
    unsafe { sys::napi_adjust_external_memory(env, change, &mut 0) };
}

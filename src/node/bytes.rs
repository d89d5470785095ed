//! The bytes of a Uint8Array, borrowed soundly.
//!
//! Whenever JavaScript runs, it may change an array's bytes, or transfer them and have them freed. A `&[u8]` promises
//! that neither happens, so none may be alive then. That is why no exported function takes a `&[u8]`, and why these
//! handles hold no pointer: they ask for it anew inside [`borrowing`], whose closure has no way to reach JavaScript.

use std::{marker::PhantomData, ptr, slice};

use napi::{ValueType, bindgen_prelude::*, sys};

use crate::error::{self, Error};

/// A Uint8Array, for the length of one call.
#[derive(Clone, Copy)]
pub struct JsBytes<'call> {
    env: sys::napi_env,
    value: sys::napi_value,
    call: PhantomData<&'call ()>,
}

/// Stands for a stretch in which no JavaScript runs. A borrow cannot outlive it.
pub struct NoScript(());

/// `work` must not use an `Env` or any JavaScript value but a [`JsBytes`]. What it returns cannot hold a borrow.
pub fn borrowing<T>(work: impl FnOnce(&NoScript) -> error::Result<T>) -> error::Result<T> {
    work(&NoScript(()))
}

impl JsBytes<'_> {
    /// Empty if the array has been transferred.
    pub fn borrow(self, _: &NoScript) -> error::Result<&[u8]> {
        let (start, length) = self.place()?;
        // SAFETY: Node has just given this place, which is not shared with another thread. Only JavaScript on this
        // thread could change or free it, and none runs for as long as the `NoScript` lives.
        Ok(if length == 0 { &[] } else { unsafe { slice::from_raw_parts(start, length) } })
    }

    /// Lets `work` write to this array while it reads `input`.
    pub fn fill_from<T>(self, input: &[u8], work: impl FnOnce(&mut [u8]) -> T) -> error::Result<T> {
        let (start, length) = self.place()?;
        if length == 0 {
            return Ok(work(&mut []));
        }
        let theirs = input.as_ptr_range();
        if start.addr() < theirs.end.addr() && theirs.start.addr() < start.addr() + length {
            return Err(Error::Internal("a result shares memory with its input".to_owned()));
        }
        // SAFETY: as in `borrow`, and the one other borrow that is alive does not overlap it.
        Ok(work(unsafe { slice::from_raw_parts_mut(start, length) }))
    }

    fn place(self) -> error::Result<(*mut u8, usize)> {
        let (mut kind, mut length, mut start, mut buffer) = (0, 0, ptr::null_mut(), ptr::null_mut());
        let mut is_unshared = false;
        // SAFETY: the handles are of the running call, and each pointer is a place for a result. Neither call runs
        // JavaScript.
        unsafe {
            let offset = &mut 0;
            let status = sys::napi_get_typedarray_info(
                self.env,
                self.value,
                &mut kind,
                &mut length,
                &mut start,
                &mut buffer,
                offset,
            );
            check_status!(status)?;
            check_status!(sys::napi_is_arraybuffer(self.env, buffer, &mut is_unshared))?;
        }
        if kind != sys::TypedarrayType::uint8_array || !is_unshared {
            return Err(Error::Internal("bytes reached Rust that are shared, or are no Uint8Array".to_owned()));
        }
        Ok((start.cast(), length))
    }
}

impl FromNapiValue for JsBytes<'_> {
    unsafe fn from_napi_value(env: sys::napi_env, value: sys::napi_value) -> Result<Self> {
        Ok(Self { env, value, call: PhantomData })
    }
}

impl TypeName for JsBytes<'_> {
    fn type_name() -> &'static str {
        "Uint8Array"
    }

    fn value_type() -> ValueType {
        ValueType::Object
    }
}

impl ValidateNapiValue for JsBytes<'_> {
    unsafe fn validate(env: sys::napi_env, value: sys::napi_value) -> Result<sys::napi_value> {
        let mut is_array = false;
        // SAFETY: the caller's handles are valid.
        check_status!(unsafe { sys::napi_is_typedarray(env, value, &mut is_array) })?;
        if is_array { Ok(ptr::null_mut()) } else { Err(napi::Error::new(Status::InvalidArg, "Expected a Uint8Array")) }
    }
}

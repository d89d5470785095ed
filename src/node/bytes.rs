//! The bytes of a Uint8Array, borrowed soundly.
//!
//! Whenever JavaScript runs, it may change an array's bytes, or transfer them and have them freed. A `&[u8]` promises
//! that neither happens, so none may be alive then. That is why no exported function takes a `&[u8]`, and why these
//! handles hold no pointer: they ask for it anew inside [`borrowing`], whose closure has no way to reach JavaScript.

use std::{marker::PhantomData, mem::MaybeUninit, ops::Range, ptr, slice};

use napi::{Env, ValueType, bindgen_prelude::*, sys};

use crate::{
    error::{self, Error},
    memory::map_pages,
};

/// A Uint8Array, for the duration of one call.
#[derive(Clone, Copy)]
pub struct JsBytes<'call> {
    env: sys::napi_env,
    value: sys::napi_value,
    call: PhantomData<&'call ()>,
}

// SAFETY: the handles are used only with a `NoScript`, which is made on the JavaScript thread and cannot leave it.
unsafe impl Send for JsBytes<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for JsBytes<'_> {}

/// While this token exists no JavaScript can run, so borrowed bytes stay valid. It is neither `Send` nor `Sync`.
pub struct NoScript(PhantomData<*const ()>);

/// Lends `work` a token, which no borrow can outlive.
///
/// `work` runs on this thread, and is `Send` only so that it cannot capture an [`Env`] or any other handle that runs
/// JavaScript. The `Env` argument proves that this is the JavaScript thread, and that no other token exists.
pub fn borrowing<T>(_: &Env, work: impl FnOnce(&mut NoScript) -> error::Result<T> + Send) -> error::Result<T> {
    work(&mut NoScript(PhantomData))
}

/// Stops the build if a release of napi lets `borrowing` capture one of these: `Marker` is then ambiguous.
macro_rules! assert_not_send {
    ($($type:ty),*) => {
        const _: fn() = || {
            trait NotSend<Marker> {
                fn check() {}
            }
            impl<T> NotSend<()> for T {}
            impl<T: Send> NotSend<u8> for T {}
            $(<$type as NotSend<_>>::check(); <&$type as NotSend<_>>::check();)*
        };
    };
}
assert_not_send!(Env, Unknown<'_>, Object<'_>, Array<'_>, Function<'_>, NoScript);

impl JsBytes<'_> {
    /// Empty if the array has been transferred.
    pub fn borrow(self, no_script: &NoScript) -> error::Result<&[u8]> {
        let (start, length) = self.raw_parts(no_script)?;
        // SAFETY: Node has just given this address, and no other thread shares the memory. Only JavaScript on this
        // thread could change or free it, and none runs while the token exists. `fill_from` needs the token to itself.
        Ok(if length == 0 { &[] } else { unsafe { slice::from_raw_parts(start, length) } })
    }

    /// Zeroes the part of `window` that lies in this array, which may be uninitialised, and lets `work` write to it.
    /// `work` also gets the bytes of `source`, or none: the exclusive token rules out any other borrow.
    pub fn fill_from<T>(
        self,
        no_script: &mut NoScript,
        source: Option<JsBytes<'_>>,
        window: Range<usize>,
        work: impl FnOnce(&[u8], &mut [u8]) -> T,
    ) -> error::Result<T> {
        let source = source.map_or(Ok(&[][..]), |source| source.borrow(no_script))?;
        let (start, length) = self.raw_parts(no_script)?;
        if window.start >= length {
            return Ok(work(source, &mut []));
        }
        let read = source.as_ptr_range();
        if start.addr() < read.end.addr() && read.start.addr() < start.addr() + length {
            return Err(Error::Internal("a result shares memory with its input".to_owned()));
        }
        // SAFETY: the memory is valid as in `borrow`, and the only other borrow, `source`, does not overlap it.
        let array = unsafe { slice::from_raw_parts_mut(start.cast::<MaybeUninit<u8>>(), length) };
        map_pages(&mut array[window.start..]);
        let window = &mut array[window.start..window.end.min(length)];
        window.fill(MaybeUninit::new(0));
        // SAFETY: every byte of the window has just been initialised.
        Ok(work(source, unsafe { slice::from_raw_parts_mut(window.as_mut_ptr().cast(), window.len()) }))
    }

    /// The address and the length. napi's own array types would make a slice at once, even of shared memory.
    fn raw_parts(self, _: &NoScript) -> error::Result<(*mut u8, usize)> {
        let (mut kind, mut length, mut start, mut buffer) = (0, 0, ptr::null_mut(), ptr::null_mut());
        let mut is_unshared = false;
        // SAFETY: the handles belong to the running call, and each out-pointer is valid. Neither call runs JavaScript.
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

//! Lets `std::fs` in the WebAssembly build name files as Node does.
//!
//! WASI has no working directory and no drive letters: its libc finds each path under a folder that was opened in
//! advance. build.rs puts this function in place of that search, so lib/wasm/files.js gets the path as it was written.

use std::ffi::{c_char, c_int};

/// The descriptor that stands for Node's working directory.
const WORKING_DIRECTORY: c_int = 3;

#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap___wasilibc_find_relpath(
    path: *const c_char,
    prefix: *mut *const c_char,
    relative: *mut *const c_char,
    _capacity: usize,
) -> c_int {
    // SAFETY: libc passes places for both results, and only reads the strings while `path` lives.
    unsafe { (*prefix, *relative) = (c"".as_ptr(), path) };
    WORKING_DIRECTORY
}

/// libc calls this one instead whenever `chdir` is linked, which using more of `std` can bring about.
#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap___wasilibc_find_relpath_alloc(
    path: *const c_char,
    prefix: *mut *const c_char,
    relative: *mut *const c_char,
    _capacity: *mut usize,
    _can_grow: c_int,
) -> c_int {
    // SAFETY: the same contract.
    unsafe { __wrap___wasilibc_find_relpath(path, prefix, relative, 0) }
}

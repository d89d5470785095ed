//! Makes JavaScript strings. V8 decodes UTF-8 a byte at a time, twice, so it is given Latin-1 or UTF-16 instead.

use encoding_rs::mem::{convert_str_to_utf16, encode_latin1_lossy, is_str_latin1};
use napi::{Env, JsString, Result};

/// A copy as UTF-16 takes up to twice the memory, which is not worth it for a longer text.
const MAX_CONVERTED_BYTES: usize = 4 << 20;

pub fn js_string<'env>(env: &'env Env, text: &str) -> Result<JsString<'env>> {
    // The host of the WebAssembly build has a fast decoder of UTF-8.
    if cfg!(target_family = "wasm") {
        env.create_string(text)
    } else if text.is_ascii() {
        env.create_string_latin1(text)
    } else if text.len() > MAX_CONVERTED_BYTES {
        env.create_string(text)
    } else if is_str_latin1(text) {
        env.create_string_latin1(encode_latin1_lossy(text))
    } else {
        let mut units = vec![0; text.len()];
        let length = convert_str_to_utf16(text, &mut units);
        env.create_string_utf16(&units[..length])
    }
}

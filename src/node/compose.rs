//! The native half of `BodyCT` and `BranchableCT`.

use napi::{Env, JsString, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, NoScript, borrowing},
    call::guard,
    strings::js_string,
};
use crate::{
    compose::{
        self,
        attachment::{self, FileData},
        boundary,
        header::{self, Header},
        lines::Eol,
        parameter::is_token,
        tree::{self, PartContent},
    },
    error::{self, ErrorCode},
    wire::serialized,
};

/// Pairs up names and values.
pub fn headers_of(flat: Vec<String>) -> Vec<Header> {
    let mut flat = flat.into_iter();
    std::iter::from_fn(|| Some(Header::new(flat.next()?, flat.next()?))).collect()
}

pub fn data_of<'a>(content: &'a Either<String, JsBytes<'_>>, no_script: &'a NoScript) -> error::Result<FileData<'a>> {
    match content {
        Either::A(text) => Ok(FileData::Text(text)),
        Either::B(bytes) => bytes.borrow(no_script).map(FileData::Bytes),
    }
}

/// [`guard`] for work that may borrow bytes, and gives a string that may be longer than the engine allows.
pub fn guard_string<'env>(
    env: &'env Env,
    work: impl FnOnce(&NoScript) -> error::Result<String> + Send,
) -> Result<JsString<'env>> {
    guard(env, || checked_string(env, &borrowing(env, |no_script| work(no_script))?))
}

fn checked_string<'env>(env: &'env Env, text: &str) -> error::Result<JsString<'env>> {
    compose::check_length(text.len())?;
    js_string(env, text).map_err(|_| compose::too_long())
}

/// Writes the last of the [`serialized`] parts. A long message in ASCII comes as a Buffer, for Node to make the string
/// of: V8 maps fresh pages for each long string of its own, which takes longer than all the rest.
#[napi(ts_args_type = "serialized: string, files: Uint8Array[], crlf: boolean", ts_return_type = "string | Buffer")]
pub fn compose_parts<'env>(
    env: &'env Env,
    serialized: String,
    files: Vec<JsBytes<'_>>,
    crlf: bool,
) -> Result<Either<JsString<'env>, BufferSlice<'env>>> {
    /// From about this length, Node keeps a string outside V8's heap.
    const LONG_BYTES: usize = 1 << 20;
    guard(env, || {
        let message = borrowing(env, |no_script| {
            let files = files.iter().map(|file| file.borrow(no_script)).collect::<error::Result<Vec<_>>>()?;
            tree::write_bytes(&mut serialized::read_parts(&serialized, &files)?, if crlf { Eol::CrLf } else { Eol::Lf })
        })?;
        if !cfg!(target_family = "wasm") && message.len() >= LONG_BYTES && message.is_ascii() {
            return Ok(Either::B(BufferSlice::copy_from(env, &message)?));
        }
        checked_string(env, &tree::into_text(message)?).map(Either::A)
    })
}

/// Checks the [`serialized`] headers, and writes their lines.
#[napi]
pub fn compose_headers<'env>(env: &'env Env, serialized: String) -> Result<JsString<'env>> {
    guard_string(env, |_| header::block(&serialized::read_headers(&serialized)?))
}

/// Checks the subtype for `BranchableCT.of`, and picks its boundary.
#[napi]
pub fn compose_boundary(env: &Env, subtype: String) -> Result<String> {
    guard(env, || {
        header::check_one_line("subtype", &subtype)?;
        if !is_token(&subtype) {
            let message = format!("subtype must be like \"mixed\", but is {}", compose::excerpt(&subtype));
            return Err(ErrorCode::InvalidArgType.error(message));
        }
        Ok(boundary::pick())
    })
}

/// The file's headers, [`serialized`]. With them comes the body, unless that is the content in base64.
#[napi(ts_args_type = "name: string, content: Uint8Array, isText: boolean, contentType?: string, cid?: string")]
pub fn compose_file(
    env: &Env,
    name: String,
    content: JsBytes<'_>,
    is_text: bool,
    content_type: Option<String>,
    cid: Option<String>,
) -> Result<Either<String, (String, String)>> {
    guard(env, || {
        borrowing(env, |no_script| {
            let bytes = content.borrow(no_script)?;
            let text = is_text.then(|| str::from_utf8(bytes).ok()).flatten();
            let data = text.map_or(FileData::Bytes(bytes), FileData::Text);
            let part = attachment::file(&name, data, content_type.as_deref(), cid.as_deref())?;
            let headers = serialized::write_headers(&part.headers);
            Ok(match part.content {
                PartContent::Text(text) => Either::B((headers, text.into_owned())),
                _ => Either::A(headers),
            })
        })
    })
}

#[napi(ts_args_type = "bytes: Uint8Array")]
pub fn compose_base64<'env>(env: &'env Env, bytes: JsBytes<'_>) -> Result<JsString<'env>> {
    guard_string(env, |no_script| {
        let bytes = bytes.borrow(no_script)?;
        compose::check_length(Eol::Lf.base64().encoded_len(bytes.len()))?;
        let mut text = String::new();
        Eol::Lf.push_base64(bytes, &mut text);
        Ok(text)
    })
}

#[napi]
pub fn check_compose_depth(env: &Env, levels: u32) -> Result<()> {
    guard(env, || compose::check_depth(levels as usize))
}

#[napi]
pub fn check_compose_length(env: &Env, length: f64) -> Result<()> {
    guard(env, || compose::check_length(length as usize))
}

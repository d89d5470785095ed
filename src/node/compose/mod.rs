//! The native half of `BodyCT` and `BranchableCT`.
//!
//! Every argument is plain data that lib/ has made, so no code of the user's runs while bytes are borrowed.

#[cfg(target_os = "linux")]
mod external;

use napi::{Env, JsString, bindgen_prelude::*};
use napi_derive::napi;

use super::convert::guard;
use crate::{
    compose::{
        self,
        attachment::{self, Data},
        boundary,
        header::{self, Header},
        lines::Eol,
        parameter::is_token,
        tree::{self, ComposePart as Part, Content},
    },
    error::{self, ErrorCode},
};

#[napi(object, object_to_js = false)]
pub struct ComposePart {
    /// Names and values in turn. Absent if `body` is a whole part.
    pub headers: Option<Vec<String>>,
    /// Text, bytes to write as base64, or the branches of a multipart.
    pub body: Either3<String, Uint8Array, ComposeBranches>,
}

#[napi(object, object_to_js = false)]
pub struct ComposeBranches {
    pub boundary: String,
    pub picked: bool,
    pub places: Vec<u32>,
}

#[napi(object, object_from_js = false)]
pub struct ComposedFile {
    /// Names and values in turn.
    pub headers: Vec<String>,
    /// The body, unless it is the content in base64.
    pub text: Option<String>,
}

/// Pairs up names and values.
pub fn headers_of(flat: Vec<String>) -> Vec<Header> {
    let mut flat = flat.into_iter();
    std::iter::from_fn(|| Some(Header::new(flat.next()?, flat.next()?))).collect()
}

pub fn data_of(content: &Either<String, Uint8Array>) -> Data<'_> {
    match content {
        Either::A(text) => Data::Text(text),
        Either::B(bytes) => Data::Bytes(bytes),
    }
}

/// [`guard`] for a string that may be longer than the engine allows.
pub fn guard_string<'env>(env: &'env Env, work: impl FnOnce() -> error::Result<String>) -> Result<JsString<'env>> {
    guard(env, || {
        let text = work()?;
        compose::check_length(text.len())?;
        #[cfg(target_os = "linux")]
        let text = match external::string(env, text) {
            Ok(string) => return Ok(string),
            Err(text) => text,
        };
        env.create_string(text).map_err(|_| compose::too_long())
    })
}

/// Writes the last of `parts`.
#[napi]
pub fn compose_parts<'env>(env: &'env Env, mut parts: Vec<ComposePart>, crlf: bool) -> Result<JsString<'env>> {
    guard_string(env, || {
        let parts = parts.iter_mut().map(|ComposePart { headers, body }| {
            let content = match &*body {
                Either3::A(text) if headers.is_none() => Content::Compiled(text),
                Either3::A(text) => Content::Text(text.into()),
                Either3::B(bytes) => Content::Base64(bytes),
                Either3::C(ComposeBranches { boundary, picked, places }) => Content::Multipart {
                    boundary: boundary.clone(),
                    picked: *picked,
                    branches: places.iter().map(|&place| place as usize).collect(),
                },
            };
            Part { headers: headers_of(headers.take().unwrap_or_default()), content }
        });
        tree::write(&mut parts.collect::<Vec<_>>(), if crlf { Eol::CrLf } else { Eol::Lf })
    })
}

/// Checks names and values, given in turn, and writes their lines.
#[napi]
pub fn compose_headers<'env>(env: &'env Env, headers: Vec<String>) -> Result<JsString<'env>> {
    guard_string(env, || header::block(&headers_of(headers)))
}

/// `parameter` is a name and a value.
#[napi]
pub fn compose_content_type<'env>(
    env: &'env Env,
    media_type: String,
    boundary: Option<String>,
    parameter: Option<Vec<String>>,
) -> Result<JsString<'env>> {
    let parameter = headers_of(parameter.unwrap_or_default());
    guard_string(env, || header::content_type(&media_type, boundary.as_deref(), parameter.first()))
}

/// The type and a boundary for `BranchableCT.of`.
#[napi]
pub fn compose_multipart(env: &Env, subtype: String) -> Result<(String, String)> {
    guard(env, || {
        header::check_one_line("subtype", &subtype)?;
        let subtype = subtype.strip_prefix("multipart/").unwrap_or(&subtype);
        if !is_token(subtype) {
            let message = format!("subtype must be like \"mixed\", but is {}", compose::excerpt(subtype));
            return Err(ErrorCode::InvalidArgType.error(message));
        }
        Ok((format!("multipart/{subtype}"), boundary::pick()))
    })
}

#[napi]
pub fn compose_file(
    env: &Env,
    name: String,
    content: Either<String, Uint8Array>,
    content_type: Option<String>,
    cid: Option<String>,
) -> Result<ComposedFile> {
    guard(env, || {
        let part = attachment::file(&name, data_of(&content), content_type.as_deref(), cid.as_deref())?;
        Ok(ComposedFile {
            headers: part.headers.into_iter().flat_map(|header| [header.name, header.value]).collect(),
            text: if let Content::Text(text) = part.content { Some(text.into_owned()) } else { None },
        })
    })
}

#[napi]
pub fn compose_base64<'env>(env: &'env Env, bytes: Uint8Array) -> Result<JsString<'env>> {
    guard_string(env, || {
        compose::check_length(Eol::Lf.base64().encoded_len(bytes.len()))?;
        let mut text = String::new();
        Eol::Lf.push_base64(&bytes, &mut text);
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

//! The native half of `BodyCT` and `BranchableCT`.

use napi::{Env, JsString, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, NoScript, borrowing},
    call::guard,
    delivery::packed,
};
use crate::{
    compose::{
        self,
        attachment::{self, FileData},
        boundary,
        header::{self, Header},
        lines::Eol,
        parameter::is_token,
        tree::{self, ComposePart, PartContent},
    },
    error::{self, ErrorCode},
    wire::packed::{List, Packer},
};

#[napi(object, object_to_js = false)]
pub struct ListedPart<'call> {
    /// Names and values in turn. Absent if `body` is a whole part.
    pub headers: Option<Vec<String>>,
    /// Text, bytes to write as base64, or the branches of a multipart.
    #[napi(ts_type = "string | Uint8Array | ComposeBranches")]
    pub body: Either3<String, JsBytes<'call>, ComposeBranches>,
}

#[napi(object, object_to_js = false)]
pub struct ComposeBranches {
    pub boundary: String,
    pub picked: bool,
    pub indexes: Vec<u32>,
}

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
    guard(env, || {
        let text = borrowing(env, |no_script| work(no_script))?;
        compose::check_length(text.len())?;
        env.create_string(text).map_err(|_| compose::too_long())
    })
}

/// Writes the last of `parts`.
#[napi]
pub fn compose_parts<'env>(env: &'env Env, mut parts: Vec<ListedPart<'_>>, crlf: bool) -> Result<JsString<'env>> {
    guard_string(env, |no_script| {
        let parts = parts.iter_mut().map(|ListedPart { headers, body }| {
            let content = match &*body {
                Either3::A(text) if headers.is_none() => PartContent::Compiled(text),
                Either3::A(text) => PartContent::Text(text.into()),
                Either3::B(bytes) => PartContent::Base64(bytes.borrow(no_script)?),
                Either3::C(ComposeBranches { boundary, picked, indexes }) => PartContent::Multipart {
                    boundary: boundary.clone(),
                    picked: *picked,
                    branches: indexes.iter().map(|&index| index as usize).collect(),
                },
            };
            Ok(ComposePart { headers: headers_of(headers.take().unwrap_or_default()), content })
        });
        tree::write(&mut parts.collect::<error::Result<Vec<_>>>()?, if crlf { Eol::CrLf } else { Eol::Lf })
    })
}

/// Checks names and values, given in turn, and writes their lines.
#[napi]
pub fn compose_headers<'env>(env: &'env Env, headers: Vec<String>) -> Result<JsString<'env>> {
    guard_string(env, |_| header::block(&headers_of(headers)))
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
    guard_string(env, |_| header::content_type(&media_type, boundary.as_deref(), parameter.first()))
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

/// Packed: `{ headers, text }`. The first has names and values in turn. The second is the body, unless that is the
/// content in base64.
#[napi(ts_args_type = "name: string, content: string | Uint8Array, contentType?: string, cid?: string")]
pub fn compose_file<'env>(
    env: &'env Env,
    name: String,
    content: Either<String, JsBytes<'_>>,
    content_type: Option<String>,
    cid: Option<String>,
) -> Result<Unknown<'env>> {
    guard(env, || {
        let (headers, text) = borrowing(env, |no_script| {
            let part = attachment::file(&name, data_of(&content, no_script)?, content_type.as_deref(), cid.as_deref())?;
            Ok((part.headers, if let PartContent::Text(text) = part.content { Some(text.into_owned()) } else { None }))
        })?;
        packed(env, |out: &mut Packer| {
            out.object(|out| {
                out.field("headers", List(headers.into_iter().flat_map(|header| [header.name, header.value])));
                out.optional("text", text);
            });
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

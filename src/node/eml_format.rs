//! What eml-format's API needs besides `parse` and `read` of a message, which are views.

use std::path::Path;

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, borrowing},
    call::guard,
    delivery::packed,
};
use crate::{
    compat::eml_format::{
        EmlOptions, GivenPart, InputForm, addresses, read_parts,
        unpack::{self, JsonFile, JsonPiece, PartFile},
        unquote,
    },
    error,
    html::meta_charset,
    limits::{Budget, Limits},
    mime::{charset, headers::unfold, words},
    wire::{
        eml_format::eml_options,
        options::read_argument,
        packed::{Null, OneOrMany},
    },
};

#[napi(object, object_to_js = false)]
pub struct EmlNode<'call> {
    /// Names and values in turn.
    pub headers: Vec<String>,
    #[napi(ts_type = "Uint8Array")]
    pub body: Option<JsBytes<'call>>,
    pub was_string: bool,
    pub depth: u32,
    pub incomplete: bool,
}

#[napi(object, object_to_js = false)]
pub struct EmlFile<'call> {
    pub name: String,
    #[napi(ts_type = "Uint8Array")]
    pub content: JsBytes<'call>,
    pub incomplete: Option<bool>,
}

#[napi(object, object_to_js = false)]
pub struct EmlJsonFile<'call> {
    pub path: String,
    #[napi(ts_type = "Array<string | Uint8Array>")]
    pub pieces: Vec<Either<String, JsBytes<'call>>>,
}

/// Throws once the object from `parse` has been found to hold more than `maxBytes`.
#[napi]
pub fn check_eml_length(env: &Env, options: Unknown<'_>, length: f64) -> Result<()> {
    guard(env, || Budget::new(read_argument::<EmlOptions>(&options, "options")?.limits).check_input(length as usize))
}

/// `read` of the object from `parse`, whose parts are `nodes`, depth first. The result is packed.
#[napi]
pub fn read_eml_nodes<'env>(
    env: &'env Env,
    nodes: Vec<EmlNode<'_>>,
    options: Unknown<'_>,
    context: Unknown<'_>,
) -> Result<Unknown<'env>> {
    guard(env, || {
        let options = eml_options(&options, &context)?;
        let data = borrowing(env, |no_script| {
            let nodes = nodes.iter().map(|node| {
                let body = node.body.map(|body| body.borrow(no_script)).transpose()?;
                let (form, depth) = (InputForm::of(node.was_string), node.depth as usize);
                Ok(GivenPart { headers: &node.headers, body, form, depth, is_incomplete: node.incomplete })
            });
            read_parts(&nodes.collect::<error::Result<Vec<_>>>()?, &options)
        })?;
        packed(env, data)
    })
}

/// Returns the names that `files` got.
#[napi]
pub fn unpack_files(
    env: &Env,
    directory: String,
    json_files: Vec<EmlJsonFile<'_>>,
    files: Vec<EmlFile<'_>>,
    spared: Option<String>,
    simulate: bool,
) -> Result<Vec<String>> {
    guard(env, || {
        borrowing(env, |no_script| {
            let json_files = json_files.iter().map(|file| {
                let pieces = file.pieces.iter().map(|piece| match piece {
                    Either::A(text) => Ok(JsonPiece::Text(text)),
                    Either::B(bytes) => bytes.borrow(no_script).map(JsonPiece::Bytes),
                });
                Ok(JsonFile { path: Path::new(&file.path), pieces: pieces.collect::<error::Result<_>>()? })
            });
            let json_files = json_files.collect::<error::Result<Vec<_>>>()?;
            let files = files.iter().map(|EmlFile { name, content, incomplete }| {
                Ok(PartFile { name, content: content.borrow(no_script)?, is_incomplete: *incomplete == Some(true) })
            });
            let files = files.collect::<error::Result<Vec<_>>>()?;
            unpack::write(Path::new(&directory), &json_files, &files, spared.as_deref(), simulate)
        })
    })
}

/// HTML as `unpack` writes it. The result is packed.
#[napi]
pub fn html_for_file(env: &Env, html: String) -> Result<Unknown<'_>> {
    guard(env, || packed(env, meta_charset::declare_utf8(&html)))
}

/// `getEmailAddress`. The result is packed.
#[napi]
pub fn parse_addresses(env: &Env, headers: Vec<String>) -> Result<Unknown<'_>> {
    guard(env, || {
        let unfolded: Vec<_> =
            headers.iter().map(|header| charset::utf8_or_latin1(unfold(header.as_bytes()))).collect();
        match addresses::objects(&unfolded, &Budget::new(Limits::default()))? {
            objects if objects.is_empty() => packed(env, Null),
            objects => packed(env, OneOrMany(objects)),
        }
    })
}

#[napi]
pub fn content_type_parameter(env: &Env, content_type: String, name: String) -> Result<Option<String>> {
    guard(env, || Ok(unquote::parameter(&content_type, &name)))
}

#[napi]
pub fn unquote_words(env: &Env, text: String, utf8_only: bool) -> Result<String> {
    guard(env, || Ok(if utf8_only { unquote::utf8_words(&text) } else { words::decode(&text) }))
}

#[napi]
pub fn unquote_printable(env: &Env, text: String, label: Option<String>) -> Result<String> {
    guard(env, || Ok(unquote::printable(&text, label.as_deref())))
}

//! The constants and small helpers of email-attachment-extractor.

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{call::guard, delivery::packed};
use crate::{
    compat::extractor::{cid, filters},
    wire::extractor::pack_defaults,
};

/// Packed: `{ minImageSize, signaturePatterns, alwaysInclude }`.
#[napi]
pub fn defaults(env: &Env) -> Result<Unknown<'_>> {
    guard(env, || packed(env, pack_defaults))
}

#[napi(catch_unwind)]
pub fn is_signature_filename(name: String) -> bool {
    filters::is_signature_filename(&name)
}

#[napi(catch_unwind)]
pub fn is_image_type(content_type: String) -> bool {
    filters::is_image_type(&content_type)
}

#[napi(catch_unwind)]
pub fn is_listed_type(content_type: String, list: Vec<String>) -> bool {
    filters::is_listed_type(&content_type, list.iter().map(String::as_str))
}

#[napi(catch_unwind)]
pub fn cid_references(html: String) -> Vec<String> {
    cid::references(&html).collect()
}

#[napi(catch_unwind)]
pub fn is_cid_referenced(id: String, references: Vec<String>) -> bool {
    references.iter().any(|reference| cid::reference_key(reference) == cid::id_key(&id))
}

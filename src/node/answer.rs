//! `reply` and `forward`. Their results are packed.

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    build::BuildDraft,
    bytes::{JsBytes, borrowing},
    call::guard,
    delivery::packed,
};
use crate::{wire::options::read_strictly, write::answer};

/// `options` is the caller's note, of which `note` has the other fields.
#[napi]
pub fn reply<'env>(
    env: &'env Env,
    mail: BuildDraft<'_>,
    note: BuildDraft<'_>,
    options: Unknown<'_>,
) -> Result<Unknown<'env>> {
    guard(env, || {
        let options = read_strictly(&options, &["from", "text", "html", "attachments"])?;
        packed(
            env,
            borrowing(env, |no_script| answer::reply(&mail.borrow(no_script)?, &note.borrow(no_script)?, &options))?,
        )
    })
}

#[napi]
pub fn forward<'env>(
    env: &'env Env,
    mail: BuildDraft<'_>,
    note: BuildDraft<'_>,
    #[napi(ts_arg_type = "Uint8Array | undefined")] original: Option<JsBytes<'_>>,
    options: Unknown<'_>,
) -> Result<Unknown<'env>> {
    guard(env, || {
        let options = read_strictly(&options, &["from", "to", "text", "html", "attachments", "original"])?;
        let answer = borrowing(env, |no_script| {
            let raw = original.as_ref().map(|bytes| bytes.borrow(no_script)).transpose()?;
            answer::forward(&mail.borrow(no_script)?, &note.borrow(no_script)?, raw, &options)
        });
        packed(env, answer?)
    })
}

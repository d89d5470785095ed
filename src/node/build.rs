//! `build` and `toEmailAddress`.

use napi::{Env, JsString, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::JsBytes,
    call::guard,
    compose::{data_of, guard_string, headers_of},
    given::read,
};
use crate::{
    error,
    write::{
        self, Draft, DraftFile,
        address::{self, DraftAddress},
    },
};

#[napi(object, object_to_js = false)]
pub struct BuildMailbox {
    pub name: String,
    pub email: String,
}

#[napi(object, object_to_js = false)]
pub struct BuildFile<'call> {
    pub name: Option<String>,
    #[napi(ts_type = "string | Uint8Array")]
    pub data: Either<String, JsBytes<'call>>,
    pub types: Vec<String>,
    pub inline: bool,
    pub cid: Option<String>,
    pub location: Option<String>,
    pub shown: bool,
}

#[napi(object, object_to_js = false)]
pub struct BuildDraft<'call> {
    /// Names and values in turn.
    pub headers: Vec<String>,
    pub from: Vec<Either<String, BuildMailbox>>,
    pub to: Vec<Either<String, BuildMailbox>>,
    pub cc: Vec<Either<String, BuildMailbox>>,
    pub bcc: Vec<Either<String, BuildMailbox>>,
    pub reply_to: Vec<Either<String, BuildMailbox>>,
    pub message_id: String,
    pub in_reply_to: String,
    pub references: Vec<String>,
    pub subject: Option<String>,
    /// Seconds since 1970.
    pub date: Option<i64>,
    pub text: String,
    pub html: String,
    pub files: Vec<BuildFile<'call>>,
}

fn addresses_of(list: &[Either<String, BuildMailbox>]) -> Vec<DraftAddress<'_>> {
    list.iter()
        .map(|entry| match entry {
            Either::A(text) => DraftAddress::Written(text),
            Either::B(BuildMailbox { name, email }) => DraftAddress::Mailbox { name, email },
        })
        .collect()
}

#[napi]
pub fn build_message<'env>(env: &'env Env, draft: BuildDraft<'_>, options: Unknown<'_>) -> Result<JsString<'env>> {
    let options = guard(env, || read(options, "options"))?;
    guard_string(env, |no_script| {
        let files = draft.files.iter().map(|file| {
            Ok(DraftFile {
                name: file.name.as_deref(),
                data: data_of(&file.data, no_script)?,
                types: file.types.iter().map(String::as_str).collect(),
                inline: file.inline,
                cid: file.cid.as_deref(),
                location: file.location.as_deref(),
                is_shown: file.shown,
            })
        });
        write::build(
            &Draft {
                headers: headers_of(draft.headers),
                from: addresses_of(&draft.from),
                to: addresses_of(&draft.to),
                cc: addresses_of(&draft.cc),
                bcc: addresses_of(&draft.bcc),
                reply_to: addresses_of(&draft.reply_to),
                message_id: &draft.message_id,
                in_reply_to: &draft.in_reply_to,
                references: &draft.references,
                subject: draft.subject.as_deref(),
                date: draft.date,
                text: &draft.text,
                html: &draft.html,
                files: files.collect::<error::Result<_>>()?,
            },
            &options,
        )
    })
}

#[napi]
pub fn display_addresses<'env>(env: &'env Env, list: Vec<Either<String, BuildMailbox>>) -> Result<JsString<'env>> {
    guard_string(env, |_| Ok(address::display(&addresses_of(&list))))
}

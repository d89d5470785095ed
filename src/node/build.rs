//! `build` and `toEmailAddress`.

use napi::{Env, JsString, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, NoScript},
    call::guard,
    compose::{data_of, guard_string, headers_of},
};
use crate::{
    error,
    wire::options::read_argument,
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

/// See [`DraftFile`].
#[napi(object, object_to_js = false)]
pub struct BuildFile<'call> {
    pub name: Option<String>,
    pub sent_name: Option<String>,
    #[napi(ts_type = "string | Uint8Array")]
    pub data: Either<String, JsBytes<'call>>,
    pub encoding: Option<String>,
    pub types: Vec<String>,
    pub charset: Option<String>,
    pub method: Option<String>,
    pub allows_eight_bits: bool,
    pub inline: bool,
    pub cid: Option<String>,
    pub location: Option<String>,
    pub aliases: Vec<String>,
    pub shown: Option<bool>,
    pub incomplete: bool,
    pub origin: Vec<String>,
    pub in_attached_message: bool,
}

/// See [`Draft`].
#[napi(object, object_to_js = false)]
pub struct BuildDraft<'call> {
    /// Names and values in turn.
    pub headers: Vec<String>,
    pub from: Option<Vec<Either<String, BuildMailbox>>>,
    pub to: Option<Vec<Either<String, BuildMailbox>>>,
    pub cc: Option<Vec<Either<String, BuildMailbox>>>,
    pub bcc: Option<Vec<Either<String, BuildMailbox>>>,
    pub reply_to: Option<Vec<Either<String, BuildMailbox>>>,
    pub message_id: Option<String>,
    pub in_reply_to: Option<String>,
    pub references: Option<String>,
    pub subject: Option<Either<String, Null>>,
    /// Seconds since 1970.
    pub date: Option<Either<i64, Null>>,
    pub text: String,
    pub html: String,
    pub files: Vec<BuildFile<'call>>,
    pub dropped: Vec<BuildFile<'call>>,
}

impl BuildDraft<'_> {
    pub fn borrow<'a>(&'a self, no_script: &'a NoScript) -> error::Result<Draft<'a>> {
        Ok(Draft {
            headers: headers_of(self.headers.clone()),
            from: self.from.as_deref().map(addresses_of),
            to: self.to.as_deref().map(addresses_of),
            cc: self.cc.as_deref().map(addresses_of),
            bcc: self.bcc.as_deref().map(addresses_of),
            reply_to: self.reply_to.as_deref().map(addresses_of),
            message_id: self.message_id.as_deref(),
            in_reply_to: self.in_reply_to.as_deref(),
            references: self.references.as_deref(),
            subject: self.subject.as_ref().map(|subject| unless_null(subject).map(String::as_str)),
            date: self.date.as_ref().map(|date| unless_null(date).copied()),
            text: &self.text,
            html: &self.html,
            files: files_of(&self.files, no_script)?,
            dropped: files_of(&self.dropped, no_script)?,
        })
    }
}

fn unless_null<T>(value: &Either<T, Null>) -> Option<&T> {
    if let Either::A(value) = value { Some(value) } else { None }
}

fn files_of<'a>(files: &'a [BuildFile<'_>], no_script: &'a NoScript) -> error::Result<Vec<DraftFile<'a>>> {
    let files = files.iter().map(|file| {
        Ok(DraftFile {
            name: file.name.as_deref(),
            sent_name: file.sent_name.as_deref(),
            data: data_of(&file.data, no_script)?,
            encoding: file.encoding.as_deref(),
            types: file.types.iter().map(String::as_str).collect(),
            charset: file.charset.as_deref(),
            method: file.method.as_deref(),
            allows_8bit: file.allows_eight_bits,
            inline: file.inline,
            cid: file.cid.as_deref(),
            location: file.location.as_deref(),
            aliases: &file.aliases,
            is_shown: file.shown,
            is_incomplete: file.incomplete,
            origin: file.origin.iter().map(String::as_str).collect(),
            is_in_attached_message: file.in_attached_message,
        })
    });
    files.collect()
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
    let options = guard(env, || read_argument(&options, "options"))?;
    guard_string(env, |no_script| write::build(&draft.borrow(no_script)?, &options))
}

#[napi]
pub fn display_addresses<'env>(env: &'env Env, list: Vec<Either<String, BuildMailbox>>) -> Result<JsString<'env>> {
    guard_string(env, |_| Ok(address::display(&addresses_of(&list))))
}

//! Writes a whole message for `build`.
//!
//! The input may be what `read` made of real mail, so an irregular value is repaired rather than refused.

pub mod address;
mod body;
mod headers;

use self::address::Address;
use crate::{
    compose::{attachment::Data, header::Header, lines::Eol, parameter::Parameterized, tree},
    error::{ErrorCode, Result},
};

#[derive(Debug, Default)]
pub struct Draft<'a> {
    /// In wire form, but for folds, which may lack their indent, and text that is not ASCII.
    pub headers: Vec<Header>,
    pub from: Vec<Address<'a>>,
    pub to: Vec<Address<'a>>,
    pub cc: Vec<Address<'a>>,
    pub subject: Option<&'a str>,
    /// Seconds since 1970.
    pub date: Option<i64>,
    pub text: &'a str,
    pub html: &'a str,
    pub files: Vec<File<'a>>,
}

#[derive(Debug)]
pub struct File<'a> {
    pub name: Option<&'a str>,
    pub data: Data<'a>,
    /// The types that the caller gave, best first.
    pub types: Vec<&'a str>,
    pub inline: bool,
    pub cid: Option<&'a str>,
}

pub fn build(draft: &Draft) -> Result<String> {
    let headers = headers::of(draft)?;
    let names: Vec<_> = draft.files.iter().enumerate().map(|(index, file)| body::file_name(file, index)).collect();
    let write = |given_type| {
        let mut parts = body::parts(draft, &names, given_type);
        if let Some(root) = parts.last_mut() {
            root.headers.splice(..0, headers.iter().cloned());
        }
        tree::write(&mut parts, Eol::CrLf)
    };
    let given_type = draft.headers.iter().find(|header| header.is("Content-Type"));
    match write(given_type.and_then(|header| Parameterized::content_type(&header.value))) {
        // The caller's boundary is in the content.
        Err(error) if error.code() == ErrorCode::MimeBoundaryClash => write(None),
        result => result,
    }
}

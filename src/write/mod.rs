//! Writes a whole message for `build`.
//!
//! The input may be what `read` made of real mail, so an irregular value is repaired rather than refused.

pub mod address;
mod body;
mod draft;
mod headers;

pub use self::draft::{BuildOptions, Draft, DraftFile};
use crate::{
    compose::{lines::Eol, parameter::Parameterized, tree},
    error::{ErrorCode, Result},
};

pub fn build(draft: &Draft, options: &BuildOptions) -> Result<String> {
    let headers = headers::for_message(draft, options)?;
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

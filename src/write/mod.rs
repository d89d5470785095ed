//! Writes a whole message from its fields, for `build`.
//!
//! A [`Draft`] becomes [`headers`], from which [`privacy`] removes what would reveal a hidden recipient, and a [`body`]
//! with the files that [`files`] selects. `compose` then writes them. [`answer`] makes the fields of a reply or a forward.
//!
//! A draft may be what `read` or `sift` made of real mail, so an irregular value is repaired rather than refused, unless
//! the repair could change a recipient or a file.

pub mod address;
pub mod answer;
mod body;
mod draft;
mod encoding;
mod files;
mod headers;
mod links;
mod nested;
mod privacy;
#[cfg(test)]
mod tests;

pub use self::draft::{BuildOptions, Draft, DraftFile};
use crate::{
    compose::{lines::Eol, parameter::Parameterized, tree},
    error::{ErrorCode, Result},
};

pub fn build(draft: &Draft, options: &BuildOptions) -> Result<String> {
    let headers = headers::for_message(draft, options)?;
    let decoded = encoding::decode_all(&draft.files)?;
    let files = files::select(encoding::with_decoded(&draft.files, &decoded), &draft.dropped, draft.html);
    let write = |given_type| {
        let mut parts = body::parts(draft, files.clone(), given_type);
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

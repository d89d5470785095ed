//! Headers that are written as the caller spelled them, after a check that they stay one header each.

use super::{
    checks::excerpt,
    lines::{Eol, has_line_break},
};
use crate::{
    error::{Error, ErrorCode, Result},
    mime::quoted::quote,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Header {
    pub name: String,
    pub value: String,
    separator: &'static str,
}

impl Header {
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self { name: name.into(), value: value.into(), separator: ": " }
    }

    /// A header copied from a message. `value` is all that followed the colon, so no space is added.
    pub fn copied(name: &str, value: String) -> Self {
        Self { separator: ":", ..Self::new(name, value) }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// A line break in the value must be a fold: a space or a tab follows it, and then more text.
    pub fn check(&self) -> Result<()> {
        check_one_line("header name", &self.name)?;
        if self.name.starts_with([' ', '\t']) || self.name.trim_end_matches(':').contains(':') {
            let message = format!("The header name {} would write to another header", excerpt(&self.name));
            return Err(ErrorCode::MimeHeaderInjection.error(message));
        }
        let is_fold = |line: &str| line.starts_with([' ', '\t']) && !line.trim_ascii().is_empty();
        if !has_line_break(&self.value)
            || self.value.split("\r\n").flat_map(|s| s.split(['\r', '\n'])).skip(1).all(is_fold)
        {
            return Ok(());
        }
        Err(line_break_error("value of the header", &self.name))
    }

    /// The header's lines, in pieces to be joined.
    pub fn pieces(&self, eol: Eol) -> impl Iterator<Item = &str> {
        [&self.name, self.separator].into_iter().chain(eol.convert(&self.value)).chain([eol.as_str()])
    }
}

/// `what` names `text` in the error.
pub fn check_one_line(what: &str, text: &str) -> Result<()> {
    if has_line_break(text) { Err(line_break_error(what, text)) } else { Ok(()) }
}

fn line_break_error(what: &str, text: &str) -> Error {
    let message = format!("A line break in the {what} {} would start a new header", excerpt(text));
    ErrorCode::MimeHeaderInjection.error(message)
}

/// The Content-Type of a new `BodyCT` or `BranchableCT`.
pub fn content_type(media_type: &str, boundary: Option<&str>, parameter: Option<(&str, &str)>) -> Result<String> {
    check_one_line("content type", media_type)?;
    let mut value = String::with_capacity(96) + media_type;
    if let Some(boundary) = boundary {
        check_one_line("boundary", boundary)?;
        value.extend(["; boundary=", &quote(boundary)]);
    }
    if let Some((name, text)) = parameter {
        check_one_line("parameter name", name)?;
        check_one_line("parameter value", text)?;
        value.extend(["; ", name, "=", &quote(text)]);
    }
    Ok(value)
}

/// The header lines, without the blank line.
pub fn block(headers: &[Header]) -> Result<String> {
    let mut out = String::new();
    for header in headers {
        header.check()?;
        out.extend(header.pieces(Eol::Lf));
    }
    Ok(out)
}

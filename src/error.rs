//! Every error that the crate reports, and the `code` that JavaScript sees on it.

use std::{fmt, io, path::PathBuf};

use crate::limits::Limit;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Error {
    /// The message is past a limit, whose value is given.
    Limit(Limit, usize),
    NotEmail,
    /// An Outlook `.msg` input that cannot be read, and why.
    Damaged(String),
    /// The caller transferred or resized the input while a call was reading it.
    InputDetached,
    /// Becomes a `TypeError`.
    InvalidArgument(String),
    /// Input that cannot be written as valid MIME. Each cause has its own code.
    Compose {
        code: &'static str,
        message: String,
    },
    Io {
        path: PathBuf,
        source: io::Error,
    },
    /// A caught panic.
    Internal(String),
}

impl Error {
    pub fn code(&self) -> &'static str {
        match self {
            Self::Limit(..) => "ERR_MAIL_LIMIT",
            Self::NotEmail => "ERR_NOT_EMAIL",
            Self::Damaged(_) => "ERR_MAIL_DAMAGED",
            Self::InputDetached => "ERR_INPUT_DETACHED",
            Self::InvalidArgument(_) => "ERR_INVALID_ARG_TYPE",
            Self::Compose { code, .. } => code,
            Self::Io { source, .. } => io_code(source),
            Self::Internal(_) => "ERR_MAILSIFT_INTERNAL",
        }
    }

    /// For `map_err` on a file operation.
    pub fn at(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |source| Self::Io { path: path.into(), source }
    }
}

/// The code that Node's `fs` gives the same failure.
fn io_code(error: &io::Error) -> &'static str {
    use io::ErrorKind::*;
    match error.kind() {
        NotFound => "ENOENT",
        PermissionDenied => "EACCES",
        AlreadyExists => "EEXIST",
        NotADirectory => "ENOTDIR",
        IsADirectory => "EISDIR",
        ReadOnlyFilesystem => "EROFS",
        StorageFull => "ENOSPC",
        QuotaExceeded => "EDQUOT",
        FileTooLarge => "EFBIG",
        InvalidFilename => "ENAMETOOLONG",
        InvalidInput => "EINVAL",
        Unsupported => "ENOTSUP",
        _ => "EIO",
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const PARSE: &str = "Failed to parse email";
        match self {
            Self::Limit(limit, value) => {
                write!(f, "{PARSE}: {} (limits.{} is {value})", limit.description(), limit.option())
            }
            Self::NotEmail => write!(f, "{PARSE}: the input is not an e-mail message, as it has no mail headers"),
            Self::Damaged(why) => write!(f, "{PARSE}: {why}"),
            Self::InputDetached => write!(f, "{PARSE}: the input was transferred or resized before the call ended"),
            Self::InvalidArgument(message) | Self::Compose { message, .. } => f.write_str(message),
            Self::Io { path, source } => write!(f, "{}: {source}, '{}'", self.code(), path.display()),
            Self::Internal(what) => write!(f, "mailsift hit a bug of its own, please report it: {what}"),
        }
    }
}

impl std::error::Error for Error {}

/// Runs `work`, and turns a panic into an error, because a panic that reaches Node aborts it.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Internal(text.unwrap_or("a panic").to_owned()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_coded_error() {
        let error = catch_panic::<()>(|| panic!("index {} is out of range", 7)).unwrap_err();
        assert_eq!(error.code(), "ERR_MAILSIFT_INTERNAL");
        assert!(error.to_string().ends_with("index 7 is out of range"));
    }
}

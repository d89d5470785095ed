//! Every error that the crate reports, and the `code` that JavaScript sees on it.

mod system;

use std::{fmt, io, path::PathBuf};

use self::system::system_code;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Error {
    /// The message is past a limit, whose value is given.
    Limit(Limit, usize),
    NotEmail,
    /// An mbox was passed to a call for one message.
    MultipleMessages,
    /// The caller transferred, resized or changed the input before the call had read it.
    InputDetached,
    Io {
        path: PathBuf,
        source: io::Error,
    },
    /// A caught panic, or another state that only a bug of ours can reach.
    Internal(String),
    /// Any other failure, which needs no more than its code and its words.
    Other(ErrorCode, String),
}

/// A limit that a message can pass. `limits.rs` has the values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    Bytes,
    Parts,
    Depth,
    HeaderBytes,
    HeaderValues,
    RenderedBytes,
    StringLength,
    /// Set by the crate for a first, quick attempt at a message. It never reaches a caller.
    Effort,
}

/// The `code` of an error. Programs match on these, so none may change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorCode {
    InvalidArgType,
    InvalidArgValue,
    MailLimit,
    MailDamaged,
    NotEmail,
    MultipleMessages,
    InputDetached,
    MailboxFormat,
    /// mailparser's code for its two limits.
    MaxLen,
    MimeBoundaryClash,
    MimeDepth,
    MimeDomain,
    MimeHeaderInjection,
    MimeHeaderName,
    MimeNoAddress,
    MimeNoRecipient,
    MimeTooLong,
    OutOfMemory,
    Internal,
    /// The code that Node's `fs` gives the same failure, such as `ENOENT`.
    System(&'static str),
}

impl ErrorCode {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::InvalidArgType => "ERR_INVALID_ARG_TYPE",
            Self::InvalidArgValue => "ERR_INVALID_ARG_VALUE",
            Self::MailLimit => "ERR_MAIL_LIMIT",
            Self::MailDamaged => "ERR_MAIL_DAMAGED",
            Self::NotEmail => "ERR_NOT_EMAIL",
            Self::MultipleMessages => "ERR_MULTIPLE_MESSAGES",
            Self::InputDetached => "ERR_INPUT_DETACHED",
            Self::MailboxFormat => "ERR_MAILBOX_FORMAT",
            Self::MaxLen => "EMAXLEN",
            Self::MimeBoundaryClash => "ERR_MIME_BOUNDARY_CLASH",
            Self::MimeDepth => "ERR_MIME_DEPTH",
            Self::MimeDomain => "ERR_MIME_DOMAIN",
            Self::MimeHeaderInjection => "ERR_MIME_HEADER_INJECTION",
            Self::MimeHeaderName => "ERR_MIME_HEADER_NAME",
            Self::MimeNoAddress => "ERR_MIME_NO_ADDRESS",
            Self::MimeNoRecipient => "ERR_MIME_NO_RECIPIENT",
            Self::MimeTooLong => "ERR_MIME_TOO_LONG",
            Self::OutOfMemory => "ERR_MAILSIFT_MEMORY",
            Self::Internal => "ERR_MAILSIFT_INTERNAL",
            Self::System(code) => code,
        }
    }

    /// Whether JavaScript gets a `TypeError`, and not a plain `Error`.
    pub fn is_type_error(self) -> bool {
        matches!(self, Self::InvalidArgType | Self::InvalidArgValue)
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error::Other(self, message.into())
    }
}

impl Error {
    pub fn code(&self) -> ErrorCode {
        match self {
            Self::Limit(..) => ErrorCode::MailLimit,
            Self::NotEmail => ErrorCode::NotEmail,
            Self::MultipleMessages => ErrorCode::MultipleMessages,
            Self::InputDetached => ErrorCode::InputDetached,
            Self::Io { source, .. } => ErrorCode::System(system_code(source)),
            Self::Internal(_) => ErrorCode::Internal,
            Self::Other(code, _) => *code,
        }
    }

    /// For `map_err` on a file operation.
    pub fn at(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |source| Self::Io { path: path.into(), source }
    }
}

/// How email-attachment-extractor starts the message of each of its errors, which callers may match.
pub const PARSE_FAILED: &str = "Failed to parse email";

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit(limit, value) => {
                let (description, name) = limit.words();
                write!(f, "{PARSE_FAILED}: {description} ({name} is {value})")
            }
            Self::NotEmail => {
                write!(f, "{PARSE_FAILED}: the input is not an e-mail message, as it has no mail headers")
            }
            Self::MultipleMessages => {
                write!(f, "{PARSE_FAILED}: the input is an mbox of several messages. Read it with siftMailbox")
            }
            Self::InputDetached => {
                write!(f, "{PARSE_FAILED}: the input was transferred, resized or changed before the call ended")
            }
            Self::Io { path, source } => write!(f, "{}: {source}, '{}'", self.code().as_str(), path.display()),
            Self::Internal(what) => write!(f, "mailsift hit a bug of its own, please report it: {what}"),
            Self::Other(_, message) => f.write_str(message),
        }
    }
}

impl Limit {
    /// What went wrong, and what the limit is called. The words for parts and header bytes are mailparser's, which
    /// callers may match.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Bytes => ("Max message size exceeded", "limits.maxBytes"),
            Self::Parts => ("Max allowed child nodes exceeded", "limits.maxParts"),
            Self::Depth => ("Max nesting depth exceeded", "limits.maxDepth"),
            Self::HeaderBytes => ("Max header size for a MIME node exceeded", "limits.maxHeaderBytes"),
            Self::HeaderValues => ("Max number of header values exceeded", "limits.maxHeaderValues"),
            Self::RenderedBytes => ("Max rendered size exceeded", "limits.maxRenderedBytes"),
            Self::StringLength => ("A text is too long for JavaScript", "the longest string"),
            Self::Effort => ("Max effort exceeded", "the allowance"),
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
        assert_eq!(error.code(), ErrorCode::Internal);
        assert!(error.to_string().ends_with("index 7 is out of range"));
    }

    #[cfg(unix)]
    #[test]
    fn a_failed_file_operation_has_the_code_that_fs_gives() {
        let code = |number| Error::at("a")(io::Error::from_raw_os_error(number)).code().as_str();
        assert_eq!([libc::ELOOP, libc::EMFILE, libc::EPERM].map(code), ["ELOOP", "EMFILE", "EPERM"]);
    }
}

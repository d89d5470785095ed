//! Problems in a message that do not stop a call, but may mean that a file or some text is missing or damaged.

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    pub code: WarningCode,
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WarningCode {
    NotEmail,
    MultipleMessages,
    Truncated,
    BoundaryNotFound,
    PartWithoutBody,
    PartsAfterEnd,
    ContentMissing,
    WrapperEncrypted,
    WrapperDamaged,
    CharsetUndecodable,
}

impl WarningCode {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NotEmail => "NOT_EMAIL",
            Self::MultipleMessages => "MULTIPLE_MESSAGES",
            Self::Truncated => "TRUNCATED",
            Self::BoundaryNotFound => "BOUNDARY_NOT_FOUND",
            Self::PartWithoutBody => "PART_WITHOUT_BODY",
            Self::PartsAfterEnd => "PARTS_AFTER_END",
            Self::ContentMissing => "CONTENT_MISSING",
            Self::WrapperEncrypted => "WRAPPER_ENCRYPTED",
            Self::WrapperDamaged => "WRAPPER_DAMAGED",
            Self::CharsetUndecodable => "CHARSET_UNDECODABLE",
        }
    }

    pub fn warn(self, message: impl Into<String>) -> Warning {
        Warning { code: self, message: message.into() }
    }
}

impl Warning {
    pub fn not_email() -> Self {
        WarningCode::NotEmail.warn("The input is not an e-mail message, as it has no mail headers.")
    }
}

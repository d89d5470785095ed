//! The errors of the reader of Outlook data files.

use crate::error::{Error, ErrorCode, Result};

pub fn damaged(why: &str) -> Error {
    ErrorCode::MailDamaged.error(format!("The Outlook data file is damaged: {why}"))
}

pub trait OrDamaged<T> {
    fn or_damaged(self, why: &str) -> Result<T>;
}

impl<T> OrDamaged<T> for Option<T> {
    fn or_damaged(self, why: &str) -> Result<T> {
        self.ok_or_else(|| damaged(why))
    }
}

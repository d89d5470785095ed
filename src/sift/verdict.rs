//! Whether a file is kept, and why.

use std::borrow::Cow;

#[derive(Debug, Clone)]
pub struct Verdict {
    pub kept: bool,
    /// The id of the rule that decided. Programs match on these, so none may change.
    pub rule: &'static str,
    pub reason: Cow<'static, str>,
}

impl Verdict {
    pub fn keep(rule: &'static str, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kept: true, rule, reason: reason.into() }
    }

    pub fn drop(rule: &'static str, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kept: false, rule, reason: reason.into() }
    }
}

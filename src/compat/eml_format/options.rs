//! What a caller can ask of `parse` and `read`.

use super::body::InputForm;
use crate::limits::Limits;

#[derive(Debug, Clone, Default)]
pub struct EmlOptions {
    pub headers_only: bool,
    pub address_format: AddressFormat,
    pub limits: Limits,
    pub input_form: InputForm,
    /// The result needs a trace, as the module's `verbose` is set.
    pub is_verbose: bool,
    /// The charsets that the caller has a plugin for, in lower case.
    pub plugins: Vec<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum AddressFormat {
    #[default]
    Object,
    String,
}

//! What a caller can ask of `parse` and `read`.

use crate::{
    error::Result,
    limits::Limits,
    options::{Given, Kind, Name, Setting, choose, options},
};

options! {
    pub struct Options {
        "headersOnly" => headers_only: bool,
        "addressFormat" => address_format: AddressFormat,
        "limits" => limits: Limits,
    }
}

options! {
    /// What `lib/` knows of a call apart from its options.
    pub struct Circumstances {
        /// The message was a JavaScript string.
        "wasString" => was_string: bool,
        /// The module's `verbose` is set, so the result needs a `trace` for JavaScript to print.
        "verbose" => is_verbose: bool,
        /// The charsets that have a plugin, in lower case.
        "plugins" => plugins: Vec<String>,
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum AddressFormat {
    #[default]
    Object,
    String,
}

impl Setting for AddressFormat {
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        choose(given, kind, name, &[("object", Self::Object), ("string", Self::String)])
    }
}

//! JavaScript's values: options in, packed results out. It knows no Node-API, so `cargo test` runs it.
//!
//! [`options`] reads a [`JsValue`](options::JsValue) into a struct of the core, and [`packed`] is the form in which a
//! result crosses. Each other file gives the JavaScript names of one API's options and results, and its [`View`].

pub mod eml;
pub mod eml_format;
pub mod extractor;
#[cfg(feature = "paths")]
mod json;
mod mail;
#[cfg(feature = "paths")]
pub mod mailbox;
pub mod mailparser;
pub mod options;
pub mod packed;
pub mod serialized;
mod sift;
pub mod signs;
#[cfg(test)]
mod tests;
mod view;
mod write;

pub use view::View;

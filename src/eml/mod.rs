//! The eml-format API.

pub mod build;

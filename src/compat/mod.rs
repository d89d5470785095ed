//! The packages that mailsift replaces. Each folder has the shapes and the quirks of one of them, and no parser.

pub mod eml_format;
pub mod extractor;
pub mod mailparser;

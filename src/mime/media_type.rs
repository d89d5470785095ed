//! Media types from file names, and extensions from media types.

use std::{collections::HashMap, sync::LazyLock};

pub const OCTET_STREAM: &str = "application/octet-stream";

/// The answers of libmime 5.6.5 (MIT licence), on which the verdicts of email-attachment-extractor depend.
/// Other tables differ: they call `xml` `text/xml`, for one.
static TYPES: LazyLock<HashMap<&str, &str>> =
    LazyLock::new(|| include_str!("extension-types.tsv").lines().filter_map(|line| line.split_once('\t')).collect());

/// The type of what follows the last dot, or of the whole name if it has none. Case and white space do not count.
pub fn from_name(name: &str) -> Option<&'static str> {
    let extension = name.rsplit('.').next().unwrap_or(name);
    let key: String = extension.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect();
    TYPES.get(key.as_str()).copied()
}

/// The first extension, in alphabetical order, that the table has for a type.
pub fn any_extension(media_type: &str) -> Option<&'static str> {
    TYPES.iter().filter(|(_, known)| **known == media_type).map(|(extension, _)| *extension).min()
}

/// The extension that people expect, for the commonest types. email-attachment-extractor gives a nameless part these.
pub fn usual_extension(media_type: &str) -> Option<&'static str> {
    Some(match media_type {
        "application/pdf" => "pdf",
        "application/zip" => "zip",
        "application/x-zip-compressed" => "zip",
        "application/gzip" => "gz",
        "application/x-tar" => "tar",
        "application/msword" => "doc",
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document" => "docx",
        "application/vnd.ms-excel" => "xls",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" => "xlsx",
        "application/vnd.ms-powerpoint" => "ppt",
        "application/vnd.openxmlformats-officedocument.presentationml.presentation" => "pptx",
        "application/vnd.oasis.opendocument.text" => "odt",
        "application/vnd.oasis.opendocument.spreadsheet" => "ods",
        "application/vnd.oasis.opendocument.presentation" => "odp",
        "text/csv" => "csv",
        "text/plain" => "txt",
        "application/json" => "json",
        "application/xml" => "xml",
        "application/rtf" => "rtf",
        "application/x-7z-compressed" => "7z",
        "application/x-rar-compressed" => "rar",
        "application/octet-stream" => "bin",
        "image/png" => "png",
        "image/jpeg" => "jpg",
        "image/gif" => "gif",
        "image/webp" => "webp",
        "image/svg+xml" => "svg",
        "image/bmp" => "bmp",
        "image/tiff" => "tiff",
        _ => return None,
    })
}

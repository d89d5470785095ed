//! The part for a file that a caller attaches, with `BodyCT.file` or `build`.

use std::borrow::Cow;

use super::{
    checks::excerpt,
    field,
    header::{Header, check_one_line},
    lines::{MAX_LINE, is_7bit, is_8bit},
    parameter::Parameterized,
    part::{ComposePart, PartContent},
};
use crate::{
    error::{ErrorCode, Result},
    mime::media_type::{self, OCTET_STREAM},
};

#[derive(Debug, Clone, Copy)]
pub enum FileData<'a> {
    Bytes(&'a [u8]),
    /// Written as UTF-8.
    Text(&'a str),
}

impl Default for FileData<'_> {
    fn default() -> Self {
        Self::Bytes(&[])
    }
}

impl<'a> FileData<'a> {
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Text(text) => text.as_bytes(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct OutgoingFile<'a> {
    pub name: Cow<'a, str>,
    pub data: FileData<'a>,
    pub content_type: Parameterized,
    /// A message may go as it is, though it is not ASCII.
    pub allows_8bit: bool,
    pub inline: bool,
    pub cid: Option<Cow<'a, str>>,
    /// Its Content-Location. By default, an inline file with no `cid` has its name.
    pub location: Option<Cow<'a, str>>,
}

impl<'a> OutgoingFile<'a> {
    /// Its Content-Type and its Content-Transfer-Encoding.
    pub fn labels(&self) -> (Parameterized, &'static str) {
        let mut content_type = self.content_type.clone();
        if content_type.starts_with("text/") && matches!(self.data, FileData::Text(text) if !text.is_ascii()) {
            content_type.set_utf8();
        }
        // RFC 2045, 6.4 forbids base64 for a composite type, and readers that hold to it lose the content. So a message
        // goes as it is if it can, and else as a plain file.
        if content_type.starts_with("message/") && !content_type.starts_with("message/global") {
            match str::from_utf8(self.data.bytes()) {
                Ok(text) if is_7bit(text, MAX_LINE) => (content_type, "7bit"),
                Ok(text) if self.allows_8bit && is_8bit(text, MAX_LINE) => (content_type, "8bit"),
                _ => (Parameterized::new(OCTET_STREAM), "base64"),
            }
        } else if content_type.starts_with("multipart/") {
            (Parameterized::new(OCTET_STREAM), "base64")
        } else {
            (content_type, "base64")
        }
    }

    /// The part, from which a reader gets exactly the bytes of `data`.
    pub fn into_part(self) -> ComposePart<'a> {
        let (bytes, (mut content_type, encoding)) = (self.data.bytes(), self.labels());
        let content = match encoding {
            "base64" => PartContent::Base64(bytes),
            _ => PartContent::Text(String::from_utf8_lossy(bytes)),
        };
        content_type.set_name(&self.name);
        let mut disposition = Parameterized::new(if self.inline { "inline" } else { "attachment" });
        disposition.add("filename", &self.name);
        let mut headers = vec![
            content_type.into_header("Content-Type"),
            Header::new("Content-Transfer-Encoding", encoding),
            disposition.into_header("Content-Disposition"),
        ];
        let id = self.cid.as_deref().map(bare_id).filter(|id| !id.is_empty());
        let location = self.location.as_deref().or((self.inline && id.is_none()).then_some(&self.name));
        headers.extend(id.map(|id| field::folded("Content-ID", &format!("<{id}>"))));
        headers.extend(location.map(|url| match url.contains("://") {
            true => field::wire("Content-Location", url),
            false => field::text("Content-Location", url),
        }));
        ComposePart { headers, content }
    }
}

/// A Content-ID as a `cid:` link has it.
pub fn bare_id(id: &str) -> String {
    id.trim_ascii().replace(|character: char| character.is_control() || matches!(character, '<' | '>'), "")
}

/// The part for `BodyCT.file`. A bad type or id is an error here, though `build` repairs one.
pub fn file<'a>(
    name: &'a str,
    data: FileData<'a>,
    content_type: Option<&str>,
    cid: Option<&'a str>,
) -> Result<ComposePart<'a>> {
    check_one_line("cid", cid.unwrap_or_default())?;
    let content_type = match content_type {
        Some(given) => {
            check_one_line("content type", given)?;
            Parameterized::content_type(given).ok_or_else(|| {
                ErrorCode::InvalidArgType
                    .error(format!("contentType must be like \"image/png\", but is {}", excerpt(given)))
            })?
        }
        None => guess_type(name, data),
    };
    let (name, inline, cid) = (name.into(), cid.is_some(), cid.map(Cow::from));
    Ok(OutgoingFile { name, data, content_type, inline, cid, location: None, allows_8bit: false }.into_part())
}

/// The Content-Type of a file that was given none.
pub fn guess_type(name: &str, data: FileData) -> Parameterized {
    let mut guessed = Parameterized::new(type_of_name(name));
    // Text with no charset counts as ASCII.
    if guessed.starts_with("text/") && !data.bytes().is_ascii() && str::from_utf8(data.bytes()).is_ok() {
        guessed.set_utf8();
    }
    guessed
}

/// The media type for a file name. The table in `media_type` is frozen to match email-attachment-extractor, so newer
/// types are added here.
fn type_of_name(name: &str) -> &'static str {
    let Some((_, extension)) = name.rsplit_once('.') else { return OCTET_STREAM };
    match extension.to_ascii_lowercase().as_str() {
        "aac" => "audio/aac",
        "apng" => "image/apng",
        "flac" => "audio/flac",
        "gz" | "tgz" => "application/gzip",
        "heif" => "image/heif",
        "js" | "cjs" => "text/javascript",
        "jxl" => "image/jxl",
        "mkv" => "video/matroska",
        "ogg" | "oga" | "opus" => "audio/ogg",
        "otf" => "font/otf",
        "parquet" => "application/vnd.apache.parquet",
        "rar" => "application/vnd.rar",
        "sql" => "application/sql",
        "toml" => "application/toml",
        "ttf" => "font/ttf",
        "vcf" => "text/vcard",
        "vtt" => "text/vtt",
        "woff" => "font/woff",
        "yml" => "application/yaml",
        "zst" => "application/zstd",
        _ => media_type::from_name(extension).unwrap_or(OCTET_STREAM),
    }
}

//! One entry of `--type` or `--exclude-type`.

use crate::{
    error::{ErrorCode, Result},
    formats::file_type,
    mime::media_type,
};

const FAMILIES: [&str; 7] = ["image", "audio", "video", "text", "message", "font", "application"];

/// How the subtypes of office files and PDFs start, after any `x-`. All are of the type `application`.
const DOCUMENT_SUBTYPES: [&str; 17] = [
    "pdf",
    "rtf",
    "msword",
    "mspublisher",
    "wordperfect",
    "iwork-",
    "vnd.openxmlformats-officedocument.",
    "vnd.oasis.opendocument.",
    "vnd.ms-word",
    "vnd.ms-excel",
    "vnd.ms-powerpoint",
    "vnd.ms-visio",
    "vnd.ms-xpsdocument",
    "vnd.visio.",
    "vnd.apple.pages",
    "vnd.apple.numbers",
    "vnd.apple.keynote",
];

/// Extensions that the table of media types lacks, or gives a type that says too little.
const DOCUMENT_EXTENSIONS: [&str; 5] = ["pages", "numbers", "vsd", "vsdx", "one"];
const OTHER_EXTENSIONS: [&str; 7] = ["asc", "dat", "diff", "key", "ofx", "patch", "sql"];

#[derive(Debug, Clone)]
pub enum FileKind {
    /// Without its dot.
    Extension(String),
    MediaType(String),
    /// How the media type starts, such as `image/`.
    Family(String),
    /// Office files and PDFs.
    Document,
}

impl FileKind {
    /// A bare word must be known, or a typing error would silently match nothing. A dot makes any word an extension.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        if let Some(extension) = text.strip_prefix("*.").or(text.strip_prefix('.')) {
            return Ok(Self::Extension(extension.to_owned()));
        }
        let is_known_extension = media_type::from_name(&text).is_some()
            || DOCUMENT_EXTENSIONS.contains(&&*text)
            || OTHER_EXTENSIONS.contains(&&*text);
        let refuse =
            |advice: &str| Err(ErrorCode::InvalidArgType.error(format!("'{text}' is no known type. {advice}")));
        match &*text {
            "document" => Ok(Self::Document),
            "*/*" => Ok(Self::Family(String::new())),
            family if FAMILIES.contains(&family) => Ok(Self::Family(format!("{family}/"))),
            _ if text.contains('/') && file_type::is_malformed(&text.replace('*', "x")) => {
                refuse("A media type is written as in application/pdf or image/*")
            }
            _ if text.ends_with('*') => Ok(Self::Family(text.trim_end_matches('*').to_owned())),
            _ if text.contains('/') => Ok(Self::MediaType(text)),
            _ if is_known_extension => Ok(Self::Extension(text)),
            _ => refuse(&format!("If you do mean that extension, write it with its dot: .{text}")),
        }
    }

    pub fn matches(&self, filename: &str, content_type: &str) -> bool {
        let has_extension =
            |extension: &str| filename.to_lowercase().strip_suffix(extension).is_some_and(|stem| stem.ends_with('.'));
        match self {
            Self::Family(start) => content_type.starts_with(start),
            Self::MediaType(wanted) => content_type == wanted,
            Self::Extension(extension) => {
                // Many extensions share the two catch-all types.
                let is_specific = |implied: &&str| ![media_type::OCTET_STREAM, "text/plain"].contains(implied);
                has_extension(extension) || media_type::from_name(extension).filter(is_specific) == Some(content_type)
            }
            Self::Document => {
                let subtype = content_type.strip_prefix("application/").unwrap_or_default().trim_start_matches("x-");
                DOCUMENT_SUBTYPES.iter().any(|start| subtype.starts_with(start))
                    || DOCUMENT_EXTENSIONS.into_iter().any(has_extension)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_word_is_refused_unless_it_has_a_dot() {
        for wrong in ["pfd", "images", "imgae/png", "imgae/*"] {
            assert!(FileKind::parse(wrong).is_err(), "{wrong}");
        }
        for (rare, name) in [(".pfd", "a.PFD"), ("*.image", "a.image"), ("tar.gz", "a.tar.gz"), ("sql", "a.sql")] {
            assert!(FileKind::parse(rare).unwrap().matches(name, media_type::OCTET_STREAM), "{rare}");
        }
    }

    #[test]
    fn a_document_is_an_office_file_or_a_pdf() {
        let is_document = |name| FileKind::Document.matches(name, media_type::from_name(name).unwrap_or_default());
        for name in "a.pdf a.doc a.docx a.xls a.xlsm a.ppt a.pptx a.odt a.ods a.rtf a.vsd a.pages".split(' ') {
            assert!(is_document(name), "{name}");
        }
        for name in "a.png a.zip a.txt a.html a.ics a.eml a.exe a.key a.vis".split(' ') {
            assert!(!is_document(name), "{name}");
        }
    }
}

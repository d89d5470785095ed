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
const OTHER_EXTENSIONS: &str = "accdb asc bak bat cmd dat diff dmg dng gpx indd iso key lnk nef ofx ost patch pem ps1 \
    pst raw sav scr sql vbs";

/// Media types that mail often has, and that neither the table nor a signature gives.
const OTHER_MEDIA_TYPES: &str = "application/ms-tnef application/pgp-encrypted application/pgp-keys image/pjpeg \
    message/delivery-status message/disposition-notification message/feedback-report message/global message/partial \
    text/enriched text/rfc822-headers text/vcard";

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
    /// A bare word or a media type must be known, or a typing error would silently match nothing. A dot makes any word an
    /// extension, and a star any media type a family.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        if let Some(extension) = text.strip_prefix("*.").or(text.strip_prefix('.')) {
            return Ok(Self::Extension(extension.to_owned()));
        }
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
            _ if is_known_media_type(&text) => Ok(Self::MediaType(text)),
            _ if text.contains('/') => refuse(&format!("If you do mean that media type, end it with a star: {text}*")),
            _ if is_known_extension(&text) => Ok(Self::Extension(text)),
            _ => refuse(&format!("If you do mean that extension, write it with its dot: .{text}")),
        }
    }

    pub fn matches(&self, filename: &str, content_type: &str) -> bool {
        let has_extension =
            |extension: &str| filename.to_lowercase().strip_suffix(extension).is_some_and(|stem| stem.ends_with('.'));
        match self {
            Self::Family(start) => content_type.starts_with(start),
            Self::MediaType(wanted) => content_type == wanted || meant_type(wanted) == Some(content_type),
            Self::Extension(extension) => has_extension(extension) || specific_type(extension) == Some(content_type),
            Self::Document => {
                let subtype = content_type.strip_prefix("application/").unwrap_or_default().trim_start_matches("x-");
                DOCUMENT_SUBTYPES.iter().any(|start| subtype.starts_with(start))
                    || DOCUMENT_EXTENSIONS.into_iter().any(has_extension)
            }
        }
    }
}

fn is_known_extension(word: &str) -> bool {
    media_type::from_name(word).is_some()
        || infer::is_supported(word)
        || DOCUMENT_EXTENSIONS.into_iter().chain(OTHER_EXTENSIONS.split(' ')).any(|known| known == word)
}

/// No table has all the private and vendors' types, so any of those passes. So does an extension in place of the subtype.
fn is_known_media_type(text: &str) -> bool {
    text.split_once('/').is_some_and(|(_, subtype)| {
        ["x-", "vnd.", "prs."].iter().any(|tree| subtype.starts_with(tree))
            || is_known_extension(subtype)
            || media_type::any_extension(text).is_some()
            || infer::is_mime_supported(text)
            || OTHER_MEDIA_TYPES.split(' ').any(|known| known == text)
    })
}

/// Many extensions share the two catch-all types.
fn specific_type(extension: &str) -> Option<&'static str> {
    media_type::from_name(extension).filter(|implied| ![media_type::OCTET_STREAM, "text/plain"].contains(implied))
}

/// `image/jpeg` for `image/jpg`.
fn meant_type(written: &str) -> Option<&'static str> {
    let (family, subtype) = written.split_once('/').filter(|(_, subtype)| !subtype.contains('.'))?;
    specific_type(subtype).filter(|meant| meant.starts_with(family))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_word_is_refused_unless_it_has_a_dot() {
        for wrong in ["pfd", "images", "imgae/png", "imgae/*", "application/pfd", "application/octet-steam"] {
            assert!(FileKind::parse(wrong).is_err(), "{wrong}");
        }
        for (rare, name) in [(".pfd", "a.PFD"), ("*.image", "a.image"), ("tar.gz", "a.tar.gz"), ("sql", "a.sql")] {
            assert!(FileKind::parse(rare).unwrap().matches(name, media_type::OCTET_STREAM), "{rare}");
        }
    }

    #[test]
    fn what_people_write_is_understood() {
        for (text, name, content_type) in [
            ("exe", "a.exe", media_type::OCTET_STREAM),
            ("psd", "a.psd", media_type::OCTET_STREAM),
            ("pst", "a.pst", media_type::OCTET_STREAM),
            ("image/jpg", "a", "image/jpeg"),
            ("image/jpg", "a", "image/jpg"),
            ("application/x-acme", "a", "application/x-acme"),
            ("application/pfd*", "a", "application/pfd"),
            (media_type::OCTET_STREAM, "a", media_type::OCTET_STREAM),
        ] {
            assert!(FileKind::parse(text).unwrap().matches(name, content_type), "{text}");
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

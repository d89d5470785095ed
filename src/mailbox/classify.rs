//! Classifies a file by its first bytes, to decide how a mailbox run reads it.

use std::path::Path;

use super::{folders::has_extension, thunderbird};
use crate::{
    formats::{
        archive,
        detect::{ArchiveFormat, Format, detect},
        input, mbox,
    },
    limits::{Budget, Limits},
};

/// How much of a file [`classify_file`] needs.
pub const HEAD: usize = 64 << 10;

#[derive(Debug, PartialEq, Eq)]
pub enum InputKind {
    Mbox,
    Pst,
    Archive(ArchiveFormat),
    /// Also any compound file, as only its directory tells an Outlook message from a Word document.
    Message,
    Empty,
    /// A container that may hold mail but is not supported, with advice for the user.
    Unreadable(&'static str),
    /// What a mail program or the system keeps beside mail.
    Housekeeping,
    /// Not mail, with the reason to report.
    Other(&'static str),
}

pub const NOT_MAIL: &str = "not mail, as it has no mail headers";

pub const OLM: &str = "an .olm of Outlook for Mac, which is not read: import it into Apple Mail, and export an mbox";

/// The path is used only where the bytes do not tell, and to report an unreadable archive instead of skipping it.
pub fn classify_file(head: &[u8], path: &Path) -> InputKind {
    match classify(head) {
        _ if thunderbird::is_search_copy(path) => InputKind::Housekeeping,
        InputKind::Archive(ArchiveFormat::Zip) if has_extension(path, &["olm"]) => InputKind::Unreadable(OLM),
        InputKind::Archive(_) if archive::is_document(head, path.to_str()) => {
            InputKind::Other("a document, and not mail")
        }
        InputKind::Other(_) if has_extension(path, &["7z", "rar"]) => {
            InputKind::Unreadable("a 7z or rar archive: unpack it first")
        }
        // An empty zip starts with `PK\x05\x06`, and is not an error.
        InputKind::Other(_)
            if has_extension(path, &["zip", "tar", "tgz", "gz"]) && !head.starts_with(b"PK\x05\x06") =>
        {
            InputKind::Unreadable("named as an archive, but does not start like one")
        }
        kind => kind,
    }
}

fn classify(head: &[u8]) -> InputKind {
    match detect(head) {
        Format::CompoundFile | Format::Tnef => InputKind::Message,
        Format::Pst => InputKind::Pst,
        Format::Dbx => InputKind::Unreadable("an Outlook Express .dbx file: convert it to mbox first"),
        Format::Compressed => COMPRESSED,
        Format::Archive(format) => InputKind::Archive(format),
        Format::Housekeeping => InputKind::Housekeeping,
        format @ (Format::Cms | Format::Utf16(_) | Format::Unknown) => {
            let text = input::normalize_text(head, format, &Budget::new(Limits::default())).unwrap_or_default();
            classify_text(&text, head.len() < HEAD)
        }
    }
}

const COMPRESSED: InputKind = InputKind::Unreadable("compressed with bzip2, xz or zstd: unpack it first");

fn classify_text(text: &[u8], is_whole: bool) -> InputKind {
    if is_whole && text.trim_ascii().is_empty() {
        return InputKind::Empty;
    }
    if input::is_mail(text) {
        return if mbox::starts_like_mbox(text) { InputKind::Mbox } else { InputKind::Message };
    }
    // A mailbox whose start is damaged or cut off.
    if mbox::is_separator(text) || mbox::Scanner::default().next_message(text, true).is_some() {
        return InputKind::Mbox;
    }
    InputKind::Other(NOT_MAIL)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_tells_the_forms_apart() {
        let cases: [(&[u8], InputKind); 8] = [
            (b"\xef\xbb\xbf\nFrom - \nTo: a@x\n\n", InputKind::Mbox),
            (b"the end of a lost message\n\nFrom - \nTo: a@x\n\n", InputKind::Mbox),
            (b"From : a@x\n\n", InputKind::Message),
            (b"9\nTo: a@x\n\n<?xml?><plist></plist>", InputKind::Message),
            (b"From here on, notes.\n", InputKind::Other(NOT_MAIL)),
            (b"// <!-- <mdb:mork:z v=\"1.4\"/> -->\n", InputKind::Housekeeping),
            (b"\xfd7zXZ\0", COMPRESSED),
            (b"\r\n", InputKind::Empty),
        ];
        for (head, form) in cases {
            assert_eq!(classify(head), form, "{}", head.escape_ascii());
        }
    }
}

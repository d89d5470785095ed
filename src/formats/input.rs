//! The forms that people save a message in, each turned into the plain message.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memmem};

use super::{
    Opened, Unreadable, archive,
    detect::{ArchiveFormat, Format, detect},
    msg, tnef,
};
use crate::{
    error::{Error, ErrorCode, PARSE_FAILED, Result},
    limits::{Budget, Work},
    mime::{
        bom, head,
        headers::{has_mail_field, starts_with_field},
        lines, starts_with_ignore_case, tail,
    },
    warning::{Warning, WarningCode},
};

/// How much of a file is examined to decide whether it is a message, and how its lines end.
const START_BYTES: usize = 128 << 10;

pub struct PlainMessage<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub warning: Option<Warning>,
}

/// Borrows `raw` unless its bytes have to change. `format` is what `detect` says of it.
pub fn normalize<'a>(raw: &'a [u8], format: Format, budget: &Budget) -> Result<PlainMessage<'a>> {
    budget.check_input(raw.len())?;
    if format == Format::CompoundFile {
        budget.spend(Work::Parse, raw.len())?;
        return from_outlook(msg::to_mime(raw, budget, 0));
    }
    Ok(PlainMessage { bytes: normalize_text(raw, format, budget)?, warning: None })
}

/// All of [`normalize`] but Outlook files.
pub fn normalize_text<'a>(raw: &'a [u8], format: Format, budget: &Budget) -> Result<Cow<'a, [u8]>> {
    let mut bytes = Cow::Borrowed(raw);
    if let Format::Utf16(encoding) = format {
        budget.spend(Work::Decode, raw.len())?;
        bytes = Cow::Owned(encoding.decode(raw).0.into_owned().into_bytes());
    }
    if has_odd_line_ends(&bytes) {
        budget.spend(Work::Parse, bytes.len())?;
        bytes = Cow::Owned(with_crlf(&bytes));
    }
    Ok(match bytes {
        Cow::Borrowed(bytes) => Cow::Borrowed(unpadded(bytes)),
        Cow::Owned(bytes) if unpadded(&bytes).len() == bytes.len() => Cow::Owned(bytes),
        Cow::Owned(bytes) => Cow::Owned(unpadded(&bytes).to_vec()),
    })
}

/// Whether normalized input is a message: its first lines hold a header that mail has.
pub fn is_mail(bytes: &[u8]) -> bool {
    let start = head(bytes, START_BYTES);
    // An archive may start with a message that it stores, and a note with front matter that looks like headers.
    if matches!(detect(start), Format::Archive(_)) || start.starts_with(b"---\n") || start.starts_with(b"---\r\n") {
        return false;
    }
    // All kinds of notes have a date. It counts only with a time of day, and beside nothing that is foreign to mail.
    let (mut has_timestamp, mut has_other_line) = (false, false);
    for line in lines(start) {
        let field = line.trim_ascii_start();
        if matches!(line, b"\n" | b"\r\n") {
            return has_timestamp && !has_other_line;
        } else if !(starts_with_field(field) && has_mail_field(line)) {
            let is_folded = field.len() < line.len();
            has_other_line |= !(is_folded || starts_with_ignore_case(line, b"x-") || line.starts_with(b"From "));
        } else if starts_with_ignore_case(field, b"date") {
            has_timestamp |= memchr::memchr_iter(b':', field).nth(1).is_some();
        } else {
            return true;
        }
    }
    // A header block longer than the sample counts as mail, and is left to the size limits.
    (has_timestamp && !has_other_line) || (start.len() < bytes.len() && starts_with_field(bytes))
}

/// The error for input that is not a message. For a file that may hold many, it says how to read them.
pub fn not_mail(raw: &[u8]) -> Error {
    let what = match detect(raw) {
        Format::Archive(_) if archive::is_document(raw, None) => return Error::NotEmail,
        Format::Archive(ArchiveFormat::Zip) => "a zip archive",
        Format::Archive(ArchiveFormat::Tar) => "a tar archive",
        Format::Archive(ArchiveFormat::Gzip) => "a gzip archive",
        Format::Pst => "an Outlook data file",
        _ => return Error::NotEmail,
    };
    ErrorCode::NotEmail
        .error(format!("{PARSE_FAILED}: the input is {what}, not an e-mail message. Read it with siftMailbox"))
}

/// A winmail.dat that was saved with no message around it.
pub fn from_tnef(raw: &[u8], budget: &Budget) -> Result<PlainMessage<'static>> {
    budget.spend(Work::Parse, raw.len())?;
    from_outlook(tnef::to_mime(raw, budget, 0).map(Some))
}

fn from_outlook(read: std::result::Result<Option<Opened>, Unreadable>) -> Result<PlainMessage<'static>> {
    match read {
        Ok(Some(opened)) => Ok(PlainMessage {
            bytes: Cow::Owned(opened.mime),
            warning: opened
                .damage
                .map(|why| WarningCode::WrapperDamaged.warn(format!("The Outlook file is not whole: {why}"))),
        }),
        Ok(None) => Ok(PlainMessage { bytes: Cow::Borrowed(&[]), warning: None }),
        Err(Unreadable::Limit(error)) => Err(error),
        Err(Unreadable::Damaged(why)) => {
            Err(ErrorCode::MailDamaged.error(format!("{PARSE_FAILED}: the Outlook file is damaged: {why}")))
        }
        Err(Unreadable::Encrypted) => {
            Err(ErrorCode::MailDamaged.error(format!("{PARSE_FAILED}: the Outlook file is encrypted")))
        }
    }
}

/// Lines that end in CR alone, as on old Macs, or in CR CR LF, as after two conversions on Windows.
fn has_odd_line_ends(bytes: &[u8]) -> bool {
    let start = head(bytes, START_BYTES).trim_ascii_start();
    let Some(first) = memchr2(b'\r', b'\n', start) else { return false };
    match &start[first..] {
        [b'\n', ..] | [b'\r', b'\n', ..] => false,
        [b'\r', b'\r', b'\n', ..] => lines(start).find(|line| line.trim_ascii().is_empty()) == Some(b"\r\r\n"),
        _ => memchr(b'\n', start).is_none_or(|lf| memmem::find(start[..lf].trim_ascii_end(), b"\r\r").is_some()),
    }
}

fn with_crlf(bytes: &[u8]) -> Vec<u8> {
    let mut converted = Vec::with_capacity(bytes.len() + bytes.len() / 32);
    let mut rest = bytes;
    while let Some(at) = memchr(b'\r', rest) {
        converted.extend_from_slice(&rest[..at]);
        converted.extend_from_slice(b"\r\n");
        rest = match &rest[at..] {
            [b'\r', b'\r', b'\n', after @ ..] | [b'\r', b'\n', after @ ..] => after,
            line_end => &line_end[1..],
        };
    }
    converted.extend_from_slice(rest);
    converted
}

/// Strips byte order marks, the framing of an .emlx file, and blank lines before the headers.
fn unpadded(bytes: &[u8]) -> &[u8] {
    let bytes = bom::strip_utf8(bytes);
    let bytes = from_emlx(bytes).unwrap_or(bytes);
    let blanks = head(bytes, START_BYTES).iter().take_while(|byte| byte.is_ascii_whitespace()).count();
    let headers = &bytes[blanks..];
    if blanks > 0 && (headers.starts_with(b"From ") || is_mail(headers)) { headers } else { bytes }
}

/// An .emlx file is a line with the message's length, the message, and a property list.
fn from_emlx(bytes: &[u8]) -> Option<&[u8]> {
    bytes.first().filter(|byte| byte.is_ascii_digit())?;
    let (line, rest) = bytes.split_at(memchr(b'\n', &bytes[..bytes.len().min(32)])? + 1);
    let length: usize = String::from_utf8(line.trim_ascii().to_vec()).ok()?.parse().ok()?;
    if rest.get(length..).is_some_and(|after| head(after, 64).trim_ascii_start().starts_with(b"<?xml")) {
        return Some(&rest[..length]);
    }
    // The length is stale once a tool has changed the line ends.
    let end = tail(rest, START_BYTES);
    let has_plist = rest.len() != length && end.trim_ascii_end().ends_with(b"</plist>");
    let plist_len = has_plist.then(|| memmem::rfind(end, b"<?xml")).flatten().map_or(0, |at| end.len() - at);
    Some(&rest[..rest.len() - plist_len])
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "Subject: März\r\n\r\nBody\r\n";

    fn normalized(raw: &[u8]) -> Cow<'_, [u8]> {
        normalize_text(raw, detect(raw), &Budget::new(Default::default())).unwrap()
    }

    #[test]
    fn saved_forms_read_like_the_clean_message() {
        let utf16 =
            |bom: &str, order: fn(u16) -> [u8; 2]| format!("{bom}{CLEAN}").encode_utf16().flat_map(order).collect();
        let plist = "<?xml version=\"1.0\"?>\n<plist></plist>\n";
        let forms: [Vec<u8>; 9] = [
            format!("\u{feff}{CLEAN}").into(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            CLEAN.replace("\r\n", "\r").into(),
            CLEAN.replace("\r\n", "\r\r\n").into(),
            format!("\r\n \n{CLEAN}").into(),
            format!("{}   \n{CLEAN}{plist}", CLEAN.len()).into(),
            format!("7\n{CLEAN}{plist}").into(),
        ];
        for form in forms {
            assert_eq!(String::from_utf8_lossy(&normalized(&form)), CLEAN);
        }
    }

    #[test]
    fn a_stray_cr_in_the_first_line_changes_nothing() {
        let raw = b"Subject: a\rb\r\n\r\n\r\r";
        assert_eq!(*normalized(raw), *raw);
    }

    #[test]
    fn other_files_are_not_mail() {
        assert!(is_mail(b"From a@x Mon Mar  3 09:30:00 2025\nX-Id: 1\nTo: b@x\n\n"));
        for other in ["", "hello", "%PDF-1.7\n1 0 obj\n", "{\"to\": 1}", "name: x\n\nTo: b@x\n"] {
            assert!(!is_mail(other.as_bytes()), "{other}");
        }
    }

    #[test]
    fn a_note_is_not_mail_for_its_date_or_its_front_matter() {
        for note in [
            "---\r\nsubject: Maths\r\nto: do\r\n---\r\n",
            "Title: Spring\nDate: 2026-03-03 10:20\n\nHello",
            "Minutes\nDate: Tue, 3 Mar 2026 10:20\n",
            "Date: 3 March\n\nDear diary",
        ] {
            assert!(!is_mail(note.as_bytes()), "{note}");
        }
        for mail in ["X-Id: 1\nDate: Tue, 3 Mar 2026 10:20 +0000\n\nHi", "Status: RO\nDate: 3 March\nTo: b@x\n\n"] {
            assert!(is_mail(mail.as_bytes()), "{mail}");
        }
    }
}

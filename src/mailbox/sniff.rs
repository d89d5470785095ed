//! What a file is, by its first bytes.

use crate::formats::{input, mbox, msg};

/// How much of a file [`sniff`] needs.
pub const HEAD: usize = 64 << 10;

#[derive(Debug, PartialEq, Eq)]
pub enum Form {
    Mbox,
    /// Also any compound file, as only its directory tells an Outlook message from a Word document.
    Message,
    Empty,
    /// A container that is likely to hold mail, and what to do about it.
    Unreadable(&'static str),
    /// What a mail program or the system keeps beside mail.
    Housekeeping,
    /// Not mail, and what to say about it.
    Other(&'static str),
}

pub const NOT_MAIL: &str = "not mail, as it has no mail headers";

pub fn sniff(head: &[u8]) -> Form {
    match head {
        [b'!', b'B', b'D', b'N', ..] => Form::Unreadable("an Outlook .pst or .ost file: convert it to mbox first"),
        [0xcf, 0xad, 0x12, 0xfe, ..] => Form::Unreadable("an Outlook Express .dbx file: convert it to mbox first"),
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => COMPRESSED,
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => COMPRESSED,
        [b'P', b'K', 3, 4, ..] => Form::Other(ARCHIVE),
        _ if head.get(257..263).is_some_and(|magic| matches!(magic, b"ustar\0" | b"ustar ")) => Form::Other(ARCHIVE),
        // AppleDouble, .DS_Store, and Thunderbird's .msf.
        [0, 5, 0x16, 7, ..] | [0, 0, 0, 1, b'B', b'u', b'd', b'1', ..] => Form::Housekeeping,
        _ if head.starts_with(b"// <!-- <mdb:mork") => Form::Housekeeping,
        _ if msg::is_compound_file(head) => Form::Message,
        _ => sniff_text(&input::normalize_text(head), head.len() < HEAD),
    }
}

const COMPRESSED: Form = Form::Unreadable("a compressed file: unpack it first");
const ARCHIVE: &str = "an archive: unpack it first if it holds mail";

fn sniff_text(text: &[u8], is_whole: bool) -> Form {
    if is_whole && text.trim_ascii().is_empty() {
        return Form::Empty;
    }
    if input::is_mail(text) {
        return if mbox::starts_like_mbox(text) { Form::Mbox } else { Form::Message };
    }
    // A mailbox whose start is damaged or cut off.
    if mbox::is_separator(text) || mbox::Scanner::default().next_message(text, true).is_some() {
        return Form::Mbox;
    }
    Form::Other(NOT_MAIL)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_tells_the_forms_apart() {
        let cases: [(&[u8], Form); 8] = [
            (b"\xef\xbb\xbf\nFrom - \nTo: a@x\n\n", Form::Mbox),
            (b"the end of a lost message\n\nFrom - \nTo: a@x\n\n", Form::Mbox),
            (b"From : a@x\n\n", Form::Message),
            (b"9\nTo: a@x\n\n<?xml?><plist></plist>", Form::Message),
            (b"From here on, notes.\n", Form::Other(NOT_MAIL)),
            (b"// <!-- <mdb:mork:z v=\"1.4\"/> -->\n", Form::Housekeeping),
            (b"\x1f\x8b\x08\0", COMPRESSED),
            (b"\r\n", Form::Empty),
        ];
        for (head, form) in cases {
            assert_eq!(sniff(head), form, "{}", head.escape_ascii());
        }
    }
}

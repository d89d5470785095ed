//! Corrects the transfer encoding of a part whose bytes contradict its header.

use crate::{
    error::Result,
    formats::file_type,
    limits::{Budget, Work},
    mime::{
        Quirks,
        base64_text::{self, FOOTER_BYTES, SAMPLE_BYTES},
        head,
        headers::starts_with_field,
        media_type, names,
        part::MimePart,
        transfer::Encoding,
    },
};

/// Files that are base64 by their nature, whatever they decode to.
const ARMOURED_EXTENSIONS: [&str; 7] = [".b64", ".base64", ".pem", ".key", ".asc", ".sig", ".p7m"];
/// A shorter run of letters may decode to text by chance.
const SHORTEST_ENCODED_TEXT: usize = 40;

pub fn correct(part: &mut MimePart<'_>, budget: &Budget) -> Result<()> {
    budget.spend(Work::Decode, part.body.len().min(SAMPLE_BYTES))?;
    match part.encoding {
        Encoding::Uuencode => {}
        Encoding::Base64 if is_plain_message(part) || base64_text::is_other_text(part.body) => {
            part.encoding = declared_later(part, Encoding::QuotedPrintable).unwrap_or_default();
            part.is_incomplete &= !part.ends_input || part.parent.is_some();
        }
        Encoding::Base64 => {}
        _ if is_undeclared_base64(part) => part.encoding = Encoding::Base64,
        Encoding::QuotedPrintable => {}
        _ if has_soft_break(part.body) => {
            part.encoding = declared_later(part, Encoding::QuotedPrintable).unwrap_or(part.encoding);
        }
        _ => {}
    }
    if part.encoding == Encoding::Base64 && !base64_text::ends_cleanly(part.body) {
        budget.spend(Work::Parse, part.body.len().min(FOOTER_BYTES))?;
        if let Some(footer) = base64_text::footer_start(part.body) {
            part.body = &part.body[..footer];
            part.is_incomplete &= part.parent.is_some() && part.seems_cut_short(true);
        }
    }
    Ok(())
}

/// Whether an attached message is not encoded at all. Its DKIM signatures could make it look like base64.
fn is_plain_message(part: &MimePart<'_>) -> bool {
    part.media_type.starts_with("message/") && starts_with_field(head(part.body, SAMPLE_BYTES).trim_ascii_start())
}

fn has_soft_break(body: &[u8]) -> bool {
    let sample = head(body, SAMPLE_BYTES);
    memchr::memchr_iter(b'=', sample).any(|at| matches!(sample[at + 1..], [b'\r' | b'\n', ..] | [b'3', b'D', ..]))
}

/// `wanted`, if any of the part's Content-Transfer-Encoding headers names it.
fn declared_later(part: &MimePart<'_>, wanted: Encoding) -> Option<Encoding> {
    let declared = part.fields().filter(|field| field.is("content-transfer-encoding"));
    declared.map(|field| Encoding::parse(field.value, Quirks::REPAIR)).find(|&encoding| encoding == wanted)
}

/// Someone may send base64 in a text file on purpose, so plain text needs a header that says it is encoded.
fn is_undeclared_base64(part: &MimePart<'_>) -> bool {
    if !base64_text::is_base64(part.body) {
        return false;
    }
    if declared_later(part, Encoding::Base64).is_some() {
        return true;
    }
    let name = names::tidy(&part.filename().unwrap_or_default()).to_ascii_lowercase();
    let by_name = Some(&name).filter(|name| name.contains('.')).and_then(|name| media_type::from_name(name));
    if by_name.unwrap_or(&part.media_type) == "text/plain" || ARMOURED_EXTENSIONS.iter().any(|end| name.ends_with(end))
    {
        return false;
    }
    let start = Encoding::Base64.decode(head(part.body, SAMPLE_BYTES));
    // The sample may end within a character.
    let is_utf8 = || std::str::from_utf8(&start).err().is_none_or(|error| error.error_len().is_none());
    file_type::is_binary(&start)
        || (part.body.len() >= SHORTEST_ENCODED_TEXT
            && (by_name.is_some_and(|it| it.starts_with("text/") || it.ends_with("xml"))
                || part.header("content-transfer-encoding").is_none())
            && file_type::is_text(&start)
            && is_utf8())
}

//! Gives each file a name that is no path, and that no other file of the message has.

use super::evidence::Evidence;
use crate::{
    error::Result,
    formats::file_type::{self, SNIFF_BYTES},
    limits::Work,
    mail::{Envelope, Mail},
    mime::{
        Quirks, head, lines, media_type,
        names::{self, TakenNames},
        part::MimePart,
    },
};

/// Of a subject or a URL that becomes a name.
const LONGEST_STEM: usize = 100;
/// How far into an attached message its subject is looked for.
const HEADER_BYTES: usize = 32 << 10;

/// A name for each file, which comes with whether it is kept.
///
/// The first kept file that was sent under a name keeps it. Repeats and invented names give way and are numbered, and
/// dropped files come last of all, so that listing them changes no name of a kept one.
pub fn names_of<'e>(mail: &Mail<'_>, files: impl Iterator<Item = (&'e Evidence<'e>, bool)>) -> Result<Vec<String>> {
    let mut taken = TakenNames::default();
    let (mut names, mut giving_way) = (Vec::new(), Vec::new());
    for (file, is_kept) in files {
        let sent = sent_name(file);
        if !(is_kept && sent.as_ref().is_some_and(|name| taken.insert(name))) {
            giving_way.push((!is_kept, names.len()));
        }
        names.push(sent.map_or_else(|| invent(mail, file), Ok)?);
    }
    giving_way.sort_unstable();
    for (_, index) in giving_way {
        names[index] = taken.claim(&names[index]);
    }
    Ok(names)
}

/// The name that the sender gave, with the extension of its type if it has none, so that the saved file opens.
fn sent_name(file: &Evidence<'_>) -> Option<String> {
    let name = names::without_path(&names::tidy(file.leaf.name.as_deref()?))?;
    Some(match missing_extension(&name, file.content_type) {
        Some(extension) => format!("{}.{extension}", name.trim_end_matches('.')),
        None => name,
    })
}

fn missing_extension(name: &str, content_type: &str) -> Option<&'static str> {
    /// The volumes of a split archive end in `.001`, `.002` and so on.
    const VOLUME_DIGITS: usize = 3;
    let ending = names::split_extension(name).1.trim_start_matches('.');
    // A date or a version, as in `Report 4.3.2025`, is no extension.
    let is_number = ending.len() != VOLUME_DIGITS && ending.bytes().all(|byte| byte.is_ascii_digit());
    match content_type {
        // A message is named after its subject, which may end in anything.
        "message/rfc822" | "message/global" => {
            let is_named =
                ["eml", "u8msg", "msg", "mht", "mhtml", "txt"].iter().any(|it| it.eq_ignore_ascii_case(ending));
            (!is_named).then_some("eml")
        }
        // `Makefile` and `README` are whole names.
        "text/plain" | media_type::OCTET_STREAM => None,
        _ if !is_number || name.starts_with('.') => None,
        "text/calendar" => Some("ics"),
        "text/vcard" | "text/x-vcard" => Some("vcf"),
        "text/html" => Some("html"),
        "text/xml" => Some("xml"),
        _ => media_type::usual_extension(content_type),
    }
}

/// The name in a Content-Location, without its extension.
pub fn stem_of_url(url: &str) -> Option<&str> {
    let (stem, extension) = names::split_extension(url.split(['?', '#']).next()?.rsplit(['/', '\\']).next()?);
    (!extension.is_empty()).then_some(stem)
}

fn invent(mail: &Mail<'_>, file: &Evidence<'_>) -> Result<String> {
    let content_type = file.content_type;
    let (stem, extension) = match content_type {
        "message/rfc822" | "message/global" => ("message", "eml"),
        "text/calendar" | "application/ics" => ("invite", "ics"),
        "text/vcard" | "text/x-vcard" | "text/directory" => ("contact", "vcf"),
        "application/ms-tnef" | "application/vnd.ms-tnef" => ("winmail", "dat"),
        "application/pkcs7-mime" | "application/x-pkcs7-mime" => ("smime", "p7m"),
        "application/vnd.ms-outlook" => ("message", "msg"),
        "text/html" => ("attachment", "html"),
        "text/xml" => ("attachment", "xml"),
        _ => (if content_type.starts_with("image/") { "image" } else { "attachment" }, extension_of(mail, file)?),
    };
    let subject = (extension == "eml").then(|| subject_of(mail, file.part)).transpose()?.flatten();
    let hint = subject.as_deref().or_else(|| stem_of_url(file.location.as_deref()?));
    let stem = hint.map(str::trim).filter(|hint| !hint.is_empty()).unwrap_or(stem);
    let stem = stem[..stem.floor_char_boundary(LONGEST_STEM)].trim_matches(['.', ' ']);
    Ok(names::portable(&format!("{stem}.{extension}")))
}

fn extension_of(mail: &Mail<'_>, file: &Evidence<'_>) -> Result<&'static str> {
    if let Some(usual) = media_type::usual_extension(file.content_type) {
        return Ok(usual);
    }
    let fallback = if file.content_type.starts_with("text/") { "txt" } else { "bin" };
    let sniffed = file_type::extension(&file.part.content_start(SNIFF_BYTES, mail.budget())?);
    Ok(sniffed.or_else(|| media_type::any_extension(file.content_type)).unwrap_or(fallback))
}

fn subject_of(mail: &Mail<'_>, message: &MimePart<'_>) -> Result<Option<String>> {
    let start = message.content_start(HEADER_BYTES, mail.budget())?;
    let length =
        lines(head(&start, HEADER_BYTES)).take_while(|line| !line.trim_ascii().is_empty()).map(<[u8]>::len).sum();
    mail.budget().spend(Work::Headers, length)?;
    Ok(Envelope::of(&MimePart::from_headers(&start[..length], true, Quirks::NONE)).subject())
}

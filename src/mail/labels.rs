//! The name and the type of a part, where its headers give none or a wrong one.

use crate::{
    error::Result,
    formats::{
        file_type::{self, GLANCE_BYTES, SNIFF_BYTES},
        input,
    },
    limits::Budget,
    mime::{
        is_blank,
        media_type::{self, OCTET_STREAM},
        names,
        part::MimePart,
    },
};

/// A longer Content-Description is prose.
const LONGEST_NAME: usize = 255;

/// The Content-Description, if it is a file name that suits the part's type. It may be other text, such as a subject.
pub fn name_in_description(part: &MimePart<'_>) -> Option<String> {
    let description = part.fields().find(|field| field.is("content-description"))?.readable();
    let name = names::tidy(&description);
    let extension = names::split_extension(&name).1.rsplit_once('.')?.1;
    let (declared, by_name) = (part.media_type.as_str(), media_type::from_name(extension)?);
    let suits = by_name == declared
        || file_type::says_nothing(declared)
        || media_type::usual_extension(declared).is_some_and(|usual| usual.eq_ignore_ascii_case(extension));
    (suits && name.len() <= LONGEST_NAME).then(|| name.into_owned())
}

/// Text under a misspelt type is still the body (RFC 2045, 5.2), unless it has a name or is marked as an attachment.
pub fn correct_body_type(part: &mut MimePart<'_>, budget: &Budget) -> Result<()> {
    let declared = part.media_type.as_str();
    let subtype = declared.strip_prefix("text/").unwrap_or_default();
    let may_mean_text =
        || !declared.contains('/') || ["text", "txt", "plain", "htm"].iter().any(|it| declared.contains(it));
    let is_wrong = (file_type::is_malformed(declared) && may_mean_text())
        || matches!(subtype, "text" | "txt" | "x-text" | "x-html")
        || (subtype != "plain" && (subtype.starts_with("pla") || subtype.contains("lain")))
        || ["plain", "html"].iter().any(|meant| is_typo_of(subtype, meant));
    if !is_wrong || is_blank(part.body) || !part.is_inline_or_unmarked() || part.filename().is_some() {
        return Ok(());
    }
    let start = part.content_start(GLANCE_BYTES, budget)?;
    let names_html = declared.contains("htm") || is_typo_of(subtype, "html");
    part.media_type = match file_type::content_type(None, &start) {
        _ if !file_type::is_text(&start) => return Ok(()),
        "text/html" if !declared.contains("plain") => "text/html",
        OCTET_STREAM | "text/xml" if names_html => "text/html",
        OCTET_STREAM | "text/html" => "text/plain",
        _ => return Ok(()),
    }
    .to_owned();
    Ok(())
}

/// Whether one letter is missing or added, or two are swapped. A changed letter may spell another type.
fn is_typo_of(written: &str, meant: &str) -> bool {
    let same = written.bytes().zip(meant.bytes()).take_while(|(one, other)| one == other).count();
    match (&written.as_bytes()[same..], &meant.as_bytes()[same..]) {
        ([a, b, rest @ ..], [c, d, others @ ..]) if (a, b, rest) == (d, c, others) => true,
        (written, meant) => written.get(1..) == Some(meant) || meant.get(1..) == Some(written),
    }
}

/// The type that the file's bytes or its name show, if the declared one says nothing or the bytes contradict it.
pub fn found_type(
    part: &MimePart<'_>,
    name: Option<&str>,
    is_bare_file: bool,
    budget: &Budget,
) -> Result<Option<&'static str>> {
    const OUTLOOK_ITEM: &str = "application/vnd.ms-outlook";
    let (name, declared) = (name.map(names::tidy), part.media_type.as_str());
    let extension = name.as_deref().and_then(|name| name.rsplit_once('.')).map(|(_, extension)| extension);
    let is_named = |wanted: &str| extension.is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
    // Other programs than Outlook give a MIME message the same extension.
    if (is_named("msg") || declared == OUTLOOK_ITEM) && !declared.starts_with("message/") {
        let start = part.content_start(SNIFF_BYTES, budget)?;
        if file_type::is_text(&start) && input::is_mail(&start) {
            return Ok(Some("message/rfc822"));
        }
    }
    let sniff = || Ok(Some(file_type::content_type(name.as_deref(), &part.content_start(SNIFF_BYTES, budget)?)));
    if is_bare_file || file_type::says_nothing(declared) {
        return sniff();
    }
    let is_binary = || part.content_start(GLANCE_BYTES, budget).map(|start| file_type::is_binary(&start));
    if declared.starts_with("text/") || matches!(declared, "application/xml" | "application/json") {
        return if is_binary()? { sniff() } else { Ok(None) };
    }
    // PDF has other spellings, and some programs' own formats are PDF inside, as Illustrator's is.
    let may_be_pdf = declared.strip_prefix("application/").is_some_and(|subtype| {
        subtype.contains("pdf") || !(is_named("pdf") || media_type::usual_extension(declared).is_some())
    });
    if !may_be_pdf && part.content_start(GLANCE_BYTES, budget)?.starts_with(b"%PDF-") {
        return Ok(Some("application/pdf"));
    }
    // Types have many aliases, so only a common type is overruled, and only if the extension and the bytes agree.
    let Some(usual) = media_type::usual_extension(declared) else { return Ok(None) };
    let other = extension.filter(|extension| !extension.eq_ignore_ascii_case(usual)).and_then(media_type::from_name);
    let Some(by_name) = other.filter(|&by_name| by_name != declared) else { return Ok(None) };
    let by_bytes = file_type::content_type(None, &part.content_start(GLANCE_BYTES, budget)?);
    Ok((by_bytes == by_name && is_binary()?).then_some(by_name))
}

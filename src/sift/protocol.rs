//! The parts that mail software writes for other mail software.

use mail_parser::decoders::html::html_to_text;

use super::page::{Role, Use};
use crate::{
    compat::extractor::Verdict,
    mime::part::{Message, Part},
};

const REPORT_TYPES: [&str; 9] = [
    "message/delivery-status",
    "message/global-delivery-status",
    "message/disposition-notification",
    "message/global-disposition-notification",
    "message/feedback-report",
    "message/tracking-status",
    "message/global-headers",
    "message/rfc822-headers",
    "text/rfc822-headers",
];

const BODY_RENDERINGS: [&str; 4] = ["text/enriched", "text/richtext", "text/watch-html", "text/x-amp-html"];

/// Whether a mail system wrote the message to report on another one.
pub fn is_bounce(message: &Message<'_>) -> bool {
    let has_report = message.parts.iter().any(|part| {
        part.media_type == "multipart/report"
            || part.media_type == "message/delivery-status" && part.is_inline_or_unmarked()
    });
    let is_daemon = || {
        message.root().fields().any(|field| {
            field.is("x-failed-recipients")
                || (field.is("from") && field.text().to_ascii_lowercase().contains("mailer-daemon"))
        })
    };
    has_report || is_daemon()
}

/// Why a part is dropped, if it is machinery. `name` is in lower case, and empty if there is none.
pub fn judge(message: &Message<'_>, part: &Part<'_>, name: &str, uses: &[Use]) -> Option<Verdict> {
    let kind = part.media_type.as_str();
    let is_in = |media_type: &str| message.is_child_of(part, media_type);
    let is_signature = || {
        let signs_parent = is_in("multipart/signed") && kind.contains("signature");
        // A list or a gateway may have taken the multipart/signed apart. `report.pdf.p7s` is a file that someone sent.
        signs_parent || name == "smime.p7s" || (kind.ends_with("-signature") && matches!(name, "" | "signature.asc"))
    };
    let is_fork =
        || is_in("multipart/appledouble") || part.encoding.decode_start(part.body, 4).starts_with(b"\0\x05\x16\x07");

    let (rule, reason) = if is_signature() {
        ("detached-signature", "the cryptographic signature of the message")
    } else if kind == "application/pgp-encrypted" && part.body.len() < 100 {
        ("pgp-version", "the version part of PGP/MIME")
    } else if REPORT_TYPES.contains(&kind)
        && (name.is_empty() || is_in("multipart/report") || !part.has_disposition("attachment"))
    {
        ("report-part", "the machine-readable part of a delivery or read report")
    } else if kind == "application/applefile" && is_fork() {
        ("resource-fork", "the AppleDouble resource fork of the file beside it")
    } else if kind == "application/smil" && (name.is_empty() || part.content_id.is_some() || is_in("multipart/related"))
    {
        ("mms-layout", "the slide layout of an MMS")
    } else if BODY_RENDERINGS.contains(&kind) && name.is_empty() && part.is_inline_or_unmarked() {
        ("body-rendering", "the body in another format")
    } else if is_exchange_stub(part, name) {
        ("exchange-stub", "leftover body text that Exchange made into a file")
    } else if !uses.is_empty() && uses.iter().all(|place| place.role == Role::Resource) {
        ("page-resource", "a style sheet or editor data that the body links")
    } else if name.is_empty() && part.body.trim_ascii().is_empty() {
        ("empty", "it has no name and no content")
    } else {
        return None;
    };
    Some(Verdict::drop(rule, reason))
}

/// Exchange gives the same names to real text files that had none, so a stub is also short.
pub fn is_exchange_stub(part: &Part<'_>, name: &str) -> bool {
    const LONGEST_TEXT: usize = 1000;
    const LONGEST_BODY: usize = 32 << 10;
    let Some((number, extension)) = name.strip_prefix("att").and_then(|rest| rest.split_once('.')) else {
        return false;
    };
    if number.len() < 5 || !number.bytes().all(|byte| byte.is_ascii_digit()) || part.body.len() > LONGEST_BODY {
        return false;
    }
    match extension.trim_start_matches('.') {
        "txt" => part.text().trim().len() <= LONGEST_TEXT,
        "htm" | "html" => Some(part.text())
            .is_some_and(|html| !html.contains("data:image/") && html_to_text(&html).trim().len() <= LONGEST_TEXT),
        _ => false,
    }
}

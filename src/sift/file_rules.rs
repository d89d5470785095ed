//! The rules for files that are not images. They are kept, unless mail software wrote them for other mail software or
//! they are wrappers whose contents are listed in their place.

use super::{evidence::Evidence, verdict::Verdict};
use crate::{
    error::Result,
    html::references::Role,
    mail::{StandIn, Wrapper},
    mime::is_blank,
    options::{Given, Kind, Name, Setting, choose},
};

/// What comes back for an attached message: the message, its files, or both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum AttachedMessages {
    Keep,
    Open,
    #[default]
    Both,
}

impl Setting for AttachedMessages {
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        choose(given, kind, name, &[("keep", Self::Keep), ("open", Self::Open), ("both", Self::Both)])
    }
}

/// The part is one line, `Version: 1`. Anything longer under that type is a file.
const LONGEST_PGP_VERSION: usize = 100;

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

pub fn judge(file: &Evidence<'_>, attached_messages: AttachedMessages) -> Verdict {
    if let Some(verdict) = machinery(file).filter(|_| !file.message.is_bare_file) {
        return verdict;
    }
    let opened = || Verdict::drop("opened-wrapper", "opened, and its parts are listed in its place");
    match &file.leaf.wrapper {
        None => Verdict::keep("file", "a file that is not part of the body"),
        Some(Wrapper::Archive) => Verdict::keep("file", "an archive, whose files follow it"),
        Some(Wrapper::Opened) => opened(),
        Some(Wrapper::AttachedMessage) => match attached_messages {
            AttachedMessages::Open if file.leaf.has_warning_inside => {
                Verdict::keep("unreadable-wrapper", "an attached message that could not be read in full")
            }
            AttachedMessages::Open => opened(),
            AttachedMessages::Keep | AttachedMessages::Both => Verdict::keep("attached-message", "an attached message"),
        },
        Some(Wrapper::ReturnedMessage) => {
            Verdict::keep("returned-message", "the message that a report is about, not opened")
        }
        Some(Wrapper::SignedDocument) => {
            Verdict::keep("signed-document", "a signed document in its signed form; the signature is not verified")
        }
        Some(Wrapper::Encrypted) => Verdict::keep("unreadable-wrapper", "an encrypted wrapper, returned as it is"),
        Some(Wrapper::Damaged(why)) => {
            Verdict::keep("unreadable-wrapper", format!("a damaged wrapper, returned as it is: {why}"))
        }
    }
}

/// Why the file is dropped, if it is a part of the workings of mail.
fn machinery(file: &Evidence<'_>) -> Option<Verdict> {
    let Evidence { part, uses, .. } = file;
    let (kind, name) = (part.media_type.as_str(), file.plain_name.as_str());
    let is_in = |media_type: &str| file.is_child_of(media_type);
    let is_signature = || {
        let signs_parent = is_in("multipart/signed") && kind.contains("signature");
        // A list or a gateway may have taken the multipart/signed apart. `report.pdf.p7s` is a file that someone sent.
        signs_parent || name == "smime.p7s" || (kind.ends_with("-signature") && matches!(name, "" | "signature.asc"))
    };

    let (rule, reason) = if matches!(file.leaf.stand_in, Some(StandIn::Removed | StandIn::Pointer)) {
        ("stand-in", "a note in the place of a file that is not in the message")
    } else if is_signature() || file.is_inline_signature {
        ("detached-signature", "the cryptographic signature of the message")
    } else if kind == "text/vnd.google.email-reaction+json" {
        ("reaction", "the machine-readable form of an emoji reaction")
    } else if file.is_picture_twin {
        ("picture-twin", "Outlook's own form of a picture that the message also has in a common one")
    } else if file.is_list_footer {
        ("list-footer", "the footer that a mailing list adds to every message")
    } else if kind == "application/pgp-encrypted" && part.body.len() < LONGEST_PGP_VERSION {
        ("pgp-version", "the version part of PGP/MIME")
    } else if REPORT_TYPES.contains(&kind)
        && (name.is_empty() || is_in("multipart/report") || !part.has_disposition("attachment"))
    {
        ("report-part", "the machine-readable part of a delivery or read report")
    } else if kind == "application/applefile" && (is_in("multipart/appledouble") || file.is_apple_double) {
        ("resource-fork", "the AppleDouble resource fork of the file beside it")
    } else if kind == "application/smil" && (name.is_empty() || part.content_id.is_some() || is_in("multipart/related"))
    {
        ("mms-layout", "the slide layout of an MMS")
    } else if BODY_RENDERINGS.contains(&kind) && name.is_empty() && part.is_inline_or_unmarked() {
        ("body-rendering", "the body in another format")
    } else if file.is_exchange_stub {
        ("exchange-stub", "leftover body text that Exchange made into a file")
    } else if (!uses.is_empty() && uses.iter().all(|place| place.role == Role::Resource))
        || (matches!(name, "oledata.mso" | "editdata.mso") && file.has_address())
    {
        ("page-resource", "a style sheet or editor data that the body links")
    } else if name.is_empty() && is_blank(part.body) {
        ("empty", "it has no name and no content")
    } else {
        return None;
    };
    Some(Verdict::drop(rule, reason))
}

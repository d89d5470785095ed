//! The rules for files that are not images. They are kept, unless mail software wrote them for other mail software or
//! they are wrappers whose contents are listed in their place.

use super::{
    evidence::Evidence,
    verdict::{RuleId, Verdict},
};
use crate::{
    html::references::Purpose,
    mail::{StandIn, Wrapper},
    mime::is_blank,
};

/// What comes back for an attached message: the message, its files, or both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum AttachedMessages {
    Keep,
    Open,
    #[default]
    Both,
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
    let opened = || Verdict::drop(RuleId::OpenedWrapper, "opened, and its parts are listed in its place");
    match &file.leaf.wrapper {
        None => Verdict::keep(RuleId::File, "a file that is not part of the body"),
        Some(Wrapper::Archive) => Verdict::keep(RuleId::File, "an archive, whose files follow it"),
        Some(Wrapper::Opened) => opened(),
        Some(Wrapper::AttachedMessage) => match attached_messages {
            AttachedMessages::Open if file.leaf.has_warning_inside => {
                Verdict::keep(RuleId::UnreadableWrapper, "an attached message that could not be read in full")
            }
            AttachedMessages::Open => opened(),
            AttachedMessages::Keep | AttachedMessages::Both => {
                Verdict::keep(RuleId::AttachedMessage, "an attached message")
            }
        },
        Some(Wrapper::ReturnedMessage) => {
            Verdict::keep(RuleId::ReturnedMessage, "the message that a report is about, not opened")
        }
        Some(Wrapper::SignedDocument) => {
            Verdict::keep(RuleId::SignedDocument, "a signed document in its signed form; the signature is not verified")
        }
        Some(Wrapper::Encrypted) => Verdict::keep(RuleId::UnreadableWrapper, "an encrypted wrapper, returned as it is"),
        Some(Wrapper::Damaged(why)) => {
            Verdict::keep(RuleId::UnreadableWrapper, format!("a damaged wrapper, returned as it is: {why}"))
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
        (RuleId::StandIn, "a note in the place of a file that is not in the message")
    } else if is_signature() || file.is_inline_signature {
        (RuleId::DetachedSignature, "the cryptographic signature of the message")
    } else if kind == "text/vnd.google.email-reaction+json" {
        (RuleId::Reaction, "the machine-readable form of an emoji reaction")
    } else if file.is_picture_twin {
        (RuleId::PictureTwin, "Outlook's own form of a picture that the message also has in a common one")
    } else if file.is_list_footer {
        (RuleId::ListFooter, "the footer that a mailing list adds to every message")
    } else if kind == "application/pgp-encrypted" && part.body.len() < LONGEST_PGP_VERSION {
        (RuleId::PgpVersion, "the version part of PGP/MIME")
    } else if REPORT_TYPES.contains(&kind)
        && (name.is_empty() || is_in("multipart/report") || !part.has_disposition("attachment"))
    {
        (RuleId::ReportPart, "the machine-readable part of a delivery or read report")
    } else if kind == "application/applefile" && (is_in("multipart/appledouble") || file.is_apple_double) {
        (RuleId::ResourceFork, "the AppleDouble resource fork of the file beside it")
    } else if kind == "application/smil" && (name.is_empty() || part.content_id.is_some() || is_in("multipart/related"))
    {
        (RuleId::MmsLayout, "the slide layout of an MMS")
    } else if (BODY_RENDERINGS.contains(&kind) || file.is_chat_data) && name.is_empty() && part.is_inline_or_unmarked()
    {
        (RuleId::BodyRendering, "the body in another format")
    } else if file.leaf.is_exchange_stub {
        (RuleId::ExchangeStub, "leftover body text that Exchange made into a file")
    } else if (!uses.is_empty() && uses.iter().all(|usage| usage.purpose == Purpose::Resource))
        || (matches!(name, "oledata.mso" | "editdata.mso") && file.has_address())
    {
        (RuleId::PageResource, "a style sheet or editor data that the body links")
    } else if name.is_empty() && is_blank(part.body) {
        (RuleId::Empty, "it has no name and no content")
    } else {
        return None;
    };
    Some(Verdict::drop(rule, reason))
}

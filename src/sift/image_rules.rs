//! The rules for images. docs/smart-mode.md has the same tables in words.
//!
//! A few rules are sure, and the first of them that applies decides. Any other picture is judged by the sum of its
//! signs, and then gets the id of the first rule that describes it.

use super::{
    evidence::Evidence,
    picture::{Picture, Size},
    picture_names,
    sighting::{ANY, BANNER, Sighting},
    signs::{Side, Signs},
    verdict::{RuleId, Verdict},
};
use crate::{html::references::Purpose, segments::Use};

// Each size is the largest frame, in CSS pixels, that such pictures were seen to fit in real mail.
/// Emoticons, and the icons of social networks.
const ICON: Size = Size::new(64, 64);
/// The portrait in a signature is often straight from a camera.
const PORTRAIT: Size = Size::new(200, 200);
/// The warning sign in a delivery report.
const BOUNCE_ART: Size = Size::new(320, 320);
/// The blank that Word leaves in place of a remote picture that it did not load.
const WORD_PLACEHOLDER: Size = Size::new(100, 100);
const NARROWER_THAN_SCREENSHOT: Size = Size::new(400, ANY);
/// Any decoration. What is larger is kept, whatever its signs.
const DECORATION: Size = Size::new(ANY, 450);

/// A picture with a side no longer than this is a line or a dot.
const THIN_SIDE: f32 = 8.0;
/// A photo has at least so many pixels on its shorter side.
const PHOTO_SIDE: f32 = 900.0;

struct ImageRule {
    id: RuleId,
    keeps: bool,
    says: &'static str,
    applies: fn(&Sighting<'_>) -> bool,
}

const KEEP: bool = true;
const DROP: bool = false;

#[rustfmt::skip]
const SURE: &[ImageRule] = &[
    ImageRule { id: RuleId::Formula, keeps: KEEP, says: "a formula in the text",
        applies: |it| it.file.is_formula },
    ImageRule { id: RuleId::Spacer, keeps: DROP, says: "a spacer, a line or a tracking pixel",
        applies: |it| (it.usage.is_some() || is_related(it)) && (is_thin(it) || is_placeholder(it)) },
    ImageRule { id: RuleId::AttachedImage, keeps: KEEP, says: "attached as a file",
        applies: |it| it.at(|usage| usage.purpose == Purpose::Link) || (it.usage.is_none() && is_attached(it))
            || is_thumbnail_of_attachment(it) },
    ImageRule { id: RuleId::BounceImage, keeps: DROP, says: "part of a delivery report",
        applies: |it| it.usage.is_some() && it.file.message.is_bounce() && it.fits(BOUNCE_ART) },
    ImageRule { id: RuleId::Background, keeps: DROP, says: "a background of the body",
        applies: |it| it.at(|usage| usage.purpose != Purpose::Picture) },
    ImageRule { id: RuleId::LinkPreview, keeps: DROP, says: "part of the card that a mail client made of a link",
        applies: |it| it.at(|usage| usage.in_link_preview) },
    ImageRule { id: RuleId::CameraPhoto, keeps: KEEP, says: "a photo with a camera's metadata",
        applies: |it| it.picture.from_camera && !it.is_low() && !it.fits(PORTRAIT) && !it.at(|usage| usage.in_link) },
    ImageRule { id: RuleId::Screenshot, keeps: KEEP, says: "a screenshot or a code to scan",
        applies: |it| !it.at(|usage| usage.in_link) && (is_wide_screenshot(it) || is_code(it)) },
    ImageRule { id: RuleId::SignatureImage, keeps: DROP, says: "part of a signature",
        applies: |it| it.fits(ICON) && it.is_in_signature() },
    ImageRule { id: RuleId::Icon, keeps: DROP, says: "an icon or an emoticon",
        applies: |it| it.fits(ICON) },
];

#[rustfmt::skip]
const KINDS_OF_DECORATION: &[ImageRule] = &[
    ImageRule { id: RuleId::SignatureImage, keeps: DROP, says: "part of a signature",
        applies: |it| it.is_in_signature() },
    ImageRule { id: RuleId::LinkedImage, keeps: DROP, says: "a logo, button or banner that leads to a web page",
        applies: |it| it.at(|usage| usage.in_link) },
    ImageRule { id: RuleId::NamedDecoration, keeps: DROP, says: "named as decoration",
        applies: |it| it.is_named_as_decoration() },
    ImageRule { id: RuleId::LayoutImage, keeps: DROP, says: "a logo or banner of the page's layout",
        applies: |it| it.at(|usage| usage.in_table || usage.around.heads_message || usage.around.adjoins_small_print) },
    ImageRule { id: RuleId::BadgeRow, keeps: DROP, says: "one of a row of badges or buttons",
        applies: |it| it.at(|usage| usage.in_row) },
    ImageRule { id: RuleId::QuotedLogo, keeps: DROP, says: "a logo of an earlier message",
        applies: |it| it.at(|usage| usage.in_quote) },
];
const OTHER_DECORATION: ImageRule =
    ImageRule { id: RuleId::Decoration, keeps: DROP, says: "decoration", applies: |_| true };

#[rustfmt::skip]
const KINDS_OF_CONTENT: &[ImageRule] = &[
    ImageRule { id: RuleId::PastedImage, keeps: KEEP, says: "pasted into the text",
        applies: |it| it.at(|usage| usage.around.is_introduced) || picture_names::is_pasted(it.name) },
];
const OTHER_CONTENT: ImageRule =
    ImageRule { id: RuleId::BodyImage, keeps: KEEP, says: "a picture of the body", applies: |_| true };

/// An image that the body has in several places is kept if any of them keeps it.
pub fn judge(file: &Evidence<'_>, picture: Picture, explain: bool) -> Verdict {
    let mut decisions = file.usages().iter().map(|usage| decide(Sighting::new(file, picture, Some(usage))));
    let first = decisions.next().unwrap_or_else(|| decide(Sighting::new(file, picture, None)));
    let Decision { rule, signs, sighting } =
        if first.rule.keeps { first } else { decisions.find(|it| it.rule.keeps).unwrap_or(first) };
    let mut reason = String::new();
    if explain {
        reason.extend([rule.says, ": ", &sighting.describe_size()]);
        reason.extend(signs.reasons().flat_map(|says| [", ", says]));
    }
    Verdict { kept: rule.keeps, rule: rule.id, reason: reason.into(), signs }
}

struct Decision<'a> {
    rule: &'static ImageRule,
    /// Empty unless they were weighed.
    signs: Signs,
    sighting: Sighting<'a>,
}

fn decide(sighting: Sighting<'_>) -> Decision<'_> {
    let first_of = |rules: &'static [ImageRule]| rules.iter().find(|rule| (rule.applies)(&sighting));
    if let Some(rule) = first_of(SURE) {
        return Decision { rule, signs: Signs::default(), sighting };
    }
    let signs = if sighting.fits(DECORATION) { Signs::of(&sighting) } else { Signs::default() };
    let rule = match signs.side() {
        Side::Decoration => first_of(KINDS_OF_DECORATION).unwrap_or(&OTHER_DECORATION),
        Side::Content => first_of(KINDS_OF_CONTENT).unwrap_or(&OTHER_CONTENT),
    };
    Decision { rule, signs, sighting }
}

/// It is marked as an attachment, or nothing about it is made for a body to refer to.
fn is_attached(it: &Sighting<'_>) -> bool {
    it.file.is_marked_attachment() || !(it.file.has_address() || it.file.leaf.data_url.is_some())
}

/// It sits beside the HTML in a multipart/related.
fn is_related(it: &Sighting<'_>) -> bool {
    it.file.has_address() && it.file.is_child_of("multipart/related")
}

/// A large picture that is shown at no size is hidden, which is not the same as thin.
fn is_thin(it: &Sighting<'_>) -> bool {
    let is_thin = |size: Size| size.width.min(size.height) <= THIN_SIDE;
    let pixels = it.picture.pixels;
    pixels.is_some_and(is_thin) || (it.size.is_some_and(is_thin) && pixels.is_none_or(|own| own.fits(BANNER)))
}

fn is_placeholder(it: &Sighting<'_>) -> bool {
    it.name.starts_with("~WRD") && it.picture.pixels.is_some_and(|own| own.fits(WORD_PLACEHOLDER))
}

fn is_thumbnail_of_attachment(it: &Sighting<'_>) -> bool {
    let is_large = it.picture.pixels.is_some_and(|own| own.width.min(own.height) >= PHOTO_SIDE);
    it.file.is_marked_attachment()
        && is_large
        && it.at(|usage| usage.purpose == Purpose::Picture && !usage.in_link && !usage.in_marked_signature)
        && !(it.fits(ICON) || it.is_named_as_decoration() || picture_names::is_from_outlook_signature(it.name))
}

/// Office writes an `alt` that describes the picture.
fn is_wide_screenshot(it: &Sighting<'_>) -> bool {
    !it.fits(NARROWER_THAN_SCREENSHOT)
        && (picture_names::is_pasted(it.name) || it.at(|usage| picture_names::says_screenshot(&usage.alt)))
}

/// A code to pay with may stand below the sign-off. One among the contact details is a business card.
fn is_code(it: &Sighting<'_>) -> bool {
    let is_by_contact =
        |usage: &Use| usage.in_signature && (usage.around.follows_contact || usage.around.precedes_contact);
    !it.at(|usage| usage.in_marked_signature || is_by_contact(usage)) && it.is_called(picture_names::says_code)
}

//! The rules for images. docs/smart-mode.md has the same tables in words.
//!
//! A few rules are sure, and the first of them that applies decides. Any other picture is judged by the sum of its
//! signs, and then gets the id of the first rule that describes it.

use super::{
    evidence::Evidence,
    picture::{Picture, Size},
    picture_names,
    sighting::{ANY, BANNER, Sighting},
    signs,
    verdict::Verdict,
};
use crate::html::references::Role;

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

struct Rule {
    id: &'static str,
    keeps: bool,
    says: &'static str,
    applies: fn(&Sighting<'_>) -> bool,
}

const KEEP: bool = true;
const DROP: bool = false;

#[rustfmt::skip]
const SURE: &[Rule] = &[
    Rule { id: "spacer", keeps: DROP, says: "a spacer, a line or a tracking pixel",
        applies: |it| (it.place.is_some() || is_related(it)) && (is_thin(it) || is_placeholder(it)) },
    Rule { id: "attached-image", keeps: KEEP, says: "attached as a file",
        applies: |it| it.at(|place| place.role == Role::Link) || (it.place.is_none() && is_attached(it))
            || is_thumbnail_of_attachment(it) },
    Rule { id: "bounce-image", keeps: DROP, says: "part of a delivery report",
        applies: |it| it.place.is_some() && it.file.message.is_bounce() && it.fits(BOUNCE_ART) },
    Rule { id: "background", keeps: DROP, says: "a background of the body",
        applies: |it| it.at(|place| place.role != Role::Picture) },
    Rule { id: "link-preview", keeps: DROP, says: "part of the card that a mail client made of a link",
        applies: |it| it.at(|place| place.in_link_preview) },
    Rule { id: "camera-photo", keeps: KEEP, says: "a photo with a camera's metadata",
        applies: |it| it.picture.from_camera && !it.is_low() && !it.fits(PORTRAIT) && !it.at(|place| place.in_link) },
    Rule { id: "screenshot", keeps: KEEP, says: "a screenshot or a code to scan",
        applies: |it| !it.at(|place| place.in_link) && (is_wide_screenshot(it) || is_code(it)) },
    Rule { id: "signature-image", keeps: DROP, says: "part of a signature",
        applies: |it| it.fits(ICON) && it.is_in_signature() },
    Rule { id: "icon", keeps: DROP, says: "an icon or an emoticon",
        applies: |it| it.fits(ICON) },
];

#[rustfmt::skip]
const KINDS_OF_DECORATION: &[Rule] = &[
    Rule { id: "signature-image", keeps: DROP, says: "part of a signature",
        applies: |it| it.is_in_signature() },
    Rule { id: "linked-image", keeps: DROP, says: "a logo, button or banner that leads to a web page",
        applies: |it| it.at(|place| place.in_link) },
    Rule { id: "named-decoration", keeps: DROP, says: "named as decoration",
        applies: |it| it.is_named_as_decoration() },
    Rule { id: "layout-image", keeps: DROP, says: "a logo or banner of the page's layout",
        applies: |it| it.at(|place| place.in_table || place.around.heads_message || place.around.adjoins_small_print) },
    Rule { id: "badge-row", keeps: DROP, says: "one of a row of badges or buttons",
        applies: |it| it.at(|place| place.in_row) },
    Rule { id: "quoted-logo", keeps: DROP, says: "a logo of an earlier message",
        applies: |it| it.at(|place| place.in_quote) },
];
const OTHER_DECORATION: Rule =
    Rule { id: "decoration", keeps: DROP, says: "a picture with many signs of decoration", applies: |_| true };

#[rustfmt::skip]
const KINDS_OF_CONTENT: &[Rule] = &[
    Rule { id: "pasted-image", keeps: KEEP, says: "pasted into the text",
        applies: |it| it.at(|place| place.around.is_introduced) || picture_names::is_pasted(it.name) },
];
const OTHER_CONTENT: Rule =
    Rule { id: "body-image", keeps: KEEP, says: "a picture with too few signs of decoration", applies: |_| true };

/// An image that the body has in several places is kept if any of them keeps it.
pub fn judge(file: &Evidence<'_>, picture: Picture, explain: bool) -> Verdict {
    let decide = |place| {
        let sighting = Sighting::new(file, picture, place);
        (rule_for(&sighting), sighting)
    };
    let mut decisions = file.places().iter().map(|place| decide(Some(place)));
    let first = decisions.next().unwrap_or_else(|| decide(None));
    let (rule, sighting) = if first.0.keeps { first } else { decisions.find(|(rule, _)| rule.keeps).unwrap_or(first) };
    let reason = if explain { reason_for(rule, &sighting) } else { String::new() };
    if rule.keeps { Verdict::keep(rule.id, reason) } else { Verdict::drop(rule.id, reason) }
}

fn rule_for(it: &Sighting<'_>) -> &'static Rule {
    let first_of = |rules: &'static [Rule]| rules.iter().find(|rule| (rule.applies)(it));
    first_of(SURE).unwrap_or_else(|| match it.fits(DECORATION) && signs::add_up_to_decoration(it) {
        true => first_of(KINDS_OF_DECORATION).unwrap_or(&OTHER_DECORATION),
        false => first_of(KINDS_OF_CONTENT).unwrap_or(&OTHER_CONTENT),
    })
}

/// The signs are listed only where they decided.
fn reason_for(rule: &Rule, it: &Sighting<'_>) -> String {
    let mut pieces = Vec::with_capacity(16);
    let size = it.describe_size();
    pieces.extend([rule.says, ": ", &size]);
    let was_weighed = it.fits(DECORATION) && !SURE.iter().any(|sure| (sure.applies)(it));
    if was_weighed {
        pieces.extend(signs::of(it).flat_map(|sign| [", ", sign.says]));
    }
    pieces.concat()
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
        && it.at(|place| place.role == Role::Picture && !place.in_link && !place.in_signature)
        && !(it.fits(ICON) || it.is_named_as_decoration() || picture_names::is_from_outlook_signature(it.name))
}

/// Office writes an `alt` that describes the picture.
fn is_wide_screenshot(it: &Sighting<'_>) -> bool {
    !it.fits(NARROWER_THAN_SCREENSHOT)
        && (picture_names::is_pasted(it.name) || it.at(|place| picture_names::says_screenshot(&place.alt)))
}

fn is_code(it: &Sighting<'_>) -> bool {
    !it.at(|place| place.in_signature) && it.is_called(picture_names::says_code)
}

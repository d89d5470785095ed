//! The rules for images, as one table. docs/smart-mode.md has the same table in words.

use std::fmt::Write;

use super::{
    evidence::Evidence,
    naming::stem_of_url,
    page::{Signature, Use},
    picture::{Picture, Size},
    verdict::Verdict,
};
use crate::html::references::Role;

// Each size is the largest frame, in CSS pixels, that such pictures were seen to fit in real mail.
const ANY: u16 = u16::MAX;
/// Emoticons, and the icons of social networks.
const ICON: Size = Size::new(64, 64);
/// A picture that leads to a web page and is no larger is a button.
const BUTTON: Size = Size::new(140, 140);
/// One of several buttons in a row, such as those of the app stores.
const BADGE: Size = Size::new(200, 80);
/// The portrait in a signature is often straight from a camera.
const PORTRAIT: Size = Size::new(200, 200);
const SQUARE_LOGO: Size = Size::new(260, 260);
const OBLONG_LOGO: Size = Size::new(450, 200);
/// With [`LOGO_STRIP_ASPECT`]: a logo with a slogan or awards beside it.
const LOGO_STRIP: Size = Size::new(720, 260);
const LOGO_BESIDE_CONTACT: Size = Size::new(400, 130);
const LOGO_IN_TABLE: Size = Size::new(300, 200);
const LOGO_IN_QUOTE: Size = Size::new(260, 80);
/// The advertisement that a company puts under every signature.
const SIGNATURE_BANNER: Size = Size::new(900, 400);
/// The warning sign in a delivery report.
const BOUNCE_ART: Size = Size::new(320, 320);
/// The blank that Word leaves in place of a remote picture that it did not load.
const WORD_PLACEHOLDER: Size = Size::new(100, 100);
/// No higher than a few lines of text.
const LOW: Size = Size::new(ANY, 80);
const BANNER: Size = Size::new(ANY, 200);
const LETTERHEAD_BANNER: Size = Size::new(ANY, 320);
/// A screenshot is wider than this, and a line cut from a screen is wider than the next.
const NARROWER_THAN_SCREENSHOT: Size = Size::new(400, ANY);
const NARROWER_THAN_SNIP: Size = Size::new(300, ANY);

/// A picture with a side no longer than this is a line or a dot.
const THIN_SIDE: f32 = 8.0;
/// A photo has at least so many pixels on its shorter side.
const PHOTO_SIDE: f32 = 900.0;
// Widths over heights.
const LINKED_BANNER_ASPECT: f32 = 1.9;
const LOGO_STRIP_ASPECT: f32 = 2.5;
const LAYOUT_BANNER_ASPECT: f32 = 3.5;

/// One image at one place in the HTML, or at none.
struct Sighting<'a> {
    file: &'a Evidence<'a>,
    picture: Picture,
    name: &'a str,
    place: Option<&'a Use>,
    /// The size that it is shown at, or else its own.
    size: Option<Size>,
}

struct Rule {
    id: &'static str,
    keeps: bool,
    says: &'static str,
    applies: fn(&Sighting<'_>) -> bool,
}

const KEEP: bool = true;
const DROP: bool = false;

/// The first rule that applies decides. An image to which none applies is kept.
#[rustfmt::skip]
const RULES: [Rule; 14] = [
    Rule { id: "spacer", keeps: DROP, says: "a spacer, a line or a tracking pixel",
        applies: |it| (it.place.is_some() || it.is_related()) && (it.is_thin() || it.is_placeholder()) },
    Rule { id: "attached-image", keeps: KEEP, says: "attached as a file",
        applies: |it| it.at(|place| place.role == Role::Link) || (it.place.is_none() && it.is_attached())
            || it.is_thumbnail_of_attachment() },
    Rule { id: "bounce-image", keeps: DROP, says: "part of a delivery report",
        applies: |it| it.place.is_some() && it.file.message.is_bounce() && it.fits(BOUNCE_ART) },
    Rule { id: "background", keeps: DROP, says: "a background of the body",
        applies: |it| it.at(|place| place.role != Role::Picture) },
    Rule { id: "camera-photo", keeps: KEEP, says: "a photo with a camera's metadata",
        applies: |it| it.picture.from_camera && !it.is_low() && !it.fits(PORTRAIT) && !it.at(|place| place.in_link) },
    Rule { id: "screenshot", keeps: KEEP, says: "a screenshot or a code to scan",
        applies: |it| !it.at(|place| place.in_link) && (it.is_wide_screenshot() || it.is_code()) },
    Rule { id: "signature-image", keeps: DROP, says: "part of a signature",
        applies: |it| match it.signature() {
            Some(Signature::Marked) if it.name.starts_with("Outlook-") => it.fits(SIGNATURE_BANNER),
            Some(_) if it.at(|place| place.in_link) => it.fits(SIGNATURE_BANNER),
            Some(Signature::ContactDetails) => it.fits(LOGO_BESIDE_CONTACT),
            Some(_) => it.is_logo_sized(),
            None => false,
        } },
    Rule { id: "icon", keeps: DROP, says: "an icon or an emoticon",
        applies: |it| it.fits(ICON) },
    Rule { id: "linked-image", keeps: DROP, says: "a logo, button or banner that leads to a web page",
        applies: |it| it.at(|place| place.in_link) && (it.fits(BUTTON) || it.is_wide(LINKED_BANNER_ASPECT, it.largest_banner())) },
    Rule { id: "pasted-image", keeps: KEEP, says: "pasted into the text",
        applies: |it| it.at(|place| place.is_introduced && !(place.in_table && it.fits(LOGO_IN_TABLE)))
            || is_pasted_name(it.name) },
    Rule { id: "named-decoration", keeps: DROP, says: "named as decoration",
        applies: |it| it.is_logo_sized() && it.is_named_as_decoration() },
    Rule { id: "layout-image", keeps: DROP, says: "a logo or banner of the page's layout",
        applies: |it| it.at(|place| place.in_table || place.is_letterhead) && it.is_low() && !it.is_wide_snip() },
    Rule { id: "badge-row", keeps: DROP, says: "one of a row of badges or buttons",
        applies: |it| it.at(|place| place.in_row) && it.fits(BADGE) },
    Rule { id: "quoted-logo", keeps: DROP, says: "a logo of an earlier message",
        applies: |it| it.at(|place| place.in_quote && !place.precedes_sign_off) && it.fits(LOGO_IN_QUOTE) },
];

const DEFAULT: Rule =
    Rule { id: "body-image", keeps: KEEP, says: "a picture with no sign of decoration", applies: |_| true };

/// An image that the HTML uses in several places is kept if any of them keeps it.
pub fn judge(file: &Evidence<'_>, picture: Picture, explain: bool) -> Verdict {
    let name = file.leaf.name.as_deref().or_else(|| stem_of_url(file.location.as_deref()?)).unwrap_or_default();
    let uses = &file.uses;
    let decide = |place| {
        let sighting = Sighting { file, picture, name, place, size: shown_size(place, picture.pixels) };
        (RULES.iter().find(|rule| (rule.applies)(&sighting)).unwrap_or(&DEFAULT), sighting)
    };
    let kept = uses.iter().map(|place| decide(Some(place))).find(|(rule, _)| rule.keeps);
    let (rule, sighting) = kept.unwrap_or_else(|| decide(uses.first()));
    let reason = if explain { format!("{}: {}", rule.says, sighting.describe()) } else { String::new() };
    if rule.keeps { Verdict::keep(rule.id, reason) } else { Verdict::drop(rule.id, reason) }
}

/// A side that the HTML leaves out follows from the other, as in a browser.
fn shown_size(place: Option<&Use>, pixels: Option<Size>) -> Option<Size> {
    match place.map_or((None, None), |place| (place.width, place.height)) {
        (Some(width), Some(height)) => Some(Size { width, height }),
        (Some(width), None) => pixels.map(|own| Size { width, height: width / own.aspect() }),
        (None, Some(height)) => pixels.map(|own| Size { width: height * own.aspect(), height }),
        (None, None) => pixels,
    }
}

impl Sighting<'_> {
    fn at(&self, test: impl Fn(&Use) -> bool) -> bool {
        self.place.is_some_and(test)
    }

    /// It is marked as an attachment, or nothing about it is made for a body to refer to.
    fn is_attached(&self) -> bool {
        self.file.is_marked_attachment() || !self.file.has_address()
    }

    /// It sits beside the HTML in a multipart/related.
    fn is_related(&self) -> bool {
        self.file.has_address() && self.file.is_child_of("multipart/related")
    }

    fn fits(&self, frame: Size) -> bool {
        self.size.is_some_and(|size| size.fits(frame))
    }

    fn is_wide(&self, aspect: f32, frame: Size) -> bool {
        self.size.is_some_and(|size| size.aspect() >= aspect) && self.fits(frame)
    }

    /// A large picture that is shown at no size is hidden, which is not the same as thin.
    fn is_thin(&self) -> bool {
        let is_thin = |size: Size| size.width.min(size.height) <= THIN_SIDE;
        let pixels = self.picture.pixels;
        pixels.is_some_and(is_thin) || (self.size.is_some_and(is_thin) && pixels.is_none_or(|own| own.fits(BANNER)))
    }

    fn is_low(&self) -> bool {
        self.fits(LOW) || self.is_wide(LAYOUT_BANNER_ASPECT, BANNER)
    }

    /// Reports link their charts to a dashboard, and those are taller than banners, but do not head the page.
    fn largest_banner(&self) -> Size {
        if self.at(|place| place.is_letterhead) { LETTERHEAD_BANNER } else { BANNER }
    }

    fn is_placeholder(&self) -> bool {
        self.name.starts_with("~WRD") && self.picture.pixels.is_some_and(|own| own.fits(WORD_PLACEHOLDER))
    }

    fn is_thumbnail_of_attachment(&self) -> bool {
        let is_large = self.picture.pixels.is_some_and(|own| own.width.min(own.height) >= PHOTO_SIDE);
        let is_decoration =
            self.fits(ICON) || self.is_named_as_decoration() || self.signature() == Some(Signature::Marked);
        self.file.is_marked_attachment()
            && is_large
            && self.at(|place| place.role == Role::Picture && !place.in_link)
            && !is_decoration
    }

    /// Office writes an `alt` that describes the picture.
    fn is_wide_screenshot(&self) -> bool {
        !self.fits(NARROWER_THAN_SCREENSHOT)
            && (is_pasted_name(self.name) || self.at(|place| has_word(&place.alt, &["screenshot"])))
    }

    fn is_code(&self) -> bool {
        let names_code = |text: &str| has_word(text, &["qr", "qrcode", "barcode"]);
        self.signature() != Some(Signature::Marked)
            && (names_code(self.name) || self.at(|place| names_code(&place.alt)))
    }

    /// A line or a row from a screen has the shape of a banner. But it is a PNG, and the sender's client named it.
    fn is_wide_snip(&self) -> bool {
        let name = self.name;
        !self.fits(NARROWER_THAN_SNIP) && name.starts_with("image") && name.ends_with(".png")
    }

    fn is_logo_sized(&self) -> bool {
        self.fits(SQUARE_LOGO) || self.fits(OBLONG_LOGO) || self.is_wide(LOGO_STRIP_ASPECT, LOGO_STRIP)
    }

    /// Apple Mail and Gmail show a file that is dropped on the text with its name as `alt`, and Apple's has a UUID for
    /// a Content-ID. The name of such a file says what it shows, not what it is for.
    fn is_named_as_decoration(&self) -> bool {
        self.at(|place| {
            let is_dropped_in = (place.alt == self.name || is_uuid(self.file.part.cid().unwrap_or_default()))
                && !place.in_table
                && !place.in_link;
            !is_dropped_in && (is_decoration_name(self.name) || is_decoration_name(&place.alt))
        })
    }

    /// Outlook on the web names the pictures of a signature `Outlook-…`, and pasted ones `image.png`.
    fn signature(&self) -> Option<Signature> {
        self.place?.signature.or(self.name.starts_with("Outlook-").then_some(Signature::Marked))
    }

    fn describe(&self) -> String {
        let mut text = match (self.place.map(|place| place.role), self.size) {
            (Some(Role::Picture), Some(size)) => format!("shown at {size}"),
            (Some(Role::Picture), None) => "shown at a size that is not known".to_owned(),
            (Some(Role::Link), _) => "the body links to it".to_owned(),
            (Some(_), _) => "used by the body's style".to_owned(),
            (None, Some(size)) => format!("{size} and not shown in the body"),
            (None, None) => "not shown in the body".to_owned(),
        };
        let facts = [
            (self.at(|place| place.in_link), "inside a link"),
            (self.at(|place| place.in_table), "in a table"),
            (self.at(|place| place.is_letterhead), "above all text"),
            (self.at(|place| place.is_introduced), "after a colon"),
            (self.signature() == Some(Signature::Marked), "in what the mail client marks as the signature"),
            (self.signature() == Some(Signature::SignOff), "below the sign-off"),
            (self.signature() == Some(Signature::ContactDetails), "below contact details"),
            (self.at(|place| place.in_quote), "in a quoted message"),
        ];
        for (_, fact) in facts.iter().filter(|(holds, _)| *holds) {
            let _ = write!(text, " {fact}");
        }
        text
    }
}

/// The names that clients and systems give to what comes from the clipboard or the screen.
fn is_pasted_name(name: &str) -> bool {
    const STARTS: [&str; 10] = [
        "image.png",
        "image0.",
        "grafik.png",
        "pasted",
        "clipboard",
        "snip",
        "capture",
        "captura",
        "bildschirm",
        "scherm",
    ];
    let name = name.to_ascii_lowercase();
    STARTS.iter().any(|start| name.starts_with(start)) || name.replace([' ', '-', '_'], "").contains("screenshot")
}

fn is_decoration_name(text: &str) -> bool {
    const WORDS: [&str; 14] = [
        "logo",
        "logotype",
        "icon",
        "banner",
        "header",
        "footer",
        "signature",
        "divider",
        "spacer",
        "facebook",
        "twitter",
        "linkedin",
        "instagram",
        "youtube",
    ];
    has_word(text, &WORDS)
}

fn has_word(text: &str, words: &[&str]) -> bool {
    text.split(|c: char| !c.is_ascii_alphabetic())
        .any(|word| words.iter().any(|known| word.eq_ignore_ascii_case(known)))
}

fn is_uuid(cid: &str) -> bool {
    let groups = cid.split('@').next().unwrap_or(cid).split('-');
    groups.map(str::len).take(5).eq([8, 4, 4, 4, 12]) && !cid.bytes().take(36).any(|byte| byte.is_ascii_lowercase())
}

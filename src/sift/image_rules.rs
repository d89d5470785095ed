//! The rules for images, as one table. docs/smart-mode.md has the same table in words.

use std::fmt::Write;

use super::{
    page::{Role, Signature, Use},
    picture::{Picture, Size},
};
use crate::compat::extractor::Verdict;

/// What is known of an image part, apart from how the HTML uses it.
pub struct Image<'a> {
    pub name: &'a str,
    pub picture: Picture,
    /// Its disposition is `attachment`, or nothing about it is made for a body to refer to.
    pub is_attached: bool,
    pub is_marked_attachment: bool,
    /// It sits beside the HTML in a multipart/related.
    pub is_related: bool,
    pub in_bounce: bool,
    pub cid: &'a str,
}

/// One image at one place in the HTML, or at none.
struct Evidence<'a> {
    image: &'a Image<'a>,
    place: Option<&'a Use>,
    /// The size that it is shown at, or else its own.
    size: Option<Size>,
}

struct Rule {
    id: &'static str,
    keeps: bool,
    says: &'static str,
    applies: fn(&Evidence<'_>) -> bool,
}

const KEEP: bool = true;
const DROP: bool = false;

/// The first rule that applies decides. An image to which none applies is kept.
#[rustfmt::skip]
const RULES: [Rule; 14] = [
    Rule { id: "spacer", keeps: DROP, says: "a spacer, a line or a tracking pixel",
        applies: |it| (it.place.is_some() || it.image.is_related) && (it.is_thin() || it.is_placeholder()) },
    Rule { id: "attached-image", keeps: KEEP, says: "attached as a file",
        applies: |it| it.at(|place| place.role == Role::Download) || (it.place.is_none() && it.image.is_attached)
            || it.is_thumbnail_of_attachment() },
    Rule { id: "bounce-image", keeps: DROP, says: "part of a delivery report",
        applies: |it| it.place.is_some() && it.image.in_bounce && it.fits(320, 320) },
    Rule { id: "background", keeps: DROP, says: "a background of the body",
        applies: |it| it.at(|place| place.role != Role::Picture) },
    Rule { id: "camera-photo", keeps: KEEP, says: "a photo with a camera's metadata",
        applies: |it| it.image.picture.from_camera && !it.is_low() && !it.fits(200, 200) && !it.at(|place| place.in_link) },
    Rule { id: "screenshot", keeps: KEEP, says: "a screenshot or a code to scan",
        applies: |it| !it.at(|place| place.in_link) && (it.is_wide_screenshot() || it.is_code()) },
    Rule { id: "signature-image", keeps: DROP, says: "part of a signature",
        applies: |it| match it.signature() {
            Some(Signature::Marked) if it.image.name.starts_with("Outlook-") => it.fits(900, 400),
            Some(_) if it.at(|place| place.in_link) => it.fits(900, 400),
            Some(Signature::ContactDetails) => it.fits(400, 130),
            Some(_) => it.is_logo_sized(),
            None => false,
        } },
    Rule { id: "icon", keeps: DROP, says: "an icon or an emoticon",
        applies: |it| it.fits(64, 64) },
    Rule { id: "linked-image", keeps: DROP, says: "a logo, button or banner that leads to a web page",
        applies: |it| it.at(|place| place.in_link) && (it.fits(140, 140) || it.is_wide(1.9, it.banner_height())) },
    Rule { id: "pasted-image", keeps: KEEP, says: "pasted into the text",
        applies: |it| it.at(|place| place.is_introduced && !(place.in_table && it.fits(300, 200)))
            || is_pasted_name(it.image.name) },
    Rule { id: "named-decoration", keeps: DROP, says: "named as decoration",
        applies: |it| it.is_logo_sized() && it.is_named_as_decoration() },
    Rule { id: "layout-image", keeps: DROP, says: "a logo or banner of the page's layout",
        applies: |it| it.at(|place| place.in_table || place.is_letterhead) && it.is_low() && !it.is_wide_snip() },
    Rule { id: "badge-row", keeps: DROP, says: "one of a row of badges or buttons",
        applies: |it| it.at(|place| place.in_row) && it.fits(200, 80) },
    Rule { id: "quoted-logo", keeps: DROP, says: "a logo of an earlier message",
        applies: |it| it.at(|place| place.in_quote && !place.precedes_sign_off) && it.fits(260, 80) },
];

const DEFAULT: Rule =
    Rule { id: "body-image", keeps: KEEP, says: "a picture with no sign of decoration", applies: |_| true };

/// An image that the HTML uses in several places is kept if any of them keeps it.
pub fn judge(image: &Image<'_>, uses: &[Use], explain: bool) -> Verdict {
    let decide = |place| {
        let evidence = Evidence { image, place, size: shown_size(place, image.picture.pixels) };
        (RULES.iter().find(|rule| (rule.applies)(&evidence)).unwrap_or(&DEFAULT), evidence)
    };
    let kept = uses.iter().map(|place| decide(Some(place))).find(|(rule, _)| rule.keeps);
    let (rule, evidence) = kept.unwrap_or_else(|| decide(uses.first()));
    let reason = if explain { format!("{}: {}", rule.says, evidence.describe()) } else { String::new() };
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

impl Evidence<'_> {
    fn at(&self, test: impl Fn(&Use) -> bool) -> bool {
        self.place.is_some_and(test)
    }

    fn fits(&self, width: u16, height: u16) -> bool {
        self.size.is_some_and(|size| size.fits(width, height))
    }

    fn is_wide(&self, aspect: f32, height: u16) -> bool {
        self.size.is_some_and(|size| size.aspect() >= aspect) && self.fits(u16::MAX, height)
    }

    /// A large picture that is shown at no size is hidden, which is not the same as thin.
    fn is_thin(&self) -> bool {
        let is_thin = |size: Size| size.width.min(size.height) <= 8.0;
        let pixels = self.image.picture.pixels;
        pixels.is_some_and(is_thin)
            || (self.size.is_some_and(is_thin) && pixels.is_none_or(|own| own.fits(u16::MAX, 200)))
    }

    fn is_low(&self) -> bool {
        self.fits(u16::MAX, 80) || self.is_wide(3.5, 200)
    }

    /// Reports link their charts to a dashboard, and those are taller than banners, but do not head the page.
    fn banner_height(&self) -> u16 {
        if self.at(|place| place.is_letterhead) { 320 } else { 200 }
    }

    /// Word leaves a blank in place of a remote picture that it did not load.
    fn is_placeholder(&self) -> bool {
        self.image.name.starts_with("~WRD") && self.image.picture.pixels.is_some_and(|own| own.fits(100, 100))
    }

    fn is_thumbnail_of_attachment(&self) -> bool {
        let is_large = self.image.picture.pixels.is_some_and(|own| own.width.min(own.height) >= 900.0);
        let is_decoration =
            self.fits(64, 64) || self.is_named_as_decoration() || self.signature() == Some(Signature::Marked);
        self.image.is_marked_attachment
            && is_large
            && self.at(|place| place.role == Role::Picture && !place.in_link)
            && !is_decoration
    }

    /// Office writes an `alt` that describes the picture.
    fn is_wide_screenshot(&self) -> bool {
        !self.fits(400, u16::MAX)
            && (is_pasted_name(self.image.name) || self.at(|place| has_word(&place.alt, &["screenshot"])))
    }

    fn is_code(&self) -> bool {
        let names_code = |text: &str| has_word(text, &["qr", "qrcode", "barcode"]);
        self.signature() != Some(Signature::Marked)
            && (names_code(self.image.name) || self.at(|place| names_code(&place.alt)))
    }

    /// A line or a row from a screen has the shape of a banner. But it is a PNG, and the sender's client named it.
    fn is_wide_snip(&self) -> bool {
        let name = self.image.name;
        !self.fits(300, u16::MAX) && name.starts_with("image") && name.ends_with(".png")
    }

    fn is_logo_sized(&self) -> bool {
        self.fits(260, 260) || self.fits(450, 200) || (self.fits(720, 260) && self.is_wide(2.5, 260))
    }

    /// Apple Mail and Gmail show a file that is dropped on the text with its name as `alt`, and Apple's has a UUID for
    /// a Content-ID. The name of such a file says what it shows, not what it is for.
    fn is_named_as_decoration(&self) -> bool {
        self.at(|place| {
            let is_dropped_in =
                (place.alt == self.image.name || is_uuid(self.image.cid)) && !place.in_table && !place.in_link;
            !is_dropped_in && (is_decoration_name(self.image.name) || is_decoration_name(&place.alt))
        })
    }

    /// Outlook on the web names the pictures of a signature `Outlook-…`, and pasted ones `image.png`.
    fn signature(&self) -> Option<Signature> {
        self.place?.signature.or(self.image.name.starts_with("Outlook-").then_some(Signature::Marked))
    }

    fn describe(&self) -> String {
        let mut text = match (self.place.map(|place| place.role), self.size) {
            (Some(Role::Picture), Some(size)) => format!("shown at {size}"),
            (Some(Role::Picture), None) => "shown at a size that is not known".to_owned(),
            (Some(Role::Download), _) => "the body links to it".to_owned(),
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

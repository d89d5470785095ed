//! The signs that a picture is decoration, or that it was meant. None is proof, so their weights are added up.
//!
//! `scripts/fit-weights.js` makes `weights.rs`. It reads the `for_decoration` and `for_content` rows of this file, and
//! learns which signs a picture has from the words of its reason, so those have no comma.

use super::{
    picture::Size,
    picture_names,
    sighting::{ANY, BANNER, Sighting},
    weights,
};

// Each size is the largest frame, in CSS pixels, that such pictures were seen to fit in real mail.
/// Most logos, badges and portraits.
const SMALL_LOGO: Size = Size::new(260, 140);
/// The advertisement or business card that a company puts under every signature, and the head of a template.
const LARGE_BANNER: Size = Size::new(720, 320);
/// A logo is seldom made wider than this, and a strip that is cut from a screen seldom narrower.
const NARROWER_THAN_SCREEN: Size = Size::new(699, ANY);
/// A wide logo that is shown no wider than this was made large only to look sharp.
const NARROWER_THAN_TEXT: Size = Size::new(400, ANY);

/// A picture that leads to a web page and is no larger is a button.
const BUTTON: Size = Size::new(140, 140);
/// Width over height.
const LINKED_BANNER_ASPECT: f32 = 1.9;
/// One of several buttons in a row, or the logo of an earlier message.
const BADGE: Size = Size::new(260, 80);

pub struct Sign {
    pub says: &'static str,
    weight: i16,
    holds: fn(&Sighting<'_>) -> bool,
}

/// The fit may not give it a weight below zero, so that a chance of the corpus cannot turn its meaning round.
const fn for_decoration(weight: i16, says: &'static str, holds: fn(&Sighting<'_>) -> bool) -> Sign {
    Sign { says, weight, holds }
}

const fn for_content(weight: i16, says: &'static str, holds: fn(&Sighting<'_>) -> bool) -> Sign {
    Sign { says, weight: -weight, holds }
}

#[rustfmt::skip]
const SIGNS: &[Sign] = &[
    for_decoration(weights::BANNER_SIZED, "no larger than a banner", |it| it.fits(LARGE_BANNER)),
    for_decoration(weights::LOGO_SIZED, "logo-sized", |it| it.is_logo_sized()),
    for_decoration(weights::SMALL, "small", |it| it.fits(SMALL_LOGO)),
    for_decoration(weights::SIGNATURE_LOGO, "placed like the logo of a signature", |it| it.is_logo_sized() && it.is_in_signature()),
    for_decoration(weights::MARKED, "in what the mail client marks as the signature", |it| it.at(|at| at.in_marked_signature)),
    for_decoration(weights::SIGN_OFF, "below the sign-off", |it| it.at(|at| at.around.follows_sign_off)),
    for_decoration(weights::SHORT_LINES, "below closing lines such as a name and a title",
        |it| it.at(|at| at.around.follows_short_lines)),
    for_decoration(weights::BELOW_CONTACT, "below contact details", |it| it.at(|at| at.around.follows_contact)),
    for_decoration(weights::ABOVE_CONTACT, "above contact details", |it| it.is_above_contact()),
    for_decoration(weights::SMALL_PRINT, "next to small print", |it| it.at(|at| at.around.adjoins_small_print)),
    for_decoration(weights::HEAD, "above all text", |it| it.at(|at| at.around.heads_message)),
    for_decoration(weights::LETTERHEAD, "above the greeting",
        |it| it.is_logo_sized() && it.at(|at| at.around.heads_message && at.around.precedes_greeting)),
    for_decoration(weights::BUTTON, "a link shaped like a button or a banner", is_linked_banner),
    for_decoration(weights::TABLE, "in a table that ends the message",
        |it| it.at(|at| at.in_table && !at.around.precedes_sentence && !at.around.precedes_sign_off)),
    for_decoration(weights::STRIP, "a low strip of the layout",
        |it| it.is_low() && it.at(|at| at.in_table || at.around.heads_message)),
    for_decoration(weights::ROW, "in a row of badges", |it| it.fits(BADGE) && it.at(|at| at.in_row)),
    for_decoration(weights::QUOTE, "at the end of a quoted message",
        |it| it.fits(BADGE) && it.at(|at| at.in_quote && !at.around.precedes_sign_off && !at.around.precedes_sentence)),
    for_decoration(weights::DECORATION_NAME, "named as decoration", |it| it.is_named_as_decoration()),
    for_decoration(weights::NO_CLIENT, "not placed by a known mail client", |it| it.usage.is_some() && !is_from_client(it)),
    for_decoration(weights::BULK, "in bulk mail", |it| it.is_logo_sized() && it.file.is_in_bulk_mail),
    for_content(weights::SCREEN_WIDE, "as wide as a window", is_screen_wide),
    for_content(weights::COLON, "after a colon", |it| is_in_text(it) && it.at(|at| at.around.is_introduced)),
    for_content(weights::POINTED_TO, "after words that point to it", |it| is_in_text(it) && it.at(|at| at.around.is_pointed_to)),
    for_content(weights::ABOVE_SENTENCE, "above running text",
        |it| is_in_text(it) && it.at(|at| at.around.precedes_sentence && !at.around.precedes_greeting)),
    for_content(weights::ABOVE_SIGN_OFF, "above the sign-off",
        |it| it.at(|at| at.around.precedes_sign_off && !at.around.precedes_greeting && !at.around.follows_sign_off)),
    for_content(weights::PASTED_NAME, "named as pasted", |it| it.is_called(picture_names::is_pasted)),
    for_content(weights::DROPPED_IN, "dropped in as a file", |it| it.is_dropped_in()),
    for_content(weights::OFFICE_ALT, "described by Office", |it| it.at(|at| picture_names::is_generated_description(&at.alt))),
];

/// A template has text around its pictures too, which says nothing about them.
fn is_in_text(it: &Sighting<'_>) -> bool {
    it.at(|usage| !usage.in_table && !usage.in_link)
}

/// The banner of a signature often has twice the pixels that it is shown at, and so is as wide.
fn is_screen_wide(it: &Sighting<'_>) -> bool {
    let is_banner = it.fits(LARGE_BANNER) && it.at(|usage| usage.in_marked_signature || usage.around.follows_contact);
    is_in_text(it)
        && !is_banner
        && it.picture.pixels.is_some_and(|own| !own.fits(NARROWER_THAN_SCREEN))
        && !it.fits(NARROWER_THAN_TEXT)
}

/// Plain text does not say how large a picture was shown, so there its shape alone counts.
fn is_linked_banner(it: &Sighting<'_>) -> bool {
    let frame = match it.at(|usage| usage.around.heads_message) || it.is_in_signature() {
        _ if it.file.uses.is_empty() => Size::new(ANY, ANY),
        true => LARGE_BANNER,
        // A chart that leads to a dashboard stands in the text, and is higher.
        false => BANNER,
    };
    it.at(|usage| usage.in_link) && (it.fits(BUTTON) || it.is_wide(LINKED_BANNER_ASPECT, frame))
}

fn is_from_client(it: &Sighting<'_>) -> bool {
    picture_names::is_from_mail_client(it.cid())
        || picture_names::is_numbered(it.name)
        || it.file.leaf.data_url.is_some()
}

pub fn of<'s>(sighting: &'s Sighting<'s>) -> impl Iterator<Item = &'static Sign> + 's {
    SIGNS.iter().filter(|sign| (sign.holds)(sighting))
}

/// Whether the signs make decoration ten times as likely as content, as to lose a picture is so much worse.
pub fn add_up_to_decoration(sighting: &Sighting<'_>) -> bool {
    of(sighting).map(|sign| sign.weight).sum::<i16>() > weights::THRESHOLD
}

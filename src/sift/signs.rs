//! The signs that a picture is decoration, or that it was meant. None is proof, so their weights are added up.
//!
//! `scripts/fit-weights.js` makes `weights.rs`. It gets the table, and each picture's signs, from `wire/signs.rs`.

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

/// The fit gives no weight below zero, so that a chance of the corpus cannot turn a sign's meaning round.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Decoration,
    Content,
}

pub struct Sign {
    /// That of its weight in `weights.rs`.
    pub name: &'static str,
    pub side: Side,
    says: &'static str,
    weight: i16,
    holds: fn(&Sighting<'_>) -> bool,
}

macro_rules! sign {
    ($side:ident, $name:ident, $says:literal, $holds:expr) => {
        Sign { name: stringify!($name), side: Side::$side, says: $says, weight: weights::$name, holds: $holds }
    };
}

#[rustfmt::skip]
pub const SIGNS: &[Sign] = &[
    sign!(Decoration, BANNER_SIZED, "no larger than a banner", |it| it.fits(LARGE_BANNER)),
    sign!(Decoration, LOGO_SIZED, "logo-sized", |it| it.is_logo_sized()),
    sign!(Decoration, SMALL, "small", |it| it.fits(SMALL_LOGO)),
    sign!(Decoration, SIGNATURE_LOGO, "placed like the logo of a signature", |it| it.is_logo_sized() && it.is_in_signature()),
    sign!(Decoration, MARKED, "in what the mail client marks as the signature", |it| it.at(|at| at.in_marked_signature)),
    sign!(Decoration, SIGN_OFF, "below the sign-off", |it| it.at(|at| at.around.follows_sign_off)),
    sign!(Decoration, SHORT_LINES, "below closing lines such as a name and a title",
        |it| it.at(|at| at.around.follows_short_lines)),
    sign!(Decoration, BELOW_CONTACT, "below contact details", |it| it.at(|at| at.around.follows_contact)),
    sign!(Decoration, ABOVE_CONTACT, "above contact details", |it| it.is_above_contact()),
    sign!(Decoration, SMALL_PRINT, "next to small print", |it| it.at(|at| at.around.adjoins_small_print)),
    sign!(Decoration, HEAD, "above all text", |it| it.at(|at| at.around.heads_message)),
    sign!(Decoration, LETTERHEAD, "above the greeting",
        |it| it.is_logo_sized() && it.at(|at| at.around.heads_message && at.around.precedes_greeting)),
    sign!(Decoration, BUTTON, "a link shaped like a button or a banner", is_linked_banner),
    sign!(Decoration, TABLE, "in a table that ends the message",
        |it| it.at(|at| at.in_table && !at.around.precedes_sentence && !at.around.precedes_sign_off)),
    sign!(Decoration, STRIP, "a low strip of the layout",
        |it| it.is_low() && it.at(|at| at.in_table || at.around.heads_message)),
    sign!(Decoration, ROW, "in a row of badges", |it| it.fits(BADGE) && it.at(|at| at.in_row)),
    sign!(Decoration, QUOTE, "at the end of a quoted message",
        |it| it.fits(BADGE) && it.at(|at| at.in_quote && !at.around.precedes_sign_off && !at.around.precedes_sentence)),
    sign!(Decoration, DECORATION_NAME, "named as decoration", |it| it.is_named_as_decoration()),
    sign!(Decoration, NO_CLIENT, "not placed by a known mail client", |it| it.usage.is_some() && !is_from_client(it)),
    sign!(Decoration, BULK_HEAD, "at the head of bulk mail", |it| it.file.is_in_bulk_mail && it.at(|at| at.around.heads_message)),
    sign!(Decoration, REPEATED, "repeated in the thread", is_repeated),
    sign!(Decoration, ALT, "given a description, as in a template", has_written_alt),
    sign!(Content, SCREEN_WIDE, "as wide as a window", is_screen_wide),
    sign!(Content, COLON, "after a colon", |it| is_in_text(it) && it.at(|at| at.around.is_introduced)),
    sign!(Content, ABOVE_SENTENCE, "above running text",
        |it| is_in_text(it) && it.at(|at| at.around.precedes_sentence && !at.around.precedes_greeting)),
    sign!(Content, ABOVE_SIGN_OFF, "above the sign-off",
        |it| it.at(|at| at.around.precedes_sign_off && !at.around.precedes_greeting && !at.around.follows_sign_off)),
    sign!(Content, PASTED_NAME, "named as pasted", |it| it.is_called(picture_names::is_pasted)),
    sign!(Content, DROPPED_IN, "dropped in as a file", |it| it.is_dropped_in()),
    sign!(Content, OFFICE_ALT, "described by Office", |it| it.at(|at| picture_names::is_generated_description(&at.alt))),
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

/// A signature comes back with each message of its author, as a copy or as one part that is shown again.
fn is_repeated(it: &Sighting<'_>) -> bool {
    it.file.copy_group.is_some() || it.file.usages().iter().any(|other| it.at(|own| own.in_quote != other.in_quote))
}

/// Whoever pastes a picture leaves its `alt` to their client, which writes the file's name or a description of its own.
fn has_written_alt(it: &Sighting<'_>) -> bool {
    let is_clients = |alt: &str| {
        alt.is_empty()
            || alt == it.name
            || picture_names::is_pasted(alt)
            || picture_names::is_generated_description(alt)
    };
    !it.file.uses.is_empty() && it.at(|usage| !is_clients(&usage.alt))
}

fn is_from_client(it: &Sighting<'_>) -> bool {
    picture_names::is_from_mail_client(it.cid())
        || picture_names::is_numbered(it.name)
        || it.file.leaf.data_url.is_some()
}

/// The signs that one picture has: a bit for each of [`SIGNS`].
#[derive(Debug, Clone, Copy, Default)]
pub struct Signs(u64);

impl Signs {
    pub fn of(sighting: &Sighting<'_>) -> Self {
        const { assert!(SIGNS.len() <= u64::BITS as usize) };
        Self(SIGNS.iter().enumerate().map(|(index, sign)| u64::from((sign.holds)(sighting)) << index).sum())
    }

    pub fn iter(self) -> impl Iterator<Item = &'static Sign> {
        SIGNS.iter().enumerate().filter(move |(index, _)| self.0 >> index & 1 == 1).map(|(_, sign)| sign)
    }

    /// Decoration only if the signs make that ten times as likely as content, as to lose a picture is so much worse.
    pub fn side(self) -> Side {
        let sum: i16 = self.iter().map(|it| if it.side == Side::Decoration { it.weight } else { -it.weight }).sum();
        if sum > weights::THRESHOLD { Side::Decoration } else { Side::Content }
    }

    /// The words of the weightiest signs that support [`Self::side`].
    pub fn reasons(self) -> impl Iterator<Item = &'static str> {
        const MOST_REASONS: usize = 2;
        let side = self.side();
        let mut supporting: Vec<_> = self.iter().filter(|sign| sign.side == side && sign.weight > 0).collect();
        supporting.sort_by_key(|sign| -sign.weight);
        supporting.into_iter().take(MOST_REASONS).map(|sign| sign.says)
    }
}

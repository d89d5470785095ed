//! One picture at one place in the body, and the questions that the rules and the signs ask of it.

use super::{
    evidence::Evidence,
    naming::stem_of_url,
    picture::{Picture, Size},
    picture_names,
};
use crate::{html::references::Purpose, segments::Use};

// Each size is the largest frame, in CSS pixels, that such pictures were seen to fit in real mail.
pub const ANY: u16 = u16::MAX;
const SQUARE_LOGO: Size = Size::new(260, 260);
const OBLONG_LOGO: Size = Size::new(450, 200);
/// With [`LOGO_STRIP_ASPECT`]: a logo with a slogan or awards beside it.
const LOGO_STRIP: Size = Size::new(720, 260);
/// No higher than a few lines of text.
const LOW: Size = Size::new(ANY, 80);
pub const BANNER: Size = Size::new(ANY, 200);

// Widths over heights.
const LOGO_STRIP_ASPECT: f32 = 2.5;
const LAYOUT_BANNER_ASPECT: f32 = 3.5;

/// A name is searched for many words at each place, so no more of it than a file system would take.
const LONGEST_NAME: usize = 255;

pub struct Sighting<'a> {
    pub file: &'a Evidence<'a>,
    pub picture: Picture,
    pub name: &'a str,
    /// `None` if the body does not have it.
    pub usage: Option<&'a Use>,
    /// The size that it is shown at, or else its own.
    pub size: Option<Size>,
}

impl<'a> Sighting<'a> {
    pub fn new(file: &'a Evidence<'a>, picture: Picture, usage: Option<&'a Use>) -> Self {
        let name = file.leaf.name.as_deref().or_else(|| stem_of_url(file.location.as_deref()?)).unwrap_or_default();
        let name = &name[..name.floor_char_boundary(LONGEST_NAME)];
        Self { file, picture, name, usage, size: shown_size(usage, picture.pixels) }
    }

    pub fn at(&self, test: impl Fn(&Use) -> bool) -> bool {
        self.usage.is_some_and(test)
    }

    /// Whether its name or its `alt` passes the test.
    pub fn is_called(&self, test: fn(&str) -> bool) -> bool {
        test(self.name) || self.at(|usage| test(&usage.alt))
    }

    pub fn cid(&self) -> &str {
        self.file.part.cid().unwrap_or_default()
    }

    pub fn fits(&self, frame: Size) -> bool {
        self.size.is_some_and(|size| size.fits(frame))
    }

    pub fn is_wide(&self, aspect: f32, frame: Size) -> bool {
        self.size.is_some_and(|size| size.aspect() >= aspect) && self.fits(frame)
    }

    pub fn is_low(&self) -> bool {
        self.fits(LOW) || self.is_wide(LAYOUT_BANNER_ASPECT, BANNER)
    }

    pub fn is_logo_sized(&self) -> bool {
        self.fits(SQUARE_LOGO) || self.fits(OBLONG_LOGO) || self.is_wide(LOGO_STRIP_ASPECT, LOGO_STRIP)
    }

    /// Whether anything says that it stands in a signature.
    pub fn is_in_signature(&self) -> bool {
        self.at(|usage| {
            let around = usage.around;
            let is_named_so = picture_names::is_from_outlook_signature(self.name) && !around.precedes_sign_off;
            usage.in_signature
                || usage.in_marked_signature
                || around.follows_sign_off
                || around.follows_name
                || around.follows_short_lines
                || around.follows_contact
                || is_named_so
        }) || self.is_above_contact()
    }

    /// A picture that ends the letter stands above contact details too, but below a sentence and in no table.
    pub fn is_above_contact(&self) -> bool {
        self.at(|usage| {
            let around = usage.around;
            around.precedes_contact && (usage.in_table || !(around.follows_sentence || around.heads_message))
        })
    }

    /// Gmail shows a file that is dropped on the text with its name as `alt`, and Apple Mail has its own Content-IDs.
    pub fn is_dropped_in(&self) -> bool {
        let has_name_as_alt = |usage: &Use| !usage.alt.is_empty() && usage.alt == self.name;
        self.at(|usage| has_name_as_alt(usage) || picture_names::is_from_apple_mail(self.cid()))
    }

    /// The name of a file that was dropped on the text says what it shows, not what it is for.
    pub fn is_named_as_decoration(&self) -> bool {
        let is_in_text = self.at(|usage| !usage.in_table && !usage.in_link && !usage.around.follows_contact);
        self.usage.is_some() && !(is_in_text && self.is_dropped_in()) && self.is_called(picture_names::says_decoration)
    }

    pub fn describe_size(&self) -> String {
        match (self.usage.map(|usage| usage.purpose), self.size) {
            (Some(_), Some(size)) if self.file.uses.is_empty() => format!("{size} and marked in the plain text"),
            (Some(Purpose::Picture), Some(size)) => format!("shown at {size}"),
            (Some(Purpose::Picture), None) => "shown at a size that is not known".to_owned(),
            (Some(Purpose::Link), _) => "the body links to it".to_owned(),
            (Some(_), _) => "used by the body's style".to_owned(),
            (None, Some(size)) => format!("{size} and not shown in the body"),
            (None, None) => "not shown in the body".to_owned(),
        }
    }
}

/// A side that the HTML leaves out follows from the other, as in a browser.
fn shown_size(usage: Option<&Use>, pixels: Option<Size>) -> Option<Size> {
    match usage.map_or((None, None), |usage| (usage.width, usage.height)) {
        (Some(width), Some(height)) => Some(Size { width, height }),
        (Some(width), None) => pixels.map(|own| Size { width, height: width / own.aspect() }),
        (None, Some(height)) => pixels.map(|own| Size { width: height * own.aspect(), height }),
        (None, None) => pixels,
    }
}

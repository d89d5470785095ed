//! Reads one body for the places where it shows the parts of its message.

use std::collections::HashSet;

use super::{
    conversation::Conversation,
    markup::{HtmlReader, Listener, Open},
    outline::Outline,
    plain::{self, Marker},
    surroundings::{self, Spot},
    targets::{Targets, data_key},
    usage::Use,
};
use crate::{
    error::Result,
    html::{
        references::{Purpose, Reference, has_scheme},
        resolve::url_key,
        text::{last_declaration, unescape},
        tokens::Tag,
    },
    limits::Budget,
    mime::offset_in,
};

const LONGEST_ALT: usize = 200;
/// This many lines below the last picture reach the end of the signature that it may stand in.
const LINES_AFTER_LAST: usize = 40;

/// What is known of a body before it is read.
#[derive(Clone, Copy)]
pub struct BodyContext<'a> {
    /// Its index among the parts of its message.
    pub part: usize,
    /// The key of the URL that its relative ones start from. It may be empty.
    pub base: &'a str,
    pub conversation: &'a Conversation,
    /// Apple Mail cuts one letter into several parts, so only the first can have a letterhead.
    pub follows_text: bool,
    pub budget: &'a Budget,
}

/// Adds the uses that the reader's HTML makes of `targets`, and tells whether it has text.
pub fn read_html(reader: &mut HtmlReader<'_>, context: BodyContext<'_>, targets: &mut Targets<'_>) -> Result<bool> {
    let mut finder =
        UseFinder { html: reader.html(), context, targets, spots: Vec::new(), last_shown: None, row: (0, 0) };
    let outline = reader.read(&mut finder);
    let spots = finder.spots;
    surroundings::describe_all(outline, &spots, context.conversation, context.follows_text, context.budget, targets)?;
    Ok((0..outline.lines.len()).any(|index| !outline.is_picture(index)))
}

struct UseFinder<'a, 'm> {
    html: &'a str,
    context: BodyContext<'a>,
    targets: &'a mut Targets<'m>,
    spots: Vec<Spot>,
    /// The line and the target of the last picture, as `src` and `srcset` mostly name the same.
    last_shown: Option<(Option<usize>, usize)>,
    /// The line after the last picture, and how many pictures stand in a row up to there.
    row: (usize, usize),
}

impl Listener for UseFinder<'_, '_> {
    fn reference(
        &mut self,
        Reference { url, purpose }: Reference<'_>,
        tag: Option<&Tag<'_>>,
        open: &Open<'_>,
        line: Option<usize>,
    ) {
        let is_vml = tag.is_some_and(|tag| tag.name().starts_with(b"v:"));
        if let Some(line) = line.filter(|&line| line >= self.row.0) {
            // Word writes a picture twice, as VML and as an `<img>`, which is not two in a row.
            self.row = (line + 1, if line == self.row.0 { self.row.1 } else { 0 } + usize::from(!is_vml));
        }
        // A link to a web page says nothing about a part that was saved from it.
        if purpose == Purpose::Link && !has_scheme(url, "cid:") && !has_scheme(url, "data:") {
            return;
        }
        let Some(target) = self.target_of(url, open) else { return };
        let Some(tag) = tag.filter(|_| purpose == Purpose::Picture) else {
            self.targets.add(target, Use { purpose, ..Use::default() });
            return;
        };
        if self.last_shown.replace((line, target)) == Some((line, target)) {
            return;
        }
        let (width, height) = sides(if is_vml { open.shape.as_ref().unwrap_or(tag) } else { tag });
        let [alt, title] = tag.values_of(["alt", "o:title"]);
        let alt = alt.or(title).unwrap_or_default();
        let found = Use {
            width,
            height,
            alt: alt[..alt.floor_char_boundary(LONGEST_ALT)].to_owned(),
            in_link: open.link,
            in_table: open.tables > 0,
            in_link_preview: open.in_link_preview(),
            in_marked_signature: open.in_signature(),
            ..Use::default()
        };
        if let (Some(use_id), Some(line)) = (self.targets.add(target, found), line) {
            self.spots.push(Spot { use_id, line, pictures_before: self.row.1 - usize::from(!is_vml).min(self.row.1) });
        }
    }

    fn has_enough(&self, outline: &Outline<'_>) -> bool {
        outline.lines.len() >= self.spots.last().map_or(2, |spot| spot.line + LINES_AFTER_LAST)
    }
}

impl UseFinder<'_, '_> {
    /// `url` is a slice of the HTML.
    fn target_of(&mut self, url: &str, open: &Open<'_>) -> Option<usize> {
        /// A longer one is ignored, as it would be decoded for each reference.
        const LONGEST_BASE: usize = 512;
        if has_scheme(url, "data:") {
            return self.targets.by_key(&data_key(self.context.part, offset_in(self.html, url)));
        }
        let base = open.base.filter(|base| base.len() <= LONGEST_BASE).map(url_key);
        self.targets.resolve(&unescape(url), base.as_deref().unwrap_or(self.context.base))
    }
}

/// Adds the uses that plain text makes of `targets`. `pictures` has the targets of each inline picture, in order.
pub fn read_text(text: &str, context: BodyContext<'_>, targets: &mut Targets<'_>, pictures: &[&[usize]]) -> Result<()> {
    let (outline, markers) = plain::read(text);
    let name_in = |marker: &Marker<'_>| marker.label.strip_prefix("image: ").unwrap_or(marker.label).to_owned();
    let mut found: Vec<_> = markers.iter().map(|marker| targets.resolve(&name_in(marker), "")).collect();
    pair_descriptions(&markers, &mut found, pictures);
    let mut spots = Vec::new();
    for (index, (marker, target)) in markers.iter().zip(found).enumerate() {
        let alt = if has_scheme(marker.label, "cid:") { String::new() } else { name_in(marker) };
        let use_id =
            target.and_then(|target| targets.add(target, Use { alt, in_link: marker.is_linked, ..Use::default() }));
        let pictures_before =
            (1..=index.min(3)).take_while(|back| markers[index - back].line + back == marker.line).count();
        spots.extend(use_id.map(|use_id| Spot { use_id, line: marker.line, pictures_before }));
    }
    surroundings::describe_all(&outline, &spots, context.conversation, context.follows_text, context.budget, targets)
}

/// A description names no part. But if there are as many as pictures without a marker, they come in the same order.
fn pair_descriptions(markers: &[Marker<'_>], found: &mut [Option<usize>], pictures: &[&[usize]]) {
    let named: HashSet<_> = found.iter().flatten().copied().collect();
    let unnamed: Vec<_> = pictures.iter().filter(|own| !own.iter().any(|target| named.contains(target))).collect();
    let descriptions =
        markers.iter().zip(found).filter(|(marker, target)| target.is_none() && !has_scheme(marker.label, "cid:"));
    let descriptions: Vec<_> = descriptions.collect();
    if descriptions.len() == unnamed.len() {
        descriptions.into_iter().zip(unnamed).for_each(|((_, target), own)| *target = own.first().copied());
    }
}

/// The width and height at which an element is shown.
pub fn sides(tag: &Tag<'_>) -> (Option<f32>, Option<f32>) {
    let [style, width, height] = tag.values_of(["style", "width", "height"]);
    let side = |name, attribute: Option<&str>| {
        style.and_then(|it| last_declaration(it, &[name])).and_then(pixels).or_else(|| pixels(attribute?))
    };
    (side("width", width), side("height", height))
}

/// `None` for a length that depends on the window, such as a percentage.
fn pixels(length: &str) -> Option<f32> {
    let length = length.trim().trim_end_matches([' ', '/']);
    let (number, unit) =
        length.split_at(length.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(length.len()));
    let scale = match unit {
        "" | "px" => 1.0,
        "in" => 96.0,
        "pt" => 96.0 / 72.0,
        "cm" => 96.0 / 2.54,
        "mm" => 96.0 / 25.4,
        "em" | "rem" => 16.0,
        _ => return None,
    };
    number.parse::<f32>().ok().map(|number| number * scale)
}

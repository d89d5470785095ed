//! CSS declarations: reading them, telling whether they hide an element, and writing the safe ones anew from their tokens.

use cssparser::{Delimiter, ParseError, Parser, ToCss, Token};

use super::urls::UrlPolicy;
use crate::error::Result;

/// None of these can take a box out of the flow, or paint far outside it.
#[rustfmt::skip]
const PROPERTIES: &[&str] = &[
    "align-items", "box-sizing", "caption-side", "clear", "color", "column-gap", "direction", "display", "empty-cells",
    "float", "gap", "grid-template-columns", "height", "hyphens", "justify-content", "letter-spacing", "line-height",
    "max-height", "max-width", "min-height", "min-width", "object-fit", "opacity", "overflow", "overflow-wrap",
    "overflow-x", "overflow-y", "row-gap", "tab-size", "table-layout", "text-align", "text-indent", "text-overflow",
    "text-transform", "unicode-bidi", "vertical-align", "visibility", "white-space", "width", "word-break",
    "word-spacing", "word-wrap",
];
/// Shorthands, which are allowed with all their longhands.
const FAMILIES: &[&str] =
    &["background", "border", "flex", "font", "list-style", "margin", "padding", "text-decoration"];
/// Read to tell whether an element is hidden, and never written.
const POSITIONING: &[&str] = &["position", "left", "top"];

#[rustfmt::skip]
const FUNCTIONS: &[&str] = &[
    "rgb", "rgba", "hsl", "hsla", "hwb", "lab", "lch", "oklab", "oklch", "color", "linear-gradient", "radial-gradient",
    "repeating-linear-gradient",
];

/// With about the pixels in each. The units of the viewport are missing on purpose.
#[rustfmt::skip]
const UNITS: &[(&str, f32)] = &[
    ("px", 1.0), ("pt", 1.33), ("em", 16.0), ("in", 96.0), ("cm", 37.8), ("mm", 3.78), ("rem", 16.0), ("ex", 8.0),
    ("ch", 8.0), ("pc", 16.0), ("deg", 0.0), ("turn", 0.0), ("fr", 0.0),
];

/// Word's lists hang their bullets in the margin by a negative `text-indent`, of up to this many pixels.
const MAX_HANGING_INDENT: f32 = 100.0;

#[derive(Debug, Clone)]
pub struct Declaration<'a> {
    /// In lower case.
    pub property: String,
    /// As written, without `!important`.
    pub value: &'a str,
    pub is_important: bool,
}

impl<'a> Declaration<'a> {
    pub fn new(property: &str, value: &'a str) -> Self {
        Self { property: property.to_ascii_lowercase(), value: value.trim_ascii(), is_important: false }
    }

    /// Whether it helps to hide an element. `None` if no value of its property does.
    pub fn hides(&self) -> Option<bool> {
        let is = |keywords: &[&str]| keywords.iter().any(|keyword| self.value.eq_ignore_ascii_case(keyword));
        let length = || pixels(Parser::new(self.value).next().ok()?);
        Some(match &*self.property {
            "display" => is(&["none"]),
            "visibility" => is(&["hidden", "collapse"]),
            "overflow" => is(&["hidden"]),
            "position" => is(&["absolute", "fixed"]),
            "opacity" | "height" | "max-height" => length() == Some(0.0),
            "left" | "top" => length().is_some_and(|offset| offset < -900.0),
            _ => return None,
        })
    }
}

/// The declarations of a `style` attribute or of a rule's block, without those of unknown properties.
pub fn declarations(css: &str) -> Vec<Declaration<'_>> {
    let (mut parser, mut found) = (Parser::new(css), Vec::new());
    while !parser.is_exhausted() {
        let declaration = parser.parse_until_after(Delimiter::Semicolon, |parser| {
            let property = parser.expect_ident_cloned()?;
            parser.expect_colon()?;
            let value = remainder(parser);
            let flagged = value.rsplit_once('!').filter(|(_, flag)| flag.trim().eq_ignore_ascii_case("important"));
            let declaration = Declaration::new(&property, flagged.map_or(value, |(value, _)| value));
            Ok::<_, ParseError<()>>(Declaration { is_important: flagged.is_some(), ..declaration })
        });
        found.extend(declaration.ok().filter(|it| is_allowed(&it.property) || POSITIONING.contains(&&*it.property)));
    }
    found
}

/// Consumes all that is left, and returns it as written.
pub fn remainder<'a>(parser: &mut Parser<'a>) -> &'a str {
    let start = parser.position();
    while parser.next().is_ok() {}
    parser.slice_from(start)
}

fn is_allowed(property: &str) -> bool {
    let is_in_family =
        |family: &&str| property.strip_prefix(family).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'));
    let is_plain = || property.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    // `border-image-outset` paints at any distance from the box.
    PROPERTIES.contains(&property)
        || (FAMILIES.iter().any(is_in_family) && is_plain() && !property.starts_with("border-image"))
}

/// The declarations that apply to one element. A later one wins.
pub struct Style<'a>(pub Vec<Declaration<'a>>);

impl Style<'_> {
    /// Whether a browser would show nothing of the element. Only a block can be collapsed to no height.
    pub fn hides(&self, is_block: bool) -> bool {
        let is_collapsed = self.clips_to_no_height()
            && self.value("min-height").is_none()
            && self.value("display").map_or(is_block, |_| self.is("display", &["block", "inline-block"]));
        let is_off_screen = self.hides_by("position") && (self.hides_by("left") || self.hides_by("top"));
        self.hides_by("display") || self.hides_by("opacity") || is_collapsed || is_off_screen
    }

    /// A box with no height but that of its padding keeps an aspect ratio, and shows what is positioned over the
    /// padding. Positions are not written, so such a box gets the height of its content.
    pub fn open_aspect_ratio_box(&mut self) {
        if self.clips_to_no_height() && self.has_vertical_padding() {
            self.0.retain(|it| !matches!(&*it.property, "height" | "max-height"));
        }
    }

    pub fn is_visible(&self) -> Option<bool> {
        self.value("visibility").map(|_| !self.hides_by("visibility"))
    }

    /// The value of a `style` attribute.
    pub fn to_safe_css(&self, urls: &mut UrlPolicy<'_>) -> Result<String> {
        let mut css = String::new();
        for Declaration { property, value, .. } in self.0.iter().filter(|it| is_allowed(&it.property)) {
            let mut pieces = Vec::new();
            if read_value(property, &mut Parser::new(value), &mut pieces).is_err() || pieces.is_empty() {
                continue;
            }
            css.extend([if css.is_empty() { "" } else { ";" }, property, ":"]);
            for piece in pieces {
                match piece {
                    ValuePiece::Css(text) => css.push_str(&text),
                    ValuePiece::Image(url) => css.push_str(&urls.css_image(&url)?),
                }
            }
        }
        Ok(css)
    }

    fn value(&self, property: &str) -> Option<&str> {
        self.0.iter().rfind(|declaration| declaration.property == property).map(|declaration| declaration.value)
    }

    fn is(&self, property: &str, keywords: &[&str]) -> bool {
        self.value(property).is_some_and(|value| keywords.iter().any(|keyword| value.eq_ignore_ascii_case(keyword)))
    }

    fn hides_by(&self, property: &str) -> bool {
        self.0.iter().rfind(|declaration| declaration.property == property).and_then(Declaration::hides) == Some(true)
    }

    fn clips_to_no_height(&self) -> bool {
        (self.hides_by("max-height") || self.hides_by("height")) && self.hides_by("overflow")
    }

    fn has_vertical_padding(&self) -> bool {
        let is_padded = |side: &str, index: usize| {
            let last = self.0.iter().rfind(|it| it.property == side || it.property == "padding")?;
            let mut lengths = last.value.split_ascii_whitespace();
            let length = lengths.clone().nth(index).or_else(|| lengths.next())?;
            Some(pixels(Parser::new(length).next().ok()?) != Some(0.0))
        };
        is_padded("padding-top", 0) == Some(true) || is_padded("padding-bottom", 2) == Some(true)
    }
}

/// Roughly, taking a percentage to be of a wide message. `None` for an unknown unit, or for what is not a number.
fn pixels(token: &Token<'_>) -> Option<f32> {
    match token {
        Token::Number { value, .. } => Some(*value),
        Token::Percentage { unit_value, .. } => Some(unit_value * 800.0),
        Token::Dimension { value, unit, .. } => {
            UNITS.iter().find(|(name, _)| unit.eq_ignore_ascii_case(name)).map(|(_, pixels)| value * pixels)
        }
        _ => None,
    }
}

enum ValuePiece {
    Css(String),
    Image(String),
}

/// Fails on any token that is not known to be safe. `cssparser` bounds the recursion.
fn read_value(property: &str, parser: &mut Parser<'_>, pieces: &mut Vec<ValuePiece>) -> Result<(), ParseError<()>> {
    let takes_images = matches!(property, "background" | "background-image" | "list-style" | "list-style-image");
    let least_pixels = match property {
        "text-indent" | "letter-spacing" | "word-spacing" | "vertical-align" => -MAX_HANGING_INDENT,
        _ if property.starts_with("background") => f32::MIN,
        _ => 0.0,
    };
    let push = |pieces: &mut Vec<_>, css: &str| match pieces.last_mut() {
        Some(ValuePiece::Css(last)) => last.push_str(css),
        _ => pieces.push(ValuePiece::Css(css.to_owned())),
    };
    let mut separator = "";
    while let Ok(token) = parser.next().cloned() {
        push(pieces, if token == Token::Comma { "" } else { std::mem::replace(&mut separator, " ") });
        match &token {
            Token::UnquotedUrl(url) if takes_images => pieces.push(ValuePiece::Image(url.to_string())),
            Token::Function(name) if takes_images && name.eq_ignore_ascii_case("url") => {
                let url = parser.parse_nested_block(|parser| Ok(parser.expect_string()?.to_string()))?;
                pieces.push(ValuePiece::Image(url));
            }
            Token::Function(name) if FUNCTIONS.iter().any(|known| name.eq_ignore_ascii_case(known)) => {
                push(pieces, &token.to_css_string());
                parser.parse_nested_block(|parser| read_value(property, parser, pieces))?;
                push(pieces, ")");
            }
            Token::Ident(_) | Token::Hash(_) | Token::IDHash(_) | Token::Comma | Token::Delim('/') => {
                push(pieces, &token.to_css_string());
            }
            Token::QuotedString(_) if property.starts_with("font") || property == "list-style-type" => {
                push(pieces, &token.to_css_string());
            }
            _ => match pixels(&token) {
                Some(length) if length >= least_pixels => push(pieces, &token.to_css_string()),
                // The other sides of a `margin` still count.
                Some(_) => push(pieces, "0"),
                None => return Err(ParseError::unexpected_token()),
            },
        }
    }
    Ok(())
}

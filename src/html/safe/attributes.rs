//! Gives an element its safe attributes, and its style from all the places where a sender can put it.

use std::borrow::Cow;

use super::{
    css::{Declaration, Style, declarations},
    elements::{Element, Kind, PLAIN_ATTRIBUTES},
    output::{push_attribute, push_attribute_with_slots},
    style_sheet::StyleSheet,
    urls::UrlPolicy,
};
use crate::{
    error::Result,
    html::{splice::inert, text::unescape, tokens::Tag, word::has_word_class},
};

pub struct AttributeFilter<'a, 'f> {
    sheet: StyleSheet<'a>,
    urls: UrlPolicy<'f>,
    /// From `<body link>`.
    link_color: Option<String>,
}

impl<'a, 'f> AttributeFilter<'a, 'f> {
    pub fn new(sheet: StyleSheet<'a>, urls: UrlPolicy<'f>) -> Self {
        Self { sheet, urls, link_color: None }
    }

    pub fn own_urls(&self) -> &[String] {
        self.urls.own_urls()
    }

    pub fn apply(&mut self, tag: &Tag<'_>, element: &mut Element<'_>, ancestors: &[Element<'_>]) -> Result<()> {
        if tag.name() == b"body" {
            self.link_color = tag.attribute("link").and_then(css_color);
        }
        let implied = self.implied_css(tag, element);
        let inline = unescape(tag.attribute("style").unwrap_or_default());
        let mut cascade: Vec<_> = implied.iter().map(|(property, value)| Declaration::new(property, value)).collect();
        cascade.extend(self.sheet.matching(element, ancestors));
        cascade.extend(declarations(&inline));
        cascade.sort_by_key(|declaration| declaration.is_important);
        // A page that hides its whole body counts on a script to show it.
        if tag.name() == b"body" {
            cascade
                .retain(|it| !matches!(&*it.property, "display" | "visibility" | "opacity" | "overflow" | "position"));
        }
        let mut style = Style(cascade);
        style.open_aspect_ratio_box();

        let is_block = !(element.kind.is_inline() || element.kind.is_table_part() || element.kind == Kind::Table);
        element.is_hidden |= style.hides(is_block);
        element.is_visible = style.is_visible();
        if element.is_hidden || ancestors.last().is_some_and(|parent| parent.is_hidden) {
            return Ok(());
        }

        let mut attributes = String::new();
        match element.name {
            "img" => self.urls.push_image_source(&mut attributes, &unescape(image_source(tag)))?,
            "a" => self.urls.push_link_target(&mut attributes, &unescape(tag.attribute("href").unwrap_or_default()))?,
            "li" => tag.attribute("value").into_iter().for_each(|it| push_attribute(&mut attributes, "value", it)),
            _ => {}
        }
        for (name, value) in PLAIN_ATTRIBUTES.iter().zip(tag.values_of(PLAIN_ATTRIBUTES)) {
            if let Some(value) = value {
                push_attribute(&mut attributes, name, &unescape(value));
            }
        }
        let css = style.to_safe_css(&mut self.urls)?;
        if !css.is_empty() {
            push_attribute_with_slots(&mut attributes, "style", &css);
        }
        element.attributes = attributes.into();
        Ok(())
    }

    /// The look that the element had by a name or an attribute that is not written.
    fn implied_css(&self, tag: &Tag<'_>, element: &Element<'_>) -> Vec<(&'static str, Cow<'static, str>)> {
        let [background, bgcolor, text, hidden] = tag.values_of(["background", "bgcolor", "text", "hidden"]);
        let mut css = Vec::new();
        let mut add_color = |property, color: Option<String>| css.extend(color.map(|color| (property, color.into())));
        match (tag.name(), element.name) {
            (b"body", _) => {
                add_color("background-color", bgcolor.and_then(css_color));
                add_color("color", text.and_then(css_color));
            }
            (_, "a") => add_color("color", self.link_color.clone()),
            (b"nobr", _) => css.push(("white-space", "nowrap".into())),
            (b"li", "div") => css.extend([("display", "list-item".into()), ("list-style-position", "inside".into())]),
            (b"dd", "div") => css.push(("margin-left", "40px".into())),
            (b"p" | b"li", _) if has_word_class(element.classes) => css.push(("margin", "0".into())),
            _ => {}
        }
        let takes_background = tag.name() == b"body" || element.kind == Kind::Table || element.kind.is_table_part();
        if let Some(url) = background.filter(|_| takes_background) {
            css.push(("background-image", format!("url({})", inert(unescape(url).trim_ascii())).into()));
        }
        css.extend(hidden.map(|_| ("display", "none".into())));
        css
    }
}

/// `src`, or else the first candidate of `srcset`.
fn image_source<'a>(tag: &Tag<'a>) -> &'a str {
    let [source, candidates] = tag.values_of(["src", "srcset"]);
    let first_candidate = || Some(candidates?.split_ascii_whitespace().next()?.trim_end_matches(','));
    source.or_else(first_candidate).unwrap_or_default()
}

/// An attribute's colour may lack its `#`.
fn css_color(attribute: &str) -> Option<String> {
    /// It may be copied to every link.
    const LONGEST: usize = 32;
    let color = Some(attribute.trim_ascii()).filter(|color| (1..=LONGEST).contains(&color.len()))?;
    Some(if color.bytes().all(|byte| byte.is_ascii_hexdigit()) { format!("#{color}") } else { color.to_owned() })
}

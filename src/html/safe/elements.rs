//! Which elements and attributes are written, what the others become, and how each element nests.

use std::{borrow::Cow, rc::Rc};

use crate::html::tokens::Tag;

/// The groups in which HTML's parser treats elements alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Inline,
    /// Inline, and reopened after a block that ended it.
    Formatting,
    Link,
    /// Inline, with no content.
    Void,
    Rule,
    /// A block through which a new list item still ends the one before.
    Division,
    Block,
    Paragraph,
    Heading,
    List,
    ListItem,
    Table,
    Caption,
    ColumnGroup,
    Column,
    RowGroup,
    Row,
    Cell,
}

impl Kind {
    pub fn is_inline(self) -> bool {
        matches!(self, Self::Inline | Self::Formatting | Self::Link | Self::Void)
    }

    pub fn is_formatting(self) -> bool {
        matches!(self, Self::Formatting | Self::Link)
    }

    pub fn is_void(self) -> bool {
        matches!(self, Self::Void | Self::Rule | Self::Column)
    }

    pub fn is_table_part(self) -> bool {
        matches!(self, Self::Caption | Self::ColumnGroup | Self::Column | Self::RowGroup | Self::Row | Self::Cell)
    }

    /// Whether its children can only be parts of a table.
    pub fn holds_table_parts(self) -> bool {
        matches!(self, Self::Table | Self::ColumnGroup | Self::RowGroup | Self::Row)
    }

    /// Whether a tag inside it can end no element outside it, unless the tag is part of a table.
    pub fn bounds_scope(self) -> bool {
        matches!(self, Self::Table | Self::Caption | Self::Cell)
    }
}

/// Every element that can be in the result.
#[rustfmt::skip]
pub const ELEMENTS: &[(Kind, &[&str])] = &[
    (Kind::Division, &["div", "address"]),
    (Kind::Inline, &["span", "abbr", "acronym", "bdi", "bdo", "cite", "del", "dfn", "ins", "kbd", "mark", "q", "samp",
        "sub", "sup", "var"]),
    (Kind::Paragraph, &["p"]),
    (Kind::Void, &["br", "img", "wbr"]),
    (Kind::Link, &["a"]),
    (Kind::Cell, &["td", "th"]),
    (Kind::Row, &["tr"]),
    (Kind::Formatting, &["b", "big", "code", "em", "font", "i", "s", "small", "strike", "strong", "tt", "u"]),
    (Kind::Table, &["table"]),
    (Kind::RowGroup, &["tbody", "thead", "tfoot"]),
    (Kind::Block, &["blockquote", "center", "figure", "pre"]),
    (Kind::Heading, &["h1", "h2", "h3", "h4", "h5", "h6"]),
    (Kind::List, &["ul", "ol", "dl"]),
    (Kind::ListItem, &["li", "dd", "dt"]),
    (Kind::Rule, &["hr"]),
    (Kind::Caption, &["caption"]),
    (Kind::ColumnGroup, &["colgroup"]),
    (Kind::Column, &["col"]),
];

/// Copied from any element. None holds a URL, or a name that the page's CSS or scripts could know.
#[rustfmt::skip]
pub const PLAIN_ATTRIBUTES: [&str; 29] = [
    "align", "alt", "bgcolor", "border", "bordercolor", "cellpadding", "cellspacing", "clear", "color", "colspan", "dir",
    "face", "frame", "height", "hspace", "lang", "noshade", "nowrap", "reversed", "rowspan", "rules", "size", "span",
    "start", "title", "type", "valign", "vspace", "width",
];

#[derive(Debug, Clone)]
pub struct Element<'a> {
    /// As the sender wrote it, in lower case. End tags and selectors match this.
    pub source_name: Cow<'static, [u8]>,
    pub id: &'a str,
    pub classes: &'a str,
    /// As it is written.
    pub name: &'static str,
    pub kind: Kind,
    /// As they are written, each after a space.
    pub attributes: Rc<str>,
    /// Neither it nor anything in it is written.
    pub is_hidden: bool,
    /// CSS's `visibility`, which a descendant can undo. `None` inherits.
    pub is_visible: Option<bool>,
    /// Its end tag came while a block was open inside it, so it ends with that block.
    pub has_ended: bool,
}

impl<'a> Element<'a> {
    /// `None` if the tag is dropped. Its content stays.
    pub fn of(tag: &Tag<'a>) -> Option<Self> {
        let [id, classes, style, href, hidden] = tag.values_of(["id", "class", "style", "href", "hidden"]);
        let has_content = !tag.attributes.ends_with('/');
        let is_never_shown =
            matches!(tag.name(), b"template" | b"iframe" | b"noembed" | b"datalist" | b"desc" | b"metadata");
        let name = match tag.name() {
            b"html" | b"head" | b"meta" | b"link" | b"base" | b"title" | b"style" | b"script" | b"area" | b"embed"
            | b"frame" | b"input" | b"param" | b"source" | b"track" => return None,
            b"a" if href.is_none() => "span",
            b"image" => "img",
            b"menu" | b"dir" => "ul",
            b"xmp" | b"listing" | b"plaintext" | b"textarea" => "pre",
            b"body" | b"article" | b"aside" | b"details" | b"dialog" | b"fieldset" | b"figcaption" | b"footer"
            | b"form" | b"header" | b"hgroup" | b"legend" | b"main" | b"marquee" | b"nav" | b"option" | b"search"
            | b"section" | b"summary" => "div",
            name => match find(name) {
                Some((name, _)) => name,
                None if has_content && (is_never_shown || name == b"nobr") => "span",
                None if has_content && style.or(classes).or(hidden).is_some() => "span",
                None => return None,
            },
        };
        let mut element = Self::implied(name);
        if tag.name() != name.as_bytes() {
            element.source_name = tag.name().to_vec().into();
        }
        let (id, classes) = (id.unwrap_or_default(), classes.unwrap_or_default());
        Some(Self { id, classes, is_hidden: is_never_shown, ..element })
    }

    /// One that no tag of the sender's starts. `name` is in [`ELEMENTS`].
    pub fn implied(name: &'static str) -> Self {
        Self {
            source_name: name.as_bytes().into(),
            id: "",
            classes: "",
            name,
            kind: kind_of(name.as_bytes()),
            attributes: Rc::default(),
            is_hidden: false,
            is_visible: None,
            has_ended: false,
        }
    }

    pub fn with_attributes(self, attributes: &str) -> Self {
        Self { attributes: attributes.into(), ..self }
    }
}

fn find(name: &[u8]) -> Option<(&'static str, Kind)> {
    ELEMENTS.iter().find_map(|&(kind, names)| Some((*names.iter().find(|it| it.as_bytes() == name)?, kind)))
}

pub fn kind_of(name: &[u8]) -> Kind {
    find(name).map_or(Kind::Inline, |(_, kind)| kind)
}

/// The words that an `<input>` shows.
pub fn control_label<'a>(tag: &Tag<'a>) -> Option<&'a str> {
    let [kind, value] = (tag.name() == b"input").then(|| tag.values_of(["type", "value"]))?;
    let is = |name: &&str| kind.is_some_and(|kind| kind.eq_ignore_ascii_case(name));
    value.filter(|_| !["hidden", "password", "checkbox", "radio", "image", "color", "range"].iter().any(is))
}

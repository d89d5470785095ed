//! Copies some ranges of a document, with the elements around them, as well-formed HTML.

use std::ops::Range;

use super::markup::source_of;
use crate::{
    html::tokens::{Tag, Token, browser_tokens},
    mime::{offset_in, starts_with_ignore_case},
};

/// How far out an end tag looks for its element, which keeps the time linear.
const REACH: usize = 256;

struct OpenElement<'h> {
    tag: Tag<'h>,
    is_written: bool,
}

struct Writer<'h> {
    html: &'h str,
    out: String,
    open: Vec<OpenElement<'h>>,
}

/// `ranges` are in order. Style sheets are copied wherever they stand, and comments never.
pub fn cut(html: &str, ranges: &[Range<usize>]) -> String {
    let mut writer = Writer { html, out: String::with_capacity(ranges.iter().map(Range::len).sum()), open: Vec::new() };
    if starts_with_ignore_case(html.trim_ascii_start().as_bytes(), b"<!doctype") {
        writer.out.push_str(html.find('>').map_or("", |end| html[..=end].trim_ascii_start()));
    }
    let last_style = memchr::memmem::find_iter(html.as_bytes(), b"</style").last().unwrap_or(0);
    let mut ranges = ranges;
    for token in browser_tokens(html) {
        let source = match &token {
            Token::Text(text) => offset_in(html, text)..offset_in(html, text) + text.len(),
            Token::Tag(tag) => source_of(html, tag),
        };
        ranges = &ranges[ranges.partition_point(|range| range.end <= source.start)..];
        if ranges.is_empty() && source.start > last_style {
            break;
        }
        match token {
            Token::Tag(tag) if tag.is_end => writer.end(tag.name()),
            Token::Tag(tag) => writer.start(tag, ranges.first().is_some_and(|range| range.start <= source.start)),
            Token::Text(text) if writer.open.last().is_some_and(|it| it.tag.name() == b"style") => {
                writer.out.push_str(text)
            }
            // In a `<pre>`, one text has many lines.
            Token::Text(_) => {
                for range in ranges.iter().take_while(|range| range.start < source.end) {
                    writer.write(&html[range.start.max(source.start)..range.end.min(source.end)]);
                }
            }
        }
    }
    writer.close_from(0);
    writer.out
}

impl<'h> Writer<'h> {
    fn start(&mut self, tag: Tag<'h>, is_kept: bool) {
        let name = tag.name();
        while self.open.last().is_some_and(|inner| is_ended_by(inner.tag.name(), name)) {
            self.close_from(self.open.len() - 1);
        }
        let source = &self.html[source_of(self.html, &tag)];
        // A document that breaks off inside a tag.
        if !source.ends_with('>') {
            return;
        }
        if is_kept {
            self.write(source);
        } else if name == b"style" {
            self.out.push_str(source);
        }
        // HTML ignores the slash of `<div/>`, but Word's and SVG's elements do close so.
        let closes_itself = tag.attributes.ends_with('/') && !matches!(name, b"div" | b"span" | b"p" | b"a");
        if !is_void(name) && !closes_itself {
            self.open.push(OpenElement { tag, is_written: is_kept || name == b"style" });
        }
    }

    fn end(&mut self, name: &[u8]) {
        if let Some(inside) = self.open.iter().rev().take(REACH).position(|it| it.tag.name() == name) {
            self.close_from(self.open.len() - 1 - inside);
        }
    }

    /// Writes content, after the start tags of those elements around it that were passed over.
    fn write(&mut self, source: &str) {
        let unwritten = self.open.iter().rposition(|it| it.is_written).map_or(0, |last| last + 1);
        for element in &mut self.open[unwritten..] {
            self.out.push_str(&self.html[source_of(self.html, &element.tag)]);
            element.is_written = true;
        }
        self.out.push_str(source);
    }

    fn close_from(&mut self, index: usize) {
        for OpenElement { tag, .. } in self.open.drain(index..).rev().filter(|it| it.is_written) {
            let name = source_of(self.html, &tag).start + 1..offset_in(self.html, tag.attributes);
            self.out.extend(["</", &self.html[name], ">"]);
        }
    }
}

fn is_void(name: &[u8]) -> bool {
    matches!(
        name,
        b"br"
            | b"img"
            | b"hr"
            | b"meta"
            | b"link"
            | b"base"
            | b"col"
            | b"area"
            | b"input"
            | b"wbr"
            | b"source"
            | b"embed"
            | b"track"
            | b"param"
    )
}

/// Whether an element ends, with no end tag, where one named `next` starts.
fn is_ended_by(open: &[u8], next: &[u8]) -> bool {
    match open {
        b"p" => matches!(
            next,
            b"p" | b"div" | b"table" | b"blockquote" | b"ul" | b"ol" | b"pre" | b"hr" | [b'h', b'1'..=b'6']
        ),
        b"li" => next == b"li",
        b"td" | b"th" => matches!(next, b"td" | b"th" | b"tr"),
        b"tr" => next == b"tr",
        b"dd" | b"dt" => matches!(next, b"dd" | b"dt"),
        b"head" => next == b"body",
        _ => false,
    }
}

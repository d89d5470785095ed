//! Turns tag soup into well-nested HTML of bounded depth, holding only the stack of open elements.
//!
//! Every tag that HTML's parser would imply is written out, so a parser reads the result exactly as it stands. That keeps
//! `ammonia` linear, and leaves no tag that could end an element of the page around it.

use std::collections::HashMap;

use super::{
    elements::{Element, Kind, kind_of},
    output::{Cleaned, SafeWriter},
};
use crate::error::Result;

/// Deeper elements lose their tags and keep their words. Browsers do the same at 512, counting the page's own.
const MAX_DEPTH: usize = 200;
/// The parser compares each new formatting element with all that are open in its table cell.
const MAX_OPEN_FORMATTING: usize = 16;
const MAX_REOPENED: usize = 4;

/// Clips what the message paints, contains its floats, and scrolls what is too wide.
const CONTAINER_ATTRIBUTES: &str = r#" style="contain:content;overflow:auto;overflow-wrap:break-word""#;

pub struct Tree<'a, 'b> {
    output: SafeWriter<'b>,
    /// The first is the container, which only [`Self::finish`] closes.
    stack: Vec<Element<'a>>,
    /// Formatting elements that another tag ended, to be reopened for the next inline content.
    interrupted: Vec<Element<'a>>,
    /// By name, the start tags past [`MAX_DEPTH`] whose end tags are still to come.
    too_deep: HashMap<Vec<u8>, usize>,
    /// A block started or ended past [`MAX_DEPTH`].
    needs_line_break: bool,
}

impl<'a, 'b> Tree<'a, 'b> {
    pub fn new(output: SafeWriter<'b>) -> Result<Self> {
        let (stack, interrupted, too_deep) = Default::default();
        let mut tree = Self { output, stack, interrupted, too_deep, needs_line_break: false };
        let container = Element::implied("div").with_attributes(CONTAINER_ATTRIBUTES);
        tree.push(Element { source_name: Default::default(), ..container })?;
        Ok(tree)
    }

    pub fn open_elements(&self) -> &[Element<'a>] {
        &self.stack
    }

    /// Ends the elements that cannot hold `element`, and opens those that must. False if its tag is to be dropped.
    pub fn make_room(&mut self, element: &mut Element<'a>) -> Result<bool> {
        let kind = element.kind;
        let is_too_deep = match kind.is_table_part() {
            true => self.too_deep.get(b"table".as_slice()).is_some_and(|&count| count > 0),
            false => self.stack.len() >= MAX_DEPTH && !kind.is_void(),
        };
        if is_too_deep {
            *self.too_deep.entry(element.source_name.to_vec()).or_default() += 1;
            self.needs_line_break |= !kind.is_inline();
            return Ok(false);
        }
        if kind.is_table_part() {
            self.interrupted.clear();
            return self.make_room_in_table(kind);
        }
        if !kind.is_inline() {
            self.close_in_scope(Kind::Paragraph)?;
        }
        match kind {
            Kind::Link => {
                self.close_in_scope(Kind::Link)?;
                self.interrupted.retain(|other| other.kind != Kind::Link);
            }
            Kind::Heading => {
                while self.current_kind() == Kind::Heading {
                    self.close(self.stack.len() - 1)?;
                }
            }
            Kind::Table if self.current_kind().holds_table_parts() => self.end_tag(b"table")?,
            Kind::ListItem => {
                if let Some((index, Kind::ListItem)) = self.innermost_block() {
                    self.close(index)?;
                }
                // Outside a list, it would end a list item of the page.
                if !matches!(self.innermost_block(), Some((_, Kind::List))) {
                    element.name = "div";
                }
            }
            _ => {}
        }
        Ok(true)
    }

    fn make_room_in_table(&mut self, kind: Kind) -> Result<bool> {
        let Some(table) = self.stack.iter().rposition(|open| open.kind == Kind::Table) else { return Ok(false) };
        let parents: &[&str] = match kind {
            Kind::Cell => &["tbody", "tr"],
            Kind::Row => &["tbody"],
            Kind::Column => &["colgroup"],
            _ => &[],
        };
        let pairs = parents.iter().zip(&self.stack[table + 1..]);
        let present = pairs.take_while(|(name, open)| open.kind == kind_of(name.as_bytes())).count();
        while self.stack.len() > table + 1 + present {
            self.pop()?;
        }
        parents[present..].iter().try_for_each(|name| self.push(Element::implied(name)))?;
        Ok(true)
    }

    /// To be called after [`Self::make_room`].
    pub fn open(&mut self, element: Element<'a>) -> Result<()> {
        let kind = element.kind;
        // Between a table's cells, an element that shows nothing itself must not add a cell.
        if self.current_kind().holds_table_parts() && !kind.is_table_part() && !element.is_hidden {
            if kind.is_formatting() {
                self.interrupt(element);
                return Ok(());
            } else if element.name != "img" {
                return Ok(());
            }
        }
        if kind.is_inline() && !element.is_hidden {
            self.start_inline_content()?;
        }
        if kind == Kind::Formatting && !self.has_room_for_formatting() {
            if self.current_kind() != Kind::Formatting {
                return Ok(());
            }
            self.pop()?;
        }
        self.push(element)
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        let is_blank = text.trim_start().is_empty();
        if is_blank && self.current_kind().holds_table_parts() {
            return Ok(());
        }
        if !text.trim_ascii_start().is_empty() {
            self.start_inline_content()?;
        }
        match self.stack.last() {
            Some(parent) if parent.is_hidden || parent.is_visible == Some(false) => Ok(()),
            _ => self.output.text(text),
        }
    }

    pub fn end_tag(&mut self, name: &[u8]) -> Result<()> {
        let kind = kind_of(name);
        if let Some(count) = self.too_deep.get_mut(name).filter(|count| **count > 0) {
            *count -= 1;
            self.needs_line_break |= !kind.is_inline();
            return Ok(());
        }
        if let Some(index) = self.interrupted.iter().rposition(|element| *element.source_name == *name) {
            self.interrupted.remove(index);
            return Ok(());
        }
        let is_match = |open: &Element| {
            !open.has_ended && (*open.source_name == *name || (kind == Kind::Heading && open.kind == kind))
        };
        let is_boundary = |open: &Element| match kind {
            _ if kind == Kind::Table || kind.is_table_part() => open.kind == Kind::Table,
            Kind::ListItem => open.kind == Kind::List || open.kind.bounds_scope(),
            _ => open.kind.bounds_scope(),
        };
        let found = self.stack.iter().rposition(|open| is_match(open) || is_boundary(open));
        let Some(index) = found.filter(|&index| is_match(&self.stack[index])) else {
            return self.unmatched_end_tag(name);
        };
        let (element, inside) = (&self.stack[index], &self.stack[index + 1..]);
        if element.kind.is_inline() && !element.is_hidden && inside.iter().any(|open| !open.kind.is_inline()) {
            self.stack[index].has_ended = true;
            return Ok(());
        }
        self.close(index)
    }

    /// Browsers read `</br>` as a line break, and `</p>` as an empty paragraph.
    fn unmatched_end_tag(&mut self, name: &[u8]) -> Result<()> {
        match name {
            b"br" => self.open(Element::implied("br")),
            b"p" if !self.current_kind().holds_table_parts() => {
                self.push(Element::implied("p"))?;
                self.pop()
            }
            _ => Ok(()),
        }
    }

    pub fn finish(mut self) -> Result<Cleaned<'b>> {
        while !self.stack.is_empty() {
            self.pop()?;
        }
        self.output.finish()
    }

    fn start_inline_content(&mut self) -> Result<()> {
        // A browser moves such content to before the table, which takes a whole tree. A cell keeps it in order.
        if self.current_kind().holds_table_parts() {
            self.make_room_in_table(Kind::Cell)?;
            self.push(Element::implied("td"))?;
        }
        if std::mem::take(&mut self.needs_line_break) {
            self.push(Element::implied("br"))?;
        }
        for element in std::mem::take(&mut self.interrupted) {
            if self.stack.len() < MAX_DEPTH && self.has_room_for_formatting() {
                self.push(element)?;
            }
        }
        Ok(())
    }

    fn current_kind(&self) -> Kind {
        self.stack.last().map_or(Kind::Division, |open| open.kind)
    }

    /// The open elements inside the innermost table or cell, innermost first.
    fn scope(&self) -> impl Iterator<Item = (usize, Kind)> {
        self.stack.iter().map(|open| open.kind).enumerate().rev().take_while(|(_, kind)| !kind.bounds_scope())
    }

    fn innermost_block(&self) -> Option<(usize, Kind)> {
        self.scope().find(|&(_, kind)| !kind.is_inline() && kind != Kind::Division)
    }

    fn has_room_for_formatting(&self) -> bool {
        self.scope().filter(|&(_, kind)| kind == Kind::Formatting).count() < MAX_OPEN_FORMATTING
    }

    fn close_in_scope(&mut self, kind: Kind) -> Result<()> {
        let found = self.scope().find(|&(_, other)| other == kind);
        found.map_or(Ok(()), |(index, _)| self.close(index))
    }

    /// Closes the element at `index` of the stack, and all inside it.
    fn close(&mut self, index: usize) -> Result<()> {
        let kind = self.stack[index].kind;
        let outlives = |open: &&Element| open.kind.is_formatting() && !open.has_ended && !open.is_hidden;
        let mut inside: Vec<_> = self.stack[index + 1..].iter().filter(outlives).cloned().collect();
        inside.append(&mut self.interrupted);
        if kind != Kind::Table && !kind.is_table_part() {
            inside.into_iter().for_each(|element| self.interrupt(element));
        }
        while self.stack.len() > index || self.stack.last().is_some_and(|open| open.has_ended) {
            self.pop()?;
        }
        Ok(())
    }

    fn interrupt(&mut self, element: Element<'a>) {
        if self.interrupted.len() == MAX_REOPENED {
            self.interrupted.remove(0);
        }
        self.interrupted.push(element);
    }

    fn push(&mut self, mut element: Element<'a>) -> Result<()> {
        if let Some(parent) = self.stack.last() {
            element.is_hidden |= parent.is_hidden;
            element.is_visible = element.is_visible.or(parent.is_visible);
        }
        if !element.is_hidden {
            self.output.start_tag(&element, &self.stack)?;
        }
        if !element.kind.is_void() {
            self.stack.push(element);
        }
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        if !self.too_deep.is_empty() {
            self.too_deep = HashMap::new();
        }
        let Some(open) = self.stack.pop().filter(|open| !open.is_hidden) else { return Ok(()) };
        // The end of a block breaks the line by itself.
        self.needs_line_break &= open.kind.is_inline();
        self.output.end_tag(open.name)
    }
}

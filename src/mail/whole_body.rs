//! The body of a message as one text and one HTML, however many parts it was sent in.

use std::collections::HashSet;

use super::model::{Leaf, Mail, Role};
use crate::{
    error::Result,
    html::{
        from_text::{Links, text_to_html},
        text::{TextStyle, to_text},
        tokens::{Token, browser_tokens},
    },
    limits::Budget,
    mime::{is_blank, part::PartTree, trim},
};

/// Two texts say the same if this share of the words of one is in the other.
const SAME_WORDS_PERCENT: usize = 80;

#[derive(Debug, Default)]
pub struct WholeBody {
    /// Made from the HTML where there is no plain text.
    pub text: Option<String>,
    /// `None` if no part is HTML.
    pub html: Option<String>,
    /// The part that `html` starts with, so that whoever needs that need not decode it again.
    pub first_html_part: Option<FirstHtmlPart>,
}

#[derive(Debug, Clone, Copy)]
pub struct FirstHtmlPart {
    /// The indexes of its message and of its part.
    pub message: usize,
    pub part: usize,
    /// How much of the HTML is this part.
    pub length: usize,
}

/// A decoded part of the body.
struct BodyPart {
    message: usize,
    /// Its index in the tree.
    part: usize,
    is_html: bool,
    content: String,
}

impl Mail<'_> {
    /// The parts that make up the body of the input's own message, each with its role in that body.
    pub(super) fn own_body(&self) -> impl Iterator<Item = (&Leaf, Role)> {
        let own = || self.leaves.iter().filter(|leaf| self.is_own_message(leaf.message));
        let has_body =
            own().any(|leaf| matches!(leaf.role, Role::Text | Role::Html) && !is_blank(self.part_of(leaf).body));
        own().filter_map(move |leaf| {
            if leaf.role != Role::File {
                return Some((leaf, leaf.role));
            }
            let (part, content_type) = (self.part_of(leaf), self.type_of(leaf));
            // The text of an MMS has a file name, and old mail may have only enriched text.
            let stands_in = !has_body
                && matches!(part.media_type.as_str(), "text/plain" | "text/html" | "text/enriched" | "text/richtext")
                && content_type.starts_with("text/")
                && !self.message_of(leaf).is_bare_file
                && part.is_inline_or_unmarked();
            let is_stub = leaf.is_exchange_stub && matches!(content_type, "text/plain" | "text/html");
            (stands_in || is_stub).then_some((leaf, if content_type == "text/html" { Role::Html } else { Role::Text }))
        })
    }

    pub fn whole_body(&self) -> Result<WholeBody> {
        let mut by_message: Vec<Vec<BodyPart>> = self.messages.iter().map(|_| Vec::new()).collect();
        for (leaf, role) in self.own_body() {
            by_message[leaf.message].extend(self.body_part(leaf, role)?);
        }
        let mut whole: Option<WholeBody> = None;
        for (message, parts) in self.messages.iter().zip(by_message).filter(|(_, parts)| !parts.is_empty()) {
            let body = join(&message.tree, parts, self.budget())?;
            whole = Some(match whole {
                Some(outer) => outer.with_wrapped(body, self.budget())?,
                None => body,
            });
        }
        Ok(whole.unwrap_or_default())
    }

    /// The text of one message, whose body parts are `bodies`. `None` if it is blank.
    pub(super) fn text_of(&self, bodies: &[&Leaf]) -> Result<Option<String>> {
        Ok(self.joined_body(bodies)?.text.filter(|text| !trim(text).is_empty()))
    }

    /// The body of one message, whose body parts are `bodies`.
    pub fn joined_body(&self, bodies: &[&Leaf]) -> Result<WholeBody> {
        let Some(first) = bodies.first() else { return Ok(WholeBody::default()) };
        let parts = bodies.iter().filter_map(|leaf| self.body_part(leaf, leaf.role).transpose());
        join(&self.message_of(first).tree, parts.collect::<Result<_>>()?, self.budget())
    }

    /// `None` if it is blank.
    fn body_part(&self, leaf: &Leaf, role: Role) -> Result<Option<BodyPart>> {
        let (content, is_html) = (self.part_of(leaf).body_text(self.budget())?, role == Role::Html);
        Ok((!trim(&content).is_empty()).then_some(BodyPart {
            message: leaf.message,
            part: leaf.part,
            is_html,
            content,
        }))
    }
}

/// Joins the parts into one text and one HTML. Each takes one branch of every multipart/alternative, and all other parts.
fn join(tree: &PartTree<'_>, pieces: Vec<BodyPart>, budget: &Budget) -> Result<WholeBody> {
    let has_html = pieces.iter().any(|piece| piece.is_html);
    let [in_text, in_html] = [false, true].map(|wants_html| {
        let mut is_chosen = chosen_parts(tree, &pieces, wants_html);
        add_false_alternatives(tree, &pieces, wants_html, &mut is_chosen);
        is_chosen
    });
    let mut body = WholeBody::default();
    for BodyPart { message, part, is_html, content } in pieces {
        let (is_for_text, is_for_html) = (in_text[part], has_html && in_html[part]);
        if is_html {
            if is_for_html && body.html.is_none() {
                body.first_html_part = Some(FirstHtmlPart { message, part, length: content.len() });
            }
            append(&mut body.text, is_for_text.then(|| to_text(&content, TextStyle::UNWRAPPED, budget)).transpose()?);
            append(&mut body.html, is_for_html.then_some(content));
        } else {
            append(&mut body.html, is_for_html.then(|| text_to_html(&content, Links::Plain, budget)).transpose()?);
            append(&mut body.text, is_for_text.then_some(content));
        }
    }
    Ok(body)
}

/// For each part, whether it is in the chosen branch of every multipart/alternative around it. That is the last branch
/// with HTML if `wants_html`, and else the first with plain text. Failing that, it is the last with any body.
fn chosen_parts(tree: &PartTree<'_>, pieces: &[BodyPart], wants_html: bool) -> Vec<bool> {
    #[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
    enum Has {
        Nothing,
        OtherKind,
        WantedKind,
    }
    let mut has = vec![Has::Nothing; tree.parts.len()];
    let mut best_branch = vec![0; tree.parts.len()];
    for piece in pieces {
        has[piece.part] = if piece.is_html == wants_html { Has::WantedKind } else { Has::OtherKind };
    }
    // Backwards, so that each part is settled before the one that holds it.
    for (index, parent) in tree.parts.iter().enumerate().rev().filter_map(|(index, part)| Some((index, part.parent?))) {
        if has[index] > has[parent] || (has[index] == Has::WantedKind && !wants_html) {
            (has[parent], best_branch[parent]) = (has[index], index);
        }
    }
    let mut is_chosen = Vec::with_capacity(tree.parts.len());
    for (index, part) in tree.parts.iter().enumerate() {
        is_chosen.push(part.parent.is_none_or(|parent| {
            is_chosen[parent]
                && (best_branch[parent] == index || tree.parts[parent].media_type != "multipart/alternative")
        }));
    }
    is_chosen
}

/// A mailing list may append its footer to a multipart/alternative, where it is no alternative to the message. So a piece
/// that lost to one of its own kind is chosen too if it says something else, as is HTML that lost to a footer in plain text.
fn add_false_alternatives(tree: &PartTree<'_>, pieces: &[BodyPart], wants_html: bool, is_chosen: &mut [bool]) {
    let mut said: Option<HashSet<&str>> = None;
    for (index, piece) in pieces.iter().enumerate() {
        if is_chosen[piece.part] {
            continue;
        }
        let adds_words = if piece.is_html == wants_html {
            let chosen = pieces.iter().filter(|other| is_chosen[other.part]);
            let (said, own) = (said.get_or_insert_with(|| chosen.flat_map(BodyPart::words).collect()), piece.words());
            let is_new = !is_mostly_in(&own, said);
            said.extend(own);
            is_new
        } else {
            let is_footer = |next: &&BodyPart| {
                piece.is_html
                    && !next.is_html
                    && is_chosen[next.part]
                    && tree.parts[next.part].parent == tree.parts[piece.part].parent
            };
            pieces.get(index + 1).filter(is_footer).is_some_and(|footer| {
                let (own, other) = (piece.words(), footer.words());
                !is_mostly_in(&own, &other) && !is_mostly_in(&other, &own)
            })
        };
        is_chosen[piece.part] = adds_words;
    }
}

impl BodyPart {
    fn words(&self) -> HashSet<&str> {
        if !self.is_html {
            return words(&self.content).collect();
        }
        let (mut found, mut is_raw_text) = (HashSet::new(), false);
        for token in browser_tokens(&self.content) {
            match token {
                Token::Tag(tag) => is_raw_text = tag.opens_raw_text(),
                Token::Text(text) if !is_raw_text => found.extend(words(text)),
                Token::Text(_) => {}
            }
        }
        found
    }
}

fn append(whole: &mut Option<String>, piece: Option<String>) {
    match (whole, piece.filter(|piece| !piece.is_empty())) {
        (Some(whole), Some(piece)) => whole.extend([if whole.ends_with('\n') { "" } else { "\n" }, &piece]),
        (whole @ None, piece) => *whole = piece,
        (Some(_), None) => {}
    }
}

impl WholeBody {
    /// Adds the body that a wrapper holds. Outlook mostly puts the same words beside a winmail.dat, as plain text.
    fn with_wrapped(mut self, inner: Self, budget: &Budget) -> Result<Self> {
        let [outer_words, inner_words]: [HashSet<_>; 2] =
            [&self.text, &inner.text].map(|text| words(text.as_deref().unwrap_or_default()).collect());
        if is_mostly_in(&inner_words, &outer_words) {
            let first_html_part = if self.html.is_some() { self.first_html_part } else { inner.first_html_part };
            return Ok(Self { text: self.text.or(inner.text), html: self.html.or(inner.html), first_html_part });
        }
        if is_mostly_in(&outer_words, &inner_words) {
            let first_html_part = if inner.html.is_some() { inner.first_html_part } else { self.first_html_part };
            return Ok(Self { text: inner.text, html: inner.html.or(self.html), first_html_part });
        }
        if self.html.is_some() || inner.html.is_some() {
            let html_or = |html: Option<String>, text: &Option<String>| match (html, text) {
                (None, Some(text)) => text_to_html(text, Links::Plain, budget).map(Some),
                (html, _) => Ok(html),
            };
            self.html = html_or(self.html, &self.text)?;
            append(&mut self.html, html_or(inner.html, &inner.text)?);
        }
        append(&mut self.text, inner.text);
        Ok(self)
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

pub(super) fn is_mostly_in(words: &HashSet<&str>, others: &HashSet<&str>) -> bool {
    words.intersection(others).count() * 100 >= words.len() * SAME_WORDS_PERCENT
}

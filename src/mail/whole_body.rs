//! The body of a message as one text and one HTML, however many parts it was sent in.

use std::collections::HashSet;

use super::model::{ContainerKind, Leaf, Mail, Role};
use crate::{
    error::Result,
    html::{
        from_text::{Links, text_to_html},
        text::{TextOptions, to_text_with},
    },
    limits::Work,
    mime::{
        charset::decode_if_jis,
        part::{PartTree, with_lf},
        trim,
    },
};

/// Two texts say the same if this share of the words of one is in the other.
const SAME_WORDS_PERCENT: usize = 80;

#[derive(Debug, Default)]
pub struct WholeBody {
    /// Made from the HTML where there is no plain text.
    pub text: Option<String>,
    /// `None` if no part is HTML.
    pub html: Option<String>,
}

/// A decoded part of the body, with its place in the tree.
struct Piece {
    part: usize,
    is_html: bool,
    content: String,
}

impl Mail<'_> {
    /// Whether the message at this place is the input's own: the first, or what a winmail.dat or a signature wraps in it.
    pub fn is_own_message(&self, message: usize) -> bool {
        self.outwards(message).all(|place| match self.messages[place].origin {
            Some((kind, _)) => ContainerKind::OF_SAME_MESSAGE.contains(&kind),
            None => place == 0,
        })
    }

    /// `role_of` may give a file the role of a body part, if it is one in truth.
    pub fn whole_body(&self, role_of: impl Fn(&Leaf) -> Role) -> Result<WholeBody> {
        let mut pieces: Vec<Vec<Piece>> = self.messages.iter().map(|_| Vec::new()).collect();
        for leaf in &self.leaves {
            let role = role_of(leaf);
            if role != Role::File && self.is_own_message(leaf.message) {
                pieces[leaf.message].extend(self.piece(leaf, role)?);
            }
        }
        let with_body = self.messages.iter().zip(pieces).filter(|(_, pieces)| !pieces.is_empty());
        Ok(with_body.map(|(message, pieces)| join(&message.tree, pieces)).reduce(WholeBody::and).unwrap_or_default())
    }

    /// The text of one message, whose body parts are `bodies`. `None` if it is blank.
    pub(super) fn text_of(&self, bodies: &[&Leaf]) -> Result<Option<String>> {
        let Some(first) = bodies.first() else { return Ok(None) };
        let pieces = bodies.iter().filter_map(|leaf| self.piece(leaf, leaf.role).transpose());
        let text = join(&self.message_of(first).tree, pieces.collect::<Result<_>>()?).text;
        Ok(text.filter(|text| !trim(text).is_empty()))
    }

    /// `None` if it is blank.
    fn piece(&self, leaf: &Leaf, role: Role) -> Result<Option<Piece>> {
        let content = match leaf.decoded_text.take() {
            Some(html) => self.budget().spend(Work::Parse, html.len()).map(|()| with_lf(html)),
            None => self.part_of(leaf).body_text(self.budget()),
        }?;
        let content = decode_if_jis(content.as_bytes()).unwrap_or(content);
        Ok((!trim(&content).is_empty()).then_some(Piece { part: leaf.part, is_html: role == Role::Html, content }))
    }
}

/// The text has each piece but those that are the HTML twin of another, and the HTML likewise.
fn join(tree: &PartTree<'_>, pieces: Vec<Piece>) -> WholeBody {
    let has_html = pieces.iter().any(|piece| piece.is_html);
    let [in_text, in_html] = [false, true].map(|wants_html| chosen_parts(tree, &pieces, wants_html));
    let mut body = WholeBody::default();
    for Piece { part, is_html, content } in pieces {
        let (is_for_text, is_for_html) = (in_text[part], has_html && in_html[part]);
        if is_html {
            append(&mut body.text, is_for_text.then(|| render(&content)));
            append(&mut body.html, is_for_html.then_some(content));
        } else {
            append(&mut body.html, is_for_html.then(|| text_to_html(&content, Links::Plain)));
            append(&mut body.text, is_for_text.then_some(content));
        }
    }
    body
}

/// For each part, whether every multipart/alternative around it chooses its branch. One chooses the first branch that
/// has plain text or the last that has HTML, as wanted, and else the last that has any body.
fn chosen_parts(tree: &PartTree<'_>, pieces: &[Piece], wants_html: bool) -> Vec<bool> {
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
    for (place, parent) in tree.parts.iter().enumerate().rev().filter_map(|(place, part)| Some((place, part.parent?))) {
        if has[place] > has[parent] || (has[place] == Has::WantedKind && !wants_html) {
            (has[parent], best_branch[parent]) = (has[place], place);
        }
    }
    let mut is_chosen = Vec::with_capacity(tree.parts.len());
    for (place, part) in tree.parts.iter().enumerate() {
        is_chosen.push(part.parent.is_none_or(|parent| {
            is_chosen[parent]
                && (best_branch[parent] == place || tree.parts[parent].media_type != "multipart/alternative")
        }));
    }
    is_chosen
}

fn render(html: &str) -> String {
    to_text_with(html, TextOptions { wrap: false, picture_urls: false })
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
    fn and(mut self, inner: Self) -> Self {
        let [outer_words, inner_words]: [HashSet<_>; 2] =
            [&self.text, &inner.text].map(|text| words(text.as_deref().unwrap_or_default()).collect());
        if is_mostly_in(&inner_words, &outer_words) {
            return Self { text: self.text.or(inner.text), html: self.html.or(inner.html) };
        }
        if is_mostly_in(&outer_words, &inner_words) {
            return Self { text: inner.text, html: inner.html.or(self.html) };
        }
        if self.html.is_some() || inner.html.is_some() {
            let as_html = |text: &Option<String>| text.as_ref().map(|text| text_to_html(text, Links::Plain));
            self.html = self.html.or_else(|| as_html(&self.text));
            append(&mut self.html, inner.html.or_else(|| as_html(&inner.text)));
        }
        append(&mut self.text, inner.text);
        self
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

pub(super) fn is_mostly_in(words: &HashSet<&str>, others: &HashSet<&str>) -> bool {
    words.intersection(others).count() * 100 >= words.len() * SAME_WORDS_PERCENT
}

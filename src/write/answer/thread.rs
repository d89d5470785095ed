//! The subject and the ids by which clients put an answer in its thread.

use std::collections::HashSet;

use super::quote::one_line;
use crate::{
    mime::address::message_ids,
    segments::{FORWARD_PREFIXES, REPLY_PREFIXES, split_subject},
    write::draft::Draft,
};

/// The first, which names the thread, and the latest.
const MOST_REFERENCES: usize = 20;
/// An id cannot be folded, and a line has at most 998 bytes.
const LONGEST_ID: usize = 900;

pub fn reply_subject(subject: &str) -> String {
    // `VS` is also a forward, but to drop that loses little, and Finnish threads would grow by one with each reply.
    with_prefix("Re:", subject, &[REPLY_PREFIXES, &["vs"]].concat())
}

pub fn forward_subject(subject: &str) -> String {
    with_prefix("Fwd:", subject, FORWARD_PREFIXES)
}

/// `prefix` in place of the `known` ones that `subject` starts with. `[tags]` stay, as one may be a ticket's number.
fn with_prefix(prefix: &str, subject: &str, known: &[&str]) -> String {
    let subject = one_line(subject);
    let (mut pieces, mut rest) = (vec![prefix], subject.as_str());
    loop {
        let ends: &[char] = if rest.starts_with('[') { &[']'] } else { &[':', '：'] };
        let Some(piece) = rest.split_inclusive(ends).next().filter(|piece| piece.ends_with(ends)) else { break };
        let is_known = || split_subject(&piece.to_lowercase()).0.is_some_and(|label| known.contains(&label));
        if piece.starts_with('[') {
            pieces.push(piece);
        } else if !(piece.starts_with(char::is_alphabetic) && is_known()) {
            break;
        }
        rest = rest[piece.len()..].trim_start();
    }
    pieces.extend(Some(rest).filter(|rest| !rest.is_empty()));
    pieces.join(" ")
}

/// `In-Reply-To` and `References`, as RFC 5322, 3.6.4 makes them.
pub fn ids(original: &Draft) -> (Option<String>, Vec<String>) {
    let is_valid = |id: &String| id.len() <= LONGEST_ID && !id.contains(char::is_control);
    let ids = |field: Option<&str>| message_ids(field.unwrap_or_default()).into_iter().filter(is_valid);
    let parent = ids(original.message_id).next();
    let mut references: Vec<_> = ids(original.references).collect();
    if references.is_empty() {
        references.extend(ids(original.in_reply_to).take(1));
    }
    let mut seen: HashSet<_> = parent.iter().cloned().collect();
    references.retain(|id| seen.insert(id.clone()));
    references.extend(parent.clone());
    if references.len() > MOST_REFERENCES {
        references.drain(1..=references.len() - MOST_REFERENCES);
    }
    (parent, references)
}

//! A forward of a forward: who wrote the messages that are inside the one that `forwarded_from` names.

use super::{
    conversation::Conversation,
    heads::{Head, HeadKind},
    history::{Hints, Segments},
    latest::author_in,
    plain,
    shapes::split_field,
    words::FORWARD_PREFIXES,
};
use crate::mime::address::Mailbox;

/// Nobody forwards deeper, and each file gets a copy of the list.
const MOST_AUTHORS: usize = 10;

/// Outermost first. The chain ends at a message that is no forward, as what that quotes did not bring the files.
pub fn inner_authors(text: &str, conversation: &Conversation) -> Vec<Mailbox> {
    let (outline, _) = plain::read(text);
    let segments = Segments::of(&outline, conversation, Hints::default());
    let Some(first) = &segments.forwarded else { return Vec::new() };
    let has_forward_subject = |head: &Head| {
        let prefixes = head.lines.clone().filter_map(|index| split_field(split_field(outline.text(index))?.1.trim()));
        prefixes.map(|(prefix, _)| prefix.to_lowercase()).any(|prefix| FORWARD_PREFIXES.contains(&prefix.as_str()))
    };
    let pairs = segments.thread.heads.windows(2).skip_while(|pair| pair[0].lines.start < first.lines.start);
    let chain = pairs.take_while(|pair| pair[1].kind == HeadKind::Forward || has_forward_subject(&pair[0]));
    chain.take(MOST_AUTHORS).filter_map(|pair| author_in(&pair[1], &outline)).collect()
}

//! Tells a message's own winmail.dat from TNEF that someone attached, whose body is another person's words.
//!
//! TNEF is the message's own if its key matches the `X-MS-TNEF-Correlator` header, or if the message has no other text
//! or the same text. Any other that has a body is an attached message.

use std::collections::{HashMap, HashSet, hash_map::Entry};

use super::{
    model::{ContainerKind, Leaf, Mail, Origin, Wrapper},
    whole_body::{is_mostly_in, words},
};
use crate::{error::Result, limits::Work, mime::headers::strip_angles};

pub fn mark(mail: &mut Mail<'_>) -> Result<()> {
    for (message, leaf) in find(mail)? {
        mail.messages[message].origin = Some(Origin { kind: ContainerKind::AttachedTnef, leaf });
        let wrapper = &mut mail.leaves[leaf].wrapper;
        if *wrapper == Some(Wrapper::Opened) {
            *wrapper = Some(Wrapper::AttachedMessage);
        }
    }
    Ok(())
}

/// The index of each message that came out of attached TNEF, with that of the TNEF's leaf.
fn find(mail: &Mail<'_>) -> Result<Vec<(usize, usize)>> {
    let mut candidates = Vec::new();
    for (index, message) in mail.messages.iter().enumerate() {
        if let Some(Origin { kind: ContainerKind::Tnef, leaf }) = message.origin {
            candidates.push((index, leaf, is_correlated(mail, &mail.leaves[leaf])?));
        }
    }
    if candidates.iter().all(|&(_, _, is_correlated)| is_correlated) {
        return Ok(Vec::new());
    }
    // Correlated TNEF goes first, so that it is the one to supply the body of a message that has none.
    candidates.sort_by_key(|&(_, _, is_correlated)| !is_correlated);
    let mut bodies: HashMap<usize, Vec<&Leaf>> = HashMap::new();
    mail.bodies().for_each(|leaf| bodies.entry(leaf.message).or_default().push(leaf));
    let text_of = |message: usize| mail.text_of(bodies.get(&message).map_or(&[][..], Vec::as_slice));

    let (mut attached, mut outer_texts) = (Vec::new(), HashMap::new());
    for (message, leaf, is_correlated) in candidates {
        let Some(inner_text) = text_of(message)? else { continue };
        // TNEF from a zip or another wrapper is compared with the enclosing message, and never supplies its body.
        let holder = mail.leaves[leaf].message;
        let outer = mail.outwards(holder).find(|&outer| !mail.messages[outer].is_bare_file).unwrap_or(holder);
        let outer_text = match outer_texts.entry(outer) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(text_of(outer)?),
        };
        let is_own = match outer_text {
            Some(outer_text) => {
                mail.budget().spend(Work::Parse, outer_text.len())?;
                is_correlated || starts_with_same_text(outer_text, &inner_text)
            }
            no_text if outer == holder => no_text.replace(inner_text).is_none(),
            None => false,
        };
        attached.extend((!is_own).then_some((message, leaf)));
    }
    Ok(attached)
}

fn is_correlated(mail: &Mail<'_>, tnef: &Leaf) -> Result<bool> {
    let (Some(key), root) = (&tnef.correlation_key, mail.message_of(tnef).tree.root()) else { return Ok(false) };
    mail.budget().spend(Work::Parse, root.header_block.len())?;
    let header = root.fields().find(|field| field.is("x-ms-tnef-correlator"));
    Ok(header.is_some_and(|header| strip_angles(&header.readable()).eq_ignore_ascii_case(strip_angles(key))))
}

/// A list or a gateway may have added a footer to `outer`. A quote of `inner` further down is not the same text.
fn starts_with_same_text(outer: &str, inner: &str) -> bool {
    let mut missing = words(inner).count();
    let start = outer.lines().take_while(|line| {
        let is_needed = missing > 0;
        missing = missing.saturating_sub(words(line).count());
        is_needed
    });
    let (outer, inner): (HashSet<_>, HashSet<_>) = (start.flat_map(words).collect(), words(inner).collect());
    is_mostly_in(&outer, &inner) && is_mostly_in(&inner, &outer)
}

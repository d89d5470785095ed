//! What a message's headers say about how its body should be read.

use super::{
    line::words_of,
    shapes::addresses_in,
    words::{FORWARD_PREFIXES, REPLY_PREFIXES},
};
use crate::{mail::Envelope, mime::headers::Field};

/// No more of a header is looked at, so that comparing each line with it takes constant time.
const LONGEST_VALUE: usize = 200;
const LONGEST_RECIPIENTS: usize = 4096;
/// Of `Re`, `Antw` or `Re[2]`.
const LONGEST_PREFIX: usize = 24;

/// All text is in lower case.
#[derive(Debug, Default)]
pub struct Conversation {
    /// The sender's name, without that of a mailing list.
    pub name: String,
    pub address: String,
    /// The name and the local part of the address, which is what a person signs with.
    pub author: String,
    /// Without list tags and prefixes.
    pub topic: String,
    /// The `To` and `Cc` headers.
    pub recipients: String,
    /// The address to which a mailing list's members post.
    pub list_address: Option<String>,
    /// By its subject, or by `In-Reply-To` or `References`, which a forward has too.
    pub is_reply: bool,
    pub has_reply_prefix: bool,
    /// Its prefix is that of a reply in one language, and of a forward in another.
    pub has_doubtful_prefix: bool,
    pub is_forward: bool,
}

impl Conversation {
    pub fn of(envelope: &Envelope<'_>) -> Self {
        let from = envelope.from().unwrap_or_default();
        let [name, address] = [from.name, from.address].map(|it| lowercase(&it.unwrap_or_default(), LONGEST_VALUE));
        let own_name = name.split(" via ").next().unwrap_or_default();
        // A list that rewrites `From` puts its own address there.
        let address = if own_name.len() < name.len() { String::new() } else { address };
        let subject = lowercase(&envelope.subject().unwrap_or_default(), LONGEST_VALUE);
        let (prefix, topic) = split_subject(&subject);
        let prefix = prefix.or_else(|| inner_prefix(&subject));
        let has_prefix = |known: &[&str]| prefix.is_some_and(|prefix| known.contains(&prefix));
        let list_post = envelope.first("list-post").map(|field| lowercase(&field.text(), LONGEST_VALUE));
        let recipients = envelope.all("to").chain(envelope.all("cc")).take(4).map(Field::text);
        Self {
            author: format!("{own_name} {}", address.split('@').next().unwrap_or_default()),
            name: own_name.to_owned(),
            address,
            topic: topic.to_owned(),
            recipients: lowercase(&recipients.collect::<Vec<_>>().join(","), LONGEST_RECIPIENTS),
            list_address: list_post
                .and_then(|url| Some(url.split_once("mailto:")?.1.split(['>', '?']).next()?.to_owned())),
            is_reply: has_prefix(REPLY_PREFIXES)
                || ["in-reply-to", "references"].iter().any(|it| envelope.first(it).is_some()),
            has_reply_prefix: has_prefix(REPLY_PREFIXES),
            has_doubtful_prefix: prefix == Some("vs"),
            is_forward: has_prefix(FORWARD_PREFIXES) || (subject.ends_with("(fwd)") && !has_prefix(REPLY_PREFIXES)),
        }
    }

    /// Whether text in lower case names the sender or a recipient: by address if it has one, and else by a name.
    pub fn names_party(&self, text: &str) -> bool {
        const SHORTEST_NAME: usize = 3;
        let parties = [&self.recipients, &self.author, &self.address];
        if addresses_in(text).next().is_some() {
            return addresses_in(text).take(4).any(|address| parties.iter().any(|it| it.contains(address)));
        }
        // A domain is no name.
        let names = || {
            parties
                .iter()
                .flat_map(|it| it.split([' ', ',']))
                .flat_map(|it| words_of(it.split('@').next().unwrap_or(it)))
        };
        words_of(text).filter(|word| word.len() >= SHORTEST_NAME).take(16).any(|word| names().any(|name| name == word))
    }

    /// Whether a quoted `Subject`, which may be cut by a line break or lack a ticket's number, is that of this thread.
    pub fn has_topic(&self, subject: &str) -> bool {
        /// A shorter one could match by chance.
        const SHORTEST_PART: usize = 16;
        let subject = lowercase(subject, LONGEST_VALUE);
        let (_, topic) = split_subject(&subject);
        let is_part = |part: &str, whole: &str| part.len() >= SHORTEST_PART && whole.contains(part);
        !topic.is_empty() && (topic == self.topic || is_part(topic, &self.topic) || is_part(&self.topic, topic))
    }
}

/// A prefix behind what a gateway or a person put before it, as in `EXT: FW:`.
fn inner_prefix(subject: &str) -> Option<&str> {
    let before_colons = subject.match_indices([':', '：']).filter_map(|(at, _)| words_of(&subject[..at]).last());
    before_colons
        .take(3)
        .find(|word| word.len() > 1 && (REPLY_PREFIXES.contains(word) || FORWARD_PREFIXES.contains(word)))
}

fn lowercase(text: &str, longest: usize) -> String {
    text[..text.floor_char_boundary(longest)].to_lowercase()
}

/// The first prefix such as `re` or `fwd`, and what is left without any prefix or `[tag]`. `subject` is in lower case.
pub fn split_subject(mut subject: &str) -> (Option<&str>, &str) {
    let mut first = None;
    loop {
        subject = subject.trim();
        let is_tag = |(tag, _): &(&str, &str)| !tag.starts_with("[fwd:");
        if let Some((_, rest)) = subject.split_once(']').filter(|_| subject.starts_with('[')).filter(is_tag) {
            subject = rest;
            continue;
        }
        let Some((label, rest)) = subject.split_once([':', '：']).filter(|(label, _)| label.len() <= LONGEST_PREFIX)
        else {
            return (first, subject);
        };
        let label = label.trim_matches(|c: char| !c.is_alphabetic());
        if !REPLY_PREFIXES.contains(&label) && !FORWARD_PREFIXES.contains(&label) {
            return (first, subject);
        }
        (first, subject) = (first.or(Some(label)), rest);
    }
}

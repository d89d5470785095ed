//! Who sent a file before it was forwarded: the authors of the messages around it, attached or inline.

use std::{collections::HashMap, sync::Arc};

use crate::{
    error::Result,
    mail::{ContainerKind, Envelope, File, Leaf, Mail, Summary, WholeBody},
    mime::address::Mailbox,
    segments::{self, Conversation},
};

/// It works on each message once, however many files that has.
pub struct Senders<'m> {
    mail: &'m Mail<'m>,
    /// These are keyed by the index of a message.
    summaries: HashMap<usize, Arc<Summary>>,
    inline_authors: HashMap<usize, Vec<Mailbox>>,
    bodies: Option<HashMap<usize, Vec<&'m Leaf>>>,
}

impl<'m> Senders<'m> {
    pub fn of(mail: &'m Mail<'m>) -> Self {
        Self { mail, summaries: HashMap::new(), inline_authors: HashMap::new(), bodies: None }
    }

    /// Fills in the `message` of each attached message in the file's origin.
    pub fn describe_origin(&mut self, file: &mut File) {
        for container in &mut file.origin {
            if let ContainerKind::Message | ContainerKind::Msg | ContainerKind::AttachedTnef = container.kind {
                let root = self.mail.messages[container.message_index].tree.root();
                let summary = self.summaries.entry(container.message_index);
                container.message =
                    Some(Arc::clone(summary.or_insert_with(|| Envelope::of(root).summary().shortened().into())));
            }
        }
    }

    /// Those who sent the file before the sender of the input did, so the last of them sent it first. It also describes
    /// the file's origin.
    pub fn earlier_senders(&mut self, file: &mut File) -> Result<Vec<Mailbox>> {
        self.describe_origin(file);
        let mut senders = self.inline_authors(0)?;
        for container in &file.origin {
            if let Some(message) = &container.message {
                senders.extend(message.from.clone());
                senders.extend(self.inline_authors(container.message_index)?);
            }
        }
        Ok(senders)
    }

    /// The authors of what a message forwards inline, outermost first.
    fn inline_authors(&mut self, message: usize) -> Result<Vec<Mailbox>> {
        if let Some(known) = self.inline_authors.get(&message) {
            return Ok(known.clone());
        }
        let conversation = Conversation::of(&Envelope::of(self.mail.messages[message].tree.root()));
        let body = self.body_of(message)?;
        segments::spend_on_latest(&body, self.mail.budget())?;
        let latest = segments::latest(&body, None, &conversation, &|_| false);
        let mut authors = Vec::from_iter(latest.forwarded_from);
        if !authors.is_empty() {
            authors.extend(segments::inner_authors(body.text.as_deref().unwrap_or_default(), &conversation));
        }
        Ok(self.inline_authors.entry(message).or_insert(authors).clone())
    }

    fn body_of(&mut self, message: usize) -> Result<WholeBody> {
        let mail = self.mail;
        if message == 0 {
            return mail.whole_body();
        }
        let bodies = self.bodies.get_or_insert_with(|| innermost_bodies(mail));
        mail.joined_body(bodies.get(&message).map_or(&[], Vec::as_slice))
    }
}

/// The body parts of each message. Those in its winmail.dat or its signed content take the place of its own.
fn innermost_bodies<'m>(mail: &'m Mail<'m>) -> HashMap<usize, Vec<&'m Leaf>> {
    let is_wrapped = |index: usize| {
        mail.messages[index].origin.is_some_and(|origin| ContainerKind::OF_SAME_MESSAGE.contains(&origin.kind))
    };
    let mut bodies = HashMap::<usize, Vec<&Leaf>>::new();
    for leaf in mail.bodies() {
        let owner = mail.outwards(leaf.message).find(|&index| !is_wrapped(index)).unwrap_or(0);
        let parts = bodies.entry(owner).or_default();
        match parts.first().map(|first| first.message) {
            Some(known) if known > leaf.message => {}
            Some(known) if known < leaf.message => *parts = vec![leaf],
            _ => parts.push(leaf),
        }
    }
    bodies
}

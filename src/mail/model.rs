//! The types that make up a [`Mail`].

use std::cell::OnceCell;

use super::{
    automatic::marks::Marks,
    envelope::{Envelope, Summary},
    stand_in::StandIn,
    workspace::Workspace,
};
use crate::{
    limits::Budget,
    mime::{
        names,
        part::{MimePart, PartTree},
        trim,
    },
    warning::Warning,
};

/// All that was found in one input. Messages and leaves refer to each other by their indexes in the two lists.
pub struct Mail<'a> {
    pub workspace: &'a Workspace<'a>,
    /// The input as a plain message, whatever form it was saved in.
    pub raw: &'a [u8],
    /// Never empty. The first is the input's own; the others follow it in an mbox, or came out of a wrapper.
    pub messages: Vec<Message<'a>>,
    /// In the order of the input. What came out of a wrapper follows the wrapper.
    pub leaves: Vec<Leaf>,
    pub warnings: Vec<Warning>,
}

pub struct Message<'a> {
    pub tree: PartTree<'a>,
    /// `None` for a message of the input itself.
    pub origin: Option<Origin>,
    /// It is a file that came out of a wrapper with no headers around it, as a tree of one part.
    pub is_bare_file: bool,
    marks: OnceCell<Marks>,
}

/// The container that a message came out of.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    pub kind: ContainerKind,
    /// The container's index in [`Mail::leaves`].
    pub leaf: usize,
}

/// The position of a `data:` URL.
#[derive(Debug, Clone, Copy)]
pub struct DataUrlPosition {
    /// The index of the HTML part.
    pub html_part: usize,
    /// The byte offset in the [`MimePart::text`] of that part.
    pub offset: usize,
}

/// A part that has content of its own: a piece of the body, or a file.
#[derive(Debug)]
pub struct Leaf {
    /// An index into [`Mail::messages`].
    pub message: usize,
    /// An index into that message's parts.
    pub part: usize,
    pub role: Role,
    /// The file name as sent. It may be blank, or a path.
    pub name: Option<String>,
    /// The type that its bytes or its name show, where the declared one says nothing or is wrong.
    pub found_type: Option<&'static str>,
    /// `None` if it holds no other files, or if wrappers were not opened.
    pub wrapper: Option<Wrapper>,
    /// For TNEF: what the `X-MS-TNEF-Correlator` header says in the message that it was made for.
    pub correlation_key: Option<String>,
    /// Something that came out of it has a warning.
    pub has_warning_inside: bool,
    /// Present if the part is not the file that it is named after.
    pub stand_in: Option<StandIn>,
    /// For a picture from a `data:` URL. Its own part comes after those that were split.
    pub data_url: Option<DataUrlPosition>,
    /// It is a piece of the body that Exchange made into a file, such as `ATT00001.htm`.
    pub is_exchange_stub: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Text,
    Html,
    File,
    /// A multipart in which no part was found.
    Unsplit,
}

/// What became of a file that holds other files.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Wrapper {
    /// A winmail.dat or a signed message, all of which now follows it.
    Opened,
    /// An `.eml`, a `.msg` or TNEF of another message. Its parts follow it if attached messages were opened.
    AttachedMessage,
    /// The message that a bounce is about. It is never opened.
    ReturnedMessage,
    /// A `.p7m` whose document follows it.
    SignedDocument,
    /// A zip, tar or gzip whose files follow it.
    Archive,
    Encrypted,
    /// With the reason. What could be read of it follows it.
    Damaged(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContainerKind {
    Message,
    Msg,
    Tnef,
    /// TNEF that holds another message than the one that it is in.
    AttachedTnef,
    Smime,
    Uuencode,
    Archive,
}

impl ContainerKind {
    /// The containers whose content belongs to the enclosing message, and is not an attached message.
    pub const OF_SAME_MESSAGE: [Self; 2] = [Self::Tnef, Self::Smime];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Message => "message",
            Self::Msg => "msg",
            Self::Tnef | Self::AttachedTnef => "tnef",
            Self::Smime => "smime",
            Self::Uuencode => "uuencode",
            Self::Archive => "archive",
        }
    }
}

impl<'a> Mail<'a> {
    pub fn budget(&self) -> &'a Budget {
        &self.workspace.budget
    }

    /// The parts of the first message.
    pub fn tree(&self) -> &PartTree<'a> {
        &self.messages[0].tree
    }

    pub fn envelope(&self) -> Envelope<'a> {
        Envelope::of(self.tree().root())
    }

    /// Whether the input was an mbox of several messages, so that no one envelope describes it.
    pub fn has_several_messages(&self) -> bool {
        self.messages.iter().skip(1).any(|message| message.origin.is_none())
    }

    pub fn message_of(&self, leaf: &Leaf) -> &Message<'a> {
        &self.messages[leaf.message]
    }

    pub fn part_of(&self, leaf: &Leaf) -> &MimePart<'a> {
        &self.message_of(leaf).tree.parts[leaf.part]
    }

    pub fn type_of(&self, leaf: &Leaf) -> &str {
        leaf.found_type.unwrap_or(&self.part_of(leaf).media_type)
    }

    pub fn files(&self) -> impl Iterator<Item = &Leaf> {
        self.leaves.iter().filter(|leaf| leaf.role == Role::File)
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Leaf> {
        self.leaves.iter().filter(|leaf| matches!(leaf.role, Role::Text | Role::Html))
    }

    /// Whether a message is the input's own: the first, or what a winmail.dat or a signature wraps in it.
    pub fn is_own_message(&self, message: usize) -> bool {
        self.outwards(message).all(|index| match self.messages[index].origin {
            Some(origin) => ContainerKind::OF_SAME_MESSAGE.contains(&origin.kind),
            None => index == 0,
        })
    }

    /// The index of `message` and of each message around it, innermost first.
    pub fn outwards(&self, message: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(message), |&inner| Some(self.leaves[self.messages[inner].origin?.leaf].message))
    }
}

impl<'a> Message<'a> {
    pub(super) fn new(tree: PartTree<'a>, origin: Option<Origin>, is_bare_file: bool) -> Self {
        Self { tree, origin, is_bare_file, marks: OnceCell::new() }
    }

    /// Whether a mail system wrote it to report on another message.
    pub fn is_bounce(&self) -> bool {
        self.marks().is_report(&self.tree)
    }

    /// Whether its headers show a machine or a bulk sender.
    pub fn is_bulk(&self) -> bool {
        self.marks().is_bulk()
    }

    fn marks(&self) -> &Marks {
        self.marks.get_or_init(|| {
            let envelope = Envelope::of(self.tree.root());
            Marks::of(&envelope, &Summary { from: envelope.from(), subject: envelope.subject(), ..Summary::default() })
        })
    }
}

impl Leaf {
    pub(super) fn new(message: usize, part: usize, role: Role) -> Self {
        Self {
            message,
            part,
            role,
            name: None,
            found_type: None,
            wrapper: None,
            correlation_key: None,
            has_warning_inside: false,
            stand_in: None,
            data_url: None,
            is_exchange_stub: false,
        }
    }

    /// The name, if it has one that can be made into a file name that is no path.
    pub fn safe_name(&self) -> Option<String> {
        self.name.as_deref().and_then(names::without_path)
    }

    /// The name as sent, where that is not blank and differs from [`Self::safe_name`].
    pub fn unsafe_name(&self) -> Option<&str> {
        self.name.as_deref().filter(|&name| !trim(name).is_empty() && self.safe_name().as_deref() != Some(name))
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        let name = self.name.as_deref().map(names::tidy);
        let last = name.as_deref().and_then(|name| name.trim_end().rsplit_once('.'));
        last.is_some_and(|(_, last)| last.eq_ignore_ascii_case(extension))
    }
}

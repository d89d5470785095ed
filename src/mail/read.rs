//! Makes a [`Mail`]: walks the parts of each message in order, and then those of whatever they turn out to hold.

use super::{
    body::{BodyRule, is_untyped_file},
    model::{ContainerKind, Leaf, Mail, Message, Role, Wrapper},
    workspace::Workspace,
    wrappers::{self, Inner, Unwrapped},
};
use crate::{
    error::{Error, Result},
    formats::{
        file_type::{self, SNIFF_BYTES},
        input, mbox,
    },
    mime::{
        Quirks,
        part::{MimePart, PartKind, PartTree},
        split::split,
    },
    warning::{Warning, WarningCode},
};

/// How an API wants a message read.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub quirks: Quirks,
    pub body_rule: BodyRule,
    /// Input that has no mail headers is an error, and not a message with no headers.
    pub refuses_other_input: bool,
    /// An mbox is unquoted, and all its messages are read.
    pub reads_mbox: bool,
    /// A file whose type says nothing gets one from its bytes or its name, and one that wraps others is opened:
    /// winmail.dat, S/MIME, and text that has uuencoded files in it.
    pub looks_into_files: bool,
    /// So is an attached `.eml` or `.msg`.
    pub opens_attached_messages: bool,
}

impl Reading {
    /// Takes every header at its word, and opens nothing.
    pub const PLAIN: Self = Self {
        quirks: Quirks::NONE,
        body_rule: BodyRule::PLAIN,
        refuses_other_input: false,
        reads_mbox: false,
        looks_into_files: false,
        opens_attached_messages: false,
    };

    /// Finds all that the sender meant to send.
    pub const THOROUGH: Self = Self {
        quirks: Quirks::REPAIR,
        body_rule: BodyRule { finds_files_in_disguise: true, ..BodyRule::PLAIN },
        refuses_other_input: true,
        reads_mbox: true,
        looks_into_files: true,
        opens_attached_messages: true,
    };
}

/// Reads the workspace's input.
pub fn read<'a>(workspace: &'a Workspace<'a>, reading: Reading) -> Result<Mail<'a>> {
    let budget = &workspace.budget;
    let input = input::normalize(workspace.input, budget)?;
    let raw = workspace.keep(input.bytes);
    if reading.refuses_other_input && !input::is_mail(raw) {
        return Err(Error::NotEmail);
    }
    let mut reader = Reader::new(workspace, raw, reading);
    if reading.reads_mbox && mbox::starts_like_mbox(raw) {
        for entry in mbox::entries(raw, budget)? {
            let range = mbox::message_range(entry.bytes);
            // Programs that save one message put a separator before it too, but no blank line after it.
            let mut message = if entry.bytes.len() == raw.len() { &raw[range.start..] } else { &entry.bytes[range] };
            if mbox::has_quoted_lines(message) {
                message = mbox::unquote_in_place(workspace.keep_owned(message.to_vec()));
            }
            reader.read_all_of(split(message, reading.quirks, budget, 0)?)?;
            if !input::is_mail(message) {
                reader.warn(0, WarningCode::Truncated.warn("The mbox has a message that breaks off in its headers."));
            }
            reader.mail.warnings.extend(entry.may_hold_another.then(mbox::may_hold_another_warning));
        }
    } else {
        reader.read_all_of(split(raw, reading.quirks, budget, 0)?)?;
    }
    reader.mail.warnings.extend(input.warning);
    Ok(reader.mail)
}

/// Reads a message that has been split already.
pub fn read_tree<'a>(workspace: &'a Workspace<'a>, tree: PartTree<'a>, reading: Reading) -> Result<Mail<'a>> {
    let mut reader = Reader::new(workspace, &[], reading);
    reader.read_all_of(tree)?;
    Ok(reader.mail)
}

struct Reader<'a> {
    mail: Mail<'a>,
    reading: Reading,
    /// The messages that are being walked, innermost last. It is a list and not the call stack, which may be small.
    open: Vec<Cursor>,
}

struct Cursor {
    message: usize,
    next_part: usize,
    /// The name of a bare file, which has no header to hold it.
    name: Option<String>,
}

impl<'a> Reader<'a> {
    fn new(workspace: &'a Workspace<'a>, raw: &'a [u8], reading: Reading) -> Self {
        let (messages, leaves, warnings, open) = Default::default();
        Self { mail: Mail { workspace, raw, messages, leaves, warnings }, reading, open }
    }

    fn read_all_of(&mut self, tree: PartTree<'a>) -> Result<()> {
        self.start(Message::new(tree, None, false), None);
        while let Some(cursor) = self.open.last_mut() {
            let (message, part, name) = (cursor.message, cursor.next_part, cursor.name.take());
            cursor.next_part += 1;
            if cursor.next_part == self.mail.messages[message].tree.parts.len() {
                self.open.pop();
            }
            if let Some(leaf) = self.leaf_at(message, part, name)? {
                self.add(leaf)?;
            }
        }
        Ok(())
    }

    fn start(&mut self, mut message: Message<'a>, name: Option<String>) {
        let (place, warnings) = (self.mail.messages.len(), std::mem::take(&mut message.tree.warnings));
        self.mail.leaves.reserve(message.tree.parts.len());
        self.mail.messages.push(message);
        self.open.push(Cursor { message: place, next_part: 0, name });
        warnings.into_iter().for_each(|warning| self.warn(place, warning));
    }

    /// `None` for a part that only holds others.
    fn leaf_at(&self, message: usize, place: usize, name: Option<String>) -> Result<Option<Leaf>> {
        let Message { tree, is_bare_file, .. } = &self.mail.messages[message];
        let (part, budget) = (&tree.parts[place], self.mail.budget());
        if part.kind != PartKind::Leaf && !part.is_unsplit() {
            return Ok(None);
        }
        let name = name.or_else(|| part.filename());
        let role = match part.kind {
            PartKind::Leaf if *is_bare_file => Role::File,
            PartKind::Leaf => self.reading.body_rule.role_of(tree, part, name.as_deref(), budget)?,
            _ => Role::Unsplit,
        };
        let needs_type = role == Role::File
            && self.reading.looks_into_files
            && (*is_bare_file || file_type::says_nothing(&part.media_type) || is_untyped_file(part, budget)?);
        let start = needs_type.then(|| part.content_start(SNIFF_BYTES, budget)).transpose()?;
        let found_type = start.map(|start| file_type::content_type(name.as_deref(), &start));
        Ok(Some(Leaf { message, part: place, role, name, found_type, wrapper: None, has_warning_inside: false }))
    }

    fn add(&mut self, mut leaf: Leaf) -> Result<()> {
        let Unwrapped { wrapper, contents } = match leaf.role {
            _ if !self.reading.looks_into_files => Unwrapped::default(),
            Role::File => wrappers::open_file(&self.mail, &leaf, self.reading.opens_attached_messages)?,
            Role::Text => wrappers::open_text(&self.mail, &leaf)?,
            Role::Html | Role::Unsplit => Unwrapped::default(),
        };
        leaf.wrapper = wrapper;
        if let Some(warning) = unreadable_warning(&leaf) {
            self.warn(leaf.message, warning);
        }
        let (place, depth) = (self.mail.leaves.len(), self.mail.part_of(&leaf).depth + 1);
        self.mail.leaves.push(leaf);
        // Backwards, as the one that is started last is walked first.
        contents.into_iter().rev().try_for_each(|(kind, inner)| self.start_inner(inner, (kind, place), depth))
    }

    fn start_inner(&mut self, inner: Inner<'a>, origin: (ContainerKind, usize), depth: usize) -> Result<()> {
        let (quirks, budget) = (self.reading.quirks, self.mail.budget());
        match inner {
            Inner::Message(raw) => {
                self.start(Message::new(split(raw, quirks, budget, depth)?, Some(origin), false), None)
            }
            Inner::File { name, bytes, is_incomplete } => {
                budget.add_part()?;
                budget.check_depth(depth)?;
                let no_headers = MimePart::from_headers(&[], true, quirks);
                let part = MimePart { body: bytes, has_body: true, is_incomplete, depth, ..no_headers };
                self.start(
                    Message::new(PartTree { parts: vec![part], warnings: Vec::new() }, Some(origin), true),
                    name,
                );
            }
        }
        Ok(())
    }

    fn warn(&mut self, message: usize, warning: Warning) {
        let mut origin = self.mail.messages[message].origin;
        while let Some(wrapper) = origin.map(|(_, place)| &mut self.mail.leaves[place]) {
            let was_known = std::mem::replace(&mut wrapper.has_warning_inside, true);
            origin = self.mail.messages[wrapper.message].origin.filter(|_| !was_known);
        }
        if self.mail.warnings.last() != Some(&warning) {
            self.mail.warnings.push(warning);
        }
    }
}

fn unreadable_warning(leaf: &Leaf) -> Option<Warning> {
    let (code, why) = match leaf.wrapper.as_ref()? {
        Wrapper::Encrypted => (WarningCode::WrapperEncrypted, "encrypted.".to_owned()),
        Wrapper::Damaged(why) => (WarningCode::WrapperDamaged, format!("damaged: {why}")),
        _ => return None,
    };
    let label = leaf.safe_name().map_or_else(|| "A part with no name".to_owned(), |name| format!("\"{name}\""));
    Some(code.warn(format!("{label} is returned as it is, because it is {why}")))
}

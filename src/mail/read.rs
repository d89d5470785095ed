//! Makes a [`Mail`]: walks the parts of each message in order, and then those of whatever they turn out to hold.

use std::ops::Range;

use super::{
    attached_tnef,
    body::BodyRule,
    charsets, data_urls, encodings, exchange_stub, labels,
    model::{DataUrlPosition, Leaf, Mail, Message, Origin, Role, Wrapper},
    stand_in::StandIn,
    workspace::Workspace,
    wrappers::{self, Enclosed, Unwrapped},
};
use crate::{
    error::{Error, Result},
    formats::{
        detect::{Format, detect},
        input,
        mbox::{self, Framing},
    },
    mime::{
        Quirks,
        part::{MimePart, PartKind, PartTree},
        split::{root_headers, split},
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
    /// A message that follows an mbox separator has its `>From ` lines unquoted.
    pub unquotes_mbox: bool,
    /// Every message of an mbox is read. Otherwise an mbox of several is an error.
    pub allows_several_messages: bool,
    /// The bytes of a part outrank its labels, and what holds other files is opened: winmail.dat and S/MIME, also as
    /// the input itself, text that has uuencoded files in it, and HTML that has pictures in `data:` URLs.
    pub looks_into_files: bool,
    /// Open attached `.eml` and `.msg` files.
    pub opens_attached_messages: bool,
    /// Open attached zip, tar and gzip files.
    pub opens_archives: bool,
}

impl Reading {
    /// Trusts every header, and opens nothing.
    pub const PLAIN: Self = Self {
        quirks: Quirks::NONE,
        body_rule: BodyRule::PLAIN,
        refuses_other_input: false,
        unquotes_mbox: false,
        allows_several_messages: false,
        looks_into_files: false,
        opens_attached_messages: false,
        opens_archives: false,
    };

    /// Finds all that the sender meant to send.
    pub const THOROUGH: Self = Self {
        quirks: Quirks::REPAIR,
        body_rule: BodyRule { finds_files_in_disguise: true, ..BodyRule::PLAIN },
        refuses_other_input: true,
        unquotes_mbox: true,
        allows_several_messages: false,
        looks_into_files: true,
        opens_attached_messages: true,
        opens_archives: false,
    };
}

/// Reads the workspace's input.
pub fn read<'a>(workspace: &'a Workspace<'a>, reading: Reading) -> Result<Mail<'a>> {
    let budget = &workspace.budget;
    budget.check_input(workspace.input.len())?;
    let input = match detect(workspace.input) {
        Format::Cms if reading.looks_into_files => return read_signed_file(workspace, reading),
        Format::Tnef if reading.looks_into_files => input::from_tnef(workspace.input, budget)?,
        format => input::normalize(workspace.input, format, budget)?,
    };
    let raw = workspace.keep(input.bytes);
    if reading.refuses_other_input && !input::is_mail(raw) {
        return Err(input::not_mail(workspace.input));
    }
    let mut walker = Walker::new(workspace, raw, reading);
    let framing = mbox::framing(raw, budget)?;
    if framing == Framing::Mbox {
        walker.read_mbox()?;
    } else {
        walker.read_all_of(split(raw, reading.quirks, budget, 0)?)?;
    }
    walker.mail.warnings.extend((framing == Framing::MessageInDoubt).then(mbox::doubt_warning));
    walker.mail.warnings.extend(input.warning);
    walker.finish()
}

/// Reads only the header block of the workspace's input.
pub fn read_headers<'a>(workspace: &'a Workspace<'a>, reading: Reading) -> Result<Mail<'a>> {
    let budget = &workspace.budget;
    let input = input::normalize(workspace.input, detect(workspace.input), budget)?;
    let raw = workspace.keep(input.bytes);
    let framing = if reading.allows_several_messages { Framing::Message } else { mbox::framing(raw, budget)? };
    if framing == Framing::Mbox && mbox::entries(raw, budget)?.nth(1).is_some() {
        return Err(Error::MultipleMessages);
    }
    let parts = vec![root_headers(raw, reading.quirks, budget)?];
    let doubt = (framing == Framing::MessageInDoubt).then(mbox::doubt_warning);
    read_tree(workspace, PartTree { parts, warnings: doubt.into_iter().chain(input.warning).collect() }, reading)
}

/// A saved `.p7m` is read as the one part of a message.
fn read_signed_file<'a>(workspace: &'a Workspace<'a>, reading: Reading) -> Result<Mail<'a>> {
    const HEADERS: &[u8] = b"Content-Type: application/pkcs7-mime; name=smime.p7m\r\n";
    workspace.budget.add_part()?;
    let headers = MimePart::from_headers(HEADERS, true, reading.quirks);
    let parts = vec![MimePart { body: workspace.input, has_body: true, ..headers }];
    let mail = read_tree(workspace, PartTree { parts, warnings: Vec::new() }, reading)?;
    // A signature alone, or a list of certificates, wraps nothing.
    if mail.leaves.iter().all(|leaf| leaf.wrapper.is_none()) { Err(Error::NotEmail) } else { Ok(mail) }
}

/// Reads a message that has been split already.
pub fn read_tree<'a>(workspace: &'a Workspace<'a>, tree: PartTree<'a>, reading: Reading) -> Result<Mail<'a>> {
    let mut walker = Walker::new(workspace, &[], reading);
    walker.read_all_of(tree)?;
    walker.finish()
}

struct Walker<'a> {
    mail: Mail<'a>,
    reading: Reading,
    /// The messages that are being walked, innermost last. It is a list and not the call stack, which may be small.
    open: Vec<OpenMessage>,
}

struct OpenMessage {
    message: usize,
    /// The parts that are still to come.
    parts: Range<usize>,
    /// The name of a bare file, which has no header to hold it.
    name: Option<String>,
}

impl<'a> Walker<'a> {
    fn new(workspace: &'a Workspace<'a>, raw: &'a [u8], reading: Reading) -> Self {
        let (messages, leaves, warnings, open) = Default::default();
        Self { mail: Mail { workspace, raw, messages, leaves, warnings }, reading, open }
    }

    fn finish(mut self) -> Result<Mail<'a>> {
        attached_tnef::mark(&mut self.mail)?;
        Ok(self.mail)
    }

    fn read_mbox(&mut self) -> Result<()> {
        let Mail { workspace, raw, .. } = self.mail;
        let Reading { quirks, unquotes_mbox, allows_several_messages, .. } = self.reading;
        for entry in mbox::entries(raw, &workspace.budget)? {
            let is_alone = entry.bytes.len() == raw.len();
            if !is_alone && !allows_several_messages {
                return Err(Error::MultipleMessages);
            }
            let message = if unquotes_mbox { workspace.keep(entry.message(is_alone)) } else { entry.bytes };
            self.read_all_of(split(message, quirks, &workspace.budget, 0)?)?;
            if unquotes_mbox && !input::is_mail(message) {
                self.warn(0, WarningCode::Truncated.warn("The mbox has a message that breaks off in its headers."));
            }
            self.mail.warnings.extend(entry.is_in_doubt.then(mbox::doubt_warning));
        }
        Ok(())
    }

    fn read_all_of(&mut self, tree: PartTree<'a>) -> Result<()> {
        self.start(Message::new(tree, None, false), None);
        while let Some(open) = self.open.last_mut() {
            let (message, name) = (open.message, open.name.take());
            let Some(part) = open.parts.next() else {
                self.open.pop();
                continue;
            };
            if let Some(leaf) = self.leaf_at(message, part, name)? {
                self.add(leaf)?;
            }
        }
        Ok(())
    }

    fn start(&mut self, mut message: Message<'a>, name: Option<String>) {
        charsets::label_raw_headers(&mut message.tree, self.reading.quirks);
        let (index, warnings) = (self.mail.messages.len(), std::mem::take(&mut message.tree.warnings));
        self.mail.leaves.reserve(message.tree.parts.len());
        self.open.push(OpenMessage { message: index, parts: 0..message.tree.parts.len(), name });
        self.mail.messages.push(message);
        warnings.into_iter().for_each(|warning| self.warn(index, warning));
    }

    /// `None` for a part that only holds others.
    fn leaf_at(&mut self, message: usize, index: usize, name: Option<String>) -> Result<Option<Leaf>> {
        let (budget, looks_into_files) = (self.mail.budget(), self.reading.looks_into_files);
        let Message { tree, is_bare_file, .. } = &mut self.mail.messages[message];
        let part = &mut tree.parts[index];
        if part.kind != PartKind::Leaf && !part.is_unsplit() {
            return Ok(None);
        }
        let mut stand_in = None;
        if looks_into_files && part.kind == PartKind::Leaf && !*is_bare_file {
            stand_in = StandIn::of(part);
            encodings::correct(part, budget)?;
            labels::correct_body_type(part, budget)?;
            part.is_incomplete |= stand_in.is_some();
        }
        if part.media_type == "text/html" {
            charsets::read_meta(part, budget)?;
        }
        let part = &tree.parts[index];
        let mut name = name.or_else(|| part.filename());
        let role = match part.kind {
            PartKind::Leaf if *is_bare_file || stand_in.is_some() => Role::File,
            PartKind::Leaf => self.reading.body_rule.role_of(tree, part, name.as_deref(), budget)?,
            _ => Role::Unsplit,
        };
        let (mut found_type, mut is_exchange_stub) = (None, false);
        if looks_into_files && role == Role::File {
            name = name.or_else(|| labels::name_in_description(part));
            found_type = labels::found_type(part, name.as_deref(), *is_bare_file, budget)?;
            is_exchange_stub = !*is_bare_file && exchange_stub::is_stub(part, name.as_deref(), budget)?;
        }
        Ok(Some(Leaf { name, found_type, stand_in, is_exchange_stub, ..Leaf::new(message, index, role) }))
    }

    fn add(&mut self, mut leaf: Leaf) -> Result<()> {
        let Unwrapped { wrapper, contents, correlation_key } = match leaf.role {
            _ if !self.reading.looks_into_files || leaf.stand_in.is_some() => Unwrapped::default(),
            Role::File => wrappers::open_file(
                &self.mail,
                &leaf,
                self.reading.opens_attached_messages,
                self.reading.opens_archives,
            )?,
            Role::Text => wrappers::open_text(&self.mail, &leaf)?,
            Role::Html | Role::Unsplit => Unwrapped::default(),
        };
        (leaf.wrapper, leaf.correlation_key) = (wrapper, correlation_key);
        if let Some(warning) = warning_about(&leaf) {
            self.warn(leaf.message, warning);
        }
        let (index, depth) = (self.mail.leaves.len(), self.mail.part_of(&leaf).depth + 1);
        let html_position =
            (leaf.role == Role::Html && self.reading.looks_into_files).then_some((leaf.message, leaf.part));
        self.mail.leaves.push(leaf);
        if let Some((message, html_part)) = html_position {
            self.add_pictures_in(message, html_part)?;
        }
        // Backwards, as the one that is started last is walked first.
        contents
            .into_iter()
            .rev()
            .try_for_each(|(kind, inner)| self.start_inner(inner, Origin { kind, leaf: index }, depth))
    }

    fn add_pictures_in(&mut self, message: usize, html_part: usize) -> Result<()> {
        let (workspace, parts) = (self.mail.workspace, &mut self.mail.messages[message].tree.parts);
        for (offset, picture) in data_urls::pictures_in(&parts[html_part], workspace)? {
            let found_type = labels::found_type(&picture, None, false, &workspace.budget)?;
            let data_url = Some(DataUrlPosition { html_part, offset });
            self.mail.leaves.push(Leaf { found_type, data_url, ..Leaf::new(message, parts.len(), Role::File) });
            parts.push(picture);
        }
        Ok(())
    }

    fn start_inner(&mut self, inner: Enclosed<'a>, origin: Origin, depth: usize) -> Result<()> {
        let (quirks, budget) = (self.reading.quirks, self.mail.budget());
        match inner {
            Enclosed::Message(raw) => {
                self.start(Message::new(split(raw, quirks, budget, depth)?, Some(origin), false), None)
            }
            Enclosed::File { name, bytes, is_incomplete } => {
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
        while let Some(wrapper) = origin.map(|origin| &mut self.mail.leaves[origin.leaf]) {
            let was_known = std::mem::replace(&mut wrapper.has_warning_inside, true);
            origin = self.mail.messages[wrapper.message].origin.filter(|_| !was_known);
        }
        if self.mail.warnings.last() != Some(&warning) {
            self.mail.warnings.push(warning);
        }
    }
}

fn warning_about(leaf: &Leaf) -> Option<Warning> {
    let label = || leaf.safe_name().map_or_else(|| "A part with no name".to_owned(), |name| format!("\"{name}\""));
    if let Some(stand_in) = leaf.stand_in {
        return Some(stand_in.warning(&label()));
    }
    let (code, why) = match leaf.wrapper.as_ref()? {
        Wrapper::Encrypted => (WarningCode::WrapperEncrypted, "encrypted.".to_owned()),
        Wrapper::Damaged(why) => (WarningCode::WrapperDamaged, format!("damaged: {why}")),
        _ => return None,
    };
    Some(code.warn(format!("{} is returned as it is, because it is {why}", label())))
}

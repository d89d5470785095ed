//! Opens one file that may hold other files. What it finds goes back to `read.rs`, so nothing here recurses.

use memchr::memmem;

use super::model::{ContainerKind, Leaf, Mail, Wrapper};
use crate::{
    error::Result,
    formats::{
        Opened, Unreadable,
        archive::open_attached,
        detect::{Format, SIGNATURE_BYTES, detect},
        input, mbox, msg, smime, tnef,
    },
    limits::Work,
    mime::{charset, is_blank, names, part::MimePart, transfer::Encoding, uuencode},
};

/// What a leaf turned out to be, and what was in it.
#[derive(Default)]
pub struct Unwrapped<'a> {
    pub wrapper: Option<Wrapper>,
    pub contents: Vec<(ContainerKind, Enclosed<'a>)>,
    /// See [`Leaf::correlation_key`].
    pub correlation_key: Option<String>,
}

pub enum Enclosed<'a> {
    Message(&'a [u8]),
    File { name: Option<String>, bytes: &'a [u8], is_incomplete: bool },
}

impl<'a> Unwrapped<'a> {
    fn closed(wrapper: Wrapper) -> Self {
        Self { wrapper: Some(wrapper), ..Self::default() }
    }

    fn holding(wrapper: Wrapper, kind: ContainerKind, inner: Enclosed<'a>) -> Self {
        Self { contents: vec![(kind, inner)], ..Self::closed(wrapper) }
    }

    fn unreadable(why: Unreadable) -> Result<Self> {
        match why {
            Unreadable::Limit(error) => Err(error),
            Unreadable::Encrypted => Ok(Self::closed(Wrapper::Encrypted)),
            Unreadable::Damaged(why) => Ok(Self::closed(Wrapper::Damaged(why))),
        }
    }
}

pub fn open_file<'a>(
    mail: &Mail<'a>,
    leaf: &Leaf,
    opens_messages: bool,
    opens_archives: bool,
) -> Result<Unwrapped<'a>> {
    let (part, content_type) = (mail.part_of(leaf), mail.type_of(leaf));
    let is_pgp_version = content_type == "application/pgp-encrypted" && part.body.len() < 100;
    if content_type.starts_with("image/") || is_pgp_version || (leaf.name.is_none() && is_blank(part.body)) {
        return Ok(Unwrapped::default());
    }
    if mail.message_of(leaf).tree.is_child_of(part, "multipart/encrypted") {
        return Ok(Unwrapped::closed(Wrapper::Encrypted));
    }
    let format = detect(&part.content_start(SIGNATURE_BYTES, mail.budget())?);
    if format == Format::Tnef || content_type.ends_with("ms-tnef") {
        match tnef::to_mime(&content_to_parse(mail, part)?, mail.budget(), part.depth + 1) {
            Ok(opened) => Ok(from_outlook(mail, opened, ContainerKind::Tnef, Wrapper::Opened)),
            Err(why) => Unwrapped::unreadable(why),
        }
    } else if content_type.ends_with("pkcs7-mime") || leaf.has_extension("p7m") {
        open_signed(mail, leaf)
    } else if format == Format::CompoundFile {
        open_compound_file(mail, leaf, opens_messages)
    } else if opens_archives && matches!(format, Format::Archive(_)) {
        open_archive(mail, leaf)
    } else if matches!(content_type, "message/rfc822" | "message/global") || leaf.has_extension("eml") {
        open_message(mail, leaf, format, opens_messages)
    } else {
        Ok(Unwrapped::default())
    }
}

/// The uuencoded files in a plain text body. A bounce may quote the returned message there, so it has none.
pub fn open_text<'a>(mail: &Mail<'a>, leaf: &Leaf) -> Result<Unwrapped<'a>> {
    let (part, mut unwrapped) = (mail.part_of(leaf), Unwrapped::default());
    mail.budget().spend(Work::Decode, part.body.len())?;
    // Prefilter: a `begin` line is visible in undecoded quoted-printable, unless the line ends are encoded too.
    let shows_its_lines = || part.encoding == Encoding::QuotedPrintable && memmem::find(part.body, b"=0A").is_none();
    if shows_its_lines() && memmem::find(part.body, b"begin").is_none() {
        return Ok(unwrapped);
    }
    let text = part.content(mail.budget())?;
    if !uuencode::may_hold_files(&text) || mail.message_of(leaf).is_bounce() {
        return Ok(unwrapped);
    }
    mail.budget().spend(Work::Parse, text.len())?;
    for file in uuencode::find_files(&text) {
        mail.budget().add_unwrapped(file.content.len())?;
        let (name, bytes) = (Some(charset::decode(None, file.name)), mail.workspace.keep_owned(file.content));
        unwrapped
            .contents
            .push((ContainerKind::Uuencode, Enclosed::File { name, bytes, is_incomplete: !file.complete }));
    }
    Ok(unwrapped)
}

fn content_to_parse<'a>(mail: &Mail<'a>, part: &MimePart<'a>) -> Result<std::borrow::Cow<'a, [u8]>> {
    mail.budget().spend(Work::Parse, part.body.len())?;
    part.content(mail.budget())
}

fn from_outlook<'a>(mail: &Mail<'a>, opened: Opened, kind: ContainerKind, if_whole: Wrapper) -> Unwrapped<'a> {
    let inner = Enclosed::Message(mail.workspace.keep_owned(opened.mime));
    let wrapper = opened.damage.map_or(if_whole, Wrapper::Damaged);
    Unwrapped { correlation_key: opened.correlation_key, ..Unwrapped::holding(wrapper, kind, inner) }
}

fn open_compound_file<'a>(mail: &Mail<'a>, leaf: &Leaf, opens_messages: bool) -> Result<Unwrapped<'a>> {
    let claims_to_be_message = leaf.has_extension("msg") || mail.type_of(leaf) == "application/vnd.ms-outlook";
    if !opens_messages {
        return Ok(Unwrapped {
            wrapper: claims_to_be_message.then_some(Wrapper::AttachedMessage),
            ..Unwrapped::default()
        });
    }
    let part = mail.part_of(leaf);
    match msg::to_mime(&content_to_parse(mail, part)?, mail.budget(), part.depth + 1) {
        Ok(Some(opened)) => Ok(from_outlook(mail, opened, ContainerKind::Msg, Wrapper::AttachedMessage)),
        Err(why) if claims_to_be_message || matches!(why, Unreadable::Limit(_)) => Unwrapped::unreadable(why),
        // Old Word and Excel files are compound files too.
        _ => Ok(Unwrapped::default()),
    }
}

fn open_archive<'a>(mail: &Mail<'a>, leaf: &Leaf) -> Result<Unwrapped<'a>> {
    let bytes = content_to_parse(mail, mail.part_of(leaf))?;
    let Some(unpacked) = open_attached(&bytes, leaf.safe_name().as_deref(), mail.budget())? else {
        return Ok(Unwrapped::default());
    };
    let mut unwrapped = unpacked.damage.map_or(Ok(Unwrapped::closed(Wrapper::Archive)), Unwrapped::unreadable)?;
    unwrapped.contents.extend(unpacked.files.into_iter().map(|file| {
        let bytes = mail.workspace.keep_owned(file.bytes);
        (ContainerKind::Archive, Enclosed::File { name: file.name, bytes, is_incomplete: false })
    }));
    Ok(unwrapped)
}

fn open_message<'a>(mail: &Mail<'a>, leaf: &Leaf, format: Format, opens_messages: bool) -> Result<Unwrapped<'a>> {
    if mail.message_of(leaf).is_bounce() {
        return Ok(Unwrapped::closed(Wrapper::ReturnedMessage));
    }
    if !opens_messages {
        return Ok(Unwrapped::closed(Wrapper::AttachedMessage));
    }
    let content = mail.workspace.keep(mail.part_of(leaf).content(mail.budget())?);
    let raw = mail.workspace.keep(input::normalize_text(content, format, mail.budget())?);
    if !input::is_mail(raw) {
        return Ok(Unwrapped::default());
    }
    mail.budget().add_unwrapped(raw.len())?;
    let mut unwrapped = Unwrapped::closed(Wrapper::AttachedMessage);
    if mbox::framing(raw, mail.budget())? != mbox::Framing::Mbox {
        unwrapped.contents.push((ContainerKind::Message, Enclosed::Message(raw)));
        return Ok(unwrapped);
    }
    // Each message of an attached mailbox is the origin of its own files.
    for entry in mbox::entries(raw, mail.budget())? {
        mail.budget().check_more_parts(unwrapped.contents.len())?;
        let message = mail.workspace.keep(entry.message(entry.bytes.len() == raw.len()));
        unwrapped.contents.push((ContainerKind::Message, Enclosed::Message(message)));
    }
    Ok(unwrapped)
}

/// The signed content is the message itself if it has no name of its own, and else a document.
fn open_signed<'a>(mail: &Mail<'a>, leaf: &Leaf) -> Result<Unwrapped<'a>> {
    let bytes: &[u8] = match smime::open(&content_to_parse(mail, mail.part_of(leaf))?) {
        Ok(Some(content)) => mail.workspace.keep_owned(content),
        Ok(None) => return Ok(Unwrapped::default()),
        Err(why) => return Unwrapped::unreadable(why),
    };
    mail.budget().add_unwrapped(bytes.len())?;
    let name = leaf.name.as_deref().map(names::tidy);
    let name = name.as_deref().map(str::trim).filter(|name| !name.eq_ignore_ascii_case("smime.p7m"));
    if name.is_none() && input::is_mail(bytes) {
        return Ok(Unwrapped::holding(Wrapper::Opened, ContainerKind::Smime, Enclosed::Message(bytes)));
    }
    let name = name.map(|name| if leaf.has_extension("p7m") { &name[..name.len() - ".p7m".len()] } else { name });
    let document = Enclosed::File { name: name.map(str::to_owned), bytes, is_incomplete: false };
    // If the signed file is the input itself, the caller already has it, and needs only the document.
    let is_input = std::ptr::eq(mail.part_of(leaf).body, mail.workspace.input);
    Ok(Unwrapped::holding(
        if is_input { Wrapper::Opened } else { Wrapper::SignedDocument },
        ContainerKind::Smime,
        document,
    ))
}

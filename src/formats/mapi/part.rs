//! Turns an attachment into a MIME part.

use std::borrow::Cow;

use mail_builder::headers::content_type::ContentType;

use super::{
    Ansi, Attachment, Content, Damage, Item, Properties,
    body::Shown,
    headers::{self, is_identifier, write_field},
    ole,
    tag::{self, method},
};
use crate::{formats::smime, mime::media_type};

/// In `ATTACH_FLAGS`.
const RENDERED_IN_BODY: u32 = 4;
/// In `ATTACH_CALENDAR_FLAGS`.
const RECURRENCE_EXCEPTION: u32 = 2;

pub enum Payload<'a> {
    Base64(Cow<'a, [u8]>),
    /// MIME, which may not be given a transfer encoding.
    Verbatim(&'a [u8]),
    Message(usize),
}

pub struct Part<'a> {
    /// Without the transfer encoding and the empty line.
    pub header: Vec<u8>,
    pub payload: Payload<'a>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Body,
    BodyPicture,
    Attached,
    /// The signed or encrypted form of the whole message.
    Secured,
}

impl<'a> Part<'a> {
    pub fn body(subtype: &str, text: String) -> Self {
        let header = format!("Content-Type: text/{subtype}; charset=utf-8\r\n").into_bytes();
        Self { header, payload: Payload::Base64(text.into_bytes().into()), role: Role::Body }
    }

    pub fn file(content_type: ContentType<'_>, name: Option<&str>, payload: Payload<'a>, role: Role) -> Self {
        let disposition = ContentType::new(if role == Role::BodyPicture { "inline" } else { "attachment" });
        let (content_type, disposition) = match name {
            Some(name) => (content_type.attribute("name", name), disposition.attribute("filename", name)),
            None => (content_type, disposition),
        };
        let mut header = Vec::new();
        write_field(&mut header, "Content-Type", &content_type);
        write_field(&mut header, "Content-Disposition", &disposition);
        Self { header, payload, role }
    }
}

/// What the item that has the attachments says about them.
pub struct Context<'a> {
    pub items: &'a [Item<'a>],
    pub ansi: Ansi,
    pub shown: Shown,
    pub is_smime: bool,
}

impl<'a> Context<'a> {
    /// `None` if the attachment is no file, or has no bytes.
    pub fn part(&self, attachment: &'a Attachment, damage: &mut Damage) -> Option<Part<'a>> {
        let properties = &attachment.properties;
        let is_reference = properties.number(tag::ATTACH_METHOD).is_some_and(|id| method::BY_REFERENCE.contains(&id));
        let name = self.name(properties);
        let fault = match &attachment.content {
            Content::Message(index) => return self.message(properties, *index),
            Content::File(bytes) if !(is_reference && bytes.is_empty()) => {
                let declared = properties.line(tag::ATTACH_MIME_TAG, self.ansi).and_then(|tag| media_type_in(&tag));
                let secured = self.secured(declared.as_deref(), bytes);
                return secured.or_else(|| Some(self.file(properties, name, declared, Cow::Borrowed(bytes))));
            }
            Content::Object(object) => {
                let (name, bytes) = ole::unpack(object, name.as_deref().unwrap_or("object"), self.ansi);
                return Some(self.file(properties, Some(name), None, bytes));
            }
            Content::Broken => "is cut short or corrupt",
            _ if is_reference => "is only a link to a file that is kept elsewhere",
            _ => "has no content",
        };
        damage.note(match name {
            Some(name) => format!("the attachment \"{name:.200}\" {fault}"),
            None => format!("an attachment {fault}"),
        });
        None
    }

    fn name(&self, properties: &Properties) -> Option<String> {
        let line = |id| properties.line(id, self.ansi);
        line(tag::ATTACH_LONG_FILENAME).or_else(|| match (line(tag::ATTACH_FILENAME), line(tag::DISPLAY_NAME)) {
            (Some(short), Some(display)) if is_shortened(&short, &display) => Some(display),
            (Some(short), _) => Some(short),
            (None, display) => {
                let extension = line(tag::ATTACH_EXTENSION).filter(|extension| extension.starts_with('.'));
                Some(with_suffix(display?, &extension.unwrap_or_default()))
            }
        })
    }

    fn message(&self, properties: &Properties, index: usize) -> Option<Part<'a>> {
        let item = &self.items[index];
        let is_exception = properties.has_flag(tag::ATTACH_CALENDAR_FLAGS, RECURRENCE_EXCEPTION)
            || item.is_of_class("IPM.OLE.CLASS.{00061055-");
        // One date of a series can have files of its own.
        if is_exception && item.attachments.is_empty() {
            return None;
        }
        let name = (properties.line(tag::DISPLAY_NAME, self.ansi))
            .or_else(|| self.name(properties))
            .or_else(|| headers::subject(&item.properties, item.ansi().or(self.ansi)));
        let name = with_suffix(name.unwrap_or_else(|| "message".into()), ".eml");
        Some(Part::file(ContentType::new("message/rfc822"), Some(&name), Payload::Message(index), Role::Attached))
    }

    /// Outlook keeps signed and encrypted mail as it arrived, in one attachment (MS-OXOSMIME).
    fn secured(&self, declared: Option<&str>, bytes: &'a [u8]) -> Option<Part<'a>> {
        if !self.is_smime && declared != Some("multipart/signed") {
            return None;
        }
        if let Some(smime_type) = smime::smime_type(bytes) {
            let content_type = ContentType::new("application/pkcs7-mime").attribute("smime-type", smime_type);
            return Some(Part::file(content_type, Some("smime.p7m"), Payload::Base64(bytes.into()), Role::Secured));
        }
        let start = &bytes[..bytes.len().min(256 << 10)];
        let end = memchr::memchr_iter(b'\n', start).find_map(|at| match start[at + 1..] {
            [b'\n', ..] => Some(at + 2),
            [b'\r', b'\n', ..] => Some(at + 3),
            _ => None,
        })?;
        let text = String::from_utf8_lossy(&bytes[..end]);
        let fields = headers::parse_fields(&text);
        fields.iter().find(|field| field.name.eq_ignore_ascii_case("Content-Type"))?;
        let mut header = Vec::new();
        fields.iter().filter(|field| field.describes_content()).for_each(|field| field.write(&mut header));
        Some(Part { header, payload: Payload::Verbatim(&bytes[end..]), role: Role::Secured })
    }

    fn file(
        &self,
        properties: &Properties,
        name: Option<String>,
        declared: Option<String>,
        bytes: Cow<'a, [u8]>,
    ) -> Part<'a> {
        let by_name = name.as_deref().filter(|name| name.contains('.')).and_then(media_type::from_name);
        // A multipart type would make a reader look for parts in the file, and find none.
        let mut types = declared.as_deref().into_iter().chain(by_name);
        let media_type = types.find(|kind| !kind.starts_with("multipart/")).unwrap_or(media_type::OCTET_STREAM);

        let id = properties.line(tag::ATTACH_CONTENT_ID, self.ansi);
        let id = id.as_deref().map(|id| id.trim_matches(['<', '>']));
        // Outlook also resolves `cid:` by file name.
        let shown_id = id.into_iter().chain(name.as_deref()).find(|id| self.shown.has(&format!("cid:{id}")));
        let location = properties.line(tag::ATTACH_CONTENT_LOCATION, self.ansi);
        let is_flagged =
            properties.has_flag(tag::ATTACH_FLAGS, RENDERED_IN_BODY) || properties.has_flag(tag::ATTACH_HIDDEN, !0);
        let is_in_body = shown_id.is_some()
            || location.as_deref().is_some_and(|location| self.shown.has(location))
            || is_flagged && (media_type.starts_with("image/") || infer::is_image(&bytes));

        let (media_type, payload) = match bytes {
            _ if !media_type.starts_with("message/") => (media_type, Payload::Base64(bytes)),
            // A reader may take a last CR for a part of the delimiter.
            Cow::Borrowed(bytes) if !bytes.ends_with(b"\r") => (media_type, Payload::Verbatim(bytes)),
            _ => (media_type::OCTET_STREAM, Payload::Base64(bytes)),
        };
        let role = if is_in_body { Role::BodyPicture } else { Role::Attached };
        let mut part = Part::file(ContentType::new(media_type), name.as_deref(), payload, role);
        if is_in_body {
            if let Some(id) = shown_id.or(id).filter(|id| is_identifier(id)) {
                part.header.extend_from_slice(format!("Content-ID: <{id}>\r\n").as_bytes());
            }
            if let Some(location) = location.filter(|location| is_identifier(location)) {
                part.header.extend_from_slice(format!("Content-Location: {location}\r\n").as_bytes());
            }
        }
        part
    }
}

/// Whether `short` is the 8.3 form of `long`.
fn is_shortened(short: &str, long: &str) -> bool {
    let extension =
        |name: &str| name.rsplit_once('.').map(|(_, end)| end.chars().take(3).collect::<String>().to_lowercase());
    short.contains('~') && extension(short) == extension(long) && !long.ends_with(')')
}

fn with_suffix(name: String, suffix: &str) -> String {
    if name.to_lowercase().ends_with(&suffix.to_lowercase()) { name } else { name + suffix }
}

fn media_type_in(tag: &str) -> Option<String> {
    let is_token = |token: &str| {
        (1..128).contains(&token.len()) && token.chars().all(|c| c.is_ascii_alphanumeric() || "!#$&^_.+-".contains(c))
    };
    let media_type = tag.split(';').next()?.trim();
    let (kind, subtype) = media_type.split_once('/')?;
    (is_token(kind) && is_token(subtype)).then(|| media_type.to_ascii_lowercase())
}

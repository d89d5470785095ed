//! Turns an attachment into a MIME part.

use std::{borrow::Cow, collections::HashSet};

use super::{
    ansi::Ansi,
    headers::{self, is_identifier},
    item::{AttachmentData, Damage, MapiAttachment, MapiItem},
    ole,
    properties::Properties,
    tag::{self, method},
};
use crate::{
    compose::{
        header::Header,
        parameter::Parameterized,
        part::{ComposePart, PartContent},
    },
    formats::{rtf, smime},
    html::resolve::{cid_keys, url_key},
    mime::media_type,
};

/// In `ATTACH_FLAGS`.
const RENDERED_IN_BODY: u32 = 4;

/// The part for a file, which has no Content-Transfer-Encoding yet unless it was copied whole.
pub struct FilePart<'a> {
    pub part: ComposePart<'a>,
    pub role: PartRole,
}

/// Decides where in the message a part goes.
#[derive(Clone, Copy, PartialEq)]
pub enum PartRole {
    BodyPicture,
    Attached,
    /// The signed or encrypted form of the whole message.
    Secured,
}

impl<'a> FilePart<'a> {
    pub fn rtf_picture(picture: rtf::RtfPicture) -> Self {
        let content = PartContent::Base64Lines(picture.content.into());
        Self::new(Parameterized::new(picture.media_type), None, content, PartRole::BodyPicture)
    }

    fn new(mut content_type: Parameterized, name: Option<&str>, content: PartContent<'a>, role: PartRole) -> Self {
        let mut disposition = Parameterized::new(if role == PartRole::BodyPicture { "inline" } else { "attachment" });
        if let Some(name) = name {
            content_type.add("name", name);
            disposition.add("filename", name);
        }
        let headers =
            vec![content_type.into_tight_header("Content-Type"), disposition.into_tight_header("Content-Disposition")];
        Self { part: ComposePart { headers, content }, role }
    }
}

/// Converts the attachments of one item.
pub struct AttachmentConverter<'a, 'r> {
    /// Every item of the file, for the embedded ones.
    pub items: &'a [MapiItem<'a>],
    /// For each embedded item, the index of its root part.
    pub roots: &'r [usize],
    pub ansi: Ansi,
    /// The [`url_key`] of each picture that the item's HTML shows.
    pub shown: HashSet<String>,
    /// The item is signed or encrypted mail.
    pub is_smime: bool,
}

impl<'a> AttachmentConverter<'a, '_> {
    /// `None` if the attachment is no file, or has no bytes.
    pub fn convert(&self, attachment: &'a MapiAttachment, damage: &mut Damage) -> Option<FilePart<'a>> {
        let properties = &attachment.properties;
        let is_reference = properties.number(tag::ATTACH_METHOD).is_some_and(|id| method::BY_REFERENCE.contains(&id));
        let name = self.name(properties);
        let fault = match &attachment.content {
            AttachmentData::Message(index) => return self.message(properties, *index),
            AttachmentData::File(bytes) if !(is_reference && bytes.is_empty()) => {
                let declared = properties.line(tag::ATTACH_MIME_TAG, self.ansi).and_then(|tag| media_type_in(&tag));
                let secured = self.secured(declared.as_deref(), bytes);
                return secured.or_else(|| Some(self.file(properties, name, declared, Cow::Borrowed(bytes))));
            }
            AttachmentData::Object(object) => {
                let (name, bytes) = ole::unpack(object, name.as_deref().unwrap_or("object"), self.ansi);
                return Some(self.file(properties, Some(name), None, bytes));
            }
            AttachmentData::Broken => "is cut short or corrupt",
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

    fn message(&self, properties: &Properties, index: usize) -> Option<FilePart<'a>> {
        let item = &self.items[index];
        if item.is_bare_exception(properties) {
            return None;
        }
        let name = (properties.line(tag::DISPLAY_NAME, self.ansi))
            .or_else(|| self.name(properties))
            .or_else(|| headers::subject(&item.properties, item.ansi().or(self.ansi)));
        let name = with_suffix(name.unwrap_or_else(|| "message".into()), ".eml");
        let content = PartContent::Message(self.roots[index]);
        Some(FilePart::new(Parameterized::new("message/rfc822"), Some(&name), content, PartRole::Attached))
    }

    /// Outlook keeps signed and encrypted mail as it arrived, in one attachment (MS-OXOSMIME).
    fn secured(&self, declared: Option<&str>, bytes: &'a [u8]) -> Option<FilePart<'a>> {
        if !self.is_smime && declared != Some("multipart/signed") {
            return None;
        }
        if let Some(smime_type) = smime::smime_type(bytes) {
            let mut content_type = Parameterized::new("application/pkcs7-mime");
            content_type.add("smime-type", smime_type);
            let content = PartContent::Base64Lines(bytes.into());
            return Some(FilePart::new(content_type, Some("smime.p7m"), content, PartRole::Secured));
        }
        // Clear-signed mail is a MIME part, with a header block of its own.
        const MAX_HEADER_BLOCK: usize = 256 << 10;
        let start = &bytes[..bytes.len().min(MAX_HEADER_BLOCK)];
        let end = memchr::memchr_iter(b'\n', start).find_map(|at| match start[at + 1..] {
            [b'\n', ..] => Some(at + 2),
            [b'\r', b'\n', ..] => Some(at + 3),
            _ => None,
        })?;
        let text = String::from_utf8_lossy(&bytes[..end]);
        let fields = headers::parse_fields(&text);
        fields.iter().find(|field| field.name.eq_ignore_ascii_case("Content-Type"))?;
        let headers = fields.iter().filter(|field| field.describes_content()).map(|field| field.to_header()).collect();
        Some(FilePart {
            part: ComposePart { headers, content: PartContent::Verbatim(&bytes[end..]) },
            role: PartRole::Secured,
        })
    }

    fn file(
        &self,
        properties: &Properties,
        name: Option<String>,
        declared: Option<String>,
        bytes: Cow<'a, [u8]>,
    ) -> FilePart<'a> {
        let by_name = name.as_deref().filter(|name| name.contains('.')).and_then(media_type::from_name);
        // A multipart type would make a reader look for parts in the file, and find none.
        let mut types = declared.as_deref().into_iter().chain(by_name);
        let media_type = types.find(|kind| !kind.starts_with("multipart/")).unwrap_or(media_type::OCTET_STREAM);

        let id = properties.line(tag::ATTACH_CONTENT_ID, self.ansi);
        let id = id.as_deref().map(|id| id.trim_matches(['<', '>']));
        // Outlook also resolves `cid:` by file name.
        let shown_id =
            id.into_iter().chain(name.as_deref()).find(|id| cid_keys(id).any(|key| self.shown.contains(&key)));
        let location = properties.line(tag::ATTACH_CONTENT_LOCATION, self.ansi);
        let is_flagged =
            properties.has_flag(tag::ATTACH_FLAGS, RENDERED_IN_BODY) || properties.has_flag(tag::ATTACH_HIDDEN, !0);
        let is_in_body = shown_id.is_some()
            || location.as_deref().is_some_and(|location| self.shown.contains(&url_key(location)))
            || is_flagged && (media_type.starts_with("image/") || infer::is_image(&bytes));

        let (media_type, content) = match bytes {
            _ if !media_type.starts_with("message/") => (media_type, PartContent::Base64Lines(bytes)),
            // A message may not be in base64. But a reader may take a last CR for a part of the delimiter, so such a
            // message goes as a plain file.
            Cow::Borrowed(bytes) if !bytes.ends_with(b"\r") => (media_type, PartContent::Verbatim(bytes)),
            _ => (media_type::OCTET_STREAM, PartContent::Base64Lines(bytes)),
        };
        let role = if is_in_body { PartRole::BodyPicture } else { PartRole::Attached };
        let mut file = FilePart::new(Parameterized::new(media_type), name.as_deref(), content, role);
        if is_in_body {
            if let Some(id) = shown_id.or(id).filter(|id| is_identifier(id)) {
                file.part.headers.push(Header::new("Content-ID", format!("<{id}>")));
            }
            if let Some(location) = location.filter(|location| is_identifier(location)) {
                file.part.headers.push(Header::new("Content-Location", location));
            }
        }
        file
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

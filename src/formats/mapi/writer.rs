//! Writes an item, and those embedded in it, as one MIME message.
//!
//! mail-builder writes the header values, but not the tree: it recurses, takes boundaries from the clock, and encodes
//! a file in one go.

use encodify::base64;
use mail_builder::headers::content_type::ContentType;
use sha2::{Digest, Sha256};

use super::{
    Ansi, Content, Damage, Item, Items,
    body::{Body, Shown},
    headers,
    part::{Context, Part, Payload, Role},
};
use crate::{
    error::Result,
    formats::{Opened, Unreadable},
    limits::Budget,
    pace,
};

/// A whole number of base64 lines.
const BASE64_STRIDE: usize = pace::STRIDE / 57 * 57;

/// A stretch of the output.
enum Piece<'a> {
    Text(Vec<u8>),
    Payload(Payload<'a>),
}

/// What a message that holds others must know of them. It depends on nothing outside the message, so the same
/// message gives the same bytes wherever it is embedded.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// Covers all that is not base64 inside, so no line there can look like a boundary made from it.
    digest: [u8; 32],
    width: Width,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Width {
    #[default]
    SevenBit,
    EightBit,
}

impl Width {
    fn of(bytes: &[u8]) -> Self {
        if pace::strides(bytes).all(<[u8]>::is_ascii) { Self::SevenBit } else { Self::EightBit }
    }

    fn field(self) -> &'static [u8] {
        match self {
            Self::SevenBit => b"",
            Self::EightBit => b"Content-Transfer-Encoding: 8bit\r\n",
        }
    }
}

/// A message, or a part with all that is in it.
#[derive(Default)]
struct Entity<'a> {
    pieces: Vec<Piece<'a>>,
    summary: Summary,
}

pub fn to_mime<Source>(items: Items<Source>, budget: &Budget) -> Result<Opened, Unreadable> {
    let Items { list, mut damage, .. } = items;
    let mut encodings: Vec<Ansi> = list.iter().map(Item::ansi).collect();
    for (index, item) in list.iter().enumerate() {
        item.check_headers(budget)?;
        for attachment in &item.attachments {
            if let Content::Message(child) = attachment.content {
                encodings[child] = encodings[child].or(encodings[index]);
            }
        }
    }
    let mut messages: Vec<Entity> = list.iter().map(|_| Entity::default()).collect();
    for index in (0..list.len()).rev() {
        messages[index] = message(&list, index, encodings[index], &messages, &mut damage, budget)?;
    }
    Ok(Opened { mime: join(&messages, budget)?, damage: damage.summary() })
}

/// `messages` has those that are embedded in this one.
fn message<'a>(
    items: &'a [Item],
    index: usize,
    ansi: Ansi,
    messages: &[Entity],
    damage: &mut Damage,
    budget: &Budget,
) -> Result<Entity<'a>> {
    let item = &items[index];
    let Body { text, html, pictures } = Body::read(&item.properties, ansi, budget)?;
    let shown = Shown::in_html(html.as_deref().filter(|_| !item.attachments.is_empty()).unwrap_or("").as_bytes());
    let is_smime = item.is_of_class("IPM.Note.SMIME") && item.attachments.len() == 1;
    let context = Context { items, ansi, shown, is_smime };
    let attachments = item.attachments.iter().inspect(|_| pace::checkpoint());
    let mut parts: Vec<_> = attachments.filter_map(|attachment| context.part(attachment, damage)).collect();

    let leaf = |part| Entity::leaf(part, messages);
    let mut content = if is_smime && matches!(parts[..], [Part { role: Role::Secured, .. }]) {
        leaf(parts.remove(0))
    } else {
        parts.extend(pictures.into_iter().map(|picture| {
            let payload = Payload::Base64(picture.content.into());
            Part::file(ContentType::new(picture.media_type), None, payload, Role::BodyPicture)
        }));
        let has_html = html.is_some();
        let text = text.or_else(|| (!has_html).then(String::new));
        let root_type = if text.is_some() { "multipart/alternative" } else { "text/html" };
        let bodies = text.map(|text| Part::body("plain", text)).into_iter();
        let bodies = bodies.chain(html.map(|html| Part::body("html", html)));
        let (related, attached): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| has_html && part.role == Role::BodyPicture);

        let body = Entity::multipart("alternative", bodies.map(leaf).collect());
        let subtype = format!("related; type=\"{root_type}\"");
        let body = Entity::multipart(&subtype, [body].into_iter().chain(related.into_iter().map(leaf)).collect());
        Entity::multipart("mixed", [body].into_iter().chain(attached.into_iter().map(leaf)).collect())
    };

    let mut header = Vec::new();
    headers::write(item, ansi, &mut header);
    content.summary = content.summary.with(&header);
    content.pieces.insert(0, Piece::Text(header));
    Ok(content)
}

impl Summary {
    fn with(self, bytes: &[u8]) -> Self {
        let mut hasher = Sha256::new_with_prefix(self.digest);
        pace::strides(bytes).for_each(|stride| hasher.update(stride));
        Self { digest: hasher.finalize().into(), width: self.width.max(Width::of(bytes)) }
    }
}

impl<'a> Entity<'a> {
    fn leaf(part: Part<'a>, messages: &[Entity]) -> Self {
        let Part { mut header, payload, role } = part;
        let summary = match payload {
            Payload::Base64(_) => Summary::default(),
            Payload::Verbatim(bytes) => Summary::default().with(bytes),
            Payload::Message(index) => messages[index].summary,
        };
        header.extend_from_slice(match payload {
            Payload::Base64(_) => b"Content-Transfer-Encoding: base64\r\n",
            // It came with a header of its own.
            _ if role == Role::Secured => b"",
            _ => summary.width.field(),
        });
        header.extend_from_slice(b"\r\n");
        Self { summary: summary.with(&header), pieces: vec![Piece::Text(header), Piece::Payload(payload)] }
    }

    /// A single child stands for itself.
    fn multipart(subtype: &str, mut children: Vec<Self>) -> Self {
        if children.len() == 1 {
            return children.remove(0);
        }
        let mut hasher = Sha256::new();
        children.iter().for_each(|child| hasher.update(child.summary.digest));
        let width = children.iter().map(|child| child.summary.width).max().unwrap_or_default();
        let summary = Summary { digest: hasher.finalize().into(), width };
        let boundary = format!("=_{}", base64::URL_SAFE_NO_PAD.encode(&summary.digest[..18]));

        let content_type = format!("Content-Type: multipart/{subtype};\r\n boundary=\"{boundary}\"\r\n");
        let mut pieces = vec![Piece::Text([content_type.as_bytes(), width.field()].concat())];
        for child in children {
            pieces.push(Piece::Text(format!("\r\n--{boundary}\r\n").into_bytes()));
            pieces.extend(child.pieces);
        }
        pieces.push(Piece::Text(format!("\r\n--{boundary}--\r\n").into_bytes()));
        Self { pieces, summary }
    }
}

fn join(messages: &[Entity], budget: &Budget) -> Result<Vec<u8>> {
    let mut length = 0;
    for piece in messages.iter().flat_map(|message| &message.pieces) {
        let more = match piece {
            Piece::Text(text) => text.len(),
            Piece::Payload(Payload::Verbatim(bytes)) => bytes.len(),
            Piece::Payload(Payload::Base64(bytes)) => base64::MIME.encoded_len(bytes.len()),
            Piece::Payload(Payload::Message(_)) => 0,
        };
        budget.add_unwrapped(more)?;
        length += more;
    }
    let mut mime = Vec::with_capacity(length);
    let mut open = vec![messages[0].pieces.iter()];
    while let Some(pieces) = open.last_mut() {
        match pieces.next() {
            None => drop(open.pop()),
            Some(Piece::Text(text)) => mime.extend_from_slice(text),
            Some(Piece::Payload(Payload::Message(index))) => open.push(messages[*index].pieces.iter()),
            Some(Piece::Payload(Payload::Verbatim(bytes))) => {
                pace::strides(bytes).for_each(|stride| mime.extend_from_slice(stride));
            }
            Some(Piece::Payload(Payload::Base64(bytes))) => {
                for stride in bytes.chunks(BASE64_STRIDE) {
                    pace::checkpoint();
                    base64::MIME.encode_append(stride, &mut mime);
                }
            }
        }
    }
    Ok(mime)
}

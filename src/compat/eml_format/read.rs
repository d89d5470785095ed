//! `read`: the envelope, the first text and HTML bodies, and every other part as an attachment.

use super::{
    addresses::{self, EmailAddress},
    body::{InputForm, PartBody},
    header_object::{self, HeaderObject},
    options::{AddressFormat, EmlOptions},
    tree::{self, GivenPart, READING, TraceEvent},
};
use crate::{
    error::Result,
    mail::{self, Envelope, Leaf, Mail, Reading, Role, Workspace},
    mime::{Quirks, address, content::Content, headers::Field, split::split, trim},
    warning::{Warning, WarningCode},
};

#[derive(Debug)]
pub struct EmlData {
    /// Seconds since 1970. `Some(None)` if the header cannot be read.
    pub date: Option<Option<i64>>,
    pub subject: Option<String>,
    pub from: Option<EmlAddresses>,
    pub to: Option<EmlAddresses>,
    pub cc: Option<EmlAddresses>,
    pub headers: HeaderObject,
    pub text: Option<BodyValue>,
    pub html: Option<BodyValue>,
    pub attachments: Vec<EmlAttachment>,
    pub warnings: Vec<Warning>,
    pub trace: Option<Vec<TraceEvent>>,
}

/// The addresses of a header, in the [`AddressFormat`] that the caller chose.
#[derive(Debug)]
pub enum EmlAddresses {
    Objects(Vec<EmailAddress>),
    String(String),
}

pub fn read(input: &[u8], options: &EmlOptions) -> Result<EmlData> {
    let workspace = Workspace::new(input, options.limits);
    data_of(&tree::of_input(&workspace, options.headers_only)?, &|_| options.input_form, options)
}

/// Reads the object from `parse`, whose parts are depth first.
pub fn read_parts(parts: &[GivenPart<'_>], options: &EmlOptions) -> Result<EmlData> {
    let workspace = Workspace::new(&[], options.limits);
    data_of(&tree::of_nodes(&workspace, parts)?, &|leaf| parts[leaf.part].form, options)
}

fn data_of(mail: &Mail<'_>, form_of: &dyn Fn(&Leaf) -> InputForm, options: &EmlOptions) -> Result<EmlData> {
    let mut contents = Contents { plugins: &options.plugins, ..Contents::default() };
    // A multipart whose boundary was not found gets a second try below.
    contents.add_warnings(&mail.warnings);
    for leaf in &mail.leaves {
        match leaf.role {
            Role::Unsplit => contents.add_unsplit(mail, leaf, form_of(leaf))?,
            _ => contents.add(mail, leaf, form_of(leaf))?,
        }
    }
    let envelope = mail.envelope();
    let addresses = |name| addresses_in(mail, &envelope, name, options.address_format);
    Ok(EmlData {
        date: envelope.first("date").map(|_| envelope.date()),
        subject: envelope.subject(),
        headers: HeaderObject::of(
            envelope.fields.iter().copied(),
            mail.tree().root().header_block.len(),
            mail.budget(),
        )?,
        from: addresses("from")?,
        to: addresses("to")?,
        cc: addresses("cc")?,
        text: contents.text.value,
        html: contents.html.value,
        attachments: contents.attachments,
        warnings: contents.warnings,
        trace: (options.is_verbose && !options.headers_only).then(|| tree::trace(mail.tree())),
    })
}

/// `None` if the headers of that name name nobody.
fn addresses_in(
    mail: &Mail<'_>,
    envelope: &Envelope<'_>,
    name: &str,
    format: AddressFormat,
) -> Result<Option<EmlAddresses>> {
    let headers: Vec<_> = envelope.all(name).map(Field::unfolded).collect();
    Ok(match format {
        AddressFormat::String => {
            (!headers.is_empty()).then(|| EmlAddresses::String(address::decode_list(&headers.join(", "))))
        }
        AddressFormat::Object => Some(addresses::objects(&headers, mail.budget())?)
            .filter(|list| !list.is_empty())
            .map(EmlAddresses::Objects),
    })
}

#[derive(Default)]
struct Contents<'o> {
    plugins: &'o [String],
    text: BodySlot,
    html: BodySlot,
    attachments: Vec<EmlAttachment>,
    warnings: Vec<Warning>,
}

/// The best candidate so far for `text` or `html`.
#[derive(Default)]
struct BodySlot {
    value: Option<BodyValue>,
    is_final: bool,
}

#[derive(Debug)]
pub enum BodyValue {
    Text(String),
    /// JavaScript gives `base64` to the caller's plugin for `encoding`.
    ForPlugin {
        encoding: String,
        base64: String,
        keeps_line_ends: bool,
    },
}

#[derive(Debug)]
pub struct EmlAttachment {
    pub id: Option<String>,
    /// Never a path.
    pub name: Option<String>,
    pub original_filename: Option<String>,
    pub content_type: Option<String>,
    pub mime_type: Option<String>,
    pub is_inline: Option<bool>,
    pub data: Content,
    pub is_incomplete: bool,
}

impl Contents<'_> {
    fn add(&mut self, mail: &Mail<'_>, leaf: &Leaf, form: InputForm) -> Result<()> {
        let body = PartBody { part: mail.part_of(leaf), form };
        if !body.part.has_body && leaf.name.is_none() {
            return Ok(());
        }
        let slot = match leaf.role {
            Role::Text => Some(&mut self.text),
            Role::Html => Some(&mut self.html),
            Role::File | Role::Unsplit => None,
        };
        match slot.filter(|slot| !slot.is_final && body.part.has_body) {
            Some(slot) if leaf.name.is_none() => {
                // As in the original, an empty body gives way to the next.
                slot.is_final = !body.part.body.is_empty();
                if slot.is_final || slot.value.is_none() {
                    slot.value = Some(BodyValue::of(body, self.plugins));
                }
                return Ok(());
            }
            // A part with a name may be a file, or the text itself, as in an MMS. It stands in for a missing body.
            Some(slot) if slot.value.is_none() => slot.value = Some(BodyValue::of(body, self.plugins)),
            _ => {}
        }
        if leaf.role == Role::Unsplit {
            let why = "A multipart is given as one attachment, as its boundary is missing or never appears.";
            self.warn(&WarningCode::BoundaryNotFound.warn(why));
        }
        self.attachments.push(EmlAttachment::of(mail, leaf, body)?);
        Ok(())
    }

    /// Looks for the boundary that the sender really used. If there is none, the multipart is one attachment.
    fn add_unsplit(&mut self, mail: &Mail<'_>, leaf: &Leaf, form: InputForm) -> Result<()> {
        // Use only what the object from `parse` also has, so that `read` gives the same for it as for the message.
        let part = mail.part_of(leaf);
        let content_type = part.fields().find(|field| field.is("content-type")).map(|field| field.value.trim_ascii());
        let whole = [b"Content-Type: ", content_type.unwrap_or_default(), b"\r\n\r\n", part.body].concat();
        let quirks = Quirks { repair_headers: false, repair_glued_delimiter: false, ..Quirks::REPAIR };
        let reading = Reading { quirks, ..READING };
        let tree = split(mail.workspace.keep_owned(whole), reading.quirks, mail.budget(), part.depth)?;
        if tree.parts.len() == 1 {
            return self.add(mail, leaf, form);
        }
        let repaired = mail::read_tree(mail.workspace, tree, reading)?;
        self.add_warnings(&repaired.warnings);
        repaired.leaves.iter().try_for_each(|leaf| self.add(&repaired, leaf, form))
    }

    fn add_warnings(&mut self, warnings: &[Warning]) {
        warnings.iter().filter(|warning| warning.code != WarningCode::BoundaryNotFound).for_each(|it| self.warn(it));
    }

    fn warn(&mut self, warning: &Warning) {
        if self.warnings.iter().all(|given| given.code != warning.code) {
            self.warnings.push(warning.clone());
        }
    }
}

impl BodyValue {
    fn of(body: PartBody<'_>, plugins: &[String]) -> Self {
        let encoding = || Some(trim(&body.part.type_param("charset")?).to_lowercase());
        let plugin = (!plugins.is_empty() && !body.part.body.is_empty()).then(encoding).flatten();
        match plugin.filter(|encoding| plugins.contains(encoding) && body.is_in_its_charset()) {
            Some(encoding) => {
                let base64 = encodify::base64::STANDARD.encode(body.bytes());
                Self::ForPlugin { encoding, base64, keeps_line_ends: body.keeps_line_ends() }
            }
            None => Self::Text(body.text()),
        }
    }
}

impl EmlAttachment {
    fn of(mail: &Mail<'_>, leaf: &Leaf, body: PartBody<'_>) -> Result<Self> {
        let (part, envelope) = (body.part, Envelope::of(body.part));
        // A file that names no type has none. Any other such part is plain text.
        let has_type = !part.media_type.is_empty() && (part.content_type.is_some() || part.disposition.is_none());
        Ok(Self {
            id: envelope.first("content-id").map(header_object::value),
            name: leaf.safe_name(),
            original_filename: leaf.unsafe_name().map(str::to_owned),
            content_type: envelope.first("content-type").map(header_object::value),
            mime_type: has_type.then(|| part.media_type.clone()),
            is_inline: envelope.first("content-disposition").map(|_| part.has_disposition("inline")),
            data: if body.is_as_sent() { mail.workspace.content_of(part)? } else { Content::Owned(body.bytes()) },
            is_incomplete: part.is_incomplete,
        })
    }
}

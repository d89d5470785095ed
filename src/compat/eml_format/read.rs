//! `read`: the envelope, the first text and HTML bodies, and every other part as an attachment.

use super::{
    addresses,
    body::{Body, Form},
    header_object::{self, HeaderObject},
    options::{AddressFormat, Circumstances, Options},
    tree::{self, Node, READING},
};
use crate::{
    error::Result,
    limits::Limits,
    mail::{self, Envelope, Leaf, Mail, Reading, Role, View, Workspace},
    mime::{Quirks, address, content::Content, headers::Field, split::split, trim},
    packed::{Date, List, OneOrMany, Pack, Packer, unless_empty},
    warning::{Warning, WarningCode},
};

pub struct Read(pub Options, pub Circumstances);

impl View for Read {
    fn limits(&self) -> Limits {
        self.0.limits
    }

    fn write(&self, workspace: &Workspace<'_>, out: &mut Packer) -> Result<()> {
        let mail = tree::of_input(workspace, self.0.headers_only)?;
        self.write_mail(&mail, &|_| Form::of(self.1.was_string), out)
    }
}

impl Read {
    /// Reads the object from `parse`, and not the workspace's input.
    pub fn write_nodes<'a>(&self, workspace: &'a Workspace<'a>, nodes: &[Node<'a>], out: &mut Packer) -> Result<()> {
        self.write_mail(&tree::of_nodes(workspace, nodes)?, &|leaf| nodes[leaf.part].form, out)
    }

    fn write_mail(&self, mail: &Mail<'_>, form_of: &dyn Fn(&Leaf) -> Form, out: &mut Packer) -> Result<()> {
        let Self(options, circumstances) = self;
        let mut contents = Contents { plugins: &circumstances.plugins, ..Contents::default() };
        // A multipart whose boundary was not found gets a second try below.
        contents.add_warnings(&mail.warnings);
        for leaf in &mail.leaves {
            match leaf.role {
                Role::Unsplit => contents.add_unsplit(mail, leaf, form_of(leaf))?,
                _ => contents.add(mail, leaf, form_of(leaf))?,
            }
        }
        let envelope = mail.envelope();
        let headers = HeaderObject::of(envelope.fields.iter().copied(), mail.budget())?;
        let lists = ["from", "to", "cc"].map(|name| (name, self.addresses(mail, &envelope, name)));
        let lists = lists.into_iter().map(|(name, list)| Ok((name, list?))).collect::<Result<Vec<_>>>()?;
        out.object(|out| {
            out.optional("date", envelope.first("date").map(|_| envelope.date().map_or(Date::Invalid, Date::At)));
            out.optional("subject", envelope.subject());
            lists.into_iter().for_each(|(name, list)| out.optional(name, list));
            out.field("headers", headers);
            out.optional("text", contents.text.value);
            out.optional("html", contents.html.value);
            out.optional("attachments", (!contents.attachments.is_empty()).then_some(List(contents.attachments)));
            out.optional("warnings", unless_empty(&contents.warnings));
            out.optional(
                "trace",
                (circumstances.is_verbose && !options.headers_only).then(|| tree::trace(mail.tree())),
            );
        });
        Ok(())
    }

    /// `None` if the headers of that name name nobody.
    fn addresses(&self, mail: &Mail<'_>, envelope: &Envelope<'_>, name: &str) -> Result<Option<impl Pack + use<>>> {
        let headers: Vec<_> = envelope.all(name).map(Field::unfolded).collect();
        let (text, objects) = match self.0.address_format {
            AddressFormat::String => {
                ((!headers.is_empty()).then(|| address::decode_list(&headers.join(", "))), Vec::new())
            }
            AddressFormat::Object => (None, addresses::objects(&headers, mail.budget())?),
        };
        Ok((text.is_some() || !objects.is_empty()).then_some(|out: &mut Packer| match text {
            Some(text) => text.pack(out),
            None => OneOrMany(objects).pack(out),
        }))
    }
}

#[derive(Default)]
struct Contents<'o> {
    plugins: &'o [String],
    text: BodySlot,
    html: BodySlot,
    attachments: Vec<Attachment>,
    warnings: Vec<Warning>,
}

/// The best candidate so far for `text` or `html`.
#[derive(Default)]
struct BodySlot {
    value: Option<BodyValue>,
    is_final: bool,
}

enum BodyValue {
    Text(String),
    /// JavaScript gives `base64` to the caller's plugin for `encoding`.
    ForPlugin {
        encoding: String,
        base64: String,
        keeps_line_ends: bool,
    },
}

struct Attachment {
    id: Option<String>,
    name: Option<String>,
    original_filename: Option<String>,
    content_type: Option<String>,
    mime_type: Option<String>,
    is_inline: Option<bool>,
    data: Content,
    is_incomplete: bool,
}

impl Contents<'_> {
    fn add(&mut self, mail: &Mail<'_>, leaf: &Leaf, form: Form) -> Result<()> {
        let body = Body { part: mail.part_of(leaf), form };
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
        self.attachments.push(Attachment::of(mail, leaf, body)?);
        Ok(())
    }

    /// Looks for the boundary that the sender really used. If there is none, the multipart is one attachment.
    fn add_unsplit(&mut self, mail: &Mail<'_>, leaf: &Leaf, form: Form) -> Result<()> {
        // Only what the object from `parse` holds too, so that both read alike.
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
    fn of(body: Body<'_>, plugins: &[String]) -> Self {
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

impl Pack for BodyValue {
    fn pack(self, out: &mut Packer) {
        match self {
            Self::Text(text) => text.pack(out),
            Self::ForPlugin { encoding, base64, keeps_line_ends } => out.object(|out| {
                out.field("encoding", encoding);
                out.field("content", base64);
                out.field("keepsLineEnds", keeps_line_ends);
            }),
        }
    }
}

impl Attachment {
    fn of(mail: &Mail<'_>, leaf: &Leaf, body: Body<'_>) -> Result<Self> {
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

impl Pack for Attachment {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("id", self.id);
            out.optional("name", self.name);
            out.optional("originalFilename", self.original_filename);
            out.optional("contentType", self.content_type);
            out.optional("mimeType", self.mime_type);
            out.optional("inline", self.is_inline);
            out.field("data", self.data);
            out.flag("incomplete", self.is_incomplete);
        });
    }
}

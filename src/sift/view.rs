//! `sift`: the whole of a message in one result, with the verdicts of smart mode on its files.

use std::{collections::HashMap, sync::Arc};

use super::{AttachedMessages, SiftedFile, Sifting};
use crate::{
    error::{Error, ErrorCode, PARSE_FAILED, Result},
    formats::input,
    html::references::Role as Use,
    limits::{Budget, Limits},
    mail::{self, ContainerKind, Envelope, File, Leaf, Mail, Role, Summary, View, Workspace},
    mime::{
        address::{self, Mailbox, message_ids},
        base64, head, is_blank,
    },
    options::options,
    packed::{Date, List, Pack, Packer},
    warning::Warning,
};

options! {
    pub struct Sift {
        "attachedMessages" => attached_messages: AttachedMessages,
        "openArchives" => open_archives: bool,
        "limits" => limits: Limits,
    }
}

impl View for Sift {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn write(&self, workspace: &Workspace<'_>, out: &mut Packer) -> Result<()> {
        self.write_with(workspace, |_| {}, out)
    }
}

impl Sift {
    /// `add_warnings` may add what the caller knows of the message.
    pub fn write_with(
        &self,
        workspace: &Workspace<'_>,
        add_warnings: impl FnOnce(&mut Vec<Warning>),
        out: &mut Packer,
    ) -> Result<()> {
        let sifting =
            Sifting { attached_messages: self.attached_messages, opens_archives: self.open_archives, explains: true };
        let mail = mail::read(workspace, sifting.reading()).map_err(|error| with_cause(error, workspace.input))?;
        let sifted = sifting.sift(&mail, |_, verdict| Ok(verdict))?;
        let roles = true_roles(&mail, &sifted);
        let body = mail.whole_body(|leaf| roles.get(&(leaf.message, leaf.part)).copied().unwrap_or(leaf.role))?;
        let envelope = envelope_fields(mail.envelope(), mail.budget())?;

        let (mut attachments, mut dropped, mut senders) = (Vec::new(), Vec::new(), HashMap::new());
        for file in sifted.into_iter().filter(|file| file.verdict.rule != "opened-wrapper") {
            let list = if file.verdict.kept { &mut attachments } else { &mut dropped };
            list.push(mail_file(&mail, file, &mut senders)?);
        }
        let mut warnings = mail.warnings.clone();
        add_warnings(&mut warnings);
        out.object(|out| {
            envelope(out);
            out.optional("text", body.text);
            out.optional("html", body.html);
            out.field("attachments", List(attachments));
            out.field("dropped", List(dropped));
            out.field("warnings", List(&warnings));
        });
        Ok(())
    }
}

/// Gmail's API gives a message in base64url, and Amazon's in base64. Forgetting to decode it is a common slip.
fn with_cause(error: Error, input: &[u8]) -> Error {
    let standard = |byte: &u8| match byte {
        b'-' => b'+',
        b'_' => b'/',
        other => *other,
    };
    let start = || head(input, 32 << 10).iter().map(standard).collect::<Vec<_>>();
    if !matches!(error, Error::NotEmail) || !input::is_mail(&base64::decode(&start())) {
        return error;
    }
    let advice = "the input is a message in base64 or base64url. Decode it first, with Buffer.from(raw, 'base64url')";
    ErrorCode::NotEmail.error(format!("{PARSE_FAILED}: {advice}"))
}

/// The files that are pieces of the body in truth, by their message and part.
fn true_roles(mail: &Mail<'_>, files: &[SiftedFile<'_>]) -> HashMap<(usize, usize), Role> {
    let has_body = mail.bodies().any(|leaf| mail.is_own_message(leaf.message) && !is_blank(mail.part_of(leaf).body));
    let role = |file: &SiftedFile<'_>| {
        let Leaf { message, part, .. } = *file.evidence.leaf;
        // The text of an MMS has a file name, and old mail may have only enriched text.
        let stands_in = !has_body
            && matches!(
                file.evidence.part.media_type.as_str(),
                "text/plain" | "text/html" | "text/enriched" | "text/richtext"
            )
            && !file.evidence.message.is_bare_file
            && file.evidence.part.is_inline_or_unmarked();
        let role = if file.evidence.content_type == "text/html" { Role::Html } else { Role::Text };
        (file.verdict.rule == "exchange-stub" || stands_in).then_some(((message, part), role))
    };
    files.iter().filter_map(role).collect()
}

/// Gives a function that writes the fields from `from` to `headers`.
fn envelope_fields(envelope: Envelope<'_>, budget: &Budget) -> Result<impl FnOnce(&mut Packer)> {
    let recipients = [("to", "to"), ("cc", "cc"), ("bcc", "bcc"), ("replyTo", "reply-to")].map(|(key, name)| {
        (key, envelope.all(name).flat_map(|field| address::people(&field.unfolded())).collect::<Vec<_>>())
    });
    let ids = |name| envelope.all(name).flat_map(|field| message_ids(&field.readable())).collect::<Vec<_>>();
    let (in_reply_to, references) = (ids("in-reply-to").into_iter().next(), ids("references"));
    let addresses: usize = recipients.iter().map(|(_, list)| list.len()).sum();
    budget.add_header_values(envelope.fields.len() + addresses + references.len())?;
    Ok(move |out: &mut Packer| {
        let Summary { from, subject, date, message_id } = envelope.summary();
        out.optional("from", from.or_else(|| envelope.author_without_address()).map(address));
        recipients.into_iter().for_each(|(key, list)| out.field(key, List(list.into_iter().map(address))));
        out.optional("subject", subject);
        out.optional("date", date.map(Date::At));
        out.optional("messageId", message_id);
        out.optional("inReplyTo", in_reply_to);
        out.field("references", List(references));
        out.key("headers").array(|out| {
            for field in &envelope.fields {
                out.name_and_value(&String::from_utf8_lossy(field.name), field.readable());
            }
        });
    })
}

/// `address` is always a string, so that a caller can use it without a check.
fn address(mailbox: Mailbox) -> impl Pack {
    |out: &mut Packer| {
        out.object(|out| {
            out.optional("name", mailbox.name);
            out.field("address", mailbox.address.unwrap_or_default());
        });
    }
}

/// `senders` has the summaries of the attached messages that have been met, by their places.
fn mail_file<'m>(
    mail: &Mail<'_>,
    SiftedFile { evidence, verdict, filename }: SiftedFile<'m>,
    senders: &mut HashMap<usize, Arc<Summary>>,
) -> Result<impl Pack + use<'m>> {
    let (mut file, content) = File::of(mail, evidence.leaf, filename, evidence.content_type)?;
    for container in file
        .origin
        .iter_mut()
        .filter(|it| matches!(it.kind, ContainerKind::Message | ContainerKind::Msg | ContainerKind::AttachedTnef))
    {
        let summary = || Arc::new(Envelope::of(mail.messages[container.place].tree.root()).summary().shortened());
        container.message = Some(Arc::clone(senders.entry(container.place).or_insert_with(summary)));
    }
    let is_shown = evidence.uses.iter().any(|place| matches!(place.role, Use::Picture | Use::Background))
        && mail.is_own_message(evidence.leaf.message);
    let parameter = |name| evidence.part.type_param(name).filter(|value| !value.is_empty());
    let is_text = evidence.content_type.starts_with("text/")
        || ["xml", "json", "/ics"].iter().any(|ending| evidence.content_type.ends_with(ending));
    let (charset, method) = if is_text { (parameter("charset"), parameter("method")) } else { (None, None) };
    Ok(move |out: &mut Packer| {
        let content = out.add_bytes(content);
        out.object(|out| {
            file.pack_fields(content, out);
            out.optional("contentLocation", evidence.location);
            out.optional("charset", charset);
            out.optional("method", method);
            out.field("rule", verdict.rule);
            out.field("reason", &*verdict.reason);
            out.field("shown", is_shown);
            if let Some(pixels) = evidence.picture.and_then(|picture| picture.pixels) {
                out.field("width", pixels.width as u64);
                out.field("height", pixels.height as u64);
            }
        });
    })
}

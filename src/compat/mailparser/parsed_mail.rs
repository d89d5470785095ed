//! `parseRawEmail`: a subset of mailparser's result, in the same shapes.

use super::{body, header_map::HeaderMap};
use crate::{
    error::Result,
    limits::Limits,
    mail::{self, BodyRule, Leaf, Mail, Reading, View, Workspace},
    mime::{
        Quirks,
        headers::strip_angles,
        media_type::{self, OCTET_STREAM},
    },
    options::options,
    packed::{List, Pack, Packer},
};

pub const READING: Reading = Reading {
    quirks: Quirks {
        open_inline_messages: true,
        skip_part_without_body: true,
        keep_lone_line_end: true,
        split_any_type: true,
        exact_encoding_names: true,
        ..Quirks::NONE
    },
    body_rule: BodyRule { delivery_status_is_text: true, ..BodyRule::PLAIN },
    ..Reading::PLAIN
};

options! {
    pub struct ParseRawEmail {
        "limits" => limits: Limits,
    }
}

/// JavaScript adds the fields that repeat a header, such as `subject`, as they are the very values of `headers`.
impl View for ParseRawEmail {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn write(&self, workspace: &Workspace<'_>, out: &mut Packer) -> Result<()> {
        let mail = mail::read(workspace, READING)?;
        let attachments = mail.files().map(|leaf| attachment(&mail, leaf)).collect::<Result<Vec<_>>>()?;
        let headers = HeaderMap::of(mail.tree().root(), mail.budget())?;
        let (html, text) = (body::html(&mail)?, body::text(&mail)?);
        out.object(|out| {
            out.field("attachments", List(attachments));
            out.field("headers", headers);
            match html {
                Some(html) => out.field("html", html),
                None => out.field("html", false),
            }
            out.optional("text", text);
        });
        Ok(())
    }
}

/// The declared type, or that of the name if the declared one is `application/octet-stream`.
pub fn content_type<'m>(mail: &'m Mail<'_>, leaf: &Leaf) -> &'m str {
    match mail.type_of(leaf) {
        "" => OCTET_STREAM,
        OCTET_STREAM => leaf.name.as_deref().and_then(media_type::from_name).unwrap_or(OCTET_STREAM),
        declared => declared,
    }
}

fn attachment(mail: &Mail<'_>, leaf: &Leaf) -> Result<impl Pack> {
    let part = mail.part_of(leaf);
    let (content, headers) = (mail.workspace.content_of(part)?, HeaderMap::of(part, mail.budget())?);
    Ok(move |out: &mut Packer| {
        let content = out.add_bytes(content);
        out.object(|out| {
            out.field("type", "attachment");
            out.field("content", content);
            out.field("contentType", content_type(mail, leaf));
            out.optional("contentDisposition", part.disposition.as_ref());
            out.optional("filename", leaf.name.as_ref());
            out.optional("contentId", part.content_id.as_ref());
            out.optional("cid", part.content_id.as_deref().map(strip_angles));
            out.flag("related", part.content_id.is_some() && mail.tree().is_inside(part, "multipart/related"));
            out.field("headers", headers);
            out.field("size", content.size());
            out.flag("incomplete", part.is_incomplete);
        });
    })
}

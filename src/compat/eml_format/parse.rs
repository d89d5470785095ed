//! `parse`: the structure of a message, with nothing decoded.

use super::{
    body::{Body, Form},
    header_object::HeaderObject,
    options::{Circumstances, Options},
    tree,
};
use crate::{
    error::Result,
    limits::Limits,
    mail::{Mail, View, Workspace},
    mime::{
        content::Content,
        part::{MimePart, PartKind},
    },
    packed::{List, Pack, Packer, unless_empty},
};

pub struct Parse(pub Options, pub Circumstances);

/// The parts are written as a flat list, depth first, and JavaScript nests them.
impl View for Parse {
    fn limits(&self) -> Limits {
        self.0.limits
    }

    fn write(&self, workspace: &Workspace<'_>, out: &mut Packer) -> Result<()> {
        let Self(options, circumstances) = self;
        let mail = tree::of_input(workspace, options.headers_only)?;
        let form = Form::of(circumstances.was_string);
        let nodes = mail.tree().parts.iter().map(|part| node(&mail, part, form)).collect::<Result<Vec<_>>>()?;
        out.object(|out| {
            out.field("nodes", List(nodes));
            out.optional("warnings", unless_empty(&mail.warnings));
            out.optional("trace", circumstances.is_verbose.then(|| tree::trace(mail.tree())));
        });
        Ok(())
    }
}

/// Where `body` does not hold all that `read` needs, `raw` has the body as it was sent.
fn node(mail: &Mail<'_>, part: &MimePart<'_>, form: Form) -> Result<impl Pack> {
    let headers = HeaderObject::of(part.fields(), mail.budget())?;
    let is_list = part.has_children || (part.kind == PartKind::Multipart && part.boundary.is_some());
    let string = (part.has_body && !is_list).then(|| Body { part, form }.as_string());
    let needs_raw = string.as_ref().map_or(part.is_unsplit(), |(_, is_faithful)| !is_faithful);
    Ok(move |out: &mut Packer| {
        out.object(|out| {
            out.optional("parent", part.parent);
            out.optional("boundary", tree::boundary_before(mail.tree(), part));
            out.field("headers", headers);
            match string {
                Some((string, _)) => out.field("body", string),
                None if part.has_body => out.key("body").array(|_| {}),
                None => {}
            }
            match form {
                Form::Bytes if needs_raw => out.field("raw", Content::Owned(part.body.to_vec())),
                Form::String if needs_raw => out.field("raw", &*String::from_utf8_lossy(part.body)),
                _ => {}
            }
            out.flag("incomplete", part.is_incomplete);
        });
    })
}

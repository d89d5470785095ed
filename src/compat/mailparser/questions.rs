//! Two options, `formatDateString` and `Iconv`, are code of the caller's, which cannot run while a message is read. So
//! with one of them the message is read twice: first for what to ask that code, and then with its answers.

use super::{
    body::{Piece, pieces},
    options::{Options, own_error},
};
use crate::{
    error::Result,
    limits::Limits,
    mail::{Envelope, View, Workspace},
    mime::{
        charset::{self, Charset},
        content::Content,
    },
    packed::{Date, List, Packer},
};

/// Gives `{ input, dates, texts }`: a copy of the input, and an entry for each opened message and each piece of the body.
pub struct Questions(pub Options);

impl View for Questions {
    fn limits(&self) -> Limits {
        self.0.own_limits()
    }

    fn write(&self, workspace: &Workspace<'_>, out: &mut Packer) -> Result<()> {
        let mail = self.0.read(workspace).map_err(own_error)?;
        let (mut dates, mut texts) = (Vec::new(), Vec::new());
        for piece in pieces(&mail) {
            match piece {
                Piece::Introduction(root) => dates.push(Envelope::of(root).date().map(Date::At)),
                Piece::Body(_, part) => {
                    let label = part.type_param("charset").filter(|it| !it.is_empty());
                    let label = label.or_else(|| self.0.default_text_charset.clone()).and_then(label_for_iconv);
                    let bytes = label.is_some().then(|| part.body_bytes(mail.budget())).transpose()?;
                    texts.push(label.zip(bytes).map(|(label, bytes)| {
                        |out: &mut Packer| {
                            out.object(|out| {
                                out.field("charset", label);
                                out.field("content", Content::Owned(bytes.into_owned()));
                            })
                        }
                    }));
                }
            }
        }
        out.object(|out| {
            out.field("input", Content::Verbatim(0..workspace.input.len()));
            out.field("dates", List(dates));
            out.field("texts", List(texts));
        });
        Ok(())
    }
}

/// `None` for what mailparser does not hand to iconv.
fn label_for_iconv(label: String) -> Option<String> {
    if label.eq_ignore_ascii_case("ks_c_5601-1987") {
        return Some("CP949".to_owned());
    }
    let is_ours =
        charset::lookup(&label).is_some() && matches!(charset::of_body(Some(&label)), Charset::Utf8 | Charset::Utf7);
    (!is_ours).then_some(label)
}

//! `build`, `reply` and `forward`.

use super::{
    options::js_names,
    packed::{List, OneOrMany, Pack, Packer, unless_empty},
};
use crate::{
    mime::{address::Mailbox, content::Content},
    write::{
        BuildOptions,
        answer::{Answer, AnswerFile, ForwardOptions, ReplyOptions},
    },
};

js_names!(BuildOptions {
    "draft" => is_draft,
    "keepBcc" => keeps_bcc,
});

js_names!(ReplyOptions {
    "all" => is_to_all,
    "quote" => quotes,
    "limits" => limits,
});

js_names!(ForwardOptions {
    "limits" => limits,
});

/// Nodemailer's typings want a name, even an empty one.
fn addresses(list: Vec<Mailbox>) -> Vec<impl Pack> {
    let pack = |Mailbox { name, address }| {
        move |out: &mut Packer| {
            out.object(|out| {
                out.field("name", name.unwrap_or_default());
                out.field("address", address.unwrap_or_default());
            });
        }
    };
    list.into_iter().map(pack).collect()
}

impl Pack for Answer {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("from", OneOrMany(addresses(self.from)));
            out.field("to", List(addresses(self.to)));
            out.optional("cc", (!self.cc.is_empty()).then(|| List(addresses(self.cc))));
            out.field("subject", self.subject);
            out.optional("inReplyTo", self.in_reply_to);
            out.optional("references", unless_empty(&self.references));
            out.field("text", self.text);
            out.optional("html", self.html);
            out.field("attachments", List(self.files));
        });
    }
}

/// Where `build` and nodemailer have different names for a fact, it is given under both.
impl Pack for AnswerFile {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("filename", self.name);
            out.field("content", Content::Owned(self.content));
            out.field("contentType", self.content_type);
            out.field("contentDisposition", if self.is_inline { "inline" } else { "attachment" });
            out.flag("inline", self.is_inline);
            out.optional("cid", self.cid);
            if let Some(location) = &self.location {
                out.key("headers").object(|out| out.field("Content-Location", location));
                out.field("contentLocation", location);
            }
            out.optional("contentTransferEncoding", self.is_8bit.then_some("8bit"));
        });
    }
}

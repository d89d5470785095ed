//! `sift` and `linkImages`.

use std::borrow::Cow;

use super::{
    mail::pack_file_fields,
    options::{FromJs, JsKind, JsValue, Name, choose, js_names},
    packed::{Date, List, Pack, Packed, Packer, unless_empty},
    view::View,
};
use crate::{
    error::Result,
    html::link_images::LinkOptions,
    limits::Limits,
    mail::{Automatic, ReportedRecipient},
    segments::Latest,
    sift::{AttachedMessages, SiftOptions, SiftedFile, SiftedMail, sift},
};

js_names!(SiftOptions {
    "attachedMessages" => attached_messages,
    "openArchives" => open_archives,
    "latest" => latest,
    "limits" => limits,
});

js_names!(LinkOptions {
    "remoteImages" => remote_images,
    "limits" => limits,
});

impl FromJs for AttachedMessages {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        choose(given, kind, name, &[("keep", Self::Keep), ("open", Self::Open), ("both", Self::Both)])
    }
}

impl View for SiftOptions {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn answer(&self, input: &[u8], max_effort: usize) -> Result<Packed> {
        Packed::of(sift(input, &Self { limits: Limits { max_effort, ..self.limits }, ..*self })?)
    }
}

impl Pack for SiftedMail {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("from", self.summary.from.as_ref());
            out.field("to", List(&self.to));
            out.field("cc", List(&self.cc));
            out.field("bcc", List(&self.bcc));
            out.field("replyTo", List(&self.reply_to));
            out.optional("subject", self.summary.subject);
            out.optional("date", self.summary.date.map(Date::At));
            out.optional("messageId", self.summary.message_id);
            out.optional("inReplyTo", self.in_reply_to);
            out.field("references", List(self.references));
            out.key("headers").array(|out| {
                for field in self.headers.fields() {
                    let value = field.plain().map_or_else(|| field.readable().into(), Cow::from);
                    out.name_and_value(&String::from_utf8_lossy(field.name), &value);
                }
            });
            out.optional("text", self.body.text);
            out.optional("html", self.body.html);
            out.optional("latest", self.latest);
            out.optional("automatic", self.automatic);
            out.field("attachments", List(self.attachments));
            out.field("dropped", List(self.dropped));
            out.field("warnings", List(&self.warnings));
        });
    }
}

impl Pack for Latest {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("text", self.text);
            out.optional("html", self.html);
            out.optional("signature", self.signature);
            out.optional("history", self.history);
            out.optional("forwardedFrom", self.forwarded_from.as_ref());
        });
    }
}

impl Pack for Automatic {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("kind", self.kind.as_str());
            out.field("reason", self.reason);
            out.optional("recipients", unless_empty(&self.recipients));
            out.optional("originalMessageId", self.original_message_id);
        });
    }
}

impl Pack for &ReportedRecipient {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("address", &self.address);
            out.optional("status", self.status.as_ref());
            out.optional("diagnostic", self.diagnostic.as_ref());
        });
    }
}

impl Pack for SiftedFile {
    fn pack(self, out: &mut Packer) {
        let content = out.add_bytes(self.content);
        out.object(|out| {
            pack_file_fields(&self.file, content, out);
            out.optional("contentLocation", self.location);
            out.optional("aliases", unless_empty(&self.aliases));
            out.optional("charset", self.charset);
            out.optional("method", self.method);
            out.field("rule", self.verdict.rule.as_str());
            out.field("reason", &*self.verdict.reason);
            out.field("shown", self.is_shown);
            if let Some((width, height)) = self.pixels {
                out.field("width", width);
                out.field("height", height);
            }
        });
    }
}

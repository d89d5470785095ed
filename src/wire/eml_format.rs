//! eml-format's `parse` and `read`.

use super::{
    options::{FromJs, JsKind, JsValue, Name, choose, js_names, read_argument},
    packed::{Date, List, OneOrMany, Pack, Packed, Packer, unless_empty},
    view::View,
};
use crate::{
    compat::eml_format::{
        AddressFormat, BodyValue, EmlAddresses, EmlAttachment, EmlData, EmlOptions, HeaderObject, InputForm,
        ParsedBody, ParsedEml, ParsedPart, RawBody, TraceEvent, addresses::EmailAddress,
    },
    error::Result,
    limits::Limits,
    mime::content::Content,
};

js_names!(EmlOptions {
    "headersOnly" => headers_only,
    "addressFormat" => address_format,
    "limits" => limits,
});

/// What `lib/` knows of a call apart from its options.
#[derive(Default)]
struct CallContext {
    was_string: bool,
    is_verbose: bool,
    plugins: Vec<String>,
}

js_names!(CallContext {
    "wasString" => was_string,
    "verbose" => is_verbose,
    "plugins" => plugins,
});

impl FromJs for AddressFormat {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        choose(given, kind, name, &[("object", Self::Object), ("string", Self::String)])
    }
}

pub fn eml_options(options: &impl JsValue, context: &impl JsValue) -> Result<EmlOptions> {
    let CallContext { was_string, is_verbose, plugins } = match context.kind()? {
        JsKind::Boolean(was_string) => CallContext { was_string, ..CallContext::default() },
        _ => read_argument(context, "context")?,
    };
    Ok(EmlOptions { input_form: InputForm::of(was_string), is_verbose, plugins, ..read_argument(options, "options")? })
}

/// `parse` or `read`, and its options.
pub struct EmlCall<R>(pub fn(&[u8], &EmlOptions) -> Result<R>, pub EmlOptions);

impl<R: Pack> View for EmlCall<R> {
    fn limits(&self) -> Limits {
        self.1.limits
    }

    fn answer(&self, input: &[u8], max_effort: usize) -> Result<Packed> {
        let Self(view, options) = self;
        Packed::of(view(input, &EmlOptions { limits: Limits { max_effort, ..options.limits }, ..options.clone() })?)
    }
}

impl Pack for ParsedEml {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("nodes", List(self.parts));
            out.optional("warnings", unless_empty(&self.warnings));
            out.optional("trace", self.trace.map(List));
        });
    }
}

impl Pack for ParsedPart {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("parent", self.parent);
            out.optional("boundary", self.boundary);
            out.field("headers", self.headers);
            match self.body {
                ParsedBody::Absent => {}
                ParsedBody::Text(text) => out.field("body", text),
                ParsedBody::Parts => out.key("body").array(|_| {}),
            }
            match self.raw {
                Some(RawBody::Bytes(bytes)) => out.field("raw", Content::Owned(bytes)),
                Some(RawBody::String(text)) => out.field("raw", text),
                None => {}
            }
            out.flag("incomplete", self.is_incomplete);
        });
    }
}

impl Pack for EmlData {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("date", self.date.map(|date| date.map_or(Date::Invalid, Date::At)));
            out.optional("subject", self.subject);
            out.optional("from", self.from);
            out.optional("to", self.to);
            out.optional("cc", self.cc);
            out.field("headers", self.headers);
            out.optional("text", self.text);
            out.optional("html", self.html);
            out.optional("attachments", (!self.attachments.is_empty()).then_some(List(self.attachments)));
            out.optional("warnings", unless_empty(&self.warnings));
            out.optional("trace", self.trace.map(List));
        });
    }
}

impl Pack for EmlAddresses {
    fn pack(self, out: &mut Packer) {
        match self {
            Self::Objects(list) => OneOrMany(list).pack(out),
            Self::String(text) => text.pack(out),
        }
    }
}

impl Pack for EmailAddress {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("name", self.name);
            out.field("email", self.email);
        });
    }
}

impl Pack for HeaderObject {
    fn pack(self, out: &mut Packer) {
        out.dictionary(|out| self.entries().for_each(|(name, values)| out.field(name, OneOrMany(values))));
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

impl Pack for EmlAttachment {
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

impl Pack for TraceEvent {
    fn pack(self, out: &mut Packer) {
        out.object(|out| match self {
            Self::Boundary(boundary) => out.field("boundary", boundary),
            Self::MissingBoundary(content_type) => out.field("contentType", content_type),
        });
    }
}

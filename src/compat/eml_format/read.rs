//! `read`: the envelope, the first text and HTML bodies, and every other part as an attachment.

use super::{
    addresses, body, header_object,
    packed::pack,
    source::{Piece, Source, warnings_value},
};
use crate::{
    error::Result,
    limits::Budget,
    mail::envelope,
    mime::{
        Dialect,
        headers::Field,
        params::Params,
        part::{Kind, Part},
        split::split,
        trim, words,
    },
    value::{Value, maybe, some},
    warning::{Code, Warning},
};

#[derive(Debug, Default)]
pub struct Options {
    pub addresses_as_strings: bool,
    /// The charsets that the caller decodes, in lower case.
    pub plugins: Vec<String>,
}

/// The result, as from [`pack`].
///
/// Two things are left for JavaScript to finish. A `date` in no form that mail has stays a string, and a body for a
/// plugin is `{ encoding, content, keepsLineEnds }`.
pub fn read(source: Source<'_>, options: &Options, budget: &Budget) -> Result<Value> {
    let Source { pieces, mut warnings } = source;
    let fields = pieces.first().map(|root| header_object::fields(&root.part)).unwrap_or_default();
    let envelope = Envelope::of(&fields);

    // Whether a boundary is past finding shows only below.
    warnings.retain(|warning| warning.code != Code::BoundaryNotFound);
    let mut contents =
        Contents { options, text: Body::default(), html: Body::default(), attachments: Vec::new(), warnings };
    for piece in pieces {
        if piece.is_unsplit() { contents.add_unsplit(&piece, budget)? } else { contents.add(piece) }
    }

    let addresses = |headers: &[String]| match options.addresses_as_strings {
        true => (!headers.is_empty()).then(|| words::decode(&headers.join(", ")).into()),
        false => addresses::objects(headers),
    };
    let Contents { text, html, attachments, warnings, .. } = contents;
    Ok(pack(Value::object([
        ("date", envelope.date.map(|date| crate::mime::date::parse(&date).map_or(Value::Text(date), Value::date))),
        ("subject", maybe(envelope.subject)),
        ("from", addresses(&envelope.from)),
        ("to", addresses(&envelope.to)),
        ("cc", addresses(&envelope.cc)),
        ("headers", Some(header_object::of(&fields))),
        ("text", text.value),
        ("html", html.value),
        ("attachments", (!attachments.is_empty()).then_some(Value::Array(attachments))),
        ("warnings", warnings_value(warnings)),
    ])))
}

#[derive(Default)]
struct Envelope {
    date: Option<String>,
    subject: Option<String>,
    from: Vec<String>,
    to: Vec<String>,
    cc: Vec<String>,
}

impl Envelope {
    fn of(fields: &[Field<'_>]) -> Self {
        let mut found = Self::default();
        for field in fields {
            if field.is("date") {
                found.date.get_or_insert_with(|| field.text());
            } else if field.is("subject") {
                found.subject.get_or_insert_with(|| envelope::readable(field));
            } else if field.is("from") {
                found.from.push(envelope::decoded_8bit(field));
            } else if field.is("to") {
                found.to.push(envelope::decoded_8bit(field));
            } else if field.is("cc") {
                found.cc.push(envelope::decoded_8bit(field));
            }
        }
        found
    }
}

/// The best candidate so far for `text` or `html`.
#[derive(Default)]
struct Body {
    value: Option<Value>,
    is_final: bool,
}

struct Contents<'o> {
    options: &'o Options,
    text: Body,
    html: Body,
    attachments: Vec<Value>,
    warnings: Vec<Warning>,
}

impl Contents<'_> {
    fn add(&mut self, mut piece: Piece<'_>) {
        let name = piece.part.filename();
        if piece.part.kind == Kind::Multipart || (!piece.part.has_body && name.is_none()) {
            return;
        }
        repair_text_type(&mut piece.part);
        let body = match piece.part.media_type.as_str() {
            _ if piece.part.has_disposition("attachment") || !piece.part.has_body => None,
            "text/plain" => Some(&mut self.text),
            "text/html" => Some(&mut self.html),
            "" if name.is_none() => Some(&mut self.text),
            _ => None,
        };
        match body.filter(|body| !body.is_final) {
            // As in the original, an empty body gives way to the next.
            Some(body) if name.is_none() && piece.part.body.is_empty() => _ = body.value.get_or_insert("".into()),
            Some(body) if name.is_none() => {
                *body = Body { value: Some(body_value(&piece, self.options)), is_final: true }
            }
            // A part with a name may be a file, or the text itself, as in an MMS. It stands in for a missing body.
            Some(body) if body.value.is_none() => {
                body.value = Some(body_value(&piece, self.options));
                self.attachments.push(attachment(&piece, name));
            }
            _ => self.attachments.push(attachment(&piece, name)),
        }
    }

    /// Looks for the boundary that the sender really used. If there is none, the multipart is one attachment.
    fn add_unsplit(&mut self, piece: &Piece<'_>, budget: &Budget) -> Result<()> {
        // Only what the object from `parse` holds too, so that both read alike.
        let content_type =
            piece.part.fields().find(|field| field.is("content-type")).map(|field| field.value.trim_ascii());
        let whole = [b"Content-Type: ", content_type.unwrap_or_default(), b"\r\n\r\n", piece.part.body].concat();
        let repaired = Source::of_message(split(&whole, Dialect::Repair, budget, piece.part.depth)?, piece.form);
        if repaired.pieces.len() == 1 {
            self.add_whole(piece);
            return Ok(());
        }
        for warning in repaired.warnings.into_iter().filter(|warning| warning.code != Code::BoundaryNotFound) {
            self.warn(warning);
        }
        for piece in repaired.pieces {
            if piece.is_unsplit() { self.add_whole(&piece) } else { self.add(piece) }
        }
        Ok(())
    }

    fn add_whole(&mut self, piece: &Piece<'_>) {
        let why = "A multipart is given as one attachment, as its boundary is missing or never appears.";
        self.warn(Code::BoundaryNotFound.warn(why));
        self.attachments.push(attachment(piece, piece.part.filename()));
    }

    fn warn(&mut self, warning: Warning) {
        if self.warnings.iter().all(|given| given.code != warning.code) {
            self.warnings.push(warning);
        }
    }
}

/// The original reads `text/plain charset=…`, where the semicolon is missing, as text in that charset.
fn repair_text_type(part: &mut Part<'_>) {
    if part.media_type.starts_with("text/")
        && part.media_type.contains([' ', '\t'])
        && let Some(field) = part.fields().find(|field| field.is("content-type"))
    {
        let repaired = Params::parse(field.value, Dialect::Repair);
        (part.media_type, part.content_type) = (repaired.value.to_lowercase(), Some(repaired));
    }
}

fn body_value(piece: &Piece<'_>, options: &Options) -> Value {
    let encoding = || Some(trim(&piece.part.type_param("charset")?).to_lowercase());
    let plugin = (!options.plugins.is_empty()).then(encoding).flatten();
    match plugin.filter(|encoding| options.plugins.contains(encoding) && body::is_in_its_charset(piece)) {
        Some(encoding) => Value::object([
            ("encoding", some(encoding)),
            ("content", some(encodify::base64::STANDARD.encode(body::content(piece)))),
            ("keepsLineEnds", some(body::keeps_line_ends(&piece.part))),
        ]),
        None => Value::Text(body::text(piece)),
    }
}

fn attachment(piece: &Piece<'_>, name: Option<String>) -> Value {
    let part = &piece.part;
    let fields = header_object::fields(part);
    let has_disposition = fields.iter().any(|field| field.is("content-disposition"));
    // A file that names no type has none. Any other such part is plain text.
    let has_type = !part.media_type.is_empty() && (part.content_type.is_some() || part.disposition.is_none());
    Value::object([
        ("id", maybe(header_object::first(&fields, "content-id"))),
        ("name", maybe(name)),
        ("contentType", maybe(header_object::first(&fields, "content-type"))),
        ("mimeType", maybe(has_type.then_some(part.media_type.as_str()))),
        ("inline", maybe(has_disposition.then(|| part.has_disposition("inline")))),
        ("data", Some(Value::Bytes(body::content(piece)))),
        ("incomplete", piece.incomplete.then_some(Value::Bool(true))),
    ])
}

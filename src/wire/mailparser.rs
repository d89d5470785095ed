//! `simpleParser`, `MailParser` and `parseRawEmail`.

use super::{
    options::{JsValue, js_names, read_argument},
    packed::{Date, List, Null, OneOrMany, Pack, Packed, Packer},
    view::View,
};
use crate::{
    compat::mailparser::{
        Answers, EncodedText, ParsedAttachment, ParsedMail, ParserOptions, Requests,
        addresses::{AddressOptions, Addresses},
        header_map::{HeaderMap, HeaderValue, header_line},
        otp::Otp,
        parse, requests,
    },
    error::Result,
    limits::Limits,
    mime::{
        address::{Address, Mailbox},
        content::Content,
    },
};

js_names!(ParserOptions {
    "skipHtmlToText" => skip_html_to_text,
    "maxHtmlLengthToParse" => max_html_length_to_parse,
    "skipTextToHtml" => skip_text_to_html,
    "skipTextLinks" => skip_text_links,
    "skipImageLinks" => skip_image_links,
    "keepCidLinks" => keep_cid_links,
    "maxInlinedImagesSize" => max_inlined_images_size,
    "keepDeliveryStatus" => keep_delivery_status,
    "defaultInlineEmbedded" => default_inline_embedded,
    "ignoreEmbedded" => ignore_embedded,
    "defaultTextCharset" => default_text_charset,
    "maxHeadSize" => max_head_size,
    "maxChildNodes" => max_child_nodes,
    "limits" => limits,
});

js_names!(Answers {
    "dates" => dates,
    "texts" => texts,
});

js_names!(AddressOptions {
    "flatten" => flatten,
    "decodePunycode" => decode_punycode,
});

#[derive(Default)]
struct RawEmailOptions {
    limits: Limits,
}

js_names!(RawEmailOptions {
    "limits" => limits,
});

pub fn simple_parser_options(options: &impl JsValue, answers: &impl JsValue) -> Result<ParserOptions> {
    Ok(ParserOptions { answers: read_argument(answers, "answers")?, ..read_argument(options, "options")? })
}

/// `MailParser` leaves it to its caller to replace links.
pub fn mail_parser_options(options: &impl JsValue, answers: &impl JsValue) -> Result<ParserOptions> {
    Ok(ParserOptions { keep_cid_links: true, ..simple_parser_options(options, answers)? })
}

pub fn raw_email_options(options: &impl JsValue) -> Result<ParserOptions> {
    read_argument(options, "options").map(|RawEmailOptions { limits }| ParserOptions::for_raw_email(limits))
}

fn with_max_effort(options: &ParserOptions, max_effort: usize) -> ParserOptions {
    ParserOptions { limits: Limits { max_effort, ..options.limits }, ..options.clone() }
}

impl View for ParserOptions {
    fn limits(&self) -> Limits {
        self.effective_limits()
    }

    fn answer(&self, input: &[u8], max_effort: usize) -> Result<Packed> {
        let mail = parse(input, &with_max_effort(self, max_effort))?;
        Packed::of(|out: &mut Packer| pack_mail(mail, self.keep_cid_links, out))
    }
}

/// Gives `{ input, dates, texts }`: a copy of the input for the second reading, and the [`Requests`].
pub struct RequestsCall(pub ParserOptions);

impl View for RequestsCall {
    fn limits(&self) -> Limits {
        self.0.effective_limits()
    }

    fn answer(&self, input: &[u8], max_effort: usize) -> Result<Packed> {
        let Requests { dates, texts } = requests(input, &with_max_effort(&self.0, max_effort))?;
        Packed::of(|out: &mut Packer| {
            out.object(|out| {
                out.field("input", Content::Verbatim(0..input.len()));
                out.field("dates", List(dates.into_iter().map(|date| date.map(Date::At))));
                out.field("texts", List(texts));
            });
        })
    }
}

impl Pack for EncodedText {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("charset", self.charset);
            out.field("content", Content::Owned(self.bytes));
        });
    }
}

/// mailparser's `html` is `false` where there is none, but absent with `keepCidLinks`.
fn pack_mail(mail: ParsedMail, keeps_cid_links: bool, out: &mut Packer) {
    out.object(|out| {
        out.field("attachments", List(mail.attachments));
        out.field("headers", mail.headers);
        out.key("headerLines").array(|out| {
            for (key, line) in mail.header_lines.written_fields().map(header_line) {
                out.object(|out| {
                    out.field("key", key);
                    out.field("line", &*line);
                });
            }
        });
        out.optional("otp", mail.otp);
        match mail.html {
            None if !keeps_cid_links => out.field("html", false),
            html => out.optional("html", html),
        }
        out.optional("text", mail.text);
        out.optional("textAsHtml", mail.text_as_html);
        out.optional("textConversionError", mail.conversion_error);
    });
}

impl Pack for ParsedAttachment {
    fn pack(self, out: &mut Packer) {
        let content = out.add_bytes(self.content);
        out.object(|out| {
            out.field("type", "attachment");
            out.field("content", content);
            out.field("contentType", self.content_type);
            match self.part_id {
                Some(id) => out.field("partId", id),
                None => out.field("partId", Null),
            }
            out.field("release", Null);
            out.optional("contentDisposition", self.disposition);
            out.optional("filename", self.filename);
            out.optional("originalFilename", self.original_filename);
            out.optional("contentId", self.content_id);
            out.optional("cid", self.cid);
            out.flag("related", self.is_related);
            out.field("headers", self.headers);
            out.field("size", content.size());
            out.flag("incomplete", self.is_incomplete);
        });
    }
}

impl Pack for HeaderMap {
    fn pack(self, out: &mut Packer) {
        let is_list = |value: &HeaderValue| matches!(value, HeaderValue::List(_));
        out.map(|out| {
            for (key, values) in self.0 {
                if values.iter().any(is_list) {
                    out.key(&key).dictionary(|out| values.into_iter().filter(is_list).for_each(|list| list.pack(out)));
                } else {
                    out.field(&key, OneOrMany(values));
                }
            }
        });
    }
}

impl Pack for HeaderValue {
    fn pack(self, out: &mut Packer) {
        match self {
            Self::Text(text) => text.pack(out),
            Self::Date(date) => date.map_or(Date::Now, Date::At).pack(out),
            Self::Addresses(addresses) => addresses.pack(out),
            Self::WithParams { value, params } => out.object(|out| {
                out.field("value", value);
                out.key("params")
                    .dictionary(|out| params.into_iter().for_each(|(name, value)| out.field(&name, value)));
            }),
            // All such headers are fields of one object.
            Self::List(list) => out.key(&list.key).object(|out| {
                out.optional("name", list.name);
                out.optional("url", list.url);
                out.optional("mail", list.mail);
                out.optional("id", list.id);
            }),
        }
    }
}

impl Pack for &Addresses {
    fn pack(self, out: &mut Packer) {
        let pack_mailbox = |mailbox: &Mailbox, out: &mut Packer| {
            out.object(|out| {
                out.field("address", mailbox.address.as_deref().unwrap_or_default());
                out.field("name", mailbox.name.as_deref().unwrap_or_default());
            });
        };
        let pack_address = |address: &Address, out: &mut Packer| match address {
            Address::Mailbox(mailbox) => pack_mailbox(mailbox, out),
            Address::Group { name, members } => out.object(|out| {
                out.field("name", name);
                out.key("group").array(|out| members.iter().for_each(|member| pack_mailbox(member, out)));
            }),
        };
        out.object(|out| {
            out.key("value").array(|out| self.0.iter().for_each(|address| pack_address(address, out)));
            out.field("html", self.html());
            out.field("text", self.text());
        });
    }
}

impl Pack for Otp {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("code", self.code);
            out.field("origin", self.origin);
        });
    }
}

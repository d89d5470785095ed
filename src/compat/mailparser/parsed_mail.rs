//! The result of `simpleParser` and of `parseRawEmail`, from which `MailParser` makes its events too.

use super::{
    attachments::{attachments, cid, content_type},
    body::Body,
    header_map::{HeaderMap, header_lines},
    image_links,
    options::{Answers, Options, own_error},
    otp::Otp,
};
use crate::{
    error::Result,
    html::relink::data_url,
    limits::{Limits, Work},
    mail::{Mail, View, Workspace},
    options::options,
    packed::{Joined, List, Packer},
};

options! {
    pub struct RawEmailOptions {
        "limits" => limits: Limits,
    }
}

/// JavaScript adds the fields that repeat a header, such as `subject`, as they are the very values of `headers`.
pub struct ParsedMail {
    options: Options,
    answers: Answers,
    /// mailparser's limits and their errors, and not ours.
    has_own_limits: bool,
}

impl ParsedMail {
    pub fn simple_parser(options: Options, answers: Answers) -> Self {
        Self { options, answers, has_own_limits: true }
    }

    /// `MailParser` leaves it to its caller to replace links.
    pub fn mail_parser(options: Options, answers: Answers) -> Self {
        Self::simple_parser(Options { keep_cid_links: true, ..options }, answers)
    }

    pub fn parse_raw_email(RawEmailOptions { limits }: RawEmailOptions) -> Self {
        let options = Options { skip_image_links: true, limits, ..Options::default() };
        Self { options, answers: Answers::default(), has_own_limits: false }
    }

    fn with_images(&self, mail: &Mail<'_>, html: String) -> Result<Joined> {
        if self.options.skip_image_links || self.options.keep_cid_links {
            return Ok(html.into());
        }
        let (files, budget) = (mail.files().collect::<Vec<_>>(), mail.budget());
        let links = image_links::find(&html, files.iter().map(|leaf| (content_type(mail, leaf), cid(mail, leaf))));
        let room = self.options.max_inlined_images_size;
        let written =
            links.iter().fold(0, |sum: usize, link| sum.saturating_add(mail.part_of(files[link.file]).body.len()));
        budget.spend(Work::Decode, written.min(room))?;
        image_links::replace(html, &links, room, |file| {
            Ok(Some(data_url(content_type(mail, files[file]), &mail.part_of(files[file]).content(budget)?)))
        })
    }
}

impl View for ParsedMail {
    fn limits(&self) -> Limits {
        if self.has_own_limits { self.options.own_limits() } else { self.options.limits }
    }

    fn write(&self, workspace: &Workspace<'_>, out: &mut Packer) -> Result<()> {
        let mail = self.options.read(workspace).map_err(|it| if self.has_own_limits { own_error(it) } else { it })?;
        let (root, budget) = (mail.tree().root(), mail.budget());
        let (attachments, headers, lines) =
            (attachments(&mail)?, HeaderMap::of(root, budget)?, header_lines(root, budget)?);
        let body = Body::of(&mail, &self.options, &self.answers)?;
        let html = body.html.map(|html| self.with_images(&mail, html)).transpose()?;
        let tokens: Vec<_> = root.fields().filter(|field| field.is("otp-token")).map(|field| field.text()).collect();
        out.object(|out| {
            out.field("attachments", List(attachments));
            out.field("headers", headers);
            out.field("headerLines", lines);
            out.optional("otp", Otp::parse(&tokens));
            match html {
                None if !self.options.keep_cid_links => out.field("html", false),
                html => out.optional("html", html),
            }
            out.optional("text", body.text);
            out.optional("textAsHtml", body.text_as_html);
            out.optional("textConversionError", body.conversion_error);
        });
        Ok(())
    }
}

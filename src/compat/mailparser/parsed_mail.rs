//! The result of `simpleParser` and of `parseRawEmail`, from which `MailParser` makes its events too.

use super::{
    attachments::{ParsedAttachment, attachments, cid, content_type},
    body::JoinedBody,
    header_map::HeaderMap,
    image_links,
    options::ParserOptions,
    otp::Otp,
};
use crate::{
    error::Result,
    html::splice::{Rope, data_url},
    limits::Work,
    mail::{HeaderBlock, Mail, Workspace},
};

/// The fields that repeat a header, such as `subject`, are left to JavaScript, as they are the very values of `headers`.
#[derive(Debug)]
pub struct ParsedMail {
    pub attachments: Vec<ParsedAttachment>,
    pub headers: HeaderMap,
    pub header_lines: HeaderBlock,
    pub otp: Option<Otp>,
    pub html: Option<Rope>,
    pub text: Option<String>,
    pub text_as_html: Option<String>,
    /// Why some HTML is missing from `text`.
    pub conversion_error: Option<String>,
}

pub fn parse(input: &[u8], options: &ParserOptions) -> Result<ParsedMail> {
    let workspace = Workspace::new(input, options.effective_limits());
    let mail = options.read(&workspace)?;
    let (root, budget) = (mail.tree().root(), mail.budget());
    let (attachments, headers) = (attachments(&mail)?, HeaderMap::of(root, budget)?);
    let (mut line_count, mut tokens) = (0, Vec::new());
    for field in root.fields() {
        line_count += 1;
        tokens.extend(field.is("otp-token").then(|| field.text()));
    }
    budget.add_header_values(line_count)?;
    let JoinedBody { html, text, text_as_html, conversion_error } = JoinedBody::of(&mail, options)?;
    Ok(ParsedMail {
        attachments,
        headers,
        header_lines: HeaderBlock::of(root),
        otp: Otp::parse(&tokens),
        html: html.map(|html| with_images(&mail, html, options)).transpose()?,
        text,
        text_as_html,
        conversion_error,
    })
}

fn with_images(mail: &Mail<'_>, html: String, options: &ParserOptions) -> Result<Rope> {
    if options.skip_image_links || options.keep_cid_links {
        return Ok(html.into());
    }
    let (files, budget) = (mail.files().collect::<Vec<_>>(), mail.budget());
    let links = image_links::find(&html, files.iter().map(|leaf| (content_type(mail, leaf), cid(mail, leaf))));
    let room = options.max_inlined_images_size;
    let written =
        links.iter().fold(0, |sum: usize, link| sum.saturating_add(mail.part_of(files[link.file]).body.len()));
    budget.spend(Work::Decode, written.min(room))?;
    image_links::replace(html, &links, room, |file| {
        Ok(Some(data_url(content_type(mail, files[file]), &mail.part_of(files[file]).content(budget)?)))
    })
}

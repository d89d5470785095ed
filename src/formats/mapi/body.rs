//! The bodies of an item, and what its HTML shows.

use std::collections::HashSet;

use super::{
    ansi::Ansi,
    properties::{Properties, PropertyValue},
    tag,
};
use crate::{
    error::Result,
    formats::rtf,
    html::{
        references::{self, Purpose},
        resolve::url_key,
    },
    limits::Budget,
    mime::charset,
};

pub struct MapiBody {
    pub text: Option<String>,
    pub html: Option<String>,
    /// Pictures that are stored in the RTF itself.
    pub pictures: Vec<rtf::RtfPicture>,
}

impl MapiBody {
    pub fn read(properties: &Properties, ansi: Ansi, budget: &Budget) -> Result<Self> {
        let html_charset = match properties.get(tag::HTML) {
            Some(PropertyValue::Binary(_)) => properties.number(tag::INTERNET_CODEPAGE).and_then(charset::by_code_page),
            _ => ansi,
        };
        let html = properties.text(tag::HTML, html_charset);
        let mut body = Self { text: properties.text(tag::BODY, ansi), html, pictures: Vec::new() };
        if body.html.is_none()
            && let Some(compressed) = properties.get(tag::RTF_COMPRESSED).and_then(PropertyValue::bytes)
        {
            let document = rtf::read(&rtf::decompress(compressed, budget)?);
            let content = Some(document.content).filter(|content| !content.trim().is_empty());
            if document.is_html {
                body.html = content;
            } else {
                body.text = body.text.or(content);
            }
            budget.check_more_parts(document.pictures.len())?;
            body.pictures = document.pictures;
        }
        Ok(body)
    }

    /// The [`url_key`] of each picture that the HTML shows. A link shows nothing.
    pub fn shown_urls(&self) -> HashSet<String> {
        /// Longer ones are `data:` URLs, which name no attachment.
        const MAX_URL_BYTES: usize = 4096;
        references::all(self.html.as_deref().unwrap_or_default())
            .filter(|found| {
                matches!(found.purpose, Purpose::Picture | Purpose::Background) && found.url.len() <= MAX_URL_BYTES
            })
            .map(|found| url_key(found.url))
            .collect()
    }
}

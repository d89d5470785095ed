//! Finds the pictures that an HTML body carries in `data:` URLs, and makes a part of each.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::workspace::Workspace;
use crate::{
    error::Result,
    formats::file_type::{self, SNIFF_BYTES},
    html::{
        references::{self, Purpose},
        text::unescape,
    },
    limits::{Budget, Work},
    mime::{
        Quirks, base64, head, is_blank, media_type::OCTET_STREAM, offset_in, params::percent_decode, part::MimePart,
        transfer::Encoding,
    },
};

static BASE64_MARK: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(";base64,"));
static IMAGE_MARK: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new("data:image"));

/// Each picture, with the offset of its URL in [`MimePart::text`] of `html_part`.
pub fn pictures_in<'a>(html_part: &MimePart<'a>, workspace: &'a Workspace<'a>) -> Result<Vec<(usize, MimePart<'a>)>> {
    let (budget, mut pictures) = (&workspace.budget, Vec::new());
    if !may_have_pictures(html_part, budget)? {
        return Ok(pictures);
    }
    let html = html_part.text(budget)?;
    for reference in references::all(&html) {
        let Some((media_type, symbols)) = references::split_data_url(reference.url) else { continue };
        let is_typed = media_type.starts_with("image/");
        if !is_typed && reference.purpose != Purpose::Picture {
            continue;
        }
        let body = percent_decode(&unescape(symbols), b'%');
        // A browser shows a picture whatever its URL calls it.
        let is_picture =
            || file_type::content_type(None, &base64::decode(head(&body, SNIFF_BYTES))).starts_with("image/");
        if !is_typed && !is_picture() {
            continue;
        }
        budget.add_part()?;
        budget.add_unwrapped(symbols.len())?;
        let offset = offset_in(&html, reference.url);
        let picture = MimePart {
            parent: html_part.parent,
            depth: html_part.depth,
            body: workspace.keep_owned(body),
            has_body: true,
            is_incomplete: html_part.is_incomplete && is_blank(&html.as_bytes()[offset + reference.url.len()..]),
            media_type: if is_typed { media_type } else { OCTET_STREAM.to_owned() },
            disposition: Some("inline".to_owned()),
            encoding: Encoding::Base64,
            ..MimePart::from_headers(&[], false, Quirks::NONE)
        };
        pictures.push((offset, picture));
    }
    Ok(pictures)
}

/// A prefilter that decodes as little as possible, since few HTML parts have `data:` URLs.
fn may_have_pictures(html_part: &MimePart<'_>, budget: &Budget) -> Result<bool> {
    budget.spend(Work::Scan, html_part.body.len())?;
    Ok(match html_part.encoding {
        // A soft line break may split one of the two markers, but they are too close together for both to be split.
        Encoding::QuotedPrintable => {
            BASE64_MARK.find(html_part.body).or_else(|| IMAGE_MARK.find(html_part.body)).is_some()
        }
        _ => BASE64_MARK.find(&html_part.content(budget)?).is_some(),
    })
}

//! Finds the pictures that an HTML body carries in `data:` URLs, and makes a part of each.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::workspace::Workspace;
use crate::{
    error::Result,
    html::{
        references::{self, Role, has_scheme},
        text::unescape,
    },
    limits::{Budget, Work},
    mime::{Quirks, is_blank, media_type::OCTET_STREAM, params::percent_decode, part::MimePart, transfer::Encoding},
};

/// Of what stands between `data:` and the comma.
const LONGEST_LABEL: usize = 256;

static BASE64_MARK: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(";base64,"));
static IMAGE_MARK: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new("data:image"));

/// Each picture, with the place of its URL in [`MimePart::text`] of `page`.
pub fn pictures_in<'a>(page: &MimePart<'a>, workspace: &'a Workspace<'a>) -> Result<Vec<(usize, MimePart<'a>)>> {
    let (budget, mut pictures) = (&workspace.budget, Vec::new());
    if !may_have_pictures(page, budget)? {
        return Ok(pictures);
    }
    let html = page.text(budget)?;
    for reference in references::all(&html) {
        let Some((media_type, symbols)) = parse(reference.url) else { continue };
        let is_typed = media_type.starts_with("image/");
        if !is_typed && reference.role != Role::Picture {
            continue;
        }
        budget.add_part()?;
        budget.add_unwrapped(symbols.len())?;
        let offset = reference.url.as_ptr().addr() - html.as_ptr().addr();
        let picture = MimePart {
            parent: page.parent,
            depth: page.depth,
            body: workspace.keep_owned(percent_decode(&unescape(symbols), b'%')),
            has_body: true,
            is_incomplete: page.is_incomplete && is_blank(&html.as_bytes()[offset + reference.url.len()..]),
            media_type: if is_typed { media_type } else { OCTET_STREAM.to_owned() },
            disposition: Some("inline".to_owned()),
            encoding: Encoding::Base64,
            ..MimePart::from_headers(&[], false, Quirks::NONE)
        };
        pictures.push((offset, picture));
    }
    Ok(pictures)
}

/// Few pages have any, so it is found out with as little decoding as can be.
fn may_have_pictures(page: &MimePart<'_>, budget: &Budget) -> Result<bool> {
    budget.spend(Work::Scan, page.body.len())?;
    Ok(match page.encoding {
        // A line may be broken in one of the marks, but they stand too close together for it to be broken in both.
        Encoding::QuotedPrintable => BASE64_MARK.find(page.body).or_else(|| IMAGE_MARK.find(page.body)).is_some(),
        _ => BASE64_MARK.find(&page.content(budget)?).is_some(),
    })
}

/// The type, in lower case, and the base64.
fn parse(url: &str) -> Option<(String, &str)> {
    let rest = has_scheme(url, "data:").then(|| &url["data:".len()..])?;
    let comma = rest.bytes().take(LONGEST_LABEL).position(|byte| byte == b',')?;
    let (label, symbols) = (rest[..comma].to_ascii_lowercase(), &rest[comma + 1..]);
    let media_type = label.split(';').next()?.trim();
    (label.trim_end().ends_with("base64") && !symbols.is_empty()).then(|| (media_type.to_owned(), symbols))
}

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
    limits::Work,
    mime::{Quirks, media_type::OCTET_STREAM, params::percent_decode, part::MimePart, transfer::Encoding},
};

/// Of what stands between `data:` and the comma.
const LONGEST_LABEL: usize = 256;

/// Quoted-printable may break a line in one of these, but they stand too close together for it to break both.
static MARKS: LazyLock<[Finder<'static>; 2]> = LazyLock::new(|| [Finder::new("data:image"), Finder::new(";base64,")]);

/// Each picture, with the place of its URL in [`MimePart::text`] of `page`.
pub fn pictures_in<'a>(page: &MimePart<'a>, workspace: &'a Workspace<'a>) -> Result<Vec<(usize, MimePart<'a>)>> {
    let (budget, mut pictures) = (&workspace.budget, Vec::new());
    let source = if page.encoding == Encoding::QuotedPrintable { page.body.into() } else { page.content(budget)? };
    budget.spend(Work::Scan, source.len())?;
    if MARKS.iter().all(|mark| mark.find(&source).is_none()) {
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
        let picture = MimePart {
            parent: page.parent,
            depth: page.depth,
            body: workspace.keep_owned(percent_decode(&unescape(symbols), b'%')),
            has_body: true,
            is_incomplete: page.is_incomplete
                && symbols.as_bytes().as_ptr_range().end == html.trim_end().as_bytes().as_ptr_range().end,
            media_type: if is_typed { media_type } else { OCTET_STREAM.to_owned() },
            disposition: Some("inline".to_owned()),
            encoding: Encoding::Base64,
            ..MimePart::from_headers(&[], false, Quirks::NONE)
        };
        pictures.push((reference.url.as_ptr().addr() - html.as_ptr().addr(), picture));
    }
    Ok(pictures)
}

/// The type, in lower case, and the base64.
fn parse(url: &str) -> Option<(String, &str)> {
    let rest = has_scheme(url, "data:").then(|| &url["data:".len()..])?;
    let comma = rest.bytes().take(LONGEST_LABEL).position(|byte| byte == b',')?;
    let (label, symbols) = (rest[..comma].to_ascii_lowercase(), &rest[comma + 1..]);
    let media_type = label.split(';').next()?.trim();
    (label.trim_end().ends_with("base64") && !symbols.is_empty()).then(|| (media_type.to_owned(), symbols))
}

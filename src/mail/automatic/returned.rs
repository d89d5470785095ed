//! The copy of the message that a report is about, as a part of its own or in the report's text.

use super::words::{self, has_any};
use crate::{
    error::Result,
    limits::Budget,
    mail::envelope::Envelope,
    mime::{charset, head, headers, lines, offset_in, part::PartTree, starts_with_ignore_case},
};

/// More than the headers of any real message.
const LONGEST_HEADERS: usize = 64 << 10;

const COPY_TYPES: [&str; 6] = [
    "message/rfc822",
    "message/global",
    "message/global-headers",
    "message/rfc822-headers",
    "message/partial",
    "text/rfc822-headers",
];

/// Fields that a copy has, and a server's own summary of the message does not.
const TRANSPORT_FIELDS: [&str; 5] = ["received:", "return-path:", "dkim-signature:", "x-received:", "mime-version:"];

/// The start of the part that holds the copy.
pub fn in_part(tree: &PartTree<'_>, budget: &Budget) -> Result<Option<String>> {
    let copy = match tree.leaves().find(|part| COPY_TYPES.contains(&part.media_type.as_str())) {
        Some(part) => Some(part.content_start(LONGEST_HEADERS, budget)?),
        // Some servers put the copy straight after a delimiter, so that its headers are the part's.
        None => tree.parts[1..].iter().find(|part| part.header("received").is_some()).map(|it| it.header_block.into()),
    };
    Ok(copy.map(|copy| charset::decode(None, head(&copy, LONGEST_HEADERS))))
}

/// Splits a report's text into the server's own words and the copy, which is the first header block that has a banner
/// above it or a field of the transport.
pub fn split_text(text: &str) -> (&str, &str) {
    let (mut block_start, mut banner_start, mut is_known_banner) = (None, None, false);
    for line in text.lines() {
        let offset = offset_in(text, line);
        let is_field = headers::starts_with_field(line.as_bytes());
        let is_transport = || TRANSPORT_FIELDS.iter().any(|it| starts_with_ignore_case(line.as_bytes(), it.as_bytes()));
        // Any line between dashes may be a banner in another language, but also the heading of a list of recipients.
        let follows_banner = || match is_known_banner {
            true => headers::has_mail_field(line.as_bytes()),
            false => banner_start.is_some() && starts_with_ignore_case(line.as_bytes(), b"from:"),
        };
        if is_field && (is_transport() || follows_banner()) {
            let start = block_start.unwrap_or(offset);
            return (&text[..banner_start.unwrap_or(start)], &text[start..]);
        } else if is_field {
            block_start.get_or_insert(offset);
        } else if block_start.is_none() || !line.starts_with([' ', '\t']) {
            block_start = None;
            if line.contains(char::is_alphabetic) {
                is_known_banner = has_any(&line.to_ascii_lowercase(), words::COPY_BANNERS);
                let is_between_dashes = line.trim_start().starts_with("--") && line.trim_end().ends_with("--");
                banner_start = (is_known_banner || is_between_dashes).then_some(offset);
            }
        }
    }
    (text, "")
}

pub fn envelope(copy: &str) -> Envelope<'_> {
    let copy = head(copy.trim_start().as_bytes(), LONGEST_HEADERS);
    let length: usize = lines(copy).take_while(|line| !line.trim_ascii().is_empty()).map(<[u8]>::len).sum();
    Envelope { fields: headers::fields(&copy[..length]).collect() }
}

/// A `Message-ID` line in a server's own summary of the message, where it may be indented.
pub fn id_in_notice(notice: &str) -> Option<String> {
    let is_id = |line: &&str| starts_with_ignore_case(line.as_bytes(), b"message-id:");
    envelope(notice.lines().map(str::trim_start).find(is_id)?).ids("message-id").next()
}

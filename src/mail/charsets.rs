//! Finds the charset of an HTML part or a header that names none, and warns of text that could not be decoded.

use super::{model::Mail, whole_body::WholeBody};
use crate::{
    error::Result,
    html::meta_charset,
    limits::{Budget, Work},
    mime::{
        Quirks,
        charset::{self, Charset},
        head,
        headers::Field,
        part::{MimePart, PartTree},
        words,
    },
    warning::{Warning, WarningCode},
};

/// How far into an HTML part its `<meta>` is looked for.
const HEAD_BYTES: usize = 8 << 10;
/// The headers whose encoded words a result shows as text.
const SHOWN_HEADERS: [&str; 6] = ["subject", "from", "to", "cc", "bcc", "reply-to"];

pub(super) fn read_meta(part: &mut MimePart<'_>, budget: &Budget) -> Result<()> {
    if matches!(part.declared_charset(), None | Some(Charset::Ascii)) {
        budget.spend(Work::Parse, part.body.len().min(HEAD_BYTES))?;
        part.meta_charset = meta_charset::legacy_charset(head(&part.content_start(HEAD_BYTES, budget)?, HEAD_BYTES));
    }
    Ok(())
}

/// Gives the parts that have raw 8-bit text in their headers the charset of the first text, or else their own.
pub(super) fn label_raw_headers(tree: &mut PartTree<'_>, quirks: Quirks) {
    if !quirks.repair_headers || tree.parts.iter().all(|part| part.header_block.is_ascii()) {
        return;
    }
    let legacy = |part: &MimePart<'_>| match part.declared_charset()? {
        Charset::Legacy(encoding) => Some(encoding),
        _ => None,
    };
    let of_body = tree.leaves().find(|part| part.media_type.starts_with("text/")).and_then(legacy);
    for part in tree.parts.iter_mut().filter(|part| !part.header_block.is_ascii()) {
        if let Some(encoding) = of_body.or_else(|| legacy(part)) {
            part.set_body_charset(encoding, quirks);
        }
    }
}

impl Mail<'_> {
    /// One warning for the headers and one for the body, if they have text that could not be decoded.
    pub fn charset_warnings(&self, body: &WholeBody) -> Result<Vec<Warning>> {
        let mut warnings = Vec::from_iter(self.tree().root().fields().find_map(|field| header_warning(&field)));
        let texts = || [&body.text, &body.html].into_iter().flatten();
        let may_be_garbled = texts().any(|text| charset::may_be_garbled(text));
        for (leaf, _) in self.own_body() {
            let part = self.part_of(leaf);
            let label = part.charset_label();
            let may_be_mislabelled = |declared| texts().any(|text| charset::may_be_mislabelled(declared, text));
            let is_suspect =
                may_be_garbled || label.as_deref().and_then(charset::lookup).is_some_and(may_be_mislabelled);
            if is_suspect && !charset::is_decodable(label.as_deref(), &part.body_bytes(self.budget())?) {
                warnings.push(warning("body", label.as_deref()));
                break;
            }
        }
        Ok(warnings)
    }
}

fn header_warning(field: &Field<'_>) -> Option<Warning> {
    let name = SHOWN_HEADERS.iter().find(|name| field.is(name))?;
    memchr::memchr(b'?', field.value)?;
    Some(warning(&format!("{name} header"), Some(words::undecodable_charset(&field.unfolded())?)))
}

fn warning(what: &str, label: Option<&str>) -> Warning {
    const LONGEST_LABEL: usize = 64;
    let charset = label.map_or_else(
        || "it names no charset".to_owned(),
        |label| {
            let label: String = label.chars().filter(char::is_ascii_graphic).take(LONGEST_LABEL).collect();
            format!("its charset \"{label}\" is not supported or does not fit its bytes")
        },
    );
    WarningCode::CharsetUndecodable.warn(format!("Some of the {what} could not be decoded, as {charset}."))
}

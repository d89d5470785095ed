//! Classic mode: the files and the log of email-attachment-extractor.

use std::{
    cell::{LazyCell, OnceCell},
    collections::HashSet,
};

use super::{
    Entry, File, Options, Outcome, Verdict, cid,
    filters::{self, Candidate},
};
use crate::{
    compat::mailparser::body,
    error::{Error, Limit, Result},
    formats::{input, mbox},
    limits::Budget,
    mime::{
        Dialect,
        media_type::{self, OCTET_STREAM},
        part::{Message, Part},
        split::split,
        transfer::into_vec,
    },
    pace,
    warning::{self, Code},
};

pub fn extract(raw: &[u8], options: &Options, budget: &Budget) -> Result<Outcome> {
    let not_email = || Code::NotEmail.warn("The input is not an e-mail message, as it has no mail headers.");
    let mut message = match split(raw, Dialect::Classic, budget, 0) {
        Err(Error::Limit(Limit::HeaderBytes, _)) if !input::is_mail(raw) => {
            return Ok(Outcome { warnings: vec![not_email()], ..Outcome::default() });
        }
        message => message?,
    };
    let mut warnings = std::mem::take(&mut message.warnings);
    if options.log && !input::is_mail(raw) {
        warnings.push(not_email());
    }
    if options.log && mbox::messages(raw).nth(1).is_some() {
        let advice =
            "The input is an mbox, and only its first message was read. Smart mode and extractMailbox read all.";
        warning::add_multiple_messages(&mut warnings, advice);
    }

    let referenced: LazyCell<HashSet<&str>, _> = LazyCell::new(|| {
        let html = body::html(&message).unwrap_or_default();
        let wanted: HashSet<_> = message.leaves().filter_map(Part::cid).map(cid::id_key).collect();
        cid::references(&html).filter_map(|reference| wanted.get(cid::reference_key(&reference)).copied()).collect()
    });
    let html_refers_to = |id: &str| referenced.contains(cid::id_key(id));
    let entries = attachments(&message).filter_map(|part| entry(&message, part, options, &html_refers_to)).collect();
    warnings.extend(message.missing_content_warning());
    Ok(Outcome { entries, warnings, envelope: None })
}

pub fn attachments<'m, 'a>(message: &'m Message<'a>) -> impl Iterator<Item = &'m Part<'a>> {
    message.leaves().filter(|part| !body::is_body(part))
}

/// The declared type, or that of the name if the declared one is `application/octet-stream`.
pub fn content_type<'a>(part: &'a Part<'_>, name: Option<&str>) -> &'a str {
    match part.media_type.as_str() {
        "" => OCTET_STREAM,
        OCTET_STREAM => name.and_then(media_type::from_name).unwrap_or(OCTET_STREAM),
        declared => declared,
    }
}

fn entry(
    message: &Message<'_>,
    part: &Part<'_>,
    options: &Options,
    html_refers_to: &dyn Fn(&str) -> bool,
) -> Option<Entry> {
    pace::checkpoint();
    let sent_name = part.filename();
    let name = sent_name.as_deref();
    let content_type = content_type(part, name);
    // An image that gets as far as the size filter is nearly always kept, so it is decoded there, once.
    let mut content = OnceCell::new();
    let size = || content.get_or_init(|| part.content()).len();
    let candidate = Candidate {
        name,
        content_type,
        cid: part.cid(),
        disposition: part.disposition.as_deref(),
        html_refers_to,
        size: &size,
    };

    let verdict = filters::always_included(content_type, options).unwrap_or_else(|| {
        if name.is_none_or(filters::is_blank) {
            Verdict::drop("no-filename", "no filename")
        } else {
            filters::apply(&candidate, options, || Verdict::keep("passed", "passed all filters"))
        }
    });
    if !verdict.kept && !options.log {
        return None;
    }
    let file = verdict.kept.then(|| {
        let invent = || {
            format!(
                "attachment{}",
                filters::classic_extension(content_type.split(';').next().unwrap_or_default()).unwrap_or_default()
            )
        };
        File {
            cid: part.cid().map(str::to_owned),
            disposition: part.disposition.clone(),
            incomplete: part.is_incomplete(message),
            ..File::named(name, invent, into_vec(content.take().unwrap_or_else(|| part.content())))
        }
    });
    let size = file.as_ref().map_or_else(|| part.size(), |file| file.content.len());
    Some(Entry { content_type: content_type.to_owned(), sent_name, size, verdict, origin: Vec::new(), file })
}

//! The APIs that answer from one message, by the number under which `lib/` asks for each.

use napi::bindgen_prelude::Unknown;
use napi_derive::napi;

use super::given::read;
use crate::{
    compat::{
        eml_format::{Parse, Read},
        extractor::Extractor,
        mailparser::{ParsedMail, Questions},
    },
    error::Result,
    limits::Limits,
    mail::View,
    options::{Given, Kind, refuse_unknown},
    sift::view::Sift,
};

#[napi]
#[derive(Clone, Copy)]
pub enum Api {
    Sift,
    Extract,
    ExtractWithLog,
    ParseRawEmail,
    SimpleParser,
    MailParser,
    MailparserQuestions,
    ParseEml,
    ReadEml,
}

/// `options` are the caller's own. `more` is what `lib/` knows besides.
pub fn view(api: Api, options: Unknown<'_>, more: Unknown<'_>) -> Result<Box<dyn View>> {
    Ok(match api {
        Api::Sift => Box::new(sift(options, &["signal"])?),
        Api::Extract => Box::new(extractor(options, more, false)?),
        Api::ExtractWithLog => Box::new(extractor(options, more, true)?),
        Api::ParseRawEmail => Box::new(ParsedMail::parse_raw_email(read(options, "options")?)),
        Api::SimpleParser => Box::new(ParsedMail::simple_parser(read(options, "options")?, read(more, "answers")?)),
        Api::MailParser => Box::new(ParsedMail::mail_parser(read(options, "options")?, read(more, "answers")?)),
        Api::MailparserQuestions => Box::new(Questions(read(options, "options")?)),
        Api::ParseEml => Box::new(Parse(read(options, "options")?, read(more, "more")?)),
        Api::ReadEml => Box::new(Read(read(options, "options")?, read(more, "more")?)),
    })
}

/// `other_keys` are the options that are read elsewhere.
pub fn sift(options: Unknown<'_>, other_keys: &[&str]) -> Result<Sift> {
    if options.kind()? == Kind::Object {
        refuse_unknown(&options, &"options", &[Sift::KEYS, other_keys])?;
        refuse_unknown(&options.property(c"limits")?, &"options.limits", &[Limits::KEYS])?;
    }
    read(options, "options")
}

pub fn extractor(options: Unknown<'_>, live_lists: Unknown<'_>, has_log: bool) -> Result<Extractor> {
    Ok(Extractor { options: read(options, "options")?, live_lists: read(live_lists, "lists")?, has_log })
}

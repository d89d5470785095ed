//! The APIs that answer from one message, by the number under which `lib/` asks for each.

use napi::bindgen_prelude::Unknown;
use napi_derive::napi;

use super::given::{CallersOptions, read, refuse_unknown_options};
use crate::{
    compat::{
        eml_format::{Parse, Read},
        extractor::Extractor,
        mailparser::{ParsedMail, Questions},
    },
    error::Result,
    mail::View,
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
pub fn view(api: Api, options: CallersOptions<'_>, more: Unknown<'_>) -> Result<Box<dyn View>> {
    Ok(match api {
        Api::Sift => Box::new(sift(options, &["signal"])?),
        Api::Extract => Box::new(extractor(options, more, false)?),
        Api::ExtractWithLog => Box::new(extractor(options, more, true)?),
        Api::ParseRawEmail => Box::new(ParsedMail::parse_raw_email(options.read()?)),
        Api::SimpleParser => Box::new(ParsedMail::simple_parser(options.read()?, read(more, "answers")?)),
        Api::MailParser => Box::new(ParsedMail::mail_parser(options.read()?, read(more, "answers")?)),
        Api::MailparserQuestions => Box::new(Questions(options.read()?)),
        Api::ParseEml => Box::new(Parse(options.read()?, read(more, "more")?)),
        Api::ReadEml => Box::new(Read(options.read()?, read(more, "more")?)),
    })
}

/// `other_keys` are the options that are read elsewhere.
pub fn sift(options: CallersOptions<'_>, other_keys: &[&str]) -> Result<Sift> {
    refuse_unknown_options(options.0, &[Sift::KEYS, other_keys])?;
    options.read()
}

pub fn extractor(options: CallersOptions<'_>, live_lists: Unknown<'_>, has_log: bool) -> Result<Extractor> {
    Ok(Extractor { options: options.read()?, live_lists: read(live_lists, "lists")?, has_log })
}

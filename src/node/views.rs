//! The APIs that answer from one message, by the number under which `lib/` asks for each.

use napi::bindgen_prelude::Unknown;
use napi_derive::napi;

use crate::{
    compat::eml_format,
    error::Result,
    sift::SiftOptions,
    wire::{
        View,
        eml::ToEmlCall,
        eml_format::{EmlCall, eml_options},
        extractor::ExtractCall,
        mailparser::{RequestsCall, mail_parser_options, raw_email_options, simple_parser_options},
        options::{read_argument, read_strictly},
        signs::SignsCall,
    },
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
    MailparserRequests,
    ParseEml,
    ReadEml,
    Signs,
    ToEml,
    /// Only for a mailbox.
    Explain,
}

/// `options` come from the caller, and `context` from `lib/`.
pub fn view(api: Api, options: &Unknown<'_>, context: &Unknown<'_>) -> Result<Box<dyn View>> {
    Ok(match api {
        Api::Sift => Box::new(read_strictly::<SiftOptions>(options, &["signal"])?),
        Api::Extract => Box::new(ExtractCall::read(options, context, false)?),
        Api::ExtractWithLog | Api::Explain => Box::new(ExtractCall::read(options, context, true)?),
        Api::ParseRawEmail => Box::new(raw_email_options(options)?),
        Api::SimpleParser => Box::new(simple_parser_options(options, context)?),
        Api::MailParser => Box::new(mail_parser_options(options, context)?),
        Api::MailparserRequests => Box::new(RequestsCall(read_argument(options, "options")?)),
        Api::ParseEml => Box::new(EmlCall(eml_format::parse, eml_options(options, context)?)),
        Api::ReadEml => Box::new(EmlCall(eml_format::read, eml_options(options, context)?)),
        Api::Signs => Box::new(SignsCall),
        Api::ToEml => Box::new(ToEmlCall),
    })
}

//! The APIs that answer from one message, by the number under which `lib/` asks for each.

use napi::bindgen_prelude::Unknown;
use napi_derive::napi;

use super::given::read;
use crate::{
    compat::{
        eml_format::{Parse, Read},
        extractor::Extractor,
        mailparser::ParseRawEmail,
    },
    error::Result,
    mail::View,
};

#[napi]
#[derive(Clone, Copy)]
pub enum Api {
    Extract,
    ExtractWithLog,
    ParseRawEmail,
    ParseEml,
    ReadEml,
}

/// `options` are the caller's own. `more` is what `lib/` knows besides.
pub fn view(api: Api, options: Unknown<'_>, more: Unknown<'_>) -> Result<Box<dyn View>> {
    Ok(match api {
        Api::Extract => Box::new(extractor(options, more, false)?),
        Api::ExtractWithLog => Box::new(extractor(options, more, true)?),
        Api::ParseRawEmail => Box::new(read::<ParseRawEmail>(options, "options")?),
        Api::ParseEml => Box::new(Parse(read(options, "options")?, read(more, "more")?)),
        Api::ReadEml => Box::new(Read(read(options, "options")?, read(more, "more")?)),
    })
}

pub fn extractor(options: Unknown<'_>, live_lists: Unknown<'_>, has_log: bool) -> Result<Extractor> {
    Ok(Extractor { options: read(options, "options")?, live_lists: read(live_lists, "lists")?, has_log })
}

//! The extractor's functions. `lib/options.js` has checked the options.

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    convert::{LimitOptions, guard, limits},
    job::Job,
    value::Js,
};
use crate::{
    compat::{
        extractor as extract,
        extractor::{AttachedMessages, MinImageSize, Mode, Options, Outcome, cid, filters, shape},
        mailparser as parsed_mail,
    },
    value::Value,
};

#[napi(object, object_to_js = false)]
#[derive(Default)]
pub struct ExtractOptions {
    pub smart: Option<bool>,
    pub attached_messages: Option<String>,
    pub limits: Option<LimitOptions>,
    pub min_image_size: Option<f64>,
    pub min_image_size_text: Option<String>,
    pub ignore_inline: Option<bool>,
    pub ignore_cid_images: Option<bool>,
    pub ignore_cid_referenced_in_html: Option<bool>,
    pub ignore_signature_patterns: Option<bool>,
    pub always_include: Option<Vec<String>>,
    pub skip_built_in_patterns: Option<bool>,
}

pub fn options(given: Option<ExtractOptions>, log: bool) -> Options {
    let given = given.unwrap_or_default();
    Options {
        mode: if given.smart == Some(true) { Mode::Smart } else { Mode::Classic },
        attached_messages: match given.attached_messages.as_deref() {
            Some("keep") => AttachedMessages::Keep,
            Some("open") => AttachedMessages::Open,
            _ => AttachedMessages::Both,
        },
        limits: limits(given.limits),
        log,
        min_image_size: given
            .min_image_size
            .zip(given.min_image_size_text)
            .map(|(bytes, text)| MinImageSize { bytes, text }),
        ignore_inline: given.ignore_inline,
        ignore_cid_images: given.ignore_cid_images,
        ignore_cid_referenced_in_html: given.ignore_cid_referenced_in_html,
        ignore_signature_patterns: given.ignore_signature_patterns,
        always_include: given.always_include,
        skip_built_in_patterns: given.skip_built_in_patterns.unwrap_or(false),
    }
}

/// Applies the caller's name patterns, and gives the attachments, or with `log` the whole result.
pub fn result(mut outcome: Outcome, log: bool, matches: Option<&Function<'_, String, bool>>) -> Result<Value> {
    if let Some(matches) = matches {
        outcome.apply_patterns(|name| matches.call(name.to_owned()))?;
    }
    Ok(if log { shape::with_log(outcome) } else { shape::attachments(outcome) })
}

#[napi(catch_unwind, ts_return_type = "any")]
pub fn extract(
    env: &Env,
    given: Option<ExtractOptions>,
    log: bool,
    matches: Option<Function<'_, String, bool>>,
    input: &[u8],
) -> Result<Js> {
    let outcome = guard(env, || extract::extract(input, &options(given, log)))?;
    result(outcome, log, matches.as_ref()).map(Js::copying)
}

#[napi]
pub struct ExtractJob {
    job: Job<Outcome>,
    log: bool,
}

#[napi]
impl ExtractJob {
    #[napi(constructor, catch_unwind)]
    pub fn new(given: Option<ExtractOptions>, log: bool, input: &[u8]) -> Self {
        let options = options(given, log);
        Self { job: Job::new(input, move |input| extract::extract(input, &options)), log }
    }

    #[napi(catch_unwind)]
    pub fn step(&mut self, input: &[u8]) -> bool {
        self.job.step(input)
    }

    #[napi(catch_unwind, ts_return_type = "any")]
    pub fn finish(&mut self, env: &Env, matches: Option<Function<'_, String, bool>>) -> Result<Js> {
        result(guard(env, || self.job.finish())?, self.log, matches.as_ref()).map(Js::lending)
    }
}

#[napi(catch_unwind, ts_return_type = "any")]
pub fn parse_mail(env: &Env, given: Option<LimitOptions>, now: f64, input: &[u8]) -> Result<Js> {
    guard(env, || parsed_mail::parse(input, limits(given), now)).map(Js::copying)
}

#[napi]
pub struct ParseMailJob(Job<Value>);

#[napi]
impl ParseMailJob {
    #[napi(constructor, catch_unwind)]
    pub fn new(given: Option<LimitOptions>, now: f64, input: &[u8]) -> Self {
        let limits = limits(given);
        Self(Job::new(input, move |input| parsed_mail::parse(input, limits, now)))
    }

    #[napi(catch_unwind)]
    pub fn step(&mut self, input: &[u8]) -> bool {
        self.0.step(input)
    }

    #[napi(catch_unwind, ts_return_type = "any")]
    pub fn finish(&mut self, env: &Env) -> Result<Js> {
        guard(env, || self.0.finish()).map(Js::lending)
    }
}

#[napi(object, object_from_js = false)]
pub struct Defaults {
    pub min_image_size: u32,
    pub signature_patterns: Vec<String>,
    pub always_include: Vec<String>,
}

#[napi]
pub fn defaults() -> Defaults {
    Defaults {
        min_image_size: filters::DEFAULT_MIN_IMAGE_SIZE,
        signature_patterns: filters::signature_patterns(),
        always_include: filters::ALWAYS_INCLUDED.map(|(content_type, _)| content_type.to_owned()).into(),
    }
}

#[napi(catch_unwind)]
pub fn is_signature_filename(name: String) -> bool {
    filters::is_signature_filename(&name)
}

#[napi(catch_unwind)]
pub fn is_image_type(content_type: String) -> bool {
    filters::is_image_type(&content_type)
}

#[napi(catch_unwind)]
pub fn is_listed_type(content_type: String, list: Vec<String>) -> bool {
    filters::is_listed_type(&content_type, list.iter().map(String::as_str))
}

#[napi(catch_unwind)]
pub fn cid_references(html: String) -> Vec<String> {
    cid::references(&html).collect()
}

#[napi(catch_unwind)]
pub fn is_cid_referenced(id: String, references: Vec<String>) -> bool {
    references.iter().any(|reference| cid::reference_key(reference) == cid::id_key(&id))
}

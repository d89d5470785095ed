//! `parse`, `read`, `unpack` and their helpers.
//!
//! Every argument is plain data that lib/ has made, and plugins run after the call has returned, so no code of the
//! user's runs while bytes are borrowed. No result nests more than a few levels, however deep the message is.

use std::path::Path;

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    convert::{LimitOptions, guard, limits},
    value::Js,
};
use crate::{
    compat::eml_format::{
        addresses, parse, read,
        source::{self, Form, Node, Source},
        unpack, unquote,
    },
    error,
    formats::input,
    limits::Budget,
    mime::{charset, headers::unfold, words},
    value::Value,
};

#[napi(object, object_to_js = false)]
#[derive(Default)]
pub struct EmlOptions {
    pub headers_only: bool,
    pub addresses_as_strings: bool,
    /// The charsets that have a plugin, in lower case.
    pub plugins: Vec<String>,
    /// The result becomes `[result, trace]`.
    pub verbose: bool,
    pub limits: Option<LimitOptions>,
}

#[napi(object, object_to_js = false)]
pub struct EmlNode {
    /// Names and values in turn.
    pub headers: Vec<String>,
    pub body: Option<Uint8Array>,
    pub was_string: bool,
    pub depth: u32,
    pub incomplete: bool,
}

#[napi(object, object_to_js = false)]
pub struct EmlFile {
    pub name: String,
    pub content: Uint8Array,
}

fn form(was_string: bool) -> Form {
    if was_string { Form::String } else { Form::Bytes }
}

fn with_source(
    env: &Env,
    raw: &[u8],
    was_string: bool,
    options: Option<EmlOptions>,
    work: impl FnOnce(Source<'_>, &read::Options, &Budget) -> error::Result<Value>,
) -> Result<Js> {
    let EmlOptions { headers_only, addresses_as_strings, plugins, verbose, limits: given } =
        options.unwrap_or_default();
    guard(env, || {
        let budget = Budget::new(limits(given));
        let input = input::normalize(raw, &budget)?;
        let source = Source::of_input(&input, form(was_string), headers_only, &budget)?;
        let trace = verbose.then(|| source.trace());
        let result = work(source, &read::Options { addresses_as_strings, plugins }, &budget)?;
        Ok(Js::copying(match trace {
            Some(trace) => Value::array([result, trace]),
            None => result,
        }))
    })
}

#[napi(ts_return_type = "any")]
pub fn parse_eml(env: &Env, raw: &[u8], was_string: bool, options: Option<EmlOptions>) -> Result<Js> {
    with_source(env, raw, was_string, options, |source, _, _| {
        Ok(Value::object([
            ("nodes", Some(parse::nodes(&source))),
            ("warnings", source::warnings_value(source.warnings)),
        ]))
    })
}

#[napi(ts_return_type = "any")]
pub fn read_eml(env: &Env, raw: &[u8], was_string: bool, options: Option<EmlOptions>) -> Result<Js> {
    with_source(env, raw, was_string, options, read::read)
}

/// `nodes` are the parts of the object from `parse`, depth first.
#[napi(ts_return_type = "any")]
pub fn read_eml_nodes(env: &Env, nodes: Vec<EmlNode>, options: Option<EmlOptions>) -> Result<Js> {
    let EmlOptions { addresses_as_strings, plugins, limits: given, .. } = options.unwrap_or_default();
    guard(env, || {
        let budget = Budget::new(limits(given));
        let blocks: Vec<_> = nodes.iter().map(|node| source::header_block(&node.headers)).collect();
        let nodes = nodes.iter().zip(&blocks).map(|(node, header_block)| Node {
            header_block,
            body: node.body.as_deref().map(|body| (body, form(node.was_string))),
            depth: node.depth as usize,
            incomplete: node.incomplete,
        });
        let source = Source::of_nodes(nodes, &budget)?;
        read::read(source, &read::Options { addresses_as_strings, plugins }, &budget).map(Js::copying)
    })
}

/// Returns the names that the files got.
#[napi]
pub fn unpack_files(
    env: &Env,
    directory: String,
    reserved: Vec<String>,
    files: Vec<EmlFile>,
    simulate: bool,
) -> Result<Vec<String>> {
    let files = files.iter().map(|file| (file.name.as_str(), &*file.content));
    guard(env, || unpack::write(Path::new(&directory), &reserved, files, simulate))
}

#[napi(ts_return_type = "any")]
pub fn parse_addresses(env: &Env, headers: Vec<String>) -> Result<Js> {
    guard(env, || {
        let unfolded: Vec<_> =
            headers.iter().map(|header| charset::utf8_or_latin1(unfold(header.as_bytes()))).collect();
        Ok(Js::copying(addresses::objects(&unfolded).unwrap_or(Value::Null)))
    })
}

#[napi]
pub fn content_type_parameter(env: &Env, content_type: String, name: String) -> Result<Option<String>> {
    guard(env, || Ok(unquote::parameter(&content_type, &name)))
}

#[napi]
pub fn unquote_words(env: &Env, text: String, utf8_only: bool) -> Result<String> {
    guard(env, || Ok(if utf8_only { unquote::utf8_words(&text) } else { words::decode(&text) }))
}

#[napi]
pub fn unquote_printable(env: &Env, text: String, label: Option<String>) -> Result<String> {
    guard(env, || Ok(unquote::printable(&text, label.as_deref())))
}

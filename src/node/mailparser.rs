//! mailparser's helpers, which work on a value and not on a message. Results that can be long are packed.

use md5::Digest as _;
use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, borrowing},
    call::guard,
    delivery::packed,
};
use crate::{
    compat::mailparser::{
        ParserOptions,
        addresses::Addresses,
        header_map,
        image_links::{self, ImageLink},
        otp::Otp,
    },
    html::splice::inert,
    limits::{Budget, Limits},
    mime::{
        address::{Address, Mailbox},
        headers::{unfold, with_angles},
    },
    wire::options::read_argument,
};

#[napi]
pub fn parse_address_header<'env>(env: &'env Env, values: Vec<String>, options: Unknown<'_>) -> Result<Unknown<'env>> {
    guard(env, || {
        let unfolded: Vec<_> =
            values.iter().map(|it| String::from_utf8_lossy(&unfold(it.as_bytes())).into_owned()).collect();
        packed(
            env,
            &Addresses::parse(&unfolded, &read_argument(&options, "options")?, &Budget::new(Limits::default()))?,
        )
    })
}

#[napi(object, object_to_js = false)]
pub struct GivenMailbox {
    pub name: Option<String>,
    pub address: Option<String>,
}

#[napi(object, object_to_js = false)]
pub struct GivenAddress {
    pub name: Option<String>,
    pub address: Option<String>,
    pub group: Option<Vec<GivenMailbox>>,
}

/// The address object of a list that has been parsed already.
#[napi]
pub fn format_addresses(env: &Env, list: Vec<GivenAddress>) -> Result<Unknown<'_>> {
    let member = |GivenMailbox { name, address }| Mailbox { name, address };
    let entry = |GivenAddress { name, address, group }| match group {
        Some(group) => {
            Address::Group { name: name.unwrap_or_default(), members: group.into_iter().map(member).collect() }
        }
        None => Address::Mailbox(Mailbox { name, address }),
    };
    guard(env, || packed(env, &Addresses(list.into_iter().map(entry).collect())))
}

#[napi]
pub fn parse_otp_token(env: &Env, values: Vec<String>) -> Result<Unknown<'_>> {
    guard(env, || packed(env, Otp::parse(&values)))
}

#[napi]
pub fn parse_priority(env: &Env, value: String) -> Result<&'static str> {
    guard(env, || Ok(header_map::priority(value.trim())))
}

#[napi]
pub fn message_id_with_angles(env: &Env, id: String) -> Result<String> {
    guard(env, || Ok(with_angles(&id)))
}

#[napi]
pub fn text_to_html<'env>(env: &'env Env, text: String, options: Unknown<'_>) -> Result<Unknown<'env>> {
    guard(env, || {
        let options: ParserOptions = read_argument(&options, "options")?;
        let budget = Budget::new(options.limits);
        budget.record_input(text.len());
        packed(env, options.text_to_html(&text, &budget)?)
    })
}

#[napi(object, object_to_js = false)]
pub struct ImageTarget {
    pub content_type: String,
    pub cid: Option<String>,
}

fn links_in(html: &str, files: &[ImageTarget]) -> Vec<ImageLink> {
    image_links::find(html, files.iter().map(|file| (file.content_type.as_str(), file.cid.as_deref())))
}

/// The index of the file that each `cid:` link leads to.
#[napi]
pub fn linked_images(env: &Env, html: String, files: Vec<ImageTarget>) -> Result<Vec<u32>> {
    guard(env, || Ok(links_in(&html, &files).iter().map(|link| link.file as u32).collect()))
}

/// `urls` has one for each file.
#[napi]
pub fn replace_image_links<'env>(
    env: &'env Env,
    html: String,
    files: Vec<ImageTarget>,
    urls: Vec<Option<String>>,
    options: Unknown<'_>,
) -> Result<Unknown<'env>> {
    guard(env, || {
        let (links, room) =
            (links_in(&html, &files), read_argument::<ParserOptions>(&options, "options")?.max_inlined_images_size);
        let url_of = |file: usize| Ok(urls.get(file).and_then(Option::as_deref).map(inert));
        packed(env, image_links::replace(html, &links, room, url_of)?)
    })
}

/// MD5 in pieces. Node's own is missing from browsers, and refused in FIPS mode.
#[napi]
#[derive(Default)]
pub struct Md5 {
    state: md5::Md5,
}

#[napi]
impl Md5 {
    #[napi(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    #[napi(ts_args_type = "bytes: Uint8Array")]
    pub fn update(&mut self, env: &Env, bytes: JsBytes<'_>) -> Result<()> {
        guard(env, || borrowing(env, |no_script| bytes.borrow(no_script).map(|bytes| self.state.update(bytes))))
    }

    /// In hex.
    #[napi]
    pub fn digest(&mut self) -> String {
        format!("{:x}", self.state.finalize_reset())
    }
}

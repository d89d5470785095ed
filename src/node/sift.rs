//! `linkImages`, and the messages of an mbox in memory. `sift` itself is a view.

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, borrowing},
    call::guard,
    delivery::packed,
};
use crate::{
    formats::mbox,
    html::relink::{self, Link, Target},
    limits::{Budget, Limits},
    mail::ContainerKind,
};

#[napi(object, object_to_js = false)]
pub struct LinkTarget {
    pub cid: Option<String>,
    pub location: Option<String>,
    pub name: Option<String>,
    pub checksum: Option<String>,
    /// The kinds of container that it came out of.
    pub origin: Vec<String>,
}

fn links_in(html: &str, targets: &[LinkTarget]) -> Vec<Link> {
    fn borrowed(target: &LinkTarget) -> Target<'_> {
        // An attached message can use the same Content-IDs for pictures of its own.
        if !target.origin.iter().all(|kind| ContainerKind::OF_SAME_MESSAGE.iter().any(|own| own.as_str() == kind)) {
            return Target::default();
        }
        Target {
            cid: target.cid.as_deref(),
            location: target.location.as_deref(),
            name: target.name.as_deref(),
            checksum: target.checksum.as_deref(),
        }
    }
    relink::find_links(html, &targets.iter().map(borrowed).collect::<Vec<_>>())
}

/// The places of the targets that the HTML refers to, in order of first use.
#[napi]
pub fn linked_targets(env: &Env, html: String, targets: Vec<LinkTarget>) -> Result<Vec<u32>> {
    guard(env, || {
        let mut is_listed = vec![false; targets.len()];
        let places = links_in(&html, &targets).into_iter().map(|link| link.target);
        Ok(places.filter(|&place| !std::mem::replace(&mut is_listed[place], true)).map(|place| place as u32).collect())
    })
}

/// The HTML with each reference to a target pointed at its URL. The result is packed.
#[napi]
pub fn relink(env: &Env, html: String, targets: Vec<LinkTarget>, urls: Vec<Option<String>>) -> Result<Unknown<'_>> {
    guard(env, || packed(env, relink::relink(&html, &links_in(&html, &targets), &urls)?))
}

/// The length of each message of an mbox, for the playground. Other input is one message.
#[napi(ts_args_type = "input: Uint8Array")]
pub fn mbox_lengths(env: &Env, input: JsBytes<'_>) -> Result<Vec<f64>> {
    guard(env, || {
        borrowing(|no_script| {
            let input = input.borrow(no_script)?;
            if !mbox::starts_like_mbox(input) && !mbox::continues_after_end(input) {
                return Ok(vec![input.len() as f64]);
            }
            let entries = mbox::entries(input, &Budget::new(Limits::default()))?;
            Ok(entries.map(|entry| entry.bytes.len() as f64).collect())
        })
    })
}

/// The result is packed.
#[napi(ts_args_type = "mediaType: string, content: Uint8Array")]
pub fn data_url<'env>(env: &'env Env, media_type: String, content: JsBytes<'_>) -> Result<Unknown<'env>> {
    guard(env, || packed(env, borrowing(|no_script| Ok(relink::data_url(&media_type, content.borrow(no_script)?)))?))
}

//! `linkImages`, and the messages of an mbox in memory. `sift` itself is a view.

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, borrowing},
    call::guard,
    delivery::packed,
};
use crate::{
    error,
    formats::{
        detect::{Format, detect},
        mbox,
    },
    html::{
        link_images::{self, LinkOptions, ShownMail},
        resolve::{FileAddress, content_key},
    },
    limits::{Budget, Limits},
    mail::ContainerKind,
    wire::options::read_strictly,
};

#[napi(object, object_to_js = false)]
pub struct LinkTarget<'call> {
    pub cid: Option<String>,
    pub location: Option<String>,
    pub aliases: Vec<String>,
    /// Given for a file that a `data:` URL may hold.
    #[napi(ts_type = "Uint8Array")]
    pub content: Option<JsBytes<'call>>,
    pub content_type: String,
    pub size: f64,
    pub origin: Vec<LinkOrigin>,
}

/// A container that a file came out of.
#[napi(object)]
pub struct LinkOrigin {
    pub kind: String,
    /// It names a message of its own, as a TNEF file that someone attached does.
    pub has_message: bool,
}

impl LinkOrigin {
    fn is_of_same_message(&self) -> bool {
        !self.has_message && ContainerKind::OF_SAME_MESSAGE.iter().any(|kind| kind.as_str() == self.kind)
    }
}

impl LinkTarget<'_> {
    fn address<'a>(&'a self, content_key: Option<&'a str>) -> FileAddress<'a> {
        // An attached message can use the same Content-IDs for pictures of its own.
        if !self.origin.iter().all(LinkOrigin::is_of_same_message) {
            return FileAddress::default();
        }
        FileAddress {
            cid: self.cid.as_deref(),
            location: self.location.as_deref(),
            aliases: &self.aliases,
            content_key,
        }
    }
}

/// Gets the index of a target, and gives its URL, or else its bytes for a `data:` URL.
type SourceOf<'call> = Function<'call, u32, Option<Either<String, JsBytes<'call>>>>;

/// The result is packed.
#[napi]
pub fn link_images<'env>(
    env: &'env Env,
    html: Option<String>,
    text: Option<String>,
    targets: Vec<LinkTarget<'_>>,
    #[napi(ts_arg_type = "(index: number) => string | Uint8Array | undefined")] source_of: SourceOf<'_>,
    options: Unknown<'_>,
) -> Result<Option<Unknown<'env>>> {
    guard(env, || {
        let options: LinkOptions = read_strictly(&options, &["latest"])?;
        let key_of = |content: JsBytes<'_>| borrowing(env, |no_script| content.borrow(no_script).map(content_key));
        let keys =
            targets.iter().map(|target| target.content.map(key_of).transpose()).collect::<error::Result<Vec<_>>>()?;
        let url_of = |index: usize, budget: &Budget| match source_of.call(index as u32)? {
            None => Ok(None),
            Some(Either::A(url)) => Ok(Some(url)),
            Some(Either::B(bytes)) => {
                let bytes = borrowing(env, |no_script| bytes.borrow(no_script).map(<[u8]>::to_vec))?;
                link_images::data_url_within(&targets[index].content_type, &bytes, budget).map(Some)
            }
        };
        let mail = ShownMail {
            html: html.as_deref(),
            text: text.as_deref(),
            files: &targets.iter().zip(&keys).map(|(target, key)| target.address(key.as_deref())).collect::<Vec<_>>(),
            file_bytes: targets.iter().map(|target| target.size).sum::<f64>() as usize,
        };
        link_images::link_images(&mail, &options, url_of)?.map(|html| packed(env, html)).transpose()
    })
}

/// The length of each message of an mbox, for the playground. Other input is one message.
#[napi(ts_args_type = "input: Uint8Array")]
pub fn mbox_lengths(env: &Env, input: JsBytes<'_>) -> Result<Vec<f64>> {
    guard(env, || {
        borrowing(env, |no_script| {
            let input = input.borrow(no_script)?;
            let budget = Budget::new(Limits::default());
            if detect(input) != Format::Unknown || mbox::framing(input, &budget)? != mbox::Framing::Mbox {
                return Ok(vec![input.len() as f64]);
            }
            let entries = mbox::entries(input, &budget)?;
            Ok(entries.map(|entry| entry.bytes.len() as f64).collect())
        })
    })
}

//! What each URL of the sender's becomes.

use std::{collections::HashMap, rc::Rc};

use super::output::{LINK_SCHEMES, push_attribute, push_attribute_with_slots, slot};
use crate::{
    error::Result,
    html::{references::has_scheme, splice::inert},
};

/// Gives the URL to write for one that names a file of the message, and `None` for any other. What it gives is trusted to
/// load. It should share one `Rc` among the references to a file, which is then escaped and kept only once.
pub type OwnUrl<'f> = &'f mut dyn FnMut(&str) -> Result<Option<Rc<String>>>;

/// What becomes of a picture at an `http:` or `https:` URL.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RemoteImages {
    /// An `<img>` keeps the URL in `data-remote-src`, and a background goes.
    Block,
    Load,
}

/// A link must not replace the page that shows the message, or learn its address.
const LINK_ISOLATION: &str = r#" target="_blank" rel="noopener noreferrer""#;

enum PictureUrl {
    /// A slot.
    Own(String),
    Remote(String),
    Refused,
}

pub struct UrlPolicy<'f> {
    own_url: OwnUrl<'f>,
    remote_images: RemoteImages,
    /// By slot.
    escaped_urls: Vec<String>,
    /// By the address of a URL. The `Rc` is held so that no other URL can come to have that address.
    slots: HashMap<*const String, (usize, Rc<String>)>,
}

impl<'f> UrlPolicy<'f> {
    pub fn new(own_url: OwnUrl<'f>, remote_images: RemoteImages) -> Self {
        Self { own_url, remote_images, escaped_urls: Vec::new(), slots: HashMap::new() }
    }

    pub fn own_urls(&self) -> &[String] {
        &self.escaped_urls
    }

    pub fn push_image_source(&mut self, attributes: &mut String, url: &str) -> Result<()> {
        match (self.picture(url)?, self.remote_images) {
            (PictureUrl::Own(slot), _) => push_attribute_with_slots(attributes, "src", &slot),
            (PictureUrl::Remote(url), RemoteImages::Block) => push_attribute(attributes, "data-remote-src", &url),
            (PictureUrl::Remote(url), RemoteImages::Load) => {
                push_attribute(attributes, "src", &url);
                push_attribute(attributes, "referrerpolicy", "no-referrer");
            }
            (PictureUrl::Refused, _) => {}
        }
        Ok(())
    }

    /// A CSS `url()`, or `none`.
    pub fn css_image(&mut self, url: &str) -> Result<String> {
        Ok(match (self.picture(url)?, self.remote_images) {
            (PictureUrl::Own(slot), _) => format!("url('{slot}')"),
            (PictureUrl::Remote(url), RemoteImages::Load) => format!("url('{}')", inert(&url)),
            _ => "none".to_owned(),
        })
    }

    pub fn push_link_target(&mut self, attributes: &mut String, url: &str) -> Result<()> {
        let url = normalize(url);
        if let Some(link) = link_attributes(&url) {
            attributes.push_str(&link);
        } else if let Some(own) = (self.own_url)(&url)?.filter(|own| is_safe_to_open(own)) {
            push_attribute_with_slots(attributes, "href", &self.slot_for(own));
            attributes.push_str(LINK_ISOLATION);
        }
        Ok(())
    }

    fn picture(&mut self, url: &str) -> Result<PictureUrl> {
        let url = normalize(url);
        Ok(match (self.own_url)(&url)? {
            Some(own) => PictureUrl::Own(self.slot_for(own)),
            // As a picture, even SVG runs and loads nothing.
            None if has_scheme(&url, "data:image/") => PictureUrl::Own(self.slot_for(url.into())),
            None if is_web_url(&url) => PictureUrl::Remote(url),
            None => PictureUrl::Refused,
        })
    }

    fn slot_for(&mut self, url: Rc<String>) -> String {
        let (index, _) = self.slots.entry(Rc::as_ptr(&url)).or_insert_with(|| {
            let escaped = inert(&url);
            self.escaped_urls.push(if escaped.contains('&') { escaped.replace('&', "&amp;") } else { escaped });
            (self.escaped_urls.len() - 1, url)
        });
        slot(*index)
    }
}

/// The attributes of a link that leads out of the message. `None` if the URL is relative, or could run something.
pub fn link_attributes(url: &str) -> Option<String> {
    let (scheme, _) = url.split_once(':')?;
    let is_allowed = match has_scheme(scheme, "http") {
        true => is_web_url(url),
        false => LINK_SCHEMES.iter().any(|allowed| scheme.eq_ignore_ascii_case(allowed)),
    };
    is_allowed.then(|| {
        let mut attributes = String::new();
        push_attribute(&mut attributes, "href", url);
        attributes + LINK_ISOLATION
    })
}

/// The slashes matter: on a page with the same scheme, `https:a` and `https:/a` are relative.
fn is_web_url(url: &str) -> bool {
    has_scheme(url, "https://") || has_scheme(url, "http://")
}

/// Opened from a link, a sender's HTML or SVG file at a `blob:` or `data:` URL would run its scripts.
fn is_safe_to_open(own_url: &str) -> bool {
    /// No scheme that a browser knows is longer, and a URL may be long and looked at often.
    const LONGEST_SCHEME: usize = 32;
    let first_delimiter = own_url.bytes().take(LONGEST_SCHEME).find(|byte| b":/?#".contains(byte));
    first_delimiter != Some(b':') || is_web_url(own_url) || has_scheme(own_url, "cid:")
}

/// Drops the white space that a browser ignores, and the other control characters.
fn normalize(url: &str) -> String {
    let mut url = url.trim_matches(|character| character <= ' ').to_owned();
    if url.bytes().any(|byte| byte < b' ') {
        url.retain(|character| character >= ' ');
    }
    url
}

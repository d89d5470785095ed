//! `linkImages`: a message's body as safe HTML, with the references to its files pointed at the caller's URLs.

use std::rc::Rc;

use super::{
    relink::{Resolver, Target, data_url},
    safe::{RemoteImages, from_plain_text, sanitize},
};
use crate::{
    error::Result,
    limits::{Budget, Limits},
    options::options,
};

options! {
    pub struct LinkImages {
        "remoteImages" => remote_images: bool,
        "limits" => limits: Limits,
    }
}

pub struct Message<'a> {
    pub html: Option<&'a str>,
    pub text: Option<&'a str>,
    pub files: &'a [Target<'a>],
    /// The size of all the files together.
    pub file_bytes: usize,
}

impl LinkImages {
    /// `url_of` gets the index of a file, at most once for each. The result is `None` for a message with no body.
    pub fn render(
        &self,
        message: &Message<'_>,
        mut url_of: impl FnMut(usize, &Budget) -> Result<Option<String>>,
    ) -> Result<Option<String>> {
        let budget = Budget::new(self.limits);
        budget.record_input(message.html.or(message.text).map_or(0, str::len).saturating_add(message.file_bytes));
        let Some(html) = message.html else {
            return message.text.map(|text| from_plain_text(text, &budget)).transpose();
        };
        let resolver = Resolver::new(message.files);
        let mut answers = vec![None; message.files.len()];
        let mut own_url = |url: &str| {
            let Some(index) = resolver.resolve(url) else { return Ok(None) };
            if answers[index].is_none() {
                answers[index] = Some(url_of(index, &budget)?.filter(|url| !url.is_empty()).map(Rc::new));
            }
            Ok(answers[index].clone().flatten())
        };
        let remote_images = if self.remote_images { RemoteImages::Load } else { RemoteImages::Block };
        sanitize(html, &mut own_url, remote_images, &budget).map(Some)
    }
}

/// Fails before it encodes a file that the result has no room for.
pub fn data_url_within(media_type: &str, bytes: &[u8], budget: &Budget) -> Result<String> {
    budget.check_more_rendered(bytes.len() / 3 * 4)?;
    Ok(data_url(media_type, bytes))
}

//! `linkImages`: a message's body as safe HTML, with the references to its files pointed at the caller's URLs.

use std::rc::Rc;

use super::{
    resolve::{FileAddress, Resolver},
    safe::{RemoteImages, from_plain_text, sanitize},
    splice::data_url,
};
use crate::{
    error::Result,
    limits::{Budget, Limits},
};

#[derive(Debug, Clone, Default)]
pub struct LinkOptions {
    pub remote_images: bool,
    pub limits: Limits,
}

/// What `linkImages` needs of a result of `sift`.
pub struct ShownMail<'a> {
    pub html: Option<&'a str>,
    pub text: Option<&'a str>,
    pub files: &'a [FileAddress<'a>],
    /// The size of all the files together.
    pub file_bytes: usize,
}

/// `url_of` gets the index of a file, at most once for each. The result is `None` for a message with no body.
pub fn link_images(
    mail: &ShownMail<'_>,
    options: &LinkOptions,
    mut url_of: impl FnMut(usize, &Budget) -> Result<Option<String>>,
) -> Result<Option<String>> {
    let budget = Budget::new(options.limits);
    budget.record_input(mail.html.or(mail.text).map_or(0, str::len).saturating_add(mail.file_bytes));
    let Some(html) = mail.html else {
        return mail.text.map(|text| from_plain_text(text, &budget)).transpose();
    };
    let remote_images = if options.remote_images { RemoteImages::Load } else { RemoteImages::Block };
    with_files(html, mail.files, remote_images, &budget, |index| url_of(index, &budget)).map(Some)
}

/// `html` made safe, with each reference to one of `files` pointed at its `url_of`.
pub fn with_files(
    html: &str,
    files: &[FileAddress<'_>],
    remote_images: RemoteImages,
    budget: &Budget,
    mut url_of: impl FnMut(usize) -> Result<Option<String>>,
) -> Result<String> {
    let resolver = Resolver::of_files(files);
    let mut answers = vec![None; files.len()];
    let mut own_url = |url: &str| {
        let Some(index) = resolver.resolve(url, "") else { return Ok(None) };
        if answers[index].is_none() {
            answers[index] = Some(url_of(index)?.filter(|url| !url.is_empty()).map(Rc::new));
        }
        Ok(answers[index].clone().flatten())
    };
    sanitize(html, &mut own_url, remote_images, budget)
}

/// Fails before it encodes a file that the result has no room for.
pub fn data_url_within(media_type: &str, bytes: &[u8], budget: &Budget) -> Result<String> {
    budget.check_more_rendered(bytes.len() / 3 * 4)?;
    Ok(data_url(media_type, bytes))
}

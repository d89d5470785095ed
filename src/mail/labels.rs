//! The name and the type of a file, where its headers give none or a wrong one.

use crate::{
    error::Result,
    formats::file_type::{self, GLANCE_BYTES, SNIFF_BYTES},
    limits::Budget,
    mime::{media_type, names, part::MimePart},
};

/// A longer Content-Description is prose.
const LONGEST_NAME: usize = 255;

/// The Content-Description, if it is a file name that suits the part's type. It may be other text, such as a subject.
pub fn name_in_description(part: &MimePart<'_>) -> Option<String> {
    let description = part.fields().find(|field| field.is("content-description"))?.readable();
    let name = names::tidy(&description);
    let extension = names::split_extension(&name).1.rsplit_once('.')?.1;
    let (declared, by_name) = (part.media_type.as_str(), media_type::from_name(extension)?);
    let suits = by_name == declared
        || file_type::says_nothing(declared)
        || media_type::usual_extension(declared).is_some_and(|usual| usual.eq_ignore_ascii_case(extension));
    (suits && name.len() <= LONGEST_NAME).then(|| name.into_owned())
}

/// The type that the file's bytes or its name show, if the declared one says nothing or the bytes contradict it.
pub fn found_type(
    part: &MimePart<'_>,
    name: Option<&str>,
    is_bare_file: bool,
    budget: &Budget,
) -> Result<Option<&'static str>> {
    let (name, declared) = (name.map(names::tidy), part.media_type.as_str());
    let sniff = || Ok(Some(file_type::content_type(name.as_deref(), &part.content_start(SNIFF_BYTES, budget)?)));
    if is_bare_file || file_type::says_nothing(declared) {
        return sniff();
    }
    let is_binary = || part.content_start(GLANCE_BYTES, budget).map(|start| file_type::is_binary(&start));
    if declared.starts_with("text/") {
        return if is_binary()? { sniff() } else { Ok(None) };
    }
    // Types have many aliases, so only a common type is overruled, and only if the extension and the bytes agree.
    let Some(usual) = media_type::usual_extension(declared) else { return Ok(None) };
    let extension = name.as_deref().and_then(|name| name.rsplit_once('.')).map(|(_, extension)| extension);
    let other = extension.filter(|extension| !extension.eq_ignore_ascii_case(usual)).and_then(media_type::from_name);
    let Some(by_name) = other.filter(|&by_name| by_name != declared) else { return Ok(None) };
    let by_bytes = file_type::content_type(None, &part.content_start(GLANCE_BYTES, budget)?);
    Ok((by_bytes == by_name && is_binary()?).then_some(by_name))
}

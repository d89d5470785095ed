//! The MIME message in any form that one message is saved in, for a caller who wants its bytes.

use std::{borrow::Cow, ops::Range};

use super::{
    detect::{Format, detect},
    input::{self, PlainMessage},
    mbox,
};
use crate::{
    error::{Error, ErrorCode, PARSE_FAILED, Result},
    limits::Budget,
    mime::content::Content,
};

/// Converts an Outlook file, and takes off the framing of an `.emlx`. It borrows a message that is MIME already.
pub fn plain_message<'a>(saved: &'a [u8], budget: &Budget) -> Result<PlainMessage<'a>> {
    budget.check_input(saved.len())?;
    let message = match detect(saved) {
        Format::Tnef => input::from_tnef(saved, budget)?,
        format => input::normalize(saved, format, budget)?,
    };
    if input::is_mail(&message.bytes) { Ok(message) } else { Err(Error::NotEmail) }
}

/// `toEml`. Its result has no warnings, so an Outlook file that lacks something is an error.
pub fn to_eml(saved: &[u8], budget: &Budget) -> Result<Content> {
    let PlainMessage { bytes, warning } = plain_message(saved, budget)?;
    if let Some(warning) = warning {
        let advice = "sift, and siftMailbox with the option raw, give the rest";
        return Err(ErrorCode::MailDamaged.error(format!("{PARSE_FAILED}: {}; {advice}", warning.message)));
    }
    if mbox::framing(&bytes, budget)? != mbox::Framing::Mbox {
        return Ok(content_of(bytes, saved));
    }
    let only = mbox::entries(&bytes, budget)?.next().filter(|entry| entry.bytes.len() == bytes.len());
    Ok(Content::Owned(only.ok_or(Error::MultipleMessages)?.message(true).into_owned()))
}

/// `message` is what [`plain_message`] made of `saved`.
pub fn content_of(message: Cow<'_, [u8]>, saved: &[u8]) -> Content {
    match message {
        Cow::Borrowed(slice) => Content::Verbatim(range_in(saved, slice)),
        Cow::Owned(bytes) => Content::Owned(bytes),
    }
}

pub fn range_in(whole: &[u8], slice: &[u8]) -> Range<usize> {
    let start = slice.as_ptr().addr() - whole.as_ptr().addr();
    start..start + slice.len()
}

//! One raw message to its item.

use std::ops::Range;

use super::{
    Item, State,
    feed::{Raw, RawKind},
    sniff::NOT_MAIL,
};
use crate::{
    compat::{
        extractor as extract,
        extractor::{Options, Outcome},
    },
    error::{Error, Result, catch_panic},
    formats::{input, mbox, msg},
    limits::{Budget, Limits},
    mail::envelope::Envelope,
    mime::{Dialect, split::root_headers},
    warning::{Code, add_multiple_messages},
};

/// A message whose date is outside `dates` is not opened, and has an empty outcome.
pub fn sift(raw: Raw, options: &Options, dates: Option<&Range<i64>>) -> Item<Outcome> {
    let Raw { source, length, mut bytes, kind } = raw;
    let is_file = matches!(kind, RawKind::File { .. });
    let message = if source.number.is_some() { mbox::unescape_in_place(&mut bytes) } else { &bytes };
    let mut envelope = dates.map(|_| envelope_of(message));
    let state = match kind {
        RawKind::Failed(failure) => State::Failed(failure),
        RawKind::Skipped(why) => State::Skipped(why),
        _ if envelope.as_ref().is_some_and(|envelope| is_outside(envelope, dates)) => State::Read(Outcome::default()),
        kind => match catch_panic(|| read(message, is_file, options)) {
            Ok(outcome) => {
                envelope = envelope.or_else(|| outcome.envelope.clone());
                State::Read(outcome)
            }
            Err(Error::NotEmail) if matches!(kind, RawKind::File { is_expected: false }) => State::Skipped(NOT_MAIL),
            Err(error) => State::Failed(error.into()),
        },
    };
    Item { source, envelope: envelope.unwrap_or_else(|| envelope_of(message)), bytes: length, state }
}

/// A message with no date is never outside, as nothing shows that it is unwanted.
pub fn is_outside(envelope: &Envelope, dates: Option<&Range<i64>>) -> bool {
    envelope.date.zip(dates).is_some_and(|(date, dates)| !dates.contains(&date))
}

fn read(message: &[u8], is_file: bool, options: &Options) -> Result<Outcome> {
    let mut outcome = extract::extract(message, options)?;
    // Classic mode only warns.
    if is_file && outcome.entries.is_empty() && outcome.warnings.iter().any(|warning| warning.code == Code::NotEmail) {
        return Err(Error::NotEmail);
    }
    if is_file && !msg::is_compound_file(message) && mbox::Scanner::default().next_message(message, true).is_some() {
        let advice = "More messages seem to follow the first. If this is an mbox, end its name in .mbox to read all.";
        add_multiple_messages(&mut outcome.warnings, advice);
    }
    Ok(outcome)
}

/// With the default limits, so that a message that is past the caller's can still be named.
fn envelope_of(message: &[u8]) -> Envelope {
    let read = || {
        let budget =
            Budget::new(Limits { max_bytes: Limits::default().max_bytes.max(message.len()), ..Limits::default() });
        let input = input::normalize(message, &budget)?;
        Ok(Envelope::of(&root_headers(&input.bytes, Dialect::Plain, &budget)?))
    };
    catch_panic(read).unwrap_or_default()
}

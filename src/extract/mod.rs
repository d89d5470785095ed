//! Parts to verdicts: which parts of a message come back as files, and why.

pub mod body;
pub mod cid;
mod classic;
pub mod filters;
mod options;
mod outcome;
pub mod parsed_mail;
pub mod shape;
mod smart;
#[cfg(test)]
mod tests;

pub use options::{AttachedMessages, MinImageSize, Mode, Options};
pub use outcome::{Container, ContainerKind, Entry, File, Outcome, Verdict};

use crate::{error::Result, limits::Budget, message::input};

pub fn extract(raw: &[u8], options: &Options) -> Result<Outcome> {
    let mut budget = Budget::new(options.limits);
    let input = input::normalize(raw, &mut budget)?;
    let mut outcome = match options.mode {
        Mode::Classic => classic::extract(&input.bytes, options, &mut budget)?,
        Mode::Smart => smart::extract(&input.bytes, options, &mut budget)?,
    };
    outcome.warnings.extend(input.warning);
    Ok(outcome)
}

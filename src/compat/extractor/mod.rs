//! Parts to verdicts: which parts of a message come back as files, and why.

pub mod cid;
pub mod classic;
pub mod filters;
mod options;
mod outcome;
pub mod shape;
#[cfg(test)]
mod tests;

pub use options::{AttachedMessages, MinImageSize, Mode, Options};
pub use outcome::{Container, ContainerKind, Entry, File, Outcome, Verdict};

use crate::{error::Result, formats::input, limits::Budget};

pub fn extract(raw: &[u8], options: &Options) -> Result<Outcome> {
    let budget = Budget::new(options.limits);
    let input = input::normalize(raw, &budget)?;
    let mut outcome = match options.mode {
        Mode::Classic => classic::extract(&input.bytes, options, &budget)?,
        Mode::Smart => crate::sift::extract(&input.bytes, options, &budget)?,
    };
    outcome.warnings.extend(input.warning);
    Ok(outcome)
}

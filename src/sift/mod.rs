//! Which files of a message the sender meant to send, and [`sift`], which gives the whole message with those verdicts.
//!
//! A [`Judge`] takes three steps. `gather` collects the [`Evidence`] about each file, with `uses` for how the body shows
//! it and `picture` for what its bytes say. `file_rules` and `image_rules` judge by those facts alone; where no rule is
//! sure of a picture, its `signs` are added up. `naming` then gives each file a name of its own.

mod additions;
mod copies;
mod evidence;
mod file_rules;
mod formulas;
mod gather;
mod image_rules;
mod judge;
mod naming;
mod picture;
mod picture_names;
mod repeats;
mod senders;
mod shared_html;
mod sifted_mail;
mod sighting;
mod signs;
#[cfg(test)]
mod tests;
mod uses;
mod verdict;
mod weights;

pub use evidence::Evidence;
pub use file_rules::AttachedMessages;
pub use judge::Judge;
pub use senders::Senders;
pub use shared_html::SharedHtml;
pub use sifted_mail::{SiftOptions, SiftedFile, SiftedMail, sift};
pub use signs::{SIGNS, Side, Sign};
pub use verdict::{RuleId, Verdict};

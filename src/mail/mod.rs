//! A message, understood once. Every API is a view of a [`Mail`].
//!
//! [`read`] takes the input in any form that people save it in, splits it, tells its body from its files, and opens
//! what holds other files. How far it goes is said by a [`Reading`]. Only wrappers are decoded: a view asks for the rest
//! when it needs it. What had to be decoded lives in the [`Workspace`], so that parts can borrow it as they do the input.

mod attached_tnef;
mod automatic;
mod body;
mod charsets;
mod data_urls;
mod encodings;
mod envelope;
mod exchange_stub;
mod file;
mod labels;
mod model;
mod read;
mod stand_in;
#[cfg(test)]
mod tests;
mod whole_body;
mod workspace;
mod wrappers;

pub use automatic::{Automatic, ReportedRecipient};
pub use body::BodyRule;
pub use envelope::{Envelope, HeaderBlock, Summary};
pub use file::{Container, File, LONGEST_ORIGIN};
pub use model::{ContainerKind, DataUrlPosition, Leaf, Mail, Message, Role, Wrapper};
pub use read::{Reading, read, read_headers, read_tree};
pub use stand_in::StandIn;
pub use whole_body::WholeBody;
pub use workspace::Workspace;

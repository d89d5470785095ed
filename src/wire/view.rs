//! What the binding needs of an API that answers from one message.

use super::packed::Packed;
use crate::{error::Result, limits::Limits};

/// An API, with the options of one call.
pub trait View: Send + Sync {
    fn limits(&self) -> Limits;

    /// The result refers to `input` by offsets. `max_effort` takes the place of [`Limits::max_effort`].
    fn answer(&self, input: &[u8], max_effort: usize) -> Result<Packed>;
}

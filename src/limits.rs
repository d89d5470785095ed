//! Every limit on input, and the [`Budget`] that counts against them across nested messages and wrappers.

use std::cell::Cell;

use crate::error::{Error, Limit, Result};

/// How deep a tree of composed parts may nest.
pub const MAX_COMPOSE_DEPTH: usize = 256;

/// Further parameters of one header are ignored, as each takes far more memory than its few bytes.
pub const MAX_PARAMS: usize = 2048;

/// The longest string that V8 can hold, in UTF-16 units.
pub const MAX_STRING_LENGTH: usize = (1 << 29) - 24;

/// The limits of one call.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub max_bytes: usize,
    pub max_parts: usize,
    pub max_depth: usize,
    pub max_header_bytes: usize,
    /// Two bytes of a header can become an object of hundreds, so bytes alone do not protect JavaScript's heap.
    pub max_header_values: usize,
    /// By default it follows the size of the input. See [`Budget::add_rendered`].
    pub max_rendered_bytes: Option<usize>,
    /// Units of [`Work`], past which a call fails with [`Limit::Effort`]. The binding sets it to find out cheaply that a
    /// message is too heavy for the event loop.
    pub max_effort: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_bytes: 512 << 20,
            max_parts: 10_000,
            max_depth: 256,
            max_header_bytes: 2 << 20,
            max_header_values: 200_000,
            max_rendered_bytes: None,
            max_effort: usize::MAX,
        }
    }
}

/// The kinds of work whose amount depends on the input. The number is the effort of 32 bytes, chosen so that a unit of
/// any kind takes some tens of nanoseconds on the worst input.
#[derive(Debug, Clone, Copy)]
pub enum Work {
    /// Headers, of which two bytes can be an address.
    Headers = 128,
    /// HTML, text and the formats of wrappers.
    Parse = 32,
    /// Undoing a transfer encoding.
    Decode = 4,
    /// Searching, comparing or copying.
    Scan = 1,
}

/// What one call has used of its limits.
#[derive(Debug)]
pub struct Budget {
    limits: Limits,
    effort: Cell<usize>,
    parts: Cell<usize>,
    header_values: Cell<usize>,
    unwrapped_bytes: Cell<usize>,
    input_bytes: Cell<usize>,
    rendered_bytes: Cell<usize>,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        let (effort, parts, header_values, unwrapped_bytes, input_bytes, rendered_bytes) = Default::default();
        Self { limits, effort, parts, header_values, unwrapped_bytes, input_bytes, rendered_bytes }
    }

    /// To be called before `length` bytes are worked on.
    pub fn spend(&self, work: Work, length: usize) -> Result<()> {
        check(add(&self.effort, 1 + length.saturating_mul(work as usize) / 32), Limit::Effort, self.limits.max_effort)
    }

    pub fn check_input(&self, length: usize) -> Result<()> {
        self.record_input(length);
        check(length, Limit::Bytes, self.limits.max_bytes)
    }

    /// Sets the size that the default of `maxRenderedBytes` follows. [`Self::check_input`] does so too.
    pub fn record_input(&self, length: usize) {
        self.input_bytes.set(self.input_bytes.get().max(length));
    }

    /// Counts text or HTML of our making. To be called before the memory for it is taken.
    pub fn add_rendered(&self, length: usize) -> Result<()> {
        self.check_more_rendered(length)?;
        add(&self.rendered_bytes, length);
        self.spend(Work::Decode, length)
    }

    /// Whether `more` rendered bytes would fit. It counts none of them.
    pub fn check_more_rendered(&self, more: usize) -> Result<()> {
        let default = self.input_bytes.get().saturating_mul(4).saturating_add(16 << 20);
        let total = self.rendered_bytes.get().saturating_add(more);
        check(total, Limit::RenderedBytes, self.limits.max_rendered_bytes.unwrap_or(default))?;
        check(total, Limit::StringLength, MAX_STRING_LENGTH)
    }

    /// Counts bytes taken out of wrappers and attached messages, so that nesting cannot multiply a small input.
    pub fn add_unwrapped(&self, length: usize) -> Result<()> {
        check(add(&self.unwrapped_bytes, length), Limit::Bytes, self.limits.max_bytes)?;
        self.spend(Work::Scan, length)
    }

    pub fn add_part(&self) -> Result<()> {
        /// Even an empty part is judged, named and returned, which is as much work as parsing this many bytes.
        const LEAST_BYTES: usize = 128;
        check(add(&self.parts, 1), Limit::Parts, self.limits.max_parts)?;
        self.spend(Work::Parse, LEAST_BYTES)
    }

    /// Whether `more` parts would fit. It counts none of them.
    pub fn check_more_parts(&self, more: usize) -> Result<()> {
        check(self.parts.get().saturating_add(more), Limit::Parts, self.limits.max_parts)
    }

    /// The root of the input has depth 0.
    pub fn check_depth(&self, depth: usize) -> Result<()> {
        check(depth, Limit::Depth, self.limits.max_depth)
    }

    /// `length` is that of one part's header block.
    pub fn check_headers(&self, length: usize) -> Result<()> {
        check(length, Limit::HeaderBytes, self.limits.max_header_bytes)?;
        check(length, Limit::Effort, self.limits.max_effort)
    }

    /// Counts the headers, addresses, parameters and message ids that go into a result.
    pub fn add_header_values(&self, count: usize) -> Result<()> {
        check(add(&self.header_values, count), Limit::HeaderValues, self.limits.max_header_values)?;
        self.spend(Work::Headers, 4 * count)
    }
}

fn add(counter: &Cell<usize>, more: usize) -> usize {
    counter.set(counter.get().saturating_add(more));
    counter.get()
}

fn check(used: usize, limit: Limit, allowed: usize) -> Result<()> {
    if used > allowed { Err(Error::Limit(limit, allowed)) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rendered_bytes_add_up_to_a_limit_that_follows_the_input_unless_it_is_given() {
        for (max_rendered_bytes, allowed) in [(None, (16 << 20) + 400), (Some(7), 7)] {
            let budget = Budget::new(Limits { max_rendered_bytes, ..Limits::default() });
            budget.check_input(100).unwrap();
            budget.add_rendered(allowed - 1).unwrap();
            budget.add_rendered(1).unwrap();
            assert!(matches!(budget.add_rendered(1), Err(Error::Limit(Limit::RenderedBytes, it)) if it == allowed));
        }
    }
}

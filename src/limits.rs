//! Every limit on input, and the budget that counts against them across nested messages and wrappers.

use std::cell::Cell;

use crate::error::{Error, Limit, Result};

/// How deep a tree of composed parts may nest.
pub const MAX_COMPOSE_DEPTH: usize = 256;

/// Further parameters of one header are ignored, as each takes far more memory than its few bytes.
pub const MAX_PARAMS: usize = 2048;

/// How deep wrappers and attached messages may nest even if `maxDepth` is raised, as each takes some stack.
pub const MAX_WRAPPER_DEPTH: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub max_bytes: usize,
    pub max_parts: usize,
    pub max_depth: usize,
    pub max_header_bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_bytes: 512 << 20, max_parts: 10_000, max_depth: 256, max_header_bytes: 2 << 20 }
    }
}

/// What one call has used of its limits.
#[derive(Debug)]
pub struct Budget {
    limits: Limits,
    parts: Cell<usize>,
    unwrapped_bytes: Cell<usize>,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, parts: Cell::new(0), unwrapped_bytes: Cell::new(0) }
    }

    pub fn check_input(&self, length: usize) -> Result<()> {
        check(length, Limit::Bytes, self.limits.max_bytes)
    }

    /// Counts bytes taken out of wrappers and attached messages, so that nesting cannot multiply a small input.
    pub fn add_unwrapped(&self, length: usize) -> Result<()> {
        check(add(&self.unwrapped_bytes, length), Limit::Bytes, self.limits.max_bytes)
    }

    pub fn add_part(&self) -> Result<()> {
        check(add(&self.parts, 1), Limit::Parts, self.limits.max_parts)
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
        check(length, Limit::HeaderBytes, self.limits.max_header_bytes)
    }
}

fn add(counter: &Cell<usize>, more: usize) -> usize {
    counter.set(counter.get().saturating_add(more));
    counter.get()
}

fn check(used: usize, limit: Limit, allowed: usize) -> Result<()> {
    if used > allowed { Err(Error::Limit(limit, allowed)) } else { Ok(()) }
}

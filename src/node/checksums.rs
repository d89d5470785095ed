//! Proves that the caller's bytes are still those that a call was given.
//!
//! A call that outlasts its turn of the event loop takes a checksum of each chunk of its input before it returns. Later
//! steps verify the chunks that they read, within the same borrow. A copy would do too, but would double the memory.

use std::{
    hash::{BuildHasher, RandomState},
    ops::Range,
};

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;
use twox_hash::XxHash3_64;

use super::{
    bytes::{JsBytes, borrowing},
    call::guard,
};
use crate::error::{self, Error};

/// A step verifies whole chunks, so larger ones would slow down a message of many small files.
#[napi]
pub const CHECKSUM_CHUNK_BYTES: u32 = 32 << 10;
const CHUNK: usize = CHECKSUM_CHUNK_BYTES as usize;

/// Plain numbers, so that JavaScript can slice them along with the input, and pass them to any WebAssembly instance.
#[napi(object)]
pub struct Checksums {
    /// Random, so that a sender cannot prepare two messages with the same checksums.
    pub seed: f64,
    /// One for each chunk.
    pub sums: Vec<f64>,
}

impl Checksums {
    pub fn of(bytes: &[u8], seed: Option<f64>) -> Self {
        let seed = seed.unwrap_or_else(|| to_number(RandomState::new().hash_one(())));
        Self { seed, sums: bytes.chunks(CHUNK).map(|chunk| checksum(seed, chunk)).collect() }
    }

    /// Fails unless the chunks that overlap `range` are unchanged.
    pub fn verify(&self, bytes: &[u8], range: Range<usize>) -> error::Result<()> {
        let chunks = bytes.chunks(CHUNK);
        let has_same_count = chunks.len() == self.sums.len();
        let mut overlapping = chunks.zip(&self.sums).take(range.end.div_ceil(CHUNK)).skip(range.start / CHUNK);
        let is_unchanged = has_same_count && overlapping.all(|(chunk, &sum)| checksum(self.seed, chunk) == sum);
        if is_unchanged { Ok(()) } else { Err(Error::InputDetached) }
    }
}

/// All of `bytes`, verified if there are checksums. There are none for bytes that the caller has had no chance to change.
pub fn verified<'a>(bytes: &'a [u8], checksums: Option<&Checksums>) -> error::Result<&'a [u8]> {
    checksums.map_or(Ok(()), |checksums| checksums.verify(bytes, 0..bytes.len())).map(|()| bytes)
}

fn checksum(seed: f64, chunk: &[u8]) -> f64 {
    to_number(XxHash3_64::oneshot_with_seed(seed as u64, chunk))
}

/// Keeps the 53 bits that a JavaScript number holds exactly.
fn to_number(hash: u64) -> f64 {
    (hash >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64
}

/// `seed` is that of the earlier slices, if `bytes` is a slice of a longer input.
#[napi(ts_args_type = "bytes: Uint8Array, seed?: number")]
pub fn checksums_of(env: &Env, bytes: JsBytes<'_>, seed: Option<f64>) -> Result<Checksums> {
    guard(env, || borrowing(env, |no_script| Ok(Checksums::of(bytes.borrow(no_script)?, seed))))
}

//! Lets long work pause, so that a large message does not stall the event loop.
//!
//! A loop whose length depends on the input calls [`checkpoint`] after about [`STRIDE`] bytes or one part. That costs
//! a thread-local read, unless the thread runs under [`with_pacer`].

use std::cell::RefCell;

/// Few enough bytes that the slowest loop gets through them in about a millisecond.
pub const STRIDE: usize = 128 << 10;

thread_local! {
    static PACER: RefCell<Option<Box<dyn FnMut()>>> = const { RefCell::new(None) };
}

/// May block, and may unwind if the caller has given the work up.
pub fn checkpoint() {
    PACER.with_borrow_mut(|pacer| pacer.as_mut().map(|pace| pace()));
}

/// Runs `work` with `pacer` called at each of its checkpoints.
pub fn with_pacer<T>(pacer: impl FnMut() + 'static, work: impl FnOnce() -> T) -> T {
    PACER.set(Some(Box::new(pacer)));
    let result = work();
    PACER.set(None);
    result
}

/// `bytes` in pieces of [`STRIDE`], with a checkpoint before each.
pub fn strides(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.chunks(STRIDE).inspect(|_| checkpoint())
}

/// Calls [`checkpoint`] each time a scan has advanced by a stride.
#[derive(Debug, Default)]
pub struct Odometer {
    last: usize,
}

impl Odometer {
    #[inline]
    pub fn reach(&mut self, position: usize) {
        if position.abs_diff(self.last) >= STRIDE {
            self.last = position;
            checkpoint();
        }
    }
}

/// Like [`strides`], but each piece ends with a whole line.
pub fn line_strides(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let line_end = bytes.get(STRIDE..).and_then(|rest| memchr::memchr(b'\n', rest));
        let (piece, rest) = bytes.split_at(line_end.map_or(bytes.len(), |at| STRIDE + at + 1));
        bytes = rest;
        checkpoint();
        (!piece.is_empty()).then_some(piece)
    })
}

/// The first match at or after `from`, with a checkpoint after each stride that has none.
pub fn find(finder: &memchr::memmem::Finder<'_>, bytes: &[u8], mut from: usize) -> Option<usize> {
    while from < bytes.len() {
        let end = bytes.len().min(from + STRIDE + finder.needle().len());
        if let Some(at) = finder.find(&bytes[from..end]) {
            return Some(from + at);
        }
        from += STRIDE;
        checkpoint();
    }
    None
}

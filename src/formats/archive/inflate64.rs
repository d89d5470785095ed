//! Deflate64, which Windows uses for the large files in a zip.

use deflate64::InflaterManaged;

use super::fault::Fault;

pub struct Inflater64 {
    state: Box<InflaterManaged>,
    /// It needs input that the member does not have.
    is_stuck: bool,
}

impl Inflater64 {
    pub fn new() -> Self {
        Self { state: Box::new(InflaterManaged::new()), is_stuck: false }
    }

    pub fn is_done(&self) -> Result<bool, Fault> {
        if self.is_stuck || self.state.errored() { Err(Fault::Corrupt) } else { Ok(self.state.finished()) }
    }

    /// Returns how many bytes it consumed, and how many it produced. It reads a few bytes ahead, so `packed` must not
    /// reach past the end of the stream.
    pub fn step(&mut self, packed: &[u8], output: &mut [u8]) -> (usize, usize) {
        let result = self.state.inflate(packed, output);
        let counts = (result.bytes_consumed, result.bytes_written);
        self.is_stuck = counts == (0, 0) && !self.state.finished();
        counts
    }
}

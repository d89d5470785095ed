//! Deflate, which zip and gzip share.

use flate2::{Decompress, FlushDecompress, Status};

use super::fault::Fault;

pub struct Inflater {
    state: Decompress,
    /// How the stream ended. A fault is deferred until the bytes before it have been returned.
    end: Option<Result<(), Fault>>,
}

impl Default for Inflater {
    fn default() -> Self {
        Self { state: Decompress::new(false), end: None }
    }
}

impl Inflater {
    /// For a stream with a gzip header and trailer. The default is raw Deflate, as in a zip.
    pub fn gzip() -> Self {
        const WINDOW_BITS: u8 = 15;
        Self { state: Decompress::new_gzip(WINDOW_BITS), end: None }
    }

    /// Prepares for a new stream of raw Deflate.
    pub fn reset(&mut self) {
        self.state.reset(false);
        self.end = None;
    }

    pub fn is_done(&self) -> Result<bool, Fault> {
        self.end.transpose().map(|end| end.is_some())
    }

    /// Returns how many bytes it consumed, and how many it produced. If both are 0, the stream has ended.
    pub fn step(&mut self, packed: &[u8], output: &mut [u8]) -> (usize, usize) {
        let (taken_before, given_before) = (self.state.total_in(), self.state.total_out());
        let status = self.state.decompress(packed, output, FlushDecompress::None);
        let counts =
            ((self.state.total_in() - taken_before) as usize, (self.state.total_out() - given_before) as usize);
        self.end = match status {
            Ok(Status::StreamEnd) => Some(Ok(())),
            Ok(_) if counts != (0, 0) => None,
            Ok(_) => Some(Err(Fault::Corrupt)),
            // zlib tells its errors apart only by their messages.
            Err(error) => Some(match error.message() {
                Some("incorrect data check") => Err(Fault::WrongChecksum),
                // gzip's length field follows the checksum, which has just proved the content right.
                Some("incorrect length check") => Ok(()),
                Some("unknown compression method") => Err(Fault::UnknownMethod),
                _ => Err(Fault::Corrupt),
            }),
        };
        counts
    }
}

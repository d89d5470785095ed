//! Hands a [`Packed`] result to JavaScript, as an array with a string, a Buffer or a number for each piece.
//!
//! Every Buffer is allocated by the engine, so it can be transferred, and outlives the worker that made it. A file is
//! decoded straight into its Buffer. That takes many steps if it is large, and each step borrows the input afresh
//! and verifies what it reads.

use std::{collections::VecDeque, iter::Enumerate, ops::Range, ptr, vec};

use napi::{Env, JsValue, bindgen_prelude::*, sys};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, NoScript, borrowing},
    call::{guard, keep_addon_loaded},
    checksums::Checksums,
    strings::js_string,
};
use crate::{
    error::{self, Error},
    mime::content::{Content, ContentDecoder},
    wire::packed::{COMMON_KEYS, Pack, Packed, Piece},
};

/// About how many bytes one step processes. At worst, that takes a few milliseconds.
const STEP_BYTES: usize = 256 << 10;
/// The fixed cost of creating a Buffer or a string, as the number of bytes that take as long to decode.
const BYTES_FOR_A_PIECE: usize = 4 << 10;

/// The bytes that a result's offsets refer to.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// The caller's array, within the call that made the result, and the length that it had then.
    Callers(JsBytes<'a>, usize),
    /// The caller's array on a later turn of the event loop, when its bytes may have changed.
    Lent(JsBytes<'a>, &'a Loan),
    Ours(&'a [u8]),
}

/// What the caller's array was like when a result was made from it.
pub struct Loan {
    pub length: usize,
    pub checksums: Checksums,
}

impl<'a> Input<'a> {
    fn array(self) -> Option<JsBytes<'a>> {
        match self {
            Self::Callers(array, _) | Self::Lent(array, _) => Some(array),
            Self::Ours(_) => None,
        }
    }

    /// The whole input, of which only `range` is sure to be unchanged. `borrowed` are the bytes of [`Self::array`].
    fn verify(self, borrowed: &'a [u8], range: Range<usize>) -> error::Result<&'a [u8]> {
        match self {
            Self::Ours(bytes) => Ok(bytes),
            Self::Callers(_, length) if borrowed.len() == length => Ok(borrowed),
            Self::Lent(_, loan) if borrowed.len() == loan.length => {
                loan.checksums.verify(borrowed, range).map(|()| borrowed)
            }
            _ => Err(Error::InputDetached),
        }
    }

    /// The whole input, of which only `range` is sure to be unchanged.
    fn borrow(self, no_script: &'a NoScript, range: Range<usize>) -> error::Result<&'a [u8]> {
        self.verify(self.array().map_or(Ok(&[][..]), |array| array.borrow(no_script))?, range)
    }
}

/// The whole result in one go. A result of one page is just that string.
pub fn deliver<'env>(env: &'env Env, packed: Packed, input: Input<'_>) -> error::Result<Unknown<'env>> {
    if let [Piece::Text(page)] = &packed.0[..] {
        return Ok(js_string(env, page)?.to_unknown());
    }
    let mut array = env.create_array(packed.0.len() as u32)?;
    let mut pieces = Pieces::new(packed);
    while !pieces.step(env, input, &mut array)? {}
    Ok(array.to_unknown())
}

/// Packs and delivers a value that has no offsets into an input.
pub fn packed(env: &Env, value: impl Pack) -> error::Result<Unknown<'_>> {
    deliver(env, Packed::of(value)?, Input::Ours(&[]))
}

#[napi]
pub fn common_keys() -> Vec<&'static str> {
    COMMON_KEYS.to_vec()
}

/// Results that JavaScript takes one after another, in steps.
#[napi]
pub struct Delivery {
    waiting: VecDeque<error::Result<Packed>>,
    current: Option<Pieces>,
    /// The input, if it is a copy.
    own_input: Vec<u8>,
    /// Set if the input is the caller's array.
    loan: Option<Loan>,
}

impl Delivery {
    /// Results whose offsets, if they have any, refer to `own_input`.
    pub fn new(results: impl IntoIterator<Item = error::Result<Packed>>, own_input: Vec<u8>) -> Self {
        Self { waiting: results.into_iter().collect(), current: None, own_input, loan: None }
    }

    /// A result whose offsets refer to the caller's array.
    pub fn in_place(result: Packed, loan: Loan) -> Self {
        Self { loan: Some(loan), ..Self::new([Ok(result)], Vec::new()) }
    }
}

#[napi]
impl Delivery {
    #[napi]
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.current.is_none()
    }

    /// Puts more pieces of the next result into `array`, and tells whether that is whole. It throws if the result is
    /// an error. `input` is the caller's array, if the result was made from that.
    #[napi(ts_args_type = "array: unknown[], input?: Uint8Array")]
    pub fn step(&mut self, env: &Env, mut array: Array<'_>, input: Option<JsBytes<'_>>) -> Result<bool> {
        let is_whole = guard(env, || {
            let mut pieces = match self.current.take() {
                Some(pieces) => pieces,
                None => Pieces::new(self.waiting.pop_front().unwrap_or(Ok(Packed(Vec::new())))?),
            };
            let input = match (input, &self.loan) {
                (Some(array), Some(loan)) => Input::Lent(array, loan),
                _ => Input::Ours(&self.own_input),
            };
            let is_whole = pieces.step(env, input, &mut array)?;
            self.current = (!is_whole).then_some(pieces);
            Ok(is_whole)
        });
        if self.is_empty() {
            free(std::mem::take(&mut self.own_input));
        }
        is_whole
    }
}

/// Frees a copy of an input now. The collector does not know how large it is, and could leave it for long.
pub fn free(copy: Vec<u8>) {
    /// Giving more than this back to the system takes some milliseconds, so another thread does it.
    const QUICK_TO_FREE: usize = 32 << 20;
    if copy.len() > QUICK_TO_FREE {
        keep_addon_loaded();
        let _ = std::thread::Builder::new().spawn(move || drop(copy));
    }
}

/// The pieces of one result that JavaScript does not have yet.
struct Pieces {
    rest: Enumerate<vec::IntoIter<Piece>>,
    /// A file that the last step did not finish.
    open: Option<OpenFile>,
}

struct OpenFile {
    index: u32,
    decoder: ContentDecoder,
    /// The length of the Buffer at `index`. `None` if only the size is wanted.
    buffer_len: Option<usize>,
    is_second_pass: bool,
}

impl Pieces {
    fn new(packed: Packed) -> Self {
        Self { rest: packed.0.into_iter().enumerate(), open: None }
    }

    /// Tells whether all pieces are in `array`.
    fn step(&mut self, env: &Env, input: Input<'_>, array: &mut Array<'_>) -> error::Result<bool> {
        let mut done_bytes = 0;
        while done_bytes < STEP_BYTES {
            if let Some(file) = &mut self.open {
                done_bytes += file.fill(env, input, array)?;
                if file.decoder.is_done() && file.finish(env, array)? {
                    self.open = None;
                }
                continue;
            }
            let Some((index, piece)) = self.rest.next() else { return Ok(true) };
            done_bytes += BYTES_FOR_A_PIECE + piece.text_len();
            self.open = start(env, piece, index as u32, input, array)?;
        }
        Ok(false)
    }
}

/// Stores a piece in `array`. Returns it if it still has to be decoded.
fn start(
    env: &Env,
    piece: Piece,
    index: u32,
    input: Input<'_>,
    array: &mut Array<'_>,
) -> error::Result<Option<OpenFile>> {
    let open = |content, buffer_len| OpenFile {
        index,
        decoder: ContentDecoder::new(content),
        buffer_len,
        is_second_pass: false,
    };
    match piece {
        Piece::Text(text) => array.set(index, js_string(env, &text)?)?,
        Piece::Slice(text, range) => array.set(index, js_string(env, &text[range])?)?,
        Piece::Size(size) => array.set(index, size as f64)?,
        Piece::SizeOf(content) => return Ok(Some(open(content, None))),
        // WebAssembly cannot write to the engine's memory.
        Piece::Bytes(content) if cfg!(target_family = "wasm") => array.set(index, copied(env, content, input)?)?,
        Piece::Bytes(content) => {
            let mut file = open(content, None);
            // A guess needs no verified bytes: `finish` corrects a wrong one.
            let length = borrowing(env, |no_script| Ok(file.decoder.likely_len(input.borrow(no_script, 0..0)?)))?;
            file.allocate(env, length, array)?;
            return Ok(Some(file));
        }
    }
    Ok(None)
}

impl OpenFile {
    /// The Buffer is uninitialised, and callers see it only once all of it has been written. napi's safe calls either
    /// copy, or make an external Buffer.
    fn allocate(&mut self, env: &Env, length: usize, array: &mut Array<'_>) -> error::Result<()> {
        let mut buffer = ptr::null_mut();
        // SAFETY: `env` belongs to the running call, and the out-pointers are valid.
        let buffer = unsafe {
            check_status!(sys::napi_create_buffer(env.raw(), length, &mut ptr::null_mut(), &mut buffer))?;
            Unknown::from_raw_unchecked(env.raw(), buffer)
        };
        self.buffer_len = Some(length);
        Ok(array.set(self.index, buffer)?)
    }

    /// Decodes one window. Returns how many bytes it processed.
    fn fill(&mut self, env: &Env, input: Input<'_>, array: &Array<'_>) -> error::Result<usize> {
        let buffer = if self.buffer_len.is_some() { array.get::<JsBytes<'_>>(self.index)? } else { None };
        let (window, decoder) = (self.decoder.input_window(), &mut self.decoder);
        borrowing(env, |no_script| match buffer {
            Some(buffer) => {
                buffer.fill_from(no_script, input.array(), decoder.output_window(), |borrowed, output| {
                    Ok(decoder.step(&input.verify(borrowed, window.clone())?[window], output))
                })?
            }
            None => Ok(decoder.step(&input.borrow(no_script, window.clone())?[window], &mut [])),
        })
    }

    /// False if the file is not as long as was guessed, and so has to be decoded again into a new Buffer.
    fn finish(&mut self, env: &Env, array: &mut Array<'_>) -> error::Result<bool> {
        let length = self.decoder.written();
        match self.buffer_len {
            None => array.set(self.index, length as f64)?,
            Some(buffer_len) if buffer_len == length => {}
            Some(_) if self.is_second_pass => return Err(Error::InputDetached),
            Some(_) => {
                self.is_second_pass = true;
                self.decoder.restart();
                self.allocate(env, length, array)?;
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn copied<'env>(env: &'env Env, content: Content, input: Input<'_>) -> error::Result<Unknown<'env>> {
    let bytes = match content {
        Content::Owned(bytes) => bytes,
        Content::Base64(ref range) | Content::Verbatim(ref range) => {
            let range = range.clone();
            borrowing(env, |no_script| Ok(content.into_bytes(input.borrow(no_script, range)?)))?
        }
    };
    Ok(BufferSlice::copy_from(env, bytes)?.to_unknown())
}

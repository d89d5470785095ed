//! Hands a [`Packed`] result to JavaScript, as an array with a string, a Buffer or a number for each piece.
//!
//! Every Buffer is allocated by the engine, so it can be transferred, and outlives the worker that made it. A file is
//! decoded straight into its Buffer. That takes many steps if it is large, and each step borrows the input afresh.

use std::{collections::VecDeque, iter::Enumerate, ptr, vec};

use napi::{Env, JsValue, bindgen_prelude::*, sys};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, NoScript, borrowing},
    call::{guard, keep_addon_loaded},
};
use crate::{
    error::{self, Error},
    memory::map_pages,
    mime::content::{Content, ContentDecoder},
    wire::packed::{COMMON_KEYS, Pack, Packed, Piece},
};

/// About how many bytes one step gets through. At the worst, that takes a few milliseconds.
const STEP_BYTES: usize = 256 << 10;
/// Making a Buffer or a string takes about as long as filling this much of it.
const BYTES_FOR_A_PIECE: usize = 4 << 10;

/// The bytes that a result's offsets refer to.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// The caller's array, and the length that it had when the result was made.
    Callers(JsBytes<'a>, usize),
    Ours(&'a [u8]),
}

impl<'a> Input<'a> {
    pub fn borrow<'s>(self, no_script: &'s NoScript) -> error::Result<&'s [u8]>
    where
        'a: 's,
    {
        match self {
            Self::Callers(bytes, length) => {
                Some(bytes.borrow(no_script)?).filter(|bytes| bytes.len() == length).ok_or(Error::InputDetached)
            }
            Self::Ours(bytes) => Ok(bytes),
        }
    }
}

/// The whole result in one go. A result of one page is just that string.
pub fn deliver<'env>(env: &'env Env, packed: Packed, input: Input<'_>) -> error::Result<Unknown<'env>> {
    if let [Piece::Text(page)] = &packed.0[..] {
        return Ok(page.into_unknown(env)?);
    }
    let mut array = env.create_array(packed.0.len() as u32)?;
    let mut pieces = Pieces::new(packed);
    while !pieces.step(env, input, &mut array)? {}
    Ok(array.to_unknown())
}

/// The whole of a value that refers to no input.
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
    /// The input, if it is a copy. Otherwise it is the caller's, and has the length `callers_len`.
    own_input: Vec<u8>,
    callers_len: usize,
}

impl Delivery {
    pub fn new(
        results: impl IntoIterator<Item = error::Result<Packed>>,
        own_input: Vec<u8>,
        callers_len: usize,
    ) -> Self {
        Self { waiting: results.into_iter().collect(), current: None, own_input, callers_len }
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
            let input = input.map_or(Input::Ours(&self.own_input), |bytes| Input::Callers(bytes, self.callers_len));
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
    place: u32,
    decoder: ContentDecoder,
    /// The length of the Buffer at `place`. `None` if only the size is wanted.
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
                done_bytes += file.fill(input, array)?;
                if file.decoder.is_done() && file.finish(env, array)? {
                    self.open = None;
                }
                continue;
            }
            let Some((place, piece)) = self.rest.next() else { return Ok(true) };
            done_bytes += BYTES_FOR_A_PIECE + piece.text_len();
            self.open = start(env, piece, place as u32, input, array)?;
        }
        Ok(false)
    }
}

/// Puts a piece in its place. Returns it if it still has to be decoded.
fn start(
    env: &Env,
    piece: Piece,
    place: u32,
    input: Input<'_>,
    array: &mut Array<'_>,
) -> error::Result<Option<OpenFile>> {
    let open = |content, buffer_len| OpenFile {
        place,
        decoder: ContentDecoder::new(content),
        buffer_len,
        is_second_pass: false,
    };
    match piece {
        Piece::Text(text) => array.set(place, text)?,
        Piece::Slice(text, range) => array.set(place, &text[range])?,
        Piece::Size(size) => array.set(place, size as f64)?,
        Piece::SizeOf(content) => return Ok(Some(open(content, None))),
        // WebAssembly cannot write to the engine's memory.
        Piece::Bytes(content) if cfg!(target_family = "wasm") => array.set(place, copied(env, content, input)?)?,
        Piece::Bytes(content) => {
            let mut file = open(content, None);
            let length = borrowing(|no_script| input.borrow(no_script).map(|input| file.decoder.likely_len(input)))?;
            file.allocate(env, length, array)?;
            return Ok(Some(file));
        }
    }
    Ok(None)
}

impl OpenFile {
    /// The Buffer is not cleared. Callers see it only once all of it has been written.
    fn allocate(&mut self, env: &Env, length: usize, array: &mut Array<'_>) -> error::Result<()> {
        let mut buffer = ptr::null_mut();
        // SAFETY: `env` is that of the running call, and the pointers are places for the results.
        let buffer = unsafe {
            check_status!(sys::napi_create_buffer(env.raw(), length, &mut ptr::null_mut(), &mut buffer))?;
            Unknown::from_raw_unchecked(env.raw(), buffer)
        };
        self.buffer_len = Some(length);
        Ok(array.set(self.place, buffer)?)
    }

    /// Returns how many bytes it looked at.
    fn fill(&mut self, input: Input<'_>, array: &Array<'_>) -> error::Result<usize> {
        let buffer = if self.buffer_len.is_some() { array.get::<JsBytes<'_>>(self.place)? } else { None };
        borrowing(|no_script| {
            let input = input.borrow(no_script)?;
            match buffer {
                Some(buffer) => buffer.fill_from(input, |output| {
                    map_pages(output.get_mut(self.decoder.written()..).unwrap_or_default());
                    self.decoder.step(input, output)
                }),
                None => Ok(self.decoder.step(input, &mut [])),
            }
        })
    }

    /// False if the file has another length than was likely, and so has to be decoded again into a new Buffer.
    fn finish(&mut self, env: &Env, array: &mut Array<'_>) -> error::Result<bool> {
        let length = self.decoder.written();
        match self.buffer_len {
            None => array.set(self.place, length as f64)?,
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
        content => borrowing(|no_script| input.borrow(no_script).map(|input| content.into_bytes(input)))?,
    };
    let mut buffer = ptr::null_mut();
    // SAFETY: `env` is that of the running call, and the pointer and the length are those of one live Vec.
    unsafe {
        check_status!(sys::napi_create_buffer_copy(
            env.raw(),
            bytes.len(),
            bytes.as_ptr().cast(),
            ptr::null_mut(),
            &mut buffer
        ))?;
        Ok(Unknown::from_raw_unchecked(env.raw(), buffer))
    }
}

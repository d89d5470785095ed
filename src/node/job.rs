//! Runs a view on a message: at once, in place or from a copy. `lib/boundary/answer.js` chooses which.
//!
//! A light message is read in place, within one call: that finds the offsets of its files, and decodes none of them. A
//! heavy one would hold the event loop, so it is copied, and read on the thread pool. Which of the two a message is shows
//! by trying the first way under a limit on effort.

use std::sync::Arc;

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, borrowing},
    call::guard,
    checksums::{Checksums, verified},
    delivery::{Delivery, Input, Loan, deliver, free},
    task::PoolTask,
    views::{Api, view},
};
use crate::{
    error::{self, Error, ErrorCode, Limit},
    limits::Budget,
    memory::{map_pages, reserve_own_mapping},
    wire::{View, packed::Packed},
};

/// The effort that may be spent on the JavaScript thread in one go: about a millisecond of HTML, and several of the
/// worst input. WebAssembly has no other thread, so there to give up and start over would only waste time.
const LIGHT_EFFORT: usize = if cfg!(target_family = "wasm") { usize::MAX } else { 256 << 10 };
/// Searching a message for its delimiters is too quick to be counted as effort, but only up to some size.
const LIGHT_BYTES: usize = 64 << 20;

/// The copy of a stream, or of a string that is not ASCII, outgrows its capacity. Reallocating more than this
/// would block the event loop.
const QUICK_TO_MOVE: usize = 4 << 20;

/// `None` if the message is heavy.
fn answer_if_light(view: &dyn View, input: &[u8]) -> error::Result<Option<Packed>> {
    Budget::new(view.limits()).check_input(input.len())?;
    match (input.len() <= LIGHT_BYTES).then(|| view.answer(input, LIGHT_EFFORT)) {
        None | Some(Err(Error::Limit(Limit::Effort, _))) => Ok(None),
        Some(answer) => answer.map(Some),
    }
}

/// The whole answer in one call, however long that takes.
#[napi(ts_args_type = "api: Api, options: unknown, context: unknown, input: Uint8Array")]
pub fn answer_at_once<'env>(
    env: &'env Env,
    api: Api,
    options: Unknown<'_>,
    context: Unknown<'_>,
    input: JsBytes<'_>,
) -> Result<Unknown<'env>> {
    guard(env, || {
        let view = view(api, &options, &context)?;
        let answer = deliver_from(env, input, |bytes| view.answer(bytes, usize::MAX).map(Some))?;
        answer.ok_or_else(|| Error::Internal("a call gave no answer".to_owned()))
    })
}

/// The whole answer in one call if the message is light. Otherwise a [`Job`], so that the options are not read twice.
#[napi(
    ts_args_type = "api: Api, options: unknown, context: unknown, input: Uint8Array",
    ts_return_type = "string | unknown[] | Job"
)]
pub fn answer_or_job<'env>(
    env: &'env Env,
    api: Api,
    options: Unknown<'_>,
    context: Unknown<'_>,
    input: JsBytes<'_>,
) -> Result<Either<Unknown<'env>, Job>> {
    guard(env, || {
        let view = view(api, &options, &context)?;
        Ok(match deliver_from(env, input, |bytes| answer_if_light(&*view, bytes))? {
            Some(answer) => Either::A(answer),
            None => Either::B(Job { view: view.into(), copy: Vec::new() }),
        })
    })
}

fn deliver_from<'env>(
    env: &'env Env,
    input: JsBytes<'_>,
    answer: impl FnOnce(&[u8]) -> error::Result<Option<Packed>> + Send,
) -> error::Result<Option<Unknown<'env>>> {
    let (packed, length) = borrowing(env, |no_script| {
        let bytes = input.borrow(no_script)?;
        // WebAssembly would copy the input in again for each file.
        let detach = |packed: Packed| if cfg!(target_family = "wasm") { packed.detach_from(bytes) } else { packed };
        Ok((answer(bytes)?.map(detach), bytes.len()))
    })?;
    packed.map(|packed| deliver(env, packed, Input::Callers(input, length))).transpose()
}

/// A call that takes more than one turn of the event loop. It reads its options when it is made.
#[napi]
pub struct Job {
    view: Arc<dyn View>,
    /// What has been given to [`Self::append`].
    copy: Vec<u8>,
}

#[napi]
impl Job {
    #[napi(constructor, ts_args_type = "api: Api, options: unknown, context: unknown")]
    pub fn new(env: &Env, api: Api, options: Unknown<'_>, context: Unknown<'_>) -> Result<Self> {
        guard(env, || Ok(Self { view: view(api, &options, &context)?.into(), copy: Vec::new() }))
    }

    /// Throws if an input of this length is past `maxBytes`.
    #[napi]
    pub fn check_length(&self, env: &Env, length: f64) -> Result<()> {
        guard(env, || Budget::new(self.view.limits()).check_input(length as usize))
    }

    /// Reads the caller's array in place. `null` if it has to be copied. The delivery needs the same array.
    /// `checksums` are those taken when the call began. Without them, it begins now.
    #[napi(ts_args_type = "input: Uint8Array, checksums?: Checksums")]
    pub fn read_in_place(
        &self,
        env: &Env,
        input: JsBytes<'_>,
        checksums: Option<Checksums>,
    ) -> Result<Option<Delivery>> {
        if cfg!(target_family = "wasm") {
            return Ok(None);
        }
        guard(env, || {
            borrowing(env, |no_script| {
                let bytes = input.borrow(no_script)?;
                if bytes.len() > LIGHT_BYTES {
                    return Ok(None);
                }
                let packed = answer_if_light(&*self.view, verified(bytes, checksums.as_ref())?)?;
                Ok(packed.map(|packed| {
                    let checksums = checksums.unwrap_or_else(|| Checksums::of(bytes, None));
                    Delivery::in_place(packed, Loan { length: bytes.len(), checksums })
                }))
            })
        })
    }

    /// Adds to the copy, which will come to at least `total` bytes. It throws once that is past `maxBytes`, or if the
    /// chunk no longer has these `checksums`.
    #[napi(ts_args_type = "chunk: Uint8Array, total: number, checksums?: Checksums")]
    pub fn append(&mut self, env: &Env, chunk: JsBytes<'_>, total: f64, checksums: Option<Checksums>) -> Result<()> {
        guard(env, || {
            borrowing(env, |no_script| {
                let chunk = verified(chunk.borrow(no_script)?, checksums.as_ref())?;
                let total = (total as usize).max(self.copy.len() + chunk.len());
                Budget::new(self.view.limits()).check_input(total)?;
                let no_memory = |_| ErrorCode::OutOfMemory.error(format!("mailsift found no memory for {total} bytes"));
                if total > QUICK_TO_MOVE {
                    reserve_own_mapping(&mut self.copy).map_err(no_memory)?;
                }
                self.copy.try_reserve(total - self.copy.len()).map_err(no_memory)?;
                map_pages(self.copy.spare_capacity_mut());
                self.copy.extend_from_slice(chunk);
                Ok(())
            })
        })
    }

    /// Reads the copy on this thread. `null` if it is heavy.
    #[napi]
    pub fn read_copy(&mut self, env: &Env) -> Result<Option<Delivery>> {
        let packed = guard(env, || answer_if_light(&*self.view, &self.copy))?;
        Ok(packed.map(|packed| Delivery::new([Ok(packed)], std::mem::take(&mut self.copy))))
    }

    #[napi(ts_return_type = "Promise<Delivery>")]
    pub fn read_copy_on_pool(&mut self) -> AsyncTask<PoolTask> {
        let (view, copy) = (Arc::clone(&self.view), std::mem::take(&mut self.copy));
        PoolTask::delivering(move || Ok(Delivery::new([Ok(view.answer(&copy, usize::MAX)?)], copy)))
    }

    #[napi]
    pub fn close(&mut self) {
        free(std::mem::take(&mut self.copy));
    }
}

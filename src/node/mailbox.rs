//! `extractMailbox`, `siftMailbox` and the `mailsift` command.
//!
//! Each step is a task on Node's thread pool that waits only briefly, so none keeps a process or a worker from ending.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    call::{guard, keep_addon_loaded},
    delivery::Delivery,
    task::PoolTask,
    views::Api,
};
use crate::{
    compat::extractor::ExtractOptions,
    error,
    mailbox::{
        self, Fetched, MailboxPath, Pool, Stopper,
        export::{Export, Plan},
    },
    sift::SiftOptions,
    wire::{
        extractor::ExtractCall,
        mailbox::{PoolOptions, RawOption, json_line, pack_extracted, pack_sifted},
        options::{JsObject, read_argument, read_strictly},
        packed::{Null, Packed},
    },
};

const STEP: Duration = Duration::from_millis(50);
/// How many batches one step hands over, if they are ready.
const STEP_BATCHES: usize = 2;

#[napi(object, object_to_js = false)]
pub struct MailboxInput {
    /// Absolute. Absent for standard input.
    pub path: Option<String>,
    /// As the caller wrote it.
    pub shown: String,
}

fn paths(given: Vec<MailboxInput>) -> Vec<MailboxPath> {
    given.into_iter().map(|it| MailboxPath { path: it.path.map(PathBuf::from), shown: it.shown.into() }).collect()
}

/// Work on threads of our own. It starts with its first step, off the JavaScript thread.
struct Run<T> {
    start: Mutex<Option<Start<T>>>,
    running: Mutex<Option<T>>,
    stopper: Mutex<Option<Stopper>>,
}

type Start<T> = Box<dyn FnOnce() -> error::Result<(Stopper, T)> + Send>;

impl<T: Send + 'static> Run<T> {
    fn new(start: impl FnOnce() -> error::Result<(Stopper, T)> + Send + 'static) -> Arc<Self> {
        keep_addon_loaded();
        Arc::new(Self {
            start: Mutex::new(Some(Box::new(start))),
            running: Mutex::new(None),
            stopper: Mutex::new(None),
        })
    }

    /// Delivers the results of `work`, or `null` once the run is closed.
    fn step(self: &Arc<Self>, work: fn(&mut T) -> Vec<error::Result<Packed>>) -> AsyncTask<PoolTask> {
        let run = Arc::clone(self);
        PoolTask::delivering(move || {
            let mut running = lock(&run.running);
            let start = lock(&run.start).take();
            if let Some((stopper, started)) = start.map(|start| start()).transpose()? {
                (*lock(&run.stopper), *running) = (Some(stopper), Some(started));
            }
            Ok(Delivery::new(running.as_mut().map_or_else(|| vec![Packed::of(Null)], work), Vec::new()))
        })
    }

    /// Stops the run. Returns at once, even while a read is in progress.
    fn close(&self) {
        lock(&self.start).take();
        lock(&self.stopper).take().inspect(|stop| stop());
        if let Ok(mut running) = self.running.try_lock() {
            *running = None;
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[napi]
pub struct MailboxReader(Arc<Run<Pool<error::Result<Packed>>>>);

#[napi]
impl MailboxReader {
    #[napi(constructor)]
    pub fn new(
        env: &Env,
        api: Api,
        inputs: Vec<MailboxInput>,
        options: Unknown<'_>,
        context: Unknown<'_>,
    ) -> Result<Self> {
        guard(env, || {
            let (limits, pack): (_, Box<dyn Fn(Fetched) -> error::Result<Packed> + Send + Sync>) = match api {
                Api::Sift => {
                    let sift: SiftOptions =
                        read_strictly(&options, &[PoolOptions::KEYS, RawOption::KEYS, &["signal", "onSkip"]].concat())?;
                    let RawOption { raw } = read_argument(&options, "options")?;
                    (sift.limits, Box::new(move |message| pack_sifted(message.sift(&sift, raw))))
                }
                _ => {
                    let call = ExtractCall::read(&options, &context, true)?;
                    let read = if matches!(api, Api::Explain) { Fetched::explain } else { Fetched::extract };
                    (call.options.limits, Box::new(move |message| pack_extracted(read(message, &call.options), &call)))
                }
            };
            let PoolOptions { threads } = read_argument(&options, "options")?;
            let work = move |message| {
                let packed = pack(message);
                let weight = packed.as_ref().map_or(0, Packed::weight);
                (packed, weight)
            };
            Ok(Self(Run::new(move || {
                mailbox::read_each(paths(inputs), limits, threads, work).map(|pool| (pool.stopper(), pool))
            })))
        })
    }

    /// Waits a little for items, and delivers those that are ready. After the last of all comes `null`.
    #[napi(ts_return_type = "Promise<Delivery>")]
    pub fn step(&self) -> AsyncTask<PoolTask> {
        self.0.step(|pool| {
            let mut items = Vec::new();
            for batch in 0..STEP_BATCHES {
                match pool.next(if batch == 0 { STEP } else { Duration::ZERO }) {
                    Ok(Some(more)) => items.extend(more),
                    end => {
                        items.push(end.and_then(|_| Packed::of(Null)));
                        break;
                    }
                }
            }
            items
        })
    }

    #[napi(catch_unwind)]
    pub fn close(&self) {
        self.0.close();
    }
}

#[napi]
pub struct MailboxExport(Arc<Run<Export>>);

#[napi]
impl MailboxExport {
    #[napi(constructor)]
    pub fn new(env: &Env, inputs: Vec<MailboxInput>, options: Unknown<'_>, plan: Unknown<'_>) -> Result<Self> {
        guard(env, || {
            let options: ExtractOptions = read_argument(&options, "options")?;
            let plan: Plan = read_argument(&plan, "plan")?;
            Ok(Self(Run::new(|| {
                Export::start(paths(inputs), options, plan, json_line).map(|export| (export.stopper(), export))
            })))
        })
    }

    /// Delivers what the step did. That throws only if the run cannot start.
    #[napi(ts_return_type = "Promise<Delivery>")]
    pub fn step(&self) -> AsyncTask<PoolTask> {
        self.0.step(|export| vec![Packed::of(export.step(STEP))])
    }

    #[napi(catch_unwind)]
    pub fn close(&self) {
        self.0.close();
    }
}

/// Makes glibc give large blocks back at once. Left alone, it keeps tens of megabytes for each thread that has met a
/// large message. It applies to the whole process, so only the command calls it.
#[napi]
pub fn release_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    // SAFETY: these only set tuning values, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
    }
}

/// Delivers the number of bytes that an export to `output` will read.
#[napi(ts_return_type = "Promise<Delivery>")]
pub fn mailbox_size(inputs: Vec<MailboxInput>, output: Option<String>) -> AsyncTask<PoolTask> {
    PoolTask::answering(move || mailbox::total_bytes(paths(inputs), output.as_deref().map(Path::new)))
}

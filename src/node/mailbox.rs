//! `extractMailbox` and the `mailsift` command. `lib/mailbox.js` and `lib/cli/` have checked the arguments.
//!
//! Each step is a task on Node's thread pool that waits only briefly, so none keeps a process or a worker from ending.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use napi::{Env, Task, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    convert::guard,
    extract::{ExtractOptions, options},
    value::Js,
};
use crate::{
    compat::extractor::Outcome,
    error::{self, catch_panic},
    mailbox::{
        self, Input, Item, Pool, State, Stopper,
        export::{Export, Filter, Plan, Template},
        shape,
    },
    value::{Value, some},
};

const STEP: Duration = Duration::from_millis(50);
/// How many batches one step hands over, if they are ready.
const STEP_BATCHES: usize = 2;
const MAX_THREADS: usize = 256;

#[napi(object, object_to_js = false)]
pub struct MailboxInput {
    /// Absolute. Absent for standard input.
    pub path: Option<String>,
    pub shown: String,
}

fn inputs(given: Vec<MailboxInput>) -> Vec<Input> {
    given.into_iter().map(|input| Input { path: input.path.map(PathBuf::from), shown: input.shown.into() }).collect()
}

fn threads(given: Option<f64>) -> usize {
    // The threads may outlive the worker that loaded the addon, and their code must too.
    #[cfg(not(target_family = "wasm"))]
    retain_current_module_for_unload_safety();
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    given.map_or_else(cores, |count| count as usize).min(MAX_THREADS)
}

/// A run that starts with its first step, off the JavaScript thread.
struct Run<T> {
    start: Mutex<Option<Start<T>>>,
    running: Mutex<Option<T>>,
    stopper: Mutex<Option<Stopper>>,
}

type Start<T> = Box<dyn FnOnce() -> error::Result<(Stopper, T)> + Send>;

impl<T: Send + 'static> Run<T> {
    fn new(start: Start<T>) -> Arc<Self> {
        Arc::new(Self { start: Mutex::new(Some(start)), running: Mutex::new(None), stopper: Mutex::new(None) })
    }

    /// Resolves to null once the run is closed.
    fn step(self: &Arc<Self>, work: impl FnOnce(&mut T) -> error::Result<Value> + Send + 'static) -> AsyncTask<Step> {
        let run = Arc::clone(self);
        Step::of(move || {
            let mut running = lock(&run.running);
            let start = lock(&run.start).take();
            if let Some((stopper, started)) = start.map(|start| start()).transpose()? {
                (*lock(&run.stopper), *running) = (Some(stopper), Some(started));
            }
            running.as_mut().map_or(Ok(Value::Null), work)
        })
    }

    /// Never waits for a step.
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

pub struct Step(Option<Box<dyn FnOnce() -> error::Result<Value> + Send>>);

impl Step {
    fn of(work: impl FnOnce() -> error::Result<Value> + Send + 'static) -> AsyncTask<Self> {
        AsyncTask::new(Self(Some(Box::new(work))))
    }
}

impl TypeName for Js {
    fn type_name() -> &'static str {
        "any"
    }

    fn value_type() -> ValueType {
        ValueType::Unknown
    }
}

impl Task for Step {
    type Output = error::Result<Value>;
    type JsValue = Js;

    fn compute(&mut self) -> Result<Self::Output> {
        Ok(self.0.take().map_or(Ok(Value::Null), catch_panic))
    }

    fn resolve(&mut self, env: Env, output: Self::Output) -> Result<Js> {
        output.map(Js::copying).map_err(|error| {
            JsError::from(napi::Error::new(error.code().as_str(), error.to_string())).into_unknown(env).into()
        })
    }
}

#[napi]
pub struct MailboxReader {
    run: Arc<Run<Pool<Item<Outcome>>>>,
    ready: Arc<Mutex<Vec<Item<Outcome>>>>,
}

#[napi]
impl MailboxReader {
    #[napi(constructor, catch_unwind)]
    pub fn new(paths: Vec<MailboxInput>, given: Option<ExtractOptions>, count: Option<f64>) -> Self {
        let (inputs, options, threads) = (inputs(paths), options(given, true), threads(count));
        let run =
            Run::new(Box::new(move || mailbox::read(inputs, options, threads).map(|pool| (pool.stopper(), pool))));
        Self { run, ready: Arc::default() }
    }

    /// Waits a little for items, and resolves to whether there may be more.
    #[napi(ts_return_type = "Promise<boolean | null>")]
    pub fn step(&self) -> AsyncTask<Step> {
        let ready = Arc::clone(&self.ready);
        self.run.step(move |pool| {
            for batch in 0..STEP_BATCHES {
                let patience = if batch == 0 { STEP } else { Duration::ZERO };
                let Some(items) = pool.next(patience)? else { return Ok(false.into()) };
                lock(&ready).extend(items);
            }
            Ok(true.into())
        })
    }

    /// The items of the last step, with the caller's name patterns applied.
    #[napi(catch_unwind, ts_return_type = "any[]")]
    pub fn take(&self, matches: Option<Function<'_, String, bool>>) -> Result<Js> {
        let mut items = std::mem::take(&mut *lock(&self.ready));
        for item in &mut items {
            if let (State::Read(outcome), Some(matches)) = (&mut item.state, &matches) {
                outcome.apply_patterns(|name| matches.call(name.to_owned()))?;
            }
        }
        Ok(Js::lending(Value::array(items.into_iter().map(shape::item))))
    }

    #[napi(catch_unwind)]
    pub fn close(&self) {
        self.run.close();
    }
}

#[napi(object, object_to_js = false)]
pub struct ExportPlan {
    /// Absolute.
    pub output: String,
    pub template: String,
    pub types: Vec<String>,
    pub excluded_types: Vec<String>,
    pub min_size: Option<f64>,
    pub max_size: Option<f64>,
    /// In seconds since 1970.
    pub since: Option<f64>,
    pub before: Option<f64>,
    pub keep_duplicates: bool,
    pub dry_run: bool,
    pub list_files: bool,
    pub threads: Option<f64>,
}

#[napi]
pub struct MailboxExport(Arc<Run<Export>>);

#[napi]
impl MailboxExport {
    #[napi(constructor, catch_unwind)]
    pub fn new(env: &Env, paths: Vec<MailboxInput>, given: Option<ExtractOptions>, asked: ExportPlan) -> Result<Self> {
        // The casts saturate.
        let sizes = asked.min_size.unwrap_or(0.0) as usize..=asked.max_size.unwrap_or(f64::INFINITY) as usize;
        let dates = asked.since.unwrap_or(f64::NEG_INFINITY) as i64..asked.before.unwrap_or(f64::INFINITY) as i64;
        let plan = Plan {
            output: asked.output.into(),
            template: guard(env, || Template::parse(&asked.template))?,
            filter: Filter::new(&asked.types, &asked.excluded_types, sizes),
            dates: asked.since.or(asked.before).map(|_| dates),
            keep_duplicates: asked.keep_duplicates,
            dry_run: asked.dry_run,
            list_files: asked.list_files,
        };
        let (inputs, options, threads) = (inputs(paths), options(given, true), threads(asked.threads));
        let start = move || Export::start(inputs, options, plan, threads).map(|export| (export.stopper(), export));
        Ok(Self(Run::new(Box::new(start))))
    }

    /// Rejects only if the run cannot start.
    #[napi(ts_return_type = "Promise<any>")]
    pub fn step(&self) -> AsyncTask<Step> {
        self.0.step(|export| {
            let step = export.step(STEP);
            Ok(Value::object([
                ("reports", some(Value::array(step.reports.into_iter().map(shape::report)))),
                ("totals", some(shape::totals(&export.totals))),
                ("isLast", some(step.is_last)),
                ("fatal", step.fatal.map(|error| shape::failure(error.into()))),
            ]))
        })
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

/// The number of bytes that an export to `output` will read.
#[napi(ts_return_type = "Promise<number>")]
pub fn mailbox_size(paths: Vec<MailboxInput>, output: String) -> AsyncTask<Step> {
    Step::of(move || Ok(Value::Number(mailbox::total_bytes(inputs(paths), output.as_ref())? as f64)))
}

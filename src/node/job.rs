//! Long work on the caller's own bytes, with no copy of them and no long stall.
//!
//! Node-API cannot pin an ArrayBuffer: a caller may transfer it, and its memory may be freed, whenever JavaScript runs.
//! A task on the thread pool would then read freed memory. So the work has a thread, but only as a stack to pause on:
//! it runs while the JavaScript thread waits in [`Job::step`], which first checks that the bytes are still there, and
//! it parks at a [`pace::checkpoint`] once its slice of time is over.

use std::{
    sync::{
        Arc,
        mpsc::{Receiver, Sender, channel},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use crate::{
    error::{Error, Result, catch_panic},
    pace,
};

const SLICE: Duration = Duration::from_millis(4);

pub struct Job<T> {
    /// The address and the length.
    input: (usize, usize),
    worker: Option<Worker<T>>,
    result: Option<Result<T>>,
}

struct Worker<T> {
    /// Each message lets the thread run until then. Hanging up makes it unwind, which reads no input.
    deadlines: Sender<Instant>,
    /// `None` when it has parked.
    reports: Receiver<Option<Result<T>>>,
    thread: JoinHandle<()>,
}

impl<T: Send + 'static> Job<T> {
    pub fn new(input: &[u8], work: impl Fn(&[u8]) -> Result<T> + Send + Sync + 'static) -> Self {
        let place = (input.as_ptr().expose_provenance(), input.len());
        let work = Arc::new(work);
        let worker = Worker::spawn(place, Arc::clone(&work));
        // Where no thread can be had, as in WebAssembly, the work is done at once.
        let result = worker.is_none().then(|| catch_panic(|| work(input)));
        Self { input: place, worker, result }
    }

    /// Works for a slice of time, and tells whether the job is done. `input` is the array that the job was made with.
    pub fn step(&mut self, input: &[u8]) -> bool {
        let Some(worker) = &self.worker else { return true };
        self.result = if (input.as_ptr().addr(), input.len()) == self.input {
            let _ = worker.deadlines.send(Instant::now() + SLICE);
            worker
                .reports
                .recv()
                .unwrap_or_else(|_| Some(Err(Error::Internal("a worker thread ended early".to_owned()))))
        } else {
            Some(Err(Error::InputDetached))
        };
        if self.result.is_some() {
            self.stop();
        }
        self.result.is_some()
    }

    pub fn finish(&mut self) -> Result<T> {
        self.result.take().unwrap_or_else(|| Err(Error::Internal("a job was finished before it was done".to_owned())))
    }
}

impl<T> Job<T> {
    fn stop(&mut self) {
        if let Some(Worker { deadlines, thread, .. }) = self.worker.take() {
            drop(deadlines);
            let _ = thread.join();
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop();
    }
}

impl<T: Send + 'static> Worker<T> {
    fn spawn(
        (address, length): (usize, usize),
        work: Arc<impl Fn(&[u8]) -> Result<T> + Send + Sync + 'static>,
    ) -> Option<Self> {
        let (deadlines, granted) = channel::<Instant>();
        let (report, reports) = channel();
        let run = move || {
            let Ok(mut deadline) = granted.recv() else { return };
            let parked = report.clone();
            let pacer = move || {
                if Instant::now() >= deadline {
                    let _ = parked.send(None);
                    deadline = granted.recv().unwrap_or_else(|_| std::panic::resume_unwind(Box::new(())));
                }
            };
            // SAFETY: this thread reads only while the JavaScript thread waits in `step`, which has just seen a live
            // array of this address and length. The caller may change bytes between steps, so no `str` borrows them
            // and every index is checked. Shared memory, which can change during a step, is copied in JavaScript.
            let input = unsafe { std::slice::from_raw_parts(std::ptr::with_exposed_provenance(address), length) };
            let _ = report.send(Some(pace::with_pacer(pacer, || catch_panic(|| work(input)))));
        };
        let thread = thread::Builder::new().name("mailsift".to_owned()).stack_size(8 << 20).spawn(run).ok()?;
        Some(Self { deadlines, reports, thread })
    }
}

//! Work on several threads, with the results in the order of the input and a bound on what is held.
//!
//! The threads take turns to read a batch, and each works on the one that it read, while that is in its cache.

use std::{
    collections::VecDeque,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread,
    time::Duration,
};

use crate::error::{Error, Result, catch_panic};

/// No batch is read while this much is waiting for the consumer.
const WINDOW_BYTES: usize = 32 << 20;

const MAX_THREADS: usize = 256;

/// How many threads a pool has. By default, one for each core.
#[derive(Debug, Clone, Copy, Default)]
pub struct Threads(pub Option<usize>);

pub struct Batch<T> {
    pub items: Vec<T>,
    /// About how much memory the items, and then their results, take.
    pub weight: usize,
}

/// Dropping it stops the threads. It does not wait for them, as one may be reading a pipe.
pub struct Pool<T> {
    queue: Arc<Queue<T>>,
    /// Where no thread can be had, as in WebAssembly, the consumer calls this itself.
    inline: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

/// Ends a run from another thread.
pub type Stopper = Box<dyn Fn() + Send + Sync>;

struct Queue<T> {
    state: Mutex<QueueState<T>>,
    has_room: Condvar,
    has_result: Condvar,
}

struct QueueState<T> {
    /// One for each batch that is read and not consumed. `None` while a thread works on it.
    slots: VecDeque<Option<Batch<T>>>,
    /// How many batches the consumer has taken.
    consumed: usize,
    weight: usize,
    /// There are no more batches to read.
    is_read: bool,
    is_stopped: bool,
    panic: Option<Error>,
}

impl<T: Send + 'static> Pool<T> {
    /// `work` also tells how much memory its result takes, which can be many times that of its input.
    pub fn start<I>(
        batches: impl Iterator<Item = Batch<I>> + Send + 'static,
        Threads(threads): Threads,
        work: impl Fn(I) -> (T, usize) + Send + Sync + 'static,
    ) -> Self {
        let state = QueueState {
            slots: VecDeque::new(),
            consumed: 0,
            weight: 0,
            is_read: false,
            is_stopped: false,
            panic: None,
        };
        let queue = Arc::new(Queue { state: Mutex::new(state), has_room: Condvar::new(), has_result: Condvar::new() });
        let (shared, batches) = (Arc::clone(&queue), Mutex::new(batches.fuse()));
        let step: Arc<dyn Fn() -> bool + Send + Sync> = Arc::new(move || {
            catch_panic(|| Ok(shared.step(&batches, &work).is_some())).unwrap_or_else(|panic| {
                shared.stop(Some(panic));
                false
            })
        });
        let spawn = |_| {
            let step = Arc::clone(&step);
            thread::Builder::new().name("mailsift".to_owned()).spawn(move || while step() {}).ok()
        };
        let threads = threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
        let spawned = (0..threads.min(MAX_THREADS)).map_while(spawn).count();
        Self { queue, inline: (spawned == 0).then_some(step) }
    }

    pub fn stopper(&self) -> Stopper {
        let queue = Arc::clone(&self.queue);
        Box::new(move || queue.stop(None))
    }

    /// The next results; none if there were none within `patience`; `None` at the end.
    pub fn next(&mut self, patience: Duration) -> Result<Option<Vec<T>>> {
        let is_waiting = |state: &mut QueueState<T>| !state.is_over() && !matches!(state.slots.front(), Some(Some(_)));
        let mut state = if let Some(step) = &self.inline {
            step();
            lock(&self.queue.state)
        } else {
            let waited = self.queue.has_result.wait_timeout_while(lock(&self.queue.state), patience, is_waiting);
            waited.unwrap_or_else(PoisonError::into_inner).0
        };
        if state.is_over() {
            return state.panic.take().map_or(Ok(None), Err);
        }
        let Some(batch) = state.slots.pop_front_if(|slot| slot.is_some()).flatten() else {
            return Ok(Some(Vec::new()));
        };
        state.consumed += 1;
        state.weight -= batch.weight;
        self.queue.has_room.notify_one();
        Ok(Some(batch.items))
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        self.queue.stop(None);
    }
}

impl<T> QueueState<T> {
    fn is_over(&self) -> bool {
        self.is_stopped || (self.is_read && self.slots.is_empty())
    }
}

impl<T> Queue<T> {
    /// Reads one batch and works on it. `None` if there is no more to do.
    fn step<I>(&self, batches: &Mutex<impl Iterator<Item = Batch<I>>>, work: impl Fn(I) -> (T, usize)) -> Option<()> {
        let (number, Batch { items, weight }) = {
            let mut batches = batches.lock().ok()?;
            let is_full = |state: &mut QueueState<T>| !state.is_stopped && state.weight >= WINDOW_BYTES;
            if self.has_room.wait_while(lock(&self.state), is_full).ok()?.is_stopped {
                return None;
            }
            let batch = batches.next();
            let mut state = lock(&self.state);
            let Some(batch) = batch else {
                state.is_read = true;
                self.has_result.notify_one();
                return None;
            };
            state.weight += batch.weight;
            state.slots.push_back(None);
            (state.consumed + state.slots.len() - 1, batch)
        };
        let (items, weights): (Vec<_>, Vec<usize>) = items.into_iter().map(work).unzip();
        let growth = weights.into_iter().sum::<usize>().saturating_sub(weight);
        let mut state = lock(&self.state);
        state.weight += growth;
        let index = number - state.consumed;
        *state.slots.get_mut(index)? = Some(Batch { items, weight: weight + growth });
        if index == 0 {
            self.has_result.notify_one();
        }
        Some(())
    }

    fn stop(&self, panic: Option<Error>) {
        let mut state = lock(&self.state);
        state.is_stopped = true;
        state.panic = state.panic.take().or(panic);
        state.slots.clear();
        self.has_room.notify_all();
        self.has_result.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{RecvTimeoutError, channel};

    use super::*;

    const PATIENCE: Duration = Duration::from_secs(30);

    fn batch(number: u64) -> Batch<u64> {
        Batch { items: vec![number], weight: WINDOW_BYTES / 8 }
    }

    fn drain(mut pool: Pool<u64>) -> Result<Vec<u64>> {
        let mut all = Vec::new();
        while let Some(items) = pool.next(PATIENCE)? {
            all.extend(items);
        }
        Ok(all)
    }

    #[test]
    fn results_keep_their_order_with_any_number_of_threads() {
        for threads in [0, 1, 7] {
            let uneven = |number: u64| {
                thread::sleep(Duration::from_micros(number * 7919 % 500));
                (number, 0)
            };
            assert!(
                drain(Pool::start((0..200).map(batch), Threads(Some(threads)), uneven)).unwrap().into_iter().eq(0..200)
            );
        }
    }

    #[test]
    fn reading_waits_for_the_consumer_and_ends_with_the_pool() {
        let (sender, read) = channel();
        let mut pool =
            Pool::start((0..).inspect(move |&number| sender.send(number).unwrap()).map(batch), Threads(Some(3)), |n| {
                (n, 0)
            });
        assert!(read.iter().take(8).eq(0..8));
        assert_eq!(read.recv_timeout(Duration::from_millis(50)), Err(RecvTimeoutError::Timeout));
        assert_eq!(pool.next(PATIENCE).unwrap(), Some(vec![0]));
        assert_eq!(read.recv_timeout(PATIENCE), Ok(8));
        drop(pool);
        assert_eq!(read.recv_timeout(PATIENCE), Err(RecvTimeoutError::Disconnected));
    }

    #[test]
    fn a_large_result_fills_the_window() {
        let (sender, read) = channel();
        let batches = (0..).inspect(move |&number| sender.send(number).unwrap()).map(batch);
        let _pool = Pool::start(batches, Threads(Some(1)), |number| (number, WINDOW_BYTES));
        assert_eq!(read.recv_timeout(PATIENCE), Ok(0));
        assert_eq!(read.recv_timeout(Duration::from_millis(50)), Err(RecvTimeoutError::Timeout));
    }

    #[test]
    fn a_panic_is_an_error_and_not_an_early_end() {
        let pool =
            Pool::start(
                (0..9).map(batch),
                Threads(Some(2)),
                |number| if number == 5 { panic!("bug") } else { (number, 0) },
            );
        assert_eq!(drain(pool).unwrap_err().code().as_str(), "ERR_MAILSIFT_INTERNAL");
    }
}

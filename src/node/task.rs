//! Work for Node's thread pool. It owns all that it reads, and its promise always resolves, to a [`Delivery`].

use napi::{Env, Task, bindgen_prelude::*};

use super::delivery::Delivery;
use crate::{
    error::{self, catch_panic},
    wire::packed::{Pack, Packed},
};

pub struct PoolTask(Option<Box<dyn FnOnce() -> error::Result<Delivery> + Send>>);

impl PoolTask {
    /// An error or a panic becomes a result that throws when it is taken.
    pub fn delivering(work: impl FnOnce() -> error::Result<Delivery> + Send + 'static) -> AsyncTask<Self> {
        AsyncTask::new(Self(Some(Box::new(work))))
    }

    /// For work that has one result.
    pub fn answering<T: Pack>(work: impl FnOnce() -> error::Result<T> + Send + 'static) -> AsyncTask<Self> {
        Self::delivering(|| Ok(Delivery::new([Packed::of(work()?)], Vec::new())))
    }
}

impl Task for PoolTask {
    type Output = Delivery;
    type JsValue = Delivery;

    /// A panic that left this function would abort Node.
    fn compute(&mut self) -> Result<Delivery> {
        let work = self.0.take().ok_or_else(|| Error::from_reason("a task ran twice"))?;
        Ok(catch_panic(work).unwrap_or_else(|error| Delivery::new([Err(error)], Vec::new())))
    }

    fn resolve(&mut self, _: Env, delivery: Delivery) -> Result<Delivery> {
        Ok(delivery)
    }
}

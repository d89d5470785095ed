//! `saveAttachments`: the writer runs on the thread pool, on a copy of one file at a time.

use std::sync::{Arc, Mutex};

use napi::{Env, Task, bindgen_prelude::*};
use napi_derive::napi;

use crate::{
    error::{self, Error, catch_panic},
    save::folder::{Folder, WhenTaken},
};

type Work = Box<dyn FnOnce(&mut Folder) -> error::Result<String> + Send>;

#[napi]
pub struct Saver {
    path: String,
    /// Opened by the first task, off the JavaScript thread.
    folder: Arc<Mutex<Option<Folder>>>,
}

#[napi]
impl Saver {
    #[napi(constructor)]
    pub fn new(path: String) -> Self {
        Self { path, folder: Arc::default() }
    }

    /// Resolves to the name that the file got.
    #[napi(ts_return_type = "Promise<string>")]
    pub fn write(&self, name: String, content: &[u8]) -> AsyncTask<SaveTask> {
        let content = content.to_vec();
        self.task(Box::new(move |folder| folder.write(&name, &content)))
    }

    #[napi(ts_return_type = "Promise<string>")]
    pub fn sync(&self) -> AsyncTask<SaveTask> {
        self.task(Box::new(|folder| {
            folder.sync();
            Ok(String::new())
        }))
    }

    fn task(&self, work: Work) -> AsyncTask<SaveTask> {
        AsyncTask::new(SaveTask { path: self.path.clone(), folder: Arc::clone(&self.folder), work: Some(work) })
    }
}

pub struct SaveTask {
    path: String,
    folder: Arc<Mutex<Option<Folder>>>,
    work: Option<Work>,
}

impl Task for SaveTask {
    type Output = error::Result<String>;
    type JsValue = String;

    fn compute(&mut self) -> Result<Self::Output> {
        Ok(catch_panic(|| {
            let mut slot = self.folder.lock().map_err(|_| Error::Internal("an earlier write panicked".to_owned()))?;
            let folder = match &mut *slot {
                Some(folder) => folder,
                None => slot.insert(Folder::open(&self.path, WhenTaken::Number)?),
            };
            folder.durable = true;
            self.work.take().map_or(Ok(String::new()), |work| work(folder))
        }))
    }

    fn resolve(&mut self, env: Env, output: Self::Output) -> Result<String> {
        output.map_err(|error| {
            JsError::from(napi::Error::new(error.code().as_str(), error.to_string())).into_unknown(env).into()
        })
    }
}

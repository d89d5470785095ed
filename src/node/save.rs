//! `saveAttachments`: the writer runs on the thread pool, on a copy of one file at a time.

use std::path::Path;

use napi::{Env, bindgen_prelude::*};
use napi_derive::napi;

use super::{
    bytes::{JsBytes, borrowing},
    call::guard,
    checksums::{Checksums, verified},
    task::PoolTask,
};
use crate::{mime::names::for_saving, save::shared_folder, wire::packed::Null};

/// Delivers the name that the file got. `directory` is absolute.
#[napi(
    ts_args_type = "directory: string, name: string, content: Uint8Array, isIncomplete: boolean, checksums?: Checksums",
    ts_return_type = "Promise<Delivery>"
)]
pub fn save_file(
    env: &Env,
    directory: String,
    name: String,
    content: JsBytes<'_>,
    is_incomplete: bool,
    checksums: Option<Checksums>,
) -> Result<AsyncTask<PoolTask>> {
    let content = guard(env, || {
        borrowing(env, |no_script| verified(content.borrow(no_script)?, checksums.as_ref()).map(<[u8]>::to_vec))
    })?;
    let name = for_saving(&name, is_incomplete);
    Ok(PoolTask::answering(move || shared_folder(Path::new(&directory))?.write(&name, &content)))
}

/// Creates the folder if need be, and makes the names in it last through a power cut.
#[napi(ts_return_type = "Promise<Delivery>")]
pub fn sync_folder(directory: String) -> AsyncTask<PoolTask> {
    PoolTask::answering(move || shared_folder(Path::new(&directory)).map(|folder| folder.sync()).map(|()| Null))
}

//! The only code that knows Node-API. It converts arguments and results, and holds no mail logic.

mod build;
mod compose;
mod convert;
mod eml;
mod extract;
#[allow(unsafe_code)]
mod job;
mod mailbox;
mod save;
#[allow(unsafe_code)]
mod value;
#[cfg(target_os = "wasi")]
#[allow(unsafe_code)]
mod wasi;

//! The only code that knows Node-API. It converts arguments and results, and holds no mail logic.
//!
//! Five files keep the boundary sound:
//!
//! | File | Job |
//! | --- | --- |
//! | `call` | the body of every exported function: errors with a `code`, and no panic |
//! | `bytes` | JavaScript's memory, which Rust sees only inside a closure that runs no JavaScript |
//! | `checksums` | proof that the caller's bytes have not changed since the call began |
//! | `options` | options on their way in |
//! | `delivery` | results on their way out, a step at a time, in Buffers that the engine owns |
//!
//! `job` runs a view on a message: at once, in place, or on the thread pool. `views` lists the APIs that are views,
//! `task` is work for the pool, `strings` makes strings, and `wasi` passes file paths to the WebAssembly host. Each other
//! file has the exports of one API.

mod answer;
mod build;
#[allow(unsafe_code)]
mod bytes;
mod call;
mod checksums;
mod compose;
#[allow(unsafe_code)]
mod delivery;
mod eml_format;
mod extractor;
mod job;
#[cfg(feature = "paths")]
mod mailbox;
mod mailparser;
mod options;
mod save;
mod sift;
mod strings;
mod task;
mod views;
#[cfg(target_os = "wasi")]
#[allow(unsafe_code)]
mod wasi;
#[cfg(feature = "paths")]
mod wildcards;

//! mailsift: raw e-mail in, what the sender meant to send out.
//!
//! ```
//! use mailsift::{SiftOptions, sift};
//!
//! let raw = b"From: Ada <ada@example.com>\r\n\
//!     Content-Type: multipart/mixed; boundary=b\r\n\r\n\
//!     --b\r\n\r\nSee the file.\r\n\
//!     --b\r\nContent-Disposition: attachment; filename=sum.csv\r\n\r\ntotal,12\r\n\
//!     --b--\r\n";
//! let mut mail = sift(raw, &SiftOptions::default())?;
//! assert_eq!(mail.body.text.as_deref(), Some("See the file."));
//!
//! // A file stays a range of the input until its bytes are asked for.
//! let attachment = mail.attachments.remove(0);
//! assert_eq!(attachment.file.filename, "sum.csv");
//! assert_eq!(attachment.content.into_bytes(raw), b"total,12");
//! # Ok::<(), mailsift::Error>(())
//! ```
//!
//! This Rust API is for contributors, and may change in any release. The npm package is the product.
//!
//! A message is understood once, as a `Mail`. Every API is a view of that: a function from bytes and an options struct
//! to a result struct.
//!
//! ```text
//! bytes -> formats -> mime -> mail -> segments -> sift -> a result struct -> wire -> JS objects
//! ```
//!
//! A module uses only those above it in this table, only `node` uses `wire`, and no two files use each other.
//! `__test__/layout.test.js` checks all three.
//!
//! | Module | Job |
//! | --- | --- |
//! | `error` | one error enum, and its codes |
//! | `warning` | what may mean that a file is missing or damaged |
//! | `limits` | every limit, and the budget of one call |
//! | `memory` | makes large allocations cheap to fill and to grow |
//! | `mime` | bytes to a tree of parts: the splitter, headers, charsets, encodings, addresses, dates, file names |
//! | `html` | one tokenizer, one finder of references and one resolver of them; HTML as text; safe HTML |
//! | `compose` | the one MIME writer, behind `BodyCT`, `build` and the Outlook readers |
//! | `formats` | one `detect`, and a reader for each other form: `.msg`, `.pst`, TNEF, S/MIME, mbox, `.emlx`, archives |
//! | `mail` | `Mail`: the envelope, the bodies, the files, and whether a machine sent it. It opens wrappers, and decodes only on demand |
//! | `segments` | a body cut into the sender's words, the signature and the history, and where its pictures stand |
//! | `sift` | evidence about each file, the rules that judge it, and the result of [`sift()`] |
//! | `write` | a message from its fields, for `build`, and the fields of a reply or a forward |
//! | `save` | the one way to write a file |
//! | `compat` | the shapes and quirks of each package that mailsift replaces |
//! | `mailbox` | many messages on all cores, for `siftMailbox` and the `mailsift` command |
//! | `wire` | JavaScript's values: options in, packed results out |
//! | `node` | the only code that knows Node-API; no mail logic |

// `node` is the user of most of the crate, so only a build that has all of it can tell what is dead.
#![cfg_attr(any(test, not(all(feature = "node", feature = "paths"))), allow(dead_code, unused_imports))]

mod compat;
mod compose;
mod error;
mod formats;
mod html;
mod limits;
mod mail;
#[cfg(feature = "paths")]
mod mailbox;
#[allow(unsafe_code)]
mod memory;
mod mime;
// A test binary has no Node to link to.
#[cfg(all(feature = "node", any(not(test), rust_analyzer)))]
mod node;
mod save;
mod segments;
mod sift;
#[cfg(test)]
mod testing;
mod warning;
mod wire;
mod write;

pub use error::{Error, ErrorCode, Result};
pub use limits::Limits;
pub use sift::{AttachedMessages, RuleId, SiftOptions, SiftedFile, SiftedMail, sift};

/// What the targets in `fuzz/` call. They link the crate without the binding.
#[cfg(all(feature = "paths", not(feature = "node")))]
pub mod internals {
    pub use crate::{
        compat::mailparser,
        formats::{Opened, archive, msg, pst, smime, tnef},
        html::link_images,
        limits::Budget,
        mime::uuencode,
    };
}

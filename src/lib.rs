//! mailsift: raw e-mail in, the files that the sender meant to send out.
//!
//! A message is understood once, as a [`mail::Mail`], and every API is a view of that:
//!
//! ```text
//! bytes -> formats -> mime -> mail -> sift -> a view -> packed -> JS objects
//! ```
//!
//! A module uses only those above it in this table, and no two files use each other. `__test__/layout.test.js` checks
//! both.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`error`] | one error enum, and its codes |
//! | [`warning`] | what may mean that a file is missing or damaged |
//! | [`options`] | how a caller's options become a struct |
//! | [`limits`] | every limit, and the budget of one call |
//! | [`memory`] | makes large allocations cheap to fill and to grow |
//! | [`mime`] | bytes to a tree of parts: the splitter, headers, charsets, encodings, addresses, dates, file names |
//! | [`packed`] | the one form in which results cross to JavaScript |
//! | [`html`] | one tokenizer, and what is built on it: references to parts, HTML as text, and safe HTML |
//! | [`compose`] | the one MIME writer, behind `BodyCT`, `build` and the Outlook readers |
//! | [`formats`] | one `detect`, and a reader for each other form: `.msg`, `.pst`, TNEF, S/MIME, mbox, `.emlx`, archives |
//! | [`mail`] | `Mail`: the envelope, the bodies and the files. It opens wrappers, and decodes only on demand |
//! | [`sift`] | smart mode: evidence about each file, the rules that judge it, and its name |
//! | [`write`](mod@write) | a whole message from its fields: `build` |
//! | [`save`] | the one way to write a file |
//! | [`compat`] | the shapes and quirks of each package that mailsift replaces |
//! | [`mailbox`] | many messages on all cores, for `extractMailbox` and the `mailsift` command |
//! | `node` | the only code that knows Node-API; no mail logic |

pub mod compat;
pub mod compose;
pub mod error;
pub mod formats;
pub mod html;
pub mod limits;
pub mod mail;
#[cfg(feature = "paths")]
pub mod mailbox;
pub mod mime;
// A test binary has no Node to link to.
#[cfg(all(feature = "node", any(not(test), rust_analyzer)))]
mod node;

#[allow(unsafe_code)]
pub mod memory;
pub mod save;
pub mod segments;
pub mod sift;
#[cfg(test)]
mod testing;
pub mod warning;
pub mod wire;
use wire::{options, packed};
pub mod write;

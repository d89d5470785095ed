//! mailsift: raw e-mail in, the files that the sender meant to send out.
//!
//! ```text
//! bytes -> input (BOM, UTF-16, CR, emlx, .msg) -> split -> parts -> verdicts -> decode what is kept -> JS objects
//! ```
//!
//! | Module | Job |
//! | --- | --- |
//! | [`message`] | bytes to parts: input forms, splitting, headers, names, wrappers |
//! | [`extract`] | parts to verdicts: classic rules, smart rules, the log |
//! | [`eml`] | `parse`, `read`, `build` and `unpack` |
//! | [`compose`] | the writer behind `BodyCT` and `BranchableCT` |
//! | [`mailbox`] | many messages on all cores, for `extractMailbox` and the `mailsift` command |
//! | [`folder`] | the one way to write files |
//! | [`error`], [`warning`], [`limits`] | what can go wrong, and every limit |
//! | [`pace`] | checkpoints at which long work lets the event loop run |
//! | [`memory`] | large buffers, and their reuse |
//! | [`value`] | results in the shape that JavaScript sees |
//! | `node` | the only code that knows Node-API; no mail logic |

pub mod compat;
pub mod compose;
pub mod error;
pub mod formats;
pub mod html;
pub mod limits;
pub mod mail;
pub mod mailbox;
pub mod memory;
pub mod mime;
#[cfg(all(feature = "node", not(test)))]
mod node;
pub mod pace;
pub mod save;
pub mod sift;
#[cfg(test)]
mod testing;
pub mod value;
pub mod warning;

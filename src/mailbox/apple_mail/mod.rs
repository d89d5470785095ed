//! Apple Mail's own store, and the mailboxes that it exports.
//!
//! ```text
//! Inbox.mbox/mbox                                      an export
//! Inbox.mbox/UUID/Data/3/1/Messages/13007.emlx         the store, in which Bills.mbox may be inside Inbox.mbox
//! Inbox.mbox/UUID/Data/3/1/Messages/13008.partial.emlx
//! Inbox.mbox/UUID/Data/3/1/Attachments/13008/2.1/a.pdf the decoded content of its part 2.1
//! ```

mod attachments;
mod layout;
mod partial;
mod plist;

pub use self::{
    attachments::DetachedFiles,
    layout::{folder_of, is_attachments_folder},
    partial::restore,
    plist::received_time,
};

//! What a path in Apple Mail's store or in an export stands for.

use std::{fs, path::Path};

use crate::mailbox::folders::{has_extension, name_of};

/// The mail folder of a file. `is_on_disk` is false for a path in an archive.
pub fn folder_of(file: &Path, is_on_disk: bool) -> Option<String> {
    let is_stored = has_extension(file, &["emlx"]) || file.iter().any(|name| name == "Attachments");
    let reach = if is_stored { usize::MAX } else { usize::from(file.ends_with("mbox")) };
    let mailbox = file.ancestors().skip(1).take(reach).find(|folder| mailbox_name(folder).is_some())?;
    // An export has the folders below `Inbox.mbox` in a plain `Inbox` beside it.
    let has_mailbox = |folder: &Path| is_on_disk && folder.with_added_extension("mbox").is_dir();
    let name = |folder| mailbox_name(folder).or_else(|| has_mailbox(folder).then(|| name_of(folder)));
    let mut names: Vec<_> = mailbox.ancestors().map_while(name).collect();
    names.reverse();
    Some(names.join("/"))
}

/// An export is named `Inbox.partial.mbox` until it is complete.
fn mailbox_name(folder: &Path) -> Option<String> {
    let stem = folder.file_stem().filter(|_| has_extension(folder, &["mbox", "imapmbox"]))?.to_string_lossy();
    Some(stem.strip_suffix(".partial").unwrap_or(&stem).to_owned())
}

/// Whether it holds the files of the messages beside it, which are no mail of their own.
pub fn is_attachments_folder(folder: &Path) -> bool {
    let has_emlx = |entries: fs::ReadDir| entries.flatten().any(|entry| has_extension(&entry.path(), &["emlx"]));
    folder.ends_with("Attachments") && fs::read_dir(folder.with_file_name("Messages")).is_ok_and(has_emlx)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_the_chain_of_mailboxes_around_a_file() {
        let cases = [
            ("export/Junk.mbox/mbox", Some("Junk")),
            ("Junk.partial.mbox/mbox", Some("Junk")),
            ("V10/A/[Gmail].mbox/v1.2.mbox/U/Data/3/1/Messages/13007.emlx", Some("[Gmail]/v1.2")),
            ("old.mbox/IMAP-ada/INBOX.imapmbox/Messages/7.partial.emlx", Some("INBOX")),
            ("takeout.mbox/All mail.mbox", None),
            ("takeout.mbox/Mail/mbox", None),
            ("Messages/7.emlx", None),
        ];
        for (path, folder) in cases {
            assert_eq!(folder_of(path.as_ref(), false).as_deref(), folder, "{path}");
        }
    }
}

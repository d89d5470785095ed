//! A Thunderbird profile: its folders, and the dead copies that stay in them until they are compacted.
//!
//! Each account is a directory in `Mail` or `ImapMail`. A folder is an mbox or a maildir with no `new`, its index is
//! `Name.msf`, and the folders below it are in `Name.sbd`.

use std::path::{Path, PathBuf};

use super::folders::{decode_imap_name, name_of, stored_headers};
use crate::mime::headers::Field;

/// `nsMsgMessageFlags::Expunged`. A message that is only marked as deleted on an IMAP server is still listed.
const EXPUNGED: u16 = 0x0008;
/// What a server or Google Takeout puts above all that the sender wrote.
const DELIVERY_FIELDS: [&str; 5] = ["received", "return-path", "delivered-to", "x-gm-thrid", "x-gmail-labels"];

pub fn has_index(folder: &Path) -> bool {
    folder.with_added_extension("msf").is_file()
}

pub fn is_subfolder(folder: &Path) -> bool {
    folder.parent().and_then(Path::extension).is_some_and(|extension| extension == "sbd")
}

/// The path of the mail folder that an mbox or a maildir is. `None` unless `is_known`, or its location shows it to be one.
pub fn folder_of(path: &Path, is_known: bool) -> Option<String> {
    let parents = path.ancestors().skip(1).map_while(|parent| name_of(parent).strip_suffix(".sbd").map(str::to_owned));
    let names: Vec<_> = [name_of(path)].into_iter().chain(parents).collect();
    let above = |steps: usize| path.ancestors().nth(names.len() + steps).map(name_of).unwrap_or_default();
    let (account, is_imap, is_local) = (above(0), above(1) == "ImapMail", above(1) == "Mail");
    // Other programs have a `Mail` too, so there a dot in the name is taken to start an extension.
    let is_in_account = is_imap || (is_local && (path.extension().is_none() || account == "Local Folders"));
    let is_folder = is_known || is_in_account || names.len() > 1;
    let names = names.into_iter().rev().map(|name| if is_local { name } else { decode_imap_name(name) });
    is_folder.then(|| names.collect::<Vec<_>>().join("/"))
}

/// Thunderbird stores the IMAP folder `Junk` as `Junk-1` if a `Junk.msf` is left over. Gives the folder without such
/// numbers. Where `Junk` has mail of its own, `Junk-1` may be a folder that the user named, and stays.
pub fn unnumbered_folder_of(mbox: &Path) -> Option<String> {
    mbox.iter().find(|name| *name == "ImapMail")?;
    let (mut real, mut plain) = (PathBuf::new(), PathBuf::new());
    for component in mbox {
        let name = component.to_string_lossy();
        let (name, ending) = name.strip_suffix(".sbd").map_or((&*name, ""), |name| (name, ".sbd"));
        let is_left_over = |base: &Path| has_index(base) && !base.metadata().is_ok_and(|file| file.len() > 0);
        let base = name.rsplit_once('-').filter(|(base, number)| {
            matches!(number.as_bytes(), [b'1'..=b'9'] | [b'1'..=b'9', b'0'..=b'9']) && is_left_over(&real.join(base))
        });
        plain.push([base.map_or(name, |(base, _)| base), ending].concat());
        real.push(component);
    }
    folder_of(&plain, true).filter(|_| plain != real)
}

/// The shortened copies of messages that are kept for Windows Search and Spotlight.
pub fn is_search_copy(path: &Path) -> bool {
    path.parent().and_then(Path::extension).is_some_and(|extension| extension == "mozmsgs")
}

/// Whether the message was deleted, or moved to another folder. Any sender can write the header. But in a profile
/// Thunderbird's own is the first, and elsewhere one counts only if it was added after delivery.
pub fn is_expunged(message: &[u8], is_in_profile: bool) -> bool {
    let is_status = |field: &Field<'_>| field.is("x-mozilla-status");
    let is_delivery = |field: &Field<'_>| !is_in_profile && DELIVERY_FIELDS.iter().any(|name| field.is(name));
    let status = stored_headers(message).take_while(|field| !is_delivery(field)).find(is_status);
    status.and_then(|field| u16::from_str_radix(&field.text(), 16).ok()).is_some_and(|flags| flags & EXPUNGED != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_known_by_its_location_or_its_index() {
        let of = |path: &str, is_known| folder_of(path.as_ref(), is_known);
        assert_eq!(of("x/Inbox.sbd/Work.sbd/2025", false).unwrap(), "Inbox/Work/2025");
        assert_eq!([of("ImapMail/example.org/Sent", false).unwrap(), of("Sent", true).unwrap()], ["Sent"; 2]);
        assert_eq!(of("Mail/Local Folders/example.com", false).unwrap(), "example.com");
        for other in ["Takeout/Mail/All mail.mbox", "Mail/2025/all.mbox", "box"] {
            assert_eq!(of(other, false), None, "{other}");
        }
    }

    #[test]
    fn names_are_decoded_except_in_a_local_account() {
        let of = |path: &str| folder_of(path.as_ref(), true).unwrap();
        assert_eq!(of("ImapMail/example.org/B&APw-ro.sbd/R&-D"), "Büro/R&D");
        assert_eq!([of("copy/Entw&APw-rfe"), of("copy/Q&A")], ["Entwürfe", "Q&A"]);
        assert_eq!(of("Mail/Local Folders/R&-D.sbd/R&-D"), "R&-D/R&-D");
    }

    #[test]
    fn only_the_flag_that_thunderbird_set_counts() {
        let cases = [
            ("X-UIDL: 1\nX-Mozilla-Status: 000b\nReceived: by x\n\n", [true, true]),
            ("Received: by x\r\nX-Mozilla-Status: 8009\r\n\r\n", [false, true]),
            ("X-Mozilla-Status: 0001\nX-Mozilla-Status: 0009\n\n", [false, false]),
            ("X-Mozilla-Status2: 00200008\nX-Mozilla-Status: 0801\n\n", [false, false]),
            ("X-Mozilla-Status: xxxx\n\n", [false, false]),
            ("To: a@x\n\nX-Mozilla-Status: 0009\n", [false, false]),
        ];
        for (message, expected) in cases {
            assert_eq!([false, true].map(|it| is_expunged(message.as_bytes(), it)), expected, "{message}");
        }
    }
}

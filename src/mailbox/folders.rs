//! Works out a message's mail folders from each mail program's layout on disk. Folder paths are separated by `/`.

use std::path::Path;

use encodify::utf7;

use crate::compose::{field, header::Header};
use crate::mime::{head, headers::fields, lines};

/// How much of a message is searched for labels. Gmail puts them first.
const LABELS_WITHIN_BYTES: usize = 16 << 10;

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// `maildir` holds `cur` and `new`. In Maildir++ the top one is the inbox, and `.Work.2025` beside them is a folder.
pub fn of_maildir(maildir: &Path, has_dotted_folders: bool) -> String {
    let name = name_of(maildir);
    if has_dotted_folders || name.is_empty() || name.trim_start_matches('.').eq_ignore_ascii_case("maildir") {
        return "Inbox".to_owned();
    }
    let name = name.strip_prefix('.').map(|dotted| dotted.replace('.', "/")).unwrap_or(name);
    // IMAP servers write `Entwürfe` as `Entw&APw-rfe` (RFC 3501, 5.1.3). Other programs write names as they are.
    utf7::IMAP.decode(&name).unwrap_or(name)
}

/// `None` unless the mbox is in a Thunderbird profile, where the folders below `Inbox` are in `Inbox.sbd`, and each
/// account is in `Mail` or `ImapMail`. `has_index` if its `.msf` is beside it.
pub fn of_thunderbird(mbox: &Path, has_index: bool) -> Option<String> {
    let parents = mbox.ancestors().skip(1).map_while(|parent| name_of(parent).strip_suffix(".sbd").map(str::to_owned));
    let mut names: Vec<_> = [name_of(mbox)].into_iter().chain(parents).collect();
    let is_in_account = mbox.extension().is_none()
        && mbox.ancestors().nth(2).is_some_and(|above| matches!(&*name_of(above), "Mail" | "ImapMail"));
    names.reverse();
    (has_index || is_in_account || names.len() > 1).then(|| names.join("/"))
}

/// The labels in the `X-Gmail-Labels` header that Google Takeout adds. A label with a comma is quoted.
pub fn gmail_labels(message: &[u8]) -> Vec<String> {
    let header = lines(head(message, LABELS_WITHIN_BYTES)).take_while(|line| !matches!(*line, b"\n" | b"\r\n"));
    let Some(field) = fields(&message[..header.map(<[u8]>::len).sum()]).find(|field| field.is("x-gmail-labels")) else {
        return Vec::new();
    };
    let (mut is_quoted, has_pairs) = (false, memchr::memchr_iter(b'"', field.value).count().is_multiple_of(2));
    let ends_label = |c| {
        is_quoted ^= c == '"' && has_pairs;
        c == ',' && !is_quoted
    };
    let unquoted = |label: &str| {
        let inner = label.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inner.map_or_else(|| label.to_owned(), |inner| inner.replace("\"\"", "\""))
    };
    field.readable().split(ends_label).map(|label| unquoted(label.trim())).filter(|label| !label.is_empty()).collect()
}

/// The `X-Gmail-Labels` header that lists `folders`. `None` if there are none, or the message has labels of its own.
pub fn missing_labels_header(message: &[u8], folders: &[String]) -> Option<Header> {
    let quoted = |label: &String| match label.contains([',', '"']) || label.trim() != label {
        true => format!("\"{}\"", label.replace('"', "\"\"")),
        false => label.clone(),
    };
    let labels = || folders.iter().map(quoted).collect::<Vec<_>>().join(",");
    (!folders.is_empty() && gmail_labels(message).is_empty()).then(|| field::text("X-Gmail-Labels", &labels()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_maildir_is_named_by_its_folder() {
        let paths = ["a/Maildir", "a/.Work.Entw&APw-rfe", "Mail/Sent", ".R&-D", "R&D-team"];
        let names = ["Inbox", "Work/Entwürfe", "Sent", "R&D", "R&D-team"];
        assert_eq!(paths.map(|path| of_maildir(path.as_ref(), false)), names);
    }

    #[test]
    fn only_an_mbox_of_thunderbird_is_a_folder() {
        let of = |path: &str, has_index| of_thunderbird(path.as_ref(), has_index);
        assert_eq!(of("x/Inbox.sbd/Work.sbd/2025", false).unwrap(), "Inbox/Work/2025");
        assert_eq!([of("ImapMail/example.org/Sent", false).unwrap(), of("Sent", true).unwrap()], ["Sent"; 2]);
        assert_eq!([of("Takeout/Mail/All mail.mbox", false), of("box", false)], [None, None]);
    }

    #[test]
    fn labels_may_be_quoted_folded_and_encoded() {
        let labels =
            gmail_labels(b"To: a@x\r\nX-Gmail-Labels: Inbox,\"Bills, paid\",\r\n =?UTF-8?Q?B=C3=BCro/Alt?=\r\n\r\n");
        assert_eq!(labels, ["Inbox", "Bills, paid", "Büro/Alt"]);
        assert!(gmail_labels(b"To: a@x\n\nX-Gmail-Labels: Inbox\n").is_empty());
    }
}

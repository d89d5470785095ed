//! Works out a message's mail folders from a Maildir or from Gmail's labels. Folder paths are separated by `/`.

use std::path::Path;

use encodify::utf7;

use crate::{
    compose::{field, header::Header},
    mime::{
        head,
        headers::{Field, fields},
        lines,
    },
};

/// How much of a message is searched for the headers that a store adds. They come first.
const STORED_WITHIN_BYTES: usize = 16 << 10;

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
}

/// IMAP servers write `Entwürfe` as `Entw&APw-rfe` (RFC 3501, 5.1.3). Other programs write names as they are.
pub fn decode_imap_name(name: String) -> String {
    utf7::IMAP.decode(&name).unwrap_or(name)
}

/// The first headers of a message, among which are any that its store added.
pub fn stored_headers(message: &[u8]) -> impl Iterator<Item = Field<'_>> {
    let header = lines(head(message, STORED_WITHIN_BYTES)).take_while(|line| !matches!(*line, b"\n" | b"\r\n"));
    fields(&message[..header.map(<[u8]>::len).sum()])
}

/// `maildir` holds `cur` and `new`. In Maildir++ the top one is the inbox, and `.Work.2025` beside them is a folder.
pub fn of_maildir(maildir: &Path, has_dotted_folders: bool) -> String {
    let name = name_of(maildir);
    if has_dotted_folders || name.is_empty() || name.trim_start_matches('.').eq_ignore_ascii_case("maildir") {
        return "Inbox".to_owned();
    }
    decode_imap_name(name.strip_prefix('.').map(|dotted| dotted.replace('.', "/")).unwrap_or(name))
}

/// The labels in the `X-Gmail-Labels` header that Google Takeout adds. A label with a comma is quoted.
pub fn gmail_labels(message: &[u8]) -> Vec<String> {
    let Some(field) = stored_headers(message).find(|field| field.is("x-gmail-labels")) else {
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

/// The `X-Gmail-Labels` header to put above a message, unless its own labels start with `folders`. Any sender can write
/// those, so they come after the folder that it is known to be in.
pub fn missing_labels_header(message: &[u8], folders: &[String]) -> Option<Header> {
    let quoted = |label: &String| match label.contains([',', '"']) || label.trim() != label {
        true => format!("\"{}\"", label.replace('"', "\"\"")),
        false => label.clone(),
    };
    let own = gmail_labels(message);
    let all = folders.iter().chain(own.iter().filter(|label| !folders.contains(label)));
    (!own.starts_with(folders)).then(|| field::text("X-Gmail-Labels", &all.map(quoted).collect::<Vec<_>>().join(",")))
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
    fn labels_may_be_quoted_folded_and_encoded() {
        let labels =
            gmail_labels(b"To: a@x\r\nX-Gmail-Labels: Inbox,\"Bills, paid\",\r\n =?UTF-8?Q?B=C3=BCro/Alt?=\r\n\r\n");
        assert_eq!(labels, ["Inbox", "Bills, paid", "Büro/Alt"]);
        assert!(gmail_labels(b"To: a@x\n\nX-Gmail-Labels: Inbox\n").is_empty());
    }
}

//! When a message was received, for one that has no `Date`.

use std::path::Path;

use super::{
    source::Source,
    stored::{MessageBytes, read_envelope},
};

/// By its headers, or else by how its mailbox stores it. In seconds since 1970.
pub fn received_time(message: &MessageBytes, source: &Source) -> Option<i64> {
    let in_headers = read_envelope(message.bytes(), |envelope| envelope.received_time());
    let path = source.inside.last().unwrap_or(&source.path);
    in_headers.or(message.stored_time).or_else(|| maildir_time(Path::new(path)))
}

/// The name of a file in a Maildir starts with the time of its delivery, as in `1740994200.M1P2.host`.
fn maildir_time(path: &Path) -> Option<i64> {
    let is_in_maildir = path.parent()?.file_name().is_some_and(|folder| folder == "cur" || folder == "new");
    let name = path.file_name().filter(|_| is_in_maildir)?.to_str()?;
    let digits = name.bytes().take_while(u8::is_ascii_digit).count();
    ((9..=10).contains(&digits) && name[digits..].starts_with(['.', '_'])).then(|| name[..digits].parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_maildir_names_its_files_by_time() {
        assert_eq!(maildir_time("a/cur/1740994200.M1P2.host:2,S".as_ref()), Some(1_740_994_200));
        for other in ["a/1740994200.eml", "cur/17.eml", "cur/1740994200123.host", "cur/1740994200x", ""] {
            assert_eq!(maildir_time(other.as_ref()), None, "{other}");
        }
    }
}

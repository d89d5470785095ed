//! File names: what makes one safe to join to a folder, and what makes several distinct.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
};

use unicode_normalization::UnicodeNormalization;

use super::text::{is_invisible, trim};

const MAX_BYTES: usize = 255;

/// `name` with separators and control characters replaced. `None` if it is blank, `.` or `..`.
pub fn without_path(name: &str) -> Option<String> {
    let is_name = !matches!(trim(name), "" | "." | "..");
    is_name.then(|| name.replace(|c: char| c == '/' || c == '\\' || c.is_control(), "_"))
}

/// `name` without what mail software leaves around one: a NUL at its end, stray quotes, and invisible marks.
pub fn tidy(name: &str) -> Cow<'_, str> {
    if !name.is_ascii() && name.contains(is_invisible) {
        return without_quotes(&name.replace(is_invisible, "")).to_owned().into();
    }
    without_quotes(name).into()
}

fn without_quotes(name: &str) -> &str {
    let name = name.trim_end_matches(|c: char| c.is_control() || c == ' ');
    // A closing quote that is missing, or escaped by mistake, draws the parameters after it into the name.
    let name = match name.split_once(';') {
        Some((own, rest)) if own.contains('.') && is_parameter(rest) => own,
        _ => name,
    };
    let quotes = name.bytes().filter(|&byte| byte == b'"').count();
    let inside = |quote: char| name.strip_prefix(quote)?.strip_suffix(quote).filter(|inner| !inner.contains(quote));
    match inside('"').or_else(|| inside('\'')) {
        Some(inner) => inner,
        None if quotes % 2 == 1 => name.trim_matches('"'),
        None => name,
    }
}

fn is_parameter(text: &str) -> bool {
    let name = text.trim_start().split_once('=').map(|(name, _)| name);
    name.is_some_and(|name| matches!(name, "size" | "charset" | "name" | "filename") || name.ends_with("-date"))
}

/// A name that Windows, macOS and Linux all accept, with the extension kept. It never starts with a dot, so that no
/// sender can hide a file, or make a `.profile` or an `.htaccess`.
pub fn portable(name: &str) -> String {
    // The marks that reverse the direction of text can make `fdp.exe` look like `exe.pdf`.
    let is_refused = |c: char| "<>:\"|?*".contains(c) || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let name = without_path(name).unwrap_or_default().replace(is_refused, "_");
    let name = trim(&name).trim_end_matches(['.', ' ']);
    let name = with_suffix(if name.is_empty() { "attachment" } else { name }, "");
    if is_device(&name) || name.starts_with('.') { with_suffix(&format!("_{name}"), "") } else { name }
}

/// Windows reserves these names for devices, whatever extension follows.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT")).map(|number| number.chars().collect::<Vec<_>>());
    matches!(stem.as_str(), "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || matches!(port.as_deref(), Some(['0'..='9' | '¹' | '²' | '³']))
}

/// The stem, and the extension with its dot. `.tar.gz` and `.xml.p7m` each count as one extension.
pub fn split_extension(name: &str) -> (&str, &str) {
    let last_dot = |name: &str| {
        let is_extension = |text: &str| (1..=16).contains(&text.len()) && !text.contains(' ');
        name.rfind('.').filter(|&dot| dot > 0 && is_extension(&name[dot + 1..]))
    };
    let Some(dot) = last_dot(name) else { return (name, "") };
    let is_double =
        |&inner: &usize| name[inner..dot].eq_ignore_ascii_case(".tar") || name[dot..].eq_ignore_ascii_case(".p7m");
    name.split_at(last_dot(&name[..dot]).filter(is_double).unwrap_or(dot))
}

/// `name (number).ext`, or `name.ext` for 1.
pub fn numbered(name: &str, number: usize) -> String {
    if number > 1 { with_suffix(name, &format!(" ({number})")) } else { name.to_owned() }
}

/// `name (incomplete).ext`, for a file that was cut short.
pub fn incomplete(name: &str) -> String {
    with_suffix(name, " (incomplete)")
}

/// The portable name under which a file is saved. One that was cut short must not pass for whole.
pub fn for_saving(name: &str, is_incomplete: bool) -> String {
    if is_incomplete { incomplete(&portable(name)) } else { portable(name) }
}

/// Puts `suffix` before the extension, and shortens the stem until the whole fits.
fn with_suffix(name: &str, suffix: &str) -> String {
    let (stem, extension) = split_extension(name);
    let room = MAX_BYTES - suffix.len() - extension.len();
    let stem =
        if stem.len() > room { stem[..stem.floor_char_boundary(room)].trim_end_matches(['.', ' ']) } else { stem };
    format!("{}{suffix}{extension}", if stem.is_empty() { "_" } else { stem })
}

/// Equal for names that differ only in letter case or Unicode normalization, which some file systems ignore.
pub fn fold(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_uppercase().to_lowercase().nfd().collect() }
}

/// The names in use, in a message or a folder.
#[derive(Debug, Default)]
pub struct TakenNames {
    folded: HashSet<String>,
    /// The last number used for each name, so that numbering many files of one name takes linear time.
    last_number: HashMap<String, usize>,
}

impl TakenNames {
    /// False if it was taken already.
    pub fn insert(&mut self, name: &str) -> bool {
        self.folded.insert(fold(name))
    }

    /// Takes `name`, or else the first free one of `name (2)`, `name (3)` and so on.
    pub fn claim(&mut self, name: &str) -> String {
        if self.insert(name) {
            return name.to_owned();
        }
        // Long names share a counter if they are equal once truncated to make room for the number.
        let number = self.last_number.entry(fold(&numbered(name, u32::MAX as usize))).or_insert(1);
        loop {
            *number += 1;
            let candidate = numbered(name, *number);
            if self.folded.insert(fold(&candidate)) {
                return candidate;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_never_a_path() {
        assert_eq!(without_path("../a\\b\0\n.pdf").unwrap(), ".._a_b__.pdf");
        assert_eq!(without_path(" a: b?.pdf").unwrap(), " a: b?.pdf");
        assert_eq!([".", "..", " "].map(without_path), [None, None, None]);
    }

    #[test]
    fn portable_names_suit_windows() {
        for (name, made) in [
            ("a: b?.pdf", "a_ b_.pdf"),
            ("nul .tar.gz", "_nul .tar.gz"),
            ("COM¹", "_COM¹"),
            ("a. .", "a"),
            ("...", "attachment"),
            (" .htaccess", "_.htaccess"),
        ] {
            assert_eq!(portable(name), made);
        }
        assert_eq!(portable(&format!("CON{}x.txt", " ".repeat(260))), "_CON.txt");
        assert_eq!(portable("com10.txt"), "com10.txt");
    }

    #[test]
    fn long_names_keep_their_extension() {
        let name = portable(&format!("{}.tar.gz", "ä".repeat(300)));
        assert_eq!(name, format!("{}.tar.gz", "ä".repeat(124)));
        assert_eq!(numbered(&name, 10), format!("{} (10).tar.gz", "ä".repeat(121)));
        assert_eq!(for_saving(&name, true), format!("{} (incomplete).tar.gz", "ä".repeat(117)));
    }

    #[test]
    fn case_and_composition_do_not_make_names_distinct() {
        let mut taken = TakenNames::default();
        let claimed = ["Ä.pdf", "a\u{308}.PDF", "ä (2).pdf", "ä.pdf"].map(|name| taken.claim(name));
        assert_eq!(claimed, ["Ä.pdf", "a\u{308} (2).PDF", "ä (2) (2).pdf", "ä (3).pdf"]);
    }
}

//! Which messages the user asked for, by sender, subject and folder. Letter case counts for nothing.

use unicode_normalization::UnicodeNormalization;

use crate::mime::{address::Mailbox, names};

/// Text without its case. Accents stay on their letters, so that `u` is not found in `ü`.
#[derive(Debug, Clone)]
pub struct Folded(pub String);

impl Folded {
    pub fn of(text: &str) -> Self {
        // Lower case has a second sigma for the ends of words, and a part of a word can end anywhere.
        Self(names::fold(text).nfc().map(|c| if c == 'ς' { 'σ' } else { c }).collect())
    }
}

/// One entry of a list has to match. An empty list allows all.
#[derive(Debug, Clone, Default)]
pub struct Wanted {
    pub senders: Vec<Folded>,
    pub subjects: Vec<Folded>,
    pub folders: Vec<Folded>,
    pub excluded_folders: Vec<Folded>,
}

impl Wanted {
    pub fn allows_sender(&self, sender: Option<&Mailbox>) -> bool {
        self.senders.is_empty() || contains_any(&name_and_address(sender), &self.senders)
    }

    pub fn allows_subject(&self, subject: Option<&str>) -> bool {
        self.subjects.is_empty() || contains_any(subject.unwrap_or_default(), &self.subjects)
    }

    /// `Work` matches `Work`, `Inbox/Work` and `Work/2025`, but not `Homework`.
    pub fn allows_folders(&self, folders: &[String]) -> bool {
        let is_listed = |list: &[Folded]| {
            let is_in = |folder: &String, name: &str| {
                format!("/{}/", Folded::of(folder).0).contains(&format!("/{}/", name.trim_matches('/')))
            };
            list.iter().any(|Folded(name)| folders.iter().any(|folder| is_in(folder, name)))
        };
        (self.folders.is_empty() || is_listed(&self.folders)) && !is_listed(&self.excluded_folders)
    }
}

fn contains_any(text: &str, parts: &[Folded]) -> bool {
    let Folded(text) = Folded::of(text);
    parts.iter().any(|Folded(part)| text.contains(part))
}

/// `Ada <ada@example.org>`, or as much of that as there is.
pub fn name_and_address(sender: Option<&Mailbox>) -> String {
    match sender.map_or((None, None), |from| (from.name.as_deref(), from.address.as_deref())) {
        (Some(name), Some(address)) => format!("{name} <{address}>"),
        (name, address) => name.or(address).unwrap_or_default().to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_matches_by_whole_names() {
        let wanted = Wanted { folders: vec![Folded::of("BÜRO")], ..Wanted::default() };
        let folders = ["Büro", "Inbox/bu\u{308}ro", "Büro/2025", "Hauptbüro"];
        assert_eq!(folders.map(|folder| wanted.allows_folders(&[folder.to_owned()])), [true, true, true, false]);
        assert!(!wanted.allows_folders(&[]) && Wanted::default().allows_folders(&[]));
    }
}

//! Addresses as `getEmailAddress` gives them.

use crate::{
    error::Result,
    limits::Budget,
    mime::{
        address::{self, Mailbox},
        trim,
    },
};

#[derive(Debug)]
pub struct EmailAddress {
    pub name: Option<String>,
    pub email: String,
}

/// The addresses of unfolded headers.
pub fn objects(headers: &[String], budget: &Budget) -> Result<Vec<EmailAddress>> {
    let mut list = Vec::new();
    for header in headers.iter().map(|header| trim(header)) {
        let mailboxes = address::people(header);
        budget.add_header_values(mailboxes.len())?;
        let written = header.contains("=?").then(|| address::written_words(header));
        let was_encoded = |name: &str| written.as_ref().is_some_and(|words| !words.contains(name));
        list.extend(mailboxes.into_iter().filter_map(|mailbox| object(mailbox, header, was_encoded)));
    }
    Ok(list)
}

fn object(
    Mailbox { name, address }: Mailbox,
    header: &str,
    was_encoded: impl Fn(&str) -> bool,
) -> Option<EmailAddress> {
    let name = name.as_deref().map(trim).filter(|name| !name.is_empty());
    let ends_header_in = |word: &str, open: char, close: char| {
        header.strip_suffix(close).and_then(|rest| rest.strip_suffix(word)).is_some_and(|rest| rest.ends_with(open))
    };
    let (name, email) = match (name, address.as_deref().filter(|address| !address.is_empty())) {
        (name, Some(address)) => (name, address),
        // As in `unlisted-recipients:; (no To-header on input)`.
        (Some(comment), None) if ends_header_in(comment, '(', ')') => return None,
        (Some(name), None) if ends_header_in(name, '"', '"') && !name.contains('@') => (Some(name), ""),
        (Some(name), None) if was_encoded(name) => (Some(name), ""),
        // A bare word, such as `root`, is a local address.
        (word, None) => (None, word?),
    };
    Some(EmailAddress { name: name.map(str::to_owned), email: email.to_owned() })
}

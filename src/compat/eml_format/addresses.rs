//! Addresses as `getEmailAddress` gives them.

use crate::{
    mime::{
        address::{self, Mailbox},
        trim,
    },
    value::{Value, maybe, some},
};

/// `{ name?, email }` for one address and an array for more, from unfolded headers. `None` if they name nobody.
pub fn objects(headers: &[String]) -> Option<Value> {
    let mut list = Vec::new();
    for header in headers {
        let header = trim(header);
        list.extend(address::mailboxes(header).into_iter().filter_map(|mailbox| object(mailbox, header)));
    }
    (!list.is_empty()).then(|| Value::one_or_many(list))
}

fn object(Mailbox { name, address }: Mailbox, header: &str) -> Option<Value> {
    let name = name.as_deref().map(trim).filter(|name| !name.is_empty());
    let ends_header_in = |word: &str, open: char, close: char| {
        header.strip_suffix(close).and_then(|rest| rest.strip_suffix(word)).is_some_and(|rest| rest.ends_with(open))
    };
    let (name, email) = match (name, address.as_deref().filter(|address| !address.is_empty())) {
        (name, Some(address)) => (name, address),
        // As in `unlisted-recipients:; (no To-header on input)`.
        (Some(comment), None) if ends_header_in(comment, '(', ')') => return None,
        (Some(name), None) if ends_header_in(name, '"', '"') && !name.contains('@') => (Some(name), ""),
        // A bare word, such as `root`, is a local address.
        (word, None) => (None, word?),
    };
    Some(Value::object([("name", maybe(name)), ("email", some(email))]))
}

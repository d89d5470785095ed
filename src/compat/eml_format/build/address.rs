//! Address lists, for people (`toEmailAddress`) and for the wire.

use mail_parser::HeaderForm;

use crate::compose::{address::mailbox, field, header::Header, lines::unfold, parameter::is_token, quoted::quote};

#[derive(Debug, Clone, Copy)]
pub enum Address<'a> {
    /// One address or more, in the syntax of a header.
    Written(&'a str),
    /// Either may be empty.
    Mailbox { name: &'a str, email: &'a str },
}

/// `toEmailAddress`: names are quoted, and nothing is encoded.
pub fn display(addresses: &[Address]) -> String {
    join(addresses.iter().map(|address| match *address {
        Address::Written(text) => text.to_owned(),
        Address::Mailbox { name, email } => mailbox(name, email, |name| quote(&unfold(name))),
    }))
}

/// The header `name`. Its value is empty if the addresses are.
pub fn header(name: &str, addresses: &[Address]) -> Header {
    let phrase = |text: &str| {
        // RFC 2047, 5: only these may stand in the words of a name. A `,` or a `<` could add a recipient.
        let is_plain =
            |byte: u8| byte.is_ascii_alphanumeric() || byte.is_ascii_whitespace() || b"!*+-/=_?".contains(&byte);
        match field::is_already_encoded(text) {
            true if text.bytes().all(is_plain) => unfold(text).trim_ascii().to_owned(),
            true => field::phrase(name, &crate::mime::words::decode(text)),
            false => field::phrase(name, text),
        }
    };
    let list = join(addresses.iter().map(|address| match *address {
        Address::Written(text) => encode_written(name, unfold(text).trim_ascii()),
        Address::Mailbox { name, email } => mailbox(name, email, phrase),
    }));
    field::folded(name, &list)
}

/// The domain of the first address, if a Message-ID can have it.
pub fn domain(value: &str) -> Option<String> {
    let parsed = HeaderForm::Addresses.parse(value.as_bytes());
    let (_, domain) = parsed.value().as_address()?.first()?.address()?.rsplit_once('@')?;
    domain.split('.').all(is_token).then(|| domain.to_owned()).filter(|domain| domain.len() < 256)
}

/// ASCII stays as it is. Anything else is parsed, because only the names in it may be encoded.
fn encode_written(header: &str, text: &str) -> String {
    if field::is_printable(text) {
        return text.to_owned();
    }
    let parsed = HeaderForm::Addresses.parse(text.as_bytes());
    let phrase = |name: &str| field::phrase(header, name);
    let one = |entry: mail_parser::Mailbox| {
        mailbox(entry.name().unwrap_or_default(), entry.address().unwrap_or_default(), phrase)
    };
    let Some(list) = parsed.value().as_address() else { return phrase(text) };
    join(list.iter().map(|entry| match entry {
        mail_parser::Address::Mailbox(entry) => one(entry),
        mail_parser::Address::Group(group) => {
            // RFC 2047, 5: white space sets an encoded word off from the colon.
            format!("{} : {};", phrase(group.name().unwrap_or_default()), join(group.mailboxes().map(one)))
        }
    }))
}

fn join(entries: impl Iterator<Item = String>) -> String {
    entries.filter(|entry| !entry.is_empty()).collect::<Vec<_>>().join(", ")
}

//! Address lists, for people (`toEmailAddress`) and for the wire.

use std::collections::HashSet;

use crate::{
    compose::{
        address::{mailbox, with_ascii_domain},
        excerpt, field,
        header::Header,
        lines::unfold,
        parameter::is_token,
        quoted::quote,
    },
    error::{ErrorCode, Result},
    mime::{
        address::{self, Mailbox, with_missing_commas},
        words,
    },
};

#[derive(Debug, Clone, Copy)]
pub enum DraftAddress<'a> {
    /// One address or more, in the syntax of a header.
    Written(&'a str),
    /// Either may be empty.
    Mailbox { name: &'a str, email: &'a str },
}

/// `toEmailAddress`: names are quoted, and nothing is encoded.
pub fn display(addresses: &[DraftAddress]) -> String {
    join(addresses.iter().map(|address| match *address {
        DraftAddress::Written(text) => text.to_owned(),
        DraftAddress::Mailbox { name, email } => mailbox(name, email, |name| quote(&unfold(name))),
    }))
}

/// The header `name`. Its value is empty if the addresses are.
pub fn header(name: &str, addresses: &[DraftAddress]) -> Header {
    let phrase = |text: &str| {
        // RFC 2047, 5: only these may stand in the words of a name. A `,` or a `<` could add a recipient.
        let is_plain =
            |byte: u8| byte.is_ascii_alphanumeric() || byte.is_ascii_whitespace() || b"!*+-/=_?".contains(&byte);
        match field::is_already_encoded(text) {
            true if text.bytes().all(is_plain) => unfold(text).trim_ascii().to_owned(),
            true => field::phrase(name, &words::decode(text)),
            false => field::phrase(name, text),
        }
    };
    let list = join(addresses.iter().map(|address| match *address {
        DraftAddress::Written(text) => encode_written(name, unfold(text).trim_ascii()),
        DraftAddress::Mailbox { name: person, email } if is_list(email) => {
            let each = address::mailboxes(&unfold(email)).into_iter().filter_map(|entry| entry.address);
            join(each.map(|email| mailbox(person, &with_ascii_domain(&email), phrase)))
        }
        DraftAddress::Mailbox { name, email } => mailbox(name, &with_ascii_domain(email), phrase),
    }));
    field::folded(name, &list)
}

/// Whether what was given as one address is a list or has a name, as in `a@x.org, Ben <b@y.org>`.
fn is_list(email: &str) -> bool {
    let email = email.trim_ascii();
    let is_bracketed = email.starts_with('<') && email.matches('@').count() == 1;
    let has_gap = email.split('"').step_by(2).any(|unquoted| unquoted.contains([',', ';', ' ', '\t']));
    // One that starts by closing its own bracket is made to add a recipient, and is quoted whole.
    let breaks_out = email.matches(['<', '>']).next() == Some(">");
    has_gap && !is_bracketed && !breaks_out && email.contains('@') && !email.contains(['\r', '\n'])
}

/// A message to somebody who has only a name would silently not reach them. One bare word is a local address.
pub fn check_each_has_address(header: &str, addresses: &[DraftAddress]) -> Result<()> {
    let name_alone = |address: &DraftAddress| match *address {
        DraftAddress::Mailbox { email, .. } if !email.contains(['@', '\r', '\n']) && email.trim().contains(' ') => {
            Some(email.to_owned())
        }
        DraftAddress::Mailbox { name, email } => mailbox("", email, quote).is_empty().then(|| name.to_owned()),
        DraftAddress::Written(text) => {
            let quoted: HashSet<_> = text.split('"').skip(1).step_by(2).collect();
            address::mailboxes(&unfold(text)).into_iter().find_map(|entry| {
                let name = entry.name.unwrap_or_default();
                let is_local = !name.is_empty() && !name.contains(' ') && !quoted.contains(name.as_str());
                (entry.address.is_none() && !is_local).then_some(name)
            })
        }
    };
    let Some(name) = addresses.iter().find_map(name_alone) else { return Ok(()) };
    Err(ErrorCode::MimeNoAddress.error(format!("The recipient {} in '{header}' has no e-mail address", excerpt(&name))))
}

/// The `Sender` that a `From` with this value needs, if it has several addresses: the first of them.
pub fn sender(from: &str) -> Option<Header> {
    let authors: Vec<_> = address::mailboxes(&unfold(from)).into_iter().filter(|it| it.address.is_some()).collect();
    let [Mailbox { name, address: Some(email) }, _, ..] = &authors[..] else { return None };
    Some(header("Sender", &[DraftAddress::Mailbox { name: name.as_deref().unwrap_or_default(), email }]))
}

/// The domain of the first address, if a Message-ID can have it.
pub fn domain(value: &str) -> Option<String> {
    let first = address::mailboxes(&unfold(value)).into_iter().next()?.address?;
    let (_, domain) = first.rsplit_once('@')?;
    domain.split('.').all(is_token).then(|| domain.to_owned()).filter(|domain| domain.len() < 256)
}

/// ASCII stays as it is, but for missing commas. Anything else is parsed, because only the names in it may be encoded.
fn encode_written(header: &str, text: &str) -> String {
    if field::is_printable(text) {
        return with_missing_commas(text);
    }
    let phrase = |name: &str| field::phrase(header, name);
    let one = |entry: Mailbox| {
        mailbox(&entry.name.unwrap_or_default(), &with_ascii_domain(&entry.address.unwrap_or_default()), phrase)
    };
    join(address::parse(text).into_iter().map(|entry| match entry {
        address::Address::Mailbox(entry) => one(entry),
        // RFC 2047, 5: white space sets an encoded word off from the colon.
        address::Address::Group { name, members } => {
            format!("{} : {};", phrase(&name), join(members.into_iter().map(one)))
        }
    }))
}

fn join(entries: impl Iterator<Item = String>) -> String {
    entries.filter(|entry| !entry.is_empty()).collect::<Vec<_>>().join(", ")
}

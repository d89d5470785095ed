//! Address lists, for people (`toEmailAddress`) and for the wire.

use std::{cell::LazyCell, collections::HashSet};

use crate::{
    compose::{
        address::{empty_group, mailbox, with_ascii_domain},
        excerpt, field,
        header::Header,
        lines::unfold,
        parameter::is_token,
    },
    error::{ErrorCode, Result},
    mime::{
        address::{self, Address, Mailbox, NAME_SPECIALS, with_missing_commas, with_whole_names, written_words},
        quoted::quote,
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
pub fn header(name: &str, addresses: &[DraftAddress]) -> Result<Header> {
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
    let mut entries = Vec::new();
    for &address in addresses {
        match address {
            DraftAddress::Written(text) => entries.push(encode_written(name, unfold(text).trim_ascii())?),
            DraftAddress::Mailbox { name: person, email } if is_list(email) => {
                for email in address::mailboxes(email).into_iter().filter_map(|entry| entry.address) {
                    entries.push(mailbox(person, &with_ascii_domain(&email)?, phrase));
                }
            }
            DraftAddress::Mailbox { name: person, email } => entries.push(match lone_name(person, email) {
                Some("") => continue,
                // The one valid way to write a name that no reader takes for an address.
                Some(person) => empty_group(name, person),
                None => mailbox(person, &with_ascii_domain(email)?, phrase),
            }),
        }
    }
    Ok(field::folded(name, &join(entries.into_iter())))
}

/// The name of a mailbox that has no address, even if it was given as the address.
fn lone_name<'a>(name: &'a str, email: &'a str) -> Option<&'a str> {
    if !email.contains(['@', '\r', '\n']) && email.trim().contains(' ') {
        return Some(email);
    }
    mailbox("", email, quote).is_empty().then_some(name)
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

/// Refuses a recipient who has only a name, as the message would silently not reach them. A name that the `replaced`
/// headers also have without an address is allowed: real mail has `To: Undisclosed recipients <>`.
pub fn check_each_has_address(header: &str, addresses: &[DraftAddress], replaced: &[&str]) -> Result<()> {
    let allowed = LazyCell::new(|| {
        let people = replaced.iter().flat_map(|value| address::people(&unfold(value)));
        let names = people.filter_map(|Mailbox { name, address }| {
            lone_name(&name.unwrap_or_default(), &address.unwrap_or_default()).map(|name| name.trim().to_owned())
        });
        names.collect::<HashSet<_>>()
    });
    let mut names = addresses.iter().flat_map(|address| match *address {
        DraftAddress::Mailbox { name, email } => Vec::from_iter(lone_name(name, email).map(str::to_owned)),
        DraftAddress::Written(text) => lone_names(&unfold(text)),
    });
    let Some(name) = names.find(|name| !allowed.contains(name.trim())) else { return Ok(()) };
    Err(ErrorCode::MimeNoAddress.error(format!("The recipient {} in '{header}' has no e-mail address", excerpt(&name))))
}

/// The names in a list that have no address. One in quotes is whole, and so is no part of the name after it.
fn lone_names(text: &str) -> Vec<String> {
    let (quoted, written) = (quoted_strings(text), written_words(text));
    let names = |list: Vec<Mailbox>| list.into_iter().filter(|it| it.address.is_none()).filter_map(|it| it.name);
    let whole = names(address::mailboxes(text)).filter(|name| quoted.contains(name.as_str()));
    whole.chain(names(address::people(text)).filter(|name| !is_local_address(name, &written))).collect()
}

fn quoted_strings(text: &str) -> HashSet<&str> {
    text.split('"').skip(1).step_by(2).collect()
}

/// One bare word, such as `root`. `written` is from [`written_words`].
fn is_local_address(name: &str, written: &HashSet<&str>) -> bool {
    is_token(name) && written.contains(name)
}

/// The `Sender` that a `From` with this value needs, if it has several addresses: the first of them.
pub fn sender(from: &str) -> Result<Option<Header>> {
    let authors: Vec<_> = address::mailboxes(&unfold(from)).into_iter().filter(|it| it.address.is_some()).collect();
    let [Mailbox { name, address: Some(email) }, _, ..] = &authors[..] else { return Ok(None) };
    header("Sender", &[DraftAddress::Mailbox { name: name.as_deref().unwrap_or_default(), email }]).map(Some)
}

/// Whether a list has nothing but empty groups, such as `undisclosed-recipients:;`.
pub fn names_no_one(value: &str) -> bool {
    address::mailboxes(&unfold(value)).is_empty()
}

/// The domain of the first address, if a Message-ID can have it.
pub fn domain(value: &str) -> Option<String> {
    let first = address::mailboxes(&unfold(value)).into_iter().next()?.address?;
    let (_, domain) = first.rsplit_once('@')?;
    domain.split('.').all(is_token).then(|| domain.to_owned()).filter(|domain| domain.len() < 256)
}

/// A list that every reader takes the same way keeps its spelling, but for missing commas. Any other is rewritten.
fn encode_written(header: &str, text: &str) -> Result<String> {
    let list = with_whole_names(address::parse(text));
    if field::is_printable(text) && has_unambiguous_names(text, &list) {
        return Ok(with_missing_commas(text).into_owned());
    }
    let written = written_words(text);
    let phrase = |name: &str| field::phrase(header, name);
    let encode = |Mailbox { name, address }, is_in_group: bool| {
        let name = name.unwrap_or_default();
        Ok(match address {
            Some(address) => mailbox(&name, &with_ascii_domain(&address)?, phrase),
            None if is_local_address(&name, &written) => name,
            // Groups do not nest.
            None if is_in_group => format!("{} <>", phrase(&name)),
            None => empty_group(header, &name),
        })
    };
    let entries = list.into_iter().map(|entry| match entry {
        Address::Mailbox(entry) => encode(entry, false),
        Address::Group { name, members } if members.is_empty() => Ok(empty_group(header, &name)),
        Address::Group { name, members } => {
            let members = members.into_iter().map(|member| encode(member, true)).collect::<Result<Vec<_>>>()?;
            // RFC 2047, 5: white space sets an encoded word off from the colon.
            Ok(format!("{} : {};", phrase(&name), join(members.into_iter())))
        }
    });
    Ok(join(entries.collect::<Result<Vec<_>>>()?.into_iter()))
}

/// Whether quotes and comments are closed, and each name that has a special character is in quotes.
fn has_unambiguous_names(text: &str, list: &[Address]) -> bool {
    let quoted = quoted_strings(text);
    let is_safe = |name: &str| !name.contains(NAME_SPECIALS) || quoted.contains(name);
    let is_safe_mailbox = |Mailbox { name, address }: &Mailbox| {
        name.as_deref().is_none_or(|name| is_safe(name) && (address.is_some() || !name.contains('@')))
    };
    let count = |mark: char| text.matches(mark).count();
    count('"') % 2 == 0
        && count('(') == count(')')
        && list.iter().all(|entry| match entry {
            Address::Mailbox(mailbox) => is_safe_mailbox(mailbox),
            Address::Group { name, members } => is_safe(name) && members.iter().all(is_safe_mailbox),
        })
}

fn join(entries: impl Iterator<Item = String>) -> String {
    entries.filter(|entry| !entry.is_empty()).collect::<Vec<_>>().join(", ")
}

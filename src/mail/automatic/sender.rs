//! What the `From` of a message, and the name of the program that wrote it, say about its sender.

use super::words::{self, has_any};
use crate::{
    mail::envelope::{Envelope, Summary},
    mime::{address, headers::Field, starts_with_ignore_case},
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum SenderRole {
    /// Only a mail server sends as this.
    Daemon,
    /// A mail server, or the person who runs it.
    Postmaster,
    /// A mailbox that nobody reads.
    NoReply,
    #[default]
    Other,
}

pub fn role(envelope: &Envelope<'_>, summary: &Summary) -> SenderRole {
    let from = summary.from.as_ref();
    let (name, address) = (from.and_then(|it| it.name.as_deref()), from.and_then(|it| it.address.as_deref()));
    if address.is_none() && envelope.first("from").is_some_and(|field| field.value.trim_ascii() == b"<>") {
        return SenderRole::Postmaster;
    }
    let (written, domain) = split_address(address.or(name).unwrap_or_default());
    let (local, name) = (letters(written), letters(name.unwrap_or_default()));
    if words::DAEMON_NAMES.iter().any(|it| (local.starts_with(it) && starts_with_words(written, it)) || name == *it) {
        SenderRole::Daemon
    } else if words::POSTMASTER_NAMES.iter().any(|it| local == *it || name == *it)
        || local.starts_with("microsoftexchange")
    {
        SenderRole::Postmaster
    } else if has_any(&local, words::NO_REPLY_NAMES) && takes_no_replies(written) && !relays_a_person(envelope, domain)
    {
        SenderRole::NoReply
    } else {
        SenderRole::Other
    }
}

/// Whether the name beside a postmaster's address is neither that of the role nor that of a host.
pub fn has_personal_name(summary: &Summary) -> bool {
    let name = summary.from.as_ref().and_then(|from| from.name.as_deref()).unwrap_or_default().to_lowercase();
    let is_host = name.contains('@') || (name.contains('.') && !name.contains(' '));
    !name.is_empty() && !is_host && !has_any(&name, words::ROLE_WORDS)
}

/// Whether a `User-Agent` or an `X-Mailer` names a program in which people write.
pub fn names_mail_client(field: &Field<'_>) -> bool {
    let value = field.value.trim_ascii_start();
    let is_among = |names: &[&str]| names.iter().any(|name| starts_with_ignore_case(value, name.as_bytes()));
    // Few libraries write a `User-Agent`, but most write an `X-Mailer`.
    if field.is("user-agent") { !is_among(words::MAIL_LIBRARIES) } else { is_among(words::MAIL_CLIENTS) }
}

/// Whether the first words of a local part spell `name`. An initial is a person's.
fn starts_with_words(local: &str, name: &str) -> bool {
    let mut spelt = String::new();
    let words = local.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.take_while(|word| word.len() > 1).take(name.len()).any(|word| {
        spelt.push_str(word);
        spelt.eq_ignore_ascii_case(name)
    })
}

/// The name has to lie within one word or start with one, so that `bruno+reply` has none.
fn takes_no_replies(local: &str) -> bool {
    const MOST_WORDS: usize = 32;
    let parts: Vec<_> = local.split(|c: char| !c.is_alphanumeric()).take(MOST_WORDS).map(letters).collect();
    let starts_name = |rest: String| words::NO_REPLY_NAMES.iter().any(|name| rest.starts_with(name));
    (0..parts.len()).any(|index| has_any(&parts[index], words::NO_REPLY_NAMES) || starts_name(parts[index..].concat()))
}

/// A contact form sends from its own address, with the visitor's in `Reply-To`.
fn relays_a_person(envelope: &Envelope<'_>, own_domain: &str) -> bool {
    let reply_to = envelope.first("reply-to").map(|field| address::people(&field.unfolded())).unwrap_or_default();
    let own_domain = registered_domain(own_domain);
    let mut addresses = reply_to.iter().filter_map(|it| it.address.as_deref()).map(split_address);
    addresses.any(|(local, domain)| !takes_no_replies(local) && registered_domain(domain) != own_domain)
}

/// The last two labels, or three under a suffix such as `co.uk`. The Public Suffix List is too large for this one use.
fn registered_domain(domain: &str) -> Vec<String> {
    let mut labels: Vec<_> = domain.rsplit('.').take(3).map(str::to_ascii_lowercase).collect();
    let is_under_suffix = matches!(&labels[..], [country, second, _]
        if country.len() == 2 && (second.len() == 2 || words::SECOND_LEVEL_SUFFIXES.contains(&second.as_str())));
    labels.truncate(if is_under_suffix { 3 } else { 2 });
    labels
}

fn split_address(address: &str) -> (&str, &str) {
    address.rsplit_once('@').unwrap_or((address, ""))
}

fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase()).collect()
}

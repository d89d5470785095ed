//! Keeps the headers of a message that is passed on from revealing who else got it.
//!
//! A blind recipient is named not only by Bcc, but by each server that delivered their copy, and under header names
//! that nobody can list in full. So their addresses are collected from the known headers, and searched for in all.

use std::collections::HashSet;

use crate::{
    compose::{address::with_ascii_domain, field, header::Header, lines::unfold},
    mime::{address, starts_with_ignore_case, words},
};

const BLIND_HEADERS: [&str; 5] = ["Bcc", "Resent-Bcc", "X-Bcc", "X-Original-Bcc", "X-MS-Exchange-Organization-BCC"];
/// In these a server records the envelope recipient of one copy.
const DELIVERY_HEADERS: [&str; 19] = [
    "Apparently-To",
    "Delivered-To",
    "Envelope-To",
    "Original-Recipient",
    "X-Apparently-To",
    "X-Delivered-To",
    "X-Envelope-To",
    "X-Forwarded-To",
    "X-Gm-Original-To",
    "X-MDaemon-Deliver-To",
    "X-MDRcpt-To",
    "X-MS-Exchange-Organization-OriginalEnvelopeRecipients",
    "X-Original-Rcpt-To",
    "X-Original-To",
    "X-Rcpt-To",
    "X-Real-To",
    "X-Receiver",
    "X-Resolved-To",
    "X-SMTP-To",
];
/// These name the author as the sender, or send them the bounces and receipts.
const AUTHOR_HEADERS: [&str; 9] = [
    "Sender",
    "Return-Path",
    "Errors-To",
    "Disposition-Notification-To",
    "Disposition-Notification-Options",
    "Read-Receipt-To",
    "Registered-Mail-Reply-Requested-By",
    "Return-Receipt-To",
    "X-Confirm-Reading-To",
];
/// An address in one of these is no secret.
const VISIBLE_HEADERS: [&str; 8] = ["From", "Sender", "Reply-To", "To", "Cc", "Resent-From", "Resent-To", "Resent-Cc"];
/// The message needs these, whatever they hold.
const THREAD_HEADERS: [&str; 4] = ["Subject", "Message-ID", "In-Reply-To", "References"];
/// RFC 5321, 4.5.3.1.1.
const MAX_LOCAL_PART: usize = 64;

/// Addresses in lower case, with ASCII domains.
type AddressSet = HashSet<String>;

/// Whether both `old` and `new` have the header `name`, with different addresses.
pub fn changes_recipients(old: &[Header], new: &[Header], name: &str) -> bool {
    let has_it = |headers: &[Header]| headers.iter().any(|header| header.is(name));
    has_it(old) && has_it(new) && addresses_in(old, &[name]) != addresses_in(new, &[name])
}

/// `replaced` are the given headers that the draft's fields have replaced.
pub fn remove_leaks(headers: &mut Vec<Header>, replaced: &[Header], keeps_bcc: bool) {
    if !addresses_in(replaced, &["From"]).is_subset(&addresses_in(headers, &["From"])) {
        headers.retain(|header| !is_among(header, &AUTHOR_HEADERS));
    }
    let removes_recipient = !addresses_in(replaced, &["To", "Cc"]).is_subset(&addresses_in(headers, &["To", "Cc"]));
    if removes_recipient {
        // `sendmail -t` would deliver to Resent-To, and not to the new recipients.
        headers.retain(|header| !starts_with_ignore_case(header.name.as_bytes(), b"Resent-"));
    }
    if removes_recipient || ["To", "Cc"].iter().any(|name| changes_recipients(replaced, headers, name)) {
        // The link is personal: whoever follows it unsubscribes the old recipient.
        headers.retain(|header| !starts_with_ignore_case(header.name.as_bytes(), b"List-Unsubscribe"));
    }

    let mut hidden = addresses_in(replaced, &["To", "Cc", "Bcc"]);
    if keeps_bcc {
        hidden = &hidden - &addresses_in(headers, &BLIND_HEADERS);
    } else {
        hidden.extend(addresses_in(headers, &BLIND_HEADERS));
        hidden.extend(addresses_in(headers, &DELIVERY_HEADERS));
        hidden.extend(headers.iter().filter(|header| header.is("Received")).flat_map(received_for));
        let visible = addresses_in(headers, &VISIBLE_HEADERS);
        // A local name such as `ben` cannot be compared, so it counts as hidden.
        let names_only_visible = |header: &Header| {
            let addresses = addresses_of(&header.value);
            !addresses.is_empty() && addresses.is_subset(&visible)
        };
        headers.retain(|header| {
            !is_among(header, &BLIND_HEADERS) && (!is_among(header, &DELIVERY_HEADERS) || names_only_visible(header))
        });
    }
    let hidden = &hidden - &addresses_in(headers, &VISIBLE_HEADERS);
    if hidden.is_empty() {
        return;
    }
    headers.retain_mut(|header| {
        let is_needed = [&VISIBLE_HEADERS[..], &BLIND_HEADERS, &THREAD_HEADERS].iter().any(|it| is_among(header, it));
        let leaks = |header: &Header| mentions(&words::decode(unfold(&header.value)), &hidden);
        if header.is("Received") && leaks(header) {
            *header = field::folded(&header.name, &without_mentions(&header.value, &hidden));
        }
        is_needed || !leaks(header)
    });
}

fn is_among(header: &Header, names: &[&str]) -> bool {
    names.iter().any(|name| header.is(name))
}

fn addresses_in(headers: &[Header], names: &[&str]) -> AddressSet {
    headers.iter().filter(|header| is_among(header, names)).flat_map(|header| addresses_of(&header.value)).collect()
}

fn addresses_of(list: &str) -> AddressSet {
    let addresses = address::mailboxes(&unfold(list)).into_iter().filter_map(|mailbox| mailbox.address);
    addresses.map(|address| with_ascii_domain(&address).unwrap_or(address).to_lowercase()).collect()
}

/// The addresses in the `for` clause of a Received header.
fn received_for(header: &Header) -> Vec<String> {
    let words = header.value.split_ascii_whitespace().skip_while(|word| !word.eq_ignore_ascii_case("for"));
    let mut is_in_clause = false;
    let in_clause = words.filter(|word| {
        is_in_clause = word.eq_ignore_ascii_case("for") || (is_in_clause && word.contains('@'));
        is_in_clause
    });
    in_clause.flat_map(addresses_of).collect()
}

/// Whether `text` holds one of the addresses, also in a URL (`ben%40x`) or a bounce address (`list-ben=x@y`).
fn mentions(text: &str, addresses: &AddressSet) -> bool {
    let text = text.to_lowercase().replace("%40", "@").replace("%2b", "+");
    text.match_indices(['@', '=']).any(|(sign, _)| {
        let is_in_domain = |character: char| character.is_ascii_alphanumeric() || matches!(character, '.' | '-');
        let domain = text[sign + 1..].split(|character| !is_in_domain(character)).next().unwrap_or_default();
        let domain = domain.trim_end_matches('.');
        let starts_word =
            |&start: &usize| text.is_char_boundary(start) && !text[..start].ends_with(char::is_alphanumeric);
        (1..256).contains(&domain.len())
            && (sign.saturating_sub(MAX_LOCAL_PART)..sign)
                .filter(starts_word)
                .any(|start| addresses.contains(&format!("{}@{domain}", &text[start..sign])))
    })
}

/// A Received header without the words that name a hidden recipient. Its route and its date stay.
fn without_mentions(value: &str, hidden: &AddressSet) -> String {
    let mut kept: Vec<String> = Vec::new();
    for word in value.split_ascii_whitespace() {
        if !mentions(word, hidden) {
            kept.push(word.to_owned());
            continue;
        }
        kept.pop_if(|last| last.eq_ignore_ascii_case("for"));
        if let Some(last) = kept.last_mut() {
            last.extend(word.matches(['(', ')', ';']));
        }
    }
    kept.join(" ")
}

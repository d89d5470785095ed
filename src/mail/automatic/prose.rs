//! The recipients of a bounce that is only text, and what the server said about each.
//!
//! Servers word it in a thousand ways but lay it out in few: a failed address starts a line, or stands in a sentence, and
//! what follows is about it until the next one is named.

use std::collections::{HashMap, HashSet};

use super::{
    scan,
    verdict::ReportedRecipient,
    words::{self, has_any},
};
use crate::mime::offset_in;

/// How surely an address is one that failed. Only those of the best rank in the text count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// The transcript shows that the server took it, so it has failed only if the whole message was refused.
    Accepted,
    /// The bounce's own sender or recipient, as when someone writes to themselves.
    Party,
    /// After a word that means both `from` and `of`.
    Doubtful,
    /// In the `To` of the server's summary, which also has those who got the message.
    Summary,
    InSentence,
    StartsLine,
}

/// The addresses that `notice` says have failed. `parties` are the bounce's own sender and recipients, in lower case.
pub fn failed_addresses<'t>(notice: &'t str, parties: &HashSet<String>) -> Vec<&'t str> {
    let mut found = Vec::new();
    let mut lines = notice.lines().peekable();
    while let Some(line) = lines.next() {
        let is_accepted = scan::is_acceptance(line)
            || (line.contains("RCPT") && lines.peek().is_some_and(|answer| scan::is_acceptance(answer)));
        let mut previous_end = 0;
        for (offset, address) in scan::addresses(line) {
            let rank = rank(&line[previous_end..offset], previous_end == 0);
            let lowercase = address.to_lowercase();
            let is_party = parties.contains(&lowercase);
            found.extend(match rank {
                Some(_) if is_accepted => (!is_party).then_some((Rank::Accepted, address)),
                Some(Rank::StartsLine) if is_party => Some((Rank::Party, address)),
                Some(Rank::InSentence) if lowercase.starts_with("postmaster@") => None,
                _ => rank.filter(|_| !is_party).map(|rank| (rank, address)),
            });
            previous_end = offset + address.len();
        }
    }
    let (best, mut seen) = (found.iter().map(|&(rank, _)| rank).max(), HashSet::new());
    found.retain(|&(rank, address)| Some(rank) == best && seen.insert(address.to_lowercase()));
    found.into_iter().map(|(_, address)| address).collect()
}

/// `before` is the text between an address and the one before it, or the start of its line.
fn rank(before: &str, is_first: bool) -> Option<Rank> {
    let before = before.to_lowercase();
    let mut words = before.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let label = before.split_once(':').map(|(label, _)| label.trim());
    match (words.next_back(), label) {
        (None, _) => Some(if is_first { Rank::StartsLine } else { Rank::InSentence }),
        (_, Some("to" | "cc")) => Some(Rank::Summary),
        (_, Some("from" | "subject" | "reply-to" | "references" | "in-reply-to")) => None,
        (Some("von" | "de"), None) => {
            words.next_back().filter(|noun| !words::MESSAGE_NOUNS.contains(noun)).map(|_| Rank::Doubtful)
        }
        _ if has_any(&before, &["not contact", "n't contact", "unable to contact"]) => Some(Rank::InSentence),
        (Some(word), _) if words::BEFORE_OTHER_ADDRESS.contains(&word) => None,
        _ if has_any(&before, &["assistance", "contact", "http"]) => None,
        _ => Some(Rank::InSentence),
    }
}

/// Fills in the status and the diagnostic that `recipients` lack, from the lines of `notice` that are about each.
pub fn explain(recipients: &mut [ReportedRecipient], notice: &str) {
    let indexes: HashMap<_, _> =
        recipients.iter().enumerate().map(|(index, it)| (it.address.to_lowercase(), index)).collect();
    let mut passages = vec![Vec::new(); recipients.len()];
    let mut owner = None;
    for line in notice.lines() {
        owner = scan::addresses(line).find_map(|(_, address)| indexes.get(&address.to_lowercase())).or(owner);
        if let Some(&index) = owner {
            passages[index].push(line);
        }
    }
    // The reason for a lone recipient may come before the address.
    let whole: Vec<_> = if recipients.len() == 1 { notice.lines().collect() } else { Vec::new() };
    for (recipient, passage) in recipients.iter_mut().zip(&passages) {
        let status = || passage.iter().chain(&whole).find_map(|line| scan::failure_status(line)).map(str::to_owned);
        recipient.status = recipient.status.take().or_else(status);
        let answer = || server_answer(passage).or_else(|| server_answer(&whole));
        recipient.diagnostic = recipient.diagnostic.take().or_else(answer).or_else(|| first_sentences(passage));
    }
}

/// From the first SMTP code to the end of its paragraph.
fn server_answer(lines: &[&str]) -> Option<String> {
    let code = |line: &str| scan::reply_code(line).or_else(|| Some(offset_in(line, scan::failure_status(line)?)));
    let (index, offset) = lines.iter().enumerate().find_map(|(index, line)| Some((index, code(line)?)))?;
    // A code in brackets follows the words that it stands for.
    let first = if lines[index][..offset].ends_with('#') { lines[index] } else { &lines[index][offset..] };
    scan::one_line([first].into_iter().chain(lines[index + 1..].iter().copied().take_while(|it| has_words(it))))
}

/// The first paragraph after the address that is more than a heading.
fn first_sentences(passage: &[&str]) -> Option<String> {
    let (first, rest) = passage.split_first()?;
    let (offset, address) = scan::addresses(first).last()?;
    let after = first[offset + address.len()..].trim_start_matches(['>', '"', ':', '.', ' ']);
    let lines = [after].into_iter().chain(rest.iter().copied());
    let text = lines.skip_while(|line| !has_words(line) || line.trim_end().ends_with(':'));
    scan::one_line(text.take_while(|line| has_words(line)))
}

fn has_words(line: &str) -> bool {
    line.contains(char::is_alphanumeric) && !line.trim_start().starts_with("---")
}

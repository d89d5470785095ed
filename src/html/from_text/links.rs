//! The links in a line of text. `linkify` finds where each ends; the rules here keep those that mailparser would make.

use std::{net::Ipv4Addr, ops::Range};

use linkify::{LinkFinder, LinkKind};

use crate::mime::{offset_in, starts_with_ignore_case};

/// `linkify` looks back from each dot and `@` of a word, so a word with more of them than any link has is left alone.
const MOST_MARKS: usize = 128;
const SCHEMES: [&str; 3] = ["http://", "https://", "git://"];
const LONGEST_MENTION: usize = 15;

pub struct Link<'a> {
    pub range: Range<usize>,
    /// What goes before `target` to make the URL, such as a missing scheme.
    pub prefix: &'static str,
    pub target: &'a str,
}

/// Calls `found` with each link, in order. None overlap.
pub fn find<'a>(line: &'a str, mut found: impl FnMut(Link<'a>)) {
    let (bytes, mut from) = (line.as_bytes(), 0);
    let is_gap = |byte: &u8| matches!(byte, b' ' | b'\t' | b'<' | b'>');
    while let Some(mark) = memchr::memchr3(b'.', b'@', b'/', &bytes[from..]).map(|at| from + at) {
        let start = bytes[from..mark].iter().rposition(is_gap).map_or(from, |at| from + at + 1);
        from = bytes[mark..].iter().position(is_gap).map_or(bytes.len(), |at| mark + at);
        let word = &line[start..from];
        // Punctuation at the end of a word starts no link.
        if mark + 1 < from && memchr::memchr3_iter(b'.', b'@', b':', word.as_bytes()).count() <= MOST_MARKS {
            let mut last_end = 0;
            in_word(word, |link| {
                // A link that grew to take in its scheme may reach into the one before it.
                if link.range.start >= last_end {
                    last_end = link.range.end;
                    found(Link { range: start + link.range.start..start + link.range.end, ..link });
                }
            });
        }
    }
}

fn in_word<'a>(word: &'a str, mut found: impl FnMut(Link<'a>)) {
    let mut finder = LinkFinder::new();
    if word.contains("://") {
        finder.kinds(&[LinkKind::Url]).links(word).filter_map(|it| url(word, it.start()..it.end())).for_each(found);
    } else if word.split_once('@').is_some_and(|(before, _)| !(before.contains('.') && before.contains('/'))) {
        let mut addresses = finder.kinds(&[LinkKind::Email]).links(word).peekable();
        if addresses.peek().is_none() {
            mention(word).into_iter().for_each(&mut found);
        }
        addresses.filter_map(|it| mail_address(word, it.start()..it.end())).for_each(found);
    } else {
        finder.kinds(&[LinkKind::Url]).url_must_have_scheme(false);
        // To `linkify`, what follows these is still the host, as in `mx.x.org[10.0.0.1]`.
        for piece in word.split(['[', ']']).flat_map(|piece| piece.strip_prefix("//").or(Some(piece))) {
            let start = offset_in(word, piece);
            finder
                .links(piece)
                .filter_map(|it| bare_host(word, start + it.start()..start + it.end()))
                .for_each(&mut found);
        }
    }
}

fn url(word: &str, range: Range<usize>) -> Option<Link<'_>> {
    let target = &word[range.clone()];
    let is_known = SCHEMES.iter().any(|scheme| starts_with_ignore_case(target.as_bytes(), scheme.as_bytes()));
    let is_apart = word[..range.start].chars().next_back().is_none_or(|it| !joins(it));
    (is_known && is_apart).then_some(Link { range, prefix: "", target })
}

/// Whether a character makes one word with what it stands next to.
fn joins(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_$+=^`|~".contains(character)
}

fn bare_host(word: &str, mut range: Range<usize>) -> Option<Link<'_>> {
    let (before, target, after) = (&word[..range.start], &word[range.clone()], &word[range.end..]);
    let host = target.split(['/', '?', '#']).next()?;
    if !has_known_ending(host) || host.contains([':', '_']) || after.starts_with(|it| it == '-' || joins(it)) {
        return None;
    }
    if before == "//" {
        range.start = 0;
        return Some(Link { target: &word[range.clone()], range, prefix: "" });
    }
    let is_apart = !before.ends_with(|it: char| it.is_alphanumeric() || ".:/-_".contains(it));
    is_apart.then_some(Link { range, prefix: "http://", target })
}

fn has_known_ending(host: &str) -> bool {
    let ending = host.rsplit('.').next().unwrap_or_default().to_lowercase();
    let is_known = match ending.is_ascii() {
        true => tld::exist(&ending),
        false => {
            ending.len() < 64 && idna::punycode::encode_str(&ending).is_some_and(|it| tld::exist(&format!("xn--{it}")))
        }
    };
    is_known || host.parse::<Ipv4Addr>().is_ok()
}

fn mail_address(word: &str, mut range: Range<usize>) -> Option<Link<'_>> {
    const SCHEME: &str = "mailto:";
    let before = &word[..range.start];
    if before
        .len()
        .checked_sub(SCHEME.len())
        .is_some_and(|at| starts_with_ignore_case(&word.as_bytes()[at..], SCHEME.as_bytes()))
    {
        range.start -= SCHEME.len();
        return Some(Link { target: &word[range.clone()], range, prefix: "" });
    }
    let target = &word[range.clone()];
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-&=+$._".contains(&byte);
    let is_apart = before.chars().next_back().is_none_or(|it| it.is_whitespace() || "\"(".contains(it));
    (is_apart && target.bytes().take_while(|&byte| byte != b'@').all(is_plain)).then_some(Link {
        range,
        prefix: SCHEME,
        target,
    })
}

/// An `@name`, which mailparser takes for an account at Twitter.
fn mention(word: &str) -> Option<Link<'_>> {
    let at = word.rfind('@')?;
    let rest = &word[at + 1..];
    let name = &rest[..rest.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()];
    let parts = |neighbour: char| !neighbour.is_alphanumeric() && neighbour != '@' && !joins(neighbour);
    let is_apart =
        word[..at].chars().next_back().is_none_or(parts) && rest[name.len()..].chars().next().is_none_or(parts);
    (is_apart && (1..=LONGEST_MENTION).contains(&name.len())).then_some(Link {
        range: at..at + 1 + name.len(),
        prefix: "https://twitter.com/",
        target: name,
    })
}

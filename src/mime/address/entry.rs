//! One entry of an address list: its words, comments and angle brackets, and the mailbox that they spell.

use crate::mime::{
    comments::{comment_end, without_comments},
    head, offset_in, starts_with_ignore_case, words,
};

/// How far the end of a domain in square brackets, or of an encoded word, is looked for.
const MAX_LOOKAHEAD: usize = 256;

/// What becomes of the comment in `Ada (Sales) <a@x>`. A comment is always the name where there is no other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    InName,
    Dropped,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Mailbox {
    pub name: Option<String>,
    pub address: Option<String>,
}

#[derive(Default)]
pub struct Entry<'a> {
    /// The text that the other fields are slices of.
    source: &'a str,
    /// As written, with their quotes.
    words: Vec<&'a str>,
    comments: Vec<&'a str>,
    bracketed: Option<&'a str>,
}

impl<'a> Entry<'a> {
    /// Reads up to the first `,`, `;` or `:` that separates entries. Returns the entry and that delimiter.
    pub fn read(rest: &mut &'a str) -> (Self, Option<u8>) {
        let mut entry = Self { source: rest, ..Self::default() };
        loop {
            *rest = rest.trim_start_matches([' ', '\t', '\r', '\n', '>', ')']);
            let (text, bytes) = (*rest, rest.as_bytes());
            let length = match bytes.first() {
                None => return (entry, None),
                Some(&delimiter @ (b',' | b';' | b':')) => {
                    *rest = &text[1..];
                    return (entry, Some(delimiter));
                }
                Some(b'(') => {
                    let end = comment_end(bytes);
                    entry.comments.push(&text[1..end]);
                    end + 1
                }
                Some(b'<') => {
                    let end = 1 + scan(&bytes[1..], |byte| byte == b'>');
                    // Of `<a <b@x>>`, the inner one is the address.
                    let inner = &text[1..end];
                    entry.bracketed.get_or_insert(if inner.contains('"') {
                        inner
                    } else {
                        inner.rsplit('<').next().unwrap_or(inner)
                    });
                    end + 1
                }
                Some(_) => {
                    // The colon of `[mailto:a@x]` starts no group.
                    let start = if bytes[0] == b'[' { 1 + scheme_length(&bytes[1..]) } else { 0 };
                    let ends_word = |byte: u8| byte.is_ascii_whitespace() || b",;:<>(".contains(&byte);
                    let end = (start + scan(&bytes[start..], ends_word)).max(1);
                    entry.words.push(&text[..end]);
                    end
                }
            };
            *rest = text.get(length..).unwrap_or_default();
        }
    }

    /// `None` if the entry has neither a name nor an address.
    pub fn into_mailbox(mut self, comments: Comments) -> Option<Mailbox> {
        let address = match self.bracketed {
            Some(inner) => Some(bracketed_address(inner)).filter(|address| !address.is_empty()),
            None => self.take_bare_address(),
        };
        let address = address.map(unwrapped);
        // In `root (Ada Roe)`, the word is a local address.
        let is_local =
            address.is_none() && self.words.len() == 1 && !self.comments.is_empty() && !self.words[0].starts_with('"');
        let address = if is_local { self.words.pop().map(str::to_owned) } else { address };
        let name = Some(self.name(comments)).filter(|name| !name.is_empty());
        (name.is_some() || address.is_some()).then_some(Mailbox { name, address })
    }

    pub fn name(&self, comments: Comments) -> String {
        let joined = |pieces: &[&str]| {
            let (mut text, mut last_end) = (String::with_capacity(pieces.iter().map(|it| it.len() + 1).sum()), None);
            for piece in pieces {
                let start = offset_in(self.source, piece);
                let gap = last_end.replace(start + piece.len()).map_or("", |end| &self.source[end..start]);
                text.push_str(if gap.trim_ascii().is_empty() { gap } else { " " });
                push_unquoted(piece, &mut text);
            }
            words::decode(text.trim_matches([' ', '\t']))
        };
        let (phrase, remark) = (joined(&self.words), joined(&self.comments));
        match comments {
            _ if phrase.is_empty() => remark,
            Comments::InName if !remark.is_empty() => format!("{phrase} ({remark})"),
            _ => phrase,
        }
    }

    /// The first word that has an `@` outside quotes, with the words that a space has separated from it.
    fn take_bare_address(&mut self) -> Option<String> {
        let at_sign = |word: &str| Some(scan(word.as_bytes(), |byte| byte == b'@')).filter(|&at| at < word.len());
        let Some((index, at)) = self.words.iter().enumerate().find_map(|(index, word)| Some((index, at_sign(word)?)))
        else {
            let inner = self.words.first().filter(|_| self.words.len() == 1)?.strip_prefix('"')?.strip_suffix('"')?;
            let is_address = inner.contains('@') && !inner.contains([' ', '"', '<', ',', '\\']);
            self.words.truncate(usize::from(!is_address));
            return is_address.then(|| inner.to_owned());
        };
        let first = index - usize::from(at == 0 && index > 0);
        let mut last = index + usize::from(at + 1 == self.words[index].len() && index + 1 < self.words.len());
        // A comment may stand on either side of a dot in the domain.
        while self.words.get(last + 1).is_some_and(|next| next.starts_with('.') || self.words[last] == ".") {
            last += 1;
        }
        Some(self.words.drain(first..=last).collect())
    }
}

/// Outlook writes `'a@x'`, `[mailto:a@x]` and `<SMTP:a@x>`, and people paste those. A local part may start with a quote,
/// but no domain ends in one.
fn unwrapped(address: String) -> String {
    let inner = match address.chars().next_back() {
        Some('\'' | '’' | '”') => address.trim_matches(['\'', '‘', '’', '“', '”']),
        Some(']') if !address.contains("@[") => address.strip_prefix('[').map_or(&*address, |it| &it[..it.len() - 1]),
        Some('"') => {
            let inner = address.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            inner.filter(|inner| !inner.contains([' ', '"', '<', '>', ',', ';', '\\'])).unwrap_or(&address)
        }
        _ => &address,
    };
    let inner = &inner[scheme_length(inner.as_bytes())..];
    if inner.len() < address.len() && inner.contains('@') { inner.to_owned() } else { address }
}

/// The length of the `mailto:` or `smtp:` that `bytes` starts with, or 0.
fn scheme_length(bytes: &[u8]) -> usize {
    [&b"mailto:"[..], b"smtp:"].into_iter().find(|scheme| starts_with_ignore_case(bytes, scheme)).map_or(0, <[u8]>::len)
}

/// The address without comments, the source route of `<@relay:a@x>`, and the spaces of `<a @ x>`.
fn bracketed_address(inner: &str) -> String {
    let inner = without_comments(inner);
    let inner = inner.trim_ascii();
    let address = inner.split_once(':').filter(|_| inner.starts_with('@')).map_or(inner, |(_, address)| address);
    match address.rsplit_once('@') {
        Some((local, domain)) => [local.trim_ascii(), "@", domain.trim_ascii()].concat(),
        None => address.to_owned(),
    }
}

/// The offset of the first byte that `ends` accepts outside quotes, a domain in square brackets and an encoded word.
fn scan(bytes: &[u8], ends: impl Fn(u8) -> bool) -> usize {
    let (mut at, mut is_quoted) = (0, false);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' if is_quoted => at += 1,
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            _ if ends(byte) => return at,
            b'[' if bytes[..at].ends_with(b"@") => {
                at += memchr::memchr(b']', head(&bytes[at..], MAX_LOOKAHEAD)).unwrap_or(0)
            }
            b'=' => at += encoded_word_length(&bytes[at..]).map_or(0, |length| length - 1),
            _ => {}
        }
        at += 1;
    }
    bytes.len()
}

/// The length of the encoded word at the start of `bytes`. Senders leave commas and brackets inside such words.
pub fn encoded_word_length(bytes: &[u8]) -> Option<usize> {
    let ahead = Some(head(bytes, MAX_LOOKAHEAD)).filter(|ahead| ahead.starts_with(b"=?"))?;
    let end = memchr::memchr_iter(b'?', ahead).nth(3)?;
    (ahead.get(end + 1) == Some(&b'=')).then_some(end + 2)
}

fn push_unquoted(word: &str, text: &mut String) {
    let mut characters = word.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => {}
            '\\' => text.extend(characters.next()),
            _ => text.push(character),
        }
    }
}

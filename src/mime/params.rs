//! The value and parameters of Content-Type and Content-Disposition, with RFC 2231 sections.
//!
//! Ours rather than mail-parser's, because names and boundaries must come out as in email-attachment-extractor.

use std::{collections::BTreeMap, ops::Range};

use super::{
    charset::{self, Charset},
    headers::{Values, group_by_name, unfold},
    text::{byte_set, decode_hex_escapes, is_space, offset_in, trim},
    words,
};
use crate::limits::MAX_PARAMS;

#[derive(Debug, Clone)]
pub struct Params {
    /// One buffer for all tokens: the header, followed by each token that had to be unescaped or joined. The ranges
    /// below index into it, which saves an allocation for each token.
    tokens: String,
    value: Range<usize>,
    /// Each parameter's name and value. Names are in lower case, and keep their RFC 2231 asterisks.
    written: Vec<(Range<usize>, Range<usize>)>,
    repair: bool,
}

impl Params {
    /// `repair` is the quirk `repair_parameters`.
    pub fn parse(field_value: &[u8], repair: bool) -> Self {
        let bytes = unfold(field_value);
        let mut tokens = if repair { charset::decode(None, bytes) } else { charset::utf8_or_latin1(bytes) };
        let (mut scanner, mut rewritten) = (ParamScanner::new(&tokens, repair), String::new());
        let value = scanner.token(ParamToken::Lead, &mut rewritten);
        let mut written = Vec::new();
        while scanner.at < tokens.len() {
            let name = scanner.token(ParamToken::Name, &mut rewritten);
            let value =
                if scanner.stopped_at == b'=' { scanner.token(ParamToken::Value, &mut rewritten) } else { 0..0 };
            // Junk parameters must not use up the limit before those that a file depends on.
            let is_needed = || {
                let name = tokens
                    .get(name.clone())
                    .unwrap_or_else(|| &rewritten[name.start - tokens.len()..name.end - tokens.len()]);
                ["boundary", "filename", "name"].iter().any(|needed| name.eq_ignore_ascii_case(needed))
            };
            if !name.is_empty() && (written.len() < MAX_PARAMS || (written.len() < 2 * MAX_PARAMS && is_needed())) {
                written.push((name, value));
            }
        }
        tokens.push_str(&rewritten);
        written.iter().for_each(|(name, _)| tokens[name.clone()].make_ascii_lowercase());
        Self { tokens, value, written, repair }
    }

    /// What precedes the parameters, in its own case.
    pub fn value(&self) -> &str {
        &self.tokens[self.value.clone()]
    }

    pub fn is_repaired(&self) -> bool {
        self.repair
    }

    /// A parameter with RFC 2231 undone. Encoded words in a plain one stay.
    pub fn get(&self, name: &str) -> Option<String> {
        self.starred(self.pairs(), name).or_else(|| plain(self.pairs(), name).map(str::to_owned))
    }

    /// A parameter as a person should see it.
    pub fn text(&self, name: &str) -> Option<String> {
        self.text_among(self.pairs(), name)
    }

    /// Every parameter as by [`Self::text`], in order of first use.
    pub fn all(&self) -> Vec<(String, String)> {
        let named = self.pairs().map(|pair| (section(pair.0).map_or(pair.0, |section| section.name), pair));
        let read =
            |(name, pairs): (&str, Values<_>)| Some((name.to_owned(), self.text_among(pairs.into_iter(), name)?));
        group_by_name(named).into_iter().filter_map(read).collect()
    }

    fn pairs(&self) -> impl Iterator<Item = Pair<'_>> + Clone {
        self.written.iter().map(|(name, value)| (&self.tokens[name.clone()], &self.tokens[value.clone()]))
    }

    fn text_among<'p>(&self, pairs: impl Iterator<Item = Pair<'p>> + Clone, name: &str) -> Option<String> {
        self.starred(pairs.clone(), name).or_else(|| plain(pairs, name).map(words::decode))
    }

    fn starred<'p>(&self, pairs: impl Iterator<Item = Pair<'p>>, name: &str) -> Option<String> {
        let is_starred = |(key, _): &Pair<'_>| key.strip_prefix(name).is_some_and(|rest| rest.starts_with('*'));
        let mut starred = pairs.filter(is_starred).peekable();
        starred.peek()?;
        let mut sections: Vec<_> = starred.filter_map(|(key, value)| Some((section(key)?, value))).collect();
        sections.sort_by_key(|(section, _)| section.number);
        sections.dedup_by_key(|(section, _)| section.number);

        let (first, first_value) = sections.first_mut()?;
        let mut label = None;
        if first.encoded
            && first.number == 0
            && let [charset, _language, rest] = first_value.splitn(3, '\'').collect::<Vec<_>>()[..]
        {
            label = Some(charset);
            *first_value = rest;
        }
        let declared = label.and_then(charset::lookup);
        if self.repair && sections.iter().any(|(section, _)| section.encoded) {
            return Some(words::decode(join_sections(&sections, declared))).filter(|text| !text.is_empty());
        }
        let joined: String = sections.iter().map(|(_, value)| *value).collect();
        if label.is_none() {
            return Some(words::decode(joined));
        }
        let mut bytes = percent_decode(&joined, b'=');
        if declared == Some(Charset::Iso2022Jp) && !charset::is_mostly_utf8(&bytes) {
            // The charset has seven bits, and email-attachment-extractor drops a byte that has eight.
            bytes.retain(u8::is_ascii);
        }
        Some(charset::decode(declared, bytes))
    }
}

/// Only a section with a star is percent-encoded (RFC 2231, 4.1). A character, or an escape, may span two.
fn join_sections(sections: &[(Section<'_>, &str)], declared: Option<Charset>) -> String {
    let (mut text, mut bytes) = (String::new(), Vec::new());
    for run in sections.chunk_by(|(one, _), (next, _)| one.encoded == next.encoded) {
        let joined: String = run.iter().map(|(_, value)| *value).collect();
        if run[0].0.encoded {
            bytes.extend(percent_decode(&joined, b'%'));
        } else if joined.is_ascii() {
            bytes.extend(joined.bytes());
        } else {
            // Raw 8-bit text was decoded with the header.
            text.extend([charset::decode(declared, std::mem::take(&mut bytes)), joined]);
        }
    }
    text + &charset::decode(declared, bytes)
}

/// A name and its value.
type Pair<'a> = (&'a str, &'a str);

fn plain<'p>(mut pairs: impl Iterator<Item = Pair<'p>>, name: &str) -> Option<&'p str> {
    pairs.find(|(key, _)| *key == name).map(|(_, value)| value)
}

struct Section<'a> {
    name: &'a str,
    number: u64,
    encoded: bool,
}

/// Reads `name*`, `name*1` and `name*1*`.
fn section(key: &str) -> Option<Section<'_>> {
    let (name, suffix) = key.split_once('*')?;
    let digits = suffix.strip_suffix('*').unwrap_or(suffix);
    let number = if suffix.is_empty() { 0 } else { digits.parse().ok()? };
    Some(Section { name, number, encoded: key.ends_with('*') })
}

/// A `%` without two hex digits becomes `stray`.
pub fn percent_decode(text: &str, stray: u8) -> Vec<u8> {
    decode_hex_escapes(text.as_bytes(), b'%', stray)
}

#[derive(Clone, Copy, PartialEq)]
enum ParamToken {
    /// The value before the first parameter, such as `text/plain`.
    Lead,
    Name,
    Value,
}

struct ParamScanner<'a> {
    text: &'a str,
    at: usize,
    /// The byte that ended the last token, or 0.
    stopped_at: u8,
    repair: bool,
    /// The end offset of each comment, by its start offset. Found in one pass, so unclosed ones cause no rescans.
    comment_ends: BTreeMap<usize, usize>,
    last_semicolon: usize,
}

impl<'a> ParamScanner<'a> {
    fn new(text: &'a str, repair: bool) -> Self {
        let (mut comment_ends, mut last_semicolon) = (BTreeMap::new(), 0);
        if memchr::memchr(b'(', text.as_bytes()).is_some() {
            last_semicolon = text.rfind(';').unwrap_or(0);
            let mut open = Vec::new();
            let mut bytes = text.bytes().enumerate();
            while let Some((at, byte)) = bytes.next() {
                match byte {
                    b'\\' => _ = bytes.next(),
                    b'(' => open.push(at),
                    b')' => comment_ends.extend(open.pop().map(|start| (start, at + 1))),
                    _ => {}
                }
            }
        }
        Self { text, at: 0, stopped_at: 0, repair, comment_ends, last_semicolon }
    }

    fn next(&mut self) -> Option<char> {
        let c = self.text[self.at..].chars().next()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Takes a run of letters, digits and other characters that are never special.
    fn plain_run(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let length = plain_len(rest.as_bytes());
        self.at += length;
        &rest[..length]
    }

    /// Takes the next token if it is a plain run, or quoted with no escape, and ends right there. Nearly all are.
    fn simple_token(&mut self, kind: ParamToken) -> Option<&'a str> {
        let rest = self.text[self.at..].trim_start_matches(' ');
        let (token, after) = match rest.strip_prefix('"').filter(|_| kind == ParamToken::Value) {
            Some(inside) => {
                let (token, after) = inside.split_at(memchr::memchr2(b'"', b'\\', inside.as_bytes())?);
                (token, after.strip_prefix('"')?)
            }
            None => rest.split_at(plain_len(rest.as_bytes())),
        };
        self.stopped_at = match after.bytes().next() {
            None | Some(b';') => 0,
            Some(b'=') if kind == ParamToken::Name => b'=',
            _ => return None,
        };
        self.at = self.text.len() - after.len().saturating_sub(1);
        Some(token)
    }

    /// The range of the next token. A simple one is in the text. Any other is appended to `rewritten`, whose offsets
    /// continue from the end of the text.
    fn token(&mut self, kind: ParamToken, rewritten: &mut String) -> Range<usize> {
        if let Some(simple) = self.simple_token(kind) {
            let start = offset_in(self.text, simple);
            return start..start + simple.len();
        }
        let range = self.any_token(kind, rewritten);
        self.text.len() + range.start..self.text.len() + range.end
    }

    /// Appends the next token to `token`, and returns its range there.
    fn any_token(&mut self, kind: ParamToken, token: &mut String) -> Range<usize> {
        let start = token.len();
        // Quoted and escaped text, which is never trimmed, ends here.
        let mut protected_len = start;
        let (mut quoted, mut closed, mut after_space, mut has_bare_quote) = (false, false, false, false);
        self.stopped_at = 0;
        loop {
            let run = self.plain_run();
            if !run.is_empty() {
                token.push_str(if closed { "" } else { run });
                protected_len = if quoted { token.len() } else { protected_len };
                after_space = false;
            }
            let Some(c) = self.next() else { break };
            match c {
                '\\' if kind != ParamToken::Name && self.backslash_escapes() => {
                    if let Some(escaped) = self.next().filter(|_| !closed) {
                        token.push(escaped);
                        protected_len = token.len();
                    }
                }
                '"' if self.repair
                    && kind == ParamToken::Value
                    && quoted
                    && !closed
                    && self.value_goes_on(has_bare_quote) =>
                {
                    token.push(c);
                    (protected_len, has_bare_quote) = (token.len(), true);
                }
                '"' if kind != ParamToken::Name => {
                    closed |= quoted;
                    quoted = !quoted;
                }
                _ if quoted => {
                    if !closed {
                        token.push(c);
                        protected_len = token.len();
                    }
                }
                ';' => break,
                ',' if self.repair && kind == ParamToken::Lead => break,
                '=' if kind == ParamToken::Name => {
                    self.stopped_at = b'=';
                    break;
                }
                '(' if (kind != ParamToken::Value || after_space || closed) && self.skip_comment(kind, closed) => {
                    continue;
                }
                _ if self.repair && is_space(c) && (kind == ParamToken::Lead || closed) && self.parameter_follows() => {
                    break;
                }
                _ if closed || (token.len() == start && is_space(c)) => {}
                _ => token.push(c),
            }
            after_space = is_space(c);
        }
        token.truncate(protected_len.max(token.trim_end_matches(is_space).len()));
        let text = &token[start..];
        let padding = if kind == ParamToken::Value { 0 } else { text.len() - text.trim_start_matches(is_space).len() };
        start + padding..start + padding + if kind == ParamToken::Value { text.len() } else { trim(text).len() }
    }

    /// Whether the quote just read is one that the sender did not escape: another follows within this parameter.
    fn value_goes_on(&self, has_bare_quote: bool) -> bool {
        let rest = &self.text.as_bytes()[self.at..];
        let next_quote = memchr::memchr2(b'"', b';', rest).filter(|&at| rest[at] == b'"');
        next_quote.is_some_and(|at| (at > 0 || has_bare_quote) && !rest[..at].trim_ascii_end().ends_with(b"="))
    }

    /// Senders write Windows paths without doubling the backslashes.
    fn backslash_escapes(&self) -> bool {
        !self.repair || self.text[self.at..].starts_with(['\\', '"'])
    }

    /// False if the `(` just read is plain text after all.
    fn skip_comment(&mut self, kind: ParamToken, closed: bool) -> bool {
        let end = self.comment_ends.get(&(self.at - 1)).copied();
        let ends_value = |end: usize| matches!(self.text[end..].trim_start().bytes().next(), None | Some(b';'));
        if self.repair && kind == ParamToken::Value && !closed && !end.is_some_and(ends_value) {
            return false;
        }
        let end = end.or((self.last_semicolon < self.at).then_some(self.text.len()));
        self.at = end.unwrap_or(self.at);
        end.is_some()
    }

    /// Whether `name=` comes next, as it does where a sender left out the semicolon.
    fn parameter_follows(&self) -> bool {
        let rest = &self.text.as_bytes()[self.at..];
        let name = rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || b"*-".contains(&byte)).count();
        name > 0 && rest.get(name) == Some(&b'=')
    }
}

fn plain_len(bytes: &[u8]) -> usize {
    const IS_PLAIN: [bool; 256] = byte_set!(b'*' | b'+' | b'-'..=b':' | b'@'..=b'Z' | b'_'..=b'z');
    bytes.iter().position(|&byte| !IS_PLAIN[usize::from(byte)]).unwrap_or(bytes.len())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(4000))]

        #[test]
        fn a_simple_token_reads_as_any_token_does(text in r#"[aä =;"\\()\t]{0,8}"#, repair: bool, kind in 0..3usize) {
            let kind = [ParamToken::Lead, ParamToken::Name, ParamToken::Value][kind];
            let (mut quick, mut slow) = (ParamScanner::new(&text, repair), ParamScanner::new(&text, repair));
            let mut tokens = String::new();
            if let Some(token) = quick.simple_token(kind) {
                let range = slow.any_token(kind, &mut tokens);
                prop_assert_eq!((token, quick.at, quick.stopped_at), (&tokens[range], slow.at, slow.stopped_at));
            }
        }
    }

    fn name(params: &str, repair: bool) -> Option<String> {
        Params::parse(format!("attachment{params}").as_bytes(), repair).text("filename")
    }

    #[test]
    fn reads_names_as_the_original_does() {
        for (written, read) in [
            ("; filename=a; filename=b", "a"),
            ("; FileName = two words.pdf ", "two words.pdf"),
            ("; filename=\" a \"", " a "),
            (r#"; filename="C:\docs\a.pdf""#, "C:docsa.pdf"),
            ("; filename=\"a.pdf\"junk", "a.pdf"),
            ("; filename=\"a.pdf; size=4", "a.pdf; size=4"),
            ("; filename=copy(1).pdf", "copy(1).pdf"),
            ("; filename=copy (2 (b)).pdf", "copy .pdf"),
            ("; filename=a (open; size=4", "a (open"),
            ("; filename=a (open", "a"),
            ("; filename=plain; filename*1=b%20; filename*0*=latin1'de'%E4", "äb "),
            ("; filename*=utf-8''100%.pdf", "100=.pdf"),
            ("; filename*=no%20charset", "no%20charset"),
            ("; filename*0=\"=?utf-8?Q?=C3\"; filename*1=\"=A4?=\"", "ä"),
        ] {
            assert_eq!(name(written, false).as_deref(), Some(read), "{written}");
        }
    }

    #[test]
    fn repairs_what_senders_get_wrong() {
        for (written, read) in [
            (" filename=\"a.pdf\"", "a.pdf"),
            ("; size=\"4\" filename=a.pdf", "a.pdf"),
            (r#"; filename="C:\docs\a \"b\".pdf""#, r#"C:\docs\a "b".pdf"#),
            ("; filename=copy (2).pdf", "copy (2).pdf"),
            ("; filename=a.pdf (a comment); size=4", "a.pdf"),
            ("; filename*=utf-8''100%.pdf", "100%.pdf"),
            ("; filename*=no%20charset", "no charset"),
            (", filename=a,b.pdf", "a,b.pdf"),
            (r#"; filename="a "b c" (2).pdf"; size="4""#, r#"a "b c" (2).pdf"#),
            (r#"; filename="27" screen.pdf""#, r#"27" screen.pdf"#),
            (r#"; filename="a "b"""#, r#"a "b""#),
            (r#"; filename="a.pdf"""#, "a.pdf"),
            (r#"; filename="a.pdf" size="4""#, "a.pdf"),
            ("; filename*0*=utf-8''%C3; filename*1*=%A4; filename*2=%25", "ä%25"),
            ("; filename*0=%25; filename*1*=%C3%A4", "%25ä"),
            ("; filename*0*=latin1''%E4; filename*1=ö", "äö"),
        ] {
            assert_eq!(name(written, true).as_deref(), Some(read), "{written}");
        }
    }
}

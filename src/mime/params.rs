//! The value and parameters of Content-Type and Content-Disposition, with RFC 2231 sections.
//!
//! Ours rather than mail-parser's, because names and boundaries must come out as in email-attachment-extractor.

use std::collections::HashMap;

use super::{Dialect, charset, headers::unfold, is_space, transfer::hex_pair, trim, words};
use crate::{limits::MAX_PARAMS, pace::Odometer};

#[derive(Debug, Clone)]
pub struct Params {
    /// What precedes the parameters, in its own case.
    pub value: String,
    /// Names are in lower case, and still have their stars.
    written: Vec<(String, String)>,
    repair: bool,
}

impl Params {
    pub fn parse(field_value: &[u8], dialect: Dialect) -> Self {
        let repair = dialect == Dialect::Repair;
        let bytes = unfold(field_value);
        let text = if repair { charset::utf8_or_guess(bytes) } else { charset::utf8_or_latin1(bytes) };
        let mut scanner = Scanner::new(&text, repair);
        let value = scanner.token(Token::Lead);
        let mut written = Vec::new();
        while scanner.at < text.len() {
            let mut name = scanner.token(Token::Name);
            let value = if scanner.stopped_at == b'=' { scanner.token(Token::Value) } else { String::new() };
            name.make_ascii_lowercase();
            let room =
                if matches!(name.as_str(), "boundary" | "filename" | "name") { 2 * MAX_PARAMS } else { MAX_PARAMS };
            if !name.is_empty() && written.len() < room {
                written.push((name, value));
            }
        }
        Self { value, written, repair }
    }

    /// A parameter with RFC 2231 undone. Encoded words in a plain one stay.
    pub fn get(&self, name: &str) -> Option<String> {
        self.starred(name).or_else(|| self.plain(name).map(str::to_owned))
    }

    /// A parameter as a person should see it.
    pub fn text(&self, name: &str) -> Option<String> {
        self.starred(name).or_else(|| self.plain(name).map(words::decode))
    }

    /// Every parameter as by [`Self::text`], in order of first use.
    pub fn all(&self) -> Vec<(String, String)> {
        let mut places = HashMap::new();
        let mut groups: Vec<(&str, Self)> = Vec::new();
        for param in &self.written {
            let name = section(&param.0).map_or(param.0.as_str(), |section| section.name);
            let place = *places.entry(name).or_insert(groups.len());
            if place == groups.len() {
                groups.push((name, Self { value: String::new(), written: Vec::new(), repair: self.repair }));
            }
            groups[place].1.written.push(param.clone());
        }
        groups.into_iter().filter_map(|(name, group)| Some((name.to_owned(), group.text(name)?))).collect()
    }

    fn plain(&self, name: &str) -> Option<&str> {
        self.written.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn starred(&self, name: &str) -> Option<String> {
        let mut sections: Vec<_> = self
            .written
            .iter()
            .filter_map(|(key, value)| Some((section(key).filter(|section| section.name == name)?, value.as_str())))
            .collect();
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
        } else if first.encoded && self.repair {
            label = Some("");
        }
        let joined: String = sections.iter().map(|(_, value)| *value).collect();
        let Some(label) = label else { return Some(words::decode(&joined)) };
        if self.repair {
            let text = words::decode(&charset::decode_header(label, &percent_decode(&joined, b'%')));
            return (!text.is_empty()).then_some(text);
        }
        Some(charset::decode_header(label, &percent_decode(&joined, b'=')))
    }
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
    let mut pieces = text.as_bytes().split(|&byte| byte == b'%');
    let mut bytes = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let escaped = hex_pair(piece);
        bytes.push(escaped.unwrap_or(stray));
        bytes.extend_from_slice(&piece[if escaped.is_some() { 2 } else { 0 }..]);
    }
    bytes
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Lead,
    Name,
    Value,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// The byte that ended the last token, or 0.
    stopped_at: u8,
    repair: bool,
    /// Where the comment that opens at a position ends. Found in one pass, so that open ones cost no second scan.
    comment_ends: HashMap<usize, usize>,
    last_semicolon: usize,
    odometer: Odometer,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str, repair: bool) -> Self {
        let (mut comment_ends, mut last_semicolon) = (HashMap::new(), 0);
        if text.contains('(') {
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
        Self { text, at: 0, stopped_at: 0, repair, comment_ends, last_semicolon, odometer: Odometer::default() }
    }

    fn next(&mut self) -> Option<char> {
        let c = self.text[self.at..].chars().next()?;
        self.at += c.len_utf8();
        Some(c)
    }

    /// Takes the characters that have no meaning in any state, which are nearly all.
    fn plain_run(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.bytes().take_while(|byte| matches!(byte, b'*'..=b':' | b'@'..=b'Z' | b'_'..=b'z')).count();
        self.at += length;
        &rest[..length]
    }

    fn token(&mut self, kind: Token) -> String {
        self.odometer.reach(self.at);
        let mut token = String::with_capacity(64.min(self.text.len() - self.at));
        // Quoted and escaped text, which is never trimmed, ends here.
        let mut solid = 0;
        let (mut quoted, mut closed, mut after_space) = (false, false, false);
        self.stopped_at = 0;
        loop {
            let run = self.plain_run();
            if !run.is_empty() {
                token.push_str(if closed { "" } else { run });
                solid = if quoted { token.len() } else { solid };
                after_space = false;
            }
            let Some(c) = self.next() else { break };
            match c {
                '\\' if kind != Token::Name && self.backslash_escapes() => {
                    if let Some(escaped) = self.next().filter(|_| !closed) {
                        token.push(escaped);
                        solid = token.len();
                    }
                }
                '"' if kind != Token::Name => {
                    closed |= quoted;
                    quoted = !quoted;
                }
                _ if quoted => {
                    if !closed {
                        token.push(c);
                        solid = token.len();
                    }
                }
                ';' => break,
                '=' if kind == Token::Name => {
                    self.stopped_at = b'=';
                    break;
                }
                '(' if (kind != Token::Value || after_space || closed) && self.skip_comment(kind, closed) => continue,
                _ if self.repair && is_space(c) && (kind == Token::Lead || closed) && self.parameter_follows() => break,
                _ if closed || (token.is_empty() && is_space(c)) => {}
                _ => token.push(c),
            }
            after_space = is_space(c);
        }
        token.truncate(solid.max(token.trim_end_matches(is_space).len()));
        if kind == Token::Value { token } else { trimmed(token) }
    }

    /// Senders write Windows paths without doubling the backslashes.
    fn backslash_escapes(&self) -> bool {
        !self.repair || self.text[self.at..].starts_with(['\\', '"'])
    }

    /// False if the `(` just read is plain text after all.
    fn skip_comment(&mut self, kind: Token, closed: bool) -> bool {
        let end = self.comment_ends.get(&(self.at - 1)).copied();
        let ends_value = |end: usize| matches!(self.text[end..].trim_start().bytes().next(), None | Some(b';'));
        if self.repair && kind == Token::Value && !closed && !end.is_some_and(ends_value) {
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

fn trimmed(text: String) -> String {
    if trim(&text).len() == text.len() { text } else { trim(&text).to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(params: &str, dialect: Dialect) -> Option<String> {
        Params::parse(format!("attachment{params}").as_bytes(), dialect).text("filename")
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
            assert_eq!(name(written, Dialect::Classic).as_deref(), Some(read), "{written}");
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
        ] {
            assert_eq!(name(written, Dialect::Repair).as_deref(), Some(read), "{written}");
        }
    }
}

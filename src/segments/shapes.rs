//! What can be told of a line without knowing its language.

use regex::bytes::Regex;

use crate::mime::{all_bytes, head};

/// Of `Sent`, `Gesendet` or `보낸 사람`, with any asterisks around it.
const LONGEST_LABEL: usize = 36;
const MOST_LABEL_WORDS: usize = 3;
const LONGEST_BANNER: usize = 200;

#[expect(clippy::unwrap_used, reason = "fixed patterns, under test")]
pub fn pattern(source: &str) -> Regex {
    Regex::new(source).unwrap()
}

/// Matches any of `words`, in one pass.
pub fn any_word(words: &[&str]) -> Regex {
    pattern(&words.iter().map(|word| regex::escape(word)).collect::<Vec<_>>().join("|"))
}

/// White space, and the invisible marks that clients put around names, dates and whole lines.
pub fn is_gap(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\0' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// As `str::split` at line ends, which does not search with SIMD.
pub fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).map(move |end| {
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        line.strip_suffix('\r').unwrap_or(line)
    })
}

pub fn ends_in_colon(line: &str) -> bool {
    let end = line.bytes().rposition(|byte| !matches!(byte, b'*' | b' ')).map_or(0, |last| last + 1);
    line.as_bytes()[..end].ends_with(b":") || line.as_bytes()[..end].ends_with("：".as_bytes())
}

/// The label and the value of a line such as `*Sent:* Monday`.
pub fn split_field(line: &str) -> Option<(&str, &str)> {
    // A prefilter, for a colon or the first byte of a full-width one.
    memchr::memchr2(b':', 0xef, head(line.as_bytes(), LONGEST_LABEL + '：'.len_utf8() + 1))?;
    let may_be_in_label =
        |byte: &u8| !byte.is_ascii() || byte.is_ascii_alphabetic() || matches!(byte, b' ' | b'-' | b'*' | b'\t');
    let run = line.bytes().take(LONGEST_LABEL + '：'.len_utf8()).take_while(may_be_in_label).count();
    let start = &line[..line.floor_char_boundary(run)];
    let wide_colon = if start.is_ascii() { None } else { start.find('：') };
    let label = &line[..wide_colon.or((line.as_bytes().get(run) == Some(&b':')).then_some(run))?];
    let value = line[label.len()..].trim_start_matches([':', '：']);
    let label = label.trim_matches(|c| c == '*' || is_gap(c));
    let is_word = |c: char| !c.is_ascii() || c.is_ascii_alphabetic() || matches!(c, ' ' | '-');
    let is_label = label.starts_with(char::is_alphabetic)
        && label.chars().all(is_word)
        && label.split(' ').count() <= MOST_LABEL_WORDS
        && !value.starts_with("//");
    is_label.then(|| (label, value.trim_start_matches(|c| c == '*' || is_gap(c))))
}

/// The text of a line such as `-----Original Message-----`, up to its second run of dashes. Empty for a plain rule.
pub fn banner_text(line: &str) -> Option<&str> {
    const MARKS: [char; 7] = ['-', '_', '=', '—', '*', '─', '━'];
    if line.as_bytes().first().is_none_or(u8::is_ascii_alphanumeric) {
        return None;
    }
    let inner = line.trim_start_matches(MARKS);
    let marks = line[..line.len() - inner.len()].chars().count();
    if inner.is_empty() {
        return (marks >= 3).then_some("");
    }
    if marks < 2 || line.starts_with('*') {
        return None;
    }
    let inner = inner[..inner.floor_char_boundary(LONGEST_BANNER)].split("--").next()?;
    Some(inner.trim_matches(|c| MARKS.contains(&c) || is_gap(c)))
}

pub fn addresses_in(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|c: char| !c.is_ascii_alphanumeric() && !"@.-_+='".contains(c));
    let words = words.map(|word| word.trim_matches('\''));
    // The prompt of a shell has an `@` too, and a host with no dot.
    words.filter(|word| {
        word.split_once('@').is_some_and(|(user, host)| !user.is_empty() && host.trim_matches('.').contains('.'))
    })
}

pub fn has_address(line: &str) -> bool {
    line.contains('@') && addresses_in(line).next().is_some()
}

#[derive(Debug, Default, Clone, Copy)]
pub struct Moment {
    pub has_date: bool,
    pub has_time: bool,
}

/// Whether the numbers of a line, in any script, make a date or a time of day.
pub fn moment_in(line: &str) -> Moment {
    if all_bytes(line.as_bytes(), |byte| byte.is_ascii() & !byte.is_ascii_digit()) {
        return Moment::default();
    }
    let (mut numbers, mut has_year, mut has_time, mut longest_chain) = (0, false, false, 0);
    // The digits of this number and of the last, what joins the two, and how many numbers are so joined.
    let (mut digits, mut previous, mut joiner, mut chain) = (0, 0, None, 0);
    for c in line.chars().chain([' ']) {
        if c.is_numeric() {
            digits += 1;
        } else if digits == 0 {
            joiner = None;
        } else {
            numbers += 1;
            has_year |= digits == 4;
            has_time |= digits == 2 && previous <= 2 && matches!(joiner, Some(':' | 'h'));
            chain = if digits <= 4 && matches!(joiner, Some('.' | '/' | '-')) { chain + 1 } else { 1 };
            longest_chain = longest_chain.max(chain);
            (previous, joiner, digits) = (digits, Some(c), 0);
        }
    }
    Moment { has_date: (has_year && numbers >= 2) || (has_time && numbers >= 3) || longest_chain == 3, has_time }
}

/// The letters and digits in lower case, by which a line of the HTML is known in the plain text.
pub fn letters_of(line: &str) -> impl Iterator<Item = char> {
    line.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The author in the value of a `From` such as `Mailer on behalf of Ada`.
pub fn principal_in(from: &str) -> &str {
    const ON_BEHALF: [&str; 5] =
        [" on behalf of ", " im auftrag von ", " de la part de ", " en nombre de ", " namens "];
    let lowercase = from.to_ascii_lowercase();
    ON_BEHALF.iter().find_map(|words| Some(&from[lowercase.find(words)? + words.len()..])).unwrap_or(from)
}

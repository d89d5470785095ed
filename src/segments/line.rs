//! Tells what kind of line of a letter some text is: a greeting, a sentence, a sign-off, contact details and so on.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::{
    shapes::{self, banner_text, has_address, is_gap, pattern, split_field},
    words::{
        CONTACT_LABELS, DEVICE_LINE_ENDS, DEVICE_LINES, DEVICES, GREETINGS, JOB_WORDS, NETWORKS, PHONE_LABELS,
        SIGN_OFF_EDGES, SIGN_OFF_WORDS,
    },
};
use crate::mime::all_bytes;

/// A longer line is running text or small print, whatever else it says.
pub const SHORT_LINE: usize = 160;
/// Of a longer line only the two ends are read.
const LONGEST_READ: usize = 1200;
/// This many words are a sentence even with no full stop, unless most are capitalised, as in a title or an address.
const SENTENCE_WORDS: usize = 7;
const TITLED_SHARE: f32 = 0.65;
const FEWEST_WORDS_BEFORE_STOP: usize = 3;
/// Chinese and Japanese have no spaces, so their sentences are told by their length in bytes.
const UNSPACED_SENTENCE: usize = 60;
const MOST_GREETING_WORDS: usize = 4;
const MOST_SIGN_OFF_WORDS: usize = 5;
const MOST_NAME_WORDS: usize = 3;
const MOST_ADDRESS_WORDS: usize = 4;
const MOST_DEVICE_WORDS: usize = 11;
/// A row of links to social networks, with the bars between them.
const MOST_NETWORK_WORDS: usize = 12;
const SHORTEST_NAME: usize = 3;
const FEWEST_PHONE_DIGITS: usize = 8;

static SMALL_PRINT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        "confidential|confidenti|confidencial|vertraulich|disclaimer|intended (only|solely|recipient)|privacy|",
        "registered (in|office|address)|geschäftsführ|amtsgericht|rights reserved|©|unsubscribe|not reply|",
        "consider the environment|before printing|print this",
    ))
});

static CAUTION: LazyLock<Regex> = LazyLock::new(|| pattern("(originated|came) from outside|external (email|sender)"));

/// A prefilter for both of those, which few lines pass.
static NOTICE: LazyLock<Regex> = LazyLock::new(|| pattern(&[SMALL_PRINT.as_str(), CAUTION.as_str()].join("|")));

/// A price or a quantity.
static AMOUNT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?-u)((?u:[$€£¥])|\b(eur|usd|gbp|chf)) ?\d|\d ?((?u:[€円元])|(eur|usd|gbp|chf)\b)|^\d+ ?x |^[\d,.]+[.,]\d\d$",
    )
});

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    /// A picture, or a line with only the target of a link.
    Blank,
    /// `--`, which may start a signature.
    Delimiter,
    /// A longer run of dashes or the like.
    Rule,
    Greeting,
    Sentence,
    SignOff,
    /// A bare "Thanks" or "Cheers". It signs off only if something was said before it, and no sentence comes next.
    Thanks,
    Postscript,
    Contact,
    SmallPrint,
    /// A mail server's warning that the message comes from outside.
    Caution,
    /// "Sent from my phone".
    Device,
    /// Any other few words.
    Short,
}

#[derive(Debug)]
pub struct Line {
    pub kind: LineKind,
    pub words: usize,
    /// Most of its words are capitalised, as in a name, a title or an address.
    is_titled: bool,
    /// In lower case, with single spaces, and without what plain text adds for bold type and links.
    text: String,
}

impl Line {
    pub fn read(source: &str) -> Self {
        let (text, words, capitalised) = if is_tidy(source) { count_tidy(source) } else { tidy(source) };
        let is_titled = capitalised as f32 > words as f32 * TITLED_SHARE;
        let kind = if banner_text(source) == Some("") { LineKind::Rule } else { kind_of(&text, words, is_titled) };
        Self { kind, words, is_titled, text }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn ends_in_colon(&self) -> bool {
        shapes::ends_in_colon(&self.text)
    }

    /// Whether it could be a name, a title or an address.
    pub fn is_like_title(&self) -> bool {
        let is_short = self.kind == LineKind::Short || (self.kind == LineKind::Greeting && !self.greets());
        is_short && self.is_titled && !self.text.contains([':', '：']) && !self.is_like_code()
    }

    /// Whether it has a word of greeting, and is not just a name with a comma.
    pub fn greets(&self) -> bool {
        self.kind == LineKind::Greeting && starts_with_greeting(&self.text)
    }

    /// Whether it ends as a sentence does.
    pub fn has_stop(&self) -> bool {
        self.text.ends_with(['.', '?', '!', '。', '？', '！'])
    }

    /// Whether its full stop is that of `Example Ltd.`, or of an address, and not of a sentence.
    pub fn has_false_stop(&self) -> bool {
        let last = self.text.strip_suffix('.').and_then(|text| text.rsplit([' ', '.', ',']).next());
        last.is_some_and(|word| word.chars().count() <= 4 || self.text.matches(',').count() > 1)
    }

    pub fn has_amount(&self) -> bool {
        !self.text.contains("://") && AMOUNT.is_match(self.text.as_bytes())
    }

    /// `Phone:`, in a table cell of its own.
    pub fn is_contact_label(&self) -> bool {
        split_field(&self.text).is_some_and(|(label, value)| {
            value.is_empty()
                && (PHONE_LABELS.contains(&label) || CONTACT_LABELS.contains(&label) || label == "follow us")
        })
    }

    pub fn is_job_title(&self) -> bool {
        self.is_like_title() && words_of(&self.text).any(|word| JOB_WORDS.contains(&word))
    }

    pub fn is_titled(&self) -> bool {
        self.is_titled
    }

    pub fn is_list_item(&self) -> bool {
        let (mark, rest) = self.text.split_once(' ').unwrap_or_default();
        let is_number = mark.strip_suffix(['.', ')']).is_some_and(|it| it.len() <= 2 && it.parse::<u8>().is_ok());
        is_number || (matches!(mark, "-" | "•") && rest.contains(' '))
    }

    /// Whether it says only that some of a quote was left out.
    pub fn is_ellipsis(&self) -> bool {
        self.text.len() <= 12
            && matches!(self.text.trim_matches(['[', ']', '<', '>', '(', ')', '.', '…', ' ']), "" | "snip")
    }

    fn is_like_code(&self) -> bool {
        self.text.contains(['=', ';', '_', '[', '{', '}', '>', '$', '\\']) || self.text.starts_with(['#', '/'])
    }

    /// Whether it starts with the name, or the first name, that `author` has in it. `author` is in lower case.
    pub fn is_name_in(&self, author: &str) -> bool {
        if !matches!(self.kind, LineKind::Short | LineKind::Contact) || self.ends_in_colon() {
            return false;
        }
        // Beside a name in another script, the header cannot know the one in Latin letters.
        let unspaced = author.split(' ').next().filter(|name| name.len() >= 6 && !name.bytes().any(|it| it.is_ascii()));
        if unspaced.is_some_and(|name| self.text.split([' ', '|']).take(3).any(|word| word == name)) && self.is_titled {
            return true;
        }
        let name = self.text.trim_start_matches(['-', '/', '~', ' ']).split(['|', ',', '(', '<', '/', '（']).next();
        let name = name.unwrap_or_default();
        let name = if name.contains('-') { name.split(" - ").next().unwrap_or_default() } else { name };
        let is_known = |word: &str| words_of(author).any(|known| known == word);
        let known = || words_of(name).filter(|word| word.len() >= SHORTEST_NAME && is_known(word)).count();
        // A title, a middle name or an initial may stand beside the two that the header has.
        !name.contains(['@', ':'])
            && match words_of(name).count() {
                0 => false,
                count @ 1..=2 => known() > 0 && (self.is_titled || known() == count),
                count => count <= MOST_NAME_WORDS + 2 && self.is_titled && known() >= 2,
            }
    }
}

/// Whether a line is short ASCII with single spaces and no markup, as most are.
fn is_tidy(line: &str) -> bool {
    let bytes = line.as_bytes();
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') & (byte != b'<') & (byte != b'[') & (byte != b'*');
    matches!(bytes, [first, .., last] if *first != b' ' && *last != b' ')
        && bytes.len() <= LONGEST_READ
        && all_bytes(bytes, is_plain)
        && count_after_spaces(bytes, |byte| byte == b' ') == 0
}

/// As [`tidy`], for a line that needs no tidying.
fn count_tidy(line: &str) -> (String, usize, usize) {
    let capitalised = usize::from(!line.starts_with(char::is_lowercase))
        + count_after_spaces(line.as_bytes(), |byte| !byte.is_ascii_lowercase());
    (line.to_ascii_lowercase(), count_words(line), capitalised)
}

/// It has no branch, so that it is vectorized. `bytes` is not empty, and no longer than [`LONGEST_READ`].
fn count_after_spaces(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().zip(&bytes[1..]).map(|(&before, &byte)| u16::from((before == b' ') & test(byte))).sum::<u16>().into()
}

/// The line as [`Line::text`] has it, the number of its words, and the number of those that are capitalised.
fn tidy(line: &str) -> (String, usize, usize) {
    let half = LONGEST_READ / 2;
    let ends = match line.len() > LONGEST_READ {
        true => [
            &line[..line.floor_char_boundary(half)],
            line[line.floor_char_boundary(line.len() - half)..].split_once(' ').unwrap_or_default().1,
        ],
        false => [line, ""],
    };
    let (mut text, mut words, mut capitalised) = (String::with_capacity(line.len().min(LONGEST_READ)), 0, 0);
    let bare_words =
        ends.iter().flat_map(|end| end.split(is_gap)).map(|word| without_link_target(word).trim_matches('*'));
    for word in bare_words.filter(|word| !word.is_empty()) {
        if words > 0 {
            text.push(' ');
        }
        text.push_str(word);
        (words, capitalised) = (words + 1, capitalised + usize::from(!word.starts_with(char::is_lowercase)));
    }
    if text.is_ascii() {
        text.make_ascii_lowercase();
    } else {
        text = text.to_lowercase();
    }
    (text, words, capitalised)
}

/// Plain text has the target of a link after it: `Ada<mailto:ada@example.com>`, or `[https://example.com]`.
fn without_link_target(word: &str) -> &str {
    let is_target = |&at: &usize| ["http", "mailto:", "tel:", "cid:"].iter().any(|it| word[at + 1..].starts_with(it));
    word.bytes().position(|byte| matches!(byte, b'<' | b'[')).filter(is_target).map_or(word, |at| &word[..at])
}

fn kind_of(line: &str, words: usize, is_titled: bool) -> LineKind {
    let ends_in_colon = shapes::ends_in_colon(line);
    let is_short = line.len() <= SHORT_LINE;
    let is_notice = NOTICE.is_match(line.as_bytes());
    let is_sentence = || {
        let has_stop = line.ends_with(['.', '?', '!']);
        !is_short
            || line.ends_with(['。', '？', '！'])
            || (!is_titled && (words >= SENTENCE_WORDS || (has_stop && words >= FEWEST_WORDS_BEFORE_STOP)))
            || (words <= MOST_NAME_WORDS
                && line.len() >= UNSPACED_SENTENCE
                && !line.is_ascii()
                && split_field(line).is_none())
    };
    match () {
        () if words == 0 => LineKind::Blank,
        () if matches!(line, "--" | "—" | "__") => LineKind::Delimiter,
        () if is_postscript(line) && !(is_titled && line.contains(char::is_numeric) && !line.contains([':', '.'])) => {
            LineKind::Postscript
        }
        () if words <= MOST_DEVICE_WORDS && is_device_line(line) => LineKind::Device,
        () if is_notice && CAUTION.is_match(line.as_bytes()) => LineKind::Caution,
        () if is_short
            && is_contact(line, words)
            && !(words >= SENTENCE_WORDS && !is_titled && line.ends_with('.')) =>
        {
            LineKind::Contact
        }
        () if is_notice && !ends_in_colon && SMALL_PRINT.is_match(line.as_bytes()) => LineKind::SmallPrint,
        () => match is_short.then(|| sign_off(line)).flatten() {
            Some(kind) => kind,
            None if words <= MOST_GREETING_WORDS && is_greeting(line) => LineKind::Greeting,
            None if is_sentence() => LineKind::Sentence,
            None => LineKind::Short,
        },
    }
}

fn is_postscript(line: &str) -> bool {
    let starts = [
        "ps ", "ps:", "ps.", "ps,", "ps-", "p.s", "p. s.", "pps", "p.p.s", "pd:", "p.d.", "nb:", "n.b.", "btw", "追伸",
    ];
    line == "ps" || starts_with_any(line.trim_start_matches('('), &starts)
}

/// "Sent from my phone, but it bounced" is a sentence.
fn is_device_line(line: &str) -> bool {
    let is_apology = |rest: &str| any_of(&["excuse", "typo", "brevity"], |it| rest.contains(it));
    let bare = line.trim_end_matches('.');
    (starts_with_any(line, DEVICE_LINES) || any_of(DEVICE_LINE_ENDS, |end| bare.ends_with(end)))
        && any_of(DEVICES, |it| line.contains(it))
        && line.split_once(", ").is_none_or(|(_, rest)| is_apology(rest))
}

pub fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

fn count_words(line: &str) -> usize {
    1 + line.bytes().filter(|&byte| byte == b' ').count()
}

fn any_of(list: &[&str], test: impl Fn(&str) -> bool) -> bool {
    list.iter().any(|entry| test(entry))
}

fn starts_with_any(line: &str, starts: &[&str]) -> bool {
    // To compare one byte first saves a call for nearly every entry.
    any_of(starts, |start| start.as_bytes().first() == line.as_bytes().first() && line.starts_with(start))
}

fn starts_with_greeting(line: &str) -> bool {
    GREETINGS.contains(&line.split([' ', ',', '!', '，']).next().unwrap_or(line))
}

fn is_greeting(line: &str) -> bool {
    let is_name = || line.ends_with(',') && count_words(line) <= 2 && !line.bytes().any(|byte| byte.is_ascii_digit());
    // "Hi Ben, approved." says something.
    let goes_on = line.split_once(", ").is_some_and(|(start, _)| start.contains(' '));
    (starts_with_greeting(line) && !goes_on) || is_name()
}

fn sign_off(line: &str) -> Option<LineKind> {
    let phrase = line.split([',', '/', '|', '!', '.', '，', '。']).next().unwrap_or(line).trim();
    let words = count_words(phrase);
    if words > MOST_SIGN_OFF_WORDS {
        return None;
    }
    let (first, last) = (phrase.as_bytes().first(), phrase.as_bytes().last());
    let ends = |edge: &str| {
        let rest = if edge.as_bytes().last() == last { phrase.strip_suffix(edge) } else { None };
        rest.is_some_and(|rest| {
            rest.is_empty() || rest.ends_with([' ', '&']) || (!rest.is_ascii() && rest.chars().count() <= 6)
        })
    };
    let starts = |edge: &str| {
        edge.as_bytes().first() == first && phrase.strip_prefix(edge).is_some_and(|rest| rest.starts_with(' '))
    };
    if any_of(SIGN_OFF_EDGES, |edge| ends(edge) || (words <= MOST_NAME_WORDS && starts(edge))) {
        return Some(LineKind::SignOff);
    }
    (SIGN_OFF_WORDS.contains(&phrase) && count_words(line) <= words + 2).then_some(LineKind::Thanks)
}

/// A web address with no scheme, a mail address, or a telephone number that is marked or written as one.
fn is_contact(line: &str, words: usize) -> bool {
    let label = line.trim_start_matches(['[', '(']).split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let has_number = || line.bytes().filter(u8::is_ascii_digit).count() >= FEWEST_PHONE_DIGITS;
    let is_bare = || {
        line.starts_with(['0', '('])
            && line.contains(' ')
            && line.bytes().all(|byte| byte.is_ascii_digit() || b" ()-".contains(&byte))
    };
    let is_international = |word: &str| {
        word.trim_start_matches('(')
            .strip_prefix('+')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let networks = || {
        let words = line.as_bytes().split(|byte| matches!(byte, b' ' | b'|'));
        words.filter(|&word| any_of(NETWORKS, |known| known.as_bytes() == word))
    };
    let field = split_field(line).filter(|(_, value)| !value.is_empty()).map(|(label, _)| label);
    // `Reviewed-by: Ada <ada@example.com>` is the whole point of its message.
    if field.is_some_and(|label| label.ends_with("-by") || matches!(label, "cc" | "to" | "from" | "author" | "link")) {
        return false;
    }
    let is_labelled = field.is_some_and(|label| CONTACT_LABELS.contains(&label) || label == "e-mail");
    (words <= MOST_NAME_WORDS
        && ((line.contains("www.") && !line.contains("/www.")) || matches!(label, "web" | "website")))
        || (words == 1 && [".com", ".org", ".net"].iter().any(|it| line.ends_with(it)) && !line.contains(['/', '=']))
        || (is_labelled && !line.ends_with(['?', '!']))
        || ((words <= MOST_ADDRESS_WORDS || line.contains('|')) && has_address(line) && !line.contains(['#', '$']))
        || (words > 1 && words <= MOST_NETWORK_WORDS && networks().nth(1).is_some())
        || (has_number()
            && (is_bare() || line.split(' ').any(is_international) || any_of(PHONE_LABELS, |known| known == label)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{LineKind::*, *};
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_tidy_line_reads_as_any_other(line in "[aB1.<* ]{0,12}") {
            prop_assert!(!is_tidy(&line) || count_tidy(&line) == tidy(&line));
        }
    }

    #[test]
    fn tells_the_kinds_of_line_apart() {
        let kinds: [(LineKind, &[&str]); 8] = [
            (SignOff, &["Kind regards,", "Mit freundlichen Grüßen", "Thanks & Regards", "С уважением,"]),
            (Thanks, &["Thanks, Dana", "*Cheers*"]),
            (Contact, &["Tel. 020 7946 0142", "e: dana@example.com", "www.example.com", "Twitter | LinkedIn"]),
            (
                Sentence,
                &["Thanks, but it still fails for me", "It is done.", "下記エラーの確認をよろしくお願いいたします。"],
            ),
            (Short, &["In regards to the order", "Order 2025030412", "www.example.com is down again", "me@a.b:~$ ls"]),
            (Short, &["Head of Sales, North and West Region, Example Ltd."]),
            (Device, &["Sent from my iPhone", "Get Outlook for iOS<https://example.com>"]),
            (SmallPrint, &["© 2025 Example", "This message is confidential."]),
        ];
        for (kind, lines) in kinds {
            lines.iter().for_each(|line| assert_eq!(Line::read(line).kind, kind, "{line}"));
        }
    }
}

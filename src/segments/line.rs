//! Tells what kind of line of a letter some text is: a greeting, a sentence, a sign-off, contact details and so on.

use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::{html::text::unescape, mime::head};

/// A longer line is running text or small print, whatever else it says.
pub const SHORT_LINE: usize = 160;
/// So many words are a sentence even with no full stop, unless most are capitalised, as in a title or an address.
const SENTENCE_WORDS: usize = 7;
const TITLED_SHARE: f32 = 0.65;
const FEWEST_WORDS_BEFORE_STOP: usize = 3;
/// Chinese and Japanese have no spaces, so their sentences are told by their length in bytes.
const UNSPACED_SENTENCE: usize = 60;
const LONGEST_HEADER_LABEL: usize = 19;
/// Of a line such as `-----Original Message-----`.
const LONGEST_QUOTE_RULE: usize = 59;
/// Outlook draws such a line above a quoted message, and Mailman above its footer.
const DIVIDER: &str = "______________________________";
/// How much of the end of a line can hold the verb of `On Monday, Ada wrote:`.
const WROTE_REACH: usize = 80;
const MOST_GREETING_WORDS: usize = 4;
const MOST_SIGN_OFF_WORDS: usize = 5;
const MOST_NAME_WORDS: usize = 3;
const MOST_ADDRESS_WORDS: usize = 4;
/// A row of links to social networks, with the bars between them.
const MOST_NETWORK_WORDS: usize = 12;
const SHORTEST_NAME: usize = 3;
const FEWEST_PHONE_DIGITS: usize = 8;

/// A sign-off is a few words that start or end with one of these.
#[rustfmt::skip]
const SIGN_OFF_EDGES: &[&str] = &[
    "regards", "rgds", "sincerely", "yours faithfully", "yours truly", "best wishes", "warm wishes",
    "all the best", "respectfully", "grüße", "grüßen", "grüsse", "grüssen", "gruesse", "gruessen", "gruß",
    "gruss", "cordialement", "salutations", "bien à vous", "saludos", "un saludo", "atentamente",
    "cordialmente", "saluti", "atenciosamente", "cumprimentos", "groet", "groeten", "hälsningar",
    "hälsning", "hilsen", "terveisin", "kveðja", "pozdrawiam", "z poważaniem", "s pozdravem", "üdvözlettel",
    "cu stimă", "saygılarımla", "с уважением", "з повагою", "με εκτίμηση", "בברכה", "よろしくお願いいたします",
    "よろしくお願いします", "감사합니다", "此致",
    "bonne journée", "buona giornata", "schönen tag", "顺祝商祺", "祝好", "salam",
];
/// Or it is one of these alone.
#[rustfmt::skip]
const SIGN_OFF_WORDS: &[&str] = &[
    "thanks", "thank you", "many thanks", "thanks again", "thanks in advance", "cheers", "best", "warmly",
    "yours", "br", "mfg", "vg", "lg", "danke", "vielen dank", "merci", "cdt", "gracias", "grazie",
    "thanks a lot", "thank you very much", "thanks and best", "thx", "hth", "take care", "stay safe", "ciao", "obrigado", "obrigada", "mvg", "mvh", "谢谢", "att", "--",
];
#[rustfmt::skip]
const FROM_LABELS: &[&str] = &[
    "from", "von", "de", "da", "van", "från", "fra", "od", "lähettäjä", "feladó", "kimden", "от", "від",
    "发件人", "寄件者", "差出人", "보낸 사람",
];
#[rustfmt::skip]
const QUOTE_LINES: &[&str] = &[
    "original message", "forwarded message", "ursprüngliche nachricht", "message d'origine",
    "mensaje original",
];
#[rustfmt::skip]
const WROTE: &[&str] = &[
    "wrote", "schrieb", "a écrit", "escribió", "ha scritto", "escreveu", "schreef", "skrev", "napisał",
];
#[rustfmt::skip]
const PHONE_LABELS: &[&str] = &[
    "t", "m", "p", "f", "tel", "tél", "telefon", "telephone", "téléphone", "phone", "mob", "mobil",
    "mobile", "cell", "fax", "office", "direct",
];

const WEB_LABELS: &[&str] = &["web", "website"];
const NETWORKS: &[&str] = &["facebook", "twitter", "linkedin", "instagram", "youtube"];
#[rustfmt::skip]
const POINTING_WORDS: &[&str] = &[
    "below", "following", "follows", "attached", "screenshot", "screenshots", "picture", "image", "photo", "figure",
    "diagram", "graph", "plot", "shown", "shows", "see", "error", "siehe", "anbei", "voici", "dessous", "adjunto",
];

#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static SMALL_PRINT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(concat!(
        "confidential|confidenti|confidencial|vertraulich|disclaimer|intended (only|solely|recipient)|privacy|",
        "registered (in|office|address)|geschäftsführ|amtsgericht|rights reserved|©|unsubscribe|not reply|",
        "consider the environment|before printing",
    ))
    .unwrap()
});

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Blank,
    /// What follows is an earlier message.
    QuoteStart,
    /// What follows is not of the same message as what came before.
    Divider,
    /// For the clients that mark where a signature starts, and not where it ends.
    SignatureStart,
    /// For those that mark both. It only ends the letter.
    SignatureBlock,
    Greeting,
    Sentence,
    SignOff,
    /// A bare "Thanks" or "Cheers". It signs off only if something was said before it, and no sentence comes next.
    Thanks,
    Postscript,
    Contact,
    SmallPrint,
    /// Any other few words.
    Short,
}

#[derive(Debug)]
pub struct Line {
    pub kind: Kind,
    /// Most of its words are capitalised, as in a name, a title or an address.
    is_titled: bool,
    /// In lower case, with single spaces and no character references.
    text: String,
}

impl Line {
    /// A place that the markup marks, and that has no text.
    pub fn mark(kind: Kind) -> Self {
        Self { kind, is_titled: false, text: String::new() }
    }

    /// `is_long` says that the middle of `source` was left out.
    pub fn read(source: &str, is_long: bool) -> Self {
        let source = unescape(source);
        let (mut text, mut words, mut capitalised) = (String::with_capacity(source.len()), 0, 0);
        let mut add_word = |word: &str, is_ascii: bool| {
            text.extend((words > 0).then_some(' '));
            if is_ascii {
                text.push_str(word)
            } else {
                text.push_str(&word.to_lowercase())
            }
            words += 1;
            capitalised += usize::from(!word.starts_with(char::is_lowercase));
        };
        let (is_ascii, is_gap) =
            (source.is_ascii(), |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200c}' | '\u{feff}'));
        for word in source.split_ascii_whitespace() {
            if is_ascii {
                add_word(word, true);
            } else {
                word.split(is_gap).filter(|word| !word.is_empty()).for_each(|word| add_word(word, word.is_ascii()));
            }
        }
        text.make_ascii_lowercase();
        let is_titled = capitalised as f32 > words as f32 * TITLED_SHARE;
        Self { kind: kind_of(&text, words, is_long, is_titled), is_titled, text }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn ends_in_colon(&self) -> bool {
        self.text.ends_with([':', '：'])
    }

    /// Whether it could be a name, a title or an address. A line of code or of a log could not.
    pub fn is_like_title(&self) -> bool {
        self.kind == Kind::Short
            && self.is_titled
            && !self.text.contains([':', '：', '=', ';', '_', '[', '{', '>', '$'])
    }

    pub fn points_to_picture(&self) -> bool {
        self.text.split(|c: char| !c.is_alphabetic()).any(|word| POINTING_WORDS.contains(&word))
    }

    /// Whether it could be the `To`, `Date` or `Subject` of a quoted message.
    pub fn is_header_field(&self) -> bool {
        self.text.find([':', '：']).is_some_and(|colon| colon <= LONGEST_HEADER_LABEL) && !self.ends_in_colon()
    }

    /// Whether it is the name, or the first name, that `author` has in it. `author` is in lower case.
    pub fn is_name_in(&self, author: &str) -> bool {
        if self.kind != Kind::Short || self.ends_in_colon() {
            return false;
        }
        let name = self.text.split(['|', ',', '(']).next().unwrap_or_default();
        let is_known = |word: &str| author.contains(word) && words_of(author).any(|known| known == word);
        words_of(name).next().is_some_and(|first| first.len() >= SHORTEST_NAME && is_known(first))
            && words_of(name).count() <= MOST_NAME_WORDS
            && words_of(name).last().is_some_and(is_known)
    }
}

/// Whether a line with this start and this end heads a quoted message. Every line is asked, so it is quick to say no.
pub fn starts_quote(start: &str, end: &str) -> bool {
    let label = memchr::memchr(b':', head(start.as_bytes(), LONGEST_HEADER_LABEL)).map(|colon| &start[..colon]);
    let is_from = |label: &str| any_of(FROM_LABELS, |known| known.eq_ignore_ascii_case(label));
    let verb_place = || &end[end.floor_char_boundary(end.len().saturating_sub(WROTE_REACH))..];
    label.is_some_and(|label| is_from(without_last_nbsp(label).trim_matches([' ', '*'])))
        || (end.ends_with(':') && any_of(WROTE, |verb| verb_place().contains(verb)))
}

/// `trim_end_matches` does the same, but is slow to start with a pattern of several characters.
fn without_last_nbsp(mut label: &str) -> &str {
    while let Some(rest) = label.strip_suffix("&nbsp;") {
        label = rest;
    }
    label
}

fn kind_of(line: &str, words: usize, is_long: bool, is_titled: bool) -> Kind {
    let ends_in_colon = line.ends_with([':', '：']);
    let is_short = !is_long && line.len() <= SHORT_LINE;
    let is_sentence = || {
        let has_stop = line.ends_with(['.', '?', '!']);
        !is_short
            || line.ends_with(['。', '？', '！'])
            || (!is_titled && (words >= SENTENCE_WORDS || (has_stop && words >= FEWEST_WORDS_BEFORE_STOP)))
            || (words <= MOST_NAME_WORDS && line.len() >= UNSPACED_SENTENCE && !line.is_ascii())
    };
    match () {
        () if words == 0 => Kind::Blank,
        () if is_from_line(line) || is_quote_rule(line) || starts_quote("", line) => Kind::QuoteStart,
        () if line.starts_with(DIVIDER) => Kind::Divider,
        () if ["ps ", "ps:", "ps.", "p.s"].iter().any(|start| line.starts_with(start)) => Kind::Postscript,
        () if is_short && is_contact(line, words) => Kind::Contact,
        () if !ends_in_colon && SMALL_PRINT.is_match(line.as_bytes()) => Kind::SmallPrint,
        () => match is_short.then(|| sign_off(line)).flatten() {
            Some(kind) => kind,
            None if words <= MOST_GREETING_WORDS && is_greeting(line) => Kind::Greeting,
            None if is_sentence() => Kind::Sentence,
            None => Kind::Short,
        },
    }
}

fn is_from_line(line: &str) -> bool {
    let start = &line[..line.floor_char_boundary(LONGEST_HEADER_LABEL)];
    start.split_once([':', '：']).is_some_and(|(label, _)| FROM_LABELS.contains(&label.trim_matches([' ', '*'])))
}

fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

fn count_words(line: &str) -> usize {
    1 + line.bytes().filter(|&byte| byte == b' ').count()
}

fn any_of(list: &[&str], test: impl Fn(&str) -> bool) -> bool {
    list.iter().any(|entry| test(entry))
}

fn is_quote_rule(line: &str) -> bool {
    line.starts_with(['-', 'b'])
        && line.len() <= LONGEST_QUOTE_RULE
        && any_of(QUOTE_LINES, |words| line.contains(words))
}

fn is_greeting(line: &str) -> bool {
    const GREETINGS: [&str; 9] = ["hi", "hello", "hey", "dear", "greetings", "hallo", "sehr", "bonjour", "hola"];
    let first = line.split([' ', ',', '!']).next().unwrap_or(line);
    GREETINGS.contains(&first) || (line.ends_with(',') && !line.bytes().any(|byte| byte.is_ascii_digit()))
}

fn sign_off(line: &str) -> Option<Kind> {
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
        return Some(Kind::SignOff);
    }
    (SIGN_OFF_WORDS.contains(&phrase) && count_words(line) <= words + 2).then_some(Kind::Thanks)
}

/// A web address with no scheme, a mail address, or a telephone number that is marked or written as one.
fn is_contact(line: &str, words: usize) -> bool {
    let label = line.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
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
    let is_address = |word: &str| {
        // The prompt of a shell has an `@` too.
        word.split_once('@').is_some_and(|(_, host)| host.contains('.') && !host.contains([':', '#', '$', '/']))
    };
    let networks = || {
        let words = line.as_bytes().split(|byte| matches!(byte, b' ' | b'|'));
        words.filter(|&word| any_of(NETWORKS, |known| known.as_bytes() == word))
    };
    (words <= MOST_NAME_WORDS && ((line.contains("www.") && !line.contains("/www.")) || WEB_LABELS.contains(&label)))
        || ((words <= MOST_ADDRESS_WORDS || line.contains('|'))
            && line.contains('@')
            && line.split(' ').any(is_address))
        || (words > 1 && words <= MOST_NETWORK_WORDS && networks().nth(1).is_some())
        || (has_number()
            && (is_bare() || line.split(' ').any(is_international) || any_of(PHONE_LABELS, |known| known == label)))
}

#[cfg(test)]
mod tests {
    use super::{Kind::*, *};

    #[test]
    fn tells_the_kinds_of_line_apart() {
        let kinds: [(Kind, &[&str]); 8] = [
            (SignOff, &["Kind regards,", "Mit freundlichen Gr&uuml;&szlig;en", "Thanks &amp; Regards", "С уважением,"]),
            (Thanks, &["Thanks, Dana", "-- "]),
            (Contact, &["Tel. 020 7946 0142", "e: dana@example.com", "www.example.com", "Twitter | LinkedIn"]),
            (
                Sentence,
                &["Thanks, but it still fails for me", "It is done.", "下記エラーの確認をよろしくお願いいたします。"],
            ),
            (Short, &["In regards to the order", "Order 2025030412", "www.example.com is down again", "me@a.b:~$ ls"]),
            (Short, &["Head of Sales, North and West Region, Example Ltd."]),
            (QuoteStart, &["From: Sam", "On Monday, Sam wrote:", "-----Original Message-----"]),
            (SmallPrint, &["&copy; 2025 Example", "This message is confidential."]),
        ];
        for (kind, lines) in kinds {
            lines.iter().for_each(|line| assert_eq!(Line::read(line, false).kind, kind, "{line}"));
        }
    }
}

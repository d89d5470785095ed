//! Follows the lines of a letter, to tell its running text from its signature and from the messages that it quotes.

use super::usage::Signature;
use crate::html::text::unescape;

/// A longer line is running text, whatever it says.
const SHORT_LINE: usize = 160;
/// Fewer words than this make a name, a title or a greeting.
const SENTENCE_WORDS: usize = 7;
/// A longer line that ends in a full stop is a sentence, and is not looked at more closely.
const LONGEST_NON_SENTENCE: usize = 60;
/// How many lines, such as `To`, `Date` and `Subject`, may follow the `From` of a quoted message.
const QUOTED_HEADER_LINES: usize = 5;
const LONGEST_HEADER_LABEL: usize = 19;
/// Of a line such as `-----Original Message-----`.
const LONGEST_QUOTE_RULE: usize = 59;
const MOST_GREETING_WORDS: usize = 4;
const MOST_SIGN_OFF_WORDS: usize = 5;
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
    "obrigado", "obrigada", "mvg", "mvh", "谢谢", "att", "--",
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

#[derive(Default)]
pub struct Prose {
    line: String,
    line_is_long: bool,
    last_char: Option<char>,
    /// Of the whole page.
    pub lines: usize,
    /// Of the message being read, which a quote starts anew.
    section_lines: usize,
    /// How many more lines are a quoted message's `To`, `Date` and `Subject`.
    header_lines: usize,
    sign_off_at: Option<usize>,
    follows_contact: bool,
    ends_in_colon: bool,
    /// How many sign-offs there have been.
    pub sign_offs: usize,
    pub contacts: usize,
    pub sections: usize,
    /// The present message has had more than a greeting.
    has_said: bool,
    /// The head of a quoted message has been seen.
    pub is_quoting: bool,
}

impl Prose {
    pub fn add_text(&mut self, text: &str) {
        let trimmed = text.trim_ascii();
        let mut ending = trimmed.trim_end();
        while let Some(before) = ending.strip_suffix("&nbsp;") {
            ending = before.trim_end();
        }
        self.last_char = ending.chars().next_back().or(self.last_char);
        self.line_is_long |= self.line.len() + trimmed.len() > SHORT_LINE;
        if !(self.line_is_long || (trimmed.is_empty() && self.line.is_empty())) {
            self.line.push_str(if trimmed.is_empty() { " " } else { text });
        }
    }

    pub fn end_line(&mut self) {
        if let Some(last_char) = self.last_char.take() {
            let is_plainly_prose = self.line_is_long
                || (last_char == '.'
                    && self.line.len() > LONGEST_NON_SENTENCE
                    && memchr::memchr2(b'&', b'-', self.line.as_bytes()).is_none());
            let line = if is_plainly_prose { None } else { Some(plain(&self.line)) };
            if line.as_deref() != Some("") {
                self.read_line(line.as_deref(), matches!(last_char, ':' | '：'));
            }
        }
        self.line.clear();
        self.line_is_long = false;
    }

    pub fn start_section(&mut self) {
        self.end_line();
        self.forget_section();
    }

    fn forget_section(&mut self) {
        (self.section_lines, self.sign_off_at) = (0, None);
        (self.follows_contact, self.ends_in_colon, self.has_said) = (false, false, false);
        self.sections += 1;
    }

    /// For the clients that mark where a signature starts, and not where it ends.
    pub fn start_signature(&mut self) {
        self.end_line();
        self.sign_off_at = Some(0);
    }

    /// What says that the next picture is in a signature, if anything does.
    pub fn signature(&self) -> Option<Signature> {
        self.sign_off_at.map(|_| Signature::SignOff).or(self.follows_contact.then_some(Signature::ContactDetails))
    }

    /// Whether the last line ends in a colon. It introduces one picture only.
    pub fn take_introduction(&mut self) -> bool {
        std::mem::take(&mut self.ends_in_colon)
    }

    /// `line` is in lower case, and `None` if it is running text.
    fn read_line(&mut self, line: Option<&str>, ends_in_colon: bool) {
        self.lines += 1;
        if let Some(line) = line {
            let label = line.split_once([':', '：']).map(|(label, _)| label.trim());
            let has_mailbox =
                || self.header_lines == 0 && line.ends_with('>') && line.contains(" <") && line.contains('@');
            let is_from = label.is_some_and(|label| {
                FROM_LABELS.contains(&label) || (!label.contains("mail") && label.len() > 1 && has_mailbox())
            });
            if is_from || (ends_in_colon && any_of(WROTE, |verb| line.contains(verb))) || is_quote_rule(line) {
                self.forget_section();
                (self.is_quoting, self.header_lines) = (true, if is_from { QUOTED_HEADER_LINES } else { 0 });
                return;
            }
            if self.header_lines > 0 && label.is_some_and(|label| label.len() <= LONGEST_HEADER_LABEL) {
                self.header_lines -= 1;
                return;
            }
        }
        let words = line.map_or(usize::MAX, count_words);
        let is_contact = line.is_some_and(is_contact);
        let is_sentence = words >= SENTENCE_WORDS && !is_contact;
        let is_postscript =
            line.is_some_and(|line| ["ps ", "ps:", "ps.", "p.s"].iter().any(|start| line.starts_with(start)));
        // "Thanks" with a sentence after it signs nothing off, and what a sentence points to is no signature.
        let just_signed = self.sign_off_at == Some(self.section_lines) && self.section_lines > 0;
        if is_postscript
            || (is_sentence
                && (ends_in_colon || (just_signed && line.is_none_or(|line| line.ends_with(['.', '?', '!'])))))
        {
            self.sign_off_at = None;
        }
        self.section_lines += 1;
        if line.is_some_and(|line| is_sign_off(line, self.has_said)) {
            self.sign_off_at = Some(self.section_lines);
            self.sign_offs += 1;
        }
        self.has_said |= self.section_lines > 1 || !line.is_some_and(is_greeting);
        self.contacts += usize::from(is_contact);
        self.follows_contact = is_contact || (self.follows_contact && !is_sentence && !ends_in_colon);
        (self.ends_in_colon, self.header_lines) = (ends_in_colon, 0);
    }
}

/// In lower case, with single spaces and no character references.
fn plain(html: &str) -> String {
    let html = unescape(html);
    let mut text = String::with_capacity(html.len());
    for word in
        html.split(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')).filter(|word| !word.is_empty())
    {
        text.push_str(if text.is_empty() { "" } else { " " });
        text.push_str(word);
    }
    text.make_ascii_lowercase();
    if text.is_ascii() { text } else { text.to_lowercase() }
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
    let first = line.split([' ', ',', '!']).next().unwrap_or(line);
    count_words(line) <= MOST_GREETING_WORDS
        && (line.ends_with(',') || matches!(first, "hi" | "hello" | "hey" | "dear" | "hallo" | "bonjour" | "hola"))
}

/// A bare "Thanks" signs off only if something was said before it.
fn is_sign_off(line: &str, follows_text: bool) -> bool {
    let phrase = line.split([',', '/', '|', '!', '.', '，', '。']).next().unwrap_or(line).trim();
    let words = count_words(phrase);
    if words > MOST_SIGN_OFF_WORDS {
        return false;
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
    any_of(SIGN_OFF_EDGES, |edge| ends(edge) || (words <= 3 && starts(edge)))
        || (follows_text && SIGN_OFF_WORDS.contains(&phrase) && count_words(line) <= words + 2)
}

/// A web address with no scheme, or a telephone number that is marked or written as one.
fn is_contact(line: &str) -> bool {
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
    (count_words(line) <= 3 && line.contains("www.") && !line.contains("/www."))
        || (has_number()
            && (is_bare() || line.split(' ').any(is_international) || any_of(PHONE_LABELS, |known| known == label)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(lines: &[&str]) -> Option<Signature> {
        let mut prose = Prose::default();
        for line in lines {
            prose.add_text(line);
            prose.end_line();
        }
        prose.signature()
    }

    #[test]
    fn a_sign_off_starts_a_signature() {
        for sign_off in [
            "Kind regards,",
            "Mit freundlichen Gr&uuml;&szlig;en",
            "Thanks, Dana",
            "Thanks &amp; Regards",
            "С уважением,",
            "-- ",
        ] {
            assert_eq!(after(&["It is done.", sign_off, "Dana Reed"]), Some(Signature::SignOff), "{sign_off}");
        }
        assert_eq!(after(&["It is done.", "Dana", "Tel. 020 7946 0142", "Leeds"]), Some(Signature::ContactDetails));
    }

    #[test]
    fn running_text_is_no_signature() {
        for lines in [
            &["Thanks!"][..],
            &["Hi,", "Thanks!", "The error is still there when I save the file."],
            &["Hi,", "Thanks, but it still fails for me"],
            &["Hi Sam,", "Thank you!"],
            &["Hi,", "www.example.com is down again"],
            &["下記エラーの確認をよろしくお願いいたします。"],
            &["Hi,", "In regards to the order"],
            &["Hi,", "Order 2025030412"],
            &["Done.", "Regards", "Dana", "PS: one more"],
            &["Done.", "Regards", "Dana", "From: Sam", "Sent: 4 March 2025 10:12 +0100", "Subject: Error"],
        ] {
            assert_eq!(after(lines), None, "{lines:?}");
        }
    }
}

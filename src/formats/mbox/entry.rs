//! Writes a message as an entry of an mboxrd file, and reads the time in an entry's separator.

use memchr::memmem;

use super::scanner::Scanner;
use crate::{
    mime::{date, head, line_end},
    warning::{Warning, WarningCode},
};

/// The times that a separator can have, as its year has four digits. Programs write the first for "unknown".
const KNOWN_TIMES: std::ops::Range<i64> = 24 * 60 * 60..253_402_300_800;
/// `Mon Sep 17 00:00:00 2001`, which marks the first line of a git patch, and so would start no message.
const GIT_PATCH_TIME: i64 = 1_000_684_800;
/// Of an address (RFC 5321, 4.5.3.1), less room for the rest of a separator that readers will recognise.
const LONGEST_SENDER: usize = 200;

/// The separator, `added_headers`, the message with its `From ` lines quoted, and a blank line. The message keeps its
/// line ends, so that its signatures hold and it reads back byte for byte.
pub fn write_entry(sender: Option<&str>, time: Option<i64>, added_headers: &str, message: &[u8]) -> Vec<u8> {
    let is_one_word = |sender: &&str| {
        sender.len() <= LONGEST_SENDER && sender.contains('@') && sender.bytes().all(|byte| byte.is_ascii_graphic())
    };
    let sender = sender.filter(is_one_word).unwrap_or("MAILER-DAEMON");
    let time = time.filter(|time| KNOWN_TIMES.contains(time)).unwrap_or(0);
    let separator = format!("From {sender} {}\n", date::to_asctime(time + i64::from(time == GIT_PATCH_TIME)));

    let mut entry = Vec::with_capacity(separator.len() + added_headers.len() + message.len() + 64);
    entry.extend_from_slice(separator.as_bytes());
    entry.extend_from_slice(added_headers.as_bytes());
    let mut copied = 0;
    for at in memmem::find_iter(message, b"From ").filter(|&at| is_after_line_start_and_quotes(message, at)) {
        entry.extend_from_slice(&message[copied..at]);
        entry.push(b'>');
        copied = at;
    }
    entry.extend_from_slice(&message[copied..]);
    entry.extend_from_slice(if message.ends_with(b"\n") { b"\n" } else { b"\n\n" });
    entry
}

/// For an entry that we would read back as several. mboxrd can quote only a `From ` at the start of a line, and the
/// reader also splits where a message may have been cut short.
pub fn split_warning(entry: &[u8]) -> Option<Warning> {
    let why = "Its text has what looks like the start of another message, which an mbox cannot quote. It is written \
        as it is, but mailsift will read it back as more than one. Convert it to eml or jsonl to keep it in one piece.";
    Scanner::default().next_message(entry, true).map(|_| WarningCode::MultipleMessages.warn(why))
}

/// Whether the line has nothing but `>` before the offset `at`.
pub fn is_after_line_start_and_quotes(message: &[u8], at: usize) -> bool {
    message[..at].iter().rfind(|&&byte| byte != b'>').is_none_or(|&byte| byte == b'\n')
}

/// When the message was delivered or stored, by the first line of its entry.
pub fn separator_time(entry: &[u8]) -> Option<i64> {
    let start = head(entry, 256);
    let line = String::from_utf8_lossy(start[..line_end(start, 0)].strip_prefix(b"From ")?);
    // The sender may have spaces, or digits that would be taken for part of the date.
    let is_weekday = |word: &str| date::WEEKDAYS.contains(&word.trim_end_matches(','));
    let words: Vec<_> = line.split_whitespace().skip_while(|word| !is_weekday(word)).collect();
    date::parse(&words.join(" ")).filter(|time| KNOWN_TIMES.contains(time))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{formats::mbox::entries, limits::Budget, testing::seeded};

    #[test]
    fn a_separator_is_one_line_that_any_reader_knows() {
        let separator = |sender, time| String::from_utf8(write_entry(sender, time, "", b"")).unwrap();
        assert_eq!(separator(Some("a@x"), Some(1_740_994_200)), "From a@x Mon Mar  3 09:30:00 2025\n\n\n");
        for (sender, time) in [(None, None), (Some("a\n@x"), Some(-1)), (Some("ä@x"), Some(i64::MAX))] {
            assert_eq!(separator(sender, time), "From MAILER-DAEMON Thu Jan  1 00:00:00 1970\n\n\n");
        }
    }

    #[test]
    fn a_message_that_would_not_read_back_as_one_has_a_warning() {
        let inner = "From b@x Mon Mar  3 09:30:00 2025\nFrom: b@x\nMessage-ID: <i@x>\n\ntext\n";
        let warns = |before| {
            split_warning(&write_entry(None, None, "", format!("Subject: s\n\n{before}{inner}").as_bytes())).is_some()
        };
        assert_eq!(["See: ", "", ">"].map(warns), [true, false, false]);
    }

    #[test]
    fn the_time_follows_a_sender_of_any_form() {
        for line in ["1@xxx Mon Mar 03 10:30:00 +0100 2025", "a at 2020.example  Mon Mar  3 09:30:00 2025\r\nTo: 1"] {
            assert_eq!(separator_time(format!("From {line}").as_bytes()), Some(1_740_994_200), "{line}");
        }
        for line in ["From -\n", "From a@x Thu Jan  1 00:00:00 1970\n", "Date: Mon Mar  3 09:30:00 2025\n", ""] {
            assert_eq!(separator_time(line.as_bytes()), None, "{line}");
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn messages_read_back_as_they_were(
            bodies in prop::collection::vec("((>{0,2}From a@x Mon Mar  3 09:30:00 2025|>{0,2}From |From: b@x|x)?\r?\n){0,8}", 1..4),
            first in "From ?: a@x",
            time in prop::sample::select(vec![None, Some(GIT_PATCH_TIME), Some(1_740_994_200)]),
        ) {
            let messages: Vec<_> = bodies.iter().map(|body| format!("{first}\nSubject: s\n\n{body}").into_bytes()).collect();
            let mbox: Vec<_> = messages.iter().flat_map(|message| write_entry(Some("a@x"), time, "", message)).collect();
            let read = entries(&mbox, &Budget::new(Default::default())).unwrap();
            prop_assert_eq!(read.map(|entry| entry.message(false).into_owned()).collect::<Vec<_>>(), messages);
        }
    }
}

//! Heuristics that recognize base64, for parts whose Content-Transfer-Encoding may be wrong.

use super::{
    base64::{is_all_symbols, is_symbol},
    text::{head, lines, tail},
};

/// How much of the start of a body is looked at.
pub const SAMPLE_BYTES: usize = 512;
/// How far from the end of a body a footer may start.
pub const FOOTER_BYTES: usize = 16 << 10;
/// Encoders wrap their lines at 60 to 76 symbols, and no word is so long.
const FULL_LINE: usize = 60;
/// Damaged base64 has at most one byte outside its alphabet in this many. Text with more is not base64.
const BYTES_PER_FOREIGN: usize = 16;

fn is_symbols(line: &[u8]) -> bool {
    !line.is_empty() && is_all_symbols(line)
}

fn is_full_line(line: &[u8]) -> bool {
    line.len() >= FULL_LINE && is_symbols(line)
}

fn is_mostly_symbols(text: &[u8]) -> bool {
    let foreign = lines(text).flat_map(<[u8]>::trim_ascii).filter(|&&byte| !is_symbol(byte)).count();
    foreign <= (text.len() / BYTES_PER_FOREIGN).max(1)
}

fn sample(body: &[u8]) -> &[u8] {
    head(body, SAMPLE_BYTES).trim_ascii()
}

/// Whether the body starts as an encoder would have written it.
pub fn is_base64(body: &[u8]) -> bool {
    let mut lines = lines(sample(body)).map(<[u8]>::trim_ascii_end).take_while(|line| !line.is_empty());
    lines.next().is_some_and(|first| is_symbols(first) && (first.len() >= FULL_LINE || first.len().is_multiple_of(4)))
        && lines.all(is_symbols)
}

/// Whether the body is so unlike base64 that decoding it could only destroy it. False for one short line.
pub fn is_other_text(body: &[u8]) -> bool {
    let sample = sample(body);
    let mut words = sample.split(u8::is_ascii_whitespace);
    let has_base64_line = lines(sample).map(<[u8]>::trim_ascii_end).any(is_full_line);
    (sample.len() > BYTES_PER_FOREIGN || sample.contains(&b'\n'))
        && !has_base64_line
        && !is_mostly_symbols(sample)
        && !words.clone().next().is_some_and(|first| is_symbols(first) && first.ends_with(b"="))
        && !words.all(|word| word.len().is_multiple_of(4) && is_all_symbols(word))
}

/// Whether the last two lines are valid base64. A fast check that rules out a footer.
pub fn ends_cleanly(body: &[u8]) -> bool {
    let end = tail(body, SAMPLE_BYTES).trim_ascii_end();
    let Some(last_break) = memchr::memrchr(b'\n', end) else { return is_symbols(end.trim_ascii()) };
    let (before, last) = end.split_at(last_break);
    is_symbols(last.trim_ascii()) && is_full_line(before[memchr::memrchr(b'\n', before).unwrap_or(0)..].trim_ascii())
}

/// The offset of a footer that a server or a mailing list appended to the base64.
pub fn footer_start(body: &[u8]) -> Option<usize> {
    let window = tail(body, FOOTER_BYTES);
    let mut at = body.len() - window.len();
    let (mut data_end, mut is_in_data, mut has_footer) = (None, at == 0, false);
    for line in lines(window) {
        let (start, text) = (at, line.trim_ascii());
        at += line.len();
        let symbols = line.iter().take_while(|&&byte| is_symbol(byte)).count();
        let padding = line[..symbols].iter().rposition(|&byte| byte == b'=').filter(|_| line[0] != b'=');
        // A divider line of `=`, or a long URL, uses nearly the same alphabet but is not data.
        let is_data = text.first().is_some_and(|&first| first != b'=' && is_symbol(first));
        let is_long = text.len() >= FULL_LINE && !text.contains(&b':');
        if is_data && is_long && is_mostly_symbols(text) && (!has_footer || is_full_line(text)) {
            (data_end, is_in_data, has_footer) = (Some(at), true, false);
        } else if is_in_data
            && is_data
            && is_symbols(text)
            && (text.len().is_multiple_of(4) || !ends_padded(body, start))
        {
            data_end = Some(at);
        } else if let Some(padding) = padding.filter(|last| is_in_data && (last + 1).is_multiple_of(4)) {
            (data_end, is_in_data, has_footer) = (Some(start + padding + 1), false, true);
        } else if is_in_data && is_data && !ends_padded(body, start) && !text.contains(&b' ') && is_mostly_symbols(text)
        {
            data_end = Some(at);
        } else if !text.is_empty() {
            has_footer |= !is_symbols(text) || !text.len().is_multiple_of(4);
            is_in_data = false;
        } else if data_end.is_some() {
            // Some encoders leave a blank line between all lines, so one ends the data only after its last group.
            is_in_data &= !ends_padded(body, start);
        }
    }
    data_end.filter(|_| has_footer)
}

fn ends_padded(body: &[u8], end: usize) -> bool {
    const LINE_ENDS: usize = 8;
    tail(&body[..end], LINE_ENDS).trim_ascii_end().ends_with(b"=")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_footer_is_cut_and_nothing_else() {
        let full = format!("{}\r\n", "QUJD".repeat(19));
        for last in ["", "QUJD\r\n", "QQ==\r\n", "QQ==\r\nQkM=\r\n"] {
            let data = format!("{full}{full}{last}");
            assert_eq!(footer_start(data.as_bytes()), None);
            for footer in ["-- \r\nThe list\r\n", "\r\nScanned for viruses.\r\nThanks", &format!("{:=<70}\r\nA b", "")]
            {
                assert_eq!(footer_start(format!("{data}{footer}").as_bytes()), Some(data.len()), "{last}{footer}");
            }
        }
        assert_eq!(footer_start(b"QUJDQQ==Scanned for viruses."), Some(8));
        assert_eq!(footer_start(format!("{full}\r\n{full}\r\nQUJ\r\n").as_bytes()), None);
        assert_eq!(footer_start(format!("{}!\r\n QUJD\r\n", full.trim()).as_bytes()), None);
    }

    #[test]
    fn damaged_base64_is_no_other_text() {
        for body in ["QUJD", "QUJD QUJD QQ==", "QQ==\r\n-- \r\nThe list", "", &format!("junk: 1\n{:Q<76}\n", "")] {
            assert!(!is_other_text(body.as_bytes()), "{body}");
        }
        for body in ["%PDF-1.7\n1 0 obj", "Name\nAda, 12\n", "see you there at noon"] {
            assert!(is_other_text(body.as_bytes()), "{body}");
        }
    }
}

//! Splits RTF into tokens.

pub enum RtfToken<'a> {
    Open,
    Close,
    /// A control word, such as `\fs20`, and its number.
    Word(&'a [u8], Option<i32>),
    /// A backslash and one character that is no letter.
    Symbol(u8),
    /// A `\'hh` escape.
    Byte(u8),
    Text(&'a [u8]),
    /// What follows `\bin`.
    Binary(&'a [u8]),
}

pub fn hex_digit(digit: u8) -> Option<u8> {
    char::from(digit).to_digit(16).map(|value| value as u8)
}

fn hex_byte([high, low]: [u8; 2]) -> Option<u8> {
    Some(hex_digit(high)? << 4 | hex_digit(low)?)
}

pub fn tokens(rtf: &[u8]) -> impl Iterator<Item = RtfToken<'_>> {
    let mut rest = rtf;
    std::iter::from_fn(move || {
        let (token, length) = match *rest {
            [] | [b'\\'] => return None,
            [b'{', ..] => (RtfToken::Open, 1),
            [b'}', ..] => (RtfToken::Close, 1),
            [b'\r' | b'\n' | 0, ..] => (RtfToken::Text(&[]), 1),
            [b'\\', b'\'', high, low, ..] => {
                hex_byte([high, low]).map_or((RtfToken::Symbol(b'\''), 2), |byte| (RtfToken::Byte(byte), 4))
            }
            [b'\\', letter, ..] if letter.is_ascii_alphabetic() => control_word(rest),
            [b'\\', symbol, ..] => (RtfToken::Symbol(symbol), 2),
            _ => {
                let length =
                    count_leading(rest, usize::MAX, |byte| !matches!(byte, b'{' | b'}' | b'\\' | b'\r' | b'\n' | 0));
                (RtfToken::Text(&rest[..length]), length)
            }
        };
        rest = &rest[length..];
        Some(token)
    })
}

fn count_leading(bytes: &[u8], limit: usize, belongs: impl Fn(&u8) -> bool) -> usize {
    bytes.iter().take(limit).take_while(|byte| belongs(byte)).count()
}

fn control_word(rtf: &[u8]) -> (RtfToken<'_>, usize) {
    let mut end = 1 + count_leading(&rtf[1..], 32, u8::is_ascii_alphabetic);
    let word = &rtf[1..end];
    let sign = usize::from(rtf.get(end) == Some(&b'-'));
    let digits = count_leading(&rtf[end + sign..], 10, u8::is_ascii_digit);
    let mut number = None;
    if digits > 0 {
        let digits = &rtf[end + sign..][..digits];
        let value = digits.iter().fold(0i32, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
        number = Some(if sign == 1 { -value } else { value });
        end += sign + digits.len();
    }
    end += usize::from(rtf.get(end) == Some(&b' '));
    if word == b"bin" {
        let length = usize::try_from(number.unwrap_or(0)).unwrap_or(0).min(rtf.len() - end);
        return (RtfToken::Binary(&rtf[end..end + length]), end + length);
    }
    (RtfToken::Word(word, number), end)
}

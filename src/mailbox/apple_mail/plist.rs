//! The property list at the end of an `.emlx`. Only one number is wanted of it, which is no job for an XML parser.

use memchr::memmem;

use crate::mime::tail;

/// The list is a few hundred bytes, and more with the recipients of a large mailing.
const LONGEST_LIST: usize = 128 << 10;

/// When the message was received, in seconds since 1970. `None` for a file of any other kind.
pub fn received_time(file: &[u8]) -> Option<i64> {
    const KEY: &[u8] = b"<key>date-received</key>";
    let is_emlx = file.first()?.is_ascii_digit() && file.trim_ascii_end().ends_with(b"</plist>");
    let end = is_emlx.then(|| tail(file, LONGEST_LIST))?;
    let list = &end[memmem::rfind(end, b"<plist")?..];
    let value = list[memmem::find(list, KEY)? + KEY.len()..].trim_ascii_start();
    let number = value.strip_prefix(b"<integer>").or(value.strip_prefix(b"<real>"))?;
    let digits = &number[..number.iter().take_while(|byte| byte.is_ascii_digit()).count()];
    str::from_utf8(digits).ok()?.parse::<u32>().ok().filter(|&time| time > 0).map(i64::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_is_a_number_in_the_list_and_not_in_the_message() {
        let time =
            |before: &str, inside: &str| received_time(format!("9\n{before}<plist>{inside}</plist>\n").as_bytes());
        for value in ["<integer>1740994200</integer>", "\n\t<real>1740994200.5</real>"] {
            let entry = format!("<key>date-received</key>{value}");
            assert_eq!([time("", &entry), time(&entry, "")], [Some(1_740_994_200), None]);
        }
    }
}

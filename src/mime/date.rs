//! Reads and writes the dates of mail, as seconds since 1970.
//!
//! Senders write far more forms than RFC 5322 has, so [`parse`] follows no one grammar. It collects a day, a time and a
//! zone in whatever order they come, and then checks that they make a date.

mod months;
mod weekdays;
mod zones;

use mail_parser::DateTime;

/// No date is longer, so a huge header costs no more than this.
const MAX_DATE_BYTES: usize = 256;

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

const MARCH: u32 = 3;
const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
pub const WEEKDAYS: [&str; 7] = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/// A date with no zone, or with a zone's name that is unknown or has several meanings, is taken as UTC. One with no
/// time is taken as midnight. `None` unless it names a day that exists.
pub fn parse(text: &str) -> Option<i64> {
    let start = &text[..text.floor_char_boundary(MAX_DATE_BYTES)];
    let mut scanner = DateScanner { rest: start.as_bytes(), ..DateScanner::default() };
    scanner.scan()?;
    // `GMT Daylight Time` starts with an abbreviation, so a name that is spelt out comes first.
    let zone = scanner
        .offset
        .or_else(|| Some(zones::spelt_out_minutes(start)? * MINUTE))
        .or(scanner.named_zone)
        .or(scanner.zone_in_comment);
    if text.len() > MAX_DATE_BYTES && scanner.rest.is_empty() && zone.is_none() {
        // The rest of the date may lie past `MAX_DATE_BYTES`.
        return None;
    }
    Some(from_civil(scanner.day()?, scanner.time.unwrap_or_default())? - zone.unwrap_or(0))
}

/// From `[year, month, day]` and `[hour, minute, second]` in UTC. `None` if there is no such moment.
pub fn from_civil([year, month, day]: [u32; 3], [hour, minute, second]: [u32; 3]) -> Option<i64> {
    let date = DateTime {
        year: year.try_into().ok()?,
        month: month.try_into().ok().filter(|month| (1..=12).contains(month))?,
        day: day.try_into().ok()?,
        ..DateTime::from_timestamp(0)
    };
    let midnight = date.to_timestamp();
    // `DateTime::is_valid` accepts 31 February. A day that does not exist comes back as one of another month.
    let is_date = DateTime::from_timestamp(midnight) == date;
    // Second 60 is a leap second, and ISO 8601 ends a day with 24:00.
    let is_time = (hour < 24 && minute < 60 && second <= 60) || [hour, minute, second] == [24, 0, 0];
    (is_date && is_time).then(|| midnight + i64::from(hour) * HOUR + i64::from(minute) * MINUTE + i64::from(second))
}

/// As in `Mon, 3 Mar 2025 09:30:00 +0000`.
pub fn to_rfc5322(seconds: i64) -> String {
    format_utc(seconds, 1, "+0000")
}

/// As JavaScript's `toUTCString`: `Mon, 03 Mar 2025 09:30:00 GMT`.
pub fn to_utc_string(seconds: i64) -> String {
    format_utc(seconds, 2, "GMT")
}

/// As C's `asctime`, for the separator of an mbox: `Mon Mar  3 09:30:00 2025`.
pub fn to_asctime(seconds: i64) -> String {
    let date = DateTime::from_timestamp(seconds);
    let DateTime { year, day, hour, minute, second, .. } = date;
    let (weekday, month) = (WEEKDAYS[usize::from(date.day_of_week())], MONTHS[usize::from(date.month) - 1]);
    format!("{weekday} {month} {day:2} {hour:02}:{minute:02}:{second:02} {year}")
}

fn format_utc(seconds: i64, day_digits: usize, zone: &str) -> String {
    // `DateTime` has a 16-bit year, which JavaScript's dates exceed. The calendar repeats every 400 years.
    const CYCLE: i64 = 146_097 * DAY;
    let date = DateTime::from_timestamp(seconds.rem_euclid(CYCLE));
    let DateTime { day, hour, minute, second, .. } = date;
    let year = i64::from(date.year) + 400 * seconds.div_euclid(CYCLE);
    let (weekday, month) = (WEEKDAYS[usize::from(date.day_of_week())], MONTHS[usize::from(date.month) - 1]);
    format!("{weekday}, {day:0day_digits$} {month} {year:04} {hour:02}:{minute:02}:{second:02} {zone}")
}

#[derive(Clone, Copy, Default)]
struct Number {
    value: u32,
    digits: usize,
}

impl Number {
    /// `HHMMSS` or `YYYYMMDD` in its three parts.
    fn split(self) -> [u32; 3] {
        [self.value / 10_000, self.value / 100 % 100, self.value % 100]
    }

    /// RFC 5322, 4.3. Programs that counted years from 1900 wrote 2002 as `102`, and some padded that to `0102`.
    fn as_year(self) -> Option<u32> {
        match (self.value, self.digits) {
            (..50, ..=2) => Some(self.value + 2000),
            (..100, ..=3) | (100..1000, _) => Some(self.value + 1900),
            (1000..10_000, _) => Some(self.value),
            _ => None,
        }
    }
}

/// The text that is left, and the fields found so far. Its methods return `None` if the text is not a date.
#[derive(Default)]
struct DateScanner<'a> {
    rest: &'a [u8],
    /// The day, the year and, unless it has a name, the month, in the order written.
    numbers: [Number; 3],
    number_count: usize,
    named_month: Option<u32>,
    /// As in `25.03.2025`, or after a weekday that is not English.
    is_day_first: bool,
    time: Option<[u32; 3]>,
    /// Seconds east of UTC, from digits. They overrule a name, as in `GMT+0100`.
    offset: Option<i64>,
    named_zone: Option<i64>,
    zone_in_comment: Option<i64>,
}

impl<'a> DateScanner<'a> {
    fn has_day(&self) -> bool {
        self.number_count + usize::from(self.named_month.is_some()) == 3
    }

    fn has_day_and_time(&self) -> bool {
        self.has_day() && self.time.is_some()
    }

    fn scan(&mut self) -> Option<()> {
        while !(self.has_day_and_time() && self.offset.is_some()) {
            match self.rest {
                [] => break,
                [b'0'..=b'9', ..] => self.digits()?,
                [b'+' | b'-', b'0'..=b'9', ..] if self.is_at_offset() => self.signed_offset()?,
                [b'(', ..] => self.skip_comment(),
                // The last two are no-break spaces, which locale-aware formatters put before `PM`.
                [b' ' | b'\t' | b'\r' | b'\n' | b',' | b'.' | b'/' | b'-' | b'+' | b'"', rest @ ..]
                | [0xc2, 0xa0, rest @ ..]
                | [0xe2, 0x80, 0xaf, rest @ ..] => self.rest = rest,
                [b'a'..=b'z' | b'A'..=b'Z', ..] => self.word()?,
                [0xc3..=0xff, ..] if !self.letters().is_empty() => self.word()?,
                // The punctuation of another script, or of a label.
                [_, rest @ ..] if self.number_count == 0 => self.rest = rest,
                // The `º` of `1º`.
                [0xc2, 0xba | 0xb0, rest @ ..] => self.rest = rest,
                _ if self.has_day_and_time() => break,
                _ => return None,
            }
        }
        Some(())
    }

    fn skip_comment(&mut self) {
        let (start, mut depth) = (self.rest, 0);
        while let Some(byte) = self.rest.split_off_first() {
            match byte {
                b'\\' => _ = self.rest.split_off_first(),
                b'(' => depth += 1,
                b')' if depth == 1 => break,
                b')' => depth -= 1,
                _ => {}
            }
        }
        if let [b'(', name @ .., b')'] = &start[..start.len() - self.rest.len()] {
            let minutes = zones::abbreviated_minutes(&name.trim_ascii().to_ascii_lowercase());
            self.zone_in_comment = self.zone_in_comment.or(minutes.map(|minutes| minutes * MINUTE));
        }
    }

    fn number(&mut self) -> Number {
        let mut number = Number::default();
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            number.value = number.value.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
            number.digits += 1;
            self.rest = rest;
        }
        number
    }

    /// The number after `separator`, if both are next.
    fn number_after(&mut self, separator: u8) -> Option<u32> {
        self.rest = self.rest.strip_prefix(&[separator]).filter(|rest| rest.first().is_some_and(u8::is_ascii_digit))?;
        Some(self.number().value)
    }

    fn digits(&mut self) -> Option<()> {
        let number = self.number();
        if self.has_day_and_time() {
            // A zone that has lost its plus sign, or else something that is no part of the date.
            self.offset = Some(number).filter(|number| number.digits == 4).and_then(|it| offset(it.value));
            self.rest = &[];
        } else if self.time.is_none() && (self.has_day() || self.rest.starts_with(b":")) {
            self.time = Some(self.time_from(number)?);
        } else if number.digits == 8 && self.number_count == 0 && self.named_month.is_none() {
            self.numbers = number.split().map(|value| Number { value, digits: 4 });
            self.number_count = 3;
        } else {
            if self.number_count == 0 && self.named_month == Some(MARCH) && self.is_at_month_and_year() {
                // That `mar` was Tuesday.
                (self.named_month, self.is_day_first) = (None, true);
            }
            self.is_day_first |= self.number_count == 0 && self.rest.starts_with(b".");
            *self.numbers.get_mut(self.number_count)? = number;
            self.number_count += 1;
            if !self.has_day() {
                // Taken here, so that it is not read as the sign of a zone.
                self.rest = self.rest.strip_prefix(b"-").unwrap_or(self.rest);
            }
        }
        Some(())
    }

    /// Whether two more numbers are joined to the one just read, as in `12/08/2025`.
    fn is_at_month_and_year(&self) -> bool {
        let [separator @ (b'/' | b'.' | b'-'), rest @ ..] = self.rest else { return false };
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (1..=2).contains(&digits) && matches!(rest[digits..], [next, b'0'..=b'9', ..] if next == *separator)
    }

    fn time_from(&mut self, first: Number) -> Option<[u32; 3]> {
        let time = match (first.digits, self.rest) {
            (6, _) => first.split(),
            (..=2, &[separator @ (b':' | b'.'), ..]) => {
                [first.value, self.number_after(separator)?, self.number_after(separator).unwrap_or(0)]
            }
            // French has `10h20` and `10 h 20`.
            (..=2, [b'h', rest @ ..] | [b' ', b'h', b' ', rest @ ..])
                if rest.first().is_some_and(u8::is_ascii_digit) =>
            {
                self.rest = rest;
                [
                    first.value,
                    self.number().value,
                    self.number_after(b':').or_else(|| self.number_after(b'm')).unwrap_or(0),
                ]
            }
            _ => return None,
        };
        let _fraction = self.number_after(b'.');
        Some(time)
    }

    /// Whether the sign that is next starts a zone, and does not just separate two fields as in `3-Mar-2025-09:30`.
    fn is_at_offset(&self) -> bool {
        let digits = self.rest[1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.time.is_some() || (self.has_day() && (digits == 4 || self.named_zone.is_some()))
    }

    fn signed_offset(&mut self) -> Option<()> {
        let sign = if self.rest.split_off_first()? == &b'-' { -1 } else { 1 };
        let hours_and_minutes = match self.number() {
            Number { value: hours, digits: ..=2 } => hours * 100 + self.number_after(b':').unwrap_or(0).min(99),
            Number { value, .. } => value,
        };
        self.offset = Some(sign * offset(hours_and_minutes)?);
        Some(())
    }

    /// The letters that come next, in any script.
    fn letters(&self) -> &'a str {
        let length = self.rest.iter().take_while(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()).count();
        let text = str::from_utf8(&self.rest[..length]).unwrap_or_default();
        text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
    }

    fn word(&mut self) -> Option<()> {
        let word = Some(self.letters()).filter(|word| !word.is_empty())?;
        self.rest = &self.rest[word.len()..];
        let start = word.get(..3).unwrap_or_default();
        let index_in = |names: &[&str]| names.iter().position(|name| name.eq_ignore_ascii_case(start));
        // One byte longer than any word that is matched whole.
        let mut lower = [0; 5];
        lower.iter_mut().zip(word.bytes()).for_each(|(slot, byte)| *slot = byte.to_ascii_lowercase());
        let lower = &lower[..word.len().min(lower.len())];

        let (in_english, is_weekday) = (index_in(&MONTHS).map(|index| index as u32 + 1), index_in(&WEEKDAYS).is_some());
        let month = || match word.len() {
            3 if in_english.is_some() || is_weekday => in_english,
            _ => months::by_name(&word.to_lowercase()).or(in_english),
        };
        let is_filler = is_weekday
            || matches!(lower, b"st" | b"nd" | b"rd" | b"th" | b"of" | b"the" | b"de" | b"del" | b"d" | b"er")
            || matches!(word, "à" | "às" | "г" | "р" | "в");
        if self.time.is_some()
            && let Some(hours) = self.half_of_day(word)
            && let Some([hour @ ..=12, ..]) = &mut self.time
        {
            *hour = *hour % 12 + hours;
        } else if !self.has_day()
            && let Some(month) = month()
        {
            // The last one counts, as `mar` is also Tuesday in Romance languages.
            self.named_month = Some(month);
            self.rest = self.rest.strip_prefix(b"-").unwrap_or(self.rest);
        } else if let Some(minutes) = zones::abbreviated_minutes(lower) {
            self.named_zone.get_or_insert(minutes * MINUTE);
        } else if let (b"dst", Some(zone)) = (lower, &mut self.named_zone) {
            *zone += HOUR;
        } else if self.time.is_none() && self.is_at_foreign_weekday(word, is_weekday) {
            self.is_day_first = true;
        } else if self.time.is_none() && !is_filler {
            match self.number_count {
                // It may be a month that is not known, after a Tuesday.
                0 => self.named_month = self.named_month.filter(|&month| month != MARCH),
                // Numbers with any other word between them are prose, and a word in another script may be `PM`.
                _ if !self.has_day() || !word.is_ascii() => return None,
                _ => {}
            }
        }
        Some(())
    }

    /// 0 if `word` starts an `AM`, and 12 for a `PM`. Spanish has `p. m.`, and Greek `μ.μ.`.
    fn half_of_day(&self, word: &str) -> Option<u32> {
        let after_dot = self.rest.strip_prefix(b".").and_then(|rest| str::from_utf8(rest).ok());
        let mut letters = word.chars().chain(after_dot.and_then(|rest| rest.trim_start().chars().next()));
        match (letters.next()?, letters.next()?) {
            _ if word.chars().nth(2).is_some() => None,
            ('a' | 'A', 'm' | 'M') | ('π', 'μ') => Some(0),
            ('p' | 'P', 'm' | 'M') | ('μ', 'μ') => Some(12),
            _ => None,
        }
    }

    /// A weekday stands before the day or after the year.
    fn is_at_foreign_weekday(&self, word: &str, starts_as_english: bool) -> bool {
        let is_in_place = self.has_day() || (self.number_count == 0 && self.named_month.is_none());
        is_in_place && !(starts_as_english && word.len() == 3) && weekdays::is_foreign(&word.to_lowercase())
    }

    /// `[year, month, day]`.
    fn day(&self) -> Option<[u32; 3]> {
        let [first, second, third] = self.has_day().then_some(self.numbers)?;
        let starts_with_year = first.digits > 2 || first.value > 31;
        let (year, month, day) = match self.named_month {
            Some(month) if starts_with_year => (first, month, second.value),
            Some(month) => (second, month, first.value),
            None if starts_with_year => (first, second.value, third.value),
            None if third.digits < 2 => return None,
            // Where both orders make a date, the month is first, as in the United States and in JavaScript.
            None if first.value > 12 || (self.is_day_first && second.value <= 12) => (third, second.value, first.value),
            None => (third, first.value, second.value),
        };
        Some([year.as_year()?, month, day])
    }
}

/// `HHMM` in seconds.
fn offset(hours_and_minutes: u32) -> Option<i64> {
    let (hours, minutes) = (i64::from(hours_and_minutes / 100), i64::from(hours_and_minutes % 100));
    (hours < 24 && minutes < 60).then_some(hours * HOUR + minutes * MINUTE)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(text: &str) -> String {
        parse(text).map(to_rfc5322).unwrap_or_default()
    }

    #[test]
    fn reads_the_forms_that_senders_write() {
        for date in [
            "Tue, 25 Mar 2025 16:09:00 +0100 (CET)",
            "Tue,25 Mar 2025\r\n 15:09:00",
            "25 Mar 25 10:09 -0500",
            "25 Mar 125 07:09 PST",
            "25 Mar 2025 17:09:00 CEST",
            "25 Mar 2025 15:09:00 XYZ",
            "25 Mar 2025 16:09:00 0100",
            "25 Mar 2025 10:09:00 +-0500",
            "25 Mar 2025 15.09.00 GMT",
            "(a (b\\)) 1) 25 Mar 2025 11:09:00 (EDT) -0400 and 7 more",
            "Tuesday, 25-Mar-25 15:09:00 GMT",
            "15:09 25-Mar-2025",
            "Tue Mar 25 15:09:00 2025",
            "Tue Mar 25 11:09:00 EDT 2025",
            "Tue Mar 25 20:39:00 +0530 2025",
            "Tue Mar 25 2025 16:09:00 GMT+0100 (Central European Standard Time)",
            "Tuesday, March 25th, 2025 at 3:09\u{202f}p.m.",
            "Вт, 25 Mar 2025 18:09:00 UTC+3",
            "3/25/2025 3:09:00 PM +0000",
            "25/03/2025 15:09",
            "2025/03/25 15:09",
            "2025-03-25T15:09:00.123456789012Z",
            "2025-03-25T09:39-05:30",
            "2025-03-25 16:09:00 +0100 CET",
            "20250325T150900Z",
            "Tue, 25 Mar 2025 08:09:00 Pacific Daylight Time",
            "Tue, 25 Mar 2025 10:09:00 SA Pacific Standard Time",
            "Tue Mar 25 16:09:00 W. Europe Standard Time 2025",
            "25 Mar 2025 4:09 PM GMT Daylight Time",
            "25 Mar 2025 20:39 (India Standard Time)",
            "Di, 25. März 2025 16:09 Mitteleuropäische Zeit",
            "Di, 25 Mrz 2025 15:09",
            "martes, 25 de marzo de 2025 15:09",
            "mardi 25 mars 2025 à 15:09",
            "вт, 25 марта 2025 г. в 15:09",
            "25 de marzo de 2025, 3:09 p.\u{a0}m.",
            "25 Μαρ 2025 3:09 μ.μ.",
            "25 Mart 2025 Salı 15:09",
            "25 mars 2025 15h09",
            "25 Mar 2025 19:09 Arabian Standard Time",
            "25 Mar 2025 11:09 Eastern Daylight",
            "25 Mar 2025 08:09 (PDT)",
            "25 Mar 2025 15:09 GMT (PDT)",
            "25 Mar 2025 17:09 MET DST",
            "26 Mar 2025 00:39 ACST",
        ] {
            assert_eq!(read(date), "Tue, 25 Mar 2025 15:09:00 +0000", "{date}");
        }
    }

    #[test]
    fn settles_what_could_be_read_in_two_ways() {
        for (date, expected) in [
            ("1 Jan 49", "Fri, 1 Jan 2049 00:00"),
            ("1 Jan 50", "Sun, 1 Jan 1950 00:00"),
            ("3/4/2025 12:30 AM", "Tue, 4 Mar 2025 00:30"),
            ("3.4.2025 12:30 PM", "Thu, 3 Apr 2025 12:30"),
            ("mar, 25 feb 2025 15:09 PM", "Tue, 25 Feb 2025 15:09"),
            ("mar ago 12 10:20 2025", "Tue, 12 Aug 2025 10:20"),
            ("mar, 12/08/2025 10:20", "Tue, 12 Aug 2025 10:20"),
            ("mié, 12/03/2025 10:20", "Wed, 12 Mar 2025 10:20"),
            ("Montag, 04/08/2025 10:20", "Mon, 4 Aug 2025 10:20"),
            ("Monday, 08/04/2025 10:20", "Mon, 4 Aug 2025 10:20"),
            ("mar. 1er juil. 2025 10:20", "Tue, 1 Jul 2025 10:20"),
            ("4 marraskuuta 2025 10:20", "Tue, 4 Nov 2025 10:20"),
            ("2 DÉC 2025 10:20", "Tue, 2 Dec 2025 10:20"),
            ("2024-02-29 24:00", "Fri, 1 Mar 2024 00:00"),
        ] {
            assert_eq!(read(date), format!("{expected}:00 +0000"));
        }
    }

    #[test]
    fn nonsense_is_no_date() {
        let texts = "|soon|12|1.2.3|March 2025|25 Mar 15:09|room 1 on floor 2 in 2025|29 Feb 2025|\
            mar xyz 12 10:20 2025|1 jui 2025|1 Mar 2025 午後 3:09|13/13/2025|\
            1 Mar 2025 25:00|1 Mar 2025 9:60|1 Mar 2025 9:00 +9900|1 Mar 99999999999|0001-01-01 00:00:00 +0000 UTC";
        texts.split('|').for_each(|text| assert_eq!(parse(text), None, "{text}"));
    }

    #[test]
    fn only_the_start_of_a_huge_header_is_read() {
        let padding = " ".repeat(1 << 20);
        assert_eq!(parse(&format!("1 Jan 1970 00:01 GMT{padding}")), Some(60));
        assert_eq!(parse(&format!("1 Jan 1970{padding}00:01 GMT")), None);
    }

    #[test]
    fn only_days_of_the_calendar_exist() {
        assert_eq!(from_civil([2000, 2, 29], [24, 0, 0]), Some(951_868_800));
        for date in
            [[1900, 2, 29], [2025, 2, 31], [2025, 4, 31], [2025, 1, 0], [2025, 0, 1], [2025, 13, 1], [2025, 1, 257]]
        {
            assert_eq!(from_civil(date, [0; 3]), None, "{date:?}");
        }
    }

    #[test]
    fn writes_any_moment() {
        assert_eq!(to_utc_string(1_740_994_200), "Mon, 03 Mar 2025 09:30:00 GMT");
        assert_eq!(to_rfc5322(-1), "Wed, 31 Dec 1969 23:59:59 +0000");
        assert_eq!(to_utc_string(8_640_000_000_000), "Sat, 13 Sep 275760 00:00:00 GMT");
        assert!([i64::MIN, i64::MAX].map(to_rfc5322).iter().all(|text| text.ends_with("+0000")));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn reads_what_it_writes(seconds in -30_000_000_000_i64..250_000_000_000) {
            prop_assert_eq!([to_rfc5322(seconds), to_utc_string(seconds)].map(|text| parse(&text)), [Some(seconds); 2]);
        }

        #[test]
        fn no_text_panics(text in "([0-9]{1,12}|[0-9]{2}|Mar|pm|GMT|[ :.+()\\\\ä-]){0,16}") {
            parse(&text);
        }
    }
}

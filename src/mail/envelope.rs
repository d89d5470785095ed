//! Who sent a message, when, and about what.

use mail_parser::DateTime;

use crate::mime::{
    address::{self, Mailbox},
    charset,
    headers::{Field, unfold},
    part::Part,
    trim, words,
};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Envelope {
    pub from: Option<Mailbox>,
    pub subject: Option<String>,
    /// Seconds since 1970.
    pub date: Option<i64>,
    /// With its angle brackets.
    pub message_id: Option<String>,
}

impl Envelope {
    pub fn of(root: &Part<'_>) -> Self {
        let mut envelope = Self::default();
        for field in root.fields() {
            if field.is("from") && envelope.from.is_none() {
                envelope.from = address::mailboxes(&decoded_8bit(&field)).into_iter().next();
            } else if field.is("subject") && envelope.subject.is_none() {
                envelope.subject = Some(readable(&field)).filter(|subject| !subject.is_empty());
            } else if field.is("date") && envelope.date.is_none() {
                envelope.date = timestamp(&field.text());
            } else if field.is("message-id") && envelope.message_id.is_none() {
                envelope.message_id = Some(field.text()).filter(|id| !id.is_empty()).map(|id| with_angles(&id));
            }
        }
        envelope
    }
}

/// A header unfolded, with raw 8-bit text decoded.
pub fn decoded_8bit(field: &Field<'_>) -> String {
    words::relabel_raw(charset::utf8_or_guess(unfold(field.value)))
}

/// A header as a person should see it, with encoded words decoded too.
pub fn readable(field: &Field<'_>) -> String {
    words::decode(trim(&decoded_8bit(field)))
}

/// Seconds since 1970.
/// A date with no zone is taken as UTC.
pub fn timestamp(date: &str) -> Option<i64> {
    let valid = |date: Option<DateTime>| date.filter(DateTime::is_valid).map(|date| date.to_timestamp());
    let rfc822 = |date: &str| {
        valid(DateTime::parse_rfc822(date)).or_else(|| valid(DateTime::parse_rfc822(&format!("{date} +0000"))))
    };
    let rfc3339 = |date: &str| {
        valid(DateTime::parse_rfc3339(date)).or_else(|| valid(DateTime::parse_rfc3339(&format!("{date}Z"))))
    };
    match date.split_ascii_whitespace().take(7).collect::<Vec<_>>()[..] {
        [day, ref rest @ ..] if day.as_bytes().get(4) == Some(&b'-') => {
            let (time, zone) =
                (rest.first().map(|time| format!("T{time}")).unwrap_or_default(), rest.get(1).unwrap_or(&""));
            let zone = zone
                .split_at_checked(3)
                .filter(|_| zone.len() == 5)
                .map_or((*zone).to_owned(), |(hours, minutes)| format!("{hours}:{minutes}"));
            rfc3339(&format!("{day}{time}{zone}"))
        }
        // As C's asctime writes it.
        [_, month, day, time, year]
            if time.contains(':') && day.len() <= 2 && month.starts_with(char::is_alphabetic) =>
        {
            rfc822(&format!("{day} {month} {year} {time}"))
        }
        // mail-parser would make something of `03/25/2025` too, and take 9 PM for 9 in the morning.
        ref words if words.iter().any(|word| is_month(word)) && !words.contains(&"PM") => rfc822(date),
        _ => None,
    }
}

fn is_month(word: &str) -> bool {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let word = word.to_ascii_lowercase();
    MONTHS.iter().any(|month| word.contains(month))
}

pub fn with_angles(id: &str) -> String {
    format!("{}{id}{}", if id.starts_with('<') { "" } else { "<" }, if id.ends_with('>') { "" } else { ">" })
}

#[cfg(test)]
mod tests {
    use super::timestamp;

    #[test]
    fn reads_the_dates_that_senders_write() {
        for date in [
            "Mon, 3 Mar 2025 10:30:00 +0100 (CET)",
            "Mon, 3 Mar 2025 09:30:00",
            "3 Mar 2025 09:30:00 +0000",
            "Mon Mar  3 09:30:00 2025",
            "2025-03-03T09:30:00Z",
            "2025-03-03 10:30:00 +0100",
            "2025-03-03 09:30:00",
        ] {
            assert_eq!(timestamp(date), Some(1_740_994_200), "{date}");
        }
        assert_eq!(["soon", "03/25/2025 09:30:00", "3 Mar 2025 9:30 PM"].map(timestamp), [None; 3]);
    }
}

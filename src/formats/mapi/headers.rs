//! The header of an item: the fields that it travelled with, and those that its properties add.

use mail_builder::headers::{Header, address::Address, date::Date, text::Text};

use super::{Ansi, Item, Properties, Value, tag};
use crate::pace;

/// RFC 5322 allows 998 bytes. This leaves room for a field's name.
const LONGEST_WORD: usize = 900;

pub fn write_field(out: &mut Vec<u8>, name: &str, value: &impl Header) {
    out.extend_from_slice(name.as_bytes());
    out.extend_from_slice(b": ");
    value.write_header(out, name.len() + 2);
}

/// Writes every field but those that describe the content.
pub fn write(item: &Item, ansi: Ansi, out: &mut Vec<u8>) {
    let properties = &item.properties;
    let transport = properties.text(tag::TRANSPORT_HEADERS, ansi).unwrap_or_default();
    let mut fields = parse_fields(&transport);
    fields.retain(|field| !field.is_stale() && field.lines.iter().any(|line| !line.trim().is_empty()));
    fields.iter().for_each(|field| field.write(out));
    let lacks = |name: &str| !fields.iter().any(|field| field.name.eq_ignore_ascii_case(name));

    if lacks("From") {
        write_mailboxes(out, "From", author(properties, ansi).into_iter());
    }
    for (name, kind, display) in [("To", 1, tag::DISPLAY_TO), ("Cc", 2, tag::DISPLAY_CC), ("Bcc", 3, tag::DISPLAY_BCC)]
    {
        if !lacks(name) {
            continue;
        }
        if item.recipients.is_empty() {
            let names = properties.line(display, ansi).unwrap_or_default();
            let names = names.split(';').map(str::trim).filter(|name| !name.is_empty());
            write_mailboxes(out, name, names.filter_map(|name| mailbox(Some(name.to_owned()), None)));
        } else {
            let rows = item.recipients.iter().filter(|row| row.number(tag::RECIPIENT_TYPE).unwrap_or(1) & 0xf == kind);
            let recipient =
                |row: &Properties| mailbox(row.line(tag::DISPLAY_NAME, ansi), smtp(row, RECIPIENT_ADDRESSES, ansi));
            write_mailboxes(out, name, rows.filter_map(recipient));
        }
    }
    if lacks("Subject")
        && let Some(subject) = subject(properties, ansi)
    {
        write_field(out, "Subject", &Text::new(subject));
    }
    if lacks("Date")
        && let Some(date) = date(properties)
    {
        write_field(out, "Date", &Date::new(date));
    }
    for (name, id) in
        [("Message-ID", tag::MESSAGE_ID), ("In-Reply-To", tag::IN_REPLY_TO), ("References", tag::REFERENCES)]
    {
        let text = properties.line(id, ansi).filter(|_| lacks(name)).unwrap_or_default();
        let ids: Vec<_> = text.split([' ', ',', '<', '>']).filter(|id| is_identifier(id)).collect();
        if !ids.is_empty() {
            out.extend_from_slice(format!("{name}: <{}>\r\n", ids.join(">\r\n <")).as_bytes());
        }
    }
    out.extend_from_slice(b"MIME-Version: 1.0\r\n");
}

/// Whether it can stand between angle brackets.
pub fn is_identifier(id: &str) -> bool {
    (1..LONGEST_WORD).contains(&id.len()) && !id.contains(|c: char| c.is_control() || matches!(c, '<' | '>'))
}

pub fn subject(properties: &Properties, ansi: Ansi) -> Option<String> {
    properties.line(tag::SUBJECT, ansi).or_else(|| {
        let rest = properties.line(tag::NORMALIZED_SUBJECT, ansi)?;
        let prefix = properties.line(tag::SUBJECT_PREFIX, ansi);
        Some(prefix.map(|prefix| prefix + " ").unwrap_or_default() + &rest)
    })
}

fn date(properties: &Properties) -> Option<i64> {
    // Outlook writes 1601 or 4501 for "never".
    const YEARS_1970_TO_4000: std::ops::Range<i64> = 1..64_060_588_800;
    [tag::SUBMIT_TIME, tag::DELIVERY_TIME, tag::CREATION_TIME].into_iter().find_map(|id| match properties.get(id)? {
        Value::Time(time) if YEARS_1970_TO_4000.contains(time) => Some(*time),
        _ => None,
    })
}

const RECIPIENT_ADDRESSES: [u16; 2] = [tag::SMTP_ADDRESS, tag::ADDRESS];

fn author(properties: &Properties, ansi: Ansi) -> Option<Address<'static>> {
    let name = properties.line(tag::AUTHOR_NAME, ansi);
    let address = smtp(properties, [tag::AUTHOR_SMTP_ADDRESS, tag::AUTHOR_ADDRESS], ansi);
    let sender_name = properties.line(tag::SENDER_NAME, ansi);
    // A delegate's address must not appear under the name of the person whom they wrote for.
    if address.is_none() && (name.is_none() || sender_name.is_none() || name == sender_name) {
        return mailbox(name.or(sender_name), smtp(properties, [tag::SENDER_SMTP_ADDRESS, tag::SENDER_ADDRESS], ansi));
    }
    mailbox(name, address)
}

fn smtp(properties: &Properties, ids: [u16; 2], ansi: Ansi) -> Option<String> {
    ids.into_iter().filter_map(|id| properties.line(id, ansi)).find(|address| is_smtp(address))
}

fn is_smtp(address: &str) -> bool {
    address.len() < LONGEST_WORD
        && !address.starts_with('/')
        && !address.contains(|c: char| c.is_whitespace() || "<>(),;:\\\"[]".contains(c))
        && address.split_once('@').is_some_and(|(user, host)| !user.is_empty() && !host.is_empty())
}

/// A name with no SMTP address becomes an empty group, the one valid way to write it without inventing an address.
fn mailbox(name: Option<String>, address: Option<String>) -> Option<Address<'static>> {
    pace::checkpoint();
    match address.or_else(|| Some(name.as_ref()?.trim_matches('\'').to_owned()).filter(|name| is_smtp(name))) {
        Some(address) => Some(Address::new_address(name.filter(|name| name.trim_matches('\'') != address), address)),
        None => Some(Address::new_group(Some(name?), Vec::new())),
    }
}

fn write_mailboxes(out: &mut Vec<u8>, name: &str, mailboxes: impl Iterator<Item = Address<'static>>) {
    let mut is_first = true;
    for mailbox in mailboxes {
        if std::mem::take(&mut is_first) {
            write_field(out, name, &mailbox);
        } else {
            out.truncate(out.trim_ascii_end().len());
            out.extend_from_slice(b",\r\n ");
            mailbox.write_header(out, 1);
        }
    }
}

pub struct Field<'a> {
    pub name: &'a str,
    pub lines: Vec<&'a str>,
}

impl Field<'_> {
    pub fn describes_content(&self) -> bool {
        self.name.get(..8).is_some_and(|start| start.eq_ignore_ascii_case("content-"))
    }

    fn is_stale(&self) -> bool {
        self.describes_content()
            || ["MIME-Version", "X-MS-TNEF-Correlator"].iter().any(|name| self.name.eq_ignore_ascii_case(name))
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        pace::checkpoint();
        out.extend_from_slice(self.name.as_bytes());
        out.push(b':');
        let mut column = self.name.len() + 1;
        let lines = self.lines.iter().map(|line| line.replace(|c: char| c.is_control() && c != '\t', " "));
        for (index, line) in lines.filter(|line| !line.trim().is_empty()).enumerate() {
            if index > 0 {
                out.extend_from_slice(b"\r\n");
                column = 0;
            }
            // A fold before the first word would leave an empty line, which ends the header.
            let mut has_word = false;
            for (index, word) in line.trim_end().split(' ').enumerate() {
                let is_word = !word.trim().is_empty();
                if index > 0 {
                    if has_word && is_word && column + word.len() > LONGEST_WORD {
                        out.extend_from_slice(b"\r\n");
                        column = 0;
                    }
                    out.push(b' ');
                }
                has_word |= is_word;
                out.extend_from_slice(word.as_bytes());
                column += word.len() + 1;
            }
        }
        out.extend_from_slice(b"\r\n");
    }
}

/// The fields up to the first empty line. Other lines, such as the title that Exchange puts first, are left out.
pub fn parse_fields(text: &str) -> Vec<Field<'_>> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphanumeric()) && name.bytes().all(|byte| byte.is_ascii_graphic())
    };
    let mut fields: Vec<Field> = Vec::new();
    let mut is_in_field = false;
    for line in text.lines() {
        pace::checkpoint();
        if line.is_empty() && !fields.is_empty() {
            break;
        }
        if line.starts_with([' ', '\t']) {
            if let Some(field) = fields.last_mut().filter(|_| is_in_field) {
                field.lines.push(line);
            }
        } else {
            let field = line.split_once(':').filter(|(name, _)| is_name(name));
            is_in_field = field.is_some();
            fields.extend(field.map(|(name, value)| Field { name, lines: vec![value] }));
        }
    }
    fields
}

//! The header of an item: the fields that it arrived with, which Outlook keeps as text, and then those that are
//! missing there but that its properties give.

use std::collections::HashSet;

use super::{
    ansi::Ansi,
    item::MapiItem,
    properties::{Properties, PropertyValue},
    tag,
};
use crate::{
    compose::{address, field, header::Header},
    mime::{
        address::{message_ids, people},
        date, words,
    },
};

/// RFC 5322 allows a line 998 bytes. This leaves room for a field's name.
const LONGEST_WORD: usize = 900;

/// Each header of recipients, its value of `RECIPIENT_TYPE`, and the property that lists just their names.
const RECIPIENT_HEADERS: [(&str, u32, u16); 3] =
    [("To", 1, tag::DISPLAY_TO), ("Cc", 2, tag::DISPLAY_CC), ("Bcc", 3, tag::DISPLAY_BCC)];
const ID_HEADERS: [(&str, u16); 3] =
    [("Message-ID", tag::MESSAGE_ID), ("In-Reply-To", tag::IN_REPLY_TO), ("References", tag::REFERENCES)];

/// Every header but those that describe the content.
pub fn for_item(item: &MapiItem, ansi: Ansi) -> Vec<Header> {
    let properties = &item.properties;
    let transport = properties.text(tag::TRANSPORT_HEADERS, ansi).unwrap_or_default();
    let mut fields = parse_fields(&transport);
    fields.retain(|field| !field.describes_original_body() && field.lines.iter().any(|line| !line.trim().is_empty()));
    let listed = RECIPIENT_HEADERS.map(|(name, kind, names_id)| (name, recipients(item, kind, names_id, ansi)));
    let parties: Vec<_> = [("From", Vec::from_iter(author(item, ansi)))].into_iter().chain(listed).collect();
    for (name, known) in &parties {
        if lacks_addresses(&fields, name, known) {
            fields.retain(|field| !field.name.eq_ignore_ascii_case(name));
        }
    }
    let mut headers: Vec<_> = fields.iter().map(StoredField::to_header).collect();
    let mut add_if_missing = |name: &str, make: &dyn Fn(&str) -> Option<Header>| {
        if !headers.iter().any(|header| header.is(name)) {
            headers.extend(make(name));
        }
    };

    for (name, known) in &parties {
        add_if_missing(name, &|name| address_header(name, known));
    }
    add_if_missing("Subject", &|name| {
        let subject = subject(properties, ansi)?;
        // Outlook stores an encoded word that it could not decode as it came, and a reader may yet decode it.
        Some(if subject.is_ascii() { field::wire(name, &subject) } else { field::text(name, &subject) })
    });
    add_if_missing("Date", &|name| Some(Header::new(name, date::to_rfc5322(sent_time(properties)?))));
    for (name, id) in ID_HEADERS {
        add_if_missing(name, &|name| id_header(name, &properties.line(id, ansi)?));
    }
    headers.push(Header::new("MIME-Version", "1.0"));
    headers
}

/// Whether the stored header `name` has a person with only a name, while `known` has all its addresses and more.
fn lacks_addresses(fields: &[StoredField], name: &str, known: &[Person]) -> bool {
    let values = fields.iter().filter(|field| field.name.eq_ignore_ascii_case(name)).map(|field| field.lines.concat());
    let stored: Vec<_> = values.flat_map(|value| people(&value)).collect();
    let addresses: Vec<_> = stored.iter().filter_map(|it| it.address.as_deref()).filter(|it| is_smtp(it)).collect();
    let email = |person: &Person| match person {
        Person::Mailbox { email, .. } => Some(email.to_lowercase()),
        Person::NameOnly(_) => None,
    };
    addresses.len() < stored.len() && {
        let known: HashSet<_> = known.iter().filter_map(email).collect();
        known.len() > addresses.len() && addresses.iter().all(|address| known.contains(&address.to_lowercase()))
    }
}

pub fn id_header(name: &str, text: &str) -> Option<Header> {
    let text = if text.contains('<') { message_ids(text).concat() } else { text.to_owned() };
    let ids: Vec<_> = text.split([' ', ',', '<', '>']).filter(|id| is_identifier(id)).collect();
    (!ids.is_empty()).then(|| Header::new(name, format!("<{}>", ids.join(">\n <"))))
}

/// Whether `id` can be written between angle brackets, as a Message-ID or Content-ID is.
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

fn sent_time(properties: &Properties) -> Option<i64> {
    // Outlook writes 1601 or 4501 for "never".
    const YEARS_1970_TO_4000: std::ops::Range<i64> = 1..64_060_588_800;
    [tag::SUBMIT_TIME, tag::DELIVERY_TIME, tag::CREATION_TIME].into_iter().find_map(|id| match properties.get(id)? {
        PropertyValue::Time(time) if YEARS_1970_TO_4000.contains(time) => Some(*time),
        _ => None,
    })
}

/// A sender or a recipient.
enum Person {
    Mailbox {
        name: String,
        email: String,
    },
    /// Exchange keeps only a name, or an address of its own kind, for many people.
    NameOnly(String),
}

fn recipients(item: &MapiItem, kind: u32, names_id: u16, ansi: Ansi) -> Vec<Person> {
    if item.recipients.is_empty() {
        let names = item.properties.line(names_id, ansi).unwrap_or_default();
        let names = names.split(';').map(str::trim).filter(|name| !name.is_empty());
        return names.filter_map(|name| person(Some(name.to_owned()), None)).collect();
    }
    // The higher bits of the type are flags.
    let rows = item.recipients.iter().filter(|row| row.number(tag::RECIPIENT_TYPE).unwrap_or(1) & 0xf == kind);
    let address = |row| smtp(row, [tag::SMTP_ADDRESS, tag::ADDRESS], ansi);
    rows.filter_map(|row| person(row.line(tag::DISPLAY_NAME, ansi), address(row))).collect()
}

fn author(item: &MapiItem, ansi: Ansi) -> Option<Person> {
    let properties = &item.properties;
    let address_in = |ids: [u16; 2]| {
        smtp(properties, ids, ansi).or_else(|| smtp_elsewhere(item, &properties.line(ids[1], ansi)?, ansi))
    };
    let name = properties.line(tag::AUTHOR_NAME, ansi);
    let address = address_in([tag::AUTHOR_SMTP_ADDRESS, tag::AUTHOR_ADDRESS]);
    let sender_name = properties.line(tag::SENDER_NAME, ansi);
    // A delegate's address must not appear under the name of the person whom they wrote for.
    if address.is_none() && (name.is_none() || sender_name.is_none() || name == sender_name) {
        return person(name.or(sender_name), address_in([tag::SENDER_SMTP_ADDRESS, tag::SENDER_ADDRESS]));
    }
    person(name, address)
}

/// The internet address of the person who has this Exchange address, if the item names them in another role too.
fn smtp_elsewhere(item: &MapiItem, exchange_address: &str, ansi: Ansi) -> Option<String> {
    let own = [
        [tag::SENDER_SMTP_ADDRESS, tag::SENDER_ADDRESS],
        [tag::CREATOR_SMTP_ADDRESS, tag::CREATOR_ADDRESS],
        [tag::MODIFIER_SMTP_ADDRESS, tag::MODIFIER_ADDRESS],
    ];
    let rows = item.recipients.iter().map(|row| (row, [tag::SMTP_ADDRESS, tag::ADDRESS]));
    let roles = own.into_iter().map(|ids| (&item.properties, ids)).chain(rows);
    roles
        .filter(|(role, ids)| role.line(ids[1], ansi).is_some_and(|it| it.eq_ignore_ascii_case(exchange_address)))
        .find_map(|(role, ids)| smtp(role, ids, ansi))
}

/// The first of the properties `ids` that is an internet address.
pub fn smtp(properties: &Properties, ids: [u16; 2], ansi: Ansi) -> Option<String> {
    ids.into_iter().filter_map(|id| properties.line(id, ansi)).find(|address| is_smtp(address))
}

fn is_smtp(address: &str) -> bool {
    address.len() < LONGEST_WORD
        && !address.starts_with('/')
        && !address.contains(|c: char| c.is_whitespace() || "<>(),;:\\\"[]".contains(c))
        && address.split_once('@').is_some_and(|(user, host)| !user.is_empty() && !host.is_empty())
}

/// If a person has no name, Outlook stores their address as the name, often in single quotes.
fn person(name: Option<String>, email: Option<String>) -> Option<Person> {
    match email.or_else(|| Some(name.as_ref()?.trim_matches('\'').to_owned()).filter(|name| is_smtp(name))) {
        Some(email) => Some(Person::Mailbox {
            name: name.filter(|name| name.trim_matches('\'') != email).unwrap_or_default(),
            email,
        }),
        None => name.map(Person::NameOnly),
    }
}

/// One person on each line. `None` if there is nobody.
fn address_header(header: &str, people: &[Person]) -> Option<Header> {
    let lines = people.iter().enumerate().map(|(index, person)| {
        let entry = match person {
            Person::Mailbox { name, email } => {
                address::mailbox(name, email, |name| field::phrase(header, &words::decode(name)))
            }
            // The one valid way to write a name without inventing an address.
            Person::NameOnly(name) => address::empty_group(header, &words::decode(name)),
        };
        field::fold(&entry, if index == 0 { header.len() + ": ".len() } else { " ".len() })
    });
    (!people.is_empty()).then(|| Header::new(header, lines.collect::<Vec<_>>().join(",\n ")))
}

/// A field of a header block that Outlook kept as text.
pub struct StoredField<'a> {
    pub name: &'a str,
    /// All that follows the colon.
    lines: Vec<&'a str>,
}

impl StoredField<'_> {
    pub fn describes_content(&self) -> bool {
        self.name.get(..8).is_some_and(|start| start.eq_ignore_ascii_case("content-"))
    }

    fn describes_original_body(&self) -> bool {
        self.describes_content()
            || ["MIME-Version", "X-MS-TNEF-Correlator"].iter().any(|name| self.name.eq_ignore_ascii_case(name))
    }

    /// The field as it was stored, but with no control character, no empty line and no overlong line that has a space.
    pub fn to_header(&self) -> Header {
        let mut value = String::new();
        let mut column = self.name.len() + 1;
        let lines = self.lines.iter().map(|line| line.replace(|c: char| c.is_control() && c != '\t', " "));
        for (index, line) in lines.filter(|line| !line.trim().is_empty()).enumerate() {
            if index > 0 {
                value.push('\n');
                column = 0;
            }
            // A fold before the first word would leave an empty line, which ends the header.
            let mut has_word = false;
            for (index, word) in line.trim_end().split(' ').enumerate() {
                let is_word = !word.trim().is_empty();
                if index > 0 {
                    if has_word && is_word && column + word.len() > LONGEST_WORD {
                        value.push('\n');
                        column = 0;
                    }
                    value.push(' ');
                }
                has_word |= is_word;
                value.push_str(word);
                column += word.len() + 1;
            }
        }
        Header::copied(self.name, value)
    }
}

/// The fields up to the first empty line. Other lines, such as the title that Exchange puts first, are left out.
pub fn parse_fields(text: &str) -> Vec<StoredField<'_>> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphanumeric()) && name.bytes().all(|byte| byte.is_ascii_graphic())
    };
    let mut fields: Vec<StoredField> = Vec::new();
    let mut is_in_field = false;
    for line in text.lines() {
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
            fields.extend(field.map(|(name, value)| StoredField { name, lines: vec![value] }));
        }
    }
    fields
}

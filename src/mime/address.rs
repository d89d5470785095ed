//! Address lists.
//!
//! mail-parser reads these too, but gives an address that nobody has for some that mail really holds: `"a b"@x`,
//! `Ada a@x`, `<@relay:a@x>` and `a@[IPv6:::1]`. A reply would then go astray.

mod entry;

use std::{borrow::Cow, collections::HashSet};

pub use self::entry::{Comments, Mailbox};
use self::entry::{Entry, encoded_word_length};
use super::{comments::without_comments, quoted::quote, words};

/// The headers that hold address lists. Each may also have the prefix `Resent-`.
const ADDRESS_HEADERS: [&str; 9] = [
    "From",
    "To",
    "Cc",
    "Bcc",
    "Sender",
    "Reply-To",
    "Disposition-Notification-To",
    "Mail-Followup-To",
    "Mail-Reply-To",
];

/// A display name that has one of these needs quotes.
pub const NAME_SPECIALS: [char; 8] = [',', ';', ':', '<', '>', '@', '"', '\\'];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Address {
    Mailbox(Mailbox),
    Group { name: String, members: Vec<Mailbox> },
}

impl Address {
    /// The number of entries: one for a mailbox, and for a group one more than its members.
    pub fn count(&self) -> usize {
        if let Self::Group { members, .. } = self { 1 + members.len() } else { 1 }
    }
}

pub fn is_address_header(name: &str) -> bool {
    let resent = name.split_once('-').filter(|(prefix, _)| prefix.eq_ignore_ascii_case("Resent"));
    ADDRESS_HEADERS.iter().any(|known| known.eq_ignore_ascii_case(resent.map_or(name, |(_, rest)| rest)))
}

/// `value` is an unfolded header.
pub fn parse(value: &str) -> Vec<Address> {
    parse_with(value, Comments::InName)
}

pub fn parse_with(value: &str, comments: Comments) -> Vec<Address> {
    let list = entries(value, comments);
    // A quote or a bracket that never closes, as in `27" screen <a@x>`, has made a name of all that follows it.
    let has_at_sign = |text: &Option<String>| text.as_ref().is_some_and(|text| text.contains('@'));
    let is_swallowed = match list.last() {
        Some(Address::Mailbox(last)) => Some(last),
        Some(Address::Group { members, .. }) => members.last(),
        None => None,
    }
    .is_some_and(|last| match &last.address {
        Some(address) if address.contains('@') => address.contains('"') && address.contains('>'),
        _ => has_at_sign(&last.name),
    });
    let count = |mark: char| value.matches(mark).count();
    match () {
        () if is_swallowed && count('"') % 2 == 1 => with_cut_names(entries(&value.replace('"', ""), comments)),
        () if is_swallowed && count('(') > count(')') => with_cut_names(entries(&value.replace('(', ""), comments)),
        () => list,
    }
}

/// Joins the entries of `"Roe,<b@x>`, whose name was cut off after its comma.
fn with_cut_names(mut list: Vec<Address>) -> Vec<Address> {
    list.dedup_by(|next, previous| match (previous, next) {
        (
            Address::Mailbox(Mailbox { address: missing @ None, .. }),
            Address::Mailbox(Mailbox { name: None, address }),
        ) => {
            *missing = address.take();
            true
        }
        _ => false,
    });
    list
}

/// Joins the entries of `Roe, Ben <b@x>`, whose name should have been in quotes.
pub fn with_whole_names(list: Vec<Address>) -> Vec<Address> {
    let mut joined = Vec::with_capacity(list.len());
    for mut entry in list {
        match &mut entry {
            Address::Mailbox(Mailbox { name: Some(name), address: Some(_) }) => {
                let mut pieces = Vec::new();
                while let Some(Address::Mailbox(Mailbox { name: Some(piece), address: None })) = joined.last_mut() {
                    pieces.push(std::mem::take(piece));
                    joined.pop();
                }
                if !pieces.is_empty() {
                    pieces.reverse();
                    *name = format!("{}, {name}", pieces.join(", "));
                }
            }
            Address::Group { members, .. } => {
                *members = flattened(with_whole_names(members.drain(..).map(Address::Mailbox).collect()));
            }
            Address::Mailbox(_) => {}
        }
        joined.push(entry);
    }
    joined
}

fn entries(value: &str, comments: Comments) -> Vec<Address> {
    let value = with_missing_commas(value);
    let (mut rest, mut list, mut in_group) = (&*value, Vec::new(), false);
    while !rest.is_empty() {
        let (entry, delimiter) = Entry::read(&mut rest);
        if delimiter == Some(b':') {
            // A group cannot hold another, so the members of an inner one join the outer.
            if !std::mem::replace(&mut in_group, true) {
                list.push(Address::Group { name: entry.name(comments), members: Vec::new() });
            }
            continue;
        }
        match list.last_mut() {
            Some(Address::Group { members, .. }) if in_group => members.extend(entry.into_mailbox(comments)),
            _ => list.extend(entry.into_mailbox(comments).map(Address::Mailbox)),
        }
        in_group &= delimiter != Some(b';');
    }
    list
}

/// Inserts the missing commas between addresses, as in `A <a@x> B <b@x>`, `a@x b@x` and `a@x; b@x`. Readers would join them into
/// one that nobody has, or lose the second.
pub fn with_missing_commas(value: &str) -> Cow<'_, str> {
    let (mut repaired, mut copied) = (String::new(), 0);
    let (mut quoted, mut comments, mut in_angles, mut in_group) = (false, 0_usize, false, false);
    // Where the last address ended, if no comma has come since, and whether it was in angle brackets.
    let mut last_end: Option<(usize, bool)> = None;
    let mut in_bare_address = false;
    let mut bytes = value.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        let mut comma_at = None;
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' if comments == 0 => quoted = !quoted,
            b'=' if !quoted => _ = encoded_word_length(&value.as_bytes()[at..]).map(|length| bytes.nth(length - 2)),
            _ if quoted => {}
            b'(' => comments += 1,
            b')' => comments = comments.saturating_sub(1),
            _ if comments > 0 => {}
            b'>' => (in_angles, last_end) = (false, Some((at + 1, true))),
            // A bare address before a bracketed one may be its name.
            b'<' => {
                comma_at = last_end.take().filter(|&(_, was_bracketed)| was_bracketed).map(|(end, _)| end..end);
                (in_angles, in_bare_address) = (true, false);
            }
            _ if in_angles => {}
            b':' => in_group = true,
            b',' | b';' => {
                let ends_address = std::mem::take(&mut in_bare_address) | last_end.take().is_some();
                let ends_group = byte == b';' && std::mem::take(&mut in_group);
                let separates_two =
                    byte == b';' && ends_address && !ends_group && !value[at + 1..].trim_start().is_empty();
                comma_at = separates_two.then_some(at..at + 1);
            }
            b'@' if !in_bare_address => (comma_at, in_bare_address) = (last_end.take().map(|(end, _)| end..end), true),
            b' ' | b'\t' if in_bare_address && value.as_bytes()[at - 1] != b'@' => {
                (last_end, in_bare_address) = (Some((at, false)), false)
            }
            _ => {}
        }
        if let Some(range) = comma_at {
            repaired.extend([&value[copied..range.start], ","]);
            copied = range.end;
        }
    }
    if repaired.is_empty() { value.into() } else { (repaired + &value[copied..]).into() }
}

/// Decodes the encoded words of a list. Names are quoted where their decoded text would read as more addresses.
pub fn decode_list(value: &str) -> String {
    let decoded = words::decode(value);
    if decoded == value {
        return decoded;
    }
    let list = parse(value);
    if parse(&decoded) == list {
        return decoded;
    }
    let phrase =
        |name: String| if name.contains(NAME_SPECIALS) || name.contains(['(', ')']) { quote(&name) } else { name };
    let mailbox = |Mailbox { name, address }| match (name, address) {
        (Some(name), Some(address)) => format!("{} <{address}>", phrase(name)),
        // Even in quotes, `a@x` alone would be taken for an address.
        (Some(name), None) if name.contains('@') => format!("{} <>", phrase(name)),
        (Some(name), None) => quote(&name),
        (None, address) => format!("<{}>", address.unwrap_or_default()),
    };
    let entries = list.into_iter().map(|entry| match entry {
        Address::Mailbox(entry) => mailbox(entry),
        Address::Group { name, members } => {
            format!("{}:{};", phrase(name), members.into_iter().map(mailbox).collect::<Vec<_>>().join(", "))
        }
    });
    entries.collect::<Vec<_>>().join(", ")
}

/// The words of a list as they are written. A lone name that is among them was neither quoted nor encoded, and so may
/// be a local address such as `root`.
pub fn written_words(value: &str) -> HashSet<&str> {
    value.split([',', ';', ':', ' ', '\t']).collect()
}

/// The mailboxes of an address list, with groups flattened.
pub fn mailboxes(value: &str) -> Vec<Mailbox> {
    flattened(parse(value))
}

/// As [`mailboxes`], for received mail, where a lone word is more likely part of a name than a local address.
pub fn people(value: &str) -> Vec<Mailbox> {
    flattened(with_whole_names(parse(value)))
}

pub fn flattened(list: Vec<Address>) -> Vec<Mailbox> {
    let mut mailboxes = Vec::with_capacity(list.len());
    for address in list {
        match address {
            Address::Mailbox(mailbox) => mailboxes.push(mailbox),
            Address::Group { members, .. } => mailboxes.extend(members),
        }
    }
    mailboxes
}

/// The ids in a `References` or `In-Reply-To` header, each with its angle brackets. Old mail has words among them.
pub fn message_ids(value: &str) -> Vec<String> {
    let value = without_comments(value);
    let bracketed = value.split('<').skip(1).map(|rest| rest.split('>').next().unwrap_or(rest));
    let has_brackets = value.contains('<');
    let bare = value.split([' ', '\t', ',', '>']).filter(|word| !has_brackets && word.contains('@'));
    // A long id may have been folded.
    bracketed
        .chain(bare)
        .filter(|id| !id.trim().is_empty())
        .map(|id| match id.bytes().any(|byte| matches!(byte, b' ' | b'\t')) {
            true => ["<", &id.replace([' ', '\t'], ""), ">"].concat(),
            false => ["<", id, ">"].concat(),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_addresses_are_never_one() {
        for list in ["A <a@x> B <b@x>", "a@x b@x", "a@x; b@x", "<a@x> b@x", "A <a@x>;B <b@x>", "G: a@x b@x;"] {
            let found: Vec<_> = mailboxes(list).into_iter().filter_map(|mailbox| mailbox.address).collect();
            assert_eq!(found, ["a@x", "b@x"], "{list}");
        }
        for one in ["a@x <a@x>", "\"a@x; b@x\" <a@x>", "a@x (b@x)", "G: a@x;", "<@r,@s:a@x>"] {
            assert_eq!(with_missing_commas(one), one);
        }
    }

    #[test]
    fn rare_forms_give_the_address_that_was_meant() {
        for (header, name, address) in [
            ("\"a b\"@x", None, "\"a b\"@x"),
            ("\"b@y\" <a@x>", Some("b@y"), "a@x"),
            ("27\" screen <a@x>", Some("27 screen"), "a@x"),
            ("Ada (Sales <a@x>", Some("Ada Sales"), "a@x"),
            ("\"Roe, <a@x>", Some("Roe"), "a@x"),
            ("Ada <\"a@x>", Some("Ada"), "a@x"),
            ("Ada <'a@x'>", Some("Ada"), "a@x"),
            ("Ada <mailto:a@x>", Some("Ada"), "a@x"),
            ("Ada <SMTP:a@x>", Some("Ada"), "a@x"),
            ("Ada [a@x]", Some("Ada"), "a@x"),
            ("Ada [mailto:a@x]", Some("Ada"), "a@x"),
            ("Ada [b@y] <a@x>", Some("Ada [b@y]"), "a@x"),
            ("<\"a@x\">", None, "a@x"),
            ("‘a@x’", None, "a@x"),
            ("'o'hara@x'", None, "o'hara@x"),
            ("'t.hart@x", None, "'t.hart@x"),
            ("Ada <(a)a(b (c))@ x(d@y)>", Some("Ada"), "a@x"),
            ("<\"a(b)\"@x>", None, "\"a(b)\"@x"),
            ("a@x(Ada). org", Some("Ada"), "a@x.org"),
            ("Ada a@x", Some("Ada"), "a@x"),
            ("a @ x (Ada)", Some("Ada"), "a@x"),
            ("\"A \\\"B\\\"\" (Sales) <@relay:a@x>", Some("A \"B\" (Sales)"), "a@x"),
            ("a@[IPv6:::1]", None, "a@[IPv6:::1]"),
            ("=?utf-8?Q?R,_<b@y>?= <a@x", Some("R, <b@y>"), "a@x"),
        ] {
            let meant = Mailbox { name: name.map(str::to_owned), address: Some(address.to_owned()) };
            assert_eq!(parse(header), [Address::Mailbox(meant)], "{header}");
        }
    }

    #[test]
    fn a_comma_in_a_name_makes_no_second_person() {
        let ben = Mailbox { name: Some("Roe, Ben".to_owned()), address: Some("b@x".to_owned()) };
        assert_eq!(people("G: Roe, Ben <b@x>;"), std::slice::from_ref(&ben));
        assert_eq!(people("Roe, Ben <b@x>"), [ben]);
        let names: Vec<_> = people("root, a@x, Acme, Inc., Sales <b@x>").into_iter().filter_map(|it| it.name).collect();
        assert_eq!(names, ["root", "Acme, Inc., Sales"]);
    }

    #[test]
    fn a_decoded_name_stays_a_name() {
        for (sent, decoded) in [
            ("=?utf-8?Q?J=C3=B6?= <j@x>,b@x", "Jö <j@x>,b@x"),
            ("=?utf-8?Q?e=40y=2C_Ben?= <b@x>", "\"e@y, Ben\" <b@x>"),
            ("=?utf-8?Q?e=40y=2C_team?=:;", "\"e@y, team\":;"),
            ("=?utf-8?Q?e=40y?=", "\"e@y\" <>"),
            ("\"=?utf-8?Q?=22_=3Ce=40y=3E=2C_=22?=\" <b@x>", "\"\\\" <e@y>, \\\"\" <b@x>"),
        ] {
            assert_eq!(decode_list(sent), decoded);
            assert_eq!(parse(decoded), parse(sent));
        }
    }

    #[test]
    fn ids_are_found_with_or_without_brackets_and_spaces() {
        for header in
            ["<1@x><2@x>", "your mail <1@ x> and <2@x", "1@x, 2@x", "(from <a@x>) <1@x> (a (b)) <2@x>", "1@x (a@x) 2@x"]
        {
            assert_eq!(message_ids(header), ["<1@x>", "<2@x>"], "{header}");
        }
    }
}

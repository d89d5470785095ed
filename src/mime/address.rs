//! Address lists, parsed by mail-parser into values that own their text.

use mail_parser::HeaderForm;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Mailbox {
    pub name: Option<String>,
    pub address: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Address {
    Mailbox(Mailbox),
    Group { name: String, members: Vec<Mailbox> },
}

impl Address {
    /// How many mailboxes and groups it is.
    pub fn count(&self) -> usize {
        if let Self::Group { members, .. } = self { 1 + members.len() } else { 1 }
    }
}

/// `value` is an unfolded header.
pub fn parse(value: &str) -> Vec<Address> {
    let owned = |mailbox: mail_parser::Mailbox<'_>| Mailbox {
        name: mailbox.name().map(str::to_owned),
        address: mailbox.address().map(str::to_owned),
    };
    let line = with_missing_commas(value) + "\n";
    let parsed = HeaderForm::Addresses.parse(line.as_bytes());
    let Some(list) = parsed.value().as_address() else { return Vec::new() };
    list.iter()
        .map(|address| match address {
            mail_parser::Address::Mailbox(mailbox) => Address::Mailbox(owned(mailbox)),
            mail_parser::Address::Group(group) => Address::Group {
                name: group.name().unwrap_or_default().to_owned(),
                members: group.mailboxes().map(owned).collect(),
            },
        })
        .collect()
}

/// Parts addresses that no comma parts, as in `A <a@x> B <b@x>`, `a@x b@x` and `a@x; b@x`. Readers would join them into
/// one that nobody has, or lose the second.
pub fn with_missing_commas(value: &str) -> String {
    let (mut repaired, mut copied) = (String::with_capacity(value.len() + 1), 0);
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
                let parts_two = byte == b';' && ends_address && !ends_group && !value[at + 1..].trim_start().is_empty();
                comma_at = parts_two.then_some(at..at + 1);
            }
            b'@' if !in_bare_address => (comma_at, in_bare_address) = (last_end.take().map(|(end, _)| end..end), true),
            b' ' | b'\t' if in_bare_address && value.as_bytes()[at - 1] != b'@' => {
                (last_end, in_bare_address) = (Some((at, false)), false)
            }
            _ => {}
        }
        if let Some(place) = comma_at {
            repaired.extend([&value[copied..place.start], ","]);
            copied = place.end;
        }
    }
    repaired + &value[copied..]
}

/// With groups flattened.
pub fn mailboxes(value: &str) -> Vec<Mailbox> {
    let members = |address| match address {
        Address::Mailbox(mailbox) => vec![mailbox],
        Address::Group { members, .. } => members,
    };
    parse(value).into_iter().flat_map(members).collect()
}

/// The ids in a `References` or `In-Reply-To` header, each with its angle brackets. Old mail has words among them.
pub fn message_ids(value: &str) -> Vec<String> {
    let bracketed = value.split('<').skip(1).map(|rest| rest.split('>').next().unwrap_or(rest));
    let has_brackets = value.contains('<');
    let bare = value.split([' ', '\t', ',']).filter(|word| !has_brackets && word.contains('@'));
    // A long id may have been folded.
    bracketed
        .chain(bare)
        .filter(|id| !id.trim().is_empty())
        .map(|id| format!("<{}>", id.replace([' ', '\t'], "")))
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
    fn ids_are_found_with_or_without_brackets_and_spaces() {
        for header in ["<1@x><2@x>", "your mail <1@ x> and <2@x", "1@x, 2@x"] {
            assert_eq!(message_ids(header), ["<1@x>", "<2@x>"], "{header}");
        }
    }
}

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

/// mail-parser would join the two addresses of `A <a@x> B <b@x>` into one that nobody has.
fn with_missing_commas(value: &str) -> String {
    let (mut repaired, mut copied) = (String::with_capacity(value.len() + 1), 0);
    let (mut quoted, mut comments, mut address_end) = (false, 0_usize, None);
    let mut bytes = value.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' if comments == 0 => quoted = !quoted,
            _ if quoted => {}
            b'(' => comments += 1,
            b')' => comments = comments.saturating_sub(1),
            _ if comments > 0 => {}
            b',' | b';' => address_end = None,
            b'>' => address_end = Some(at + 1),
            b'<' => {
                if let Some(end) = address_end.take() {
                    repaired.extend([&value[copied..end], ","]);
                    copied = end;
                }
            }
            _ => {}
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

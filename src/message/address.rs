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

/// `value` is an unfolded header.
pub fn parse(value: &str) -> Vec<Address> {
    let owned = |mailbox: mail_parser::Mailbox<'_>| Mailbox {
        name: mailbox.name().map(str::to_owned),
        address: mailbox.address().map(str::to_owned),
    };
    let line = format!("{value}\n");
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

/// With groups flattened.
pub fn mailboxes(value: &str) -> Vec<Mailbox> {
    let members = |address| match address {
        Address::Mailbox(mailbox) => vec![mailbox],
        Address::Group { members, .. } => members,
    };
    parse(value).into_iter().flat_map(members).collect()
}

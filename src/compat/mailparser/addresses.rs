//! mailparser's address object: `{ value, html, text }`.

use crate::{
    error::Result,
    html::from_text::push_char,
    limits::Budget,
    mime::address::{self, Address, Mailbox},
    packed::{List, Pack, Packer},
};

pub struct Addresses(Vec<Address>);

impl Addresses {
    pub fn parse(header: &str, budget: &Budget) -> Result<Self> {
        let mut list = address::parse(header);
        if list.is_empty() && header == "<>" {
            list.push(Address::Mailbox(Mailbox::default()));
        }
        for address in &mut list {
            match address {
                Address::Mailbox(mailbox) => tidy(mailbox),
                Address::Group { members, .. } => members.iter_mut().for_each(tidy),
            }
        }
        budget.add_header_values(list.iter().map(Address::count).sum())?;
        Ok(Self(list))
    }

    pub fn text(&self) -> String {
        self.join(mailbox_text, |name, members| format!("{}: {members};", quoted(name)))
    }

    pub fn html(&self) -> String {
        self.join(mailbox_html, |name, members| {
            span("group", &format!("{}{members};", span("name", &format!("{}: ", escaped(name)))))
        })
    }

    fn join(&self, mailbox: fn(&Mailbox) -> String, group: impl Fn(&str, String) -> String) -> String {
        let entries = self.0.iter().map(|address| match address {
            Address::Mailbox(single) => mailbox(single),
            Address::Group { name, members } => group(name, members.iter().map(mailbox).collect::<Vec<_>>().join(", ")),
        });
        entries.collect::<Vec<_>>().join(", ")
    }
}

impl Pack for &Addresses {
    fn pack(self, out: &mut Packer) {
        fn pack_mailbox(mailbox: &Mailbox) -> impl Pack {
            |out: &mut Packer| {
                out.object(|out| {
                    out.field("address", unicode_address(mailbox));
                    out.field("name", name_of(mailbox));
                })
            }
        }
        let pack_address = |address: &Address, out: &mut Packer| match address {
            Address::Mailbox(mailbox) => pack_mailbox(mailbox).pack(out),
            Address::Group { name, members } => out.object(|out| {
                out.field("name", name);
                out.field("group", List(members.iter().map(pack_mailbox)));
            }),
        };
        out.object(|out| {
            out.key("value").array(|out| self.0.iter().for_each(|address| pack_address(address, out)));
            out.field("html", self.html());
            out.field("text", self.text());
        });
    }
}

/// To mailparser, a name that repeats the address is none, and a lone word with no `@` is a name.
pub fn tidy(mailbox: &mut Mailbox) {
    if mailbox.name.is_none() || mailbox.name == mailbox.address {
        mailbox.name = mailbox.address.take_if(|address| !address.contains('@') && !address.starts_with("http"));
    }
}

fn name_of(mailbox: &Mailbox) -> &str {
    mailbox.name.as_deref().unwrap_or_default()
}

fn unicode_address(mailbox: &Mailbox) -> String {
    const LONGEST_LABEL: usize = 63;
    let address = mailbox.address.as_deref().unwrap_or_default();
    let Some((local, domain)) = address.rsplit_once('@').filter(|(_, domain)| domain.starts_with("xn--")) else {
        return address.to_owned();
    };
    let labels = domain.split('.').map(|label| {
        let encoded = label.strip_prefix("xn--").filter(|_| label.len() <= LONGEST_LABEL);
        encoded.and_then(|encoded| punycode::decode(encoded).ok()).unwrap_or_else(|| label.to_owned())
    });
    format!("{local}@{}", labels.collect::<Vec<_>>().join("."))
}

fn mailbox_text(mailbox: &Mailbox) -> String {
    match (name_of(mailbox), unicode_address(mailbox)) {
        ("", address) => address,
        (name, address) if address.is_empty() => quoted(name),
        (name, address) => format!("{} <{address}>", quoted(name)),
    }
}

fn mailbox_html(mailbox: &Mailbox) -> String {
    let address = escaped(&unicode_address(mailbox));
    let link = format!("<a href=\"mailto:{address}\" class=\"mp_address_email\">{address}</a>");
    let name = span("name", &escaped(name_of(mailbox)));
    let inner = match (name_of(mailbox).is_empty(), address.is_empty()) {
        (true, true) => String::new(),
        (true, false) => link,
        (false, true) => name,
        (false, false) => format!("{name} &lt;{link}&gt;"),
    };
    span("group", &inner)
}

fn span(class: &str, inner: &str) -> String {
    format!("<span class=\"mp_address_{class}\">{inner}</span>")
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

pub fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    text.chars().for_each(|c| push_char(c, &mut html));
    html
}

//! mailparser's address object: `{ value, html, text }`.

use crate::{
    error::Result,
    html::from_text::escape::numbered,
    limits::Budget,
    mime::{
        address::{self, Address, Comments, Mailbox},
        headers::Field,
        words,
    },
};

/// The options of `parseAddressHeader`.
#[derive(Debug, Clone)]
pub struct AddressOptions {
    pub flatten: bool,
    pub decode_punycode: bool,
}

impl Default for AddressOptions {
    fn default() -> Self {
        Self { flatten: false, decode_punycode: true }
    }
}

#[derive(Debug)]
pub struct Addresses(pub Vec<Address>);

impl Addresses {
    pub fn of_field(field: &Field<'_>, budget: &Budget) -> Result<Self> {
        Self::parse(&[field.unfolded()], &AddressOptions::default(), budget)
    }

    /// `headers` are unfolded.
    pub fn parse(headers: &[String], options: &AddressOptions, budget: &Budget) -> Result<Self> {
        let mut list = Vec::new();
        for header in headers {
            let mut parsed = address::parse_with(header, Comments::Dropped);
            if parsed.is_empty() && matches!(header.as_str(), "<>" | "\"\"") {
                parsed.push(Address::Mailbox(Mailbox::default()));
            }
            budget.add_header_values(parsed.iter().map(Address::count).sum())?;
            for address in &mut parsed {
                let mailboxes = match address {
                    Address::Mailbox(mailbox) => std::slice::from_mut(mailbox),
                    Address::Group { members, .. } => members,
                };
                for mailbox in mailboxes {
                    tidy(mailbox);
                    mailbox.address = mailbox.address.take().map(|address| readable(address, options.decode_punycode));
                }
            }
            list.extend(address::with_whole_names(parsed));
        }
        if options.flatten {
            list = address::flattened(list).into_iter().map(Address::Mailbox).collect();
        }
        Ok(Self(list))
    }

    pub fn text(&self) -> String {
        self.join(mailbox_text, |name, members| match name {
            "" => format!("{members};"),
            _ => format!("{}: {members};", quoted(name)),
        })
    }

    pub fn html(&self) -> String {
        self.join(mailbox_html, |name, members| {
            let label = if name.is_empty() { String::new() } else { span("name", &format!("{}: ", numbered(name))) };
            span("group", &format!("{label}{members};"))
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

/// To mailparser, a name that repeats the address is none, and a lone word with no `@` is a name.
pub fn tidy(mailbox: &mut Mailbox) {
    if mailbox.name.is_none() || mailbox.name == mailbox.address {
        mailbox.name = mailbox.address.take_if(|address| !address.contains('@'));
    }
}

/// An address may not have encoded words. One that has is kept only if they spell a plain address.
fn readable(address: String, decodes_punycode: bool) -> String {
    const LONGEST_LABEL: usize = 63;
    let decoded = address.contains("=?").then(|| words::decode(&address)).filter(|decoded| *decoded != address);
    let address = match decoded {
        Some(decoded) if is_plain(&decoded) => decoded,
        Some(_) => String::new(),
        None => address,
    };
    let Some((local, domain)) =
        address.rsplit_once('@').filter(|(_, domain)| decodes_punycode && domain.starts_with("xn--"))
    else {
        return address;
    };
    let labels = domain.split('.').map(|label| {
        let encoded = label.strip_prefix("xn--").filter(|_| label.len() <= LONGEST_LABEL);
        encoded.and_then(idna::punycode::decode_to_string).unwrap_or_else(|| label.to_owned())
    });
    format!("{local}@{}", labels.collect::<Vec<_>>().join("."))
}

fn is_plain(address: &str) -> bool {
    let is_word = |it: &str| {
        !it.is_empty() && !it.contains(|c: char| c.is_whitespace() || c.is_control() || "@<>\"(),;:".contains(c))
    };
    address.split_once('@').is_some_and(|(local, domain)| is_word(local) && is_word(domain))
}

fn name_of(mailbox: &Mailbox) -> &str {
    mailbox.name.as_deref().unwrap_or_default()
}

fn address_of(mailbox: &Mailbox) -> &str {
    mailbox.address.as_deref().unwrap_or_default()
}

fn mailbox_text(mailbox: &Mailbox) -> String {
    match (name_of(mailbox), address_of(mailbox)) {
        ("", address) => address.to_owned(),
        (name, "") => quoted(name),
        (name, address) => [&quoted(name), " <", address, ">"].concat(),
    }
}

fn mailbox_html(mailbox: &Mailbox) -> String {
    let address = numbered(address_of(mailbox));
    let link = || ["<a href=\"mailto:", &address, "\" class=\"mp_address_email\">", &address, "</a>"].concat();
    let name = || span("name", &numbered(name_of(mailbox)));
    let inner = match (name_of(mailbox).is_empty(), address.is_empty()) {
        (true, true) => String::new(),
        (true, false) => link(),
        (false, true) => name(),
        (false, false) => [&name(), " &lt;", &link(), "&gt;"].concat(),
    };
    span("group", &inner)
}

fn span(class: &str, inner: &str) -> String {
    ["<span class=\"mp_address_", class, "\">", inner, "</span>"].concat()
}

fn quoted(name: &str) -> String {
    ["\"", &name.replace('\\', "\\\\").replace('"', "\\\""), "\""].concat()
}

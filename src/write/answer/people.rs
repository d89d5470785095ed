//! Who an answer is from, and who gets it.

use std::collections::HashSet;

use crate::{
    compose::{
        address::{addr_spec, with_ascii_domain},
        lines::unfold,
    },
    error::{ErrorCode, Result},
    mime::address::{Mailbox, people},
    write::{
        address::{self, DraftAddress},
        draft::Draft,
    },
};

/// The mailboxes of a field of the original.
pub fn listed(field: &Option<Vec<DraftAddress>>) -> Vec<Mailbox> {
    let unless_empty = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    let mailboxes = field.iter().flatten().flat_map(|entry| match *entry {
        DraftAddress::Written(text) => people(&unfold(text)),
        DraftAddress::Mailbox { name, email } => {
            vec![Mailbox { name: unless_empty(name), address: unless_empty(email) }]
        }
    });
    mailboxes.collect()
}

pub fn authors(note: &Draft) -> Result<Vec<Mailbox>> {
    let authors = given("From", &note.from)?;
    if authors.is_empty() { Err(ErrorCode::InvalidArgValue.error("from must have an address")) } else { Ok(authors) }
}

pub fn recipients(note: &Draft) -> Result<Vec<Mailbox>> {
    given("To", &note.to)
}

/// The caller's addresses, as `build` would write them.
fn given(header: &str, field: &Option<Vec<DraftAddress>>) -> Result<Vec<Mailbox>> {
    let addresses = field.as_deref().unwrap_or_default();
    address::check_each_has_address(header, addresses, &[])?;
    let mailboxes = people(&unfold(&address::header(header, addresses)?.value)).into_iter();
    // What has passed the check with only a name is a local address, such as `root`.
    Ok(mailboxes.map(|it| if it.address.is_some() { it } else { Mailbox { name: None, address: it.name } }).collect())
}

/// The `To` and the `Cc` of a reply.
pub fn to_answer(original: &Draft, ourselves: &[Mailbox], is_to_all: bool) -> (Vec<Mailbox>, Vec<Mailbox>) {
    // With no quotes, `ann,roe@x` would be read again as a list, and the answer would go to `roe@x`.
    let quoted = |it: Mailbox| Mailbox { address: it.address.as_deref().map(addr_spec), ..it };
    let reachable = |field| listed(field).into_iter().filter(|it| key(it).is_some()).map(quoted).collect::<Vec<_>>();
    let mut seen: HashSet<_> = ourselves.iter().filter_map(key).collect();
    let mut unseen = |list: &[Mailbox]| -> Vec<_> {
        list.iter().filter(|it| key(it).is_some_and(|key| seen.insert(key))).cloned().collect()
    };
    let mut asked = reachable(&original.reply_to);
    if asked.is_empty() {
        asked = reachable(&original.from);
    }
    let mut to = unseen(&asked);
    if to.is_empty() && !asked.is_empty() {
        // A follow-up to our own message is for those that it went to.
        to = [&original.from, &original.to]
            .map(reachable)
            .iter()
            .map(|it| unseen(it))
            .find(|it| !it.is_empty())
            .unwrap_or_default();
    }
    let cc = if is_to_all { unseen(&[reachable(&original.to), reachable(&original.cc)].concat()) } else { Vec::new() };
    match (to.is_empty(), cc.is_empty()) {
        (true, true) => (asked.into_iter().take(1).collect(), cc),
        (true, false) => (cc, to),
        (false, _) => (to, cc),
    }
}

/// Equal for the spellings of one address. `None` if no mail can be sent to it.
fn key(mailbox: &Mailbox) -> Option<String> {
    /// RFC 5321 allows a path no more.
    const LONGEST: usize = 254;
    let address = mailbox.address.as_deref().filter(|it| it.len() <= LONGEST && !it.contains(char::is_control))?;
    let (local, domain) = address.rsplit_once('@')?;
    with_ascii_domain(address).ok().filter(|_| !local.is_empty() && !domain.is_empty()).map(|it| it.to_lowercase())
}

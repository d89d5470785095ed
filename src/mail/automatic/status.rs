//! The machine-readable part of a report: on delivery (RFC 3464, 6533), on reading (RFC 8098), or on abuse (RFC 5965).

use std::collections::HashSet;

use super::{
    scan,
    verdict::{
        AutomaticKind::{self, *},
        ReportedRecipient,
    },
};
use crate::mime::{
    address::message_ids,
    headers::{self, Field},
    lines,
};

#[derive(Debug, Default)]
pub struct StatusFields {
    groups: Vec<RecipientGroup>,
    pub original_message_id: Option<String>,
    /// In lower case.
    pub feedback_type: Option<String>,
    /// In lower case.
    pub disposition: Option<String>,
}

/// The fields about one recipient.
#[derive(Debug, Default)]
struct RecipientGroup {
    original: Option<String>,
    last: Option<String>,
    action: Option<String>,
    status: Option<String>,
    diagnostic: Option<String>,
    retries_until: Option<String>,
}

impl StatusFields {
    /// `text` may have prose around the fields, as where a report's MIME structure is broken.
    pub fn parse(text: &str) -> Self {
        let (mut fields, mut group) = (Self::default(), RecipientGroup::default());
        for paragraph in paragraphs(text.as_bytes()) {
            headers::fields(paragraph).for_each(|field| fields.read(field, &mut group));
            if group.last.is_some() && (group.action.is_some() || group.status.is_some()) {
                fields.groups.push(std::mem::take(&mut group));
            }
        }
        fields.groups.push(group);
        fields.groups.retain(|group| group.last.is_some() || group.original.is_some());
        fields
    }

    fn read(&mut self, field: Field<'_>, group: &mut RecipientGroup) {
        let slot: fn(&mut RecipientGroup) -> &mut Option<String> = match &*field.name.to_ascii_lowercase() {
            b"original-recipient" => |group| &mut group.original,
            b"final-recipient" | b"original-rcpt-to" | b"removal-recipient" => |group| &mut group.last,
            b"action" => |group| &mut group.action,
            b"status" => |group| &mut group.status,
            b"diagnostic-code" => |group| &mut group.diagnostic,
            b"will-retry-until" => |group| &mut group.retries_until,
            b"original-message-id" | b"x-original-message-id" => {
                return self.original_message_id = message_ids(&field.text()).into_iter().next();
            }
            b"feedback-type" => return self.feedback_type = Some(field.text().to_ascii_lowercase()),
            b"disposition" => return self.disposition = Some(field.text().to_ascii_lowercase()),
            _ => return,
        };
        // Some servers leave out the empty line between recipients.
        if slot(group).is_some() {
            self.groups.push(std::mem::take(group));
        }
        *slot(group) = Some(field.text());
    }

    /// The worst that happened to any recipient. `None` if no field says.
    pub fn outcome(&self) -> Option<AutomaticKind> {
        [Bounce, Delay, Receipt].into_iter().find(|&kind| self.groups.iter().any(|it| it.outcome() == Some(kind)))
    }

    /// Those to whom the worst happened, each once.
    pub fn recipients(&self) -> Vec<ReportedRecipient> {
        let (outcome, mut seen, mut listed) = (self.outcome(), HashSet::new(), HashSet::new());
        let groups = self.groups.iter().filter(|group| group.outcome() == outcome);
        let recipients = groups.filter_map(|group| {
            let [original, last] = [&group.original, &group.last].map(|value| address_in(value.as_deref()?));
            let is_repeat = !seen.insert(last.as_ref().or(original.as_ref())?.to_lowercase());
            // The original is the address that the sender knows, but several recipients may share it as an alias.
            let address =
                [original, last].into_iter().flatten().find(|it| !is_repeat && listed.insert(it.to_lowercase()))?;
            Some(ReportedRecipient { address, status: group.status_code(), diagnostic: group.diagnostic_text() })
        });
        recipients.collect()
    }
}

impl RecipientGroup {
    fn outcome(&self) -> Option<AutomaticKind> {
        let action = self.action.as_deref().unwrap_or_default().to_ascii_lowercase();
        let is = |starts: &[&str]| starts.iter().any(|start| action.starts_with(start));
        match self.status_code().map(|code| code.as_bytes()[0]) {
            _ if is(&["fail", "expired"]) => Some(Bounce),
            _ if is(&["delay"]) => Some(Delay),
            _ if is(&["deliver", "relayed", "expanded"]) => Some(Receipt),
            Some(b'5') => Some(Bounce),
            Some(b'2') => Some(Receipt),
            _ => self.retries_until.as_ref().map(|_| Delay),
        }
    }

    /// A server writes `5.0.0` where it did not look for the code in the remote server's answer.
    fn status_code(&self) -> Option<String> {
        let [own, remote] = [&self.status, &self.diagnostic].map(|it| scan::status_codes(it.as_deref()?).next());
        let is_finer = |remote: &&str| own.is_none_or(|own| own.ends_with(".0.0") && own[..1] == remote[..1]);
        remote.filter(is_finer).or(own).map(str::to_owned)
    }

    fn diagnostic_text(&self) -> Option<String> {
        let value = self.diagnostic.as_deref()?;
        scan::one_line([value.split_once(';').filter(|(kind, _)| !kind.trim().contains(' ')).map_or(value, |it| it.1)])
    }
}

fn paragraphs(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let length: usize = lines(rest).take_while(|line| !line.trim_ascii().is_empty()).map(<[u8]>::len).sum();
        rest.split_off(..length).filter(|paragraph| !paragraph.is_empty())
    })
}

/// The address in a value such as `rfc822; <a@example.com>`. A pipe or a file in its place is none.
fn address_in(value: &str) -> Option<String> {
    let address = unescaped(value.split_once(';').map_or(value, |(_, address)| address).trim());
    let bare = address.trim_matches(['<', '>']);
    if bare.starts_with(['|', '/']) {
        return None;
    }
    let is_whole = bare.split_once('@').is_some_and(|(local, domain)| !local.is_empty() && !domain.is_empty())
        && !bare.contains(|c: char| c.is_whitespace() || c.is_control() || "<>:;,".contains(c));
    if is_whole { Some(bare.to_owned()) } else { scan::addresses(&address).last().map(|(_, it)| it.to_owned()) }
}

/// RFC 6533 writes a character as `\x{HEX}` where the report has to be ASCII.
fn unescaped(address: &str) -> String {
    let mut pieces = address.split("\\x{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let decode = |(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest));
        match piece.split_once('}').and_then(decode) {
            Some((character, rest)) => text.extend([character].into_iter().chain(rest.chars())),
            None => text.extend(["\\x{", piece]),
        }
    }
    text
}

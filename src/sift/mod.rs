//! Smart mode: what the sender meant to send.
//!
//! This file walks a message and records verdicts. [`protocol`] and [`image_rules`] hold the rules, [`page`] and
//! [`picture`] gather their evidence, and [`unwrap`] opens what holds other files.

mod identify;
mod image_rules;
mod item;
mod page;
mod picture;
mod protocol;
mod unwrap;

use std::{
    cell::LazyCell,
    collections::{HashMap, HashSet},
};

use image_rules::Image;
use item::Item;
use page::{Page, Use};
use picture::Picture;

use crate::{
    compat::extractor::{
        Container, Entry, File, Options, Outcome, Verdict,
        filters::{self, Candidate},
    },
    error::{Error, Result},
    formats::{input, mbox},
    limits::Budget,
    mail::envelope::Envelope,
    mime::{
        Dialect,
        names::{self, Taken},
        part::{Message, Part},
        split::split,
        transfer::into_vec,
        words,
    },
    pace,
};

pub fn extract(raw: &[u8], options: &Options, budget: &Budget) -> Result<Outcome> {
    if !input::is_mail(raw) {
        return Err(Error::NotEmail);
    }
    let mut walk = Walk { options, budget, outcome: Outcome::default(), origin: Vec::new(), problems: 0 };
    for message in mbox::messages(raw) {
        if message.len() < raw.len() {
            walk.message(mbox::unescape_in_place(&mut into_vec(message.into())), 0)?;
        } else {
            walk.message(message, 0)?;
        }
    }
    let mut outcome = walk.outcome;
    drop_nameless_copies(&mut outcome.entries);
    make_names_unique(&mut outcome.entries);
    Ok(outcome)
}

struct Walk<'w> {
    options: &'w Options,
    budget: &'w Budget,
    outcome: Outcome,
    /// What the walk is inside of.
    origin: Vec<Container>,
    /// How many warnings there have been, repeats included.
    problems: usize,
}

impl Walk<'_> {
    fn message(&mut self, raw: &[u8], depth: usize) -> Result<()> {
        let mut message = split(raw, Dialect::Repair, self.budget, depth)?;
        for warning in std::mem::take(&mut message.warnings).into_iter().chain(message.missing_content_warning()) {
            self.warn(warning);
        }
        if self.options.log && self.outcome.envelope.is_none() {
            self.outcome.envelope = Some(Envelope::of(message.root()));
        }
        let page = LazyCell::new(|| read_page(&message));
        let is_bounce = LazyCell::new(|| protocol::is_bounce(&message));

        let mut first_with_cid = HashMap::new();

        for part in message.leaves() {
            pace::checkpoint();
            let sent_name = part.filename();
            let name = sent_name.as_deref().map(str::trim).unwrap_or_default().to_lowercase();
            if is_body(&message, part, &name) {
                if part.media_type == "text/plain" {
                    self.uuencoded_files(part, || *is_bounce)?;
                }
                continue;
            }
            let location = location_of(part);
            let mut item = Item::from_part(&message, part, sent_name);
            item.name_hint = location.as_deref().and_then(stem_of_url);

            let is_image = filters::is_image_type(&item.content_type);
            let has_address = item.cid.is_some() || location.is_some();
            // A file does not become decoration by sharing a Content-ID or a name with a picture in the body.
            let is_attachment = part.has_disposition("attachment");
            let repeats_cid =
                item.cid.is_some_and(|cid| first_with_cid.entry(cid).or_insert(part.body).len() != part.body.len());
            let may_be_used = if is_attachment { has_address && !repeats_cid } else { has_address || is_image };
            let urls = || page::urls_of(item.cid, location.as_deref(), item.sent_name.as_deref());
            let uses = if may_be_used { page.uses_of(&urls()) } else { &[] };
            if is_image && !part.body.is_empty() {
                let image = Image {
                    name: item.sent_name.as_deref().or(item.name_hint.as_deref()).unwrap_or_default(),
                    picture: Picture::read(part.body, part.encoding),
                    is_attached: is_attachment || !has_address,
                    is_marked_attachment: is_attachment,
                    is_related: has_address && message.is_child_of(part, "multipart/related"),
                    in_bounce: *is_bounce,
                    cid: item.cid.unwrap_or_default(),
                };
                let verdict = image_rules::judge(&image, uses, self.options.log);
                self.record(item, verdict, uses);
            } else if let Some(verdict) = protocol::judge(&message, part, &name, uses) {
                self.record(item, verdict, uses);
            } else if message.is_child_of(part, "multipart/encrypted") {
                self.keep_encrypted(item);
            } else {
                self.file(item, uses, &|| *is_bounce)?;
            }
        }
        Ok(())
    }

    fn record(&mut self, item: Item<'_>, verdict: Verdict, uses: &[Use]) {
        let entry = self.entry(item, verdict, uses);
        self.outcome.entries.extend(entry);
    }

    /// The filters that the caller set come on top of our own verdict.
    fn entry(&self, mut item: Item<'_>, own: Verdict, uses: &[Use]) -> Option<Entry> {
        let candidate = Candidate {
            name: item.sent_name.as_deref(),
            content_type: &item.content_type,
            cid: item.cid,
            disposition: item.disposition,
            html_refers_to: &|_| !uses.is_empty(),
            size: &|| item.content().len(),
        };
        let verdict = match filters::always_included(&item.content_type, self.options) {
            Some(verdict) => verdict,
            None if own.kept => filters::apply(&candidate, self.options, || own),
            None => own,
        };
        if !verdict.kept && !self.options.log {
            return None;
        }
        let file = verdict.kept.then(|| {
            let content = item.take_content();
            let invented = item
                .safe_name()
                .is_none()
                .then(|| identify::invent_name(&item.content_type, &content, item.name_hint.as_deref()));
            File {
                cid: item.cid.map(str::to_owned),
                disposition: item.disposition.map(str::to_owned),
                incomplete: item.incomplete,
                ..File::named(item.sent_name.as_deref(), || invented.unwrap_or_default(), content)
            }
        });
        let size = file.as_ref().map_or_else(|| item.size(), |file| file.content.len());
        Some(Entry {
            sent_name: item.sent_name,
            content_type: item.content_type,
            size,
            verdict,
            origin: self.listed_origin(),
            file,
        })
    }

    /// Every entry gets a copy, so a long chain loses its middle.
    fn listed_origin(&self) -> Vec<Container> {
        const LONGEST: usize = 10;
        let Some((last, outer)) = self.origin.split_last() else { return Vec::new() };
        outer.iter().take(LONGEST - 1).chain([last]).cloned().collect()
    }

    fn warn(&mut self, warning: crate::warning::Warning) {
        self.problems += 1;
        if self.outcome.warnings.last() != Some(&warning) {
            self.outcome.warnings.push(warning);
        }
    }
}

/// Text with a name is a file, unless it is one rendering of the body among others. So is the text of an attached
/// multipart/related, which is a saved web page.
fn is_body(message: &Message<'_>, part: &Part<'_>, name: &str) -> bool {
    let is_rendering = || {
        let is_first = part.parent.is_some_and(|parent| std::ptr::eq(&message.parts[parent + 1], part));
        let in_alternative = message.is_child_of(part, "multipart/alternative");
        part.disposition.is_none() && in_alternative && (is_first || part.media_type == "text/html")
    };
    let is_attached = |outer: &Part<'_>| {
        outer.parent.is_some() && outer.media_type == "multipart/related" && outer.has_disposition("attachment")
    };
    matches!(part.media_type.as_str(), "text/plain" | "text/html" | "text")
        && part.is_inline_or_unmarked()
        && (name.is_empty() || is_rendering())
        && !message.ancestors(part).any(is_attached)
        && !identify::is_untyped_file(part)
}

fn read_page(message: &Message<'_>) -> Page {
    let urls = |part: &Part<'_>| page::urls_of(part.cid(), location_of(part).as_deref(), part.filename().as_deref());
    let mut page = Page::new(message.leaves().flat_map(urls));
    for part in message.leaves().filter(|part| part.media_type == "text/html") {
        let name = part.filename().unwrap_or_default().to_lowercase();
        let is_in_related = message.is_child_of(part, "multipart/related");
        if is_body(message, part, &name) || is_in_related || protocol::is_exchange_stub(part, &name) {
            page.read(&part.text());
        }
    }
    page
}

fn location_of(part: &Part<'_>) -> Option<String> {
    part.header("content-location").map(|url| words::decode(&url))
}

fn stem_of_url(url: &str) -> Option<String> {
    let name = url.split(['?', '#']).next()?.rsplit(['/', '\\']).next()?;
    Some(names::split_extension(name)).filter(|(_, extension)| !extension.is_empty()).map(|(stem, _)| stem.to_owned())
}

/// An invitation often comes twice: as a rendering of the body, and as `invite.ics`.
fn drop_nameless_copies(entries: &mut [Entry]) {
    fn calendar(entry: &Entry) -> Option<&[u8]> {
        entry
            .file
            .as_ref()
            .map(|file| file.content.as_slice())
            .filter(|content| content.starts_with(b"BEGIN:VCALENDAR"))
    }
    let named: HashSet<_> = entries.iter().filter(|entry| entry.sent_name.is_some()).filter_map(calendar).collect();
    let is_copy =
        |entry: &Entry| entry.sent_name.is_none() && calendar(entry).is_some_and(|content| named.contains(content));
    let copies: Vec<_> = entries.iter().map(is_copy).collect();
    for (entry, _) in entries.iter_mut().zip(copies).filter(|(_, is_copy)| *is_copy) {
        (entry.verdict, entry.file) =
            (Verdict::drop("duplicate-invite", "the same invitation is attached under a name"), None);
    }
}

/// The first file that was sent under a name keeps it. Repeats and invented names give way.
fn make_names_unique(entries: &mut [Entry]) {
    let mut taken = Taken::default();
    let files = entries.iter_mut().filter_map(|entry| {
        Some((entry.sent_name.as_deref().filter(|name| !filters::is_blank(name)), entry.file.as_mut()?))
    });
    let rest: Vec<_> = files.filter(|(sent_name, file)| sent_name.is_none() || !taken.insert(&file.filename)).collect();
    for (sent_name, file) in rest {
        file.filename = taken.claim(&file.filename);
        file.original_filename = sent_name.map(str::to_owned);
    }
}

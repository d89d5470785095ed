//! The text and the HTML of an answer. The markup is Gmail's and Apple Mail's, by which clients fold a quote away.

use std::collections::{HashMap, HashSet};

use super::{attach::AnswerFile, people};
use crate::{
    error::Result,
    html::{
        from_text::{Links, escape::numbered, text_to_html},
        link_images::with_files,
        resolve::{FileAddress, content_key},
        safe::RemoteImages,
        text::{TextStyle, to_text},
    },
    limits::Budget,
    mime::{address::Mailbox, date, quoted::quote},
    write::draft::{Draft, DraftFile},
};

const QUOTE_STYLE: &str = "margin:0 0 0 0.8ex;border-left:1px solid #ccc;padding-left:1ex";
const FORWARD_BANNER: &str = "---------- Forwarded message ---------";

/// The body of the original, ready to go into ours.
#[derive(Default)]
pub struct Quoted {
    text: String,
    /// Safe, and closes no element that it has not opened.
    html: String,
    /// Those that `html` shows.
    pub pictures: Vec<AnswerFile>,
    /// The indexes of the original's files that are among them.
    pub shown: HashSet<usize>,
}

impl Quoted {
    /// `None` if there is no body.
    pub fn of(original: &Draft, budget: &Budget) -> Result<Option<Self>> {
        let text = plain_text(original, budget)?;
        let mut quoted = Self { text: text.trim_start_matches(['\r', '\n']).trim_end().to_owned(), ..Self::default() };
        if original.html.is_empty() {
            quoted.html = with_layout(&quoted.text, budget)?;
            return Ok((!quoted.text.is_empty()).then_some(quoted));
        }
        let is_picture = |file: &DraftFile| {
            file.is_shown == Some(true) && file.content_type().is_some_and(|it| it.starts_with("image/"))
        };
        let files = original.files.iter().chain(&original.dropped).enumerate();
        let pictures: Vec<_> = files.filter(|(_, file)| is_picture(file)).collect();
        let keys: Vec<_> = pictures.iter().map(|(_, file)| content_key(file.data.bytes())).collect();
        let addresses = pictures.iter().zip(&keys).map(|((_, file), key)| FileAddress {
            cid: file.cid,
            location: file.location,
            aliases: file.aliases,
            content_key: file.cid.or(file.location).is_none().then_some(key),
        });
        // Each picture gets a new Content-ID, as the sender's could be one of the note's, or not fit in a header.
        let mut cids = HashMap::new();
        let url_of = |target: usize| {
            let (index, file) = pictures[target];
            quoted.shown.insert(index);
            let cid = cids.entry(file.data.bytes()).or_insert_with(|| {
                let cid = format!("{}.{}@mailsift.invalid", index + 1, keys[target].trim_start_matches("data:"));
                quoted.pictures.push(AnswerFile::picture(file, index, cid.clone()));
                cid
            });
            Ok(Some(format!("cid:{cid}")))
        };
        let html = with_files(original.html, &addresses.collect::<Vec<_>>(), RemoteImages::Block, budget, url_of)?;
        Ok(Some(Self { html, ..quoted }))
    }
}

pub struct Bodies {
    pub text: String,
    pub html: Option<String>,
}

impl Bodies {
    pub fn of_note(note: &Draft, budget: &Budget) -> Result<Self> {
        Ok(Self { text: plain_text(note, budget)?, html: (!note.html.is_empty()).then(|| note.html.to_owned()) })
    }

    pub fn with_quote(self, original: &Draft, quoted: &Quoted, budget: &Budget) -> Result<Self> {
        let author = people::listed(&original.from).first().map(display).filter(|it| !it.is_empty());
        let author = author.as_deref().unwrap_or("the sender");
        let attribution = match original.date.flatten() {
            Some(seconds) => format!("On {}, {author} wrote:", date::to_utc_string(seconds)),
            None => format!("In the last message, {author} wrote:"),
        };
        let mut text = attribution.clone();
        // A lone CR ends a line in some clients, and what followed it would look like our own words.
        for line in quoted.text.lines().flat_map(|line| line.split('\r')) {
            text.extend(["\n>", if line.is_empty() || line.starts_with('>') { "" } else { " " }, line]);
        }
        budget.add_rendered(text.len())?;
        let html = format!(
            "<div class=\"gmail_attr\">{}</div>\
             <blockquote class=\"gmail_quote\" type=\"cite\" style=\"{QUOTE_STYLE}\">{}</blockquote>",
            numbered(&attribution),
            quoted.html
        );
        self.followed_by(&text, &html, budget)
    }

    pub fn with_forwarded(self, original: &Draft, quoted: &Quoted, budget: &Budget) -> Result<Self> {
        let list = |field| people::listed(field).iter().map(display).collect::<Vec<_>>().join(", ");
        let fields = [
            ("From", list(&original.from)),
            ("Date", original.date.flatten().map(date::to_utc_string).unwrap_or_default()),
            ("Subject", one_line(original.subject.flatten().unwrap_or_default())),
            ("To", list(&original.to)),
            ("Cc", list(&original.cc)),
        ];
        let fields =
            fields.iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| format!("{name}: {value}"));
        let lines: Vec<_> = [FORWARD_BANNER.to_owned()].into_iter().chain(fields).collect();
        let block = lines.iter().map(|line| numbered(line) + "<br>").collect::<String>();
        let text = format!("{}\n\n{}", lines.join("\n"), quoted.text);
        self.followed_by(&text, &format!("<div class=\"gmail_attr\">{block}</div><br>{}", quoted.html), budget)
    }

    fn followed_by(self, text: &str, html: &str, budget: &Budget) -> Result<Self> {
        let note = self.text.trim_end();
        let mut document = match self.html {
            Some(document) => document,
            None if note.is_empty() => String::new(),
            None => with_layout(note, budget)?,
        };
        // The note may be a whole document.
        let end = document.to_ascii_lowercase().rfind("</body").unwrap_or(document.len());
        document.insert_str(end, &format!("<br><div class=\"gmail_quote\">{html}</div>"));
        Ok(Self {
            text: [note, if note.is_empty() { "" } else { "\n\n" }, text.trim_end(), "\n"].concat(),
            html: Some(document),
        })
    }
}

/// Text as HTML that keeps its indents and columns. It has no-break spaces for them, as Outlook ignores `white-space`.
fn with_layout(text: &str, budget: &Budget) -> Result<String> {
    const TAB_WIDTH: usize = 4;
    let mut spaced = String::with_capacity(text.len());
    for line in text.lines() {
        let mut characters = line.trim_end().chars().enumerate().peekable();
        while let Some((index, character)) = characters.next() {
            let is_in_run = index == 0 || matches!(characters.peek(), Some((_, ' ' | '\t')));
            match character {
                '\t' => spaced.extend(['\u{a0}'; TAB_WIDTH]),
                ' ' if is_in_run => spaced.push('\u{a0}'),
                _ => spaced.push(character),
            }
        }
        spaced.push('\n');
    }
    text_to_html(&spaced, Links::Plain, budget)
}

fn plain_text(draft: &Draft, budget: &Budget) -> Result<String> {
    if draft.text.is_empty() && !draft.html.is_empty() {
        return to_text(draft.html, TextStyle::UNWRAPPED, budget);
    }
    Ok(draft.text.to_owned())
}

/// As in `Ada Roe <ada@example.com>`. A name that could pass for an address, or for two people, is in quotes.
fn display(Mailbox { name, address }: &Mailbox) -> String {
    let [name, address] = [name, address].map(|it| one_line(it.as_deref().unwrap_or_default()));
    let name = if name.contains([',', ';', '<', '>', '@']) { quote(&name) } else { name };
    match (name.is_empty(), address.is_empty()) {
        (false, false) => format!("{name} <{address}>"),
        _ => name + &address,
    }
}

/// With a space for each character that could start a line.
pub fn one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ").trim().to_owned()
}

//! [`reply`] and [`forward`]: the fields of a new message, from one that came and a note.
//!
//! Both take [`Draft`]s, as `build` does, and give an [`Answer`]. That leaves nothing for its writer to work out, such as
//! which files to skip, so that nodemailer sends the same message as `build` writes.

mod attach;
mod people;
mod quote;
#[cfg(test)]
mod tests;
mod thread;

pub use self::attach::AnswerFile;
use self::quote::{Bodies, Quoted};
use super::draft::Draft;
use crate::{
    error::Result,
    limits::{Budget, Limits},
    mime::address::Mailbox,
};

#[derive(Debug, Clone)]
pub struct ReplyOptions {
    /// The other recipients get a copy.
    pub is_to_all: bool,
    pub quotes: bool,
    pub limits: Limits,
}

impl Default for ReplyOptions {
    fn default() -> Self {
        Self { is_to_all: false, quotes: true, limits: Limits::default() }
    }
}

#[derive(Debug, Clone, Default)]
pub struct ForwardOptions {
    pub limits: Limits,
}

#[derive(Debug, Default)]
pub struct Answer {
    pub from: Vec<Mailbox>,
    pub to: Vec<Mailbox>,
    pub cc: Vec<Mailbox>,
    pub subject: String,
    pub in_reply_to: Option<String>,
    pub references: Vec<String>,
    pub text: String,
    pub html: Option<String>,
    pub files: Vec<AnswerFile>,
}

pub fn reply(original: &Draft, note: &Draft, options: &ReplyOptions) -> Result<Answer> {
    let budget = budget_for(original, note, options.limits);
    let from = people::authors(note)?;
    let (to, cc) = people::to_answer(original, &from, options.is_to_all);
    let (in_reply_to, references) = thread::ids(original);
    let (mut bodies, mut files) = (Bodies::of_note(note, &budget)?, attach::of_note(note)?);
    if options.quotes
        && let Some(quoted) = Quoted::of(original, &budget)?
    {
        bodies = bodies.with_quote(original, &quoted, &budget)?;
        files.extend(quoted.pictures);
    }
    let (subject, Bodies { text, html }) = (thread::reply_subject(subject_of(original)), bodies);
    Ok(Answer { from, to, cc, subject, in_reply_to, references, text, html, files })
}

/// With `raw`, the input that `original` was read from, that is attached in place of the body and the files.
pub fn forward(original: &Draft, note: &Draft, raw: Option<&[u8]>, options: &ForwardOptions) -> Result<Answer> {
    let budget = budget_for(original, note, options.limits);
    let (from, to) = (people::authors(note)?, people::recipients(note)?);
    let (mut bodies, mut files) = (Bodies::of_note(note, &budget)?, attach::of_note(note)?);
    if let Some(raw) = raw {
        files.push(attach::whole_message(raw, subject_of(original), &budget)?);
    } else {
        let quoted = Quoted::of(original, &budget)?.unwrap_or_default();
        bodies = bodies.with_forwarded(original, &quoted, &budget)?;
        files.extend(quoted.pictures);
        files.extend(attach::of_original(original, &quoted.shown));
    }
    let (subject, Bodies { text, html }) = (thread::forward_subject(subject_of(original)), bodies);
    Ok(Answer { from, to, subject, text, html, files, ..Answer::default() })
}

fn subject_of<'a>(draft: &Draft<'a>) -> &'a str {
    draft.subject.flatten().unwrap_or_default()
}

fn budget_for(original: &Draft, note: &Draft, limits: Limits) -> Budget {
    let budget = Budget::new(limits);
    budget.record_input([original.text, original.html, note.text, note.html].map(str::len).iter().sum());
    budget
}

//! Opens the files that hold other files. One that cannot be read comes back as it is, with a warning.

use super::{Walk, item::Item, page::Use};
use crate::{
    compat::extractor::{AttachedMessages, Container, ContainerKind, Verdict},
    error::{Error, Limit, Result},
    formats::{Opened, Unreadable, input, msg, smime, tnef},
    limits::MAX_WRAPPER_DEPTH,
    mail::envelope::readable,
    mime::{charset, headers, part::Part, uuencode},
    warning::Code,
};

impl Walk<'_> {
    /// Records a file that is neither an image in a message nor machinery.
    pub(super) fn file(&mut self, mut item: Item<'_>, uses: &[Use], is_bounce: &dyn Fn() -> bool) -> Result<()> {
        let kind = item.content_type.as_str();
        let is_message = matches!(kind, "message/rfc822" | "message/global") || item.has_extension("eml");
        let first = self.outcome.entries.len();

        let verdict = if tnef::is_tnef(item.content()) || kind.ends_with("ms-tnef") {
            self.tnef(&item)?
        } else if kind.ends_with("pkcs7-mime") || item.has_extension("p7m") {
            self.signed(&item)?
        } else if msg::is_compound_file(item.content()) {
            self.outlook_item(&item)?
        } else if is_message {
            item.name_hint = item.sent_name.is_none().then(|| subject_of(item.content())).flatten();
            if is_bounce() {
                Verdict::keep("returned-message", "the message that a report is about, not opened")
            } else {
                self.attached_message(&item)?
            }
        } else {
            plain_file()
        };
        // A wrapper stands before the files that came out of it.
        if let Some(entry) = self.entry(item, verdict, uses) {
            self.outcome.entries.insert(first, entry);
        }
        Ok(())
    }

    pub(super) fn keep_encrypted(&mut self, item: Item<'_>) {
        let verdict = self.encrypted(&item);
        self.record(item, verdict, &[]);
    }

    /// A bounce may quote the returned message in its text, so none is looked for there.
    pub(super) fn uuencoded_files(&mut self, part: &Part<'_>, is_bounce: impl Fn() -> bool) -> Result<()> {
        for found in uuencode::find_files(&part.content()).into_iter().filter(|_| !is_bounce()) {
            self.budget.add_part()?;
            self.budget.add_unwrapped(found.content.len())?;
            let mut item = Item::from_bytes(Some(charset::utf8_or_guess(found.name)), found.content, part.depth + 1);
            item.incomplete = !found.complete;
            self.inside(ContainerKind::Uuencode, None, |walk| walk.file(item, &[], &|| false))?;
        }
        Ok(())
    }

    fn tnef(&mut self, item: &Item<'_>) -> Result<Verdict> {
        match tnef::to_mime(item.content(), self.budget, item.depth + 1) {
            Ok(opened) => Ok(self.walk_opened(ContainerKind::Tnef, item, opened)?.unwrap_or_else(opened_wrapper)),
            Err(why) => self.unreadable(item, why),
        }
    }

    fn outlook_item(&mut self, item: &Item<'_>) -> Result<Verdict> {
        let claims_to_be_one = item.has_extension("msg") || item.content_type == "application/vnd.ms-outlook";
        if self.options.attached_messages == AttachedMessages::Keep {
            return Ok(if claims_to_be_one { self.message_verdict() } else { plain_file() });
        }
        match msg::to_mime(item.content(), self.budget, item.depth + 1) {
            Ok(Some(opened)) => {
                Ok(self.walk_opened(ContainerKind::Msg, item, opened)?.unwrap_or_else(|| self.message_verdict()))
            }
            Err(why) if claims_to_be_one || matches!(why, Unreadable::Limit(_)) => self.unreadable(item, why),
            // Old Word and Excel files are compound files too.
            _ => Ok(plain_file()),
        }
    }

    fn attached_message(&mut self, item: &Item<'_>) -> Result<Verdict> {
        if self.options.attached_messages == AttachedMessages::Keep {
            return Ok(self.message_verdict());
        }
        let raw = input::normalize_text(item.content());
        if !input::is_mail(&raw) {
            return Ok(plain_file());
        }
        self.budget.add_unwrapped(raw.len())?;
        let problems = self.problems;
        self.inside(ContainerKind::Message, item.safe_name(), |walk| walk.message(&raw, item.depth + 1))?;
        if self.options.attached_messages == AttachedMessages::Open && self.problems > problems {
            return Ok(Verdict::keep("unreadable-wrapper", "an attached message that could not be read in full"));
        }
        Ok(self.message_verdict())
    }

    fn message_verdict(&self) -> Verdict {
        match self.options.attached_messages {
            AttachedMessages::Open => opened_wrapper(),
            _ => Verdict::keep("attached-message", "an attached message"),
        }
    }

    fn signed(&mut self, item: &Item<'_>) -> Result<Verdict> {
        let content = match smime::open(item.content()) {
            Ok(Some(content)) => content,
            Ok(None) => return Ok(plain_file()),
            Err(why) => return self.unreadable(item, why),
        };
        self.budget.add_unwrapped(content.len())?;
        let name = item.sent_name.as_deref().map(str::trim).filter(|name| !name.eq_ignore_ascii_case("smime.p7m"));
        if name.is_none() && input::is_mail(&content) {
            self.inside(ContainerKind::Smime, item.safe_name(), |walk| walk.message(&content, item.depth + 1))?;
            return Ok(opened_wrapper());
        }
        self.budget.add_part()?;
        self.budget.check_depth(item.depth + 1)?;
        let inner_name =
            name.map(|name| if item.has_extension("p7m") { &name[..name.len() - ".p7m".len()] } else { name });
        let inner = Item::from_bytes(inner_name.map(str::to_owned), content, item.depth + 1);
        self.inside(ContainerKind::Smime, item.safe_name(), |walk| walk.file(inner, &[], &|| false))?;
        Ok(Verdict::keep("signed-document", "a signed document in its signed form; the signature is not verified"))
    }

    /// Gives a verdict only if the wrapper was not whole, and so must be kept.
    fn walk_opened(&mut self, kind: ContainerKind, item: &Item<'_>, opened: Opened) -> Result<Option<Verdict>> {
        self.inside(kind, item.safe_name(), |walk| walk.message(&opened.mime, item.depth + 1))?;
        opened.damage.map(|why| self.unreadable(item, Unreadable::Damaged(why))).transpose()
    }

    fn inside(
        &mut self,
        kind: ContainerKind,
        filename: Option<String>,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        const LONGEST_NAME: usize = 255;
        if self.origin.len() >= MAX_WRAPPER_DEPTH {
            return Err(Error::Limit(Limit::Depth, MAX_WRAPPER_DEPTH));
        }
        // Every file inside gets a copy of the name.
        let filename = filename.map(|name| name[..name.floor_char_boundary(LONGEST_NAME)].to_owned());
        self.origin.push(Container { kind, filename });
        let result = work(self);
        self.origin.pop();
        result
    }

    fn unreadable(&mut self, item: &Item<'_>, why: Unreadable) -> Result<Verdict> {
        match why {
            Unreadable::Limit(error) => Err(error),
            Unreadable::Encrypted => Ok(self.encrypted(item)),
            Unreadable::Damaged(why) => {
                self.warn(
                    Code::WrapperDamaged
                        .warn(format!("{} is returned as it is, because it is damaged: {why}", label(item))),
                );
                Ok(Verdict::keep("unreadable-wrapper", format!("a damaged wrapper, returned as it is: {why}")))
            }
        }
    }

    fn encrypted(&mut self, item: &Item<'_>) -> Verdict {
        self.warn(
            Code::WrapperEncrypted.warn(format!("{} is returned as it is, because it is encrypted.", label(item))),
        );
        Verdict::keep("unreadable-wrapper", "an encrypted wrapper, returned as it is")
    }
}

fn plain_file() -> Verdict {
    Verdict::keep("file", "a file that is not part of the body")
}

fn opened_wrapper() -> Verdict {
    Verdict::drop("opened-wrapper", "opened, and its parts are listed in its place")
}

fn label(item: &Item<'_>) -> String {
    item.safe_name().map_or_else(|| "A part with no name".to_owned(), |name| format!("\"{name}\""))
}

fn subject_of(message: &[u8]) -> Option<String> {
    let start = &message[..message.len().min(crate::pace::STRIDE)];
    let lines = start.split_inclusive(|&byte| byte == b'\n');
    let length = lines.take_while(|line| !line.trim_ascii().is_empty()).map(<[u8]>::len).sum();
    headers::fields(&start[..length]).find(|field| field.is("subject")).map(|field| readable(&field))
}

//! Smart mode: which files of a [`Mail`] the sender meant to send.
//!
//! There are three steps. [`evidence`] gathers the facts about each file, with [`page`] for how the HTML uses it and
//! [`picture`] for what its bytes say. [`file_rules`] and [`image_rules`] judge by those facts alone. [`naming`] then
//! gives each file a name of its own.

mod evidence;
mod file_rules;
mod image_rules;
mod naming;
mod page;
mod picture;
mod verdict;
pub mod view;

use std::collections::HashSet;

pub use evidence::Evidence;
pub use file_rules::AttachedMessages;
pub use verdict::Verdict;

use crate::{
    error::Result,
    limits::Work,
    mail::{Mail, Reading},
};

#[derive(Debug, Clone, Copy)]
pub struct Sifting {
    pub attached_messages: AttachedMessages,
    /// Whether to return the dropped files too, and to give reasons.
    pub explains: bool,
}

pub struct SiftedFile<'m> {
    pub evidence: Evidence<'m>,
    pub verdict: Verdict,
    /// Never a path. No two kept files have the same.
    pub filename: String,
}

impl Sifting {
    /// How the message has to be read for [`Self::sift`].
    pub fn reading(self) -> Reading {
        Reading { opens_attached_messages: self.attached_messages != AttachedMessages::Keep, ..Reading::THOROUGH }
    }

    /// The files of `mail`, in order. `overrule` gets each verdict, and returns the one that stands.
    pub fn sift<'m>(
        self,
        mail: &'m Mail<'m>,
        overrule: impl Fn(&Evidence<'_>, Verdict) -> Result<Verdict>,
    ) -> Result<Vec<SiftedFile<'m>>> {
        let judge = |evidence: Evidence<'m>| {
            let verdict = overrule(&evidence, self.judge(&evidence))?;
            Ok(SiftedFile { evidence, verdict, filename: String::new() })
        };
        let mut files = evidence::gather(mail)?.into_iter().map(judge).collect::<Result<Vec<_>>>()?;
        drop_nameless_invitations(mail, &mut files)?;
        files.retain(|file| file.verdict.kept || self.explains);

        let names = naming::names_of(mail, files.iter().map(|file| (&file.evidence, file.verdict.kept)))?;
        files.iter_mut().zip(names).for_each(|(file, name)| file.filename = name);
        Ok(files)
    }

    fn judge(self, file: &Evidence<'_>) -> Verdict {
        match file.picture {
            Some(picture) => image_rules::judge(file, picture, self.explains),
            None => file_rules::judge(file, self.attached_messages),
        }
    }
}

/// An invitation often comes twice: as a rendering of the body, and as `invite.ics`.
fn drop_nameless_invitations(mail: &Mail<'_>, files: &mut [SiftedFile<'_>]) -> Result<()> {
    let invitations = files.iter_mut().filter(|file| file.verdict.kept && file.evidence.is_invitation);
    let (named, nameless): (Vec<_>, Vec<_>) = invitations.partition(|file| file.evidence.leaf.name.is_some());
    if named.is_empty() || nameless.is_empty() {
        return Ok(());
    }
    let content = |file: &SiftedFile<'_>| {
        mail.budget().spend(Work::Decode, file.evidence.part.body.len())?;
        file.evidence.part.content(mail.budget()).map(|content| content.into_owned())
    };
    let named = named.iter().map(|file| content(file)).collect::<Result<HashSet<_>>>()?;
    for file in nameless {
        if named.contains(&content(file)?) {
            file.verdict = Verdict::drop("duplicate-invite", "the same invitation is attached under a name");
        }
    }
    Ok(())
}

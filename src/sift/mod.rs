//! Smart mode: which files of a [`Mail`] the sender meant to send.
//!
//! There are three steps. [`gather`] collects the [`evidence`] about each file, with [`page`] for how the body uses it
//! and [`picture`] for what its bytes say. [`file_rules`] and [`image_rules`] judge by those facts alone; where no rule
//! is sure of a picture, its [`signs`] are added up. [`naming`] then gives each file a name of its own.

mod additions;
mod copies;
mod evidence;
mod file_rules;
mod gather;
mod image_rules;
mod naming;
mod picture;
mod picture_names;
mod repeats;
mod sighting;
mod signs;
mod uses;
mod verdict;
pub mod view;
mod weights;

pub use evidence::Evidence;
pub use file_rules::AttachedMessages;
pub use verdict::Verdict;

use crate::{
    error::Result,
    mail::{Mail, Reading},
};

#[derive(Debug, Clone, Copy)]
pub struct Sifting {
    pub attached_messages: AttachedMessages,
    pub opens_archives: bool,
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
        Reading {
            opens_attached_messages: self.attached_messages != AttachedMessages::Keep,
            opens_archives: self.opens_archives,
            ..Reading::THOROUGH
        }
    }

    /// The files of `mail`, in order. `overrule` gets each verdict, and returns the one that stands.
    pub fn sift<'m>(
        self,
        mail: &'m Mail<'m>,
        overrule: impl Fn(&Evidence<'_>, Verdict) -> Result<Verdict>,
    ) -> Result<Vec<SiftedFile<'m>>> {
        let evidence = gather::gather(mail)?;
        let mut verdicts: Vec<_> = evidence.iter().map(|file| self.judge(file)).collect();
        repeats::drop_copies_of_pictures(&evidence, &mut verdicts);
        let overruled = evidence.iter().zip(verdicts).map(|(file, verdict)| overrule(file, verdict));
        let mut verdicts = overruled.collect::<Result<Vec<_>>>()?;
        repeats::drop_nameless_invitations(&evidence, &mut verdicts, mail.budget())?;
        let sifted = |(evidence, verdict)| SiftedFile { evidence, verdict, filename: String::new() };
        let mut files: Vec<_> = evidence.into_iter().zip(verdicts).map(sifted).collect();
        files.retain(|file| file.verdict.kept || self.explains);

        let names = naming::names_of(mail, files.iter().map(|file| (&file.evidence, file.verdict.kept)))?;
        files.iter_mut().zip(names).for_each(|(file, name)| file.filename = name);
        Ok(files)
    }

    fn judge(self, file: &Evidence<'_>) -> Verdict {
        match file.picture.filter(|_| !file.is_picture_twin) {
            Some(picture) => image_rules::judge(file, picture, self.explains),
            None => file_rules::judge(file, self.attached_messages),
        }
    }
}

//! Judges and names every file of a mail. `sift` and smart mode share it.

use super::{
    evidence::Evidence,
    file_rules::{self, AttachedMessages},
    gather, image_rules, naming, repeats,
    shared_html::SharedHtml,
    verdict::Verdict,
};
use crate::{
    error::Result,
    mail::{Mail, Reading},
};

/// How to judge.
#[derive(Debug, Clone, Copy)]
pub struct Judge {
    pub attached_messages: AttachedMessages,
    pub opens_archives: bool,
    /// Whether to return the dropped files too, and to give reasons.
    pub explains: bool,
}

pub struct JudgedLeaf<'m> {
    pub evidence: Evidence<'m>,
    pub verdict: Verdict,
    /// Never a path. No two kept files have the same.
    pub filename: String,
    /// Only the quoted history shows it.
    pub is_quoted: bool,
}

impl Judge {
    /// How the message has to be read for [`Self::judge_files`].
    pub fn reading(self) -> Reading {
        Reading {
            opens_attached_messages: self.attached_messages != AttachedMessages::Keep,
            opens_archives: self.opens_archives,
            ..Reading::THOROUGH
        }
    }

    /// The files of `mail`, in order. `overrule` gets each verdict, and returns the one that stands.
    pub fn judge_files<'m>(
        self,
        mail: &'m Mail<'m>,
        shared_html: &SharedHtml<'_>,
        overrule: impl Fn(&Evidence<'_>, Verdict) -> Result<Verdict>,
    ) -> Result<Vec<JudgedLeaf<'m>>> {
        let evidence = gather::gather(mail, shared_html)?;
        let mut verdicts: Vec<_> = evidence.iter().map(|file| self.judge(file)).collect();
        repeats::drop_copies_of_pictures(&evidence, &mut verdicts);
        let overruled = evidence.iter().zip(verdicts).map(|(file, verdict)| overrule(file, verdict));
        let mut verdicts = overruled.collect::<Result<Vec<_>>>()?;
        repeats::drop_nameless_invitations(&evidence, &mut verdicts, mail.budget())?;
        let quoted = repeats::find_quoted(&evidence);
        let judged =
            |((evidence, verdict), is_quoted)| JudgedLeaf { evidence, verdict, filename: String::new(), is_quoted };
        let mut files: Vec<_> = evidence.into_iter().zip(verdicts).zip(quoted).map(judged).collect();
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

//! The two modes. Classic gives the files and the log of email-attachment-extractor. Smart gives those of `sift/`,
//! with the filters that the caller turned on laid on top.

use std::{cell::OnceCell, collections::HashSet};

use super::{
    cid,
    extraction::{Extraction, JudgedFile, Shape},
    filters::{Candidate, Filters},
    options::{LiveLists, Mode, Options},
};
use crate::{
    compat::mailparser,
    error::{Error, Limit, Result},
    formats::input,
    limits::Limits,
    mail::{self, File, Leaf, Mail, Reading, View, Workspace},
    mime::{media_type, trim},
    packed::Packer,
    sift::{Evidence, Sifting, Verdict},
    warning::Warning,
};

#[derive(Debug, Clone, Default)]
pub struct Extractor {
    pub options: Options,
    pub live_lists: LiveLists,
    /// Whether to list dropped files and warnings, and in smart mode the envelope.
    pub has_log: bool,
}

impl View for Extractor {
    fn limits(&self) -> Limits {
        self.options.limits
    }

    fn write(&self, workspace: &Workspace<'_>, out: &mut Packer) -> Result<()> {
        let (extraction, shape) = (self.extract(workspace)?, self.shape());
        if shape.has_log || shape.has_names_to_test {
            out.object(|out| extraction.pack_fields(shape, out));
        } else {
            extraction.pack_attachments(out);
        }
        Ok(())
    }
}

impl Extractor {
    pub fn extract(&self, workspace: &Workspace<'_>) -> Result<Extraction> {
        let Self { options, live_lists, has_log } = self;
        let live_types = live_lists.types.as_deref().filter(|_| options.mode == Mode::Classic);
        let filters = Filters {
            options,
            budget: &workspace.budget,
            always_included: options.always_include.as_deref().or(live_types),
            tests_built_in_patterns: !live_lists.replaces_patterns,
            gives_reasons: *has_log,
        };
        match options.mode {
            Mode::Classic => self.classic(workspace, &filters),
            Mode::Smart => self.smart(workspace, &filters),
        }
    }

    pub fn shape(&self) -> Shape {
        let has_rules = self.options.mode == Mode::Smart;
        Shape { has_log: self.has_log, has_rules, has_names_to_test: self.live_lists.has_patterns }
    }

    fn smart(&self, workspace: &Workspace<'_>, filters: &Filters<'_>) -> Result<Extraction> {
        let sifting = Sifting {
            attached_messages: self.options.attached_messages,
            opens_archives: self.options.open_archives,
            explains: self.has_log,
        };
        let mail = mail::read(workspace, Reading { allows_several_messages: true, ..sifting.reading() })?;
        let overrule = |file: &Evidence<'_>, own: Verdict| match filters.always_included(file.content_type) {
            Some(verdict) => Ok(verdict),
            None if own.kept => {
                let (name, html_refers_to) = (file.leaf.name.as_deref(), &|_: &str| Ok(!file.uses.is_empty()));
                filters
                    .apply(&Candidate { part: file.part, name, content_type: file.content_type, html_refers_to }, own)
            }
            None => Ok(own),
        };
        let mut files = Vec::new();
        for sifted in sifting.sift(&mail, overrule)? {
            let (file, content) = File::of(&mail, sifted.evidence.leaf, sifted.filename, sifted.evidence.content_type)?;
            files.push(JudgedFile { file, content, verdict: sifted.verdict });
        }
        let summary = (self.has_log && !mail.has_several_messages()).then(|| mail.envelope().summary());
        Ok(Extraction { files, summary, warnings: mail.warnings })
    }

    fn classic(&self, workspace: &Workspace<'_>, filters: &Filters<'_>) -> Result<Extraction> {
        let mail = match mail::read(workspace, mailparser::READING) {
            // To the original, other input is a message with no files, however long its first lines are.
            Err(Error::Limit(Limit::HeaderBytes, _))
                if !input::is_mail(crate::mime::bom::strip_utf8(workspace.input)) =>
            {
                return Ok(Extraction { warnings: vec![Warning::not_email()], ..Extraction::default() });
            }
            mail => mail?,
        };
        let referenced = OnceCell::new();
        let html_refers_to = |id: &str| {
            if referenced.get().is_none() {
                let _ = referenced.set(referenced_ids(&mail)?);
            }
            Ok(referenced.get().is_some_and(|ids| ids.contains(cid::id_key(id))))
        };
        let mut files = Vec::new();
        for leaf in mail.files() {
            let (name, content_type) = (leaf.name.as_deref(), mailparser::content_type(&mail, leaf));
            let candidate = Candidate { part: mail.part_of(leaf), name, content_type, html_refers_to: &html_refers_to };
            let verdict = match filters.always_included(content_type) {
                Some(verdict) => verdict,
                None if name.is_none_or(|name| trim(name).is_empty()) => Verdict::drop("no-filename", "no filename"),
                None => filters.apply(&candidate, Verdict::keep("passed", "passed all filters"))?,
            };
            if verdict.kept || self.has_log {
                let (file, content) = File::of(&mail, leaf, classic_name(leaf, content_type), content_type)?;
                files.push(JudgedFile { file, content, verdict });
            }
        }
        let warnings = if self.has_log { classic_warnings(&mail) } else { Vec::new() };
        Ok(Extraction { files, warnings, summary: None })
    }
}

/// The keys of those Content-IDs of the message that its HTML refers to.
fn referenced_ids<'m>(mail: &'m Mail<'_>) -> Result<HashSet<&'m str>> {
    let html = mailparser::body::html(mail)?.unwrap_or_default();
    let ids: HashSet<_> = mail.files().filter_map(|leaf| mail.part_of(leaf).cid()).map(cid::id_key).collect();
    Ok(cid::references(&html).filter_map(|reference| ids.get(cid::reference_key(&reference)).copied()).collect())
}

fn classic_name(leaf: &Leaf, content_type: &str) -> String {
    leaf.safe_name().unwrap_or_else(|| {
        let extension = content_type.split(';').next().and_then(media_type::usual_extension);
        extension.map_or_else(|| "attachment".to_owned(), |extension| format!("attachment.{extension}"))
    })
}

fn classic_warnings(mail: &Mail<'_>) -> Vec<Warning> {
    mail.warnings.iter().cloned().chain((!input::is_mail(mail.raw)).then(Warning::not_email)).collect()
}

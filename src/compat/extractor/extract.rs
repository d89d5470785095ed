//! The two modes. Classic gives the files and the log of email-attachment-extractor. Smart gives those of `sift/`,
//! with the filters that the caller turned on laid on top.

use std::{cell::OnceCell, collections::HashSet};

use super::{
    cid,
    extraction::{Extraction, JudgedFile},
    filters::{Candidate, Filters},
    options::{ExtractOptions, Mode},
};
use crate::{
    compat::mailparser,
    error::{Error, Limit, Result},
    formats::input,
    mail::{self, File, Leaf, Mail, Reading, Workspace},
    mime::{bom, media_type, trim},
    sift::{Evidence, Judge, RuleId, Senders, SharedHtml, Verdict},
    warning::Warning,
};

/// The files of a message.
pub fn extract(input: &[u8], options: &ExtractOptions) -> Result<Extraction> {
    let workspace = Workspace::new(input, options.limits);
    let filters = Filters { options, budget: &workspace.budget };
    match options.mode {
        Mode::Classic => classic(&workspace, &filters),
        Mode::Smart => smart(&workspace, &filters),
    }
}

fn smart(workspace: &Workspace<'_>, filters: &Filters<'_>) -> Result<Extraction> {
    let ExtractOptions { attached_messages, open_archives, has_log, .. } = *filters.options;
    let judge = Judge { attached_messages, opens_archives: open_archives, explains: has_log };
    let mail = mail::read(workspace, Reading { allows_several_messages: true, ..judge.reading() })?;
    let overrule = |file: &Evidence<'_>, own: Verdict| match filters.always_included(file.content_type) {
        Some(verdict) => Ok(verdict),
        None if own.kept => {
            let (name, html_refers_to) = (file.leaf.name.as_deref(), &|_: &str| Ok(!file.uses.is_empty()));
            filters.apply(&Candidate { part: file.part, name, content_type: file.content_type, html_refers_to }, own)
        }
        None => Ok(own),
    };
    let mut files = Vec::new();
    for judged in judge.judge_files(&mail, &SharedHtml::default(), overrule)? {
        let (file, content) = File::of(&mail, judged.evidence.leaf, judged.filename, judged.evidence.content_type)?;
        let file = File { is_quoted: judged.is_quoted, ..file };
        files.push(JudgedFile { file, content, verdict: judged.verdict, earlier_senders: Vec::new() });
    }
    add_earlier_senders(&mail, &mut files, filters.options)?;
    let summary = (has_log && !mail.has_several_messages()).then(|| mail.envelope().summary());
    Ok(Extraction { files, summary, warnings: mail.warnings })
}

fn classic(workspace: &Workspace<'_>, filters: &Filters<'_>) -> Result<Extraction> {
    let mail = match mail::read(workspace, mailparser::READING) {
        // To the original, other input is a message with no files, however long its first lines are.
        Err(Error::Limit(Limit::HeaderBytes, _)) if !input::is_mail(bom::strip_utf8(workspace.input)) => {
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
            None if name.is_none_or(|name| trim(name).is_empty()) => Verdict::drop(RuleId::NoFilename, "no filename"),
            None => filters.apply(&candidate, Verdict::keep(RuleId::Passed, "passed all filters"))?,
        };
        if verdict.kept || filters.options.has_log {
            let (file, content) = File::of(&mail, leaf, classic_name(leaf, content_type), content_type)?;
            files.push(JudgedFile { file, content, verdict, earlier_senders: Vec::new() });
        }
    }
    add_earlier_senders(&mail, &mut files, filters.options)?;
    let warnings = if filters.options.has_log { classic_warnings(&mail) } else { Vec::new() };
    Ok(Extraction { files, warnings, summary: None })
}

fn add_earlier_senders<'m>(mail: &'m Mail<'m>, files: &mut [JudgedFile], options: &ExtractOptions) -> Result<()> {
    if options.finds_earlier_senders {
        let mut senders = Senders::of(mail);
        for judged in files.iter_mut().filter(|judged| judged.verdict.kept) {
            judged.earlier_senders = senders.earlier_senders(&mut judged.file)?;
        }
    }
    Ok(())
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

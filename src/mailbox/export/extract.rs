//! The work of `extract` on one message: its files, filtered, named and hashed. It runs on the pool's threads.

use sha2::{Digest as _, Sha256};

use super::{
    chosen::{Chosen, LeftOut, Output, OutputFile, why_left_out},
    plan::Plan,
    report::{Attachment, Report},
    template::FieldValues,
};
use crate::{
    compat::extractor::{ExtractOptions, Extraction, JudgedFile},
    mail::Summary,
    mailbox::{
        arrival::received_time,
        stored::{Fetched, MessageBytes, State, summary_of, take_summary},
    },
    mime::{base64, content::Content, media_type, names::for_saving},
};

/// A message that its folder, time or subject rules out is not parsed.
pub fn choose_files(fetched: Fetched, options: &ExtractOptions, plan: &Plan) -> Chosen {
    let Fetched { source, input_len, message, state } = fetched;
    let time_of = |summary: &Summary| summary.date.or_else(|| received_time(&message, &source));
    let left_out = why_left_out(plan, &source, || {
        let summary = summary_of(message.bytes());
        let time = time_of(&summary);
        (summary, time)
    });
    let mut state = state.and_then(|storage| match left_out {
        Some(_) => State::Read(Extraction::default()),
        None => storage.extract(message.bytes(), options),
    });
    let summary = take_summary(&mut state, message.bytes());
    let time = time_of(&summary);
    let mut chosen =
        Chosen { report: Report { source, summary, time, ..Report::default() }, input_len, ..Chosen::default() };
    let Some(Extraction { mut files, warnings, .. }) = chosen.note_problem(state) else { return chosen };
    if options.finds_earlier_senders {
        files.iter_mut().filter(|file| file.verdict.kept).for_each(|file| add_own_author(file, message.bytes()));
    }

    let is_sender_wanted = plan.wanted.allows_sender(chosen.report.summary.from.as_ref());
    let is_wanted = |file: &JudgedFile| {
        is_sender_wanted || file.earlier_senders.iter().any(|sender| plan.wanted.allows_sender(Some(sender)))
    };
    chosen.left_out = left_out.or((!is_sender_wanted && !files.iter().any(is_wanted)).then_some(LeftOut::Unwanted));
    if chosen.left_out.is_some() {
        return chosen;
    }
    chosen.report.warnings = warnings;
    for file in files {
        if !file.verdict.kept {
            chosen.dropped += 1;
        } else if is_wanted(&file)
            && let Some(output) = output_of(file, message.bytes(), &chosen.report, plan)
        {
            chosen.outputs.push(Output::File(output.into()));
        } else {
            chosen.filtered += 1;
        }
    }
    chosen
}

/// A file that is a message was first sent by its author. That is read here, as the file need not have been opened.
fn add_own_author(JudgedFile { file, content, earlier_senders, .. }: &mut JudgedFile, message: &[u8]) {
    const MESSAGE_TYPES: [&str; 3] = ["message/rfc822", "message/global", "application/vnd.ms-outlook"];
    let types = [Some(file.content_type.as_str()), media_type::from_name(&file.filename)];
    if types.into_iter().flatten().any(|found| MESSAGE_TYPES.contains(&found)) {
        let summary = match content {
            Content::Base64(range) => summary_of(&base64::decode(&message[range.clone()])),
            Content::Verbatim(range) => summary_of(&message[range.clone()]),
            Content::Owned(bytes) => summary_of(bytes),
        };
        earlier_senders.extend(summary.shortened().from);
    }
}

/// `None` if a filter on files leaves it out.
fn output_of(judged: JudgedFile, message: &[u8], report: &Report, plan: &Plan) -> Option<OutputFile> {
    let (JudgedFile { file, content, mut earlier_senders, .. }, filter) = (judged, &plan.filter);
    let is_allowed = |bytes: &Vec<u8>| {
        filter.allows_size(bytes.len()) && filter.allows_type(&file.filename, &file.content_type, bytes)
    };
    let bytes = filter.allows_unread(&file).then(|| content.into_bytes(message)).filter(is_allowed)?;
    let original_sender = earlier_senders.pop();
    let mut names = plan.template.render(&FieldValues {
        message: &report.summary,
        time: report.time,
        folders: &report.source.folders,
        filename: &file.filename,
        original_sender: original_sender.as_ref(),
    });
    if let Some(name) = names.last_mut() {
        *name = for_saving(name, file.is_incomplete);
    }
    let (digest, attachment) = (Sha256::digest(&bytes).into(), Some(Attachment { file, original_sender }));
    Some(OutputFile { content: MessageBytes::whole(bytes), names, digest, attachment })
}

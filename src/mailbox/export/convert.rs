//! The work of `convert` on one message: an `.eml` file, an mbox entry or a line of JSON. It runs on the pool's threads.

use sha2::{Digest as _, Sha256};

use super::{
    chosen::{Chosen, LeftOut, Output, OutputFile, why_left_out},
    plan::{OutputFormat, Plan},
    report::Report,
    store::Digest,
};
use crate::{
    compose::{header::Header, lines::Eol},
    error::Result,
    formats::mbox,
    limits::{Budget, Limits},
    mailbox::{
        arrival::received_time,
        folders,
        source::Source,
        stored::{Fetched, MessageBytes, State, Storage, summary_of},
        thunderbird,
    },
    mime::{Quirks, line_end, split::split},
    sift::{SiftOptions, SiftedMail, sift},
    warning::{Warning, WarningCode},
};

/// Makes the line of a message from its source, its digest, what `sift` gives, and the bytes that were sifted.
pub type JsonLine = fn(&Source, &Digest, SiftedMail, &[u8]) -> Result<Vec<u8>>;

pub struct Converter {
    pub format: OutputFormat,
    pub options: SiftOptions,
    pub json_line: JsonLine,
}

impl Converter {
    pub fn convert(&self, fetched: Fetched, plan: &Plan) -> Chosen {
        let Fetched { source, input_len, mut message, state } = fetched;
        let mut warnings = Vec::new();
        let state = state.and_then(|storage| {
            storage.add_warnings(&mut warnings);
            let converted = storage.read(|| message.convert_to_mime(self.options.limits));
            converted.and_then(|warning| State::Read((storage, warning)))
        });
        let summary = summary_of(message.bytes());
        let time = summary.date.or_else(|| received_time(&message, &source));
        let mut chosen =
            Chosen { report: Report { source, summary, time, ..Report::default() }, input_len, ..Chosen::default() };
        let Some((storage, warning)) = chosen.note_problem(state) else { return chosen };

        let Report { source, summary, .. } = &chosen.report;
        let unwanted_sender = (!plan.wanted.allows_sender(summary.from.as_ref())).then_some(LeftOut::Unwanted);
        chosen.left_out = why_left_out(plan, source, || (summary.clone(), time)).or(unwanted_sender);
        if chosen.left_out.is_none() {
            chosen.report.warnings = warnings.into_iter().chain(warning).collect();
            let output = storage.read(|| self.output_of(message, &storage, &mut chosen.report, plan));
            chosen.outputs = Vec::from_iter(chosen.note_problem(output));
        }
        chosen
    }

    fn output_of(
        &self,
        message: MessageBytes,
        storage: &Storage,
        Report { source, summary, time, warnings, .. }: &mut Report,
        plan: &Plan,
    ) -> Result<Output> {
        let bytes = message.bytes();
        // MIME that we wrote ourselves has no gaps.
        if self.format != OutputFormat::Jsonl && !matches!(storage, Storage::Outlook { .. }) {
            warnings.extend(missing_content(bytes, self.options.limits));
        }
        Ok(match self.format {
            OutputFormat::Eml => {
                let names = plan.template.render_for_message(summary, *time, &source.folders);
                let digest = Sha256::digest(bytes).into();
                Output::File(OutputFile { content: message, names, digest, attachment: None }.into())
            }
            OutputFormat::Mbox => {
                let eol = if bytes[..line_end(bytes, 0)].ends_with(b"\r\n") { Eol::CrLf } else { Eol::Lf };
                let labels = folders::missing_labels_header(bytes, &source.folders);
                // Any sender can write the flag by which a reader of the mbox would skip the message as deleted.
                let status = thunderbird::is_expunged(bytes, true).then(|| Header::new("X-Mozilla-Status", "0000"));
                let added: String = status.iter().chain(&labels).flat_map(|header| header.pieces(eol)).collect();
                let sender = summary.from.as_ref().and_then(|from| from.address.as_deref());
                let entry = mbox::write_entry(sender, *time, &added, bytes);
                warnings.extend(mbox::split_warning(&entry));
                Output::Record(entry)
            }
            OutputFormat::Jsonl => {
                let mut mail = sift(bytes, &self.options)?;
                warnings.retain(|warning| !mail.warnings.contains(warning));
                mail.warnings.append(warnings);
                warnings.clone_from(&mail.warnings);
                Output::Record((self.json_line)(source, &Sha256::digest(bytes).into(), mail, bytes)?)
            }
        })
    }
}

/// The warnings that say that a copy of the message lacks something. One that is past a limit is copied all the same.
fn missing_content(message: &[u8], limits: Limits) -> impl Iterator<Item = Warning> {
    let warnings =
        split(message, Quirks::REPAIR, &Budget::new(limits), 0).map(|tree| tree.warnings).unwrap_or_default();
    warnings.into_iter().filter(|warning| matches!(warning.code, WarningCode::Truncated | WarningCode::ContentMissing))
}

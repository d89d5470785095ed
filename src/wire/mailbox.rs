//! `extractMailbox`, `siftMailbox`, and the plan and the reports of `extract` and `convert`.

use super::{
    extractor::ExtractCall,
    json,
    options::{FromJs, JsKind, JsValue, Name, choose, js_names, wrong_type},
    packed::{List, Pack, Packed, Packer, unless_empty},
};
use crate::{
    error::Result,
    mailbox::{
        ExtractedItem, SiftedItem, Source, State, Threads,
        export::{
            Digest, FileKind, Filter, Folded, OutputFormat, Plan, Report, SavedFile, StepReport, Template, Totals,
            Wanted, to_hex,
        },
    },
    mime::content::Content,
    sift::SiftedMail,
};

#[derive(Default)]
pub struct PoolOptions {
    pub threads: Threads,
}

js_names!(PoolOptions {
    "threads" => threads,
});

/// What `siftMailbox` takes beside the options of `sift` and of the pool.
#[derive(Default)]
pub struct RawOption {
    pub raw: bool,
}

js_names!(RawOption {
    "raw" => raw,
});

js_names!(Plan {
    "format" => format,
    "output" => output,
    "shownOutput" => shown_output,
    "csv" => csv,
    "seen" => seen,
    "template" => template,
    "wanted" => wanted,
    "filter" => filter,
    "since" => since,
    "before" => before,
    "keepDuplicates" => keep_duplicates,
    "dryRun" => dry_run,
    "listFiles" => list_files,
    "threads" => threads,
});

js_names!(Wanted {
    "senders" => senders,
    "subjects" => subjects,
    "folders" => folders,
    "excludedFolders" => excluded_folders,
});

js_names!(Filter {
    "types" => types,
    "excludedTypes" => excluded_types,
    "excludedNames" => excluded_names,
    "excludesQuoted" => excludes_quoted,
    "minSize" => min_size,
    "maxSize" => max_size,
});

impl FromJs for Threads {
    fn read(_: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        match kind {
            JsKind::Number(count) if count >= 1.0 && count.fract() == 0.0 => Ok(Self(Some(count as usize))),
            _ => Err(wrong_type(name, "a whole number that is 1 or more", kind)),
        }
    }
}

impl FromJs for Template {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        Self::parse(&String::read(given, kind, name)?)
    }
}

impl FromJs for OutputFormat {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        choose(given, kind, name, &[("eml", Self::Eml), ("mbox", Self::Mbox), ("jsonl", Self::Jsonl)])
    }
}

impl FromJs for FileKind {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        Self::parse(&String::read(given, kind, name)?)
    }
}

impl FromJs for Folded {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        Ok(Self::of(&String::read(given, kind, name)?))
    }
}

/// Its files are decoded here, so that it outlives its message.
pub fn pack_sifted(SiftedItem { source, mail, raw, message }: SiftedItem) -> Result<Packed> {
    let item = |out: &mut Packer| {
        out.object(|out| {
            out.field("source", &source);
            let mail = pack_problem(mail, out);
            out.optional("mail", mail);
            out.optional("raw", raw);
        });
    };
    Ok(Packed::of(item)?.detach_from(message.bytes()))
}

/// Its files are decoded here, so that it outlives its message.
pub fn pack_extracted(item: ExtractedItem, call: &ExtractCall) -> Result<Packed> {
    let ExtractedItem { source, summary, extraction, latest, message } = item;
    let item = |out: &mut Packer| {
        out.object(|out| {
            out.field("source", &source);
            out.field("message", &summary);
            out.optional("latest", latest);
            let extraction = pack_problem(extraction, out);
            call.pack_fields(extraction.unwrap_or_default(), out);
        });
    };
    Ok(Packed::of(item)?.detach_from(message.bytes()))
}

/// A line of `convert --to jsonl`. `message` is what the files of `mail` are ranges of.
pub fn json_line(source: &Source, digest: &Digest, mail: SiftedMail, message: &[u8]) -> Result<Vec<u8>> {
    let identity = |out: &mut Packer| {
        out.object(|out| {
            out.field("source", source);
            out.field("sha256", to_hex(digest));
        });
    };
    json::line([Packed::of(identity)?, Packed::of(mail)?], message)
}

/// Writes `error` for an item that failed, and `skipped` for one that is no message. Returns the result of any other.
fn pack_problem<T>(state: State<T>, out: &mut Packer) -> Option<T> {
    match state {
        State::Read(result) => return Some(result),
        State::Failed(error) => out.field("error", &error),
        State::Skipped(why) => out.field("skipped", why),
    }
    None
}

impl Pack for &Source {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("path", &self.path);
            out.optional("inside", unless_empty(&self.inside));
            out.optional("number", self.number);
            out.optional("offset", self.offset);
            out.optional("folders", unless_empty(&self.folders));
        });
    }
}

impl Pack for StepReport {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("reports", List(&self.reports));
            out.optional("printed", (!self.printed.is_empty()).then_some(Content::Owned(self.printed)));
            out.field("totals", self.totals);
            out.optional("incompleteName", self.incomplete_name);
            out.field("isLast", self.is_last);
            out.optional("fatal", self.fatal.as_ref());
        });
    }
}

impl Pack for &Report {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("source", &self.source);
            out.field("message", &self.summary);
            out.field("files", List(&self.files));
            out.field("warnings", List(&self.warnings));
            out.field("errors", List(&self.errors));
            out.optional("skipped", self.skipped);
        });
    }
}

impl Pack for &SavedFile {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("path", self.path.as_ref());
            out.field("status", self.status.as_str());
            out.field("sha256", to_hex(&self.digest));
            out.field("size", self.size);
            let Some(attachment) = &self.attachment else { return };
            out.field("filename", &attachment.file.filename);
            out.field("contentType", &attachment.file.content_type);
            out.flag("incomplete", attachment.file.is_incomplete);
            out.flag("quoted", attachment.file.is_quoted);
            out.optional("origin", unless_empty(&attachment.file.origin));
            out.optional("originalSender", attachment.original_sender.as_ref());
        });
    }
}

impl Pack for Totals {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("bytesRead", self.bytes_read);
            out.field("bytesWritten", self.bytes_written);
            out.field("messages", self.messages);
            out.field("readable", self.readable);
            out.field("outsideDates", self.outside_dates);
            out.field("unwanted", self.unwanted);
            out.field("written", self.written);
            out.field("duplicates", self.duplicates);
            out.field("existing", self.existing);
            out.field("seen", self.seen);
            out.field("filtered", self.filtered);
            out.field("dropped", self.dropped);
            out.field("warnings", self.warnings);
            out.field("skipped", self.skipped);
            out.field("failed", self.failed);
        });
    }
}

//! `extractAttachments` and `extractAttachmentsWithLog`.

use super::{
    mail::pack_file_fields,
    options::{FromJs, JsKind, JsValue, Name, choose, js_names, read_argument, wrong_type},
    packed::{List, Pack, Packed, Packer, SizeRef, unless_empty},
    view::View,
};
use crate::{
    compat::extractor::{ExtractOptions, Extraction, JudgedFile, MinImageSize, Mode, extract, filters},
    error::Result,
    limits::Limits,
    mail::File,
    sift::Verdict,
};

js_names!(ExtractOptions {
    "mode" => mode,
    "attachedMessages" => attached_messages,
    "openArchives" => open_archives,
    "limits" => limits,
    "minImageSize" => min_image_size,
    "ignoreInline" => ignore_inline,
    "ignoreCidImages" => ignore_cid_images,
    "ignoreCidReferencedInHtml" => ignore_cid_referenced_in_html,
    "ignoreSignaturePatterns" => ignore_signature_patterns,
    "alwaysIncludeContentTypes" => always_include,
});

/// State that only JavaScript has: the exported lists, which callers can change, and the caller's RegExps.
#[derive(Default)]
struct LiveLists {
    /// `DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES`, if the caller has changed it.
    types: Option<Vec<String>>,
    /// The caller has changed `SIGNATURE_FILENAME_PATTERNS`, so JavaScript tests the whole of that list.
    replaces_patterns: bool,
    has_patterns: bool,
}

js_names!(LiveLists {
    "types" => types,
    "replacesPatterns" => replaces_patterns,
    "hasPatterns" => has_patterns,
});

impl FromJs for Mode {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        choose(given, kind, name, &[("classic", Self::Classic), ("smart", Self::Smart)])
    }
}

/// email-attachment-extractor only uses the value in comparisons, so anything that coerces to a number works.
impl FromJs for MinImageSize {
    fn read(given: &impl JsValue, kind: JsKind, name: Name<'_>) -> Result<Self> {
        let bytes = match kind {
            JsKind::Number(bytes) => Some(bytes),
            JsKind::Boolean(false) => Some(0.0),
            JsKind::BigInt => given.to_text()?.parse().ok(),
            JsKind::String => Some(given.to_number()?).filter(|bytes| !bytes.is_nan()),
            _ => None,
        };
        Ok(Self { bytes: bytes.ok_or_else(|| wrong_type(name, "a number", kind))?, as_written: given.to_text()? })
    }
}

pub struct ExtractCall {
    pub options: ExtractOptions,
    /// A caller's RegExp can only run in JavaScript, so the result needs `namesToTest`.
    has_patterns: bool,
}

/// A file whose content has been handed to the packer.
struct LoggedFile {
    file: File,
    verdict: Verdict,
    if_name_matches: Option<Verdict>,
    size: SizeRef,
}

impl ExtractCall {
    pub fn read(options: &impl JsValue, live_lists: &impl JsValue, has_log: bool) -> Result<Self> {
        let (mut options, lists): (ExtractOptions, LiveLists) =
            (read_argument(options, "options")?, read_argument(live_lists, "lists")?);
        if options.mode == Mode::Classic {
            options.always_include = options.always_include.or(lists.types);
        }
        let options = ExtractOptions { has_log, skips_built_in_patterns: lists.replaces_patterns, ..options };
        Ok(Self { options, has_patterns: lists.has_patterns })
    }

    /// Writes the fields of an `ExtractResult`.
    pub fn pack_fields(&self, extraction: Extraction, out: &mut Packer) {
        let logged = self.pack_attachments(extraction.files, out.key("attachments"));
        if self.options.has_log {
            out.field("filterLog", List(logged.iter().map(|it| self.log_entry(it, &it.verdict))));
            out.optional("message", extraction.summary.as_ref());
            out.optional("warnings", unless_empty(&extraction.warnings));
        }
        if self.has_patterns {
            out.key("namesToTest").array(|out| self.pack_names_to_test(&logged, out));
        }
    }

    fn pack_attachments(&self, files: Vec<JudgedFile>, out: &mut Packer) -> Vec<LoggedFile> {
        let mut logged = Vec::with_capacity(files.len());
        out.array(|out| {
            for judged in files {
                let if_name_matches = self.has_patterns.then(|| judged.verdict_if_name_matches()).flatten();
                let JudgedFile { file, content, verdict, .. } = judged;
                let size = if verdict.kept {
                    let bytes = out.add_bytes(content);
                    out.object(|out| pack_file_fields(&file, bytes, out));
                    bytes.size()
                } else {
                    out.add_size(content)
                };
                logged.push(LoggedFile { file, verdict, if_name_matches, size });
            }
        });
        logged
    }

    /// For each name: its indexes in `attachments` and `filterLog`, and the log's entry if a pattern matches it.
    fn pack_names_to_test(&self, logged: &[LoggedFile], out: &mut Packer) {
        let mut kept_before = 0;
        for (index, it) in logged.iter().enumerate() {
            if let Some(verdict) = &it.if_name_matches {
                out.object(|out| {
                    out.optional("attachment", it.verdict.kept.then_some(kept_before));
                    out.field("entry", index);
                    out.field("ifMatched", self.log_entry(it, verdict));
                });
            }
            kept_before += usize::from(it.verdict.kept);
        }
    }

    fn log_entry(&self, LoggedFile { file, size, .. }: &LoggedFile, verdict: &Verdict) -> impl Pack {
        move |out: &mut Packer| {
            out.object(|out| {
                out.field("filename", file.sent_name.as_ref());
                out.field("contentType", &file.content_type);
                out.field("size", *size);
                out.field("kept", verdict.kept);
                out.field("reason", &*verdict.reason);
                out.optional("rule", (self.options.mode == Mode::Smart).then(|| verdict.rule.as_str()));
                out.optional("origin", unless_empty(&file.origin));
            });
        }
    }
}

impl View for ExtractCall {
    fn limits(&self) -> Limits {
        self.options.limits
    }

    fn answer(&self, input: &[u8], max_effort: usize) -> Result<Packed> {
        let limits = Limits { max_effort, ..self.options.limits };
        let extraction = extract(input, &ExtractOptions { limits, ..self.options.clone() })?;
        Packed::of(|out: &mut Packer| match self.options.has_log || self.has_patterns {
            true => out.object(|out| self.pack_fields(extraction, out)),
            false => drop(self.pack_attachments(extraction.files, out)),
        })
    }
}

/// The values of the exported constants.
pub fn pack_defaults(out: &mut Packer) {
    out.object(|out| {
        out.field("minImageSize", u64::from(filters::DEFAULT_MIN_IMAGE_SIZE));
        out.field("signaturePatterns", List(filters::signature_patterns()));
        out.field("alwaysInclude", List(filters::ALWAYS_INCLUDED));
    });
}

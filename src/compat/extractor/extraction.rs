//! The result of an extraction, and its shape in JavaScript.

use super::filters;
use crate::{
    mail::{File, Summary},
    mime::content::Content,
    packed::{List, Pack, Packer, Size, unless_empty},
    sift::Verdict,
    warning::Warning,
};

/// It borrows nothing, but its contents may be offsets into the input.
#[derive(Debug, Default)]
pub struct Extraction {
    /// In message order. Dropped files are listed only if a log was asked for.
    pub files: Vec<JudgedFile>,
    pub warnings: Vec<Warning>,
    /// In smart mode, if a log was asked for.
    pub summary: Option<Summary>,
}

#[derive(Debug)]
pub struct JudgedFile {
    pub file: File,
    pub content: Content,
    pub verdict: Verdict,
}

/// Which fields a result has.
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub has_log: bool,
    /// Each entry of the log names its rule, as in smart mode.
    pub has_rules: bool,
    /// There is a field `namesToTest`, from which JavaScript applies the caller's patterns.
    pub has_names_to_test: bool,
}

/// A file whose content has been handed to the packer.
struct Listed {
    file: File,
    verdict: Verdict,
    size: Size,
}

impl Extraction {
    /// Writes the array of kept files, and nothing else.
    pub fn pack_attachments(self, out: &mut Packer) {
        pack_attachments(self.files, out);
    }

    pub fn pack_fields(self, shape: Shape, out: &mut Packer) {
        let listed = pack_attachments(self.files, out.key("attachments"));
        if shape.has_log {
            out.field("filterLog", List(listed.iter().map(|it| it.log_entry(&it.verdict, shape))));
            out.optional("message", self.summary.as_ref());
            out.optional("warnings", unless_empty(&self.warnings));
        }
        if shape.has_names_to_test {
            out.key("namesToTest").array(|out| pack_names_to_test(&listed, shape, out));
        }
    }
}

fn pack_attachments(files: Vec<JudgedFile>, out: &mut Packer) -> Vec<Listed> {
    let mut listed = Vec::with_capacity(files.len());
    out.array(|out| {
        for JudgedFile { file, content, verdict } in files {
            let size = if verdict.kept {
                let bytes = out.add_bytes(content);
                out.object(|out| file.pack_fields(bytes, out));
                bytes.size()
            } else {
                out.add_size(content)
            };
            listed.push(Listed { file, verdict, size });
        }
    });
    listed
}

/// For each name: its places in the two arrays, and the entry that the log gets if a pattern matches it.
fn pack_names_to_test(listed: &[Listed], shape: Shape, out: &mut Packer) {
    let mut kept_before = 0;
    for (place, it) in listed.iter().enumerate() {
        if let Some(name) = &it.file.sent_name
            && filters::reached_patterns(&it.file.content_type, &it.verdict)
        {
            out.object(|out| {
                out.optional("attachment", it.verdict.kept.then_some(kept_before));
                out.field("entry", place);
                out.field("ifMatched", it.log_entry(&filters::pattern_verdict(name), shape));
            });
        }
        kept_before += usize::from(it.verdict.kept);
    }
}

impl Listed {
    fn log_entry(&self, verdict: &Verdict, shape: Shape) -> impl Pack {
        move |out: &mut Packer| {
            out.object(|out| {
                out.field("filename", self.file.sent_name.as_ref());
                out.field("contentType", &self.file.content_type);
                out.field("size", self.size);
                out.field("kept", verdict.kept);
                out.field("reason", &*verdict.reason);
                out.optional("rule", shape.has_rules.then_some(verdict.rule));
                out.optional("origin", unless_empty(&self.file.origin));
            });
        }
    }
}

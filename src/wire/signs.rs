//! The signs of each picture, as data for `scripts/fit-weights.js`. The package does not export it.

use super::{
    packed::{List, Pack, Packed, Packer},
    view::View,
};
use crate::{
    error::Result,
    limits::Limits,
    sift::{RuleId, SIGNS, Side, SiftOptions, SiftedFile, Sign, sift},
};

pub struct SignsCall;

impl View for SignsCall {
    fn limits(&self) -> Limits {
        Limits::default()
    }

    fn answer(&self, input: &[u8], _: usize) -> Result<Packed> {
        let mail = sift(input, &SiftOptions::default())?;
        Packed::of(Weighing(mail.attachments.into_iter().chain(mail.dropped).collect()))
    }
}

struct Weighing(Vec<SiftedFile>);

impl Pack for Weighing {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("table", List(SIGNS));
            out.field("files", List(self.0.into_iter().map(WeighedFile)));
        });
    }
}

impl Pack for &Sign {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("name", self.name);
            out.field("isForDecoration", self.side == Side::Decoration);
        });
    }
}

struct WeighedFile(SiftedFile);

impl Pack for WeighedFile {
    fn pack(self, out: &mut Packer) {
        let SiftedFile { content, verdict, file, pixels, .. } = self.0;
        let content = out.add_bytes(content);
        out.object(|out| {
            out.field("content", content);
            out.field("isKept", verdict.kept);
            out.field("isQuoted", file.is_quoted);
            out.field("isInline", pixels.is_some() && file.cid.is_some() && verdict.rule != RuleId::AttachedImage);
            out.field("signs", List(verdict.signs.iter().map(|sign| sign.name)));
        });
    }
}

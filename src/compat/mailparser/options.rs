//! mailparser's options, and how they change the reading of a message.

use crate::{
    error::{Error, ErrorCode, Limit, Result},
    html::from_text::{Links, text_to_html},
    limits::Limits,
    mail::{self, BodyRule, Mail, Reading, Workspace},
    mime::Quirks,
    options::options,
};

/// With no option set.
pub const READING: Reading = Reading {
    quirks: Quirks {
        open_inline_messages: true,
        skip_part_without_body: true,
        keep_lone_line_end: true,
        split_any_type: true,
        exact_encoding_names: true,
        ..Quirks::NONE
    },
    body_rule: BodyRule { delivery_status_is_text: true, ..BodyRule::PLAIN },
    ..Reading::PLAIN
};

options! {
    /// Those that are functions, and `checksumAlgo`, are left to JavaScript.
    pub struct Options {
        "skipHtmlToText" => skip_html_to_text: bool,
        "maxHtmlLengthToParse" => max_html_length_to_parse: usize = usize::MAX,
        "skipTextToHtml" => skip_text_to_html: bool,
        "skipTextLinks" => skip_text_links: bool,
        "skipImageLinks" => skip_image_links: bool,
        "keepCidLinks" => keep_cid_links: bool,
        "maxInlinedImagesSize" => max_inlined_images_size: usize = 20 << 20,
        "keepDeliveryStatus" => keep_delivery_status: bool,
        "defaultInlineEmbedded" => default_inline_embedded: bool,
        "ignoreEmbedded" => ignore_embedded: bool,
        "defaultTextCharset" => default_text_charset: Option<String>,
        /// Zero stands for the default, here and in the next.
        "maxHeadSize" => max_head_size: usize,
        "maxChildNodes" => max_child_nodes: usize,
        "limits" => limits: Limits,
    }
}

options! {
    /// What the caller's code gave, in the order of `questions.rs`. Where it has nothing, we answer ourselves.
    pub struct Answers {
        "dates" => dates: Vec<Answer>,
        "texts" => texts: Vec<Answer>,
    }
}

options! {
    pub struct Answer {
        "text" => text: Option<String>,
    }
}

impl Options {
    /// Ours, with mailparser's two in the place of those on parts and headers. The number of parts bounds their depth.
    pub fn own_limits(&self) -> Limits {
        let or_default = |given, default| if given == 0 { default } else { given };
        Limits {
            max_header_bytes: or_default(self.max_head_size, 1 << 20),
            max_parts: or_default(self.max_child_nodes, 1000),
            max_depth: usize::MAX,
            ..self.limits
        }
    }

    pub fn read<'a>(&self, workspace: &'a Workspace<'a>) -> Result<Mail<'a>> {
        let mut reading = READING;
        reading.quirks.open_inline_messages = !self.ignore_embedded;
        reading.quirks.open_unmarked_messages = self.default_inline_embedded;
        reading.body_rule.delivery_status_is_text = !self.keep_delivery_status;
        mail::read(workspace, reading)
    }

    pub fn text_to_html(&self, text: &str) -> String {
        match (self.skip_text_to_html, self.skip_text_links) {
            (true, _) => String::new(),
            (false, true) => text_to_html(text, Links::Plain),
            (false, false) => text_to_html(text, Links::Anchors),
        }
    }
}

/// The error that mailparser has for one of its two limits.
pub fn own_error(error: Error) -> Error {
    match error {
        Error::Limit(limit @ (Limit::Parts | Limit::HeaderBytes), _) => ErrorCode::MaxLen.error(limit.words().0),
        other => other,
    }
}

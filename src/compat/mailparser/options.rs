//! mailparser's options, and how they change the reading of a message.

use crate::{
    error::{Error, ErrorCode, Limit, Result},
    html::from_text::{Links, text_to_html},
    limits::{Budget, Limits},
    mail::{self, BodyRule, Mail, Reading, Workspace},
    mime::Quirks,
};

/// How mailparser reads a message when no option is set.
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

/// mailparser's options, except `checksumAlgo` and the callbacks, which JavaScript handles.
#[derive(Debug, Clone)]
pub struct ParserOptions {
    pub skip_html_to_text: bool,
    pub max_html_length_to_parse: usize,
    pub skip_text_to_html: bool,
    pub skip_text_links: bool,
    pub skip_image_links: bool,
    pub keep_cid_links: bool,
    pub max_inlined_images_size: usize,
    pub keep_delivery_status: bool,
    pub default_inline_embedded: bool,
    pub ignore_embedded: bool,
    pub default_text_charset: Option<String>,
    /// Zero means mailparser's default.
    pub max_head_size: usize,
    /// Zero means mailparser's default.
    pub max_child_nodes: usize,
    pub limits: Limits,
    /// Our limits on parts and headers apply, and not mailparser's two.
    pub has_our_limits: bool,
    pub answers: Answers,
}

impl Default for ParserOptions {
    fn default() -> Self {
        Self {
            skip_html_to_text: false,
            max_html_length_to_parse: usize::MAX,
            skip_text_to_html: false,
            skip_text_links: false,
            skip_image_links: false,
            keep_cid_links: false,
            max_inlined_images_size: 20 << 20,
            keep_delivery_status: false,
            default_inline_embedded: false,
            ignore_embedded: false,
            default_text_charset: None,
            max_head_size: 0,
            max_child_nodes: 0,
            limits: Limits::default(),
            has_our_limits: false,
            answers: Answers::default(),
        }
    }
}

/// What the caller's `formatDateString` and `Iconv` gave for each of [`super::requests`]. `None` leaves it to us.
#[derive(Debug, Clone, Default)]
pub struct Answers {
    pub dates: Vec<Option<String>>,
    pub texts: Vec<Option<String>>,
}

impl ParserOptions {
    /// The options of email-attachment-extractor's `parseRawEmail`.
    pub fn for_raw_email(limits: Limits) -> Self {
        Self { skip_image_links: true, limits, has_our_limits: true, ..Self::default() }
    }

    /// mailparser's two limits replace ours on parts and headers. The number of parts bounds their depth.
    pub fn effective_limits(&self) -> Limits {
        if self.has_our_limits {
            return self.limits;
        }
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
        mail::read(workspace, reading).map_err(|error| match error {
            Error::Limit(limit @ (Limit::Parts | Limit::HeaderBytes), _) if !self.has_our_limits => {
                ErrorCode::MaxLen.error(limit.words().0)
            }
            other => other,
        })
    }

    pub fn text_to_html(&self, text: &str, budget: &Budget) -> Result<String> {
        match (self.skip_text_to_html, self.skip_text_links) {
            (true, _) => Ok(String::new()),
            (false, true) => text_to_html(text, Links::Plain, budget),
            (false, false) => text_to_html(text, Links::Anchors, budget),
        }
    }
}

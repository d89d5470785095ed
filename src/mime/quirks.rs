//! The ways in which readers differ on mail that breaks the rules.

/// With every switch off, a message is read as the standards say, and no part is lost or opened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quirks {
    /// A message/rfc822 that is marked `inline` and is not transfer-encoded is split as part of the outer message.
    pub open_inline_messages: bool,
    /// Extends `open_inline_messages` to every message that is not marked as an `attachment`.
    pub open_unmarked_messages: bool,
    /// A part whose headers run into the next part's delimiter is left out, with a warning.
    pub skip_part_without_body: bool,
    /// A body that is one line end keeps it, unless the part is the last.
    pub keep_lone_line_end: bool,
    /// An ASCII `boundary` parameter splits a part of any type, and no other boundary counts.
    pub split_any_type: bool,
    /// A text/plain part that has a `boundary` parameter is split too.
    pub split_plain_text: bool,
    /// A transfer encoding counts only if it is spelled exactly, so `"base64"` and `base-64` are not decoded.
    pub exact_encoding_names: bool,
    /// A part of a multipart/digest that names no type is a message (RFC 2046, 5.1.5).
    pub digest_holds_messages: bool,
    /// Content that follows the headers with no blank line is found.
    pub repair_missing_blank_line: bool,
    /// Where the declared boundary never appears, or parts follow the closing delimiter, the one in use is found.
    pub repair_missing_boundary: bool,
    /// Missing semicolons, single backslashes, brackets, bare quotes and raw 8-bit text in parameters are read as they
    /// were meant, as is a file name under the other header's parameter.
    pub repair_parameters: bool,
    /// As `repair_parameters`, but only for a text type that lacks its semicolon, as in `text/plain charset=utf-8`.
    pub repair_text_type: bool,
    /// Headers are found below a stray blank line, on lines that lack their indent, and inside an encoded word. Of two
    /// Content-Types, a multipart counts if its boundary occurs, and else one that has a name. A misspelt multipart is
    /// split, and raw 8-bit text is read in the charset of the body.
    pub repair_headers: bool,
    /// A delimiter counts although the line break before it or after it is missing.
    pub repair_glued_delimiter: bool,
}

impl Quirks {
    pub const NONE: Self = Self {
        open_inline_messages: false,
        open_unmarked_messages: false,
        skip_part_without_body: false,
        keep_lone_line_end: false,
        split_any_type: false,
        split_plain_text: false,
        exact_encoding_names: false,
        digest_holds_messages: false,
        repair_missing_blank_line: false,
        repair_missing_boundary: false,
        repair_parameters: false,
        repair_text_type: false,
        repair_headers: false,
        repair_glued_delimiter: false,
    };

    /// Repairs broken mail to what the sender must have meant.
    pub const REPAIR: Self = Self {
        split_plain_text: true,
        digest_holds_messages: true,
        repair_missing_blank_line: true,
        repair_missing_boundary: true,
        repair_parameters: true,
        repair_headers: true,
        repair_glued_delimiter: true,
        ..Self::NONE
    };
}

//! Whether a file is kept, and why.

use std::borrow::Cow;

use super::signs::Signs;

#[derive(Debug, Clone)]
pub struct Verdict {
    pub kept: bool,
    pub rule: RuleId,
    pub reason: Cow<'static, str>,
    /// Those that were weighed, for a picture that no rule was sure of.
    pub signs: Signs,
}

impl Verdict {
    pub fn keep(rule: RuleId, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kept: true, rule, reason: reason.into(), signs: Signs::default() }
    }

    pub fn drop(rule: RuleId, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { kept: false, rule, reason: reason.into(), signs: Signs::default() }
    }
}

macro_rules! rule_ids {
    ($($variant:ident = $id:literal,)*) => {
        /// The rule that decided. docs/smart-mode.md and docs/extraction.md explain each.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum RuleId { $($variant,)* }

        impl RuleId {
            /// Programs match on these, so none may change.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }
        }
    };
}

rule_ids! {
    Formula = "formula",
    Spacer = "spacer",
    AttachedImage = "attached-image",
    BounceImage = "bounce-image",
    Background = "background",
    CameraPhoto = "camera-photo",
    Screenshot = "screenshot",
    SignatureImage = "signature-image",
    Icon = "icon",
    LinkedImage = "linked-image",
    PastedImage = "pasted-image",
    NamedDecoration = "named-decoration",
    LayoutImage = "layout-image",
    BadgeRow = "badge-row",
    QuotedLogo = "quoted-logo",
    LinkPreview = "link-preview",
    Decoration = "decoration",
    DuplicateImage = "duplicate-image",
    BodyImage = "body-image",
    StandIn = "stand-in",
    Reaction = "reaction",
    PictureTwin = "picture-twin",
    ListFooter = "list-footer",
    DetachedSignature = "detached-signature",
    PgpVersion = "pgp-version",
    ReportPart = "report-part",
    ResourceFork = "resource-fork",
    MmsLayout = "mms-layout",
    BodyRendering = "body-rendering",
    ExchangeStub = "exchange-stub",
    PageResource = "page-resource",
    Empty = "empty",
    ReturnedMessage = "returned-message",
    UnreadableWrapper = "unreadable-wrapper",
    AttachedMessage = "attached-message",
    SignedDocument = "signed-document",
    File = "file",
    OpenedWrapper = "opened-wrapper",
    DuplicateInvite = "duplicate-invite",
    AlwaysIncluded = "always-included",
    OptionCidInHtml = "option-cid-in-html",
    OptionCid = "option-cid",
    OptionInline = "option-inline",
    OptionMinSize = "option-min-size",
    OptionPattern = "option-pattern",
    NoFilename = "no-filename",
    Passed = "passed",
}

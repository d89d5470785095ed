//! What is known of a message that a machine sent.

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Automatic {
    pub kind: AutomaticKind,
    /// The evidence, for people to read.
    pub reason: &'static str,
    /// Those that a report is about.
    pub recipients: Vec<ReportedRecipient>,
    /// Of the message that is returned or answered, with its angle brackets.
    pub original_message_id: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AutomaticKind {
    /// Delivery has failed for good.
    Bounce,
    /// The server is still trying.
    Delay,
    /// The message was delivered or read.
    Receipt,
    /// A recipient reported the message as spam.
    Complaint,
    AutoReply,
    /// Any other mail that a machine made, or that was sent in bulk.
    Notification,
}

impl AutomaticKind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Bounce => "bounce",
            Self::Delay => "delay",
            Self::Receipt => "receipt",
            Self::Complaint => "complaint",
            Self::AutoReply => "auto-reply",
            Self::Notification => "notification",
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ReportedRecipient {
    pub address: String,
    /// An RFC 3463 code such as `5.1.1`, if the report states one.
    pub status: Option<String>,
    /// What the server said, on one line.
    pub diagnostic: Option<String>,
}

impl ReportedRecipient {
    pub(super) fn at(address: &str) -> Self {
        Self { address: address.to_owned(), ..Self::default() }
    }
}

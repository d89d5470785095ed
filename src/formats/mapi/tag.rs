//! The ids of the properties that are used (MS-OXPROPS), and the types of values.

macro_rules! ids {
    ($($name:ident = $id:literal,)*) => {
        $(pub const $name: u16 = $id;)*

        pub fn is_used(id: u16) -> bool {
            matches!(id, $($name)|*)
        }
    };
}

ids! {
    MESSAGE_CLASS = 0x001a,
    SUBJECT = 0x0037,
    SUBMIT_TIME = 0x0039,
    SUBJECT_PREFIX = 0x003d,
    AUTHOR_NAME = 0x0042,
    AUTHOR_ADDRESS = 0x0065,
    TRANSPORT_HEADERS = 0x007d,
    TNEF_CORRELATION_KEY = 0x007f,
    RECIPIENT_TYPE = 0x0c15,
    SENDER_NAME = 0x0c1a,
    SUPPLEMENTARY_INFO = 0x0c1b,
    SENDER_ADDRESS = 0x0c1f,
    DISPLAY_BCC = 0x0e02,
    DISPLAY_CC = 0x0e03,
    DISPLAY_TO = 0x0e04,
    DELIVERY_TIME = 0x0e06,
    NORMALIZED_SUBJECT = 0x0e1d,
    BODY = 0x1000,
    RTF_COMPRESSED = 0x1009,
    HTML = 0x1013,
    MESSAGE_ID = 0x1035,
    REFERENCES = 0x1039,
    IN_REPLY_TO = 0x1042,
    ORIGINAL_MESSAGE_ID = 0x1046,
    DISPLAY_NAME = 0x3001,
    ADDRESS = 0x3003,
    CREATION_TIME = 0x3007,
    ATTACH_DATA = 0x3701,
    ATTACH_EXTENSION = 0x3703,
    ATTACH_FILENAME = 0x3704,
    ATTACH_METHOD = 0x3705,
    ATTACH_LONG_FILENAME = 0x3707,
    ATTACH_MIME_TAG = 0x370e,
    ATTACH_CONTENT_ID = 0x3712,
    ATTACH_CONTENT_LOCATION = 0x3713,
    ATTACH_FLAGS = 0x3714,
    SMTP_ADDRESS = 0x39fe,
    INTERNET_CODEPAGE = 0x3fde,
    LOCALE = 0x3ff1,
    MESSAGE_CODEPAGE = 0x3ffd,
    CREATOR_ADDRESS = 0x4023,
    MODIFIER_ADDRESS = 0x4025,
    SENDER_SMTP_ADDRESS = 0x5d01,
    AUTHOR_SMTP_ADDRESS = 0x5d02,
    CREATOR_SMTP_ADDRESS = 0x5d0a,
    MODIFIER_SMTP_ADDRESS = 0x5d0b,
    ATTACH_CALENDAR_FLAGS = 0x7ffd,
    ATTACH_HIDDEN = 0x7ffe,
}

pub mod kind {
    pub const SHORT: u16 = 0x0002;
    pub const LONG: u16 = 0x0003;
    pub const BOOLEAN: u16 = 0x000b;
    pub const OBJECT: u16 = 0x000d;
    pub const ANSI: u16 = 0x001e;
    pub const UNICODE: u16 = 0x001f;
    pub const TIME: u16 = 0x0040;
    pub const BINARY: u16 = 0x0102;
    /// A flag on any other type.
    pub const MULTIPLE: u16 = 0x1000;
}

/// Values of [`ATTACH_METHOD`].
pub mod method {
    pub const BY_REFERENCE: [u32; 4] = [2, 3, 4, 7];
    pub const EMBEDDED_MESSAGE: u32 = 5;
    pub const OLE: u32 = 6;
}

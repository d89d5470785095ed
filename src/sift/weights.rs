//! The weight of each sign in `signs.rs`, in tenths of the log of the odds. Made by `scripts/fit-weights.js`.

/// A picture is dropped if its signs for decoration outweigh those for content by more than this.
pub const THRESHOLD: i16 = 85;

// For decoration.
pub const BANNER_SIZED: i16 = 16;
pub const LOGO_SIZED: i16 = 9;
pub const SMALL: i16 = 32;
pub const SIGNATURE_LOGO: i16 = 46;
pub const MARKED: i16 = 76;
pub const SIGN_OFF: i16 = 17;
pub const SHORT_LINES: i16 = 24;
pub const BELOW_CONTACT: i16 = 23;
pub const ABOVE_CONTACT: i16 = 25;
pub const SMALL_PRINT: i16 = 42;
pub const HEAD: i16 = 36;
pub const LETTERHEAD: i16 = 22;
pub const BUTTON: i16 = 88;
pub const TABLE: i16 = 9;
pub const STRIP: i16 = 36;
pub const ROW: i16 = 56;
pub const QUOTE: i16 = 56;
pub const DECORATION_NAME: i16 = 75;
pub const NO_CLIENT: i16 = 21;
pub const BULK: i16 = 17;

// For content.
pub const SCREEN_WIDE: i16 = 40;
pub const COLON: i16 = 88;
pub const POINTED_TO: i16 = 15;
pub const ABOVE_SENTENCE: i16 = 35;
pub const ABOVE_SIGN_OFF: i16 = 23;
pub const PASTED_NAME: i16 = 77;
pub const DROPPED_IN: i16 = 28;
pub const OFFICE_ALT: i16 = 15;
pub const BULK_HEAD: i16 = 0;
pub const REPEATED: i16 = 0;
pub const ALT: i16 = 0;

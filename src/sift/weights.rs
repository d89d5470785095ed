//! The weight of each sign in `signs.rs`, in tenths of the log of the odds. Made by `scripts/fit-weights.js`.

/// A picture is dropped if its signs for decoration outweigh those for content by more than this.
pub const THRESHOLD: i16 = 78;

// For decoration.
pub const BANNER_SIZED: i16 = 9;
pub const LOGO_SIZED: i16 = 11;
pub const SMALL: i16 = 27;
pub const SIGNATURE_LOGO: i16 = 40;
pub const MARKED: i16 = 84;
pub const SIGN_OFF: i16 = 14;
pub const SHORT_LINES: i16 = 21;
pub const BELOW_CONTACT: i16 = 16;
pub const ABOVE_CONTACT: i16 = 28;
pub const SMALL_PRINT: i16 = 53;
pub const HEAD: i16 = 29;
pub const LETTERHEAD: i16 = 35;
pub const BUTTON: i16 = 88;
pub const TABLE: i16 = 21;
pub const STRIP: i16 = 33;
pub const ROW: i16 = 63;
pub const QUOTE: i16 = 63;
pub const DECORATION_NAME: i16 = 43;
pub const NO_CLIENT: i16 = 14;
pub const BULK_HEAD: i16 = 59;
pub const REPEATED: i16 = 21;
pub const ALT: i16 = 43;

// For content.
pub const SCREEN_WIDE: i16 = 45;
pub const COLON: i16 = 60;
pub const ABOVE_SENTENCE: i16 = 24;
pub const ABOVE_SIGN_OFF: i16 = 27;
pub const PASTED_NAME: i16 = 83;
pub const DROPPED_IN: i16 = 30;
pub const OFFICE_ALT: i16 = 14;

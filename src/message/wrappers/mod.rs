//! Readers of the formats that wrap files or messages.

//! A message, understood once.

pub mod envelope;

//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0x6d61_696c), failure_persistence: None, ..Config::default() }
}

/// A multipart of `parts`, each with its own headers, whose boundary is its subtype.
pub fn multipart(subtype: &str, parts: &[&str]) -> String {
    let body: String = parts.iter().map(|part| format!("--{subtype}\r\n{part}\r\n")).collect();
    format!("Content-Type: multipart/{subtype}; boundary={subtype}\r\n\r\n{body}--{subtype}--\r\n")
}

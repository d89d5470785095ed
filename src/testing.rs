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

/// A message whose content is `entity`, which starts with its own headers.
pub fn from_ada(entity: &str) -> String {
    format!("From: Ada Roe <ada@example.com>\r\n{entity}")
}

/// A part with as much of a PNG as tells its size. Each of `headers` ends in CRLF.
pub fn picture(width: u32, height: u32, headers: &str) -> String {
    let png = [&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], &width.to_be_bytes(), &height.to_be_bytes()].concat();
    let content = encodify::base64::STANDARD.encode(png);
    format!("Content-Type: image/png\r\nContent-Transfer-Encoding: base64\r\n{headers}\r\n{content}")
}

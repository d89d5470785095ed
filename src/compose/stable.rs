//! Builds messages whose bytes depend on nothing but their content.
//!
//! A message that was embedded in an Outlook item comes back to users as a file, and they find repeats by its hash. So
//! a boundary is neither random nor numbered, but a hash of what it encloses: the same message has the same bytes on
//! every run and wherever it is embedded. No content can hold its own hash, so no boundary can clash.
//!
//! Any change to what is hashed here changes every such file.

use encodify::base64;
use sha2::{Digest, Sha256};

use super::{
    header::Header,
    lines::Eol,
    part::{ComposePart, PartContent},
    tree,
};
use crate::{error::Result, limits::Budget};

/// Parts are added from the leaves up, and are named by the index that adding them returns.
#[derive(Default)]
pub struct StableTree<'a> {
    parts: Vec<ComposePart<'a>>,
    /// One for each part.
    fingerprints: Vec<Fingerprint>,
}

/// Summarises a part and its descendants, for the boundary and the transfer encoding of its parent.
#[derive(Clone, Copy, Default)]
struct Fingerprint {
    /// Leaves out base64, which is costly to hash and has no line that could be a delimiter.
    digest: [u8; 32],
    is_8bit: bool,
}

impl Fingerprint {
    fn with(self, bytes: &[u8]) -> Self {
        let digest = Sha256::new_with_prefix(self.digest).chain_update(bytes).finalize().into();
        Self { digest, is_8bit: self.is_8bit || !bytes.is_ascii() }
    }

    fn with_headers(self, headers: &[Header], end: &str) -> Self {
        let block: String = headers.iter().flat_map(|header| header.pieces(Eol::CrLf)).chain([end]).collect();
        self.with(block.as_bytes())
    }

    /// None for 7bit, which is the default.
    fn transfer_encoding(self) -> Option<Header> {
        self.is_8bit.then(|| Header::new("Content-Transfer-Encoding", "8bit"))
    }
}

impl<'a> StableTree<'a> {
    /// Adds a part that is not a multipart, and gives it the Content-Transfer-Encoding that its content needs.
    pub fn add(&mut self, mut part: ComposePart<'a>) -> usize {
        let content = self.fingerprint_of(&part.content);
        part.headers.extend(match part.content {
            PartContent::Base64(_) | PartContent::Base64Lines(_) => {
                Some(Header::new("Content-Transfer-Encoding", "base64"))
            }
            _ => content.transfer_encoding(),
        });
        self.push(content.with_headers(&part.headers, "\r\n"), part)
    }

    /// Adds a part from another message, whose headers already say how it is encoded.
    pub fn add_copied(&mut self, part: ComposePart<'a>) -> usize {
        self.push(self.fingerprint_of(&part.content).with_headers(&part.headers, "\r\n"), part)
    }

    /// A single branch needs no multipart, and is returned itself. `subtype` may have parameters after it.
    pub fn add_multipart(&mut self, subtype: &str, branches: Vec<usize>) -> usize {
        if let [only] = branches[..] {
            return only;
        }
        let fingerprint = self.fingerprint_of_branches(&branches);
        let boundary = format!("=_{}", base64::URL_SAFE_NO_PAD.encode(&fingerprint.digest[..18]));
        let mut headers = vec![Header::new("Content-Type", format!("multipart/{subtype};\n boundary=\"{boundary}\""))];
        headers.extend(fingerprint.transfer_encoding());
        self.push(
            fingerprint,
            ComposePart { headers, content: PartContent::Multipart { boundary, picked: false, branches } },
        )
    }

    /// Makes a message of the part `root`, by putting `headers` before its own.
    pub fn make_message(&mut self, root: usize, headers: Vec<Header>) {
        self.fingerprints[root] = self.fingerprints[root].with_headers(&headers, "");
        self.parts[root].headers.splice(..0, headers);
    }

    /// The message at `root`, with CRLF. Its length is counted against `budget` before any of it is written.
    pub fn write(&self, root: usize, budget: &Budget) -> Result<Vec<u8>> {
        let parts = &self.parts[..=root];
        let size = tree::measure(parts, Eol::CrLf)?;
        budget.add_unwrapped(size.length)?;
        tree::render(parts, Eol::CrLf, size)
    }

    fn push(&mut self, fingerprint: Fingerprint, part: ComposePart<'a>) -> usize {
        self.fingerprints.push(fingerprint);
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn fingerprint_of(&self, content: &PartContent) -> Fingerprint {
        match content {
            PartContent::Base64(_) | PartContent::Base64Lines(_) => Fingerprint::default(),
            PartContent::Text(text) => Fingerprint::default().with(text.as_bytes()),
            PartContent::Compiled(text) => Fingerprint::default().with(text.as_bytes()),
            PartContent::Verbatim(bytes) => Fingerprint::default().with(bytes),
            PartContent::Message(root) => self.fingerprints[*root],
            PartContent::Multipart { branches, .. } => self.fingerprint_of_branches(branches),
        }
    }

    fn fingerprint_of_branches(&self, branches: &[usize]) -> Fingerprint {
        let fingerprints = || branches.iter().map(|&branch| self.fingerprints[branch]);
        let hasher = fingerprints().fold(Sha256::new(), |hasher, fingerprint| hasher.chain_update(fingerprint.digest));
        Fingerprint { digest: hasher.finalize().into(), is_8bit: fingerprints().any(|fingerprint| fingerprint.is_8bit) }
    }
}

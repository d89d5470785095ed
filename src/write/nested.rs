//! Finds the files of a draft that another of its files already holds.
//!
//! `sift` lists an attached message or archive and also the files in it. An `origin` cannot prove that its container is
//! still in the list: two may have one name, and the caller may have removed or changed either. So the containers are
//! opened again, and only bytes that are found in them count.

use std::collections::HashSet;

use sha2::{Digest, Sha256};

use super::draft::DraftFile;
use crate::{
    compose::{
        boundary,
        header::Header,
        lines::Eol,
        parameter::Parameterized,
        part::{ComposePart, PartContent},
        tree,
    },
    error::Result,
    limits::Limits,
    mail::{self, ContainerKind, LONGEST_ORIGIN, Reading, Workspace},
    mime::{media_type::OCTET_STREAM, trim},
};

/// What tells one nested file from another.
#[derive(PartialEq, Eq, Hash)]
struct NestedFile<'a> {
    /// The length of its `origin`, and the last kind in it.
    depth: usize,
    container: &'a str,
    /// As sent.
    name: Option<String>,
    checksum: [u8; 32],
}

/// For each file, whether another holds it.
pub fn find(files: &[DraftFile]) -> Vec<bool> {
    // Where the containers cannot be read, a file twice is better than a file lost.
    let contents = contents_of(files).unwrap_or_default();
    let is_nested = |file: &DraftFile| {
        let Some(&container) = file.origin.last().filter(|_| !contents.is_empty()) else { return false };
        let (depth, checksum) = (file.origin.len(), Sha256::digest(file.data.bytes()).into());
        // `sift` invents a name for a file that was sent with none.
        [file.name_as_sent(), None]
            .into_iter()
            .any(|name| contents.contains(&NestedFile { depth, container, name: name.map(str::to_owned), checksum }))
    };
    files.iter().map(is_nested).collect()
}

fn contents_of(files: &[DraftFile]) -> Result<HashSet<NestedFile<'static>>> {
    let deepest = files.iter().map(|file| file.origin.len()).max().unwrap_or(0);
    let containers: Vec<_> = files.iter().filter(|file| file.origin.len() < deepest).collect();
    let mut contents = HashSet::new();
    if containers.is_empty() {
        return Ok(contents);
    }
    let message = message_of(&containers)?;
    let workspace = Workspace::new(message.as_bytes(), Limits::default());
    let opens_archives = files.iter().any(|file| file.origin.contains(&ContainerKind::Archive.as_str()));
    let mail = mail::read(&workspace, Reading { opens_archives, refuses_other_input: false, ..Reading::THOROUGH })?;
    for leaf in mail.files() {
        let origin: Vec<_> = mail.outwards(leaf.message).filter_map(|index| mail.messages[index].origin).collect();
        let (Some(innermost), Some(outermost)) = (origin.first(), origin.last()) else { continue };
        // Part 0 is the multipart around the containers.
        let Some(holder) = containers.get(mail.leaves[outermost.leaf].part.wrapping_sub(1)) else { continue };
        contents.insert(NestedFile {
            depth: (holder.origin.len() + origin.len()).min(LONGEST_ORIGIN),
            container: innermost.kind.as_str(),
            name: leaf.name.clone().filter(|name| !trim(name).is_empty()),
            checksum: Sha256::digest(mail.part_of(leaf).content(mail.budget())?).into(),
        });
    }
    Ok(contents)
}

/// A multipart of the files, so that they are opened as `sift` opened them, and against one budget.
fn message_of(files: &[&DraftFile]) -> Result<String> {
    let mut parts = Vec::new();
    for file in files {
        let given = file.content_type().filter(|given| !given.starts_with("multipart/"));
        let mut content_type = given.unwrap_or_else(|| Parameterized::new(OCTET_STREAM));
        content_type.set_name(file.name_as_sent().unwrap_or_default());
        let headers = vec![
            content_type.into_header("Content-Type"),
            Header::new("Content-Disposition", "attachment"),
            Header::new("Content-Transfer-Encoding", "base64"),
        ];
        parts.push(ComposePart { headers, content: PartContent::Base64(file.data.bytes()) });
    }
    let boundary = boundary::pick();
    let headers = vec![Header::new("Content-Type", format!("multipart/mixed; boundary=\"{boundary}\""))];
    let content = PartContent::Multipart { boundary, picked: true, branches: (0..parts.len()).collect() };
    parts.push(ComposePart { headers, content });
    tree::write(&mut parts, Eol::CrLf)
}

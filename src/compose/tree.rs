//! Writes a tree of parts in one pass, into one string.

use std::{borrow::Cow, cell::LazyCell, collections::HashSet};

use sha2::{Digest, Sha256};

use super::{
    boundary::{self, Enclosing},
    check_depth, check_length, excerpt,
    header::Header,
    lines::Eol,
    output,
};
use crate::error::{Error, ErrorCode, Result};

#[derive(Debug)]
pub struct Part<'a> {
    pub headers: Vec<Header>,
    pub content: Content<'a>,
}

#[derive(Debug)]
pub enum Content<'a> {
    Text(Cow<'a, str>),
    Base64(&'a [u8]),
    /// A whole part, headers included, that someone else's `compile` made.
    Compiled(&'a str),
    Multipart {
        boundary: String,
        /// The boundary is from [`boundary::pick`], so another may take its place.
        picked: bool,
        /// Places in the list of parts, all before this part's own.
        branches: Vec<usize>,
    },
}

/// Writes the last of `parts`. As a list they can share branches, and cannot form a cycle.
pub fn write(parts: &mut [Part], eol: Eol) -> Result<String> {
    let length = measure(parts, eol)?;
    match Writer::run(parts, eol, length) {
        Err(error) if error.code() == ErrorCode::MimeBoundaryClash && pick_again(parts) => {
            Writer::run(parts, eol, length)
        }
        result => result,
    }
}

/// Checks the headers, the depth and the size before anything is written, as shared branches can make a short list
/// into any amount of text. Gives the length, but for the CRs that text may gain.
fn measure(parts: &[Part], eol: Eol) -> Result<usize> {
    let eol_length = eol.as_str().len();
    let mut lengths_and_levels: Vec<(usize, usize)> = Vec::with_capacity(parts.len());
    for part in parts {
        let (mut length, mut levels) = (0, 0);
        let mut grow = |more: usize| {
            length = more.saturating_add(length);
            check_length(length)
        };
        for header in &part.headers {
            header.check()?;
            grow(header.name.len() + 2 + header.value.len() + eol_length)?;
        }
        grow(eol_length)?;
        match &part.content {
            Content::Text(text) => grow(text.len())?,
            Content::Compiled(text) => grow(text.len())?,
            Content::Base64(bytes) => grow(eol.base64().encoded_len(bytes.len()))?,
            Content::Multipart { boundary, branches, .. } => {
                for &branch in branches {
                    let (branch_length, branch_levels) = lengths_and_levels[branch];
                    grow(2 + boundary.len() + 2 * eol_length + branch_length)?;
                    levels = branch_levels.max(levels);
                }
                grow(4 + boundary.len() + eol_length)?;
                levels += 1;
            }
        }
        check_depth(levels)?;
        lengths_and_levels.push((length, levels));
    }
    Ok(lengths_and_levels.last().map_or(0, |&(length, _)| length))
}

/// Replaces every picked boundary, for a message that quotes an earlier form of itself. The new ones come from a hash
/// of the content, so the content cannot hold them, and the same tree still gives the same text. False if there is none.
fn pick_again(parts: &mut [Part]) -> bool {
    let mut hash = Sha256::new();
    for part in parts.iter() {
        match &part.content {
            Content::Text(text) => hash.update(text.as_bytes()),
            Content::Compiled(text) => hash.update(text),
            Content::Multipart { boundary, .. } => hash.update(boundary),
            Content::Base64(_) => {}
        }
    }
    let mut changed = false;
    for Part { headers, content } in parts {
        if let Content::Multipart { boundary, picked: true, .. } = content {
            let new = boundary::from_digest(&hash.clone().chain_update(&boundary).finalize());
            for header in headers.iter_mut().filter(|header| header.is("Content-Type")) {
                header.value = header.value.replace(boundary.as_str(), &new);
            }
            *boundary = new;
            changed = true;
        }
    }
    changed
}

struct Writer<'a> {
    parts: &'a [Part<'a>],
    eol: Eol,
    enclosing: Enclosing<'a>,
    out: String,
}

impl<'a> Writer<'a> {
    fn run(parts: &'a [Part<'a>], eol: Eol, length: usize) -> Result<String> {
        // Room for the CRs that text gains, as growing by one byte would copy everything.
        let length = length + if eol == Eol::CrLf { length / 16 } else { 0 };
        let mut writer = Self { parts, eol, enclosing: Enclosing::default(), out: output::with_capacity(length)? };
        if let Some(root) = parts.last() {
            writer.part(root)?;
        }
        Ok(writer.out)
    }

    /// [`measure`] has bounded the recursion.
    fn part(&mut self, part: &'a Part<'a>) -> Result<()> {
        if !matches!(part.content, Content::Compiled(_)) {
            self.headers(&part.headers)?;
        }
        match &part.content {
            Content::Text(text) => {
                self.refuse_delimiters("A body", text)?;
                let binary = part.headers.iter().any(|header| declares_binary(&header.name, &header.value));
                if binary { self.out.push_str(text) } else { self.eol.push_text(text, &mut self.out) }
            }
            Content::Base64(bytes) => self.eol.push_base64(bytes, &mut self.out),
            Content::Compiled(text) => self.compiled(text)?,
            Content::Multipart { boundary, branches, .. } => self.multipart(boundary, branches)?,
        }
        check_length(self.out.len())
    }

    fn headers(&mut self, headers: &[Header]) -> Result<()> {
        for header in headers {
            let start = self.out.len();
            header.write(self.eol, &mut self.out);
            if header.name.starts_with("--") {
                self.refuse_delimiters("A header name", &self.out[start..])?;
            }
        }
        self.out.push_str(self.eol.as_str());
        Ok(())
    }

    fn multipart(&mut self, boundary: &'a str, branches: &[usize]) -> Result<()> {
        if let Some(outer) = self.enclosing.clash(boundary) {
            return Err(clash("A nested multipart", outer));
        }
        let eol = self.eol.as_str();
        self.enclosing.enter(boundary);
        for &branch in branches {
            self.out.extend(["--", boundary, eol]);
            self.part(&self.parts[branch])?;
            self.out.push_str(eol);
        }
        self.enclosing.leave(boundary);
        self.out.extend(["--", boundary, "--", eol]);
        Ok(())
    }

    fn compiled(&mut self, text: &str) -> Result<()> {
        // The text may be a multipart, whose own delimiters pass on the same terms as those of one that we write.
        let declared = LazyCell::new(|| {
            text.split("boundary=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect::<HashSet<_>>()
        });
        for (outer, line) in self.enclosing.delimiters(text) {
            let own = declared.get(line).or_else(|| declared.get(line.strip_suffix("--")?));
            if own.is_none_or(|inner| self.enclosing.clash(inner).is_some()) {
                return Err(clash("The text of a branch", outer));
            }
        }
        let (lines, binary) = text.split_at(if self.eol == Eol::CrLf { binary_start(text) } else { 0 });
        self.eol.push_text(lines, &mut self.out);
        self.out.push_str(binary);
        Ok(())
    }

    fn refuse_delimiters(&self, what: &str, text: &str) -> Result<()> {
        self.enclosing.delimiters(text).next().map_or(Ok(()), |(boundary, _)| Err(clash(what, boundary)))
    }
}

fn clash(what: &str, boundary: &str) -> Error {
    let boundary = excerpt(boundary);
    let message = format!("{what} holds a delimiter of the boundary {boundary} around it; choose another boundary");
    ErrorCode::MimeBoundaryClash.error(message)
}

fn declares_binary(name: &str, value: &str) -> bool {
    name.eq_ignore_ascii_case("Content-Transfer-Encoding") && value.trim_ascii().eq_ignore_ascii_case("binary")
}

/// From where the line ends of a compiled part must stay: its body if that is binary, and also if it holds a binary
/// part and was evidently compiled with CRLF already.
fn binary_start(text: &str) -> usize {
    let is_binary = |line: &str| line.split_once(':').is_some_and(|(name, value)| declares_binary(name, value));
    let mut body = 0;
    for line in text.split_inclusive('\n') {
        body += line.len();
        if matches!(line, "\n" | "\r\n") {
            break;
        }
    }
    let searched = if text[..body].ends_with("\r\n") { text } else { &text[..body] };
    if searched.lines().any(is_binary) { body } else { text.len() }
}

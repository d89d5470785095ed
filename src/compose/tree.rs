//! Writes a tree of parts into one buffer, whose exact size is known and checked first.

pub use super::part::{ComposePart, PartContent};
use super::{
    checks::{check_depth, check_length, too_long},
    clash,
    lines::Eol,
    part::{WalkEvent, walk},
};
use crate::error::{Error, Result};

/// Writes the tree whose root is the last of `parts`, as a string that JavaScript can hold.
pub fn write(parts: &mut [ComposePart], eol: Eol) -> Result<String> {
    into_text(write_bytes(parts, eol)?)
}

/// As [`write`], but it spares the pass that checks the bytes for UTF-8.
pub fn write_bytes(parts: &mut [ComposePart], eol: Eol) -> Result<Vec<u8>> {
    let size = measure(parts, eol)?;
    check_length(size.length)?;
    check_depth(size.levels)?;
    clash::avoid(parts)?;
    render(parts, eol, size)
}

/// The text of what [`write_bytes`] gave.
pub fn into_text(message: Vec<u8>) -> Result<String> {
    String::from_utf8(message).map_err(|error| Error::Internal(error.to_string()))
}

#[derive(Clone, Copy, Default)]
pub(super) struct TreeSize {
    /// In bytes.
    pub length: usize,
    /// How deep multiparts nest.
    levels: usize,
}

/// Computes the size of the output, and validates the headers. It visits each part once, as shared branches can make
/// the output exponentially larger than the list.
pub(super) fn measure(parts: &[ComposePart], eol: Eol) -> Result<TreeSize> {
    let eol_length = eol.as_str().len();
    let mut sizes: Vec<TreeSize> = Vec::with_capacity(parts.len());
    for part in parts {
        part.headers.iter().try_for_each(|header| header.check())?;
        let mut size = TreeSize::default();
        let mut grow = |more: usize| size.length = size.length.saturating_add(more);
        for_each_piece(part, eol, |piece| grow(piece.len()));
        match &part.content {
            PartContent::Base64(bytes) => grow(eol.base64().encoded_len(bytes.len()).saturating_sub(eol_length)),
            PartContent::Base64Lines(bytes) => grow(eol.base64().encoded_len(bytes.len())),
            PartContent::Message(root) => {
                grow(sizes[*root].length);
                size.levels = sizes[*root].levels;
            }
            PartContent::Multipart { boundary, branches, .. } => {
                for &branch in branches {
                    grow(sizes[branch].length.saturating_add("--".len() + boundary.len() + 2 * eol_length));
                }
                grow("----".len() + boundary.len() + eol_length);
                size.levels = 1 + branches.iter().map(|&branch| sizes[branch].levels).max().unwrap_or(0);
            }
            PartContent::Text(_) | PartContent::Verbatim(_) | PartContent::Compiled(_) => {}
        }
        sizes.push(size);
    }
    Ok(sizes.pop().unwrap_or_default())
}

/// Writes the tree without validating it. `size` is from [`measure`].
pub(super) fn render(parts: &[ComposePart], eol: Eol, size: TreeSize) -> Result<Vec<u8>> {
    let line_end = eol.as_str();
    let mut out = Vec::new();
    // The base64 encoder ends its last line even where that line end is then dropped.
    out.try_reserve_exact(size.length.saturating_add(line_end.len())).map_err(|_| too_long())?;
    for event in walk(parts) {
        let delimiter: &[&str] = match event {
            WalkEvent::Part(part) => {
                render_part(part, eol, &mut out);
                continue;
            }
            WalkEvent::BranchStart(boundary) => &["--", boundary, line_end],
            WalkEvent::BranchEnd => &[line_end],
            WalkEvent::MultipartEnd(boundary) => &["--", boundary, "--", line_end],
        };
        delimiter.iter().for_each(|piece| out.extend_from_slice(piece.as_bytes()));
    }
    Ok(out)
}

fn render_part(part: &ComposePart, eol: Eol, out: &mut Vec<u8>) {
    for_each_piece(part, eol, |piece| out.extend_from_slice(piece));
    match &part.content {
        PartContent::Base64(bytes) if !bytes.is_empty() => {
            eol.base64().encode_append(bytes, out);
            out.truncate(out.len() - eol.as_str().len());
        }
        PartContent::Base64Lines(bytes) => _ = eol.base64().encode_append(bytes, out),
        _ => {}
    }
}

/// Gives `visit` the part's header block, and its content unless that is base64 or other parts.
fn for_each_piece(part: &ComposePart, eol: Eol, mut visit: impl FnMut(&[u8])) {
    if !matches!(part.content, PartContent::Compiled(_)) {
        let block = part.headers.iter().flat_map(|header| header.pieces(eol)).chain([eol.as_str()]);
        block.for_each(|piece| visit(piece.as_bytes()));
    }
    let is_binary = || part.headers.iter().any(|header| declares_binary(&header.name, &header.value));
    let (lines, unchanged) = match &part.content {
        PartContent::Text(text) if is_binary() => ("", text.as_bytes()),
        PartContent::Text(text) => (&**text, &[][..]),
        PartContent::Verbatim(bytes) => ("", *bytes),
        PartContent::Compiled(text) => {
            let (lines, binary) = text.split_at(if eol == Eol::CrLf { binary_start(text) } else { 0 });
            (lines, binary.as_bytes())
        }
        _ => return,
    };
    eol.convert(lines).for_each(|piece| visit(piece.as_bytes()));
    visit(unchanged);
}

fn declares_binary(name: &str, value: &str) -> bool {
    name.eq_ignore_ascii_case("Content-Transfer-Encoding") && value.trim_ascii().eq_ignore_ascii_case("binary")
}

/// The offset in a compiled part from which line ends must not be converted. That is the start of its body if the body
/// is binary, or holds a binary part and already has CRLF. Otherwise it is the end.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{compose::header::Header, error::ErrorCode};

    fn part(content: PartContent) -> ComposePart {
        ComposePart { headers: Vec::new(), content }
    }

    fn multipart(boundary: &str, branches: Vec<usize>) -> ComposePart<'static> {
        part(PartContent::Multipart { boundary: boundary.to_owned(), picked: false, branches })
    }

    #[test]
    fn writes_each_kind_of_content_at_the_measured_length() {
        let mut parts = [
            ComposePart { headers: vec![Header::new("A", "b\n c")], content: PartContent::Text("d\n".into()) },
            part(PartContent::Message(0)),
            part(PartContent::Verbatim(b"e\n")),
            part(PartContent::Base64(b"f")),
            part(PartContent::Base64(b"")),
            part(PartContent::Base64Lines(b"g".into())),
            part(PartContent::Compiled("H: i\n\nj")),
            multipart("x", (1..7).collect()),
        ];
        let expected = "|--x||A: b| c||d||--x||e\n|--x||Zg==|--x|||--x||Zw==||--x|H: i||j|--x--|";
        for eol in [Eol::Lf, Eol::CrLf] {
            let text = write(&mut parts, eol).unwrap();
            assert_eq!(text, expected.replace('|', eol.as_str()));
            assert_eq!(measure(&parts, eol).unwrap().length, text.len());
        }
    }

    #[test]
    fn shared_branches_are_refused_before_they_are_written() {
        let mut parts = vec![part(PartContent::Text("a".into()))];
        parts.extend((0..100).map(|index| multipart(&format!("{index:03}"), vec![index; 2])));
        assert_eq!(write(&mut parts, Eol::Lf).unwrap_err().code(), ErrorCode::MimeTooLong);
    }

    #[test]
    fn a_delimiter_in_a_body_is_refused() {
        let mut parts = [part(PartContent::Text("a\n--x\n".into())), multipart("x", vec![0])];
        assert_eq!(write(&mut parts, Eol::Lf).unwrap_err().code(), ErrorCode::MimeBoundaryClash);
    }
}

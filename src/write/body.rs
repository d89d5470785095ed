//! The parts of the message: `mixed(alternative(text, related(html, images)), files)`, without the levels it does not need.

use encodify::qp;

use super::{draft::Draft, files::Files};
use crate::compose::{
    boundary,
    header::Header,
    lines::{Eol, SHORT_LINE, is_7bit},
    parameter::Parameterized,
    part::{ComposePart, PartContent},
};

/// The parts, with the root last. `given` is the caller's Content-Type, which is used as far as it fits them.
pub fn parts<'a>(draft: &Draft, files: Files<'a>, given: Option<Parameterized>) -> Vec<ComposePart<'a>> {
    let given = given.and_then(|given| fitted(given, draft, &files));
    let Files { related, attached } = files;
    let mixed = !attached.is_empty() || given.as_ref().is_some_and(|given| given.is("multipart/mixed"));
    let has_html = !draft.html.is_empty();
    let has_text = !draft.text.is_empty() || (!has_html && attached.is_empty());
    let body_is_root = !mixed && related.is_empty() && has_text != has_html;

    let mut tree = PartList { parts: Vec::new(), given };
    let mut bodies = Vec::new();
    if has_text {
        bodies.push(tree.text("text/plain", draft.text, body_is_root));
    }
    if has_html {
        let mut branches = vec![tree.text("text/html", draft.html, body_is_root)];
        branches.extend(related.into_iter().map(|file| tree.add(file.into_part())));
        bodies.push(if branches.len() > 1 {
            tree.multipart("related", branches, !mixed && !has_text)
        } else {
            branches[0]
        });
    }
    if bodies.len() > 1 {
        bodies = vec![tree.multipart("alternative", bodies, !mixed)];
    }
    if mixed {
        bodies.extend(attached.into_iter().map(|file| tree.add(file.into_part())));
        tree.multipart("mixed", bodies, true);
    }
    tree.parts
}

/// The caller's Content-Type without what it would wrongly say of this content. `None` if that is its type.
fn fitted(mut given: Parameterized, draft: &Draft, files: &Files) -> Option<Parameterized> {
    // Nothing shows that the text is the one that the header came with, and `format=flowed` would join another's lines.
    given.remove("format");
    given.remove("delsp");
    let types = || files.attached.iter().map(|file| &file.content_type);
    let fits = if given.is("multipart/report") {
        // `sift` drops the machine-readable part, and what is left is no report.
        given.get("report-type").is_some_and(|report| types().any(|it| it.value.ends_with(&report.to_lowercase())))
    } else if given.is("multipart/encrypted") {
        let starts_with_protocol = types().next().zip(given.get("protocol")).is_some_and(|(it, name)| it.is(&name));
        starts_with_protocol && files.attached.len() == 2 && draft.text.is_empty() && draft.html.is_empty()
    } else {
        true
    };
    fits.then_some(given)
}

struct PartList<'a> {
    parts: Vec<ComposePart<'a>>,
    /// The caller's Content-Type, until a part that it fits takes it.
    given: Option<Parameterized>,
}

impl<'a> PartList<'a> {
    fn add(&mut self, part: ComposePart<'a>) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn text(&mut self, media_type: &str, text: &str, is_root: bool) -> usize {
        let given = self.given.take_if(|given| given.is(media_type));
        let mut content_type = given.unwrap_or_else(|| Parameterized::new(media_type));
        content_type.remove("name");
        content_type.set_utf8();
        let (encoding, body) = encode_text(text, is_root);
        let headers =
            vec![content_type.into_header("Content-Type"), Header::new("Content-Transfer-Encoding", encoding)];
        self.add(ComposePart { headers, content: PartContent::Text(body.into()) })
    }

    fn multipart(&mut self, subtype: &str, branches: Vec<usize>, is_root: bool) -> usize {
        let media_type = format!("multipart/{subtype}");
        let fits = |given: &mut Parameterized| {
            given.is(&media_type)
                || (subtype == "mixed" && (given.is("multipart/report") || given.is("multipart/encrypted")))
        };
        let given = self.given.take_if(|given| is_root && fits(given));
        let mut content_type = given.unwrap_or_else(|| Parameterized::new(media_type));
        if subtype == "related" {
            content_type.remove("start");
            content_type.remove("type");
            content_type.add("type", "text/html");
        }
        let given_boundary = content_type.get("boundary").filter(|given| boundary::is_valid(given));
        let picked = given_boundary.is_none();
        let boundary = given_boundary.unwrap_or_else(boundary::pick);
        content_type.set_boundary(&boundary);
        let mut headers = vec![content_type.into_header("Content-Type")];
        // RFC 2045, 6.4: a multipart is labelled as its widest part is.
        let inner = branches.iter().flat_map(|&branch| &self.parts[branch].headers);
        headers.extend(inner.filter(|it| it.is("Content-Transfer-Encoding") && it.value == "8bit").take(1).cloned());
        self.add(ComposePart { headers, content: PartContent::Multipart { boundary, picked, branches } })
    }
}

/// The transfer encoding, and the text in it. A body that `ends_message` has to end in CRLF without gaining one.
fn encode_text(text: &str, ends_message: bool) -> (&'static str, String) {
    let mut lines = String::with_capacity(text.len());
    lines.extend(Eol::CrLf.convert(text));
    let open_end = ends_message && !lines.is_empty() && !lines.ends_with('\n');
    // Relays may strip the white space that ends a line.
    if !open_end && is_7bit(&lines, SHORT_LINE) && !lines.lines().any(|line| line.ends_with([' ', '\t'])) {
        return ("7bit", lines);
    }
    let base64 = Eol::CrLf.base64();
    if !lines.is_ascii() && qp::BODY.encoded_len_within(&lines, base64.encoded_len(lines.len())).is_none() {
        return ("base64", base64.encode(&lines));
    }
    if !open_end {
        return ("quoted-printable", qp::BODY.encode(&lines));
    }
    // A placeholder reserves a column on the last line for the `=` of a soft line break.
    lines.push('x');
    let mut encoded = qp::BODY.encode(&lines);
    encoded.pop();
    ("quoted-printable", encoded + "=\r\n")
}

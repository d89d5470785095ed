//! `parse`: the structure of a message, with nothing decoded.

use super::{
    body, header_object,
    source::{Form, Piece, Source},
};
use crate::{
    mime::part::Kind,
    value::{Value, maybe, some},
};

/// The parts in a flat list, depth first. JavaScript nests them, so that no depth can overflow the stack here.
///
/// Where `body` does not hold all that `read` needs, `raw` has the body as it was sent.
pub fn nodes(source: &Source<'_>) -> Value {
    let node = |piece: &Piece<'_>| {
        let Piece { part, form, incomplete, .. } = piece;
        let (body, is_faithful) = if !part.has_body {
            (None, true)
        } else if piece.has_children || (part.kind == Kind::Multipart && part.boundary.is_some()) {
            (Some(Value::Array(Vec::new())), !piece.is_unsplit())
        } else {
            let (string, is_faithful) = body::as_string(piece);
            (some(string), is_faithful)
        };
        let raw = (!is_faithful).then(|| match form {
            Form::Bytes => Value::Bytes(part.body.to_vec()),
            Form::String => Value::Text(String::from_utf8_lossy(part.body).into_owned()),
        });
        Value::object([
            ("parent", maybe(part.parent)),
            ("boundary", maybe(source.boundary_before(part))),
            ("headers", Some(header_object::of(&header_object::fields(part)))),
            ("body", body),
            ("raw", raw),
            ("incomplete", incomplete.then_some(Value::Bool(true))),
        ])
    };
    Value::array(source.pieces.iter().map(node))
}

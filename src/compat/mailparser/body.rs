//! The `html` and `text` of a message as mailparser joins them. Classic mode looks for `cid:` references in the first.

use super::opened_message;
use crate::{
    error::Result,
    html::{
        from_text::{Links, text_to_html},
        text::to_text,
    },
    mail::{Mail, Role},
    mime::{
        part::{MimePart, PartKind},
        trim,
    },
};

/// What goes into a joined body.
enum Piece<'m> {
    /// The headers of a message that was opened, by its root.
    Introduction(&'m MimePart<'m>),
    Text(&'m MimePart<'m>),
    Html(&'m MimePart<'m>),
}

fn pieces<'m>(mail: &'m Mail<'m>) -> impl Iterator<Item = Piece<'m>> {
    let (tree, mut bodies) = (mail.tree(), mail.bodies().peekable());
    tree.parts.iter().enumerate().flat_map(move |(place, part)| {
        let is_opened_root = tree.parent(part).is_some_and(|parent| parent.kind == PartKind::OpenedMessage);
        let body = bodies.next_if(|leaf| leaf.part == place);
        let body = body.map(|leaf| if leaf.role == Role::Html { Piece::Html(part) } else { Piece::Text(part) });
        is_opened_root.then_some(Piece::Introduction(part)).into_iter().chain(body)
    })
}

/// A part outside any multipart/alternative has no twin of the other kind, so it is converted.
fn has_no_twin(mail: &Mail<'_>, part: &MimePart<'_>) -> bool {
    !mail.tree().is_inside(part, "multipart/alternative")
}

pub fn html(mail: &Mail<'_>) -> Result<Option<String>> {
    let (budget, mut joined) = (mail.budget(), None);
    let has_html = mail.bodies().any(|leaf| leaf.role == Role::Html);
    for piece in pieces(mail).filter(|_| has_html) {
        let html = match piece {
            Piece::Introduction(root) => Some(opened_message::html(root, budget)?),
            Piece::Html(part) => unless_empty(part.body_text(budget)?),
            Piece::Text(part) if has_no_twin(mail, part) => {
                unless_empty(part.body_text(budget)?).map(|it| text_to_html(&it, Links::Anchors))
            }
            Piece::Text(_) => None,
        };
        join(&mut joined, "<br/>\n", html);
    }
    Ok(joined)
}

pub fn text(mail: &Mail<'_>) -> Result<Option<String>> {
    let (budget, mut joined) = (mail.budget(), None);
    let has_text = mail.bodies().any(|leaf| leaf.role == Role::Text);
    for piece in pieces(mail) {
        let text = match piece {
            Piece::Introduction(root) if has_text => Some(opened_message::text(root, budget)?),
            Piece::Text(part) => unless_empty(part.body_text(budget)?),
            Piece::Html(part) if part.parent.is_none() || (has_text && has_no_twin(mail, part)) => {
                unless_empty(part.body_text(budget)?).map(|html| trim(&to_text(&html)).to_owned())
            }
            Piece::Introduction(_) | Piece::Html(_) => None,
        };
        join(&mut joined, "\n", text);
    }
    Ok(joined)
}

fn unless_empty(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

fn join(joined: &mut Option<String>, separator: &str, piece: Option<String>) {
    match (joined, piece) {
        (Some(joined), Some(piece)) => joined.extend([separator, &piece]),
        (joined @ None, piece) => *joined = piece,
        (Some(_), None) => {}
    }
}

//! How deep the elements of a document nest.

use super::tokens::{Tag, Token, browser_tokens};

/// These have no content, or end by themselves where the next one starts.
const NEED_NO_END: &str = "area base basefont br col embed frame hr img input keygen link meta param source track wbr \
    body colgroup dd dt head li optgroup option p rp rt tbody td tfoot th thead tr";

/// Whether more than `most` elements are ever open. An end tag closes whatever was left open inside its element.
pub fn is_deeper_than(html: &str, most: usize) -> bool {
    /// How many open elements an end tag is compared with. If it matches none and more are open, it closes them all.
    const REACH: usize = 32;
    if memchr::memchr_iter(b'<', html.as_bytes()).nth(most).is_none() {
        return false;
    }
    let mut open = Vec::new();
    for token in browser_tokens(html) {
        let Token::Tag(tag) = token else { continue };
        if tag.is_end {
            let inside = open.iter().rev().take(REACH).position(|other: &Tag| other.name() == tag.name());
            match inside {
                Some(inside) => open.truncate(open.len() - inside - 1),
                None if open.len() > REACH => open.clear(),
                None => {}
            }
        } else if !tag.attributes.trim_end_matches('>').ends_with('/')
            && !NEED_NO_END.split(' ').any(|name| name.as_bytes() == tag.name())
        {
            open.push(tag);
            if open.len() > most {
                return true;
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_open_elements_count() {
        assert!(is_deeper_than(&"<div>".repeat(11), 10));
        for flat in ["<div></div>", "<p>a<br>", "<path d='1'/>", "<div><font></div>"] {
            assert!(!is_deeper_than(&flat.repeat(11), 10), "{flat}");
        }
    }
}

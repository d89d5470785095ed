//! Plain text as HTML: paragraphs, line breaks and links, with all else escaped.

pub mod escape;
pub(super) mod links;

use self::escape::push_named;
use crate::{error::Result, limits::Budget};

/// What becomes of the web and mail addresses in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Anchors,
    Plain,
}

/// The HTML counts against `maxRenderedBytes` as it is made.
pub fn text_to_html(text: &str, links: Links, budget: &Budget) -> Result<String> {
    let mut html = String::with_capacity(text.len() + text.len() / 4 + 8);
    html.push_str("<p>");
    let mut separator = "";
    for line in text.trim_matches([' ', '\r', '\n']).lines().map(|line| line.trim_end_matches(' ')) {
        if line.is_empty() {
            separator = "</p><p>";
            continue;
        }
        let start = html.len();
        html.push_str(separator);
        match links {
            Links::Anchors => push_with_links(line, &mut html),
            Links::Plain => push_named(line, &mut html),
        }
        budget.add_rendered(html.len() - start)?;
        separator = "<br/>";
    }
    Ok(html + "</p>")
}

fn push_with_links(line: &str, html: &mut String) {
    let mut copied = 0;
    links::find(line, |link| {
        push_named(&line[copied..link.range.start], html);
        // `&` stays, as mailparser leaves it. In an attribute it cannot end anything.
        html.extend(["<a href=\"", link.prefix]);
        html.extend(link.target.split('"').flat_map(|piece| ["&quot;", piece]).skip(1));
        html.push_str("\">");
        push_named(&line[link.range.clone()], html);
        html.push_str("</a>");
        copied = link.range.end;
    });
    push_named(&line[copied..], html);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_becomes_escaped_paragraphs_with_links() {
        assert_eq!(
            text_to_html(
                " <ä😀> www.x.org/a?b&c, \r\nto a@x.org\n \n\n[cid:a@x.org]\n",
                Links::Anchors,
                &Budget::new(Default::default())
            )
            .unwrap(),
            "<p>&lt;&auml;&#x1F600;&gt; <a href=\"http://www.x.org/a?b&c\">www.x.org/a?b&amp;c</a>,<br/>\
             to <a href=\"mailto:a@x.org\">a@x.org</a></p><p>[cid:a@x.org]</p>"
        );
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn links_never_overlap(line in "(a@x\\.com|mailto:|http://|x\\.org|[-/@ä ]){0,8}") {
            let mut last_end = 0;
            links::find(&line, |link| assert!(std::mem::replace(&mut last_end, link.range.end) <= link.range.start));
        }
    }
}

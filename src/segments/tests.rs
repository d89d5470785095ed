//! The cut itself. `__test__/latest.test.js` has a sample of each client and language.

use proptest::prelude::*;

use super::*;
use crate::{
    html::tokens::{Token, browser_tokens},
    mail::WholeBody,
    testing::seeded,
};

fn cut(text: &str, html: Option<&str>) -> Latest {
    let conversation = Conversation {
        name: "ada lane".into(),
        author: "ada lane ada".into(),
        topic: "order".into(),
        is_reply: true,
        ..Conversation::default()
    };
    let body = WholeBody { text: Some(text.to_owned()), html: html.map(str::to_owned), first_html_part: None };
    latest(&body, None, &conversation, &|_| false)
}

#[test]
fn a_reply_falls_into_three() {
    let history = "On 3 Mar 2025 at 09:30, Ben <ben@example.org> wrote:\n> Is it on its way?";
    let latest = cut(&format!("It left today.\n\n-- \nAda Lane\nBuyer\n\n{history}\n"), None);
    assert_eq!(latest.text, "It left today.");
    assert_eq!(latest.signature.as_deref(), Some("-- \nAda Lane\nBuyer"));
    assert_eq!(latest.history.as_deref(), Some(history));
}

#[test]
fn the_html_is_closed_where_it_is_cut_and_keeps_a_later_style_sheet() {
    let html = "<table><tr><td><b>It left today.</b><blockquote type=cite>Is it on its way?<br>Ben</blockquote></td></tr>\
        </table><style>b{color:red}</style>";
    let expected = "<table><tr><td><b>It left today.</b></td></tr></table><style>b{color:red}</style>";
    assert_eq!(cut("It left today.", Some(html)).html.as_deref(), Some(expected));
}

#[rustfmt::skip]
const LINES: &[&str] = &[
    "", "Hello Ben,", "It left the warehouse this morning, as we agreed.", "See my answers below.", "Thanks,", "Ada Lane",
    "-- ", "________________________________", "Tel. +44 20 7946 0142", "PS: one more thing.", "> Is it on its way?",
    ">> Earlier", "On 3 Mar 2025 at 09:30, Ben <ben@example.org> wrote:", "> On 2 Mar 2025 at 08:00, Cy wrote:",
    "From: Ben <ben@example.org>", "Sent: Monday, 3 March 2025 09:30", "To: Ada", "To", "Subject", "Subject: Order",
    "-----Original Message-----", "---------- Forwarded message ---------", "[Ada] yes", "[image: a.png]", "    indented",
    "\u{feff}On 3/3/25, 9:30 AM, \"Ben\" <ben@example.org> wrote:", "Sent from my iPhone", "发件人：本 <ben@example.org>",
    "Order mailing list", "To unsubscribe from this group, write to us.", "&gt;&nbsp;é", "[...]",
];

#[rustfmt::skip]
const TAGS: &[&str] = &[
    "<br>", "<br>", "<div>", "</div>", "<blockquote>", "</blockquote>", "<div class=gmail_quote>", "<hr>", "<pre>", "</pre>",
    "<div class=gmail_signature>", "<span style='color:red'>", "</span>", "<img src=cid:a>", "<table><tr><td>", "</table>",
];

fn letters_in(text: &str) -> Vec<char> {
    let mut letters: Vec<_> = text.chars().filter(|c| c.is_alphanumeric()).collect();
    letters.sort_unstable();
    letters
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_word_is_thrown_away_or_doubled(lines in prop::collection::vec(prop::sample::select(LINES), 0..24)) {
        let text = lines.join("\n");
        let latest = cut(&text, None);
        let pieces = [Some(latest.text), latest.signature, latest.history];
        prop_assert_eq!(letters_in(&pieces.into_iter().flatten().collect::<String>()), letters_in(&text));
    }

    #[test]
    fn every_element_of_the_html_is_closed_in_order(
        pieces in prop::collection::vec((prop::sample::select(TAGS), prop::sample::select(LINES)), 0..24),
    ) {
        let html: String = pieces.iter().map(|(tag, line)| format!("{tag}{}", line.replace('<', "&lt;"))).collect();
        let text = pieces.iter().map(|(_, line)| *line).collect::<Vec<_>>().join("\n");
        let (cut, mut open) = (cut(&text, Some(&html)).html.unwrap(), Vec::new());
        for token in browser_tokens(&cut) {
            match token {
                Token::Tag(tag) if tag.is_end => prop_assert_eq!(open.pop(), Some(tag.name().to_vec())),
                Token::Tag(tag) if !matches!(tag.name(), b"br" | b"hr" | b"img") => open.push(tag.name().to_vec()),
                _ => {}
            }
        }
        prop_assert!(open.is_empty());
    }
}

use std::borrow::Cow;

use proptest::prelude::*;

use super::*;
use crate::{
    error::{Error, Limit},
    limits::Limits,
};

fn to_text(html: &str) -> String {
    super::to_text(html, TextStyle::HTML_TO_TEXT, &Budget::new(Limits::default())).unwrap()
}

fn unwrapped(html: &str) -> String {
    super::to_text(html, TextStyle::UNWRAPPED, &Budget::new(Limits::default())).unwrap()
}

#[test]
fn text_stops_at_the_limit_on_rendered_bytes() {
    for row in ["<hr>", "<br>", "<pre>a\n\n</pre>"] {
        let html = format!("a{}{}a", "<blockquote>".repeat(20), row.repeat(10_000));
        let budget = Budget::new(Limits { max_rendered_bytes: Some(50_000), ..Limits::default() });
        let result = super::to_text(&html.replacen("<br>", "a<br>", 1), TextStyle::UNWRAPPED, &budget);
        assert!(matches!(result, Err(Error::Limit(Limit::RenderedBytes, _))), "{row}");
    }
}

#[track_caller]
fn check(html: &str, expected: &str) {
    assert_eq!(to_text(html), expected);
}

#[test]
fn paragraphs_and_lines() {
    check("<br> <p>a\r\n <b>b</b>c<br>d</p><p>&nbsp;</p><p>e", "a bc\nd\n\ne");
    check("<div>a<br></div><div>b</div><div><br></div><div>c</div><br>", "a\nb\n\nc");
    check("a<h2>Größe <a href=http://x/y>z</a></h2>b", "a\n\nGRÖSSE Z [http://x/y]\n\nb");
    check("a<pre>\r\n  b  &lt;\r\n\r\n<i>c</i> d\n</pre>e  f", "a\n\n  b  <\n\nc d\n\ne f");
    check("<table><tr><th>a<td>&nbsp;<td>b</tr><tr><td>c</td> <td>d</table>e", "a\tb\nc\td\n\ne");
}

#[test]
fn links_and_pictures() {
    check("<a href='http://x?a&amp;copy=1'>a</a>. <a href=#top>b</a>", "a [http://x?a&copy=1]. b");
    check("<a href=mailto:a@x>Ann</a> <a href=mailto:a@x> a@x</a>", "Ann [a@x] a@x");
    let html = "<a href=u><img alt='A &amp; B' src=cid:a></a><img src=b>";
    check(html, "A & B [cid:a] [u] [b]");
    assert_eq!(unwrapped(html), "A & B [u]");
}

#[test]
fn lists_and_quotes() {
    check("a<ul><li>b<br>c<ul><li>d</ul><li>e</ul>f", "a\n\n * b\n   c\n   * d\n * e\n\nf");
    check("<ol start=9><li>a<li>b<ol type=I start=14><li>c</ol></ol>", " 9. a\n 10. b\n     XIV. c");
    check("a<blockquote>b<p>c<blockquote>d</blockquote></blockquote>e", "a\n\n> b\n>\n> c\n>\n> > d\n\ne");
    check("</ul></blockquote><blockquote><ol type=a><li>a</blockquote>b", ">  a. a\n\nb");
}

#[test]
fn what_a_reader_does_not_see_is_left_out() {
    check("<head><title>no</title><xml><o:p>no</o:p></xml><style>no</style><p>a<script>b<c='</script>b", "ab");
    check("<!--[if mso]>no<![endif]--><!--[if !mso]><!-->a<!--<![endif]--><![if !vml]>b<![endif]>", "ab");
}

#[test]
fn text_after_an_open_head_or_an_odd_comment_is_shown() {
    check("<head><meta a=b>&nbsp;<o:x/><noscript>no</noscript>a<br>b", "a\nb");
    check("<!-- no --!>a<!--!> no --><!-->b<!--->c", "abc");
}

#[test]
fn addresses_keep_their_case_and_data_urls_are_left_out() {
    check("<h1>see x.org/aB <a href=http://x/aB>http://x/<wbr>aB</a> now</h1>", "SEE x.org/aB http://x/aB NOW");
    check("<a href='DATA:text/plain,b'><img alt=a src='data:image/png;base64,AAAA'></a>", "a");
}

#[test]
fn white_space_is_kept_inside_an_element_that_says_so() {
    for (html, expected) in [
        (
            "<div style='WHITE-SPACE: pre-wrap !important'>a  b\r\n<div><b>c\nd</b></div>e\nf</div>g\nh",
            "a  b\nc\nd\ne\nf\ng h",
        ),
        ("<p style=white-space:pre-line>a  b\nc<p>d\ne", "a b\nc\n\nd e"),
        ("<div><span style=white-space:pre>a\nb <i style=white-space:normal>c\nd</i></div>e\nf", "a\nb c d\ne f"),
    ] {
        assert_eq!(unwrapped(html), expected);
    }
}

#[test]
fn a_paragraph_with_no_margin_is_a_line() {
    for p in [
        "<p class=MsoNormal>",
        "<p class=x_MsoPlainText>",
        "<p style='margin:0 9px'>",
        "<p style='margin:9px;margin-bottom:.0001pt'>",
    ] {
        assert_eq!(
            unwrapped(&format!("{p}a&nbsp;</p>{p}b</p>\n{p}<o:p>&nbsp;</o:p></p>{p}c</p><p>d")),
            "a\u{a0}\nb\n\nc\n\nd"
        );
    }
    assert_eq!(unwrapped("<p class=MsoNormal style='margin:0 0 9pt'>a</p><p class=MsoNormal>b"), "a\n\nb");
}

#[test]
fn a_style_sheet_counts_by_name_and_class() {
    for (css, expected) in [
        ("<!-- /* a */ b, .x {white-space:pre-wrap} -->", "a\nb\n\nc"),
        ("P {margin-top:0;margin-bottom:0;}", "a b\nc"),
        ("p.x {margin:9px} p {margin:0}", "a b\n\nc"),
        ("@media print {p {margin:0} .x {white-space:pre}} td p, div.x {margin:0}", "a b\n\nc"),
    ] {
        assert_eq!(unwrapped(&format!("<style>{css}</style><p class='y x'>a\nb</p><p>c</p>")), expected, "{css}");
    }
}

#[test]
fn wraps_between_words_if_asked() {
    let (word, long) = ("ä".repeat(38), "x".repeat(90));
    let html = format!("<blockquote>{word} {word}<b>ö</b> a {long}");
    check(&html, &format!("> {word} {word}ö\n> a\n> {long}"));
    assert!(!unwrapped(&html).contains('\n'));
}

#[test]
fn references_are_decoded_as_browsers_do() {
    assert_eq!(unescape("&auml;&amp;lt; &nbsp &#8364;&#x1F600&#150;"), "ä&lt; \u{a0} €😀–");
    assert_eq!(unescape("&#0;&#xd800;&#99999999999;"), "\u{fffd}".repeat(3));
    assert!(matches!(unescape("a&b; &; &#; &#x &euro ?a&copy=1&"), Cow::Borrowed(_)));
}

#[test]
fn repeats_cost_linear_time_and_output() {
    for piece in ["<blockquote>a", "<ol><li>a", "<ul></blockquote>", "<a href=a>b", "<style>", "<!--", "&", "<b>a"] {
        let html = piece.repeat(50_000);
        assert!(to_text(&html).len() <= 10 * html.len(), "{piece}");
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(1000))]

    #[test]
    fn no_html_panics(html in "(</?(ol|ul|li|blockquote|pre|style|h1|td|hr|br|a href=ä)>?|<!--|&#?|[ä1; \n>]){0,30}") {
        to_text(&html);
    }
}

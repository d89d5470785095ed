use std::rc::Rc;

use proptest::prelude::*;

use super::*;
use crate::{
    error::{Error, Limit},
    limits::Limits,
};

const LINK: &str = r#"target="_blank" rel="noopener noreferrer""#;

fn within(html: &str, own: &str, remote_images: RemoteImages, max_rendered_bytes: Option<usize>) -> Result<String> {
    let own = Rc::new(own.to_owned());
    let budget = Budget::new(Limits { max_rendered_bytes, ..Limits::default() });
    sanitize(html, &mut |url| Ok((url == "cid:a").then(|| Rc::clone(&own))), remote_images, &budget)
}

fn without_container(html: &str) -> String {
    html.split_once('>').unwrap().1.strip_suffix("</div>").unwrap().to_owned()
}

fn safe(html: &str) -> String {
    without_container(&within(html, "/a", RemoteImages::Block, None).unwrap())
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (html, expected) in cases {
        assert_eq!(safe(html), *expected, "{html}");
    }
}

#[test]
fn nothing_runs_submits_or_names_itself_in_the_page() {
    check(&[
        ("<script>a</script><title>b</title><iframe src=x>c</iframe><template><p>d</template>e", "e"),
        ("<p onclick=a id=b class=c name=d tabindex=1 popover contenteditable data-x=e>f", "<p>f</p>"),
        ("<form action=x><input value=Pay><input type=hidden value=t><button>Go</button></form>", "<div>PayGo</div>"),
        ("<svg onload=a><style>b</style><text>c</text></svg><math><mi>d</mi></math>", "cd"),
        ("<video poster=//x src=//x>a</video><object data=//x>b</object><embed src=//x>", "ab"),
        ("<p title='\"><script>'>&lt;b&gt;", "<p title=\"&quot;&gt;&lt;script&gt;\">&lt;b&gt;</p>"),
    ]);
}

#[test]
fn a_link_is_absolute_and_opens_apart_from_the_page() {
    for url in ["javascript:a", " jav&#9;ascript:a", "data:text/html,a", "/a", "//x/a", "https:/a", "#a", "cid:b"] {
        assert_eq!(safe(&format!("<a href='{url}'>b</a>")), "<a>b</a>", "{url}");
    }
    for (url, kept) in [("HTTPS://x/(a)?b&amp;c", None), ("mailto:a@x", None), ("cid:a", Some("/a"))] {
        assert_eq!(safe(&format!("<a href='{url}'>b")), format!("<a href=\"{}\" {LINK}>b</a>", kept.unwrap_or(url)));
    }
    for own in ["data:text/html,a", "blob:https://x/1", "javascript:a"] {
        assert!(!within("<a href=cid:a>", own, RemoteImages::Block, None).unwrap().contains("href"), "{own}");
    }
}

#[test]
fn only_the_messages_own_pictures_load() {
    check(&[
        ("<img src=cid:a srcset='https://x/b 2x'><img srcset='cid:a 2x'>", r#"<img src="/a"><img src="/a">"#),
        ("<img src=https://x/a alt=b>", r#"<img data-remote-src="https://x/a" alt="b">"#),
        ("<img data-remote-src=/a><img src=data:text/html,a>", "<img><img>"),
        ("<img src='data:image/gif;base64,R0\r\nlG'>", r#"<img src="data:image/gif;base64,R0lG">"#),
        ("<body background=cid:a>", r#"<div style="background-image:url('/a')"></div>"#),
        ("<p style='background:red URL(&quot;cid:a&quot;)'>", r#"<p style="background:red url('/a')"></p>"#),
        (r"<p style='background:red u\72l(https://x/a)'>", r#"<p style="background:red none"></p>"#),
        ("<p style='background:image-set(\"https://x/a\" 1x);cursor:url(cid:a);--a:url(b);color:var(--a)'>", "<p></p>"),
    ]);
}

#[test]
fn a_remote_picture_loads_on_request_and_a_relative_one_never() {
    let loading = |url: &str| {
        let html = format!("<img src='{url}'><p style='background:url(\"{url}\")'>");
        without_container(&within(&html, "/a", RemoteImages::Load, None).unwrap())
    };
    assert_eq!(
        loading("https://x/a)"),
        r#"<img src="https://x/a)" referrerpolicy="no-referrer"><p style="background:url('https://x/a%29')"></p>"#
    );
    for url in ["/a", "../a", "//x/a", "https:a", "https:/a", "file:///a", "cid:b", ""] {
        assert_eq!(loading(url), r#"<img><p style="background:none"></p>"#, "{url}");
    }
}

#[test]
fn a_sender_cannot_forge_a_slot() {
    for slot in ["\u{1}0\u{1}", "&#1;0&#1;", r"\1 0\1 "] {
        let html = format!("<img src=cid:a><img src='{slot}' alt='{slot}' style='font:\"{slot}\" {slot}'>{slot}");
        assert_eq!(safe(&html).matches("/a").count(), 1, "{slot}");
    }
}

#[test]
fn nothing_leaves_its_box() {
    check(&[
        ("<p style='position:fixed;top:0;z-index:9;transform:scale(9);translate:0 -9em;zoom:9'>", "<p></p>"),
        ("<p style='outline:999px solid;box-shadow:0 0 0 999px;border-image-outset:99;width:100vw'>", "<p></p>"),
        (
            "<p style='margin:-9em 1px;margin-top:calc(0px - 9em);text-indent:-9999px;text-indent:-.25in'>",
            r#"<p style="margin:0 1px;text-indent:0;text-indent:-0.25in"></p>"#,
        ),
        ("</div></td></table></body><td>a<plaintext>", "a<pre></pre>"),
        ("<dd>a<dd>b", r#"<div style="margin-left:40px">a</div><div style="margin-left:40px">b</div>"#),
    ]);
}

#[test]
fn a_rule_that_may_show_an_element_keeps_it() {
    let shows = |css: &str| safe(&format!("<style>.d{{display:none}}{css}</style><p class=d>Total")).contains("Total");
    for css in [
        "@media screen and (min-width:480px){.d{display:block}}",
        "@media (width >= 480px){.d{display:block}}",
        "@supports (display:grid){.d{display:grid}}",
        "p:first-child{display:block}",
        "h1 + .d:not(.e) {display:block}",
        "[class=d]{display:block}",
    ] {
        assert!(shows(css), "{css}");
    }
    for css in [
        "@media (max-width:480px){.d{display:block}}",
        "@media (prefers-color-scheme:dark){.d{display:block}}",
        ".d:first-child{color:red;display:none}",
        ".d .e:first-child{display:block}",
        "*::before,.d:after{display:block}",
    ] {
        assert!(!shows(css), "{css}");
    }
}

#[test]
fn a_box_that_keeps_an_aspect_ratio_shows_its_content() {
    let boxed = |padding| safe(&format!("<p style='height:0;overflow:hidden;{padding}'>a"));
    for padding in ["padding-bottom:50%", "padding-top:50%", "padding:0 0 50%"] {
        assert_eq!(boxed(padding), format!(r#"<p style="overflow:hidden;{padding}">a</p>"#));
    }
    assert_eq!(boxed("padding:0 9px"), "");
}

#[test]
fn hidden_elements_go_and_visible_words_stay() {
    for style in
        ["display: NONE !important", "max-height:0;overflow:hidden", "opacity:0", "position:absolute;left:-99em"]
    {
        assert_eq!(safe(&format!("<div style='{style}'>a<div><img src=cid:a></div>b</div>c")), "c", "{style}");
    }
    check(&[
        ("<style>.a{display:none}</style><p class=a>a<p hidden>b<p>c", "<p>c</p>"),
        (
            "<style>.a{display:none} @media screen{div .a{display:block}}</style><div><p class=a>a",
            "<div><p style=\"display:none;display:block\">a</p></div>",
        ),
        (
            "<i style=visibility:hidden>a<b style=visibility:visible>b",
            r#"<i style="visibility:hidden"><b style="visibility:visible">b</b></i>"#,
        ),
        ("<font hidden><div>a</font>b", "b"),
        ("<head><body style=display:none>a</body>b<o:p>c</o:p><noscript>d</noscript>", "<div>a</div>bcd"),
        ("<table>a<tr><td>b", "<table><tbody><tr><td>a</td></tr><tr><td>b</td></tr></tbody></table>"),
    ]);
}

#[test]
fn the_look_stays() {
    check(&[
        (
            "<table width=9> <form><tr><td colspan=2 align=right><font face=Arial color=red>a<td>b</table>",
            "<table width=\"9\"><tbody><tr><td align=\"right\" colspan=\"2\"><font color=\"red\" face=\"Arial\">a</font>\
             </td><td>b</td></tr></tbody></table>",
        ),
        (
            "<body bgcolor=000080 text=white>a",
            r#"<div bgcolor="000080" style="background-color:#000080;color:white">a</div>"#,
        ),
        (
            "<p style=\"font:9pt/2 'A B',serif;color:rgb(1,2,3)\">",
            r#"<p style="font:9pt / 2 &quot;A B&quot;, serif;color:rgb(1, 2, 3)"></p>"#,
        ),
        ("<p><b>a<p>b</b>c", "<p><b>a</b></p><p><b>b</b>c</p>"),
        ("<b><p>a</b></p>b", "<b><p>a</p></b>b"),
        ("<h1><b><h2></b><h3>a", "<h1><b><h2></h2></b></h1><h3>a</h3>"),
        ("<pre>\n\n a</pre>", "<pre><br> a</pre>"),
        ("<p class=x_MsoNormal>a", r#"<p style="margin:0">a</p>"#),
    ]);
}

#[test]
fn a_style_sheet_is_written_into_the_elements_that_it_matches() {
    let sheet =
        "<style><!-- @import 'x'; /* a */ p.a, #b {color:red} p {color:blue; margin:0 !important} p:hover {color:tan}
        div > i {color:lime} @font-face {font-family:x} @media (max-width:9px) {p {display:none}} --></style>";
    assert_eq!(
        safe(&format!("{sheet}<p class='c a' style=margin:1px><i></i><div><i>")),
        r#"<p style="color:blue;color:red;margin:1px;margin:0"><i></i></p><div><i style="color:lime"></i></div>"#
    );
}

#[test]
fn nesting_is_bounded_and_loses_no_word() {
    for tag in ["<div>", "<b>", "<table><td>", "<ul><li>", "<span><font size=1>"] {
        let html = safe(&format!("{tag}word").repeat(400));
        assert_eq!(html.matches("word").count(), 400, "{tag}");
        assert!(!crate::html::depth::is_deeper_than(&html, 210), "{tag}");
    }
    assert!(safe(&format!("{}a{}b", "<div>".repeat(300), "</div>".repeat(299))).ends_with("</div>b</div>"));
    let deep_css = format!("<style>{}</style><p style='color:{}'>", "@media{".repeat(50_000), "rgb(".repeat(50_000));
    assert_eq!(safe(&deep_css), "<p></p>");
}

#[test]
fn a_long_run_of_escaped_characters_comes_out_unchanged() {
    let run = "&amp;©&nbsp;".repeat(200);
    let html = format!(r#"<a href="https://x/?{run}" {LINK} title="{run}">{run}&lt;</a>"#);
    assert_eq!(safe(&format!("{html}<img src=cid:a>")), format!(r#"{html}<img src="/a">"#));
}

#[test]
fn what_is_repeated_counts_against_the_limit() {
    let long = "a".repeat(1000);
    for html in ["<img src=cid:a>".repeat(20), format!("<p><b title={long}>{}", "<p>a".repeat(20))] {
        let render = |limit| within(&html, &long, RemoteImages::Block, limit);
        let length = render(None).unwrap().len();
        assert!(render(Some(length)).is_ok());
        assert!(matches!(render(Some(length - 1)), Err(Error::Limit(Limit::RenderedBytes, _))));
    }
}

#[test]
fn plain_text_keeps_its_lines_and_gets_links() {
    let html = from_plain_text("1 < 2\n\n  @ada setup.py www.x.org/?a&b\n", &Budget::new(Limits::default())).unwrap();
    assert_eq!(
        without_container(&without_container(&html)),
        format!("1 &lt; 2\n\n  @ada setup.py <a href=\"http://www.x.org/?a&amp;b\" {LINK}>www.x.org/?a&amp;b</a>\n")
    );
}

fn tag_soup() -> impl Strategy<Value = String> {
    let names =
        "a b font span p div li dd ul dl h1 h2 pre table caption colgroup col tbody tr td br hr img body form center";
    let tag = (prop::sample::select(names.split(' ').collect::<Vec<_>>()), 0..9).prop_map(|(name, form)| match form {
        0..4 => format!("<{name} href=x>"),
        4..6 => format!("</{name}>"),
        6 => format!("<{name} href=x>#"),
        7 => format!("<{name}> "),
        _ => "#".to_owned(),
    });
    prop::collection::vec(tag, 0..60).prop_map(|tags| tags.concat())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn a_parser_reads_the_result_as_it_stands_and_no_word_is_lost(html in tag_soup()) {
        let result = within(&html, "", RemoteImages::Block, None).unwrap();
        prop_assert_eq!(result.matches('#').count(), html.matches('#').count());
        // Had `ammonia` moved or added a tag, the result would not be as long as what was counted.
        prop_assert!(within(&html, "", RemoteImages::Block, Some(result.len())).is_ok());
        prop_assert!(within(&html, "", RemoteImages::Block, Some(result.len() - 1)).is_err());
        let page = format!("<ul><li><div>{result}</div></li></ul>");
        let mut parser = ammonia::Builder::default();
        parser.add_tags(["font", "tfoot"]).add_generic_attributes(["style"]).link_rel(None);
        prop_assert_eq!(parser.clean(&page).to_string(), page);
    }
}

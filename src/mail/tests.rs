use super::*;
use crate::{
    error::{Error, Limit},
    limits::Limits,
    testing::{from_ada, multipart},
};

const PDF: &str = "Content-Type: application/pdf; name=a.pdf\r\n\r\n%PDF-1.4";

fn with_mail<T>(raw: &str, reading: Reading, look: impl FnOnce(&Mail<'_>) -> T) -> T {
    look(&read(&Workspace::new(raw.as_bytes(), Limits::default()), reading).unwrap())
}

fn body_of(parts: &[&str]) -> WholeBody {
    with_mail(&from_ada(&multipart("mixed", parts)), Reading::THOROUGH, |mail| mail.whole_body().unwrap())
}

#[test]
fn the_files_of_an_attached_message_follow_it_and_are_not_the_inputs_own() {
    let inner = format!("Content-Type: message/rfc822\r\n\r\nFrom: ben@example.com\r\n{PDF}");
    let raw = from_ada(&multipart("mixed", &["\r\nHello", &inner]));
    let files = |mail: &Mail<'_>| -> Vec<_> {
        mail.files().map(|leaf| (mail.type_of(leaf).to_owned(), mail.is_own_message(leaf.message))).collect()
    };
    let expected = [("message/rfc822".to_owned(), true), ("application/pdf".to_owned(), false)];
    assert_eq!(with_mail(&raw, Reading::THOROUGH, files), expected);
    assert_eq!(with_mail(&raw, Reading::PLAIN, files), expected[..1]);
}

#[test]
fn text_and_html_each_take_their_alternative_and_all_other_pieces() {
    let alternatives = multipart("alternative", &["\r\nplain", "Content-Type: text/html\r\n\r\n<b>rich</b>"]);
    let body = body_of(&[&alternatives, PDF, "\r\n1 < 2"]);
    assert_eq!(body.text.as_deref(), Some("plain\n1 < 2"));
    assert_eq!(body.html.as_deref(), Some("<b>rich</b>\n<p>1 &lt; 2</p>"));
}

#[test]
fn a_stub_of_exchange_is_body_but_a_long_file_of_that_name_is_not() {
    let stub = |text: &str| format!("Content-Disposition: attachment; filename=ATT00001.txt\r\n\r\n{text}");
    assert_eq!(body_of(&["\r\nabove", PDF, &stub("below")]).text.as_deref(), Some("above\nbelow"));
    assert_eq!(body_of(&["\r\nabove", PDF, &stub(&"log ".repeat(300))]).text.as_deref(), Some("above"));
}

#[test]
fn a_sender_with_no_address_is_known_by_name() {
    let from = with_mail("From: Ada Roe:;\r\n\r\n", Reading::PLAIN, |mail| mail.envelope().summary().from.unwrap());
    assert_eq!((from.name.as_deref(), from.address), (Some("Ada Roe"), None));
}

#[test]
fn an_mbox_is_refused_unless_the_reading_allows_it() {
    let raw = format!("From - Mon Mar  3 09:30:00 2025\n{}\n\n", from_ada(PDF)).repeat(2);
    let workspace = Workspace::new(raw.as_bytes(), Limits::default());
    assert!(matches!(read(&workspace, Reading::THOROUGH), Err(Error::MultipleMessages)));
    let mail = read(&workspace, Reading { allows_several_messages: true, ..Reading::THOROUGH }).unwrap();
    assert!(mail.has_several_messages() && mail.files().count() == 2);
}

#[test]
fn limits_count_across_nested_messages() {
    let raw = from_ada("Content-Type: message/rfc822\r\n\r\n").repeat(5) + &from_ada(PDF);
    let workspace = Workspace::new(raw.as_bytes(), Limits { max_parts: 5, ..Limits::default() });
    assert!(matches!(read(&workspace, Reading::THOROUGH), Err(Error::Limit(Limit::Parts, 5))));
}

fn read_bytes<T>(entity: impl AsRef<[u8]>, look: impl FnOnce(&Mail<'_>, WholeBody) -> T) -> T {
    let raw = [from_ada("").as_bytes(), entity.as_ref()].concat();
    let workspace = Workspace::new(&raw, Limits::default());
    let mail = read(&workspace, Reading::THOROUGH).unwrap();
    look(&mail, mail.whole_body().unwrap())
}

/// The text, and then each file as its name and type.
fn contents(entity: impl AsRef<[u8]>) -> Vec<String> {
    read_bytes(entity, |mail, body| {
        let files = mail.files().map(|leaf| format!("{} {}", leaf.name.as_deref().unwrap_or("-"), mail.type_of(leaf)));
        body.text.into_iter().chain(files).collect()
    })
}

#[test]
fn a_meta_tag_counts_where_no_header_names_a_charset_and_the_page_is_not_utf8() {
    for (parameter, word, expected) in [
        ("", &b"\xb1"[..], "ą"),
        ("; charset=us-ascii", b"\xb1", "ą"),
        ("; charset=latin1", b"\xb1", "±"),
        ("", "ä".as_bytes(), "ä"),
    ] {
        let start = format!("Content-Type: text/html{parameter}\r\n\r\n<meta charset=iso-8859-2>");
        assert_eq!(contents([start.as_bytes(), word].concat()), [expected]);
    }
}

#[test]
fn text_that_cannot_be_decoded_gives_a_warning_that_names_its_charset() {
    let warnings = |entity: &[u8]| read_bytes(entity, |mail, body| mail.charset_warnings(&body).unwrap());
    for (entity, label) in [
        (&b"Content-Type: text/plain; charset=ISO-2022-KR\r\n\r\n\x1b$)C\x0eH8\x0f"[..], "\"ISO-2022-KR\""),
        (b"Content-Type: text/html; charset=utf-8\r\n\r\nM\xe4rz", "\"utf-8\""),
        ("Content-Type: text/plain; charset=latin1\r\n\r\nMärz".as_bytes(), "\"latin1\""),
        ("Content-Type: text/plain; charset=gbk\r\n\r\n你好发票".as_bytes(), "\"gbk\""),
        (b"Content-Type: text/plain; charset=utf-16\r\n\r\nHello, friend.", "\"utf-16\""),
        (b"Content-Type: text/plain; charset=utf-7\r\n\r\n1+1=2", "\"utf-7\""),
        (b"Subject: =?latin1?Q?M=C3=A4rz?=\r\n\r\n", "\"latin1\""),
        (b"Subject: =?hz-gb-2312?Q?~{<:~}?=\r\n\r\n", "\"hz-gb-2312\""),
    ] {
        assert!(matches!(&warnings(entity)[..], [warning] if warning.message.contains(label)), "{label}");
    }
    assert_eq!(warnings("Subject: =?x?Q?a?=\r\n\r\n\u{fffd}".as_bytes()), []);
    assert_eq!(warnings(b"Content-Type: text/plain; charset=latin1\r\n\r\n\xc3\xa4 is M\xe4rz"), []);
    assert_eq!(warnings(b"Content-Type: text/plain; charset=utf-7\r\n\r\nM+AOQ-rz ~ \\"), []);
}

#[test]
fn raw_headers_are_read_in_the_charset_of_the_body_if_they_fit_it() {
    for (label, raw, expected) in [
        ("windows-1250", &b"\xe8. 5"[..], "č. 5"),
        ("gb2312", b"\xb7\xa2\xc6\xb1", "发票"),
        ("windows-1251", "März".as_bytes(), "März"),
        ("latin1", b"\xc4\xee\xe3\xee\xe2\xee\xf0 \xe0\xf0\xe5\xed\xe4\xfb", "Договор аренды"),
    ] {
        let text = format!("Content-Type: text/plain; charset={label}\r\n\r\na");
        let entity = format!("Subject: #\r\n{}", multipart("mixed", &[&text, &PDF.replace("a.pdf", "\"#\"")]));
        read_bytes(entity.split('#').map(str::as_bytes).collect::<Vec<_>>().join(raw), |mail, _| {
            assert_eq!(mail.envelope().subject().unwrap(), expected);
            assert_eq!(mail.files().next().unwrap().name.as_deref(), Some(expected));
        });
    }
}

#[test]
fn a_misspelt_multipart_is_split() {
    for declared in ["multipart", "multipart/", "mulitpart/mixed", "Multi-Part/Mixed", "multipart / mixed"] {
        let entity = multipart("mixed", &["\r\nHello", PDF]).replace("multipart/mixed", declared);
        assert_eq!(contents(entity), ["Hello", "a.pdf application/pdf"], "{declared}");
    }
}

#[test]
fn of_two_content_types_the_first_with_a_name_counts() {
    for (first, expected) in [("text/plain", "b.csv text/csv"), ("text/plain; name=a.txt", "a.txt text/plain")] {
        let part = format!("Content-Type: {first}\r\nContent-Type: text/csv; name=b.csv\r\n\r\na,b");
        assert_eq!(contents(multipart("mixed", &["\r\nHello", &part])), ["Hello", expected]);
    }
}

#[test]
fn ids_lose_their_comments_folds_and_encoded_words() {
    for id in ["<a@x> (by <b@y>)", "(b) <a\r\n @x>", "a@x (b)", "<=?us-ascii?Q?a?=\r\n =?us-ascii?Q?@x?=>"] {
        assert_eq!(
            read_bytes(format!("Message-ID: {id}\r\n\r\n"), |mail, _| mail.envelope().message_id()).unwrap(),
            "<a@x>"
        );
    }
    for id in ["<a@x> (b)", "<=?us-ascii?Q?a?=\r\n =?us-ascii?Q?@x?=>"] {
        read_bytes(format!("Content-ID: {id}\r\n\r\n"), |mail, _| assert_eq!(mail.tree().root().cid(), Some("a@x")));
    }
}

#[test]
fn a_second_content_type_counts_if_its_boundary_occurs() {
    let types = "Content-Type: text/plain\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n";
    let parts = format!("--b\r\n{PDF}\r\n--b--\r\n");
    assert_eq!(contents(format!("{types}Hello\r\n{parts}")), ["Hello", "a.pdf application/pdf"]);
    assert_eq!(contents(format!("{types}This is MIME.\r\n{parts}")), ["a.pdf application/pdf"]);
    assert_eq!(contents(format!("{types}Hello")), ["Hello"]);
}

#[test]
fn a_body_with_a_misspelt_type_is_still_the_body() {
    for declared in ["text/html, charset=utf-8", "text/htm", "text\\html", "html/text", "text / html"] {
        assert_eq!(contents(format!("Content-Type: {declared}\r\n\r\na<br>b")), ["a\nb"], "{declared}");
    }
    for declared in
        ["text/plian", "text/plane", "text/x-plain", "plain/text", "text/text", "charset=utf-8", "text/plain."]
    {
        assert_eq!(contents(format!("Content-Type: {declared}\r\n\r\na<br>b")), ["a<br>b"], "{declared}");
    }
    assert_eq!(contents("Content-Type: text/csv\r\nContent-Disposition: attachment\r\n\r\na"), ["- text/csv"]);
    assert_eq!(contents("Content-Type: pdf\r\n\r\n%PDF-1.4"), ["- application/pdf"]);
}

#[test]
fn a_footer_among_the_alternatives_replaces_nothing() {
    let [plain, footer] = ["\r\nRoom four", "\r\nThe list"];
    let [html_part, html_footer] =
        ["Room four", "The list"].map(|text| format!("Content-Type: text/html\r\n\r\n<p>{text}"));
    let body = |parts: &[&str]| read_bytes(multipart("alternative", parts), |_, body| body);
    assert_eq!(body(&[plain, &html_part, &html_footer]).html.unwrap(), "<p>Room four\n<p>The list");
    assert_eq!(body(&[plain, &html_part, footer]).text.unwrap(), "Room four\nThe list");
    assert_eq!(body(&[&html_part, footer]).text.unwrap(), "Room four\nThe list");
    let repeated = body(&[&html_part, plain, plain, &html_part]);
    assert_eq!([repeated.text.unwrap(), repeated.html.unwrap()], ["Room four", "<p>Room four"]);
}

#[test]
fn names_and_types_are_found_where_senders_misplace_them() {
    for (headers, expected) in [
        ("application/pdf; filename=a.pdf", "a.pdf application/pdf"),
        ("application/pdf\r\nContent-Disposition: attachment; name=a.pdf", "a.pdf application/pdf"),
        ("document/pdf; name=a.pdf", "a.pdf application/pdf"),
        ("application/xml; name=a.xml", "a.xml application/pdf"),
        ("image/jpeg; name=a.jpg", "a.jpg application/pdf"),
        ("application/x-any; name=a.pdf", "a.pdf application/pdf"),
        ("application/illustrator; name=a.ai", "a.ai application/illustrator"),
    ] {
        assert_eq!(contents(format!("Content-Type: {headers}\r\n\r\n%PDF-1.4")), [expected]);
    }
}

#[test]
fn a_mime_message_named_msg_is_opened() {
    let entity = format!("Content-Type: application/vnd.ms-outlook; name=a.msg\r\n\r\n{}", from_ada(PDF));
    assert_eq!(contents(entity), ["a.msg message/rfc822", "a.pdf application/pdf"]);
}

#[test]
fn text_that_only_starts_like_a_file_is_no_file() {
    for text in ["%PDF-1.7 is its first line.", "GIF89a is a format."] {
        assert_eq!(contents(format!("\r\n{text}")), [text]);
    }
    assert_eq!(contents("\r\n%PDF-1.7\n1 0 obj"), ["- application/pdf"]);
}

#[test]
fn only_a_data_url_that_is_a_picture_gives_a_file() {
    let html_part = "Content-Type: text/html\r\n\r\na<img src='data:text/plain;base64,QUJD'><img src='data:;base64,R0lGODlhAQABAAAA'>";
    assert_eq!(contents(html_part), ["a", "- image/gif"]);
}

//! Each sample is stored as TNEF and as `.msg`, and both must give the same MIME.

use std::io::{Cursor, Read};

use super::tag::*;
use crate::{
    error::{Error, Limit},
    formats::{Unreadable, msg, testing::*},
    limits::{Budget, Limits},
};

fn mime_text(sample: &Sample) -> String {
    String::from_utf8(sample.open().mime).unwrap()
}

fn header(sample: &Sample) -> String {
    mime_text(sample).split("MIME-Version").next().unwrap().to_owned()
}

#[test]
fn files_keep_their_order_names_and_bytes() {
    let large: Vec<u8> = (0..300_000u32).map(|n| (n % 251) as u8).collect();
    let long_name = format!("{}.pdf", "Überweisung 請求書 ".repeat(9));
    let sample = Sample::default().file("z \"1\".bin", &large, &[]).file(&long_name, b"%PDF", &[]).file("e", b"", &[]);
    let opened = sample.open();
    assert_eq!(files(&opened.mime), [file("z \"1\".bin", &large), file(&long_name, b"%PDF"), file("e", b"")]);
    assert_eq!(opened.damage, None);
    assert!(opened.mime.is_ascii() && opened.mime.split(|&byte| byte == b'\n').all(|line| line.len() < 100));
}

#[test]
fn the_type_is_the_mime_tag_or_else_from_the_name() {
    for (tag, expected) in [
        ("Image/GIF; x=1", "image/gif"),
        ("", "application/pdf"),
        ("nonsense", "application/pdf"),
        ("multipart/appledouble", "application/pdf"),
    ] {
        let mime = mime_text(&Sample::default().file("a.pdf", b"x", &[text(ATTACH_MIME_TAG, tag)]));
        assert!(mime.contains(&format!("Content-Type: {expected}; name=\"a.pdf\"")), "{mime}");
    }
}

#[test]
fn eight_bit_names_follow_the_code_page_also_in_embedded_messages() {
    let named = [ansi(ATTACH_LONG_FILENAME, b"\xf1\xf7\xe5\xf2.bin"), binary(ATTACH_DATA, b"x")];
    for hint in [number(MESSAGE_CODEPAGE, 1251), number(INTERNET_CODEPAGE, 20866), number(LOCALE, 0x419)] {
        let sample = Sample::new(&[hint]).attach(&named).embed(Sample::default().attach(&named), &[]);
        let outer = files(&sample.open().mime);
        assert_eq!(outer[0].0, "счет.bin");
        assert_eq!(files(&outer[1].1)[0].0, "счет.bin");
    }
}

#[test]
fn headers_come_from_properties_with_smtp_addresses() {
    let exchange = "/O=ORG/OU=SITE/CN=RECIPIENTS/CN=A@B";
    let sample = Sample::new(&[
        text(SENDER_NAME, "Ann"),
        text(SENDER_ADDRESS, exchange),
        text(SENDER_SMTP_ADDRESS, "ann@example.com"),
        text(SUBJECT, "Plans"),
        time(SUBMIT_TIME, 1_000_000_000),
        text(MESSAGE_ID, "<1@example.com>"),
    ])
    .recipient(&[text(DISPLAY_NAME, "Bo"), text(ADDRESS, exchange)])
    .recipient(&[text(DISPLAY_NAME, "Cy, D"), text(ADDRESS, exchange), text(SMTP_ADDRESS, "cy@example.com")])
    .recipient(&[text(ADDRESS, "cc@example.com"), number(RECIPIENT_TYPE, 2)])
    .recipient(&[text(ADDRESS, "bcc@example.com"), number(RECIPIENT_TYPE, 0x1000_0003)]);
    assert_eq!(
        header(&sample),
        "From: \"Ann\" <ann@example.com>\r\nTo: \"Bo\":;,\r\n \"Cy, D\" <cy@example.com>\r\nCc: <cc@example.com>\r\n\
         Bcc: <bcc@example.com>\r\nSubject: Plans\r\nDate: Sun, 9 Sep 2001 01:46:40 +0000\r\n\
         Message-ID: <1@example.com>\r\n"
    );
}

#[test]
fn transport_headers_are_kept_but_not_those_about_the_old_content() {
    let transport = "Microsoft Mail Internet Headers Version 2.0\r\nReceived: from a\n\tby b\r\nSubject: Sent\r\n\
        Content-Type: multipart/mixed;\r\n boundary=old\r\nMIME-Version: 1.0\r\nTo:\r\n\r\nX-In-Body: 1\r\n";
    let sample = Sample::new(&[text(TRANSPORT_HEADERS, transport), text(SUBJECT, "Stored")])
        .recipient(&[text(ADDRESS, "to@example.com")]);
    assert_eq!(header(&sample), "Received: from a\r\n\tby b\r\nSubject: Sent\r\nTo: <to@example.com>\r\n");
}

#[test]
fn an_exchange_sender_gets_the_address_that_the_same_person_has_as_creator() {
    for (creator, from) in
        [("/o=org/cn=ann", "From: \"Ann\" <ann@example.com>\r\n"), ("/O=ORG/CN=BO", "From: \"Ann\":;\r\n")]
    {
        let sample = Sample::new(&[
            text(SENDER_NAME, "Ann"),
            text(SENDER_ADDRESS, "/O=ORG/CN=ANN"),
            text(CREATOR_ADDRESS, creator),
            text(CREATOR_SMTP_ADDRESS, "ann@example.com"),
        ]);
        assert_eq!(header(&sample), from);
    }
}

#[test]
fn the_recipient_table_wins_only_over_a_stored_name_with_no_address() {
    for (stored, expected) in [
        ("To: Bo\r\n", "To: \"Bo\" <bo@example.com>\r\n"),
        ("To: list@example.com\r\n", "To: list@example.com\r\n"),
        ("To: Bo, list@example.com\r\n", "To: Bo, list@example.com\r\n"),
        ("To: undisclosed-recipients:;\r\n", "To: undisclosed-recipients:;\r\n"),
    ] {
        let sample = Sample::new(&[text(TRANSPORT_HEADERS, stored)]);
        assert_eq!(header(&sample.recipient(&[text(DISPLAY_NAME, "Bo"), text(ADDRESS, "bo@example.com")])), expected);
    }
}

#[test]
fn a_transport_header_keeps_what_follows_its_colon() {
    let sample = Sample::new(&[text(TRANSPORT_HEADERS, "A:b\r\nC:\r\n\td\r\n")]);
    assert_eq!(header(&sample), "A:b\r\nC:\td\r\n");
}

/// Users find repeats of an embedded message by its hash, so its bytes must not change between releases.
#[test]
fn the_bytes_of_a_message_are_pinned() {
    let sample =
        Sample::new(&[text(SUBJECT, "Plans"), text(BODY, "Hi")]).file("this name just fills a line.bin", b"a", &[]);
    let expected = "Subject: Plans
MIME-Version: 1.0
Content-Type: multipart/mixed;
 boundary=\"=_PZqAiVITCANO0_oDC4ewyzo4\"

--=_PZqAiVITCANO0_oDC4ewyzo4
Content-Type: text/plain; charset=utf-8
Content-Transfer-Encoding: base64

SGk=

--=_PZqAiVITCANO0_oDC4ewyzo4
Content-Type: application/octet-stream; name=\"this name just fills a line.bin\"
Content-Disposition: attachment; filename=\"this name just fills a line.bin\"
Content-Transfer-Encoding: base64

YQ==

--=_PZqAiVITCANO0_oDC4ewyzo4--
";
    assert_eq!(mime_text(&sample), expected.replace('\n', "\r\n"));
}

#[test]
fn long_transport_lines_are_folded_without_an_empty_line() {
    let word = "x".repeat(950);
    let sample = Sample::new(&[text(TRANSPORT_HEADERS, &format!("A: b\r\n {word} {word}\r\n"))]);
    assert_eq!(header(&sample), format!("A: b\r\n {word}\r\n {word}\r\n"));
}

#[test]
fn no_property_can_add_a_header() {
    for end in ["\r\n", "\n", "\r", "\r\n\r\n"] {
        let evil = |id| text(id, &format!("a@example.com{end}X-Evil: 1"));
        let own = [SUBJECT, SENDER_NAME, SENDER_ADDRESS, MESSAGE_ID, REFERENCES, IN_REPLY_TO].map(evil);
        let attached = [ATTACH_LONG_FILENAME, ATTACH_MIME_TAG, ATTACH_CONTENT_ID, ATTACH_CONTENT_LOCATION].map(evil);
        let sample = Sample::new(&own)
            .recipient(&[DISPLAY_NAME, ADDRESS].map(evil))
            .attach(&[&attached[..], &[binary(ATTACH_DATA, PNG), number(ATTACH_HIDDEN, 1)]].concat())
            .embed(Sample::new(&[text(TRANSPORT_HEADERS, "A: b\rX-Evil: 1")]), &[evil(DISPLAY_NAME)]);
        let mime = mime_text(&sample);
        assert!(mime.contains("X-Evil") && !mime.split(['\r', '\n']).any(|line| line.starts_with("X-Evil")), "{mime}");
    }
}

#[test]
fn only_body_pictures_are_inline_and_have_a_content_id() {
    let html = br#"<IMG SRC = "CID:shown%401"><td background=http://h/b.png><a href="cid:linked">cid:unused</a>"#;
    let id = |id| text(ATTACH_CONTENT_ID, id);
    let sample = Sample::new(&[binary(HTML, html)])
        .file("shown.png", PNG, &[id("<shown@1>")])
        .file("located.png", PNG, &[text(ATTACH_CONTENT_LOCATION, "http://h/b.png")])
        .file("hidden.png", PNG, &[id("hidden"), number(ATTACH_HIDDEN, 1)])
        .file("flagged.png", PNG, &[id("flagged"), number(ATTACH_FLAGS, 4)])
        .file("unused.png", PNG, &[id("unused")])
        .file("prefix.png", PNG, &[id("shown")])
        .file("linked.pdf", b"%PDF", &[id("linked"), number(ATTACH_FLAGS, 4)]);
    let mime = mime_text(&sample);
    let values = |name| mime.lines().filter_map(|line| line.strip_prefix(name)).collect::<Vec<_>>();
    assert_eq!(values("Content-ID: "), ["<shown@1>", "<hidden>", "<flagged>"]);
    assert_eq!(values("Content-Location: "), ["http://h/b.png"]);
    assert_eq!(values("Content-Disposition: inline; filename=").len(), 4);
    assert_eq!(
        values("Content-Disposition: attachment; filename="),
        ["\"unused.png\"", "\"prefix.png\"", "\"linked.pdf\""]
    );
}

#[test]
fn bodies_come_from_properties_or_else_from_rtf() {
    let has_body = |properties: &[Property], subtype: &str, body: &str| {
        let encoded = encodify::base64::STANDARD.encode(body);
        let part = format!("text/{subtype}; charset=utf-8\r\nContent-Transfer-Encoding: base64\r\n\r\n{encoded}\r\n");
        mime_text(&Sample::new(properties)).contains(&part)
    };
    assert!(has_body(&[binary(HTML, b"<p>\xe1"), number(INTERNET_CODEPAGE, 28597)], "html", "<p>α"));
    let both = [text(BODY, "é"), rtf(br"{\rtf1\fromhtml1{\*\htmltag <p>}x}")];
    assert!(has_body(&both, "html", "<p>x") && has_body(&both, "plain", "é"));
    assert!(has_body(&[rtf(br"{\rtf1 only}")], "plain", "only"));
}

#[test]
fn an_embedded_message_has_the_same_bytes_wherever_it_is() {
    let inner = Sample::new(&[text(SUBJECT, "Inner")]).file("a.bin", b"a", &[]);
    let middle = Sample::default().embed(inner.clone(), &[]);
    let outer = files(&Sample::default().embed(middle, &[text(DISPLAY_NAME, "Fwd: x")]).open().mime);
    assert_eq!(outer[0].0, "Fwd: x.eml");
    assert_eq!(files(&outer[0].1), [file("Inner.eml", &inner.open().mime)]);
}

#[test]
fn an_attached_eml_that_we_wrote_does_not_clash_with_our_boundaries() {
    let wrap = |eml: &[u8]| Sample::default().file("a.eml", eml, &[]).open().mime;
    let first = wrap(b"Subject: x\n\nbare line ends\n");
    assert_eq!(files(&wrap(&first)), [file("a.eml", &first)]);
}

#[test]
fn a_recurrence_exception_is_no_file_unless_it_has_files() {
    let flags = [number(ATTACH_CALENDAR_FLAGS, 2), number(ATTACH_HIDDEN, 1)];
    let sample =
        Sample::default().embed(Sample::default(), &flags).embed(Sample::default().file("a.bin", b"a", &[]), &flags);
    let outer = files(&sample.open().mime);
    assert_eq!(outer.len(), 1);
    assert_eq!(files(&outer[0].1), [file("a.bin", b"a")]);
}

#[test]
fn an_attachment_by_reference_is_noted() {
    let sample = Sample::default().attach(&[text(ATTACH_LONG_FILENAME, "far.doc"), number(ATTACH_METHOD, 7)]);
    let opened = sample.file("near.bin", b"a", &[]).open();
    assert_eq!(files(&opened.mime), [file("near.bin", b"a")]);
    assert!(opened.damage.unwrap().contains("\"far.doc\" is only a link"));
}

#[test]
fn ole_objects_give_the_file_in_them() {
    let package = b"\x02\0notes.bin\0C:\\notes.bin\0\0\0\x03\0\x02\0\0\0t\0\x05\0\0\0notes";
    let native = [&(package.len() as u32).to_le_bytes()[..], package].concat();
    let sample = Sample::default()
        .object("Package", &[("\u{1}Ole10Native", &native)])
        .object("Picture", &[("\u{1}Ole", b"x"), ("CONTENTS", PNG)]);
    assert_eq!(files(&sample.open().mime), [file("notes.bin", b"notes"), file("Picture.png", PNG)]);
}

#[test]
fn other_ole_objects_come_back_as_compound_files() {
    for (main, size, name) in [("Workbook", 5000, "Sheet.xls"), ("Other", 7_500_000, "Sheet.ole")] {
        let streams = [(main, &vec![9; size][..]), ("a", b"small"), ("Pool/Zz", b"nested"), ("B", b"")];
        let stored = Sample::default().object("Sheet", &streams).msg();
        let opened = msg::to_mime(&stored, &Budget::new(Limits::default()), 0).unwrap().unwrap();
        let (found_name, bytes) = files(&opened.mime).remove(0);
        assert_eq!(found_name, name);
        let mut document = cfb::CompoundFile::open_strict(Cursor::new(bytes)).unwrap();
        for (path, content) in streams {
            let mut found = Vec::new();
            document.open_stream(path).unwrap().read_to_end(&mut found).unwrap();
            assert!(found == content, "{path}");
        }
    }
}

#[test]
fn a_clear_signed_item_becomes_the_signed_message() {
    let signed = "Content-Type: multipart/signed;\r\n boundary=s\r\n\r\n--s\r\nContent-Type: application/pdf; name=a.pdf\
        \r\n\r\n%PDF\r\n--s\r\nContent-Type: application/pkcs7-signature\r\n\r\nx\r\n--s--\r\n";
    let stored = format!("Subject: Twice\r\n{signed}");
    let sample = Sample::new(&[text(MESSAGE_CLASS, "IPM.Note.SMIME.MultipartSigned"), text(SUBJECT, "Signed")]);
    let mime = mime_text(&sample.file("smime.p7m", stored.as_bytes(), &[text(ATTACH_MIME_TAG, "multipart/signed")]));
    assert_eq!(mime, format!("Subject: Signed\r\nMIME-Version: 1.0\r\n{signed}"));
    assert_eq!(files(mime.as_bytes()), [file("a.pdf", b"%PDF")]);
}

#[test]
fn an_opaque_signed_item_becomes_a_pkcs7_message() {
    let cms = b"\x30\x80\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02 and so on";
    let mime = mime_text(&Sample::new(&[text(MESSAGE_CLASS, "IPM.Note.SMIME")]).file("x", cms, &[]));
    assert!(mime.starts_with("MIME-Version: 1.0\r\nContent-Type: application/pkcs7-mime; smime-type=\"signed-data\""));
    assert_eq!(files(mime.as_bytes()), [file("smime.p7m", cms)]);
}

#[test]
fn each_limit_is_enforced() {
    let default = Limits::default();
    for (limits, expected) in [
        (Limits { max_parts: 3, ..default }, Limit::Parts),
        (Limits { max_depth: 0, ..default }, Limit::Depth),
        (Limits { max_bytes: 5000, ..default }, Limit::Bytes),
        (Limits { max_header_bytes: 10, ..default }, Limit::HeaderBytes),
    ] {
        for result in Sample::varied().open_within(limits) {
            assert!(matches!(result, Err(Unreadable::Limit(Error::Limit(limit, _))) if limit == expected));
        }
    }
    assert!(Sample::varied().open_within(Limits { max_parts: 4, max_depth: 1, ..default }).iter().all(Result::is_ok));
}

#[test]
fn deep_nesting_needs_little_stack() {
    let on_stack = |size| std::thread::Builder::new().stack_size(size);
    let build = || {
        let sample = (0..256).fold(Sample::default(), |inner, _| Sample::default().embed(inner, &[]));
        (sample.tnef(), sample.msg())
    };
    let (as_tnef, as_msg) = on_stack(16 << 20).spawn(build).unwrap().join().unwrap();
    let read = move || {
        let budget = Budget::new(Limits::default());
        let opened = crate::formats::tnef::to_mime(&as_tnef, &budget, 0).unwrap();
        assert!(opened.mime == msg::to_mime(&as_msg, &budget, 0).unwrap().unwrap().mime);
        assert!(matches!(msg::to_mime(&as_msg, &budget, 1), Err(Unreadable::Limit(_))));
        memchr::memmem::find_iter(&opened.mime, "message/rfc822").count()
    };
    assert_eq!(on_stack(128 << 10).spawn(read).unwrap().join().unwrap(), 256);
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    /// The writer refuses a header that would not stay one, which must never cost the whole item.
    #[test]
    fn any_text_makes_sound_headers(
        value in "(A:|\r\n|a{950}| {950}|=\\?utf-8\\?Q\\?=0D=0A\\?=|[ \t\r\n\u{a0}\u{85};@\"aä]){0,12}",
    ) {
        let own = [TRANSPORT_HEADERS, SUBJECT, SENDER_NAME, SENDER_ADDRESS, DISPLAY_TO, REFERENCES];
        let more = [text(ATTACH_CONTENT_ID, &value), text(ATTACH_CONTENT_LOCATION, &value), number(ATTACH_HIDDEN, 1)];
        let sample = Sample::new(&own.map(|id| text(id, &value))).file(&value, PNG, &more);
        let mime = crate::formats::tnef::to_mime(&sample.tnef(), &Budget::new(Limits::default()), 0).unwrap().mime;

        let text = str::from_utf8(&mime).unwrap();
        proptest::prop_assert!(!text.replace("\r\n", "").contains(['\r', '\n']), "a bare CR or LF");
        let message = mail_parser::MessageParser::new().parse(&mime).unwrap();
        for part in &message.parts {
            let block = text[part.offset_header as usize..part.offset_body as usize].strip_suffix("\r\n\r\n").unwrap();
            for line in block.split("\r\n") {
                let is_fold = line.starts_with([' ', '\t']) && !line.trim_ascii().is_empty();
                let name = line.split_once(':').map_or("", |(name, _)| name);
                let is_field = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_graphic());
                proptest::prop_assert!(is_fold || is_field, "{:?}", line);
            }
        }
        // No value has ended a header block early: the last header of each is in it, and the file follows.
        proptest::prop_assert_eq!(message.header_raw("MIME-Version").map(str::trim), Some("1.0"));
        proptest::prop_assert_eq!(message.parts.len(), 3);
        proptest::prop_assert_eq!(message.parts[2].contents(), PNG);
    }
}

//! Properties of the whole path, from bytes to files.

use encodify::{base64, qp};
use proptest::prelude::*;

use super::*;
use crate::{
    compat::mailparser::{self, ParserOptions},
    error::{Error, Limit, Result},
    limits::Limits,
    testing::{multipart, seeded},
};

fn extract_within(raw: &[u8], mode: Mode, max_effort: usize) -> Result<Extraction> {
    let limits = Limits { max_effort, ..Limits::default() };
    super::extract(raw, &ExtractOptions { mode, limits, has_log: true, ..ExtractOptions::default() })
}

fn extract(raw: &[u8], mode: Mode) -> Result<Extraction> {
    extract_within(raw, mode, usize::MAX)
}

/// No panic is caught here, so one fails the test.
fn assert_result_or_known_error(raw: &[u8]) {
    for mode in [Mode::Classic, Mode::Smart] {
        match extract(raw, mode) {
            Ok(extraction) => {
                for JudgedFile { file, content, .. } in extraction.files {
                    assert!(!file.filename.contains(['/', '\\', '\0']) && !matches!(&*file.filename, "" | "." | ".."));
                    content.into_bytes(raw);
                }
            }
            Err(error) => assert!(matches!(error, Error::NotEmail) && mode == Mode::Smart, "{error}"),
        }
    }
    assert!(mailparser::parse(raw, &ParserOptions::for_raw_email(Limits::default())).is_ok());
}

#[test]
fn a_limit_on_effort_gives_the_whole_result_or_none() {
    let raw = valid_message();
    for mode in [Mode::Classic, Mode::Smart] {
        let whole = format!("{:?}", extract(&raw, mode).unwrap());
        let mut whole_results = 0;
        for effort in (0..8000).step_by(13) {
            match extract_within(&raw, mode, effort) {
                Ok(result) => whole_results += usize::from(format!("{result:?}") == whole),
                Err(error) => assert!(matches!(error, Error::Limit(Limit::Effort, _)) && whole_results == 0),
            }
        }
        assert!((1..600).contains(&whole_results), "{whole_results}");
    }
}

fn valid_message() -> Vec<u8> {
    let html = "Content-Type: text/html; charset=utf-8\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n\
        <style>p{background:url(cid:b)}</style><p>Gr=C3=BC=C3=9Fe &amp; mehr:</p><!--[if x]><div id=3D'Signature'>\
        <a href=3D\"http://x/\"><img src=3D\"cid:a@x\" style=3D\"width:2in\" alt=3D=C3=A4></a></div>";
    let text = "Content-Type: text/plain; format=flowed; delsp=yes\r\n\r\n> a \r\nä www.x.org\r\nbegin 644 a\r\n#04)#\r\n`\r\nend";
    let image = "Content-Type: image/png; name=\"=?utf-8?B?w6Q=?=.png\" (c)\r\nContent-ID: <a@x>\r\n\
        Content-Transfer-Encoding: base64\r\n\r\niVBORw0KGgoAAAANSUhEUgAAAHgAAAAo";
    let attached = "Content-Type: message/rfc822\r\nContent-Disposition: inline\r\n\r\nSubject: ä\r\n\
        Content-Disposition: attachment; filename*0*=utf-8''%C3%A4; filename*1=.pdf\r\n\r\n%PDF";
    let body = multipart("mixed", &[&multipart("related", &[html, image]), text, attached]);
    format!(
        "From: \"Ä\" <a@xn--bcher-kva.example>, G: b@x;\r\nDate: 3 Mar 2025 09:30 +0100\r\nList-Id: <a.b>\r\n{body}"
    )
    .into_bytes()
}

#[test]
fn any_truncation_gives_a_result_or_a_coded_error() {
    let raw = valid_message();
    (0..=raw.len()).for_each(|length| assert_result_or_known_error(&raw[..length]));
}

fn uuencode(content: &[u8]) -> String {
    let symbol = |six: usize| char::from(if six == 0 { b'`' } else { six as u8 + 32 });
    let line = |bytes: &[u8]| {
        let groups = bytes.chunks(3).flat_map(|group| {
            let word = (0..3).fold(0, |word, at| word << 8 | usize::from(*group.get(at).unwrap_or(&0)));
            [18, 12, 6, 0].map(|shift| symbol(word >> shift & 63))
        });
        format!("{}{}\r\n", symbol(bytes.len()), groups.collect::<String>())
    };
    format!("begin 644 a\r\n{}`\r\nend", content.chunks(45).map(line).collect::<String>())
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_bytes_give_a_result_or_a_coded_error(start in "|Subject: |Content-Type: |12\n", bytes: Vec<u8>) {
        assert_result_or_known_error(&[start.as_bytes(), &bytes].concat());
    }

    #[test]
    fn any_mutation_gives_a_result_or_a_coded_error(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..9usize, "[-\r\n\"'()<>=?*;:%&\\\\/ ä€]{0,3}", any::<Option<u8>>()), 1..12),
    ) {
        let mut raw = valid_message();
        for (at, removed, text, byte) in edits {
            let at = at.index(raw.len());
            raw.splice(at..raw.len().min(at + removed), text.bytes().chain(byte));
        }
        assert_result_or_known_error(&raw);
    }

    #[test]
    fn a_file_comes_back_byte_for_byte_in_any_encoding(content in prop::collection::vec(any::<u8>(), 0..400)) {
        let bodies = [
            ("base64", base64::MIME.encode(&content).into_bytes()),
            ("quoted-printable", qp::BINARY.encode(&content).as_bytes().to_vec()),
            ("x-uuencode", uuencode(&content).into_bytes()),
            ("binary", content.clone()),
        ];
        for (encoding, body) in bodies {
            let head = format!(
                "Content-Type: multipart/mixed; boundary=mixed\r\n\r\n--mixed\r\n\
                 Content-Type: application/pdf; name=a.pdf\r\nContent-Transfer-Encoding: {encoding}\r\n\r\n"
            );
            let raw = [head.as_bytes(), &body, b"\r\n--mixed--\r\n"].concat();
            for mode in [Mode::Classic, Mode::Smart] {
                let found = extract(&raw, mode).unwrap().files.remove(0).content.into_bytes(&raw);
                prop_assert_eq!(&found, &content, "{}", encoding);
            }
        }
    }
}

use super::*;
use crate::formats::testing::mutate;

fn lines(content: &[u8]) -> String {
    let symbol = |value: u32| if value == 0 { '`' } else { char::from(value as u8 + b' ') };
    let mut text = String::new();
    for line in content.chunks(FULL_LINE) {
        text.push(symbol(line.len() as u32));
        for group in line.chunks(3) {
            let bits = (0..3).fold(0, |bits, index| bits << 8 | u32::from(*group.get(index).unwrap_or(&0)));
            text.extend([18, 12, 6, 0].map(|shift| symbol(bits >> shift & 63)));
        }
        text.push('\n');
    }
    text
}

fn block(name: &str, content: &[u8]) -> String {
    format!("begin 644 {name}\n{}`\nend\n", lines(content))
}

fn whole(name: &str, content: &[u8]) -> UuFile {
    UuFile { name: name.into(), content: content.to_vec(), complete: true }
}

#[test]
fn finds_each_block_in_a_text() {
    let text = format!("Hello\nbegin 600 a cat.txt\n#0V%T\n`\nend\nand\n{}Bye", block("empty", b""));
    assert_eq!(find_files(text.as_bytes()), [whole("a cat.txt", b"Cat"), whole("empty", b"")]);
}

#[test]
fn every_length_survives_what_mail_does_to_lines() {
    for length in 1..140 {
        for content in [vec![0; length], (0..length).map(|n| (n * 37 % 256) as u8).collect()] {
            let plain = block("f", &content);
            let spaces = plain.replace('`', " ");
            let stripped = spaces.lines().map(|line| format!("{}\n", line.trim_end())).collect();
            for text in [plain.replace('\n', "\r\n"), plain.replace('\n', "\n\n"), plain, spaces, stripped] {
                assert_eq!(find_files(text.as_bytes()), [whole("f", &content)], "{text}");
                assert_eq!(decode_body(text.as_bytes()).unwrap(), content);
            }
        }
    }
}

#[test]
fn prose_is_no_file() {
    for text in [
        "begin 644 is how such a file starts.\nThen come the lines.\nend\n",
        "begin 644 name\nHELLO THERE\nend\n",
        "begin 644 name\n...\n\nand so on",
        "begin 644 name\nend\n",
        "begin 100 days from now\n\nend\n",
        "> begin 644 quoted\n> #0V%T\n> `\n> end\n",
        "begin 999 mode\n#0V%T\n`\nend\n",
    ] {
        assert_eq!(find_files(text.as_bytes()), [], "{text}");
    }
}

#[test]
fn a_block_that_breaks_off_is_incomplete() {
    let text = format!("begin 644 cut\n{}", lines(&[7; 90]));
    let cut = |length| UuFile { complete: false, ..whole("cut", &vec![7; length]) };
    assert_eq!(find_files(&text.as_bytes()[..text.len() - 21]), [cut(75)]);
    assert_eq!(find_files(format!("{text}````````\n`\nend\n").as_bytes()), [cut(90)]);
    assert_eq!(find_files((text + &block("next", b"x")).as_bytes()), [cut(90), whole("next", b"x")]);
}

#[test]
fn a_body_needs_no_begin_line_but_must_be_uuencode() {
    assert_eq!(decode_body(format!("\n{}", lines(&[7; 100])).as_bytes()).unwrap(), [7; 100]);
    assert_eq!(decode_body(b"Just some text\n"), None);
    assert_eq!(decode_body(b""), None);
    assert_eq!(decode_body(format!("begin 644 f\n{0}corrupt\n{0}`\nend\n", lines(&[7; 45])).as_bytes()), None);
}

#[test]
fn stripped_lines_cannot_multiply_the_input() {
    let text = format!("begin 644 zeros\n{}`\nend\n{}", "M\n".repeat(1 << 20), block("next", &[7; 99]));
    let files = find_files(text.as_bytes());
    assert!(!files[0].complete && files[0].content.len() < MAX_GROWTH + text.len());
    assert_eq!(files[1], whole("next", &[7; 99]));
    assert!(decode_body(text.as_bytes()).is_none());
}

#[test]
fn survives_mutation() {
    mutate(block("f", &[7; 200]).as_bytes(), 5000, |text| {
        let files = find_files(text);
        if let ([UuFile { content, complete: true, .. }], Some(body)) = (&files[..], decode_body(text)) {
            assert!(*content == body || memchr::memmem::find_iter(text, BEGIN).count() > 1);
        }
        !files.is_empty()
    });
}

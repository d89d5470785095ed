use super::*;

const LINE: &str = "From a@x Mon Mar  3 09:30:00 2025\n";

fn assert_splits(entries: &[&str]) {
    let mbox = entries.concat();
    assert_eq!(messages(mbox.as_bytes()).map(String::from_utf8_lossy).collect::<Vec<_>>(), entries);
}

#[test]
fn prose_that_starts_with_from_splits_nothing() {
    let prose = [
        "From here on\nNote: none\n",
        "From 9:30 in 2025 on\nwe\n",
        "From 9:30 in 2025 on\nNote: none\n",
        "From the desk of the chair\nDate: today\nSubject: budget\n",
        "From b@x Mon Mar  3 09:30:00 2025\nis how a mailbox starts\n",
    ];
    assert_splits(&[&format!("{LINE}Subject: 1\n\n{}\n", prose.join("\n")), &format!("{LINE}Subject: 2\n\n")]);
}

#[test]
fn the_separators_of_real_writers_split() {
    assert_splits(&[
        "From 1826712345678901234@xxx Mon Mar 03 09:30:00 +0000 2025\r\nX-GM-THRID: 1\r\n\r\n",
        "From 1826712345678901234@xxx\nDate: Mon, 3 Mar 2025 09:30:00 +0000\n\n",
        "From - Mon Mar 03 09:31:00 2025\r\nX-Mozilla-Status: 0001\r\n\r\nno blank line follows\r\n",
        "From - \nFrom: a@x\n\n",
        "From \r\nX-Account-Key: account1\r\n\r\n",
        "From ada at example.org  Mon Mar  3 09:30:00 2025\nFrom: ada at example.org (Ada)\n\n",
        "From ???@??? Mon Mar 03 09:30:00 2025\nTo: b@x\n\n",
        "From MAILER-DAEMON Mon Mar  3 09:30:00 2025\n>From a@x Mon Mar  3 09:29:00 2025\nTo: b@x\n\n",
        "From nobody 1740994200\nTo: b@x\nMessage-ID: <1@x>\n\n",
    ]);
}

#[test]
fn an_unquoted_separator_inside_a_part_splits_nothing() {
    let patch = "From 0123abcd Mon Sep 17 00:00:00 2001\nFrom: a@x\nSubject: [PATCH]\n\n+1\n";
    let first = format!("{LINE}Content-Type: multipart/mixed; boundary=b\n\n--b\n\n{patch}{patch}--b--\n\n");
    assert_splits(&[&first, &first]);
}

#[test]
fn damage_around_an_exact_separator_does_not_merge_messages() {
    let long = format!("References: <a@x>\n{}", " <a@x>\n".repeat(900));
    let entries = [
        "To: b@x\n\ncut off he",
        "To: b@x\n\n--b--",
        "\nTo: b@x\n\n\0\0",
        " by x\nTo: b@x\n\n\u{feff}",
        "A: b\njunk\nTo: b@x\n\n",
        &long,
    ];
    let entries = entries.map(|entry| format!("{LINE}{entry}"));
    assert_splits(&entries.each_ref().map(String::as_str));
    assert_splits(&[&format!("{LINE}X-From-Line: {LINE}To: b@x\n\n>{LINE}To: b@x\n")]);
}

#[test]
fn a_patch_starts_a_message_only_in_a_series_of_patches() {
    let patch = "From 0123abcd Mon Sep 17 00:00:00 2001\nFrom: a@x\nSubject: [PATCH]\n\n+1\n";
    assert_splits(&[&format!("{LINE}Content-Type: text/x-patch\n\n{patch}")]);
    assert_splits(&[patch, patch]);
}

#[test]
fn a_message_cut_in_base64_does_not_swallow_one_that_quotes_its_delimiter() {
    let cut = format!("{LINE}Content-Type: multipart/mixed; boundary=b\n\n--b\n\n{}\n", "QUJD".repeat(19));
    assert_splits(&[&cut, &format!("{LINE}Subject: bounce\n\n--b--\n")]);
}

#[test]
fn a_truncated_message_does_not_swallow_the_next() {
    let cut =
        |boundary| format!("{LINE}Content-Type: multipart/mixed; boundary=\"{boundary}\"\n\n--{boundary}\n\nab\n");
    assert_splits(&[&cut("b"), &cut("b"), &cut("b2"), &format!("{LINE}Subject: last\n\n")]);
}

#[test]
fn unescaping_takes_one_quote_from_the_start_of_a_line() {
    let entry = format!("{LINE}To: b@x\n\n>From a\n>>From b\n> From c\nd >From e\n\n");
    assert_eq!(*unescape_in_place(&mut entry.into_bytes()), *b"To: b@x\n\nFrom a\n>From b\n> From c\nd >From e\n");
    assert_eq!(*unescape_in_place(&mut b"From -\r\nTo: b@x\r\n\r\nend\r\n\r\n".to_vec()), *b"To: b@x\r\n\r\nend\r\n");
}

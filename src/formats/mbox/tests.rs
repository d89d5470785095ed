use super::*;

const LINE: &str = "From a@x Mon Mar  3 09:30:00 2025\n";

fn split(mbox: &str) -> Vec<(&str, bool)> {
    let found = entries(mbox.as_bytes(), &Budget::new(Default::default())).unwrap();
    found.map(|entry| (str::from_utf8(entry.bytes).unwrap(), entry.is_in_doubt)).collect()
}

fn assert_splits(entries: &[&str]) {
    let mbox = entries.concat();
    assert_eq!(split(&mbox).into_iter().map(|(entry, _)| entry).collect::<Vec<_>>(), entries);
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
fn a_mailbox_that_breaks_off_after_a_separator_leaves_the_message_before_it_whole() {
    for end in ["", "Retu", "X-Id: 1\nX-"] {
        assert_splits(&[&format!("{LINE}To: b@x\n\nQUJD\n\n"), &format!("{LINE}{end}")]);
    }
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
fn an_unclosed_multipart_swallows_no_later_message() {
    let start = |parameter: &str, boundary: &str, part: &str| {
        format!("{LINE}Content-Type: multipart/mixed; {parameter}\n\n--{boundary}\n{part}\n\nab\n\n")
    };
    let quote = |text: &str| format!("{LINE}Subject: Re\n\nAll I see is:\n{text}\n\n");
    let sound = format!("{LINE}Subject: sound\n\n");
    for part in ["A: b", "Content-Disposition: attachment; filename=a.csv", "Content-Type: message/rfc822"] {
        for (parameter, boundary) in [("boundary=\"a\n b\"", "a b"), ("boundary*0=a; boundary*1=b", "ab")] {
            let cut = start(parameter, boundary, part);
            assert_splits(&[&cut, &format!("{cut}--{boundary}--\n\n")]);
        }
        let cut = start("boundary=B1", "B1", part);
        let with_long_epilogue = format!("{cut}--B1--\n{}\n", "A disclaimer.\n".repeat(400));
        assert_splits(&[&cut, &quote("--B1\nContent-Type: text/plain")]);
        assert_splits(&[&cut, &sound, &quote("--B1\n\nab\n--B1--")]);
        assert_splits(&[&cut, &quote("Content-Type: multipart/mixed; BOUNDARY=\"B1\"\n\n--B1\n\nab\n--B1--")]);
        assert_splits(&[&with_long_epilogue, &quote("--B1\n\nab\n--B1--")]);
    }
}

#[test]
fn a_separator_is_content_only_where_a_file_depends_on_it_and_doubt_is_reported() {
    let inner = format!("{LINE}Subject: inner\n\n");
    let around = |part: &str| format!("{LINE}Content-Type: multipart/mixed; boundary=b\n\n--b\n{part}\n--b--\n\n");
    for (part, has_doubt) in [
        (format!("Content-Type: message/rfc822\n\n{inner}"), false),
        (format!("Content-Type: application/mbox\n\n{inner}{inner}"), true),
        (format!("\nSee:\n{inner}--b\nContent-Type: a/b\n\nfile"), true),
        (format!("\nSee:\n{inner}"), true),
    ] {
        assert_eq!(split(&around(&part)), [(&*around(&part), has_doubt)]);
    }
    let doubts: Vec<_> = split(&around(&format!("\nSee:\n{inner}{inner}"))).iter().map(|entry| entry.1).collect();
    assert_eq!(doubts, [true, true, false]);
}

#[test]
fn unquoting_takes_one_quote_from_the_start_of_a_line() {
    let message =
        |entry: &str| unquote_in_place(&mut entry.as_bytes()[message_range(entry.as_bytes())].to_vec()).to_vec();
    let entry = format!("{LINE}To: b@x\n\n>From a\n>>From b\n> From c\nd >From e\n\n");
    assert_eq!(message(&entry), b"To: b@x\n\nFrom a\n>From b\n> From c\nd >From e\n");
    assert_eq!(message("From -\r\nTo: b@x\r\n\r\nend\r\n\r\n"), b"To: b@x\r\n\r\nend\r\n");
}

const NEXT: &str = "From b@x Mon Mar  3 09:31:00 2025\nFrom: b@x\nSubject: next\n\nwords\n";

#[test]
fn a_message_that_is_cut_anywhere_leaves_the_next_one_its_own() {
    let parts = "--b\n\n> a: \"b\"\n+c\n-d\n\te\n--b\nContent-Type: message/rfc822\n\nTo: c@x\n\nf\n--b--\n";
    let first = format!("From: a@x\nContent-Type: multipart/mixed;\n boundary=\"b\"\n\n{parts}");
    for length in "From:".len()..=first.len() {
        assert_splits(&[&format!("{LINE}{}", &first[..length]), NEXT]);
    }
}

#[test]
fn a_cut_that_cannot_be_told_from_content_is_reported() {
    for cut in ["From: a@x\n\nShe wrote:\n>", "X-Note: "] {
        let mbox = format!("{LINE}{cut}{NEXT}");
        assert_eq!(split(&mbox), [(&*mbox, true)]);
    }
}

#[test]
fn a_separator_that_is_mentioned_or_kept_in_a_header_splits_nothing() {
    let marked = |mark: &str| NEXT.lines().map(|line| format!("{mark}{line}\n")).collect::<String>();
    let in_part = |text: &str| format!("Content-Type: multipart/mixed; boundary=b\n\n--b\n\n{text}{NEXT}--b--\n");
    let mut messages = Vec::from(["> ", ">", " ", "\t", "+", "-"].map(|mark| format!("To: a@x\n\n{}", marked(mark))));
    messages.extend([
        in_part("It starts: "),
        in_part(">"),
        format!("Received: a\nX-Mailbox-Line: {LINE}Received: b\n\n"),
    ]);
    messages.extend(["", ">"].map(|quote| format!("{quote}{NEXT}")));
    for message in messages {
        let mbox = format!("{LINE}{message}");
        assert_eq!(split(&mbox), [(&*mbox, false)]);
    }
}

const OPEN: &str = "From: a@x\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nwords";
const BEN: &str = "Received: by x\nFrom: b@x\nMessage-ID: <b@x>\n\nsecret\n";

#[test]
fn every_usual_separator_ends_a_cut_message() {
    for line in [
        "b@x Mon Jan  1 10:00:00 EST 2024",
        "b@x Mon Jan  1 10:00:00 MET DST 2024",
        "b@x Mon Jan  1 10:00:00 2024 +0100",
        "b@x Mon Jan  1 10:00 2024",
        "b@x  Mon, 1 Jan 2024 10:00:00 +0000 (UTC)",
        "\"b c\"@x Mon Jan  1 10:00:00 2024",
        "MAILER-DAEMON",
        "1826712345678901234@xxx",
    ] {
        let (cut, next) = (format!("{LINE}{OPEN} "), format!("From {line}\n{BEN}"));
        assert_eq!(split(&format!("{cut}{next}")), [(&*cut, false), (&*next, false)]);
    }
    assert_splits(&[&format!("{LINE}To: a@x\n\nForwarded From b@x\nTo: a@x\nSubject: s\n\n")]);
}

#[test]
fn a_mid_line_split_with_no_proof_leaves_both_messages_in_doubt() {
    let first = format!("{LINE}To: a@x\n\nThe headers were: ");
    let doubts = |mbox: String| split(&mbox).iter().map(|entry| entry.1).collect::<Vec<_>>();
    assert_eq!(doubts(format!("{first}{NEXT}\n{NEXT}")), [true, true, false]);
    assert_eq!(doubts(format!("{first}{NEXT}\n")), [true, true]);
    assert_eq!(doubts(format!("{first}{LINE}{OPEN}\n--b--\n")), [true, true]);
    // A mailbox would have put a blank line at the end.
    assert_eq!(doubts(format!("{first}{NEXT}")), [true]);
}

#[test]
fn a_body_that_is_mail_may_start_with_a_separator() {
    for media_type in ["message/rfc822", "application/mbox"] {
        assert_splits(&[&format!("{LINE}Content-Type: {media_type}\n\n{NEXT}\n"), NEXT]);
    }
}

#[test]
fn a_patch_or_a_header_block_after_the_closing_delimiter_starts_a_message() {
    let patch = format!("From {} Mon Sep 17 00:00:00 2001\n{BEN}", "b".repeat(40));
    assert_splits(&[&format!("{LINE}{OPEN}\n{patch}--b--\n\n"), &patch]);
    for end in ["", "\n", "\r\n\r\n"] {
        assert_splits(&[&format!("{OPEN}\n--b--{end}"), &format!("{OPEN}\n--b--{end}"), BEN]);
    }
    assert_splits(&[&format!("{OPEN}\n--b--\nFrom: the list's owner\n\nTo: leave, write to us\n")]);
}

#[test]
fn mmdf_delimiters_split_and_are_no_part_of_a_message() {
    for line in ["", LINE] {
        let entry = format!("\x01\x01\x01\x01\n{line}{BEN}\x01\x01\x01\x01\n");
        assert_splits(&[&entry, &entry, &entry]);
        for is_alone in [false, true] {
            assert_eq!(MboxEntry { bytes: entry.as_bytes(), is_in_doubt: false }.message(is_alone), BEN.as_bytes());
        }
    }
}

#[test]
fn an_mbox_is_known_without_its_first_separator() {
    for (input, expected) in [
        (format!("{OPEN}\n--b--\n\n{NEXT}"), Framing::Mbox),
        (format!("{OPEN}\n\n{NEXT}"), Framing::Mbox),
        (format!("{OPEN}\n\n{LINE}{OPEN}\n--b--\n"), Framing::Mbox),
        (format!(">{LINE}{BEN}\n{NEXT}"), Framing::Mbox),
        (format!("{BEN}\n{NEXT}"), Framing::MessageInDoubt),
        (format!("{OPEN}\n{NEXT}{NEXT}--b--\n"), Framing::MessageInDoubt),
        (format!("{OPEN}\n{NEXT}--b--\n\nFrom the list's owner\n"), Framing::Message),
        (BEN.to_owned(), Framing::Message),
    ] {
        assert_eq!(framing(input.as_bytes(), &Budget::new(Default::default())).unwrap(), expected, "{input}");
    }
}

#[test]
fn the_prefilter_finds_each_word_once_wherever_its_window_ends() {
    for (gap, word) in (4085..4100).flat_map(|gap| [(gap, "From "), (gap, "From:")]) {
        let bytes = format!(" {}{word}", "A".repeat(gap));
        assert_eq!(from_words(bytes.as_bytes()).collect::<Vec<_>>(), [gap + 1]);
    }
}

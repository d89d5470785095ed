use super::{address::DraftAddress, *};
use crate::compose::header::Header;

fn written(text: &str) -> Option<Vec<DraftAddress<'_>>> {
    Some(vec![DraftAddress::Written(text)])
}

fn headers(lines: &[&str]) -> Vec<Header> {
    lines.iter().filter_map(|line| line.split_once(": ")).map(|(name, value)| Header::new(name, value)).collect()
}

/// The unfolded headers, without those that every message gets.
fn head(draft: &Draft, keeps_bcc: bool) -> Vec<String> {
    let eml = build(draft, &BuildOptions { keeps_bcc, is_draft: false }).unwrap().replace("\r\n ", " ");
    let is_added = |line: &&str| ["Date:", "Message-ID:", "MIME-", "Content-"].iter().any(|it| line.starts_with(it));
    eml.lines().take_while(|line| !line.is_empty()).filter(|line| !is_added(line)).map(str::to_owned).collect()
}

#[test]
fn an_empty_field_removes_its_header_unless_that_names_no_one() {
    let draft = Draft {
        headers: headers(&[
            "To: undisclosed-recipients:;",
            "cc: G:;, c@x",
            "Reply-To: r@x",
            "Subject: a",
            "References: <1@x>",
        ]),
        to: Some(Vec::new()),
        cc: Some(Vec::new()),
        subject: Some(None),
        references: Some(""),
        ..Draft::default()
    };
    assert_eq!(head(&draft, false), ["To: undisclosed-recipients:;", "Reply-To: r@x"]);
}

#[test]
fn no_header_names_a_blind_recipient() {
    let lines = [
        "To: a@x",
        "Bcc: Ben <Ben@y>",
        "Resent-Bcc: cy@y",
        "Delivered-To: di@y",
        "X-Original-To: di",
        "Envelope-To: a@x",
        "Received: by m for <ed@y>; 1 Jan 2025",
        "Received: by n for <a@x>; 1 Jan 2025",
        "Return-Path: <list-ben=y@z>",
        "List-Unsubscribe: <https://z/?who=ed%40y>",
        "X-Unheard-Of: sent to cy@y.",
        "X-Other: ruben@y",
    ];
    let draft = Draft { headers: headers(&lines), ..Draft::default() };
    assert_eq!(head(&draft, false), [lines[0], lines[5], "Received: by m; 1 Jan 2025", lines[7], lines[11]]);
    assert_eq!(head(&draft, true), lines);
}

#[test]
fn new_addresses_leave_no_trace_of_the_old() {
    let lines = ["From: f@x", "Sender: s@x", "To: a@x", "Cc: c@x", "Resent-To: r@x", "Mail-Followup-To: c@x", "X-A: b"];
    let same = Draft { headers: headers(&lines), from: written("f@x"), to: written("a@x"), ..Draft::default() };
    assert_eq!(head(&same, false), lines);
    let other = Draft { from: written("g@x"), to: written("b@x"), cc: Some(Vec::new()), ..same };
    assert_eq!(head(&other, true), ["From: g@x", "To: b@x", "X-A: b"]);
}

#[test]
fn signatures_and_verdicts_on_the_old_bytes_are_left_out() {
    let lines = [
        "DKIM-Signature: v=1",
        "X-Google-DKIM-Signature: v=1",
        "ARC-Seal: i=1",
        "authentication-results: m; dkim=pass",
        "Authentication-Results-Original: m; dkim=pass",
        "Received-SPF: pass",
        "Cc: a@x",
    ];
    let draft = Draft { headers: headers(&lines), ..Draft::default() };
    assert_eq!(head(&draft, false), ["Cc: a@x"]);
}

#[test]
fn a_name_stays_a_name() {
    for (given, expected) in [
        ("Acme, Inc., Sales <a@x>", "\"Acme, Inc., Sales\" <a@x>"),
        ("e@y <a@x>", "\"e@y\" <a@x>"),
        ("=?utf-8?Q?<e@y>,?= <a@x>", "\"<e@y>,\" <a@x>"),
        ("G: Roe, Ben <a@x>;", "\"G\" : \"Roe, Ben\" <a@x>;"),
        ("27\" screen <a@x>", "\"27 screen\" <a@x>"),
        ("\"Roe, Ben\" <a@x>, b@x, root", "\"Roe, Ben\" <a@x>, b@x, root"),
    ] {
        assert_eq!(head(&Draft { to: written(given), ..Draft::default() }, false), [format!("To: {expected}")]);
    }
    for given in ["\"Ben\", Cy <c@x>", "=?utf-8?Q?e=40y?=", "ben＠x"] {
        let error = build(&Draft { to: written(given), ..Draft::default() }, &BuildOptions::default()).unwrap_err();
        assert_eq!(error.code(), ErrorCode::MimeNoAddress, "{given}");
    }
}

#[test]
fn a_name_that_the_message_came_with_needs_no_address() {
    let to = Some(vec![DraftAddress::Mailbox { name: "e@y", email: "" }]);
    let draft = Draft { headers: headers(&["To: \"e@y\" <>"]), to, ..Draft::default() };
    assert_eq!(head(&draft, false), ["To: \"e@y\":;"]);
}

#[test]
fn a_bad_domain_is_no_error_once_its_header_is_replaced() {
    let draft = Draft { headers: headers(&["To: a@b\u{200d}c"]), ..Draft::default() };
    assert_eq!(build(&draft, &BuildOptions::default()).unwrap_err().code(), ErrorCode::MimeDomain);
    assert_eq!(head(&Draft { to: written("b@x"), ..draft }, false), ["To: b@x"]);
}

#[test]
fn a_file_is_related_only_if_the_html_links_to_it() {
    let is_related = |html| {
        let file = DraftFile { cid: Some("<a@x>"), is_shown: Some(true), ..DraftFile::default() };
        let files = files::select(vec![file], &[], html);
        assert_eq!(files.related.len() + files.attached.len(), 1);
        files.attached.is_empty()
    };
    assert!(is_related("<img src=CID:a%40x>") && is_related("<a href='cid:a@x'>"));
    assert!(!is_related("<p>cid:a@x</p>"));
}

#[test]
fn a_dropped_picture_answers_to_the_url_that_the_html_has() {
    for (url, location, expected) in [
        ("cid:a%20b.png", None, (Some("a b.png"), None)),
        ("i/c.png", Some("http://h/i/c.png"), (None, Some("i/c.png"))),
        ("http://h/i/c.png", Some("i/c.png"), (None, Some("http://h/i/c.png"))),
    ] {
        let aliases = &[url.to_owned()];
        let dropped =
            [DraftFile { name: Some("a b.png"), location, aliases, is_shown: Some(true), ..DraftFile::default() }];
        let files = files::select(Vec::new(), &dropped, &format!("<td background='{url}'>"));
        assert_eq!((files.related[0].cid.as_deref(), files.related[0].location.as_deref()), expected);
    }
}

#[test]
fn the_callers_picture_replaces_a_dropped_one_with_its_id() {
    let file = |name, is_shown| DraftFile { name: Some(name), cid: Some("a"), is_shown, ..DraftFile::default() };
    let kept = vec![file("other", Some(false)), file("new", None)];
    let files = files::select(kept, &[file("old", Some(true))], "<img src=cid:a>");
    assert_eq!(files.related.iter().map(|file| &*file.name).collect::<Vec<_>>(), ["new"]);
    assert_eq!((&*files.attached[0].name, &files.attached[0].cid), ("other", &None));
}

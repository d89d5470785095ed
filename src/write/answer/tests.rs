use super::*;
use crate::write::address::DraftAddress;

fn written(list: &str) -> Option<Vec<DraftAddress<'_>>> {
    Some(vec![DraftAddress::Written(list)])
}

fn note() -> Draft<'static> {
    Draft {
        from: written("Help <help@bücher.example>"),
        to: written("dev@x.example"),
        text: "Done.",
        ..Draft::default()
    }
}

#[test]
fn a_subject_gets_one_prefix_and_keeps_its_tags() {
    for (subject, expected) in [
        ("AW: re[2]: Printer: jam", "Re: Printer: jam"),
        ("[#41] RE : [list] 回复：Größe", "Re: [#41] [list] Größe"),
        ("Fwd: Re: Printer", "Re: Fwd: Re: Printer"),
        ("41 re: a\r\nBcc: b", "Re: 41 re: a  Bcc: b"),
        ("VS: Odg: Відповідь: Printer", "Re: Printer"),
        ("", "Re:"),
    ] {
        assert_eq!(thread::reply_subject(subject), expected);
    }
    assert_eq!(thread::forward_subject("WG: FW: AW: Printer"), "Fwd: AW: Printer");
}

#[test]
fn references_keep_the_first_and_the_latest() {
    let many: String = (0..100).map(|number| format!("<{number}@x> ")).collect();
    let (parent, ids) = thread::ids(&Draft { message_id: Some("<5@x>"), references: Some(&many), ..Draft::default() });
    assert_eq!((parent.unwrap(), ids.len()), ("<5@x>".to_owned(), 20));
    assert_eq!([&ids[0], &ids[18], &ids[19]], ["<0@x>", "<99@x>", "<5@x>"]);
    let short = Draft { message_id: Some("<2@x>"), in_reply_to: Some("<1@x>"), ..Draft::default() };
    assert_eq!(thread::ids(&short).1, ["<1@x>", "<2@x>"]);
}

#[test]
fn who_gets_a_reply() {
    const US: &str = "HELP@xn--bcher-kva.example";
    for (from, reply_to, to, is_to_all, expected) in [
        ("a@x", "", "b@x", false, "a@x;"),
        ("a@x", "r@x, s@x", "b@x", false, "r@x s@x;"),
        ("a@x", "Nobody:;", &format!("{US}, b@x, A@X, Only Name, B@x"), true, "a@x;b@x"),
        (US, "", "b@x", false, "b@x;"),
        (US, "", US, true, &format!("{US};")),
        ("a@x", US, US, false, "a@x;"),
        ("<ann,roe@x>", "<a b@x>, <\"a b\"@x>", "<c;d@x>", true, "\"a b\"@x;\"c;d\"@x"),
        ("Only Name", "", "b@x", false, ";"),
    ] {
        let [from, reply_to, to, bcc] = [from, reply_to, to, "secret@x"].map(written);
        let options = ReplyOptions { is_to_all, ..ReplyOptions::default() };
        let answer = reply(&Draft { from, reply_to, to, bcc, ..Draft::default() }, &note(), &options).unwrap();
        let lists =
            [answer.to, answer.cc].map(|it| it.into_iter().filter_map(|it| it.address).collect::<Vec<_>>().join(" "));
        assert_eq!(lists.join(";"), expected);
    }
}

#[test]
fn no_line_of_the_original_escapes_the_quote() {
    let from = Some(vec![DraftAddress::Mailbox { name: "Ada\nPay <now>", email: "a@x" }]);
    let original = Draft { from, date: Some(Some(0)), text: "one\n\n> two\rthree", ..Draft::default() };
    let answer = reply(&original, &note(), &ReplyOptions::default()).unwrap();
    let attribution = "On Thu, 01 Jan 1970 00:00:00 GMT, \"Ada Pay <now>\" <a@x> wrote:";
    assert_eq!(answer.text, format!("Done.\n\n{attribution}\n> one\n>\n>> two\n> three\n"));
    assert!(!answer.html.unwrap().contains("<now>"));
}

#[test]
fn quoted_text_keeps_its_indents_in_html() {
    let original = Draft { text: "a   b c\n d\n\te", ..Draft::default() };
    let html = reply(&original, &note(), &ReplyOptions::default()).unwrap().html.unwrap();
    assert!(html.replace("&nbsp;", "_").contains("a__ b c<br/>_d<br/>____e"), "{html}");
}

#[test]
fn an_original_goes_as_a_message_only_if_nothing_is_lost() {
    let attached = |raw: &[u8]| {
        let file = forward(&Draft::default(), &note(), Some(raw), &ForwardOptions::default()).unwrap().files.remove(0);
        (file.content_type, file.content)
    };
    let message = ("message/rfc822".to_owned(), "From: a@x\r\n\r\nä\r\n".into());
    assert_eq!(attached("From a@x Mon Mar  3 09:30:00 2025\nFrom: a@x\n\nä\n".as_bytes()), message);
    let long = format!("From: a@x\n\n{}", "a".repeat(999));
    for raw in
        [&b"From: a@x\n\n\xe4\n"[..], b"From: a@x\r\nContent-Transfer-Encoding: Binary\r\n\r\n1\n2", long.as_bytes()]
    {
        assert_eq!(attached(raw), ("application/octet-stream".to_owned(), raw.to_vec()));
    }
}

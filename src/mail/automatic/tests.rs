use proptest::prelude::*;

use super::{
    verdict::AutomaticKind::{self, *},
    *,
};
use crate::{
    formats::{
        mapi::tag,
        testing::{Sample, text},
    },
    limits::Limits,
    mail::{Reading, Workspace, read},
    testing::{multipart, seeded},
};

const DAEMON: &str = "From: MAILER-DAEMON@mx.example\nTo: help@desk.example\n";
const COPY: &str = "Received: by mx.example\nFrom: help@desk.example\nTo: ada@example.com\nMessage-ID: <1@desk.example>\n\nMail cy@example.com about 5.9.9 or 5.2.2";

fn automatic(raw: impl AsRef<[u8]>) -> Option<Automatic> {
    let workspace = Workspace::new(raw.as_ref(), Limits::default());
    let mail = read(&workspace, Reading::THOROUGH).unwrap();
    let (envelope, body) = (mail.envelope(), mail.whole_body().unwrap());
    mail.automatic(&envelope, &envelope.summary(), &body.text.unwrap_or_default()).unwrap()
}

fn kind(raw: &str) -> Option<AutomaticKind> {
    automatic(raw).map(|it| it.kind)
}

/// The kind, then `address status` for each recipient, then the id.
fn gist(raw: impl AsRef<[u8]>) -> String {
    let found = automatic(raw).unwrap();
    let recipients = found.recipients.into_iter().flat_map(|it| [Some(it.address), it.status]).flatten();
    [found.kind.as_str().to_owned()]
        .into_iter()
        .chain(recipients)
        .chain(found.original_message_id)
        .collect::<Vec<_>>()
        .join(" ")
}

fn report(media_type: &str, fields: &str) -> String {
    let parts =
        [format!("Content-Type: message/{media_type}\n\n{fields}"), format!("Content-Type: message/rfc822\n\n{COPY}")];
    format!("From: system@mx.example\n{}", multipart("report", &["\nA report.", &parts[0], &parts[1]]))
}

#[test]
fn a_delivery_report_lists_those_to_whom_the_worst_happened() {
    let group = |name, action, status| {
        format!("Final-Recipient: rfc822; {name}@x.example\nAction: {action}\nStatus: {status}\n")
    };
    let (failed, late, fine) =
        (group("a", "failed", "4.4.7"), group("b", "delayed", "4.2.2"), group("c", "relayed", "2.0.0"));
    let of = |fields: String| gist(report("delivery-status", &fields));
    assert_eq!(of(format!("{fine}\n{late}\n{failed}")), "bounce a@x.example 4.4.7 <1@desk.example>");
    assert_eq!(of(format!("{fine}{late}")), "delay b@x.example 4.2.2 <1@desk.example>");
    assert_eq!(of(fine), "receipt c@x.example 2.0.0 <1@desk.example>");
}

#[test]
fn a_report_gives_the_address_as_sent_and_the_finest_status() {
    let fields = "Original-Recipient: utf-8; j\\x{F6}rg@x.example\nFinal-Recipient: rfc822; |/bin/deliver\nAction: failed\n\
        Status: 5.0.0\nDiagnostic-Code: smtp; 550 5.1.1 No such\n  user";
    let expected = ReportedRecipient {
        address: "jörg@x.example".into(),
        status: Some("5.1.1".into()),
        diagnostic: Some("550 5.1.1 No such user".into()),
    };
    assert_eq!(automatic(report("global-delivery-status", fields)).unwrap().recipients, [expected]);
}

#[test]
fn receipts_refusals_and_complaints() {
    let read = "Final-Recipient: rfc822; a@x.example\nOriginal-Message-ID: <2@desk.example>\nDisposition: x/y; deleted";
    let receipt = report("disposition-notification", read);
    assert_eq!(gist(&receipt), "receipt a@x.example <2@desk.example>");
    assert_eq!(kind(&receipt.replace("system@", "postmaster@")), Some(Bounce));
    let abuse = report("feedback-report", "Feedback-Type: abuse\nOriginal-Rcpt-To: <a@x.example>");
    assert_eq!(gist(&abuse), "complaint a@x.example <1@desk.example>");
    assert_eq!(kind(&abuse.replace("abuse", "auth-failure")), Some(Notification));
}

#[test]
fn prose_is_read_by_its_layout() {
    for (notice, expected) in [
        (
            "Failed:\n\n<a@x.example>:\n10.5.1.1 said: 550 5.1.1 no\n\n<b@x.example>:\nfull",
            "bounce a@x.example 5.1.1 b@x.example",
        ),
        ("Sent by boss@desk.example, and refused for a@x.example.\nPlease contact it@mx.example", "bounce a@x.example"),
        (
            "Your message\n  To: all@x.example\nmet 552 5.2.2 and did not reach:\n  a@x.example",
            "bounce a@x.example 5.2.2",
        ),
        ("宛先a@x.exampleへ送信できません (v5.1.2)", "bounce a@x.example"),
        ("This is a warning\nonly.\n  a@x.example (#4.4.1)", "delay a@x.example 4.4.1"),
        ("a@x.example: 450 will retry\nI have given up.", "bounce a@x.example"),
        ("The mailbox is full.", "bounce ada@example.com"),
        ("It has been delivered.", "receipt"),
    ] {
        assert_eq!(gist(format!("{DAEMON}\n{notice}\n\n{COPY}")), format!("{expected} <1@desk.example>"), "{notice}");
    }
    let found =
        automatic(format!("{DAEMON}\n  a@x.example\n    Unrouteable\n    address\n\n--- A copy of it:\n\n{COPY}"));
    assert_eq!(found.unwrap().recipients[0].diagnostic.as_deref(), Some("Unrouteable address"));
}

#[test]
fn a_status_or_an_id_is_never_made_up() {
    let raw = format!("{DAEMON}Message-ID: <own@mx.example>\n\na@x.example: 550 user unknown at 192.5.1.1");
    assert_eq!(gist(raw), "bounce a@x.example");
}

#[test]
fn autoresponders_of_several_makes_and_languages() {
    for headers in [
        "Auto-Submitted: auto-replied (vacation)\nSubject: Re: Undeliverable goods",
        "X-Autoreply: yes\nPrecedence: bulk",
        "Subject: [EXTERNAL] Automatische Antwort: Angebot",
        "Subject: Réponse automatique : Devis",
        "Subject: 自动回复：报价",
        "Auto-Submitted: auto-generated\nX-MS-Exchange-Inbox-Rules-Loop: Ada@example.com\nSubject: Sjálfvirkt svar: Hi",
        "Auto-Submitted: auto-generated\nSubject: [Request received] Printer",
        "Auto-Submitted: auto-generated\nSubject: AUTO: Ada is away",
        "Return-Path: <>\nSubject: Re: Printer",
    ] {
        let raw = format!("From: ada@example.com\nIn-Reply-To: <1@desk.example>\n{headers}\n\nBack on Monday.");
        assert_eq!(gist(raw), "auto-reply <1@desk.example>", "{headers}");
    }
    assert_eq!(
        kind("From: a@x.example\nSubject: Out of Office\n\nThank you for your\nemail. I am away."),
        Some(AutoReply)
    );
}

#[test]
fn the_colleague_in_an_absence_note_has_not_bounced() {
    for subject in ["Re: Delivery problem", "Out of office: Delivery problem", "Away"] {
        let headers = format!("From: a@x.example\nReturn-Path: <>\nAuto-Submitted: auto-replied\nSubject: {subject}");
        assert_eq!(gist(format!("{headers}\n\nMy mailbox is full. Try\nb@x.example")), "auto-reply", "{subject}");
    }
}

#[test]
fn other_machines_send_notifications() {
    for headers in [
        "From: no-reply@shop.example\nReply-To: care@mail.shop.example\nSubject: Delivery failed",
        "From: news@shop.example\nList-Unsubscribe: <https://shop.example/u>",
        "From: bugs@x.example\nAuto-Submitted: auto-generated\nIn-Reply-To: <1@x.example>",
    ] {
        let raw = format!("{headers}\n\nYour parcel could not be delivered. Write to care@shop.example.");
        assert_eq!(gist(raw), "notification", "{headers}");
    }
}

#[test]
fn people_are_left_alone() {
    let bounce = format!("a@x.example could not be delivered: 550 5.1.1\n\n{COPY}");
    let rule = "Auto-Submitted: auto-generated\nX-MS-Exchange-Inbox-Rules-Loop";
    for headers in [
        "From: ada@example.com\nSubject: Undeliverable: Order",
        "From: ada@example.com\nSubject: Out of office party",
        "From: <>\nSubject: Re: Order",
        "From: ada@example.com\nSubject: Out of office",
        "From: ada@example.com\nSubject: Auto: Versicherung",
        "From: ada@example.com\nSubject: RE: Automatic reply: Order\nX-Auto-Response-Suppress: All",
        "From: ada@example.com\nPrecedence: bulk\nList-Unsubscribe: <mailto:u@x.example>\nX-Mailing-List: l@x.example",
        "From: ada@users.noreply.example.com\nAuto-Submitted: no",
        "From: noreply@shop.example\nReply-To: ada@example.com\nSubject: Contact form",
        "From: postmaster@x.example\nSubject: Your undeliverable mail\nUser-Agent: Mutt",
        "From: postmaster@x.example\nSubject: Antw: Undeliverable: Order",
        &format!("From: ada@example.com\n{rule}: support@firm.example\nSubject: Printer"),
        &format!("From: support@firm.example\n{rule}: support@firm.example\nSubject: FW: Printer"),
    ] {
        assert_eq!(kind(&format!("{headers}\n\n{bounce}")), None, "{headers}");
    }
    let status = "Content-Type: message/delivery-status\n\nFinal-Recipient: rfc822; a@x.example\nAction: failed";
    let attached = format!("Content-Type: message/rfc822\n\n{}", report("delivery-status", ""));
    for part in [status, &multipart("report", &[status]), &attached] {
        let raw = format!("From: ada@example.com\nSubject: Fwd: Returned\n{}", multipart("mixed", &["\nWhy?", part]));
        assert_eq!(kind(&raw), None, "{part}");
    }
}

#[test]
fn an_outlook_item_is_known_by_its_class() {
    let item = |class| Sample::new(&[text(tag::MESSAGE_CLASS, class), text(tag::SUBJECT, "Order")]);
    for (class, expected) in [
        ("IPM.Note.Rules.OofTemplate.Microsoft", Some(AutoReply)),
        ("REPORT.IPM.Note.IPNRN", Some(Receipt)),
        ("REPORT.IPM.Note.Delayed.DR", Some(Delay)),
        ("IPM.Note", None),
    ] {
        assert_eq!(automatic(item(class).msg()).map(|it| it.kind), expected, "{class}");
    }
    let bounce =
        Sample::new(&[text(tag::MESSAGE_CLASS, "REPORT.IPM.Note.NDR"), text(tag::ORIGINAL_MESSAGE_ID, "<1@d>")])
            .recipient(&[
                text(tag::SMTP_ADDRESS, "a@x.example"),
                text(tag::SUPPLEMENTARY_INFO, "<mx #5.1.1 smtp;550 No>"),
            ]);
    assert_eq!(gist(bounce.msg()), "bounce a@x.example 5.1.1 <1@d>");
}

proptest! {
    #![proptest_config(seeded(256))]
    #[test]
    fn what_is_reported_is_in_the_text(notice in "([a5é@<>.: \n#-]|550 |5\\.1\\.1|a@b\\.c|Final-Recipient: |Status: |Received: ){0,40}") {
        for recipient in automatic(format!("{DAEMON}\n{notice}")).unwrap().recipients {
            prop_assert!(notice.contains(&recipient.address) && recipient.status.is_none_or(|it| notice.contains(&it)));
        }
    }
}

#[test]
fn one_weak_sign_does_not_make_a_person_a_machine() {
    const ADA: &str = "From: ada@example.com\n";
    for raw in [
        format!("{ADA}Subject: Vacation\n\nHi, thanks for your email. I'd like August off."),
        format!("{ADA}Subject: Absence\nIn-Reply-To: <1@x>\nX-Mailer: Apple Mail (2.3)\n\nMerci pour votre message."),
        format!("{ADA}Subject: Auto-reply: how to stop it\nX-Mailer: Microsoft Outlook 16.0\n\nHelp."),
        format!("{ADA}Subject: Automatic reply\n\nIt does not work."),
        format!("{ADA}List-Unsubscribe: <mailto:u@x>\nPrecedence: list\n\nHello."),
        format!("{ADA}Precedence: bulk\nSubject: Printer\n\nHello."),
        format!(
            "{ADA}Precedence: bulk\nSender: owner-l@x.example\nIn-Reply-To: <1@x>\nSubject: Re: Lunch\n\nI am away."
        ),
        "From: noreply@shop.co.uk\nReply-To: ada@isp.co.uk\n\nHello.".to_owned(),
        format!("{ADA}Subject: Fwd: Returned mail\nX-Failed-Recipients: a@x.example\n\nSee this."),
        format!(
            "{ADA}Auto-Submitted: auto-generated\nX-MS-Exchange-ForwardingLoop: a@x\nX-MS-Exchange-Generated-Message-Source: a\n\nHi."
        ),
        "From: bruno+reply@x.example\n\nHello.".to_owned(),
        "From: mdaemonte@x.example\n\nHello.".to_owned(),
        "From: m.daemon@x.example\n\nHello.".to_owned(),
        "From: Joe <postmaster@x.example>\nSubject: Undeliverable mail\n\nWe cannot reach a@x.example.".to_owned(),
        "From: postmaster@x.example\nSubject: Delivery problem\n\na@x.example gives 550 5.7.1. Why?".to_owned(),
    ] {
        assert_eq!(kind(&raw), None, "{raw}");
    }
}

#[test]
fn a_report_below_a_persons_words_is_forwarded() {
    let inner = report("delivery-status", "Final-Recipient: rfc822; a@x.example\nAction: failed");
    let of = |subject, parts: &[&str]| {
        kind(&format!("From: b@x.example\nSubject: {subject}\n{}", multipart("mixed", parts)))
    };
    assert_eq!(of("This bounces", &["\nSee below.", &inner]), None);
    assert_eq!(of("[Fwd: Undelivered Mail]", &[&inner]), None);
    assert_eq!(of("[list] Undelivered Mail", &[&inner, "\nThe list"]), Some(Bounce));
}

#[test]
fn absence_notes_behind_tags_and_under_weak_marks() {
    for headers in [
        "Subject: EXTERNAL: ***SPAM*** Automatic reply: Printer",
        "Subject: Automatic reply",
        "Subject: Auto Reply - Printer",
        "Subject: Ada Roe/Acme is out of the office.\nAuto-Submitted: auto-generated",
        "Subject: Out of Office Re: Printer\nPrecedence: junk",
        "Subject: Re: Printer\nPrecedence: bulk",
        "Subject: Sailing Re: Delivery problem\nReturn-Path: <>\nAuto-Submitted: auto-replied",
    ] {
        let raw = format!("From: ada@example.com\nIn-Reply-To: <1@x>\n{headers}\n\nI am away. Write to b@x.example.");
        assert_eq!(gist(raw), "auto-reply <1@x>", "{headers}");
    }
}

#[test]
fn a_server_may_have_a_plain_name_and_subject() {
    for headers in ["From: postmaster@x.example\nSubject: Your message", "From: Mail Delivery Service <mds@x.example>"]
    {
        let raw = format!("{headers}\n\nIt could not be delivered to a@x.example.\n550 5.1.1 no");
        assert_eq!(gist(raw), "bounce a@x.example 5.1.1", "{headers}");
    }
}

#[test]
fn only_the_servers_own_words_tell_the_outcome() {
    for (subject, notice, expected) in [
        ("Warning", "a@x.example is down. We will try again.", "delay a@x.example"),
        ("Message delayed", "a@x.example", "delay a@x.example"),
        ("Undeliverable: Delivery delayed", "a@x.example", "bounce a@x.example"),
        ("Returned", "Subject: It is delayed\n\na@x.example 550 5.1.1", "bounce a@x.example 5.1.1"),
        ("Returned", "This is MailSrv 5.2.1.\n\na@x.example: full", "bounce a@x.example"),
        ("Returned", "Die Nachricht von b@x.example: Das Postfach\nDas Postfach von a@x.example", "bounce a@x.example"),
        ("Returned", "We could not contact the host of a@x.example.", "bounce a@x.example"),
        ("Returned", "No a@x.example\n\n--- Viesti ---\nFrom: b@x.example\n\nc@x.example 5.2.1", "bounce a@x.example"),
        (
            "Returned",
            ">>> RCPT TO:<b@x.example>\n<<< 250 <b@x.example> ok\n>>> RCPT TO:<a@x.example>\n<<< 550 no",
            "bounce a@x.example",
        ),
    ] {
        assert_eq!(gist(format!("{DAEMON}Subject: {subject}\n\n{notice}")), expected, "{notice}");
    }
    let fields = "Final-Recipient: rfc822; a@x.example\nStatus: 4.4.1\nWill-Retry-Until: 1 Jan 2027";
    assert_eq!(kind(&report("delivery-status", fields)), Some(Delay));
}

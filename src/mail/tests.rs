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
    with_mail(&from_ada(&multipart("mixed", parts)), Reading::THOROUGH, |mail| {
        mail.whole_body(mail.decode_pages().unwrap()).unwrap()
    })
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

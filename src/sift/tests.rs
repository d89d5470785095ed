use super::*;
use crate::testing::{from_ada, multipart, picture};

fn sift_html(html: &str, pictures: &[&str]) -> SiftedMail {
    let html_part = format!("Content-Type: text/html\r\n\r\n{html}");
    let raw = from_ada(&multipart("related", &[&[html_part.as_str()], pictures].concat()));
    sift(raw.as_bytes(), &SiftOptions::default()).unwrap()
}

fn rules(files: &[SiftedFile]) -> Vec<RuleId> {
    files.iter().map(|file| file.verdict.rule).collect()
}

#[test]
fn a_pasted_picture_is_kept_and_a_logo_and_a_pixel_are_dropped() {
    let html = "<p>It fails like this:</p><img src=cid:a><p>Kind regards,<br>Ada</p><img src=cid:b><img src=cid:c>";
    let pictures = [(300, 200, "a"), (120, 40, "b"), (1, 1, "c")]
        .map(|(width, height, id)| picture(width, height, &format!("Content-ID: <{id}>\r\n")));
    let mail = sift_html(html, &pictures.each_ref().map(String::as_str));
    assert_eq!(rules(&mail.attachments), [RuleId::PastedImage]);
    assert_eq!(rules(&mail.dropped), [RuleId::SignatureImage, RuleId::Spacer]);
    assert_eq!(mail.attachments[0].pixels, Some((300, 200)));
}

#[test]
fn a_formula_is_kept_however_small_and_an_icon_beside_it_is_not() {
    let vml = "<!--[if gte vml 1]><v:shape id=s><v:imagedata src=cid:other></v:shape><![endif]-->";
    let formulas = [
        format!("<![if !msEquation]><span>{vml}<![if !vml]><img src=cid:f><![endif]></span><![endif]>"),
        "<!--[if !msEquation]--><img src=\"cid:f\"><!--[endif]-->".to_owned(),
        "<![if !msEquation]><!--[if gte vml 1]><v:imagedata src=cid:f><![endif]--><![endif]>".to_owned(),
        format!(
            "{vml}<img src=cid:f v:shapes=s><!--[if gte mso 9]><o:OLEObject ProgID=Equation.3 ShapeID=s><![endif]-->"
        ),
    ];
    let pictures = [picture(6, 17, "Content-ID: <f>\r\n"), picture(16, 16, "Content-ID: <icon>\r\n")];
    for formula in formulas {
        let html = format!("<p>Let {formula} be the current <img src=cid:icon v:shapes=t></p>");
        let mail = sift_html(&html, &pictures.each_ref().map(String::as_str));
        assert_eq!([rules(&mail.attachments), rules(&mail.dropped)], [[RuleId::Formula], [RuleId::Icon]], "{formula}");
    }
}

#[test]
fn the_xml_of_a_chat_log_is_dropped_only_beside_its_text() {
    let log = "Content-Type: text/xml\r\n\r\n<con:conversation xmlns:con=\"google:archive:conversation\"/>";
    let html_part = "Content-Type: text/html\r\n\r\nLunch?";
    let kept = |parts: &[&str]| {
        let raw = from_ada(&multipart("alternative", parts));
        sift(raw.as_bytes(), &SiftOptions::default()).unwrap().attachments.len()
    };
    assert_eq!(
        [kept(&[log, html_part]), kept(&[log]), kept(&["Content-Type: text/xml\r\n\r\n<Invoice/>", html_part])],
        [0, 1, 1]
    );
}

#[test]
fn xml_with_no_extension_gains_one() {
    let raw = from_ada("Content-Type: application/octet-stream; name=Invoice\r\n\r\n<?xml version=\"1.0\"?><a/>");
    assert_eq!(sift(raw.as_bytes(), &SiftOptions::default()).unwrap().attachments[0].file.filename, "Invoice.xml");
}

#[test]
fn any_attribute_that_shows_a_picture_makes_it_shown() {
    let shown = |html| sift_html(html, &[&picture(500, 500, "Content-ID: <a>\r\n")]);
    for html in
        ["<img srcset='x 1x,cid:a 2x'>", "<video poster=cid:a>", "<input src='cid:&#97;'>", "<td background=cid:a>"]
    {
        let mail = shown(html);
        assert!(mail.attachments.iter().chain(&mail.dropped).any(|file| file.is_shown), "{html}");
    }
    assert!(!shown("<a href=cid:a>a</a>").attachments[0].is_shown);
}

#[test]
fn a_url_that_needs_the_base_or_a_loose_match_becomes_an_alias() {
    let html = "<base href=http://h/p/><img src=../one/i.png><img src=cid:b><img src=cid:c.png>";
    let pictures = [
        picture(500, 500, "Content-Location: http://h/one/i.png\r\n"),
        picture(501, 500, "Content-ID: <b>\r\n"),
        picture(502, 500, "Content-ID: <x>\r\nContent-Disposition: inline; filename=c.png\r\n"),
    ];
    let mail = sift_html(html, &pictures.each_ref().map(String::as_str));
    let aliases: Vec<_> = mail.attachments.iter().map(|file| file.aliases.join(" ")).collect();
    assert_eq!(aliases, ["../one/i.png", "", "cid:c.png"]);
}

#[test]
fn names_are_no_paths_and_differ() {
    let file = |name| format!("Content-Disposition: attachment; filename=\"{name}\"\r\n\r\nx");
    let raw = from_ada(&multipart("mixed", &[&file("a.txt"), &file("A.TXT"), &file("../a.txt")]));
    let mail = sift(raw.as_bytes(), &SiftOptions::default()).unwrap();
    let names: Vec<_> = mail.attachments.iter().map(|it| it.file.filename.as_str()).collect();
    assert_eq!(names, ["a.txt", "A (2).TXT", ".._a.txt"]);
}

#[test]
fn a_message_in_base64_gets_an_error_that_says_so() {
    let encoded = encodify::base64::STANDARD.encode(from_ada("\r\nHello"));
    assert!(sift(encoded.as_bytes(), &SiftOptions::default()).unwrap_err().to_string().contains("Decode it first"));
}

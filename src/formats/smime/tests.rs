use super::*;
use crate::formats::testing::mutate;

const DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01";

type Wrap = fn(u8, &[u8]) -> Vec<u8>;

fn definite(tag: u8, content: &[u8]) -> Vec<u8> {
    match u8::try_from(content.len()) {
        Ok(short @ ..0x80) => [&[tag, short], content].concat(),
        _ => [&[tag, 0x84][..], &(content.len() as u32).to_be_bytes(), content].concat(),
    }
}

fn indefinite(tag: u8, content: &[u8]) -> Vec<u8> {
    [&[tag, 0x80], content, &[0, 0]].concat()
}

fn signed(wrap: Wrap, octets: Option<&[u8]>) -> Vec<u8> {
    let content = octets.map(|octets| wrap(EXPLICIT_0, octets)).unwrap_or_default();
    let fields = [
        definite(INTEGER, &[1]),
        wrap(SET, &wrap(SEQUENCE, &definite(OBJECT_ID, &[1, 2, 3]))),
        wrap(SEQUENCE, &[definite(OBJECT_ID, DATA), content].concat()),
        wrap(EXPLICIT_0, &definite(OCTET_STRING, b"certificates")),
    ];
    wrap(SEQUENCE, &[definite(OBJECT_ID, SIGNED), wrap(EXPLICIT_0, &wrap(SEQUENCE, &fields.concat()))].concat())
}

fn in_pieces(outer: Wrap, inner: Wrap) -> Vec<u8> {
    let piece = |bytes| definite(OCTET_STRING, bytes);
    signed(outer, Some(&outer(0x24, &[piece(b"a\0\0"), inner(0x24, &piece(b"b")), piece(b""), piece(b"c")].concat())))
}

#[test]
fn reads_der_pem_and_bare_base64() {
    let content: Vec<u8> = (0..200_000u32).map(|n| n as u8).collect();
    let der = signed(definite, Some(&definite(OCTET_STRING, &content)));
    let lines = base64::MIME.encode(&der);
    let pem = format!("\u{feff}-----BEGIN PKCS7-----\n{lines}-----END PKCS7-----\n");
    for form in [&der, lines.as_bytes(), pem.as_bytes(), base64::STANDARD_NO_PAD.encode(&der).as_bytes()] {
        assert!(open(form).unwrap().unwrap() == content);
    }
}

#[test]
fn joins_the_pieces_of_a_constructed_string() {
    for outer in [definite, indefinite] {
        for inner in [definite, indefinite] {
            assert_eq!(open(&in_pieces(outer, inner)).unwrap().unwrap(), b"a\0\0bc");
        }
    }
}

#[test]
fn a_detached_signature_has_no_content() {
    for wrap in [definite, indefinite] {
        assert_eq!(open(&signed(wrap, None)).unwrap(), None);
    }
}

#[test]
fn enveloped_data_is_encrypted() {
    for kind in [ENVELOPED, AUTH_ENVELOPED] {
        assert!(matches!(open(&indefinite(SEQUENCE, &definite(OBJECT_ID, kind))), Err(Unreadable::Encrypted)));
    }
}

#[test]
fn a_cut_never_gives_part_of_the_content() {
    for whole in [in_pieces(definite, definite), in_pieces(indefinite, indefinite)] {
        for length in 0..whole.len() {
            match open(&whole[..length]) {
                Ok(content) => assert_eq!(content.unwrap(), b"a\0\0bc"),
                Err(why) => assert!(matches!(why, Unreadable::Damaged(_))),
            }
        }
    }
}

#[test]
fn depth_costs_no_stack_and_lengths_no_memory() {
    let deep = [[0x24, 0x80].repeat(500_000), definite(OCTET_STRING, b"x"), vec![0; 1_000_000]].concat();
    assert_eq!(open(&signed(indefinite, Some(&deep))).unwrap().unwrap(), b"x");
    let huge = b"\x04\x88\xff\xff\xff\xff\xff\xff\xff\xff";
    assert!(matches!(open(&signed(indefinite, Some(huge))), Err(Unreadable::Damaged(_))));
}

#[test]
fn survives_mutation() {
    let ber = in_pieces(indefinite, definite);
    mutate(&ber, 5000, |bytes| open(bytes).is_ok());
    mutate(base64::MIME.encode(&ber).as_bytes(), 2000, |bytes| open(bytes).is_ok());
}

use super::{Budget, Opened, Unreadable, tag, to_mime};
use crate::{formats::testing::*, limits::Limits};

fn open(bytes: &[u8]) -> Result<Opened, Unreadable> {
    to_mime(bytes, &Budget::new(Limits::default()), 0)
}

fn old_style_file(name: &[u8], content: &[u8]) -> Vec<u8> {
    [attribute(2, 0x9002, &[0; 14]), attribute(2, 0x800f, content), attribute(2, 0x8010, name)].concat()
}

#[test]
fn reads_the_attributes_that_predate_properties() {
    let opened = open(&tnef_stream(&[
        attribute(1, 0x9007, &[0xe5, 4, 0, 0, 0, 0, 0, 0]),
        attribute(1, 0x8000, b"\x04\0\0\0\x04\0\x13\0Ann\0SMTP:a@example.com\0"),
        attribute(1, 0x8004, b"Old\0"),
        attribute(1, 0x8005, [1999u16, 10, 14, 2, 47, 44, 4].map(u16::to_le_bytes).as_flattened()),
        old_style_file(b"\xe1.bin\0", b"one"),
        old_style_file(b"LONGNA~1.BIN\0", b"two"),
        attribute(2, 0x9005, &property_list(&[text(tag::ATTACH_LONG_FILENAME, "long name.bin")])),
    ]))
    .unwrap();
    let header = "From: \"Ann\" <a@example.com>\r\nSubject: Old\r\nDate: Thu, 14 Oct 1999 02:47:44 +0000\r\n";
    assert!(opened.mime.starts_with(header.as_bytes()));
    assert_eq!(files(&opened.mime), [file("α.bin", b"one"), file("long name.bin", b"two")]);
}

#[test]
fn passes_over_named_and_multi_valued_properties() {
    let named = [b"\x03\x10\x01\x80", &[0; 16][..], b"\x01\0\0\0\x02\0\0\0n\0\0\0\x02\0\0\0AAAABBBB"].concat();
    let list = [b"\x02\0\0\0", &named[..], &property_list(&[text(tag::SUBJECT, "After")])[4..]].concat();
    let opened = open(&tnef_stream(&[attribute(1, 0x9003, &list)])).unwrap();
    assert!(opened.mime.starts_with(b"Subject: After\r\n") && opened.damage.is_none());
}

#[test]
fn no_file_overwrites_another() {
    let opened = open(&tnef_stream(&[attribute(2, 0x800f, b"one"), attribute(2, 0x800f, b"two")])).unwrap();
    let mime = String::from_utf8(opened.mime).unwrap();
    assert!(mime.contains("\r\nb25l\r\n") && mime.contains("\r\ndHdv\r\n"));
}

#[test]
fn a_cut_anywhere_in_a_file_is_damage_and_keeps_the_files_before_it() {
    let first = tnef_stream(&[old_style_file(b"a.bin\0", b"one")]);
    let second = [attribute(2, 0x9002, &[0; 14]), attribute(2, 0x800f, b"two")].concat();
    for length in 1..second.len() {
        let opened = open(&[&first, &second[..length]].concat()).unwrap();
        assert_eq!(files(&opened.mime), [file("a.bin", b"one")]);
        assert!(opened.damage.is_some(), "{length}");
    }
}

#[test]
fn padding_is_no_damage_but_a_wrong_checksum_is() {
    let mut bytes = tnef_stream(&[attribute(2, 0x800f, b"one")]);
    assert_eq!(open(&[&bytes[..], b"\r\n", &[0; 99]].concat()).unwrap().damage, None);
    bytes[15] ^= 1;
    assert!(open(&bytes).unwrap().damage.unwrap().contains("checksum"));
}

#[test]
fn huge_counts_and_lengths_are_damage() {
    assert!(matches!(open(b"not TNEF"), Err(Unreadable::Damaged(_))));
    assert!(matches!(open(&tnef_stream(&[b"\x02\x0f\x80\x06\0\xff\xff\xff\xff".into()])), Err(Unreadable::Damaged(_))));
    for id in [0x9003, 0x9004, 0x9005] {
        assert!(open(&tnef_stream(&[attribute(1, id, &[0xff; 4])])).unwrap().damage.is_some());
    }
}

#[test]
fn survives_mutation() {
    mutate(&Sample::varied().tnef(), 3000, |bytes| open(bytes).is_ok());
}

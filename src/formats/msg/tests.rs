use super::{Budget, Opened, Unreadable, is_compound_file, to_mime};
use crate::{formats::testing::*, limits::Limits};

fn open(bytes: &[u8]) -> Result<Option<Opened>, Unreadable> {
    to_mime(bytes, &Budget::new(Limits::default()), 0)
}

/// Where each directory entry with this name starts.
fn entries(bytes: &[u8], name: &str) -> Vec<usize> {
    let name: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
    memchr::memmem::find_iter(bytes, &name).collect()
}

fn two_files() -> Vec<u8> {
    Sample::default().file("a.bin", &[1; 5000], &[]).file("b.bin", &[2; 5000], &[]).msg()
}

fn assert_only_the_first_file(bytes: &[u8]) {
    let opened = open(bytes).unwrap().unwrap();
    assert_eq!(files(&opened.mime), [file("a.bin", &[1; 5000])]);
    assert!(opened.damage.unwrap().contains("b.bin"));
}

#[test]
fn a_word_document_is_no_item() {
    let document = compound_file(&[("WordDocument".into(), vec![0; 100])]);
    assert!(is_compound_file(&document));
    assert!(open(&document).unwrap().is_none());
    assert!(matches!(open(&document[..600]), Err(Unreadable::Damaged(_))));
}

#[test]
fn streams_cannot_share_sectors() {
    let mut bytes = two_files();
    let data = entries(&bytes, "__substg1.0_37010102");
    bytes.copy_within(data[0] + 116..data[0] + 120, data[1] + 116);
    assert_only_the_first_file(&bytes);
}

#[test]
fn a_size_beyond_the_chain_is_damage() {
    let mut bytes = two_files();
    let size = entries(&bytes, "__substg1.0_37010102")[1] + 120;
    bytes[size..size + 4].fill(0xff);
    assert_only_the_first_file(&bytes);
}

#[test]
fn a_cycle_in_the_directory_is_damage() {
    let mut bytes = two_files();
    let child = entries(&bytes, "__attach_version1.0_#00000001")[0] + 76;
    bytes[child..child + 4].copy_from_slice(&1u32.to_le_bytes());
    assert!(open(&bytes).unwrap().unwrap().damage.is_some());
}

#[test]
fn no_cut_loses_a_file_silently() {
    let bytes = two_files();
    let whole = open(&bytes).unwrap().unwrap().mime;
    for length in (0..bytes.len()).step_by(61) {
        match open(&bytes[..length]) {
            Ok(Some(opened)) => assert!(opened.damage.is_some() || opened.mime == whole, "{length}"),
            other => assert!(other.is_err(), "{length}"),
        }
    }
}

#[test]
fn survives_mutation() {
    mutate(&Sample::varied().msg(), 3000, |bytes| open(bytes).is_ok());
}

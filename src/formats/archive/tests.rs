use std::io::{Read, Write};

use flate2::{
    Compression, GzBuilder,
    write::{DeflateEncoder, GzEncoder},
};

use super::{Archive, attached::Unpacked, open_attached};
use crate::{
    error::{Error, Limit},
    formats::{
        Unreadable,
        detect::ArchiveFormat,
        testing::{file, mutate},
    },
    limits::{Budget, Limits},
};

type Files<'a> = &'a [(&'a [u8], &'a [u8])];

const FILES: Files =
    &[(b"march/a.pdf", b"%PDF first, first, first"), (b"march/", b""), (b"empty", b""), (b"b.txt", b"second")];

#[derive(Debug, Clone, Copy, Default)]
struct Style {
    is_stored: bool,
    has_descriptor: bool,
    is_zip64: bool,
    /// Deflate is valid Deflate64 too, as long as no match has the longest length.
    is_deflate64: bool,
}

fn styles() -> impl Iterator<Item = Style> {
    (0..12).map(|bits| Style {
        has_descriptor: bits & 1 != 0,
        is_zip64: bits & 2 != 0,
        is_stored: bits & 4 != 0,
        is_deflate64: bits & 8 != 0,
    })
}

fn fields(fields: &[(usize, usize)]) -> Vec<u8> {
    fields.iter().flat_map(|&(value, width)| (value as u64).to_le_bytes().into_iter().take(width)).collect()
}

fn zip(files: Files, style: Style) -> Vec<u8> {
    let (mut zip, mut directory) = (Vec::new(), Vec::new());
    for &(name, content) in files {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(content).unwrap();
        let (method, packed) = if style.is_stored {
            (0, content.to_vec())
        } else {
            (8 + usize::from(style.is_deflate64), encoder.finish().unwrap())
        };
        let (sum, width) = (crc32fast::hash(content) as usize, if style.is_zip64 { 8 } else { 4 });
        let mut sizes = fields(&[(packed.len(), 4), (content.len(), 4)]);
        let (mut extra, mut descriptor) = (Vec::new(), Vec::new());
        if style.has_descriptor {
            sizes.fill(0);
            descriptor = fields(&[(0x0807_4b50, 4), (sum, 4), (packed.len(), width), (content.len(), width)]);
        } else if style.is_zip64 {
            sizes.fill(0xff);
            extra = fields(&[(1, 2), (16, 2), (content.len(), 8), (packed.len(), 8)]);
        }
        let start = fields(&[(45, 2), (8 * usize::from(style.has_descriptor), 2), (method, 2), (0, 4), (sum, 4)]);
        let lengths = fields(&[(name.len(), 2), (extra.len(), 2)]);
        zip.extend([b"PK\x03\x04", &start[..], &sizes, &lengths, name, &extra, &packed, &descriptor].concat());
        directory.extend([b"PK\x01\x02\0\0", &start[..], &sizes, &lengths, &[0; 14], name, &extra].concat());
    }
    let end = fields(&[(0x0605_4b50, 4), (0, 8), (directory.len(), 4), (zip.len(), 4), (0, 2)]);
    [zip, directory, end].concat()
}

fn tar_entry(kind: u8, name: &[u8], content: &[u8]) -> Vec<u8> {
    let mut entry = vec![0; 512];
    let size = format!("{:011o}", content.len());
    for (at, field) in [(0, name), (124, size.as_bytes()), (156, &[kind]), (257, b"ustar\0")] {
        entry[at..][..field.len()].copy_from_slice(field);
    }
    set_checksum(&mut entry, i32::from);
    entry.extend(content);
    entry.resize(entry.len().next_multiple_of(512), 0);
    entry
}

fn set_checksum(entry: &mut [u8], value_of: fn(u8) -> i32) {
    entry[148..156].fill(b' ');
    let sum: i32 = entry[..512].iter().copied().map(value_of).sum();
    entry[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
}

fn tar(files: Files) -> Vec<u8> {
    let kind = |name: &[u8]| if name.ends_with(b"/") { b'5' } else { b'0' };
    files.iter().flat_map(|(name, content)| tar_entry(kind(name), name, content)).chain([0; 1024]).collect()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder: GzEncoder<_> =
        GzBuilder::new().filename("../ignored").extra([1, 2]).comment("c").write(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

fn every_form() -> impl Iterator<Item = Vec<u8>> {
    styles().map(|style| zip(FILES, style)).chain([tar(FILES), gzip(&tar(FILES))])
}

fn open(bytes: &[u8], name: &str) -> Option<Unpacked> {
    open_attached(bytes, Some(name), &Budget::new(Limits::default())).unwrap()
}

fn files_in(unpacked: &Unpacked) -> Vec<(String, Vec<u8>)> {
    unpacked.files.iter().map(|it| file(it.name.as_deref().unwrap_or("?"), &it.bytes)).collect()
}

fn whole(bytes: &[u8], name: &str) -> Vec<(String, Vec<u8>)> {
    let unpacked = open(bytes, name).unwrap();
    assert!(unpacked.damage.is_none(), "{:?}", unpacked.damage);
    files_in(&unpacked)
}

fn expected() -> [(String, Vec<u8>); 3] {
    [file("a.pdf", FILES[0].1), file("empty", b""), file("b.txt", b"second")]
}

#[test]
fn every_form_gives_the_same_files() {
    every_form().for_each(|bytes| assert_eq!(whole(&bytes, "a"), expected()));
}

#[test]
fn the_size_of_reads_changes_nothing() {
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, output: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(&mut output[..1])
        }
    }
    for style in styles() {
        let inner = zip(FILES, style);
        let outer = zip(&[(b"inner.zip", &inner)], style);
        let (mut archive, mut bytes) = (Archive::new(ArchiveFormat::Zip, Box::new(Trickle(&outer))), Vec::new());
        archive.next_member().unwrap().unwrap();
        archive.read_to_end(&mut bytes).unwrap();
        assert!(bytes == inner && archive.next_member().unwrap().is_none(), "{style:?}");
    }
}

#[test]
fn a_gzip_is_named_after_the_attachment_and_may_have_several_streams() {
    let bytes = [gzip(b"<a>"), gzip(b"</a>"), b"\r\n".to_vec()].concat();
    assert_eq!(whole(&bytes, "report.xml.GZ"), [file("report.xml", b"<a></a>")]);
    assert_eq!(whole(&bytes, "...gz"), [file("?", b"<a></a>")]);
}

#[test]
fn the_faults_of_a_gzip_are_told_apart() {
    let sound = gzip(b"text");
    let read_with_flipped = |offset: usize| {
        let mut bytes = [&sound[..], &sound[..]].concat();
        bytes[offset] ^= 1;
        let mut archive = super::Archive::new(crate::formats::detect::ArchiveFormat::Gzip, Box::new(&bytes[..]));
        archive.next_member().unwrap();
        let mut content = Vec::new();
        let fault = std::io::copy(&mut archive, &mut content).err().map(|error| super::Fault::of(&error).unwrap());
        (String::from_utf8(content).unwrap(), fault)
    };
    let (method, checksum, length) = (2, sound.len() - 8, sound.len() - 4);
    assert_eq!(read_with_flipped(method), (String::new(), Some(super::Fault::UnknownMethod)));
    assert_eq!(read_with_flipped(checksum), ("text".into(), Some(super::Fault::WrongChecksum)));
    assert_eq!(read_with_flipped(length), ("texttext".into(), None));
}

#[test]
fn names_are_decoded_and_are_no_paths() {
    let names: [(&[u8], &str); 6] = [
        (b"../../etc/passwd", "passwd"),
        (b"C:\\x\\a\n.txt", "a_.txt"),
        ("Büro.pdf".as_bytes(), "Büro.pdf"),
        (b"Gr\x94\xe1e.pdf", "Größe.pdf"),
        (b"\x90\xbf\x8b\x81\x8f\x91\x82\xcc\x83\x65\x83\x58\x83\x67.pdf", "請求書のテスト.pdf"),
        (b"\x91\xe7\xa5\xe2 \xad\xa0 \xae\xaf\xab\xa0\xe2\xe3.pdf", "Счет на оплату.pdf"),
    ];
    for (stored, name) in names {
        assert_eq!(whole(&zip(&[(stored, b"x")], Style::default()), "a"), [file(name, b"x")]);
    }
}

#[test]
fn a_tar_may_have_long_names_and_links() {
    let entries = [
        tar_entry(b'L', b"././@LongLink", b"gnu/long\0"),
        tar_entry(b'0', b"short", b"1"),
        tar_entry(b'2', b"link", b""),
        tar_entry(b'x', b"pax", b"16 path=a/other\n10 size=1\n"),
        tar_entry(b'0', b"short", b"22"),
        tar(&[(b"._a", b"\0\x05\x16\x07"), (b"last", b"3")]),
    ];
    assert_eq!(whole(&entries.concat(), "a"), [file("long", b"1"), file("other", b"2"), file("last", b"3")]);
}

#[test]
fn documents_stay_whole() {
    for mark in ["[Content_Types].xml", "mimetype", "META-INF/MANIFEST.MF"] {
        assert!(open(&zip(&[(b"a", b"1"), (mark.as_bytes(), b"2")], Style::default()), "a.zip").is_none());
    }
    assert!(open(&zip(FILES, Style::default()), "a.KMZ").is_none() && open(&gzip(b"<svg/>"), "a.svgz").is_none());
    assert!(open(b"%PDF", "a.zip").is_none());
    let document = zip(&[(b"[Content_Types].xml", b"1")], Style::default());
    let holder = zip(&[(b"a.docx", &document)], Style { is_stored: true, ..Style::default() });
    assert_eq!(whole(&holder, "a.zip"), [file("a.docx", &document)]);
}

#[test]
fn an_archive_that_is_cut_anywhere_says_so_and_gives_only_whole_files() {
    for bytes in every_form() {
        // A tar is known by its first header, and one block of zeros is enough to end it.
        let lengths = if bytes.starts_with(b"march") { 512..bytes.len() - 512 } else { 4..bytes.len() };
        let mut most = 0;
        for length in lengths {
            let unpacked = open(&bytes[..length], "a").unwrap();
            assert!(unpacked.damage.is_some() && expected().starts_with(&files_in(&unpacked)), "{length}");
            most = unpacked.files.len();
        }
        assert_eq!(most, 3);
    }
}

#[test]
fn a_member_that_cannot_be_read_does_not_cost_the_others() {
    for style in styles() {
        let content_at = 30 + FILES[0].0.len() + if style.is_zip64 && !style.has_descriptor { 20 } else { 0 };
        // The flag for a password, the method, and the content.
        for at in [6, 8, content_at + 3] {
            let mut bytes = zip(FILES, style);
            bytes[at] ^= if at == 8 { 2 } else { 1 };
            let unpacked = open(&bytes, "a").unwrap();
            assert_eq!(files_in(&unpacked), expected()[1..], "{style:?} {at}");
            assert_eq!(matches!(unpacked.damage.unwrap(), Unreadable::Encrypted), at == 6);
        }
    }
}

#[test]
fn what_is_unpacked_counts_against_the_limits() {
    let zeros = vec![0; 9 << 20];
    let within = |bytes: &[u8], limits| open_attached(bytes, None, &Budget::new(limits));
    for bomb in [gzip(&zeros), zip(&[(b"a", &zeros)], Style::default())] {
        let limits = |max_bytes| Limits { max_bytes, ..Limits::default() };
        assert!(matches!(within(&bomb, limits(zeros.len() - 1)), Err(Error::Limit(Limit::Bytes, _))));
        assert!(within(&bomb, limits(zeros.len())).unwrap().unwrap().files[0].bytes == zeros);
    }
    let few_parts = Limits { max_parts: 2, ..Limits::default() };
    every_form().for_each(|bytes| assert!(matches!(within(&bytes, few_parts), Err(Error::Limit(Limit::Parts, _)))));
}

#[test]
fn damage_never_panics() {
    for bytes in styles().map(|style| zip(FILES, style)).chain([tar(FILES)]) {
        mutate(&bytes, 1000, |bytes| open(bytes, "a").is_some_and(|unpacked| unpacked.damage.is_none()));
    }
    mutate(&gzip(&tar(FILES)), 1000, |bytes| open(bytes, "a").is_some_and(|unpacked| unpacked.damage.is_none()));
}

#[test]
fn deflate64_has_matches_that_deflate_cannot_express() {
    // A last block with fixed codes: `a`, the length 3 + 65,535 at distance 1, the length 3 at distance 65,536, the end.
    let bits = "110 10010001 11000101 1111111111111111 00000 0000001 11111 11111111111111 0000000".replace(' ', "");
    let packed: Vec<_> =
        bits.as_bytes().chunks(8).map(|bits| bits.iter().rfold(0, |byte, bit| byte << 1 | bit & 1)).collect();
    let content = vec![b'a'; 1 + 65_538 + 3];
    let mut bytes = zip(&[(b"a", &packed)], Style { is_stored: true, ..Style::default() });
    bytes[8] = 9;
    bytes[14..18].copy_from_slice(&crc32fast::hash(&content).to_le_bytes());
    assert!(whole(&bytes, "a") == [file("a", &content)]);
}

#[test]
fn a_tar_is_known_by_its_checksum_whatever_it_starts_with() {
    let version_7 = |name: &str, content, value_of| {
        let mut entry = tar_entry(0, name.as_bytes(), content);
        entry[257..265].fill(0);
        set_checksum(&mut entry, value_of);
        entry
    };
    let starts = [
        version_7("BZh91AY/", b"", i32::from),
        version_7("März/", b"", |byte| byte.cast_signed().into()),
        tar_entry(b'V', b"!BDN backup", b""),
    ];
    for start in starts {
        let bytes = [start, version_7("a.txt", b"first", i32::from), vec![0; 1024]].concat();
        assert_eq!(whole(&bytes, "a"), [file("a.txt", b"first")]);
    }
    let text = format!("Subject: {} ajustar precios\r\n\r\n{}", "x".repeat(245), "1".repeat(600));
    assert!(text[257..].starts_with("ustar ") && open(text.as_bytes(), "a").is_none());
}

#[test]
fn the_members_after_a_sparse_file_are_read() {
    let mut sparse = tar_entry(b'S', b"disk.img", b"data");
    sparse[482] = 1;
    set_checksum(&mut sparse, i32::from);
    let mut maps = [b'1'; 1024];
    maps[512 + 504] = 0;
    sparse.splice(512..512, maps);
    let in_pax = [tar_entry(b'x', b"x", b"28 GNU.sparse.name=disk.img\n"), tar_entry(b'0', b"Sparse.0", b"data")];
    for start in [sparse, in_pax.concat()] {
        let unpacked = open(&[start, tar(FILES)].concat(), "a").unwrap();
        assert_eq!(files_in(&unpacked), expected());
        assert!(matches!(unpacked.damage, Some(Unreadable::Damaged(why)) if why.contains("disk.img")));
    }
}

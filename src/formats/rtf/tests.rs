use super::*;
use crate::{
    formats::testing::mutate,
    limits::{Budget, Limits},
};

/// Two references to the preloaded window, two letters, a reference that overlaps its own output, and the end.
const COMPRESSED: &[u8] = b"\0\0\0\0\0\0\0\0LZFu\0\0\0\0\x33\x00\x04\x00\x63ab\x0d\xa4\x0e\x20ignored";

const HTML: &[u8] = br#"{\rtf1\ansi\ansicpg1251\fromhtml1\deff0{\fonttbl{\f0\fnil A;}{\f1\fcharset128 B;}}
{\*\htmltag64 <p title="\'e0\{">}\htmlrtf {\b hidden\f1\htmlrtf0 \'82\'a0\htmlrtf }\par\htmlrtf0 \'e1\u-10179?\u-8704?
{\*\mhtmltag84 <img src="rewritten">}{\*\htmltag84 <img src="cid:a">\par}}after"#;

#[test]
fn references_reach_the_preloaded_window_and_their_own_output() {
    assert_eq!(decompress(COMPRESSED, &Budget::new(Limits::default())).unwrap(), br"{\rtf1\ansiabababab");
    assert!(decompress(COMPRESSED, &Budget::new(Limits { max_bytes: 18, ..Limits::default() })).is_err());
}

#[test]
fn encapsulated_html_comes_back() {
    let document = read(HTML);
    assert!(document.is_html);
    assert_eq!(document.content, "<p title=\"а{\">あб😀<img src=\"cid:a\">\r\n");
}

#[test]
fn other_rtf_gives_its_text_and_pictures() {
    let document = read(
        br"{\rtf1{\colortbl;}{\*\generator x;}a\tab b\par{\uc2\u233\'65\'65 c}{\*\x\bin2 }}}
{\*\shppict{\pict{\*\blipuid ff}\pngblip 01 0
2ff}}{\nonshppict{\pict\wmetafile8 00}}d}",
    );
    assert_eq!((document.is_html, &*document.content), (false, "a\tb\r\né cd"));
    let pictures: Vec<_> = document.pictures.iter().map(|picture| (picture.media_type, &*picture.content)).collect();
    assert_eq!(pictures, [("image/png", &[1, 2, 255][..])]);
}

const LINKS: &[u8] =
    br#"{\rtf1 {\field{\*\fldinst {HYPERLINK "http://x/\'e4" \\l "b"}{\*\datafield 00}}{\fldrslt {\ul a}}}.
 {\field{\*\fldinst HYPERLINK mailto:a@x }{\fldrslt a@x}} {\field{\fldinst PAGE}{\fldrslt 1}}
 {\field{\*\fldinst HYPERLINK \\l "top"}{\fldrslt up}}{\deleted{\field{\*\fldinst HYPERLINK "y"}{\fldrslt no}}}}"#;

#[test]
fn a_link_gives_its_url_after_its_text() {
    assert_eq!(read(LINKS).content, "a [http://x/ä#b]. a@x 1 up");
    mutate(LINKS, 3000, |rtf| !read(rtf).content.is_empty());
}

#[test]
fn hidden_and_deleted_text_is_left_out() {
    assert_eq!(read(br"{\rtf1 a{\v no}b\v no\v0 c\deleted no\par\plain d{\revised e}}").content, "abcde");
}

#[test]
fn groups_may_nest_without_end() {
    let rtf = format!("{}a{}b}}", "{".repeat(100_001), "}".repeat(100_000));
    assert_eq!(read(rtf.as_bytes()).content, "ab");
}

#[test]
fn survives_mutation() {
    mutate(HTML, 3000, |rtf| read(rtf).is_html);
    mutate(COMPRESSED, 3000, |bytes| !decompress(bytes, &Budget::new(Limits::default())).unwrap().is_empty());
}

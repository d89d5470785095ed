use mail_parser::MessageParser;
use proptest::prelude::*;

use super::*;
use crate::{
    limits::Limits,
    testing::{multipart, seeded},
};

fn read(raw: &str, quirks: Quirks) -> PartTree<'_> {
    split(raw.as_bytes(), quirks, &Budget::new(Limits::default()), 0).unwrap()
}

fn bodies(raw: &str, quirks: Quirks) -> Vec<String> {
    read(raw, quirks).leaves().map(|part| String::from_utf8_lossy(part.body).into_owned()).collect()
}

const QUIRKY: Quirks =
    Quirks { skip_part_without_body: true, keep_lone_line_end: true, split_any_type: true, ..Quirks::NONE };
const MIXED: &str = "Content-Type: multipart/mixed; boundary=\"b \"\r\n\r\n";

#[test]
fn only_a_whole_line_is_a_delimiter() {
    let raw = format!("{MIXED}--b--\r\n--b \t\r\n\r\none\r\n--bx\r\n x--b\r\n\r--b\r\r\n\r\ntwo\n--b--\0\0");
    assert_eq!(bodies(&raw, QUIRKY), ["one\r\n--bx\r\n x--b", "two"]);
}

#[test]
fn the_nearest_boundary_wins_at_any_depth() {
    for depth in 1..20 {
        let opened: String = (0..depth)
            .map(|level| format!("Content-Type: multipart/mixed; boundary={}\n\n--{0}\n", level % 6))
            .collect();
        let raw = format!("{opened}\none\n--0\n\ntwo\n");
        let tree = read(&raw, Quirks::NONE);
        let depths: Vec<_> = tree.leaves().map(|part| part.depth).collect();
        assert_eq!(depths, [depth, (depth - 1) / 6 * 6 + 1]);
    }
}

#[test]
fn an_outer_delimiter_closes_inner_multiparts() {
    let inner = "Content-Type: multipart/related; boundary=i\r\n\r\n--i\r\n\r\none";
    let raw = multipart("mixed", &[inner, "\r\n--i\r\ntwo"]);
    assert_eq!(bodies(&raw, QUIRKY), ["one", "--i\r\ntwo"]);
    assert!(read(&raw, QUIRKY).warnings.is_empty());
}

#[test]
fn only_a_quirk_keeps_a_lone_line_end_and_skips_a_part_with_no_blank_line() {
    let raw = multipart("mixed", &["A: b\r\n\r\n", "A: b\r\nQUJD", "\r\nlast"]);
    assert_eq!(bodies(&raw, QUIRKY), ["\r\n", "last"]);
    assert_eq!(read(&raw, QUIRKY).warnings[0].code, WarningCode::PartWithoutBody);
    assert_eq!(bodies(&raw, Quirks { repair_missing_blank_line: true, ..Quirks::NONE }), ["", "QUJD", "last"]);
}

#[test]
fn a_wrong_boundary_is_reported_or_repaired() {
    let raw = format!("{MIXED}--other\r\nContent-Type: a/b\r\n\r\none\r\n--other--\r\n");
    assert_eq!(read(&raw, QUIRKY).warnings[0].code, WarningCode::BoundaryNotFound);
    assert_eq!(bodies(&raw, Quirks::REPAIR), ["one"]);
}

#[test]
fn parts_after_an_early_close_are_reported_or_read() {
    let raw = format!("{MIXED}--b\r\n\r\none\r\n--b--\r\n--b\r\nA: b\r\nContent-Type: a/b\r\n\r\ntwo\r\n--b--\r\n");
    assert_eq!(read(&raw, QUIRKY).warnings[0].code, WarningCode::PartsAfterEnd);
    assert_eq!(bodies(&raw, Quirks::REPAIR), ["one", "two"]);
}

#[test]
fn the_parts_of_a_message_in_the_epilogue_are_not_read() {
    let message = |words| format!("From: a@x\r\n{MIXED}--b\r\nContent-Type: a/b\r\n\r\n{words}\r\n--b--\r\n");
    let raw = format!("{}To: b@x\r\n{}", message("one"), message("two"));
    assert_eq!(read(&raw, Quirks::REPAIR).warnings[0].code, WarningCode::MultipleMessages);
    assert_eq!(bodies(&raw, Quirks::REPAIR), ["one"]);
}

#[test]
fn a_missing_blank_line_is_told_from_a_header_folded_with_no_indent() {
    let parts = [
        "Content-Transfer-Encoding: base64\r\nQUJD\r\n",
        "Content-Type: text/csv\r\na,b\r\n1,2\r\n\r\n3,4",
        "Content-Type: text/csv;\r\ncharset=utf-8;\r\nname=a.csv\r\n\r\n5,6",
    ];
    let raw = multipart("mixed", &parts).replacen("\r\n\r\n", "\r\n", 1);
    assert_eq!(bodies(&raw, Quirks::REPAIR), ["QUJD\r\n", "a,b\r\n1,2\r\n\r\n3,4", "5,6"]);
}

#[derive(Debug, Clone)]
enum Tree {
    File(String),
    Multipart(Vec<Tree>),
}

fn write(tree: &Tree, depth: usize) -> String {
    match tree {
        Tree::File(body) => format!("Content-Type: application/x-{depth}\r\n\r\n{body}"),
        Tree::Multipart(children) => {
            let children: Vec<_> = children.iter().map(|child| write(child, depth + 1)).collect();
            multipart(&format!("x{depth}y"), &children.iter().map(String::as_str).collect::<Vec<_>>())
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn agrees_with_mail_parser_on_well_formed_mail(
        tree in "[a-c]([a-c -]|\r\n|\r\n--){0,30}".prop_map(Tree::File)
            .prop_recursive(5, 40, 4, |tree| prop::collection::vec(tree, 1..4).prop_map(Tree::Multipart)),
    ) {
        let raw = write(&tree, 0);
        let theirs = MessageParser::new().parse(&raw).unwrap();
        let theirs: Vec<_> = theirs.parts.iter().map(|part| (!part.is_multipart()).then(|| part.contents().to_vec())).collect();
        let ours = read(&raw, QUIRKY).parts;
        let ours: Vec<_> = ours.iter().map(|part| (part.kind == PartKind::Leaf).then(|| part.body.to_vec())).collect();
        prop_assert_eq!(ours, theirs);
    }
}

use super::*;

fn read(label: &str, bytes: &[u8]) -> String {
    decode(lookup(label), bytes)
}

/// For each charset: some bytes, their text, and the labels that name it.
const CHARSETS: &[(&[u8], &str, &str)] = &[
    (b"M\xc3\xa4rz", "März", "unicode-1-1-utf-8 unicode11utf8 unicode20utf8 utf-8 utf8 x-unicode20utf8 cp65001"),
    (b"M+AOQ-rz", "März", "csutf7 utf-7 utf7 unicode-1-1-utf-7 csunicode11utf7 x-unicode-2-0-utf-7"),
    (b"\xfe\xff\x00M\x00\xe4", "Mä", "csunicode csutf16 iso-10646-ucs-2 ucs-2 unicode unicodefeff utf-16 utf16"),
    (b"M\x00\xe4\x00", "Mä", "csutf16le utf-16le utf16le"),
    (b"\x00M\x00\xe4", "Mä", "csutf16be unicodefffe utf-16be utf16be"),
    (b"\xb1\xb6\xf5", "ąśő", "csisolatin2 iso-8859-2 iso-8859-2:1987 iso-ir-101 iso8859-2 iso88592 l2 latin2"),
    (b"\xe6\xb1", "ĉħ", "csisolatin3 iso-8859-3 iso-8859-3:1988 iso-ir-109 iso8859-3 iso88593 l3 latin3"),
    (b"\xa2\xe0\xb3", "ĸāŗ", "csisolatin4 iso-8859-4 iso-8859-4:1988 iso-ir-110 iso8859-4 iso88594 l4 latin4"),
    (
        b"\xc1\xe7\xf1\xe2",
        "Счёт",
        "csisolatincyrillic cyrillic iso-8859-5 iso-8859-5:1988 iso-ir-144 iso8859-5 iso88595",
    ),
    (
        b"\xe5\xe4\xe1",
        "ملف",
        "arabic asmo-708 csiso88596e csiso88596i csisolatinarabic ecma-114 iso-8859-6 iso-8859-6-e iso-8859-6-i \
         iso-8859-6:1987 iso-ir-127 iso8859-6 iso88596",
    ),
    (
        b"\xb6\xeb\xf6\xe1",
        "Άλφα",
        "csisolatingreek ecma-118 elot-928 greek greek8 iso-8859-7 iso-8859-7:1987 iso-ir-126 iso8859-7 iso88597 \
         sun-eu-greek",
    ),
    (
        b"\xf9\xed\xdf",
        "שם‗",
        "csiso88598e csiso88598i csisolatinhebrew hebrew iso-8859-8 iso-8859-8-e iso-8859-8-i iso-8859-8:1988 \
         iso-ir-138 iso8859-8 iso88598 logical visual cp38598",
    ),
    (b"\xbf\xff\xfe", "ŋĸþ", "csisolatin6 iso-8859-10 iso-8859-10:1992 iso-ir-157 iso8859-10 iso885910 l6 latin6"),
    (b"\xa5\xe0\xfe", "„ąž", "csiso885913 iso-8859-13 iso8859-13 iso885913 latin7"),
    (
        b"\xf0\xa2",
        "ŵḃ",
        "csiso885914 iso-8859-14 iso-8859-14:1998 iso-celtic iso-ir-199 iso8859-14 iso885914 l8 latin8",
    ),
    (b"\xa4\xbd\xf0", "€œð", "csiso885915 csisolatin9 iso-8859-15 iso8859-15 iso885915 l9 latin-9 latin9"),
    (b"\xba\xfe\xa4", "șț€", "csiso885916 iso-8859-16 iso-8859-16:2001 iso-ir-226 l10 latin10 iso885916"),
    (b"\xb9\x9c\xf5", "ąśő", "cp1250 cswindows1250 windows-1250 x-cp1250 ms-ee"),
    (b"\xd1\xf7\xb8\xf2", "Счёт", "cp1251 cswindows1251 windows-1251 x-cp1251 ms-cyrl"),
    (
        b"\x80\xe4\xf0",
        "€äð",
        "cp1252 cp819 csisolatin1 cswindows1252 ibm819 iso-8859-1 iso-8859-1:1987 iso-ir-100 \
         iso8859-1 iso88591 l1 latin1 windows-1252 x-cp1252 ms-ansi iso-latin-1 cp28591",
    ),
    (b"\xa2\xeb\xf6\xe1", "Άλφα", "cp1253 cswindows1253 windows-1253 x-cp1253 ms-greek"),
    (
        b"\x80\xf0\xfe",
        "€ğş",
        "cp1254 csisolatin5 cswindows1254 iso-8859-9 iso-8859-9:1989 iso-ir-148 iso8859-9 iso88599 l5 latin5 \
         windows-1254 x-cp1254 ms-turk",
    ),
    (b"\xf9\xed\xa4", "שם₪", "cp1255 cswindows1255 windows-1255 x-cp1255 ms-hebr"),
    (b"\xe3\xe1\xdd", "ملف", "cp1256 cswindows1256 windows-1256 x-cp1256 ms-arab"),
    (b"\x84\xe0\xfe", "„ąž", "cp1257 cswindows1257 windows-1257 x-cp1257 winbaltrim"),
    (b"\xf0\xf5\xfe", "đơ₫", "cp1258 cswindows1258 windows-1258 x-cp1258"),
    (
        b"\x80\xe4\xb7\xc2",
        "€ไทย",
        "cstis620 cswindows874 dos-874 iso-8859-11 iso8859-11 iso885911 tis-620 windows-874 tis620 cp874",
    ),
    (b"\xf3\xde\xa3\xd4\xa4", "Счёт╓", "cskoi8r koi koi8 koi8-r koi8r cp20866"),
    (b"\xa7\xd6\xa4", "їжє", "cskoi8u koi8-ru koi8-u koi8u cp21866"),
    (b"M\x8arz", "März", "csmacintosh mac macintosh x-mac-roman macroman cp10000"),
    (b"\x91\xf7\xde\xf2", "Счёт", "x-mac-cyrillic x-mac-ukrainian maccyrillic macukraine cp10007 cp10017"),
    (b"\x9b\xd5\x84", "øıä", "850 cp850 cspc850multilingual ibm850"),
    (b"\x91\xe7\xf1\xe2", "Счёт", "866 cp866 csibm866 ibm866"),
    (
        b"\x95\xf1\x8d\x90",
        "報告",
        "csshiftjis ms-kanji ms932 shift-jis sjis windows-31j x-sjis cp932 cswindows31j ms31j",
    ),
    (
        b"\xca\xf3\xb9\xf0",
        "報告",
        "cseucpkdfmtjapanese euc-jp extended-unix-code-packed-format-for-japanese x-euc-jp eucjp cp20932 cp51932",
    ),
    (b"\x1b$BJs9p\x1b(B", "報告", "csiso2022jp iso-2022-jp cp50220 cp50221 cp50222"),
    (
        b"\xba\xb8\xb0\xed\x8cc",
        "보고똠",
        "cp949 cseuckr csksc56011987 euc-kr iso-ir-149 korean ks-c-5601-1987 ks-c-5601-1989 ksc-5601 ksc5601 uhc \
         windows-949 x-windows-949 euckr cp51949",
    ),
    (b"\xb3\xf8\xa7i", "報告", "big5 big5-hkscs cn-big5 csbig5 x-x-big5 cp950"),
    (
        b"\xb1\xa8\xb8\xe6",
        "报告",
        "chinese cp936 csgb18030 csgb2312 csgbk csiso58gb231280 gb-2312 gb-2312-80 gb18030 gb2312 gbk iso-ir-58 \
         ms936 windows-936 x-gbk euc-cn cp20936 cp51936 cp54936",
    ),
    (b"\x80", "\u{f780}", "x-user-defined"),
    (b"\x00\x00\x00\xe4", "ä", "utf-32 csutf32 ucs-4 csucs4 iso-10646-ucs-4"),
    (b"\xe4\x00\x00\x00", "ä", "utf-32le csutf32le ucs-4le"),
    (b"\x00\x00\x00\xe4", "ä", "utf-32be csutf32be ucs-4be"),
    (b"\x84\x9d", "ä¥", "ibm437 cspc8codepage437"),
    (b"\xd0\xd8", "ąž", "ibm775 cspc775baltic"),
    (b"\x99\x8d", "שם", "ibm862 cspc862latinhebrew"),
    (b"\xe5\xf3\xd6", "λφα", "ibm869 cp-gr"),
];

#[test]
fn every_label_names_its_charset_in_any_spelling() {
    for &(bytes, text, labels) in CHARSETS {
        for label in labels.split(' ') {
            for spelling in
                [label.to_owned(), label.to_uppercase(), label.replace('-', "_"), label.replacen('-', "_", 1)]
            {
                assert_eq!(
                    lookup(&spelling).map(|charset| decode(charset, bytes)).as_deref(),
                    Some(text),
                    "{spelling}"
                );
            }
        }
    }
}

#[test]
fn charsets_that_browsers_refuse_are_unknown() {
    for label in "csiso2022kr hz-gb-2312 iso-2022-cn iso-2022-cn-ext iso-2022-kr replacement".split(' ') {
        assert_eq!(lookup(label), None, "{label}");
    }
}

#[test]
fn a_byte_order_mark_overrules_only_some_labels() {
    for (label, bytes, text) in [
        ("utf-16", &b"\xff\xfea\0"[..], "a"),
        ("utf-16", b"a\0", "a"),
        ("utf-16", b"\xef\xbb\xbf\0", "\u{bbef}¿"),
        ("utf-16le", b"\xff\xfea\0", "a"),
        ("utf-8", b"\xef\xbb\xbfa", "\u{feff}a"),
        ("gb2312", b"\xef\xbb\xbf\xc3\xa4", "ä"),
        ("latin1", b"\xff\xfe", "ÿþ"),
    ] {
        assert_eq!(read(label, bytes), text, "{label}");
    }
}

#[test]
fn utf7_has_surrogate_pairs_and_a_literal_plus() {
    assert_eq!(decode(Charset::Utf7, b"1 +- 1 +2D3eAA- +AOQ."), "1 + 1 😀 ä.");
}

#[test]
fn a_label_that_says_nothing_or_cannot_be_true_gives_way_to_detection() {
    for label in ["", "US-ASCII", "ANSI_X3.4-1968", "us_ascii", "x-unknown", "iso-2022-jp", "utf-7"] {
        assert_eq!(read(label, "5 € für 明日".as_bytes()), "5 € für 明日", "{label}");
        assert_eq!(read(label, b"Gr\xfc\xdfe f\xfcr 5 \x80"), "Grüße für 5 €", "{label}");
        assert_eq!(read(label, b"\x1b$BJs\x1b(B\x1b$B9p\x1b(B"), "報告", "{label}");
        assert_eq!(read(label, b"\xff\xfea\0"), "a", "{label}");
    }
    assert_eq!(read("", b"Gr\xc3\xbc\xc3\x9fe \xa9"), "Grüße \u{fffd}");
}

#[test]
fn tells_what_it_cannot_decode() {
    for (label, bytes, expected) in [
        ("iso-2022-kr", &b"\x1b$)C\x0eH8@G\x0f"[..], false),
        ("hz-gb-2312", b"~{<:~}", false),
        ("utf-8", b"M\xe4rz", false),
        ("shift_jis", b"\x95", false),
        ("iso-2022-kr", b"plain", true),
        ("utf-8", "\u{fffd} ~{".as_bytes(), true),
        ("us-ascii", b"M\xe4rz", true),
    ] {
        assert_eq!(is_decodable(Some(label), bytes), expected, "{label} {bytes:?}");
        assert!(expected || may_be_garbled(&read(label, bytes)), "{label}");
    }
}

#[test]
fn guesses_a_legacy_charset() {
    assert_eq!(decode(None, b"\xc4\xee\xe3\xee\xe2\xee\xf0 \xe0\xf0\xe5\xed\xe4\xfb".to_vec()), "Договор аренды");
}

#[test]
fn long_utf8_with_a_late_fault_stays_utf8() {
    assert!(decode(None, ["ä".repeat(3000).as_bytes(), b"\xc3"].concat()).ends_with("ää\u{fffd}"));
}

#[test]
fn knows_the_labels_of_windows_dos_and_the_mac() {
    for (labels, bytes, text) in [
        ("cp932 MS932 windows-31j x-ms932 ShiftJIS", &b"\x95\xf1\x8d\x90"[..], "報告"),
        ("cp950 windows-950 x-big5", b"\xb3\xf8\xa7\x69", "報告"),
        ("CP-1252 win_1252 Windows1252 1252 ms-ansi", b"\x80", "€"),
        ("ibm437 cp437 csIBM437 csPC8CodePage437", b"M\x84rz", "März"),
        ("IBM852 dos-852", b"\x9d\xa2d\xab", "Łódź"),
        ("IBM00858 cp858", b"\xd5", "€"),
        ("MacRoman cp10000", b"\x8a", "ä"),
        ("cp65001", b"\xc3\xa4", "ä"),
        ("UTF-32 utf-32le", b"\xff\xfe\0\0\0\xf6\x01\0", "😀"),
        ("UTF-32 utf-32be", b"\0\0\xfe\xff\0\0\0a\0\x11\0\0\0", "a\u{fffd}\u{fffd}"),
        ("UTF-32", b"\0\x4e\0\0", "一"),
    ] {
        for label in labels.split(' ') {
            assert_eq!(read(label, bytes), text, "{label}");
        }
    }
    assert_eq!(["", "cp", "cp1", "cp99999999999", "iso-2022-kr"].map(lookup), [None; 5]);
}

#[test]
fn text_longer_than_the_buffer_is_decoded_whole() {
    assert_eq!(read("latin1", &b"a\x80".repeat(20_000)), "a€".repeat(20_000));
    assert_eq!(read("sjis", &b"a\x95\xf1".repeat(20_000)), "a報".repeat(20_000));
}

#[test]
fn an_unassigned_byte_of_a_windows_code_page_is_no_control_character() {
    assert_eq!(read("latin1", b"\xa3\x81\x9d"), "£\u{fffd}\u{fffd}");
    assert_eq!(read("windows-1251", b"\x98"), "\u{fffd}");
}

#[test]
fn a_sign_is_no_letter_of_another_charset() {
    for text in ["The total is £500.", "US£5 at the café", "Price ¥3000", "Tolerance ±5 µm", "5 m³ and ½ a day"]
    {
        assert_eq!(decode(None, encoding_rs::WINDOWS_1252.encode(text).0), text);
    }
    let polish = "Dziękuję, zapłacę 5 zł według § 3, było ±5 °C.";
    assert_eq!(decode(None, encoding_rs::WINDOWS_1250.encode(polish).0), polish);
}

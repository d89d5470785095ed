#![no_main]

use mailsift::internals::uuencode;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // Two bytes, a length and a line end, can stand for 63 zeros whose spaces were stripped.
    let most = 32 * input.len();
    assert!(uuencode::decode_body(input).is_none_or(|content| content.len() <= most));
    assert!(uuencode::find_files(input).iter().map(|file| file.content.len()).sum::<usize>() <= most);
});

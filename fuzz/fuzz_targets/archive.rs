#![no_main]

use mailsift::{
    Limits,
    internals::{Budget, archive::open_attached},
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let limits = Limits { max_bytes: 10 << 20, ..Limits::default() };
    let Ok(Some(unpacked)) = open_attached(input, Some("a.gz"), &Budget::new(limits)) else { return };
    assert!(unpacked.files.iter().map(|file| file.bytes.len()).sum::<usize>() <= limits.max_bytes);
    assert!(unpacked.files.iter().flat_map(|file| &file.name).all(|name| !name.contains(['/', '\\']) && name != ".."));
});

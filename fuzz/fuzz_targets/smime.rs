#![no_main]

use mailsift::internals::smime;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(Some(content)) = smime::open(input) {
        assert!(content.len() < input.len());
    }
});

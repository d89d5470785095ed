#![no_main]

use mailsift::internals::tnef;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    mailsift_fuzz::check_item(input, |budget| tnef::to_mime(input, budget, 0).ok());
});

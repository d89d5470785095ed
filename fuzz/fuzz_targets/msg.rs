#![no_main]

use mailsift::internals::msg;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    mailsift_fuzz::check_item(input, |budget| msg::to_mime(input, budget, 0).ok().flatten());
});

#![no_main]

use std::sync::Arc;

use mailsift::internals::pst::{self, MessageListing, PstFile};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(file) = PstFile::open(Box::new(input.to_vec())).map(Arc::new) else { return };
    for listed in MessageListing::new(Arc::clone(&file)).flatten() {
        mailsift_fuzz::check_item(input, |budget| pst::to_mime(&file, listed.node, budget).ok()?.message);
    }
});

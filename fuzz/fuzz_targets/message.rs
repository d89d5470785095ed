//! The splitter, the headers and HTML, through `sift`, `linkImages` and mailparser's view.
#![no_main]

use mailsift::{
    ErrorCode, SiftOptions,
    internals::{
        link_images::{LinkOptions, ShownMail, link_images},
        mailparser::{self, ParserOptions},
    },
    sift,
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    match mailparser::parse(input, &ParserOptions::default()) {
        Ok(mail) => mail.attachments.into_iter().for_each(|file| drop(file.content.into_bytes(input))),
        Err(error) => assert_ne!(error.code(), ErrorCode::Internal),
    }
    let mail = match sift(input, &SiftOptions::default()) {
        Ok(mail) => mail,
        Err(error) => return assert_ne!(error.code(), ErrorCode::Internal),
    };
    mail.headers.fields().for_each(|field| drop(field.readable()));
    for it in mail.attachments.into_iter().chain(mail.dropped) {
        let name = it.file.filename;
        assert!(!name.contains(['/', '\\', '\0']) && !matches!(name.as_str(), "" | "." | ".."), "{name:?}");
        it.content.into_bytes(input);
    }
    let shown =
        ShownMail { html: mail.body.html.as_deref(), text: mail.body.text.as_deref(), files: &[], file_bytes: 0 };
    if let Ok(Some(html)) = link_images(&shown, &LinkOptions::default(), |_, _| Ok(None)) {
        assert!(!html.to_ascii_lowercase().contains("<script"));
    }
});

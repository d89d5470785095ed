//! Two options, `formatDateString` and `Iconv`, are code of the caller's, which cannot run while a message is read. So
//! with one of them the message is read twice: first for what to ask that code, and then with its answers.

use super::{
    body::{BodySection, sections},
    options::ParserOptions,
};
use crate::{
    error::Result,
    mail::{Envelope, Workspace},
    mime::charset::{self, Charset},
};

/// What to pass to the caller's code.
#[derive(Debug, Default)]
pub struct Requests {
    /// The date of each opened message, in seconds since 1970.
    pub dates: Vec<Option<i64>>,
    /// One for each part of the body. `None` if iconv is not to decode it.
    pub texts: Vec<Option<EncodedText>>,
}

#[derive(Debug)]
pub struct EncodedText {
    pub charset: String,
    pub bytes: Vec<u8>,
}

pub fn requests(input: &[u8], options: &ParserOptions) -> Result<Requests> {
    let workspace = Workspace::new(input, options.effective_limits());
    let (mail, mut requests) = (options.read(&workspace)?, Requests::default());
    for section in sections(&mail) {
        match section {
            BodySection::Introduction(root) => requests.dates.push(Envelope::of(root).date()),
            BodySection::Part(_, part) => {
                let label = part.charset_label();
                let label = label.or_else(|| options.default_text_charset.clone()).and_then(label_for_iconv);
                let text =
                    |charset| part.body_bytes(mail.budget()).map(|bytes| EncodedText { charset, bytes: bytes.into() });
                requests.texts.push(label.map(text).transpose()?);
            }
        }
    }
    Ok(requests)
}

/// `None` for what mailparser does not hand to iconv.
fn label_for_iconv(label: String) -> Option<String> {
    if label.eq_ignore_ascii_case("ks_c_5601-1987") {
        return Some("CP949".to_owned());
    }
    let is_ours = matches!(charset::lookup(&label), Some(Charset::Ascii | Charset::Utf8 | Charset::Utf7));
    (!is_ours).then_some(label)
}

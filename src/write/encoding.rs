//! A file's `encoding`, as in nodemailer: the name of a Buffer encoding that its text is in.
//!
//! `Buffer.from` skips or truncates what it cannot decode. Here that is an error, as it would give a corrupt file.

use encoding_rs::mem::{encode_latin1_lossy, is_str_latin1};

use super::draft::DraftFile;
use crate::{
    compose::{attachment::FileData, excerpt},
    error::{ErrorCode, Result},
    mime::{base64, hex_pair},
};

pub fn decode_all(files: &[DraftFile]) -> Result<Vec<Option<Vec<u8>>>> {
    files.iter().enumerate().map(|(index, file)| decode(file, index)).collect()
}

/// `files` with the bytes that [`decode_all`] gave for them.
pub fn with_decoded<'a>(files: &[DraftFile<'a>], decoded: &'a [Option<Vec<u8>>]) -> Vec<DraftFile<'a>> {
    let pairs = files.iter().zip(decoded);
    pairs
        .map(|(file, bytes)| DraftFile { data: bytes.as_deref().map_or(file.data, FileData::Bytes), ..file.clone() })
        .collect()
}

/// The bytes of `attachments[index]`, or `None` if its data is to be written as it is.
fn decode(file: &DraftFile, index: usize) -> Result<Option<Vec<u8>>> {
    let (FileData::Text(text), Some(encoding)) = (file.data, file.encoding) else { return Ok(None) };
    let refuse = |why: &str| {
        ErrorCode::InvalidArgValue.error(format!("attachments[{index}].encoding is {}, {why}", excerpt(encoding)))
    };
    let bytes = match encoding.to_ascii_lowercase().replace(['-', '_', ' '], "").as_str() {
        "utf8" | "ascii" | "usascii" | "7bit" | "8bit" => return Ok(None),
        "base64" | "base64url" => from_base64(text),
        "hex" => from_hex(text),
        "latin1" | "binary" => is_str_latin1(text).then(|| encode_latin1_lossy(text).into_owned()),
        "utf16le" | "ucs2" => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        _ => return Err(refuse("but must be base64, base64url, hex, latin1, binary, utf8, ascii or utf16le")),
    };
    bytes.map(Some).ok_or_else(|| refuse("but the content is not in that encoding"))
}

/// In either alphabet, with or without padding and line breaks.
fn from_base64(text: &str) -> Option<Vec<u8>> {
    let symbols = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).map(|byte| match byte {
        b'-' => Some(b'+'),
        b'_' => Some(b'/'),
        _ => (byte.is_ascii_alphanumeric() || b"+/=".contains(&byte)).then_some(byte),
    });
    let symbols = symbols.collect::<Option<Vec<_>>>()?;
    symbols.split(|&byte| byte == b'=').all(|run| run.len() % 4 != 1).then(|| base64::decode(&symbols))
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digits: Vec<_> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    digits.chunks(2).map(hex_pair).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(text: &str, encoding: &str) -> Result<Option<Vec<u8>>> {
        decode(&DraftFile { data: FileData::Text(text), encoding: Some(encoding), ..DraftFile::default() }, 0)
    }

    #[test]
    fn each_encoding_gives_its_bytes() {
        for (text, encoding) in [
            ("+/\r\n8=", "BASE64"),
            ("-_8", "base64url"),
            ("+w==/w==", "base64"),
            ("fb FF", "hex"),
            ("ûÿ", "binary"),
            ("\u{fffb}", "utf-16le"),
        ] {
            assert_eq!(decoded(text, encoding).unwrap().unwrap(), [0xfb, 0xff], "{encoding}");
        }
        assert_eq!(decoded("ä", "utf-8").unwrap(), None);
    }

    #[test]
    fn what_would_be_corrupt_is_refused() {
        for (text, encoding) in [
            ("data:a/b;base64,QQ==", "base64"),
            ("QUJDQ", "base64"),
            ("414", "hex"),
            ("4z", "hex"),
            ("€", "latin1"),
            ("a", "rot13"),
        ] {
            assert_eq!(decoded(text, encoding).unwrap_err().code(), ErrorCode::InvalidArgValue, "{text}");
        }
    }
}

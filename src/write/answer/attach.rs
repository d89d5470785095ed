//! The files of an answer.

use std::{borrow::Cow, collections::HashSet};

use memchr::memmem;

use crate::{
    compose::{
        attachment::{FileData, OutgoingFile, bare_id},
        lines::{Eol, unfold},
        parameter::Parameterized,
    },
    error::{Error, Result},
    formats::{
        detect::{Format, detect},
        input, mbox,
    },
    limits::Budget,
    mime::{media_type::OCTET_STREAM, names},
    write::{
        draft::{Draft, DraftFile},
        encoding,
        files::{self, Files},
        links::FileLinks,
    },
};

#[derive(Debug)]
pub struct AnswerFile {
    pub name: String,
    pub content: Vec<u8>,
    /// With its parameters.
    pub content_type: String,
    /// The HTML shows it, by `cid` or else by `location`.
    pub is_inline: bool,
    pub cid: Option<String>,
    pub location: Option<String>,
    /// It is a message that goes as it is, though it is not ASCII.
    pub is_8bit: bool,
}

impl AnswerFile {
    fn of(file: OutgoingFile<'_>, is_inline: bool) -> Self {
        let file = OutgoingFile { allows_8bit: true, ..file };
        let (content_type, encoding) = file.labels();
        let cid = file.cid.as_deref().map(bare_id).filter(|_| is_inline);
        let location = file.location.as_deref().or(cid.is_none().then_some(&file.name)).filter(|_| is_inline);
        Self {
            name: file.name.to_string(),
            content: file.data.bytes().to_vec(),
            content_type: unfold(&content_type.into_header("Content-Type").value).trim().to_owned(),
            is_inline,
            cid,
            location: location.map(str::to_owned),
            is_8bit: encoding == "8bit",
        }
    }

    pub(super) fn picture(file: &DraftFile, index: usize, cid: String) -> Self {
        let file = files::labelled(file, index, &FileLinks::default());
        Self::of(OutgoingFile { cid: Some(cid.into()), location: None, ..file }, true)
    }
}

pub fn of_note(note: &Draft) -> Result<Vec<AnswerFile>> {
    let decoded = encoding::decode_all(&note.files)?;
    let Files { related, attached } = files::select(encoding::with_decoded(&note.files, &decoded), &[], note.html);
    let related = related.into_iter().map(|file| AnswerFile::of(file, true));
    Ok(related.chain(attached.into_iter().map(|file| AnswerFile::of(file, false))).collect())
}

/// Each once: not those at the indexes `shown`, nor those that another of them holds.
pub fn of_original(original: &Draft, shown: &HashSet<usize>) -> Vec<AnswerFile> {
    let rest = original.files.iter().enumerate().filter(|(index, _)| !shown.contains(index));
    let selected = files::select(rest.map(|(_, file)| file.clone()).collect(), &original.dropped, "");
    selected.attached.into_iter().map(|file| AnswerFile::of(file, false)).collect()
}

/// `raw` as message/rfc822 if that loses nothing, and else as a file with the same bytes.
pub fn whole_message(raw: &[u8], subject: &str, budget: &Budget) -> Result<AnswerFile> {
    let subject = names::without_path(subject).unwrap_or_else(|| "message".to_owned());
    let file = |extension: &str, media_type: &str, bytes: &[u8]| {
        let (name, data) = (names::portable(&format!("{subject}.{extension}")).into(), FileData::Bytes(bytes));
        let content_type = Parameterized::new(media_type);
        let file =
            OutgoingFile { name, data, content_type, inline: false, cid: None, location: None, allows_8bit: true };
        AnswerFile::of(file, false)
    };
    let plain = match detect(raw) {
        Format::CompoundFile => return Ok(file("msg", "application/vnd.ms-outlook", raw)),
        // Under its own type, a client would take it for the body of our message.
        Format::Tnef => return Ok(file("tnef", OCTET_STREAM, raw)),
        Format::Cms => return Ok(file("p7m", OCTET_STREAM, raw)),
        format => input::normalize_text(raw, format, budget)?,
    };
    if !input::is_mail(&plain) {
        return Err(Error::NotEmail);
    }
    let mut message = Cow::Borrowed(&*plain);
    if mbox::starts_like_mbox(&plain) {
        let mut entries = mbox::entries(&plain, budget)?;
        match (entries.next(), entries.next()) {
            (Some(entry), None) => message = entry.message(true),
            _ => return Err(Error::MultipleMessages),
        }
    }
    let with_crlf = str::from_utf8(&message).ok().map(|text| Eol::CrLf.convert(text).collect::<String>());
    let is_harmless = |text: &String| text.len() == message.len() || !has_binary_part(&message);
    let as_message = with_crlf.filter(is_harmless).map(|text| file("eml", "message/rfc822", text.as_bytes()));
    Ok(as_message.filter(|it| it.content_type != OCTET_STREAM).unwrap_or_else(|| file("eml", OCTET_STREAM, raw)))
}

/// In such a part, an LF is data and no line end.
fn has_binary_part(message: &[u8]) -> bool {
    const NAME: &[u8] = b"\ncontent-transfer-encoding:";
    let message = message.to_ascii_lowercase();
    memmem::find_iter(&message, NAME).any(|at| message[at + NAME.len()..].trim_ascii_start().starts_with(b"binary"))
}

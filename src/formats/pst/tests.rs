use std::sync::Arc;

use super::{
    MessageListing, PstFile,
    cipher::Cipher,
    file::Width,
    testing::{PstWriter, TOP},
    to_mime,
};
use crate::{
    error::{ErrorCode, Result},
    formats::{
        mapi::tag,
        testing::{Sample, ansi, file, files, mutate, number, text},
    },
    limits::{Budget, Limits},
};

/// For each message, its folder and its MIME.
type Read = Vec<Result<(Option<String>, Option<Vec<u8>>)>>;

fn read_file(file: PstFile, limits: Limits) -> Read {
    let file = Arc::new(file);
    let convert = |node| to_mime(&file, node, &Budget::new(limits)).map(|it| it.message.map(|opened| opened.mime));
    MessageListing::new(Arc::clone(&file))
        .map(|listed| listed.and_then(|it| Ok((it.folder, convert(it.node)?))))
        .collect()
}

fn read(bytes: Vec<u8>) -> Read {
    read_file(PstFile::open(Box::new(bytes)).unwrap(), Limits::default())
}

fn writer() -> PstWriter {
    PstWriter::new(Width::Unicode, Cipher::Permute)
}

fn holding(mut writer: PstWriter, messages: &[Sample]) -> Vec<u8> {
    messages.iter().for_each(|message| writer.message(TOP, message));
    writer.finish()
}

fn mime_of(message: Sample) -> Option<Vec<u8>> {
    read(holding(writer(), &[message])).remove(0).unwrap().1
}

fn codes(read: &Read) -> Vec<Option<ErrorCode>> {
    read.iter().map(|item| item.as_ref().err().map(|error| error.code())).collect()
}

fn crowded() -> Sample {
    (0..9).fold(Sample::varied(), |message, n| {
        let name = format!("{n}.txt");
        message
            .file(&name, name.as_bytes(), &[])
            .recipient(&[text(tag::DISPLAY_NAME, &name), number(tag::RECIPIENT_TYPE, 3)])
    })
}

#[test]
fn every_form_of_file_gives_what_a_msg_gives() {
    let expected = crowded().open().mime;
    for width in [Width::Ansi, Width::Unicode] {
        for cipher in [Cipher::None, Cipher::Permute, Cipher::Cyclic] {
            let read = read(holding(PstWriter::new(width, cipher), &[crowded()]));
            assert!(matches!(&read[..], [Ok((_, Some(mime)))] if *mime == expected), "{width:?} {cipher:?}");
        }
    }
}

#[test]
fn a_folder_is_a_path_from_the_top_and_a_loop_of_them_ends() {
    let mut writer = writer();
    let folders = [(0x8042, TOP, "Inbox"), (0x8062, 0x8042, "Büro"), (0x8082, 0x8082, "o")];
    for (id, parent, name) in folders {
        writer.folder(id, parent, name);
        writer.message(id, &Sample::default());
    }
    writer.message(0x9002, &Sample::default());
    let found: Vec<_> = read(writer.finish()).into_iter().map(|item| item.unwrap().0).collect();
    assert_eq!(found, [Some("Inbox".into()), Some("Inbox/Büro".into()), Some(["o"; 64].join("/")), None]);
}

#[test]
fn what_is_not_mail_counts_only_for_its_files() {
    let of_class = |class| Sample::new(&[text(tag::MESSAGE_CLASS, class)]);
    assert_eq!(["IPM.Contact", "IPM.Task"].map(|class| mime_of(of_class(class))), [None, None]);
    assert!(mime_of(of_class("IPM.TaskRequest")).is_some());
    let appointment = mime_of(of_class("IPM.Appointment").file("agenda.txt", b"1", &[]));
    assert_eq!(files(&appointment.unwrap()), [file("agenda.txt", b"1")]);
}

#[test]
fn a_changed_date_makes_no_mail_of_an_appointment_unless_it_has_a_file() {
    let appointment = |exception| {
        let flags = [number(tag::ATTACH_CALENDAR_FLAGS, 2)];
        mime_of(Sample::new(&[text(tag::MESSAGE_CLASS, "IPM.Appointment")]).embed(exception, &flags))
    };
    assert!(appointment(Sample::default()).is_none());
    assert!(appointment(Sample::default().file("agenda.txt", b"1", &[])).is_some());
}

#[test]
fn a_subject_loses_its_marker() {
    for subject in [text(tag::SUBJECT, "\u{1}!Re: Hi"), ansi(tag::SUBJECT, b"\x01!Re: Hi")] {
        assert!(mime_of(Sample::new(&[subject])).unwrap().starts_with(b"Subject: Re: Hi\r\n"));
    }
}

#[test]
fn a_damaged_message_fails_alone() {
    let mut writer = writer();
    writer.message(TOP, &Sample::varied());
    let in_second = writer.position() + 1;
    let mut bytes = holding(writer, &[Sample::default(), Sample::varied()]);
    bytes[in_second] ^= 1;
    assert_eq!(codes(&read(bytes)), [None, Some(ErrorCode::MailDamaged), None]);
}

#[test]
fn a_damaged_attachment_is_lost_alone() {
    let inner = Sample::new(&[text(tag::SUBJECT, "lost")]);
    let cases = [
        (Sample::default().file("large.bin", &[&[7; 20_000][..], b"l\0o\0s\0t\0"].concat(), &[]), "\"large.bin\" is"),
        (Sample::default().file("lost", b"in the heap", &[]), "an attachment is"),
        (Sample::default().embed(inner, &[text(tag::DISPLAY_NAME, "Fwd")]), "\"Fwd\" is"),
    ];
    for (message, words) in cases {
        let mut bytes = holding(PstWriter::new(Width::Unicode, Cipher::None), &[message.file("b.txt", b"sound", &[])]);
        let at = memchr::memmem::find(&bytes, b"l\0o\0s\0t\0").unwrap();
        bytes[at] ^= 1;
        let pst = Arc::new(PstFile::open(Box::new(bytes)).unwrap());
        let node = MessageListing::new(Arc::clone(&pst)).next().unwrap().unwrap().node;
        let opened = to_mime(&pst, node, &Budget::new(Limits::default())).unwrap().message.unwrap();
        assert_eq!(files(&opened.mime), [file("b.txt", b"sound")]);
        assert!(opened.damage.unwrap().contains(&format!("{words} cut short or corrupt")), "{words}");
    }
}

#[test]
fn a_damaged_page_of_the_index_is_reported_and_the_others_are_read() {
    let mut writer = writer();
    (0..20).for_each(|_| writer.message(TOP, &Sample::default()));
    let second_page = writer.position() + 512;
    let mut bytes = writer.finish();
    bytes[second_page..][..512].fill(0);
    assert_eq!(codes(&read(bytes)), [&[None; 6][..], &[Some(ErrorCode::MailDamaged)], &[None; 6]].concat());
}

#[test]
fn the_limits_apply_to_each_message() {
    let deep = (0..40).fold(Sample::default().file("a", b"core", &[]), |inner, _| Sample::default().embed(inner, &[]));
    let bytes = holding(writer(), &[deep, Sample::default().file("a", &[0; 200_000], &[]), Sample::default()]);
    assert_eq!(codes(&read(bytes.clone())), [None; 3]);
    let limits = Limits { max_depth: 30, max_bytes: 100_000, ..Limits::default() };
    let past = Some(ErrorCode::MailLimit);
    assert_eq!(codes(&read_file(PstFile::open(Box::new(bytes)).unwrap(), limits)), [past, past, None]);
}

#[test]
fn a_newer_ost_is_refused_by_name() {
    let mut bytes = writer().finish();
    bytes[10] = 36;
    let error = PstFile::open(Box::new(bytes)).err().unwrap();
    assert_eq!(error.code(), ErrorCode::MailboxFormat);
    assert!(error.to_string().contains("Outlook 2013") && error.to_string().contains("readpst"));
}

#[test]
fn damage_never_panics() {
    for width in [Width::Ansi, Width::Unicode] {
        mutate(&holding(PstWriter::new(width, Cipher::None), &[crowded()]), 3000, |bytes| {
            let Ok(mut file) = PstFile::open(Box::new(bytes.to_vec())) else { return false };
            file.verifies_checksums = false;
            read_file(file, Limits::default()).iter().all(Result::is_ok)
        });
    }
}

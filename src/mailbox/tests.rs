//! Outlook data files on their way through the feed. Only Rust's tests can write one.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::{MailboxPath, feed::Feed, stored::State, walk::Walk};
use crate::{
    formats::{
        pst::testing::small_mailbox,
        testing::{file, files},
    },
    limits::Limits,
};

#[test]
fn an_outlook_data_file_is_read_from_the_disk_or_from_an_archive() {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(&small_mailbox()).unwrap();
    for bytes in [small_mailbox(), packed.finish().unwrap()] {
        let dir = tempfile::tempdir().unwrap();
        std::fs::write(dir.path().join("a"), bytes).unwrap();
        let walk = Walk::new(vec![MailboxPath { path: Some(dir.path().into()), shown: "in".into() }]).unwrap();
        let stored = Feed::new(walk, Limits::default()).batches().flat_map(|batch| batch.items);
        let [mail, contact, linked] = &stored.map(|it| it.fetch(Limits::default())).collect::<Vec<_>>()[..] else {
            panic!("there are not three items");
        };
        assert_eq!((&mail.source.folders[..], linked.source.number), (&["Inbox".to_owned()][..], Some(3)));
        assert_eq!(files(mail.message.bytes()), [file("a.bin", &[7; 100_000])]);
        assert!(matches!(contact.state, State::Skipped(_)));
        let (State::Read(storage), mut warnings) = (&linked.state, Vec::new()) else { panic!("it is not read") };
        storage.add_warnings(&mut warnings);
        assert!(warnings[0].message.contains("only a link"));
    }
}

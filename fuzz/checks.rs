//! What must hold for any input to the readers of Outlook items, besides no panic, stall or large allocation.

use mailsift::{
    Limits,
    internals::{Budget, Opened},
};

/// `read` gives the same MIME each time, of a size in proportion to the input, under a header of sound lines.
pub fn check_item(input: &[u8], read: impl Fn(&Budget) -> Option<Opened>) {
    let read = || read(&Budget::new(Limits::default())).map(|opened| opened.mime);
    let Some(mime) = read() else { return };
    assert!(mime.len() <= 4096 + 100 * input.len());
    assert!(read().as_ref() == Some(&mime));

    let end = mime.windows(4).position(|bytes| bytes == b"\r\n\r\n").expect("the header ends");
    let header = std::str::from_utf8(&mime[..end]).expect("the header is UTF-8");
    for line in header.split("\r\n") {
        assert!(!line.contains(['\r', '\n', '\0']), "{line:?}");
        assert!(line.starts_with([' ', '\t']) || line.contains(':'), "{line:?}");
    }
    assert_eq!(header.split("\r\n").filter(|line| line.starts_with("MIME-Version:")).count(), 1);
}

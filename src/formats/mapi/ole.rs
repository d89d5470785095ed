//! Takes the file out of an OLE object (MS-OLEDS), which is how rich-text mail holds pasted pictures and documents.

use std::borrow::Cow;

use super::{ansi::Ansi, properties::one_line};
use crate::{
    formats::{
        compound::{CompoundFile, ROOT},
        cursor::ByteCursor,
    },
    mime::charset,
};

/// Documents that are the compound file itself, by the stream that marks them.
const DOCUMENTS: [(&str, &str); 6] = [
    ("WordDocument", "doc"),
    ("Workbook", "xls"),
    ("Book", "xls"),
    ("PowerPoint Document", "ppt"),
    ("VisioDocument", "vsd"),
    ("__properties_version1.0", "msg"),
];

/// The name and bytes of the file in `object`, or of the whole object if it is of no known kind.
pub fn unpack<'a>(object: &'a [u8], label: &str, ansi: Ansi) -> (String, Cow<'a, [u8]>) {
    let named = |extension: &str| {
        let has_it = label.rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension));
        if has_it { label.to_owned() } else { format!("{label}.{extension}") }
    };
    let Some(file) = CompoundFile::open(object) else { return (label.to_owned(), object.into()) };
    if let Some((_, extension)) = DOCUMENTS.iter().find(|(stream, _)| file.child(ROOT, stream).is_some()) {
        return (named(extension), object.into());
    }
    let stream = |name| file.take_stream(file.child(ROOT, name)?);
    let native = stream("\u{1}Ole10Native");
    let native = native.as_ref().and_then(|native| ByteCursor::new(native).counted());
    if let Some((name, content)) = native.and_then(packaged_file) {
        let name = one_line(&charset::decode(ansi, name)).unwrap_or_else(|| label.to_owned());
        return (name, content.to_vec().into());
    }
    let contents = [stream("Package"), stream("CONTENTS"), stream("package_stream"), native.map(<[u8]>::to_vec)];
    let known = contents.into_iter().flatten().find_map(|content| Some((infer::get(&content)?.extension(), content)));
    match known {
        Some((extension, content)) => (named(extension), content.into()),
        None => (named("ole"), object.into()),
    }
}

/// What Windows' Object Packager wraps around a file that was dropped into a document.
fn packaged_file(native: &[u8]) -> Option<(&[u8], &[u8])> {
    const SIGNATURE: u16 = 2;
    const EMBEDDED: u16 = 3;
    let mut cursor = ByteCursor::new(native);
    cursor.u16().filter(|&signature| signature == SIGNATURE)?;
    let label = cursor.terminated().filter(|label| label.len() < 1024)?;
    let _source_path = cursor.terminated()?;
    let _icon = cursor.u16()?;
    cursor.u16().filter(|&kind| kind == EMBEDDED)?;
    let _temporary_path = cursor.counted()?;
    Some((label, cursor.counted()?))
}

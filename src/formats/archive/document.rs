//! Tells an archive of files from a document or a program that is only stored as one.

use memchr::memmem;

use super::zip::{DIRECTORY_ENTRY, END, MEMBER};
use crate::{formats::cursor::ByteCursor, mime::tail};

/// Members that mark Office Open XML and XPS; OpenDocument and EPUB; JAR; Android; and Apple's iWork and Wallet.
const MARKER_FILES: [&[u8]; 9] = [
    b"[Content_Types].xml",
    b"_rels/.rels",
    b"mimetype",
    b"META-INF/container.xml",
    b"META-INF/manifest.xml",
    b"META-INF/MANIFEST.MF",
    b"AndroidManifest.xml",
    b"Index/Document.iwa",
    b"pass.json",
];

/// For formats that have no marker file, and for a file that is truncated before it.
const EXTENSIONS: &str = "3mf aar als apk appx cbz docm docx dotm dotx ear emz epub f3d gnumeric idml ipa jar key kmz \
    kra msix mxl npz numbers nupkg odb odf odg odp ods odt ots ott oxps pages pkpass potx ppsx pptm pptx qgz rdata rds \
    sb3 sketch svgz twbx usdz vsdx vsix war whl wmz xd xlam xlsb xlsm xlsx xltm xltx xmind xpi xps";

/// `bytes` may be only the start of the file.
pub fn is_document(bytes: &[u8], name: Option<&str>) -> bool {
    let extension = name.and_then(|name| name.rsplit_once('.')).map_or("", |(_, extension)| extension);
    EXTENSIONS.split(' ').any(|known| known.eq_ignore_ascii_case(extension))
        || first_name(bytes).into_iter().chain(listed_names(bytes)).any(|name| MARKER_FILES.contains(&name))
}

fn first_name(bytes: &[u8]) -> Option<&[u8]> {
    let length = ByteCursor::at(bytes, 26).u16().filter(|_| bytes.starts_with(MEMBER))?;
    ByteCursor::at(bytes, 30).take(length.into())
}

/// The names in a zip's central directory, which is found without unpacking anything.
fn listed_names(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    /// The end-of-central-directory record, with the longest possible comment.
    const END_BYTES: usize = 22 + 0xffff;
    let end = if bytes.starts_with(MEMBER) { tail(bytes, END_BYTES) } else { &[] };
    let start = memmem::rfind(end, END).and_then(|at| ByteCursor::at(end, at + 16).u32());
    let mut directory = ByteCursor::at(bytes, start.map_or(usize::MAX, |start| start as usize));
    std::iter::from_fn(move || {
        let mut lengths = ByteCursor::at(directory.take(46).filter(|entry| entry.starts_with(DIRECTORY_ENTRY))?, 28);
        let name = directory.take(lengths.u16()?.into())?;
        directory.take(usize::from(lengths.u16()?) + usize::from(lengths.u16()?)).map(|_| name)
    })
}

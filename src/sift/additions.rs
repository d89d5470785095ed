//! Recognises the files that mail software adds to a message, and that only the rest of the message gives away.

use std::collections::HashSet;

use memchr::memmem;

use super::{evidence::Evidence, picture_names};
use crate::{
    error::Result,
    limits::{Budget, Work},
    mail::{Leaf, Mail, Role},
    mime::{head, is_blank},
};

const LONGEST_FOOTER: usize = 2048;
const FOOTER_WORDS: [&str; 5] = ["unsubscribe", "mailing list", "listinfo", "désabonner", "abmelden"];
/// What PGP programs call the signature of the message itself.
const SIGNATURE_NAMES: [&str; 6] =
    ["signature.asc", "signature.sig", "pgp.sig", "pgp.asc", "openpgp_signature", "openpgp_signature.asc"];
const ARMOURED_SIGNATURE: &[u8] = b"-----BEGIN PGP SIGNATURE-----";
const SIGNED_TEXT: &[u8] = b"-----BEGIN PGP SIGNED MESSAGE-----";
/// How far into a body or a signature the line that starts it is looked for.
const ARMOUR_REACH: usize = 256;

/// `bodies` are those of the message that `files` are in.
pub fn mark(mail: &Mail<'_>, files: &mut [&mut Evidence<'_>], bodies: &[&Leaf]) -> Result<()> {
    let has_picture = files.iter().any(|file| file.picture.is_some() && file.has_address() && !is_metafile(file));
    let has_text = bodies.iter().any(|leaf| !is_blank(mail.part_of(leaf).body));
    for file in files.iter_mut() {
        file.is_chat_data = has_text && is_chat_data(file, mail.budget())?;
        let is_outlooks = file.has_address() && picture_names::is_numbered(&file.plain_name);
        file.is_picture_twin = has_picture && is_outlooks && is_metafile(file);
        file.is_list_footer = is_list_footer(file, mail.budget())?;
    }
    mark_inline_signatures(mail, files, bodies)
}

fn is_metafile(file: &Evidence<'_>) -> bool {
    file.plain_name.ends_with(".wmz") || file.plain_name.ends_with(".emz")
}

/// Gmail stored each Google Talk conversation as XML, with HTML as its alternative.
fn is_chat_data(file: &Evidence<'_>, budget: &Budget) -> Result<bool> {
    const ROOT_ELEMENT_BYTES: usize = 256;
    if file.part.media_type != "text/xml" || !file.is_child_of("multipart/alternative") {
        return Ok(false);
    }
    let start = file.part.content_start(ROOT_ELEMENT_BYTES, budget)?;
    Ok(memmem::find(head(&start, ROOT_ELEMENT_BYTES), b"google:archive:conversation").is_some())
}

/// Most lists append their footer as more body. Some give it a name, or mark it as an attachment.
fn is_list_footer(file: &Evidence<'_>, budget: &Budget) -> Result<bool> {
    let Evidence { part, plain_name, .. } = file;
    if !matches!(file.content_type, "text/plain" | "text/html")
        || part.body.len() > LONGEST_FOOTER
        || part.parent.is_none()
    {
        return Ok(false);
    }
    if ["message-footer", "message_footer", "message.footer"].iter().any(|name| plain_name.starts_with(name)) {
        return Ok(true);
    }
    let is_last = file.leaf.part + 1 == file.message.tree.parts.len();
    let is_unnamed = matches!(plain_name.as_str(), "" | "footer" | "footer.txt" | "attached message part" | "part 1.2");
    if !is_last || !is_unnamed {
        return Ok(false);
    }
    let text = part.text(budget)?.to_lowercase();
    Ok(FOOTER_WORDS.iter().any(|word| text.contains(word)))
}

/// Inline PGP signs the text in place, and each file by a second one that is named after it. In a message that is not
/// signed, `release.tar.gz.sig` is a file that someone sent.
fn mark_inline_signatures(mail: &Mail<'_>, files: &mut [&mut Evidence<'_>], bodies: &[&Leaf]) -> Result<()> {
    let is_candidate = |name: &str| signed_name(name).is_some() || SIGNATURE_NAMES.contains(&name);
    if !files.iter().any(|file| is_candidate(&file.plain_name)) {
        return Ok(());
    }
    let has = |leaf: &Leaf, line: &[u8]| -> Result<bool> {
        let start = mail.part_of(leaf).content_start(ARMOUR_REACH, mail.budget())?;
        mail.budget().spend(Work::Scan, ARMOUR_REACH)?;
        Ok(memmem::find(head(&start, ARMOUR_REACH), line).is_some())
    };
    let text = bodies.iter().find(|leaf| leaf.role == Role::Text);
    let is_signed = text.map_or(Ok(false), |text| has(text, SIGNED_TEXT))?;
    let names: HashSet<_> = files.iter().map(|file| file.plain_name.clone()).collect();
    for file in files.iter_mut().filter(|file| is_candidate(&file.plain_name)) {
        let name = file.plain_name.as_str();
        let signs_file = is_signed && signed_name(name).is_some_and(|signed| names.contains(signed));
        // A `.asc` may as well be a key, or encrypted.
        file.is_inline_signature = (signs_file && name.ends_with(".sig"))
            || ((signs_file || SIGNATURE_NAMES.contains(&name)) && has(file.leaf, ARMOURED_SIGNATURE)?);
    }
    Ok(())
}

fn signed_name(name: &str) -> Option<&str> {
    name.strip_suffix(".sig").or_else(|| name.strip_suffix(".asc"))
}

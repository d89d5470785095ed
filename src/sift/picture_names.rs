//! What the name, the `alt` text and the Content-ID of a picture say about where it came from.

use crate::mime::starts_with_ignore_case;

#[rustfmt::skip]
const PASTED_STARTS: &[&str] = &[
    "image.png", "image0.", "grafik.png", "imagen.png", "immagine.png", "pasted", "clipboard", "snip", "capture",
    "captura", "bildschirm", "scherm", "inline image", "截屏", "屏幕截图", "スクリーンショット", "снимок экрана",
];
#[rustfmt::skip]
const DECORATION_WORDS: &[&str] = &[
    "logo", "logotype", "wordmark", "icon", "banner", "header", "footer", "signature", "divider", "spacer", "badge",
    "facebook", "twitter", "linkedin", "instagram", "youtube",
];

/// The names that clients and systems give to what comes from the clipboard or the screen.
pub fn is_pasted(name: &str) -> bool {
    PASTED_STARTS.iter().any(|start| starts_with_ignore_case(name.as_bytes(), start.as_bytes()))
        || says_screenshot(name)
}

pub fn says_screenshot(text: &str) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr2_iter(b's', b'S', bytes).any(|at| {
        let after = &bytes[bytes.len().min(at + "screen".len())..];
        let after = if let [b' ' | b'-' | b'_', rest @ ..] = after { rest } else { after };
        starts_with_ignore_case(&bytes[at..], b"screen") && starts_with_ignore_case(after, b"shot")
    })
}

pub fn says_decoration(text: &str) -> bool {
    has_word(text, DECORATION_WORDS)
}

pub fn says_code(text: &str) -> bool {
    has_word(text, &["qr", "qrcode", "barcode"])
}

/// Outlook on the web names the pictures of a signature so, and pasted ones `image.png`. But not always.
pub fn is_from_outlook_signature(name: &str) -> bool {
    name.starts_with("Outlook-") || name.starts_with("OutlookEmoji-")
}

/// Outlook for Windows numbers all that a body shows: `image001.png`, `image002.wmz`.
pub fn is_numbered(name: &str) -> bool {
    let number = name.strip_prefix("image").and_then(|rest| rest.split_once('.')).map(|(number, _)| number);
    number.is_some_and(|number| number.len() >= "001".len() && number.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Office describes a picture that is put into a message, and says that it did.
pub fn is_generated_description(alt: &str) -> bool {
    ["automatically generated", "AI-generated", "automatisch generiert", "générée automatiquement"]
        .iter()
        .any(|words| alt.contains(words))
}

/// Whether the Content-ID is in the style of a program in which people write mail: Gmail, Thunderbird, Outlook, or
/// one of the many that use a UUID.
pub fn is_from_mail_client(cid: &str) -> bool {
    cid.starts_with("ii_") || cid.starts_with("part") || is_numbered(cid) || is_uuid(cid)
}

/// Apple Mail gives a file that is dropped on the text a UUID in capitals for a Content-ID.
pub fn is_from_apple_mail(cid: &str) -> bool {
    is_uuid(cid) && !cid.bytes().take_while(|&byte| byte != b'@').any(|byte| byte.is_ascii_lowercase())
}

fn is_uuid(cid: &str) -> bool {
    cid.split('@').next().unwrap_or(cid).split('-').map(str::len).take(5).eq([8, 4, 4, 4, 12])
}

fn has_word(text: &str, words: &[&str]) -> bool {
    text.split(|c: char| !c.is_ascii_alphabetic())
        .any(|word| words.iter().any(|known| word.eq_ignore_ascii_case(known)))
}

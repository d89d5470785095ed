//! Expands compressed RTF (MS-OXRTFCP), in which Outlook stores a body.
//!
//! The reader is ours because it is short, has to give what it can of a damaged body, and has to stop at our limit on
//! bytes while it expands, whatever size the header claims.

use crate::{error::Result, formats::cursor::ByteCursor, limits::Budget};

const WINDOW: usize = 4096;
/// The output is counted against the limit each time it has grown by this much.
const BUDGET_STEP: usize = 128 << 10;

/// What the window holds at the start.
const PRELOAD: &[u8; 207] = b"{\\rtf1\\ansi\\mac\\deff0\\deftab720{\\fonttbl;}{\\f0\\fnil \\froman \\fswiss \\fmodern \
\\fscript \\fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\\colortbl\\red0\\green0\\blue0\r\n\\par \
\\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx";

/// As much as can be read: part of a body is better than none, so the checksum is not looked at.
pub fn decompress(bytes: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let mut cursor = ByteCursor::at(bytes, 16);
    match bytes.get(8..12) {
        Some(b"LZFu") => {}
        Some(b"MELA") => return Ok(cursor.rest.to_vec()),
        _ => return Ok(Vec::new()),
    }
    // With a window of zeros in front, every reference points into the output.
    let mut rtf = [&[0; WINDOW][..], PRELOAD].concat();
    let start = rtf.len();
    let mut counted = start;
    while expand_run(&mut cursor, &mut rtf).is_some() {
        if rtf.len() - counted >= BUDGET_STEP {
            budget.add_unwrapped(rtf.len() - counted)?;
            counted = rtf.len();
        }
    }
    budget.add_unwrapped(rtf.len() - counted)?;
    rtf.drain(..start);
    Ok(rtf)
}

/// Expands eight tokens. `None` at the end.
fn expand_run(cursor: &mut ByteCursor, rtf: &mut Vec<u8>) -> Option<()> {
    let control = cursor.u8()?;
    for bit in 0..8 {
        if control >> bit & 1 == 0 {
            rtf.push(cursor.u8()?);
            continue;
        }
        let reference = usize::from(u16::from_be_bytes(cursor.array()?));
        let distance = (rtf.len() - (reference >> 4)) % WINDOW;
        if distance == 0 {
            return None;
        }
        for _ in 0..(reference & 0xf) + 2 {
            rtf.push(rtf[rtf.len() - distance]);
        }
    }
    Some(())
}

//! The string that a message is written into.

use super::too_long;
use crate::{error::Result, memory};

pub fn with_capacity(length: usize) -> Result<String> {
    let mut out = Vec::new();
    out.try_reserve(length).map_err(|_| too_long())?;
    memory::ask_for_huge_pages(&mut out);
    Ok(String::from_utf8(out).unwrap_or_default())
}

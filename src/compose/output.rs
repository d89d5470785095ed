//! The string that a message is written into.

use super::too_long;
use crate::error::Result;

pub fn with_capacity(length: usize) -> Result<String> {
    let mut out = String::new();
    out.try_reserve(length).map_err(|_| too_long())?;
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(&mut out);
    Ok(out)
}

/// Faulting fresh memory in by small pages takes several times as long as filling it with base64.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(out: &mut String) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = out.as_mut_ptr();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = out.capacity().saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies in the string's own allocation. The advice changes no byte, and may fail harmlessly.
        unsafe { libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

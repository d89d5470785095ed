//! Large buffers that are about to be filled.

/// Faulting fresh memory in by small pages takes longer than filling it with what base64 gives.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn ask_for_huge_pages(buffer: &mut Vec<u8>) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = buffer.as_mut_ptr();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = buffer.capacity().saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies in the buffer's own allocation. The advice changes no byte, and may fail harmlessly.
        unsafe { libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn ask_for_huge_pages(_: &mut Vec<u8>) {}

//! Makes large allocations cheap to fill and to grow.
//!
//! The system maps each page of a new allocation when it is first touched, and for a large file those faults take longer
//! than decoding it. Linux can map many pages in one call.

use std::collections::TryReserveError;

/// With glibc, gives `bytes` a mapping of their own, which grows with no copy and goes back to the system when it is
/// freed. Pages that are never written cost nothing.
pub fn reserve_own_mapping(bytes: &mut Vec<u8>) -> Result<(), TryReserveError> {
    /// A smaller block may come from the heap.
    const ALWAYS_MAPPED: usize = 33 << 20;
    match cfg!(all(target_os = "linux", target_env = "gnu")) {
        true => bytes.try_reserve(ALWAYS_MAPPED.saturating_sub(bytes.len())),
        false => Ok(()),
    }
}

/// Prefaults the start of `memory`. Call it before each step of writing, with all that is still to be written.
///
/// Only a hint: the bytes stay as they are, and where it fails or does not exist, pages fault in one by one.
#[cfg(target_os = "linux")]
pub fn map_pages<T>(memory: &mut [T]) {
    /// The allocator usually serves less than this from pages that are mapped already.
    const LEAST_BYTES: usize = 256 << 10;
    /// Other threads cannot map memory during the call, so it has to be short.
    const MOST_BYTES: usize = 512 << 10;
    /// Where pages are larger, the calls are refused for most addresses, which does no harm.
    const PAGE_BYTES: usize = 4 << 10;
    let (start, length) = (memory.as_mut_ptr().cast::<libc::c_void>(), size_of_val(memory).min(MOST_BYTES));
    if length < LEAST_BYTES {
        return;
    }
    let map = |offset: usize, length: usize| {
        let before = (start.addr() + offset) % PAGE_BYTES;
        let first = start.wrapping_byte_add(offset).wrapping_byte_sub(before);
        // SAFETY: each of these pages holds some of `memory`, so it is ours, and this advice changes no byte.
        unsafe { libc::madvise(first, before + length, libc::MADV_POPULATE_WRITE) };
    };
    // Walking over pages that are mapped already is a waste, so one is tried first. `mincore` would tell too, but
    // systemd's usual seccomp filter kills a process for it.
    let faults_before = page_faults();
    map(length / 2, 1);
    if page_faults() > faults_before {
        map(0, length);
    }
}

/// This thread's count of minor page faults.
#[cfg(target_os = "linux")]
fn page_faults() -> libc::c_long {
    // SAFETY: the struct is all integers, for which zero is a value, and the call only writes to it.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &mut usage);
        usage.ru_minflt
    }
}

#[cfg(not(target_os = "linux"))]
pub fn map_pages<T>(_: &mut [T]) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_no_byte_wherever_the_memory_starts() {
        for start in [0, 1, 4095, 300_000] {
            let mut memory = vec![0_u8; 40 << 20];
            memory[..8192].fill(7);
            map_pages(&mut memory[start..]);
            assert!(
                memory[..8192].iter().all(|&byte| byte == 7) && memory[8192..1 << 20].iter().all(|&byte| byte == 0)
            );
        }
    }
}

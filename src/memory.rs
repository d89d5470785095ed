//! Large buffers that are about to be filled. Faulting fresh memory in takes longer than decoding base64 into it.

use std::sync::Mutex;

const LARGE: usize = 1 << 20;
/// V8 frees Buffers in bursts of about this much, which the allocator would hand back to the system at once.
const MAX_SPARE_BYTES: usize = 64 << 20;

static SPARE: Spare = Spare(Mutex::new(Vec::new()));

/// An empty buffer of this capacity.
pub fn buffer(capacity: usize) -> Vec<u8> {
    let mut buffer = (capacity >= LARGE).then(|| SPARE.take(capacity)).flatten().unwrap_or_default();
    buffer.shrink_to(capacity);
    buffer.reserve_exact(capacity);
    ask_for_huge_pages(&mut buffer);
    buffer
}

/// Keeps the memory of a collected Buffer for a later [`buffer`].
pub fn recycle(buffer: Vec<u8>) {
    SPARE.keep(buffer);
}

struct Spare(Mutex<Vec<Vec<u8>>>);

impl Spare {
    /// The smallest that is large enough, as growing one might copy it.
    fn take(&self, capacity: usize) -> Option<Vec<u8>> {
        let mut spare = self.0.lock().ok()?;
        let fitting = (0..spare.len()).filter(|&index| spare[index].capacity() >= capacity);
        let best = fitting.min_by_key(|&index| spare[index].capacity())?;
        Some(spare.remove(best))
    }

    fn keep(&self, mut buffer: Vec<u8>) {
        let Ok(mut spare) = self.0.lock() else { return };
        buffer.clear();
        spare.push(buffer);
        while spare.iter().map(Vec::capacity).sum::<usize>() > MAX_SPARE_BYTES {
            spare.remove(0);
        }
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spare_buffers_come_back_empty_and_are_bounded() {
        let spare = Spare(Mutex::default());
        [40, 20, 10].into_iter().for_each(|megabytes| spare.keep(vec![0; megabytes << 20]));
        let taken = [30, 5, 5, 5]
            .map(|megabytes| spare.take(megabytes << 20).map(|found| (found.len(), found.capacity() >> 20)));
        assert_eq!(taken, [None, Some((0, 10)), Some((0, 20)), None]);
    }
}

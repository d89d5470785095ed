//! Flushes a file or folder to disk (fsync).

use std::{fs::File, io, path::Path};

/// For a file that is not open. Windows flushes only through a handle for writing.
pub fn flush_file(path: &Path) -> io::Result<()> {
    flush(&File::options().read(true).write(cfg!(windows)).open(path)?)
}

/// Flushes a folder's entries, where the system supports that.
pub fn flush_folder(path: &Path) {
    let _ = File::open(path).and_then(|folder| flush(&folder));
}

#[cfg(not(target_vendor = "apple"))]
pub fn flush(file: &File) -> io::Result<()> {
    // On some systems `sync_data` does not flush a folder's entries.
    if file.metadata()?.is_dir() { file.sync_all() } else { file.sync_data() }
}

/// Rust asks for `F_FULLFSYNC` here, which SMB shares refuse. The two weaker calls follow in the order that Node tries.
#[cfg(target_vendor = "apple")]
#[allow(unsafe_code)]
pub fn flush(file: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    file.sync_data().or_else(|_| {
        let descriptor = file.as_raw_fd();
        // SAFETY: `file` keeps the descriptor open, and neither call takes a pointer.
        let is_done = unsafe { libc::fcntl(descriptor, libc::F_BARRIERFSYNC) == 0 || libc::fsync(descriptor) == 0 };
        if is_done { Ok(()) } else { Err(io::Error::last_os_error()) }
    })
}

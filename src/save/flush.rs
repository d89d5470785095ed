//! Flushes a file or folder to disk (fsync).

use std::{fs::File, io, path::Path};

/// For a file that is not open. Windows flushes only through a handle for writing.
pub fn flush_file(path: &Path) -> io::Result<()> {
    flush(&File::options().read(true).write(cfg!(windows)).open(path)?)
}

/// Flushes a folder's entries, where the system supports that.
pub fn flush_folder(path: &Path) {
    let _ = open_folder(path).and_then(|folder| flush(&folder));
}

/// Has the disk start on what was written so far, and does not wait. The flush at the end then has little left to do,
/// and still reports any error.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn start_flush(file: &File) {
    use std::os::fd::AsRawFd;

    // SAFETY: `file` keeps the descriptor open, and the call takes no pointer.
    unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
pub fn start_flush(_: &File) {}

/// Opens a folder so that it can be flushed, and its mtime set.
#[cfg(not(windows))]
pub fn open_folder(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Windows opens a folder only with this flag, and needs write access both to flush it and to set its mtime.
#[cfg(windows)]
pub fn open_folder(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
    File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)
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

#[cfg(test)]
mod tests {
    use std::time::{Duration, SystemTime};

    use super::*;

    #[test]
    fn an_open_folder_can_be_flushed_and_given_an_mtime() {
        let dir = tempfile::tempdir().unwrap();
        let (folder, time) = (open_folder(dir.path()).unwrap(), SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 30));
        flush(&folder).unwrap();
        folder.set_modified(time).unwrap();
        assert_eq!(dir.path().metadata().unwrap().modified().unwrap(), time);
    }
}

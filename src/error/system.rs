//! The code that Node's `fs` gives a failure of the system.

use std::io;

/// By the system's own number where there is one, because `ErrorKind` has no name for `ELOOP`, `EMFILE` and others.
pub fn system_code(error: &io::Error) -> &'static str {
    #[cfg(any(unix, target_os = "wasi"))]
    {
        macro_rules! by_number {
            ($($name:ident)*) => { [$((libc::$name, stringify!($name))),*] };
        }
        let codes = by_number!(EACCES EAGAIN EBADF EBUSY EDQUOT EEXIST EFBIG EILSEQ EINTR EINVAL EIO EISDIR ELOOP EMFILE
            EMLINK ENAMETOOLONG ENFILE ENODEV ENOENT ENOMEM ENOSPC ENOSYS ENOTCONN ENOTDIR ENOTEMPTY ENOTSUP ENXIO
            EOVERFLOW EPERM EPIPE EROFS ESPIPE ESTALE ETIMEDOUT ETXTBSY EXDEV);
        if let Some((_, code)) = codes.iter().find(|(number, _)| Some(*number) == error.raw_os_error()) {
            return code;
        }
    }
    if let Some(code) = error.raw_os_error().filter(|_| cfg!(windows)).and_then(windows_code) {
        return code;
    }
    use io::ErrorKind::*;
    match error.kind() {
        NotFound => "ENOENT",
        PermissionDenied => "EACCES",
        AlreadyExists => "EEXIST",
        NotADirectory => "ENOTDIR",
        IsADirectory => "EISDIR",
        ReadOnlyFilesystem => "EROFS",
        StorageFull => "ENOSPC",
        QuotaExceeded => "EDQUOT",
        FileTooLarge => "EFBIG",
        InvalidFilename => "ENAMETOOLONG",
        InvalidInput => "EINVAL",
        Unsupported => "ENOTSUP",
        OutOfMemory => "ENOMEM",
        _ => "EIO",
    }
}

/// As libuv names the errors of Windows, where `ErrorKind` would name them otherwise or not at all.
fn windows_code(number: i32) -> Option<&'static str> {
    Some(match number {
        // ACCESS_DENIED, PRIVILEGE_NOT_HELD
        5 | 1314 => "EPERM",
        // ELEVATION_REQUIRED, CANT_ACCESS_FILE
        740 | 1920 => "EACCES",
        // SHARING_VIOLATION, LOCK_VIOLATION, PIPE_BUSY
        32 | 33 | 231 => "EBUSY",
        // INVALID_DRIVE, INVALID_NAME, BAD_PATHNAME, DIRECTORY, INVALID_REPARSE_DATA
        15 | 123 | 161 | 267 | 4392 => "ENOENT",
        // HANDLE_DISK_FULL, CANNOT_MAKE, DISK_FULL
        39 | 82 | 112 => "ENOSPC",
        1 => "EISDIR",         // INVALID_FUNCTION
        4 => "EMFILE",         // TOO_MANY_OPEN_FILES
        6 => "EBADF",          // INVALID_HANDLE
        17 => "EXDEV",         // NOT_SAME_DEVICE
        50 => "ENOTSUP",       // NOT_SUPPORTED
        64 => "ECONNRESET",    // NETNAME_DELETED
        121 => "ETIMEDOUT",    // SEM_TIMEOUT
        145 => "ENOTEMPTY",    // DIR_NOT_EMPTY
        206 => "ENAMETOOLONG", // FILENAME_EXCED_RANGE
        1921 => "ELOOP",       // CANT_RESOLVE_FILENAME
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_another_program_holds_is_busy() {
        let number = if cfg!(windows) { 32 } else { 16 };
        assert_eq!(system_code(&io::Error::from_raw_os_error(number)), "EBUSY");
    }
}

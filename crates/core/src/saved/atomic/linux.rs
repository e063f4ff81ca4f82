//! Files without a name, and access control lists.

use std::ffi::{CStr, CString};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use libc::{AT_FDCWD, AT_SYMLINK_FOLLOW};

use crate::memory;

const ACCESS_LIST: &CStr = c"system.posix_acl_access";
/// The kernel's limit on the value of an extended attribute.
const MAX_ATTRIBUTE_BYTES: usize = 64 << 10;

/// A file that [`link`] can later put at `path`. Not every file system has them.
pub(super) fn create_unnamed(path: &Path) -> io::Result<File> {
    File::options().write(true).custom_flags(libc::O_TMPFILE).open(path.with_file_name("."))
}

/// Gives `file` its name. It goes by way of `/proc`, which needs no privilege.
pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
    let from = CString::new(format!("/proc/self/fd/{}", file.as_raw_fd()))?;
    let to = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: `CString::new` ended both paths in a NUL, and they outlive the call.
    let result =
        unsafe { libc::linkat(AT_FDCWD, from.as_ptr(), AT_FDCWD, to.as_ptr(), AT_SYMLINK_FOLLOW) };
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Does nothing if the file at `path` has no list, as most have not.
pub(super) fn copy_access_list(path: &Path, new: &File) {
    let Ok(path) = CString::new(path.as_os_str().as_bytes()) else { return };
    let Ok(mut list) = memory::with_capacity::<u8>(MAX_ATTRIBUTE_BYTES) else { return };
    let (name, list) = (ACCESS_LIST.as_ptr(), list.as_mut_ptr().cast());
    // SAFETY: `path` and `name` are C strings. `list` has room for the size that is passed, and
    // the second call reads only the `len` bytes that the first has written.
    unsafe {
        let len = libc::getxattr(path.as_ptr(), name, list, MAX_ATTRIBUTE_BYTES);
        if len > 0 {
            libc::fsetxattr(new.as_raw_fd(), name, list, len as usize, 0);
        }
    }
}

//! Owners and signals.

use std::fs::{File, Metadata, Permissions};
use std::mem::MaybeUninit;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::{io, ptr};

/// Only root can give a file away, and others can give it only to a group that they are in.
pub(super) fn copy_owner_and_mode(old: &Metadata, new: &File) -> io::Result<()> {
    let mut mode = old.mode();
    if fchown(new, None, Some(old.gid())).is_err() && new.metadata()?.gid() != old.gid() {
        // The group's rights were meant for other people, so it keeps only those that all have.
        mode &= !0o070 | (mode << 3);
    }
    let _ = fchown(new, Some(old.uid()), None);
    // Last, because a change of owner clears some bits.
    new.set_permissions(Permissions::from_mode(mode))
}

/// Signals to this thread wait until this is dropped. It holds the mask to restore.
pub(super) struct BlockedSignals(libc::sigset_t);

impl BlockedSignals {
    pub fn new() -> Self {
        let (mut all, mut before) = (MaybeUninit::zeroed(), MaybeUninit::zeroed());
        // SAFETY: both pointers are to the local sets above, and a set is plain integers, so it is
        // initialised from the start.
        unsafe {
            libc::sigfillset(all.as_mut_ptr());
            libc::pthread_sigmask(libc::SIG_BLOCK, all.as_ptr(), before.as_mut_ptr());
            Self(before.assume_init())
        }
    }
}

impl Drop for BlockedSignals {
    fn drop(&mut self) {
        // SAFETY: the set is the one that `new` was given, and the last argument may be null.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
    }
}

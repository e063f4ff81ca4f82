//! This edition's `slist.h`. [`crate::course`] states the contract that its callers uphold.

use std::ffi::{c_int, c_void};

use pmatch::slist::{DoubleNode, List};

use crate::course::guard::{self, Errno, non_null};
use crate::course::list::{self, DestroyMode};

/// A node is one `malloc` block, so C code may splice nodes and free them itself.
pub type dbllist_node_t = DoubleNode;

/// The caller owns the header, on the stack or the heap. The list owns its nodes.
pub type dbllist_t = List<DoubleNode>;

/// Makes `list` empty, whatever it held. Frees nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbllist_init(list: *mut dbllist_t) {
    // SAFETY: by the course's contract, `list` is NULL or writable.
    unsafe { list::init(list) }
}

/// Frees the nodes and, with `DBLLIST_FREE_DATA`, calls `free` on their data. The list is left
/// empty and usable. The header stays the caller's and is never freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbllist_destroy(list: *mut dbllist_t, mode: DestroyMode) {
    // SAFETY: by the course's contract, `list` is NULL or a list, whose data is from `malloc` if
    // `mode` says so.
    unsafe { list::destroy(list, mode) }
}

/// Adds `data`, which may be NULL and stays the caller's, at the tail.
/// Returns 0, or -1 with `errno` set and the list unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbllist_append(list: *mut dbllist_t, data: *mut c_void) -> c_int {
    // SAFETY: by the course's contract, `list` is NULL or a list.
    unsafe { list::add(list, data, List::push_back) }
}

/// Adds `data`, which may be NULL and stays the caller's, at the head.
/// Returns 0, or -1 with `errno` set and the list unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbllist_prepend(list: *mut dbllist_t, data: *mut c_void) -> c_int {
    // SAFETY: by the course's contract, `list` is NULL or a list.
    unsafe { list::add(list, data, List::push_front) }
}

/// Unlinks and frees `node`, a node of `list`, in constant time. Its data is freed too with
/// `DBLLIST_FREE_DATA`, and otherwise stays the caller's.
/// Returns 0, or -1 with `errno` set and nothing changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbllist_remove(
    list: *mut dbllist_t,
    node: *mut dbllist_node_t,
    mode: DestroyMode,
) -> c_int {
    // SAFETY: by the course's contract, `list` is NULL or a list, and `node` is NULL or one of its
    // nodes.
    guard::status(|| unsafe {
        list::dispose(non_null(list)?.as_mut().remove(node).ok_or(Errno(libc::EINVAL))?, mode);
        Ok(())
    })
}

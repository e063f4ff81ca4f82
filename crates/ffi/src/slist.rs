//! `slist.h`. [`crate::course`] states the contract that its callers uphold.

use std::ffi::{c_int, c_void};
use std::ptr;

use pmatch::slist::{List, SingleNode};

use crate::course::guard::{self, non_null};
use crate::course::list::{self, DestroyMode};

/// A node is one `malloc` block, so C code may splice nodes and free them itself.
pub type slist_node_t = SingleNode;

/// The caller owns the header, on the stack or the heap. The list owns its nodes.
pub type slist_t = List<SingleNode>;

/// Makes `list` empty, whatever it held. Frees nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slist_init(list: *mut slist_t) {
    // SAFETY: by the course's contract, `list` is NULL or writable.
    unsafe { list::init(list) }
}

/// Frees the nodes and, with `SLIST_FREE_DATA`, calls `free` on their data. The list is left
/// empty and usable. The header stays the caller's and is never freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slist_destroy(list: *mut slist_t, mode: DestroyMode) {
    // SAFETY: by the course's contract, `list` is NULL or a list, whose data is from `malloc` if
    // `mode` says so.
    unsafe { list::destroy(list, mode) }
}

/// Frees the first node and hands its data to the caller. Returns NULL if the list is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slist_pop_first(list: *mut slist_t) -> *mut c_void {
    // SAFETY: by the course's contract, `list` is NULL or a list.
    unsafe { list.as_mut() }.and_then(List::pop_front).unwrap_or(ptr::null_mut())
}

/// Adds `data`, which may be NULL and stays the caller's, at the tail.
/// Returns 0, or -1 with `errno` set and the list unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slist_append(list: *mut slist_t, data: *mut c_void) -> c_int {
    // SAFETY: by the course's contract, `list` is NULL or a list.
    unsafe { list::add(list, data, List::push_back) }
}

/// Adds `data`, which may be NULL and stays the caller's, at the head.
/// Returns 0, or -1 with `errno` set and the list unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slist_prepend(list: *mut slist_t, data: *mut c_void) -> c_int {
    // SAFETY: by the course's contract, `list` is NULL or a list.
    unsafe { list::add(list, data, List::push_front) }
}

/// Gives `to` a new node for each node of `from`, which may be `to` itself. The two lists then
/// share the data, so free it through one of them only.
/// Returns 0, or -1 with `errno` set and both lists unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slist_append_list(to: *mut slist_t, from: *mut slist_t) -> c_int {
    guard::status(|| {
        let (mut to, from) = (non_null(to)?, non_null(from)?);
        // SAFETY: by the course's contract, both are lists. They may be one list, so the borrow of
        // `from` ends before that of `to` begins.
        unsafe {
            let copy = from.as_ref().try_clone()?;
            Ok(to.as_mut().append(copy)?)
        }
    })
}

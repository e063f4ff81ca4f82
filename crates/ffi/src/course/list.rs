//! The list functions that both editions have.

use std::ffi::{c_int, c_uint, c_void};

use pmatch::Error;

use super::guard::{self, non_null};

/// This edition's list.
pub type CourseList = pmatch::slist::List<crate::edition::Node>;

/// C's enum arrives as an integer, because an unknown value in a Rust enum is undefined behaviour.
pub type DestroyMode = c_uint;

const FREE_DATA: DestroyMode = 1;

/// # Safety
/// `list` is NULL or writable.
pub(crate) unsafe fn init(list: *mut CourseList) {
    if !list.is_null() {
        // SAFETY: by this function's contract it is writable. What it held is not read.
        unsafe { list.write(CourseList::new()) };
    }
}

/// # Safety
/// `list` is NULL or a list. If `mode` frees data, each is NULL or a `malloc` block of its own.
pub(crate) unsafe fn destroy(list: *mut CourseList, mode: DestroyMode) {
    // SAFETY: this function's contract covers the list and its data.
    unsafe {
        let Some(list) = list.as_mut() else { return };
        let mut nodes = std::mem::take(list);
        while let Some(data) = nodes.pop_front() {
            dispose(data, mode);
        }
    }
}

/// # Safety
/// If `mode` frees data, `data` is NULL or a `malloc` block that nothing will use again.
pub(crate) unsafe fn dispose(data: *mut c_void, mode: DestroyMode) {
    if mode == FREE_DATA {
        // SAFETY: by this function's contract, `data` is NULL or a `malloc` block that is freed
        // once.
        unsafe { libc::free(data) };
    }
}

/// # Safety
/// `list` is NULL or a list.
pub(crate) unsafe fn add(
    list: *mut CourseList,
    data: *mut c_void,
    push: fn(&mut CourseList, *mut c_void) -> Result<(), Error>,
) -> c_int {
    // SAFETY: by this function's contract, `list` is NULL or a list.
    guard::status(|| Ok(push(unsafe { non_null(list)?.as_mut() }, data)?))
}

//! `slist_*` against vectors.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr;

use arbitrary::Arbitrary;

use crate::expect;

const LEAVE_DATA: c_uint = 0;
pub const FREE_DATA: c_uint = 1;
const LISTS: usize = 3;
/// Appending a list to itself doubles it.
const LONGEST: usize = 500;

#[repr(C)]
pub struct List {
    head: *mut Node,
    tail: *mut Node,
    size: c_uint,
}

#[repr(C)]
struct Node {
    data: *mut c_void,
    next: *mut Node,
}

unsafe extern "C" {
    fn slist_init(list: *mut List);
    pub fn slist_destroy(list: *mut List, mode: c_uint);
    fn slist_pop_first(list: *mut List) -> *mut c_void;
    fn slist_append(list: *mut List, data: *mut c_void) -> c_int;
    fn slist_prepend(list: *mut List, data: *mut c_void) -> c_int;
    fn slist_append_list(to: *mut List, from: *mut List) -> c_int;
}

/// The data of a list, whose header must agree with its nodes.
pub unsafe fn items<T>(list: *const List) -> Vec<*mut T> {
    let (mut items, mut last) = (Vec::new(), ptr::null_mut());
    let List { head: mut node, tail, size } = unsafe { list.read() };
    while let Some(Node { data, next }) = unsafe { node.as_ref() } {
        items.push(data.cast());
        (last, node) = (node, *next);
    }
    assert_eq!((tail, size as usize), (last, items.len()));
    items
}

/// A call, and the list that it is made on. One number in four means `NULL`.
#[derive(Arbitrary, Debug)]
pub struct Call(u8, Action);

#[derive(Arbitrary, Debug)]
enum Action {
    Append(u8),
    Prepend(u8),
    AppendList(u8),
    PopFirst,
    Destroy,
    /// Fills the list with this many blocks from `malloc`, for `slist_destroy` to free.
    DestroyWithData(u8),
}

pub struct Lists {
    headers: [List; LISTS],
    models: [Vec<*mut c_void>; LISTS],
}

impl Lists {
    pub fn new() -> Self {
        let garbage = || List { head: ptr::dangling_mut(), tail: ptr::dangling_mut(), size: 7 };
        let mut headers = [(); LISTS].map(|()| garbage());
        headers.iter_mut().for_each(|header| unsafe { slist_init(header) });
        Self { headers, models: Default::default() }
    }

    fn find(&mut self, number: u8) -> (*mut List, Option<&mut Vec<*mut c_void>>) {
        let index = usize::from(number) % (LISTS + 1);
        let header = if index < LISTS { &raw mut self.headers[index] } else { ptr::null_mut() };
        (header, self.models.get_mut(index))
    }

    pub fn call(&mut self, Call(number, action): Call) {
        let data = |value: u8| ptr::without_provenance_mut(value.into());
        let (list, _) = self.find(number);
        let exists = !list.is_null();
        let mut model = self.find(number).1.cloned().unwrap_or_default();
        match action {
            Action::Append(value) => {
                expect(exists, || unsafe { slist_append(list, data(value)) });
                model.push(data(value));
            }
            Action::Prepend(value) => {
                expect(exists, || unsafe { slist_prepend(list, data(value)) });
                model.insert(0, data(value));
            }
            Action::AppendList(_) if model.len() > LONGEST => {}
            Action::AppendList(other) => {
                let (from, more) = self.find(other);
                expect(exists && more.is_some(), || unsafe { slist_append_list(list, from) });
                model.extend(more.cloned().unwrap_or_default());
            }
            Action::PopFirst => {
                let first = if model.is_empty() { ptr::null_mut() } else { model.remove(0) };
                assert_eq!(unsafe { slist_pop_first(list) }, first);
            }
            Action::Destroy => {
                unsafe { slist_destroy(list, LEAVE_DATA) };
                model.clear();
            }
            Action::DestroyWithData(blocks) => unsafe {
                slist_destroy(list, LEAVE_DATA);
                for _ in 0..if exists { blocks % 4 } else { 0 } {
                    expect(true, || slist_append(list, libc::malloc(1)));
                }
                slist_destroy(list, FREE_DATA);
                model.clear();
            },
        }
        if let (_, Some(kept)) = self.find(number) {
            *kept = model;
        }
        for (header, model) in self.headers.iter().zip(&self.models) {
            assert_eq!(&unsafe { items(header) }, model);
        }
    }
}

impl Drop for Lists {
    fn drop(&mut self) {
        self.headers.iter_mut().for_each(|header| unsafe { slist_destroy(header, LEAVE_DATA) });
    }
}

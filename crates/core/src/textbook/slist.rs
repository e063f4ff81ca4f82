//! The linked list of the C course, laid out as C sees it.
//!
//! Each node is a `malloc` block of its own, so C code may splice and free nodes itself. A list
//! owns its nodes and never looks at the data that they point to.
//!
//! ```
//! use pmatch::slist::{List, SingleNode};
//!
//! let mut answer = 42;
//! let data = (&raw mut answer).cast();
//! let mut list = List::<SingleNode>::new();
//! list.push_back(data)?;
//! assert_eq!(list.pop_front(), Some(data));
//! # Ok::<(), pmatch::Error>(())
//! ```

use std::ffi::{c_uint, c_void};
use std::{iter, mem, ptr};

use crate::Error;

/// A node of a singly linked list.
#[repr(C)]
#[derive(Debug)]
pub struct SingleNode {
    /// The item. It may be NULL.
    data: *mut c_void,
    /// The next node, or NULL at the tail.
    next: *mut SingleNode,
}

/// A node of a doubly linked list.
#[repr(C)]
#[derive(Debug)]
pub struct DoubleNode {
    /// The item. It may be NULL.
    data: *mut c_void,
    /// The next node, or NULL at the tail.
    next: *mut DoubleNode,
    /// The previous node, or NULL at the head.
    prev: *mut DoubleNode,
}

/// [`SingleNode`] or [`DoubleNode`].
pub trait Node: sealed::Links {}

impl Node for SingleNode {}
impl Node for DoubleNode {}

mod sealed {
    use super::{DoubleNode, SingleNode, c_void};

    pub trait Links: Sized {
        fn new(data: *mut c_void, next: *mut Self, prev: *mut Self) -> Self;
        fn data(&self) -> *mut c_void;
        fn next(&self) -> *mut Self;
        fn set_next(&mut self, next: *mut Self);
        fn set_prev(&mut self, prev: *mut Self);
    }

    impl Links for SingleNode {
        fn new(data: *mut c_void, next: *mut Self, _: *mut Self) -> Self {
            Self { data, next }
        }
        fn data(&self) -> *mut c_void {
            self.data
        }
        fn next(&self) -> *mut Self {
            self.next
        }
        fn set_next(&mut self, next: *mut Self) {
            self.next = next;
        }
        fn set_prev(&mut self, _: *mut Self) {}
    }

    impl Links for DoubleNode {
        fn new(data: *mut c_void, next: *mut Self, prev: *mut Self) -> Self {
            Self { data, next, prev }
        }
        fn data(&self) -> *mut c_void {
            self.data
        }
        fn next(&self) -> *mut Self {
            self.next
        }
        fn set_next(&mut self, next: *mut Self) {
            self.next = next;
        }
        fn set_prev(&mut self, prev: *mut Self) {
            self.prev = prev;
        }
    }
}

/// The header of a linked list.
// Invariant: `head` starts a chain of live nodes that ends at `tail`. With a NULL `head` the
// `tail` is never followed, since C code that unlinks the last node often forgets to clear it.
#[repr(C)]
#[derive(Debug)]
pub struct List<N: Node> {
    /// The first node, or NULL when the list is empty.
    head: *mut N,
    /// The last node, or NULL when the list is empty.
    tail: *mut N,
    /// The number of nodes.
    size: c_uint,
}

#[expect(clippy::not_unsafe_ptr_arg_deref, reason = "data is stored and never followed")]
impl<N: Node> List<N> {
    /// An empty list.
    pub const fn new() -> Self {
        Self { head: ptr::null_mut(), tail: ptr::null_mut(), size: 0 }
    }

    /// The data of each node, from the head.
    pub fn iter(&self) -> impl Iterator<Item = *mut c_void> {
        self.nodes().map(|(_, data)| data)
    }

    /// Each node with its data, from the head.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = (*mut N, *mut c_void)> {
        let mut next = self.head;
        iter::from_fn(move || {
            // SAFETY: by the invariant of `List`, every pointer in the chain is NULL or a live
            // node.
            let node = unsafe { next.as_ref() }?;
            Some((mem::replace(&mut next, node.next()), node.data()))
        })
    }

    /// Adds `data` at the tail.
    pub fn push_back(&mut self, data: *mut c_void) -> Result<(), Error> {
        let node = self.allocate_node()?;
        // SAFETY: `node` is a fresh `malloc` block, which the list now owns.
        unsafe { self.link_back(node, data) };
        Ok(())
    }

    /// Adds `data` at the head.
    pub fn push_front(&mut self, data: *mut c_void) -> Result<(), Error> {
        let mut front = Self::new();
        // SAFETY: the node is a fresh `malloc` block, which `front` now owns.
        unsafe { front.link_back(self.allocate_node()?, data) };
        let rest = mem::replace(self, front);
        self.append(rest)
    }

    /// Removes the head and returns its data.
    pub fn pop_front(&mut self) -> Option<*mut c_void> {
        // SAFETY: the head is a node of this list, and none comes before it.
        (!self.head.is_null()).then(|| unsafe { self.unlink(ptr::null_mut(), self.head) })
    }

    /// Moves all nodes of `other` to the end of this list.
    pub fn append(&mut self, other: Self) -> Result<(), Error> {
        if other.head.is_null() {
            return Ok(());
        }
        let size = self.len().checked_add(other.size).ok_or(Error::OutOfMemory)?;
        // SAFETY: `other` is a whole chain, and it is forgotten so that only this list owns it.
        unsafe {
            (*other.head).set_prev(self.last());
            self.attach(other.head, other.tail, size);
        }
        mem::forget(other);
        Ok(())
    }

    /// A list of new nodes that point to the same data.
    pub fn try_clone(&self) -> Result<Self, Error> {
        let mut copy = Self::new();
        self.iter().try_for_each(|data| copy.push_back(data))?;
        Ok(copy)
    }

    /// Adds `data` at the tail, in a node whose storage the caller provides.
    ///
    /// # Safety
    /// `node` is writable and lives as long as it is in the list. Unless it is a `malloc` block,
    /// the list must never be dropped or have it removed.
    pub(crate) unsafe fn link_back(&mut self, node: *mut N, data: *mut c_void) {
        // SAFETY: the caller vouches for `node`, and once written it is a chain of one.
        unsafe {
            node.write(N::new(data, ptr::null_mut(), self.last()));
            self.attach(node, node, self.len().wrapping_add(1));
        }
    }

    /// Makes this list `own`, a node's storage and its data, followed by the very nodes of
    /// `shared`. Their `prev` links stay those of `shared`.
    ///
    /// # Safety
    /// The storage is writable. It and the nodes of `shared` outlive this list's use, and this
    /// list is never dropped, nor changed except by this function.
    pub(crate) unsafe fn share_tail(&mut self, own: Option<(*mut N, *mut c_void)>, shared: &Self) {
        self.head = ptr::null_mut();
        self.tail = ptr::null_mut();
        self.size = 0;
        // SAFETY: the caller vouches for the storage and for the shared chain.
        unsafe {
            if let Some((node, data)) = own {
                self.link_back(node, data);
            }
            if !shared.head.is_null() {
                self.attach(shared.head, shared.tail, self.size + shared.size);
            }
        }
    }

    fn last(&self) -> *mut N {
        if self.head.is_null() { ptr::null_mut() } else { self.tail }
    }

    fn len(&self) -> c_uint {
        if self.head.is_null() { 0 } else { self.size }
    }

    fn allocate_node(&self) -> Result<*mut N, Error> {
        if self.len() == c_uint::MAX {
            return Err(Error::OutOfMemory);
        }
        // SAFETY: `malloc` has no preconditions.
        let node = unsafe { libc::malloc(size_of::<N>()) }.cast::<N>();
        if node.is_null() { Err(Error::OutOfMemory) } else { Ok(node) }
    }

    /// # Safety
    /// `head` starts a chain of live nodes that ends at `tail`.
    unsafe fn attach(&mut self, head: *mut N, tail: *mut N, size: c_uint) {
        // SAFETY: `last` is NULL for an empty list, and else live by the invariant of `List`.
        match unsafe { self.last().as_mut() } {
            Some(last) => last.set_next(head),
            None => self.head = head,
        }
        self.tail = tail;
        self.size = size;
    }

    /// # Safety
    /// `node` is a node of this list, and `before` is the one before it, or NULL at the head.
    unsafe fn unlink(&mut self, before: *mut N, node: *mut N) -> *mut c_void {
        // SAFETY: the caller promises that `node` is in this list, so it and its neighbours are
        // live, and nothing points to it when it is freed.
        unsafe {
            let (data, next) = ((*node).data(), (*node).next());
            match before.as_mut() {
                Some(before) => before.set_next(next),
                None => self.head = next,
            }
            match next.as_mut() {
                Some(next) => next.set_prev(before),
                None => self.tail = before,
            }
            self.size = self.size.saturating_sub(1);
            libc::free(node.cast());
            data
        }
    }
}

impl List<DoubleNode> {
    /// Removes `node` in constant time and returns its data. Returns `None`, and changes nothing,
    /// for NULL and for a node whose links show that it belongs to another list.
    ///
    /// # Safety
    /// `node` is NULL, a node of this list, or the head or the tail of another list.
    pub unsafe fn remove(&mut self, node: *mut DoubleNode) -> Option<*mut c_void> {
        // SAFETY: the caller vouches that `node` is NULL or live.
        let &DoubleNode { next, prev, .. } = unsafe { node.as_ref() }?;
        let belongs = !self.head.is_null()
            && prev.is_null() == (node == self.head)
            && next.is_null() == (node == self.tail);
        // SAFETY: the caller promises a node of this list or an end of another, and `belongs` rules
        // out the second.
        belongs.then(|| unsafe { self.unlink(prev, node) })
    }
}

impl<N: Node> Default for List<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<N: Node> Drop for List<N> {
    fn drop(&mut self) {
        while self.pop_front().is_some() {}
    }
}

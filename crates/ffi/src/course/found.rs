//! The list that a search returns.

use std::ffi::{CStr, c_int};
use std::{mem, slice};

use pmatch::Error;
use pmatch::automaton::{Observer, Step};

use super::block::Block;
use super::list::CourseList;
use super::trace::Trace;
use super::types::{pm_match, pm_state};
use crate::edition::TRACES_MATCHES;

/// Who frees the `pattern` of a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PatternOwner {
    Automaton,
    Match,
}

/// The matches so far. Dropping it frees them, so a failed search leaks nothing.
pub(super) struct Found {
    /// Invariant: each item is a `malloc`ed `pm_match`, with a C string and a live state. Only
    /// `push` adds one.
    matches: CourseList,
    owner: PatternOwner,
}

impl Found {
    pub fn new(owner: PatternOwner) -> Self {
        Self { matches: CourseList::new(), owner }
    }

    /// Adds a match that ends before offset `end`, which is at most `INT_MAX`.
    ///
    /// # Safety
    /// `pattern` is `len` bytes and a NUL. It and `fstate` outlive `self`.
    #[inline]
    pub unsafe fn push(
        &mut self,
        pattern: *mut u8,
        len: usize,
        end: usize,
        fstate: *mut pm_state,
    ) -> Result<(), Error> {
        let copy = match self.owner {
            PatternOwner::Automaton => None,
            PatternOwner::Match => {
                // SAFETY: this function's contract covers the bytes.
                Some(Block::c_string(unsafe { slice::from_raw_parts(pattern, len) })?)
            }
        };
        let found = Block::new(pm_match {
            pattern: copy.as_ref().map_or(pattern, Block::as_ptr).cast(),
            start_pos: end.wrapping_sub(len) as c_int,
            end_pos: end as c_int - 1,
            fstate,
        })?;
        self.matches.push_back(found.as_ptr().cast())?;
        mem::forget((found, copy));
        Ok(())
    }

    /// Hands the list to the caller. Only now is the search sure to succeed, so it prints now.
    pub fn finish(mut self) -> Result<*mut CourseList, Error> {
        let header = Block::new(CourseList::new())?.release();
        if TRACES_MATCHES && self.matches.iter().next().is_some() {
            self.print();
        }
        // SAFETY: `header` was allocated above, and holds an empty list that need not be dropped.
        unsafe { header.write(mem::take(&mut self.matches)) };
        Ok(header)
    }

    fn print(&self) {
        let mut trace = Trace::current();
        if !trace.is_on() {
            return;
        }
        for found in self.matches.iter() {
            // SAFETY: by the invariant of `matches`, each has a C string and a live state.
            unsafe {
                let found = &*found.cast::<pm_match>();
                trace.observe(Step::Match {
                    pattern: CStr::from_ptr(found.pattern).to_bytes(),
                    first: found.start_pos.into(),
                    last: found.end_pos.into(),
                    state: (*found.fstate).id,
                });
            }
        }
    }
}

impl Drop for Found {
    fn drop(&mut self) {
        while let Some(found) = self.matches.pop_front() {
            // SAFETY: by the invariant of `matches` these are `malloc` blocks. `finish` takes the
            // list away before C sees it, so they are still ours.
            unsafe {
                if self.owner == PatternOwner::Match {
                    libc::free((*found.cast::<pm_match>()).pattern.cast());
                }
                libc::free(found);
            }
        }
    }
}

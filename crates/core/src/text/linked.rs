//! Keeps Unicode's tables and the rewriter, half a megabyte, out of programs that do not use them.
//!
//! A search reaches them only through the function pointers here, and only the builder's method for
//! an option stores those. So in a program that calls no such method, the linker finds them unused.

use std::fmt;
use std::ops::Deref;

use super::rewriter::Rewriter;
use super::rewriting::{Rewrites, Rewriting};
use super::unicode::Classes;
use crate::Error;
use crate::cpu::Cpu;

/// What the options that were set so far have asked for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Linked {
    calls: Option<&'static Calls>,
    pub classes: Option<&'static Classes>,
}

type Result<T> = std::result::Result<T, Error>;

/// The functions of [`Rewriting`] and [`Rewriter`] that lead to the tables.
struct Calls {
    new: fn(Rewrites<'_>, Cpu) -> Result<Option<Rewriting>>,
    check_ignored: fn(&Rewriting) -> Result<()>,
    reach: fn(&Rewriting, &[u8], usize) -> usize,
    reach_back: fn(&Rewriting, &[u8], usize) -> usize,
    pattern: for<'a> fn(&'a mut Rewriter, &Rewriting, &'a str) -> Result<&'a [u8]>,
    chunk: fn(&mut Rewriter, &Rewriting, &[u8], bool) -> Result<u64>,
}

impl Linked {
    /// For options that are known only at run time.
    pub fn all() -> Self {
        let mut linked = Self::default();
        linked.add_rewriting();
        linked.add_words();
        linked
    }

    pub fn add_rewriting(&mut self) {
        self.calls = Some(&Calls {
            new: Rewriting::new,
            check_ignored: Rewriting::check_ignored,
            reach: Rewriting::reach,
            reach_back: Rewriting::reach_back,
            pattern: Rewriter::rewrite_pattern,
            chunk: Rewriter::rewrite_chunk,
        });
    }

    pub fn add_words(&mut self) {
        self.classes = Some(&Classes::UNICODE);
    }

    /// As [`Rewriting::new`], after [`add_rewriting`](Self::add_rewriting).
    pub fn rewriting(self, rewrites: Rewrites<'_>, cpu: Cpu) -> Result<Option<LinkedRewriting>> {
        let Some(calls) = self.calls else { return Ok(None) };
        let rewriting = (calls.new)(rewrites, cpu)?;
        Ok(rewriting.map(|rewriting| LinkedRewriting { rewriting, calls }))
    }
}

impl fmt::Debug for Linked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// A [`Rewriting`] whose methods that need the tables, of the same names, go through pointers.
#[derive(Clone)]
pub(crate) struct LinkedRewriting {
    rewriting: Rewriting,
    calls: &'static Calls,
}

impl Deref for LinkedRewriting {
    type Target = Rewriting;

    #[inline(always)]
    fn deref(&self) -> &Rewriting {
        &self.rewriting
    }
}

impl LinkedRewriting {
    pub fn narrow_to_ascii(&mut self) {
        self.rewriting.narrow_to_ascii();
    }

    pub fn check_ignored(&self) -> Result<()> {
        (self.calls.check_ignored)(self)
    }

    pub fn reach(&self, text: &[u8], len: usize) -> usize {
        (self.calls.reach)(self, text, len)
    }

    pub fn reach_back(&self, text: &[u8], len: usize) -> usize {
        (self.calls.reach_back)(self, text, len)
    }
}

impl Rewriter {
    /// As [`rewrite_pattern`](Self::rewrite_pattern).
    #[inline]
    pub fn pattern<'a>(
        &'a mut self,
        rewriting: &LinkedRewriting,
        pattern: &'a str,
    ) -> Result<&'a [u8]> {
        (rewriting.calls.pattern)(self, rewriting, pattern)
    }

    /// As [`rewrite_chunk`](Self::rewrite_chunk).
    #[inline]
    pub fn push(
        &mut self,
        rewriting: &LinkedRewriting,
        chunk: &[u8],
        is_last: bool,
    ) -> Result<u64> {
        (rewriting.calls.chunk)(self, rewriting, chunk, is_last)
    }
}

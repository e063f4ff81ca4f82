//! Many texts in one call.

use std::ffi::{c_int, c_uint, c_void};
use std::ops::ControlFlow;
use std::slice;

use ::pmatch::__private::scan_many_on;
use ::pmatch::Match;

use super::arguments::{array, given, non_null};
use super::search::{pmatch_match_t, pmatch_t};
use super::status::{Status, guarded};
use super::threads::Pthreads;

/// As `pmatch_callback_t`, with the index of the text. Offsets count from that text's start.
pub type pmatch_many_callback_t = Option<
    unsafe extern "C" fn(text: usize, found: *const pmatch_match_t, context: *mut c_void) -> c_int,
>;

/// Finds what `pmatch_scan` finds in each of `count` texts, in the same order, and is faster for
/// short ones. It works on up to `threads` threads, or for 0 on one for each processor. `callback`
/// always runs on the calling thread. The texts stay the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_scan_many(
    matcher: *const pmatch_t,
    texts: *const *const u8,
    lengths: *const usize,
    count: usize,
    threads: c_uint,
    callback: pmatch_many_callback_t,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, the arrays hold `count` strings, and
    // `callback` takes `context`.
    guarded(|| unsafe {
        let (matcher, callback) = (&non_null(matcher)?.as_ref().0, given(callback)?);
        let texts = Texts::new(array(texts, count)?, array(lengths, count)?)?;
        let on_match = |text, found: Match| match callback(text, &found.into(), context) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        };
        let threads = Pthreads::new(threads as usize);
        Ok(scan_many_on(&threads, matcher, count, &|index| texts.get(index), on_match)?)
    })
}

/// Invariant: each pair is empty, or is bytes that stay unchanged for `'a`.
struct Texts<'a> {
    starts: &'a [*const u8],
    lengths: &'a [usize],
}

// SAFETY: by the type's invariant the bytes stay unchanged, so any thread may read them.
unsafe impl Sync for Texts<'_> {}

impl<'a> Texts<'a> {
    /// # Safety
    /// Each pair is as for [`array`].
    unsafe fn new(starts: &'a [*const u8], lengths: &'a [usize]) -> Result<Self, Status> {
        let is_text = |(start, &len): (&*const u8, &usize)| {
            (len == 0) | (!start.is_null() & (len <= isize::MAX as usize))
        };
        let are_texts = starts.iter().zip(lengths).fold(true, |all, pair| all & is_text(pair));
        given(are_texts.then_some(Self { starts, lengths }))
    }

    #[inline(always)]
    fn get(&self, index: usize) -> &'a [u8] {
        let (start, len) = (self.starts[index], self.lengths[index]);
        // SAFETY: the type's invariant, which `new` establishes. Only an empty text may be NULL.
        unsafe { slice::from_raw_parts(if start.is_null() { [].as_ptr() } else { start }, len) }
    }
}

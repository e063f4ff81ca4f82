//! Many texts on many threads. While one round of them is reported in order, the next is scanned.

use std::mem;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, PoisonError};

use super::compiled::Matcher;
use super::found::Match;
use crate::{Error, memory};

/// A thread takes texts of about so many bytes at a time, counting a few for each text.
const SHARE_BYTES: usize = 64 << 10;
const BYTES_PER_TEXT: usize = 16;
const SHARES_PER_THREAD: usize = 16;

/// A share with more is left to be scanned when its turn comes, so memory stays bounded.
const MAX_MATCHES: usize = 256 << 10;

/// Threads to work on. The C library brings its own, which start without allocating.
pub trait Crew {
    /// With the calling thread.
    fn size(&self) -> usize;

    /// Runs `work` on any of the other threads and `own` on this one, and waits for them all.
    fn run(&self, work: &(dyn Fn() + Sync), own: &mut dyn FnMut());
}

#[cfg(feature = "rayon")]
struct Pool;

#[cfg(feature = "rayon")]
impl Crew for Pool {
    fn size(&self) -> usize {
        rayon::current_num_threads()
    }

    fn run(&self, work: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
        rayon::in_place_scope(|scope| {
            (1..self.size()).for_each(|_| scope.spawn(|_| work()));
            own();
        });
    }
}

#[derive(Clone, Default)]
struct Share {
    texts: Range<usize>,
    /// Each is a text counted from the first, a pattern, a start and an end.
    found: Vec<[u32; 4]>,
    is_complete: bool,
}

impl Matcher {
    /// [`scan_many`](Self::scan_many) on the threads of the current `rayon` pool. The matches are the
    /// same and in the same order, and `on_match` runs on the calling thread. Needs the `rayon` feature.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let lines = ["all is well", "disk error"].repeat(50_000);
    /// let mut last = 0;
    /// pmatch::Matcher::new(["error"])?.par_scan_many(&lines, |line, _| {
    ///     last = line;
    ///     ControlFlow::Continue(())
    /// });
    /// assert_eq!(last, 99_999);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[cfg(feature = "rayon")]
    pub fn par_scan_many(
        &self,
        texts: &[impl AsRef<[u8]> + Sync],
        on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) {
        let text = |index: usize| texts[index].as_ref();
        super::stream::enough_memory(self.scan_many_with(&Pool, texts.len(), &text, on_match));
    }

    /// The same for `count` texts by index, on any threads.
    #[doc(hidden)]
    pub fn scan_many_with<'t>(
        &self,
        crew: &impl Crew,
        count: usize,
        text: &(impl Fn(usize) -> &'t [u8] + Sync),
        mut on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let share_from = |first: usize| {
            let mut bytes = 0;
            let last = (first..count).find(|&index| {
                bytes += text(index).len() + BYTES_PER_TEXT;
                bytes >= SHARE_BYTES
            });
            first..last.map_or(count, |last| last + 1)
        };
        if crew.size() <= 1 || share_from(0).end == count {
            return self.try_scan_many((0..count).map(text), on_match);
        }
        let mut scanned = memory::filled(Share::default(), SHARES_PER_THREAD * crew.size())?;
        let mut next = memory::filled(Share::default(), scanned.len())?;
        let (mut at, mut flow) = (0, Ok(ControlFlow::Continue(())));
        while flow?.is_continue() && (at < count || !scanned[0].texts.is_empty()) {
            for share in &mut next {
                share.texts = share_from(at);
                at = share.texts.end;
            }
            let queue = Mutex::new(next.iter_mut());
            let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            let work =
                || std::iter::from_fn(take).for_each(|share| self.collect_share(text, share));
            crew.run(&work, &mut || {
                for share in &scanned {
                    flow = self.report_share(text, share, &mut on_match);
                    if flow != Ok(ControlFlow::Continue(())) {
                        return std::iter::from_fn(take).for_each(|_| ());
                    }
                }
                work();
            });
            mem::swap(&mut scanned, &mut next);
        }
        Ok(())
    }

    fn collect_share<'t>(&self, text: impl Fn(usize) -> &'t [u8], share: &mut Share) {
        // Shares are neighbours in memory, so pushing to one in place would slow the others.
        let (mut found, mut fits) = (mem::take(&mut share.found), true);
        share.is_complete = false;
        found.clear();
        let scanned = self.try_scan_many(share.texts.clone().map(text), |text, m| {
            fits = found.len() < MAX_MATCHES
                && m.end <= u32::MAX.into()
                && found.try_reserve(1).is_ok();
            found.extend(fits.then_some([
                text as u32,
                m.pattern as u32,
                m.start as u32,
                m.end as u32,
            ]));
            if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        (share.found, share.is_complete) = (found, fits && scanned.is_ok());
    }

    fn report_share<'t>(
        &self,
        text: impl Fn(usize) -> &'t [u8],
        share: &Share,
        on_match: &mut impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let first = share.texts.start;
        if share.is_complete {
            return Ok(share.found.iter().try_for_each(|&[text, pattern, start, end]| {
                let found =
                    Match { pattern: pattern as usize, start: start.into(), end: end.into() };
                on_match(first + text as usize, found)
            }));
        }
        let mut flow = ControlFlow::Continue(());
        self.try_scan_many(share.texts.clone().map(text), |text, found| {
            flow = on_match(first + text, found);
            flow
        })?;
        Ok(flow)
    }
}

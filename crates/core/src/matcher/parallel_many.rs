//! Many texts on many threads. Each thread takes a group of neighbouring texts at a time.

use std::mem;
use std::ops::{ControlFlow, Range};

use super::compiled::Matcher;
use super::found::Match;
use super::rules::Stop;
use super::schedule::{Threads, run_in_order};
use crate::{Error, memory};

/// A group has about this many bytes, counting a few more for each text.
const GROUP_BYTES: usize = 64 << 10;
const BYTES_PER_TEXT: usize = 16;

/// A group with more is scanned again when it is reported, with no list, so memory stays bounded.
const MAX_MATCHES: usize = 256 << 10;

#[derive(Default)]
struct Group {
    texts: Range<usize>,
    /// Each is a text counted from the group's first, a pattern, a start and an end.
    found: Vec<[u32; 4]>,
    is_complete: bool,
}

#[cfg(feature = "rayon")]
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
    pub fn par_scan_many(
        &self,
        texts: &[impl AsRef<[u8]> + Sync],
        on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) {
        let (pool, text) = (&super::schedule::Pool, |index: usize| texts[index].as_ref());
        super::stream::enough_memory(scan_many_on(pool, self, texts.len(), &text, on_match));
    }
}

/// [`Matcher::try_scan_many`] on `threads`, for `count` texts that are given by their index.
pub fn scan_many_on<'t>(
    threads: &dyn Threads,
    matcher: &Matcher,
    count: usize,
    text: &(impl Fn(usize) -> &'t [u8] + Sync),
    mut on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
) -> Result<(), Error> {
    let group_from = |first: usize| {
        let mut bytes = 0;
        let last = (first..count).find(|&index| {
            bytes += text(index).len() + BYTES_PER_TEXT;
            bytes >= GROUP_BYTES
        });
        first..last.map_or(count, |last| last + 1)
    };
    if threads.count() <= 1 || group_from(0).end == count {
        return matcher.try_scan_many((0..count).map(text), on_match);
    }
    let mut next = 0;
    let prepare = |group: &mut Group| {
        (group.texts, group.is_complete) = (group_from(next), false);
        next = group.texts.end;
        Ok(!group.texts.is_empty())
    };
    let deliver = |group: &mut Group| {
        group.report(matcher, text, &mut on_match)?.continue_value().ok_or(Stop::Callback)
    };
    run_in_order(threads, prepare, |group| group.collect(matcher, text), deliver)
        .or_else(Stop::into_result)
}

impl Group {
    fn collect<'t>(&mut self, matcher: &Matcher, text: impl Fn(usize) -> &'t [u8]) {
        // Groups are neighbours in memory, so pushing to one in place would slow the others.
        let (mut found, mut fits) = (mem::take(&mut self.found), true);
        found.clear();
        let scanned = matcher.try_scan_many(self.texts.clone().map(text), |text, m| {
            let packed = [text as u32, m.pattern as u32, m.start as u32, m.end as u32];
            fits = found.len() < MAX_MATCHES
                && m.end <= u32::MAX.into()
                && memory::push(&mut found, packed).is_ok();
            if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        (self.found, self.is_complete) = (found, fits && scanned.is_ok());
    }

    fn report<'t>(
        &self,
        matcher: &Matcher,
        text: impl Fn(usize) -> &'t [u8],
        on_match: &mut impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let first = self.texts.start;
        if self.is_complete {
            return Ok(self.found.iter().try_for_each(|&[text, pattern, start, end]| {
                let found =
                    Match { pattern: pattern as usize, start: start.into(), end: end.into() };
                on_match(first + text as usize, found)
            }));
        }
        let mut flow = ControlFlow::Continue(());
        matcher.try_scan_many(self.texts.clone().map(text), |text, found| {
            flow = on_match(first + text, found);
            flow
        })?;
        Ok(flow)
    }
}

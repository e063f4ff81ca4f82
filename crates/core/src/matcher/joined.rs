//! Many texts that lie end to end in one buffer, as the rows of a column do.
//!
//! The buffer is scanned in place as one text. A match that spans two texts is dropped, and if it
//! may have hidden others, the texts that it touches are scanned again on their own. Where that is
//! frequent, or an option looks at what surrounds a match, `many` takes over and copies the texts.

use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::found::Match;
use super::stream::enough_memory;
use crate::Error;
use crate::dictionary::MatchKind;

/// A match that spans two texts costs about as much as copying this many texts.
const TEXTS_PER_SPANNING: usize = 16;

/// This many such matches are allowed beyond that rate.
const SPARE_SPANNING: usize = 8;

impl Matcher {
    /// [`scan_many`](Self::scan_many) for texts that lie end to end, as in an Arrow column. Text `i`
    /// is `bytes[offsets[i]..offsets[i + 1]]`. With no option but the kind and `ignore_case`, and
    /// few occurrences that span two texts, it scans them in place as one text.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut found = Vec::new();
    /// pmatch::Matcher::new(["ab"])?.scan_joined(b"abcab", &[0, 1, 2, 5], |text, m| {
    ///     found.push((text, m.start));
    ///     ControlFlow::Continue(())
    /// });
    /// assert_eq!(found, [(2, 1)]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    ///
    /// # Panics
    /// If an offset is less than the one before it, or lies outside `bytes`.
    pub fn scan_joined(
        &self,
        bytes: &[u8],
        offsets: &[impl Copy + TryInto<usize>],
        on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) {
        enough_memory(self.try_scan_joined(bytes, offsets, on_match));
    }

    /// [`scan_joined`](Self::scan_joined), with an error in place of a panic if memory runs out.
    pub fn try_scan_joined(
        &self,
        bytes: &[u8],
        offsets: &[impl Copy + TryInto<usize>],
        mut on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let texts = Joined::new(bytes, offsets);
        let rest = match self.ignores_surroundings() && texts.count() > 0 {
            true => self.scan_in_place(texts, &mut on_match)?,
            false => 0,
        };
        let copied = (rest..texts.count()).map(|index| texts.get(index));
        self.try_scan_many(copied, |index, found| on_match(rest + index, found))
    }

    /// Whether the bytes of an occurrence alone make it one, whatever stands around them.
    fn ignores_surroundings(&self) -> bool {
        let settings = &self.settings;
        !settings.may_refuse && !settings.loose_spaces && settings.ignore_chars.is_empty()
    }

    /// Returns the index of the first text that is still to be scanned. After a break there is none.
    fn scan_in_place<O: Copy + TryInto<usize>>(
        &self,
        texts: Joined<'_, O>,
        on_match: &mut impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<usize, Error> {
        let (origin, count) = (texts.offset(0), texts.count());
        let hides_others = self.settings.kind != MatchKind::All;
        // The text in which the latest match ends, and the offset up to which texts were rescanned.
        let (mut index, mut rescanned) = (0, origin);
        let (mut spanning, mut last_reported, mut rest) = (0, None, Ok(count));
        self.try_scan(&texts.bytes[origin..texts.offset(count)], |found| {
            let (start, end) = (origin + found.range().start, origin + found.range().end);
            while texts.offset(index + 1) < end {
                index += 1;
            }
            let text_start = texts.offset(index);
            if start >= text_start.max(rescanned) {
                last_reported = Some(index);
                let (start, end) = ((start - text_start) as u64, (end - text_start) as u64);
                return on_match(index, Match { start, end, ..found });
            }
            if end <= rescanned {
                return ControlFlow::Continue(());
            }
            if hides_others {
                match self.rescan(texts, start.max(rescanned), index, on_match) {
                    Ok(flow) => flow?,
                    Err(error) => {
                        rest = Err(error);
                        return ControlFlow::Break(());
                    }
                }
                rescanned = texts.offset(index + 1);
            }
            spanning += 1;
            // `many` can only take over at the start of a text.
            if spanning > index / TEXTS_PER_SPANNING + SPARE_SPANNING
                && last_reported != Some(index)
            {
                rest = Ok(index + usize::from(hides_others));
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        })?;
        rest
    }

    /// Scans each text on its own, from the offset `from` to the end of text `last`.
    #[cold]
    fn rescan<O: Copy + TryInto<usize>>(
        &self,
        texts: Joined<'_, O>,
        from: usize,
        last: usize,
        on_match: &mut dyn FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let first = (0..=last).rfind(|&index| texts.offset(index) <= from).unwrap_or(0);
        let mut flow = ControlFlow::Continue(());
        for index in first..=last {
            let skipped = from.saturating_sub(texts.offset(index));
            self.try_scan(&texts.get(index)[skipped..], |found| {
                let (start, end) = (found.start + skipped as u64, found.end + skipped as u64);
                flow = on_match(index, Match { start, end, ..found });
                flow
            })?;
            if flow.is_break() {
                break;
            }
        }
        Ok(flow)
    }
}

/// Invariant: the offsets never fall, and all lie in `bytes`.
#[derive(Clone, Copy)]
struct Joined<'a, O> {
    bytes: &'a [u8],
    offsets: &'a [O],
}

impl<'a, O: Copy + TryInto<usize>> Joined<'a, O> {
    fn new(bytes: &'a [u8], offsets: &'a [O]) -> Self {
        let texts = Self { bytes, offsets };
        let rises = |index| texts.offset(index) <= texts.offset(index + 1);
        // With no early exit, the compiler makes vectors of this loop.
        let are_in_order = (0..texts.count()).fold(true, |all, index| all & rises(index));
        let are_inside = offsets.is_empty() || texts.offset(texts.count()) <= bytes.len();
        assert!(are_in_order && are_inside, "offsets must be in order, and inside the bytes");
        texts
    }

    #[inline(always)]
    fn count(self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    #[inline(always)]
    fn offset(self, index: usize) -> usize {
        self.offsets[index].try_into().unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn get(self, index: usize) -> &'a [u8] {
        &self.bytes[self.offset(index)..self.offset(index + 1)]
    }
}

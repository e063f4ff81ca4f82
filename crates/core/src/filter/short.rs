//! The three stages for a short text.
//!
//! A line has too few marks to fill the lists that a block goes through. So it is read in windows of
//! 64 bytes, and what each stage finds in a window is the bits of a word.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::cost;
use super::gram::Gram;
use super::marks::Mark;
use super::scan::GramFilter;
use super::sieve::{FirstStage, Sieve};
use crate::buffer::Buffer;
use crate::dictionary::{Dictionary, Hit, Sink};
use crate::padded::{self, BEFORE, PaddedWindow};
use crate::simd::{Lanes, low_bits, with_lanes};

const MAX_TEXT: usize = 512;

/// A text whose ends take longer to verify is left to the search in blocks, which has a budget.
const MAX_CYCLES: usize = 4096;

impl GramFilter {
    /// Whether `text` is short, and a few vector instructions show that it has no occurrence.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        matches!(&self.sieves[..], [sieve] if sieve.probes().is_some())
            && text.len() <= MAX_TEXT
            && self.has_no_mark(text)
    }

    #[inline]
    fn has_no_mark(&self, text: &[u8]) -> bool {
        let Some(probes) = self.sieves[0].probes() else { return false };
        with_lanes!(self.cpu, |V| {
            let (text, mut at) = (padded::at_mapped_address(text), 0);
            // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
            while unsafe { probes.mark_window::<V>(text, at) } == 0 {
                at += 64;
                if at >= text.len() {
                    return true;
                }
            }
            false
        })
    }

    /// Gives `sink` the occurrences in a short text. For a long text, or one that takes much work,
    /// it gives none and returns `None`.
    #[inline]
    pub fn scan_short(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        if text.len() > MAX_TEXT {
            return None;
        }
        if self.rules_out(text) {
            return Some(ControlFlow::Continue(()));
        }
        // The commonest case gets code of its own, with no loop over windows.
        match text.len() {
            ..=64 => self.scan_windows::<1>(dictionary, text, sink),
            _ => self.scan_windows::<{ MAX_TEXT / 64 }>(dictionary, text, sink),
        }
    }

    /// `text` fits in `N` windows.
    #[inline(always)]
    fn scan_windows<const N: usize>(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        with_lanes!(self.cpu, |V| {
            let text = &text[..text.len().min(64 * N)];
            let mut room = [MaybeUninit::uninit(); padded::room_for(MAX_TEXT)];
            // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
            let copy = unsafe { padded::copy::<V>(text, &mut room, |byte| byte) };
            let (mut lasts, mut any) = ([0; N], 0);
            for sieve in &self.sieves {
                // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
                any |= unsafe { sieve.sift_short::<V, N>(text, copy, &mut lasts) };
            }
            match any {
                0 => Some(ControlFlow::Continue(())),
                _ => self.verify_short(dictionary, text, &{ lasts }, sink),
            }
        })
    }

    /// `lasts` has a bit for each byte that may be the last of a pattern.
    #[inline(never)]
    fn verify_short(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        lasts: &[u64],
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        let (mut place, mut cycles) = (MaybeUninit::uninit(), 0);
        let hits = Buffer::<Hit, 64>::init(&mut place);
        for (window, &bits) in lasts[..text.len().div_ceil(64)].iter().enumerate() {
            let ends = Mark { first: 64 * window + 1, bits }.places(1);
            for end in ends.filter(|&end| end >= self.suffixes.first_end()) {
                let hash = self.suffixes.begin(text, end);
                for tag in self.suffixes.finish(dictionary, text, end, hash, &mut cycles) {
                    (hits.room() > 0).then(|| hits.push_if((Hit::new(end, tag), true)))?;
                }
                cycles += cost::END;
                (cycles <= MAX_CYCLES).then_some(())?;
            }
        }
        Some(sink.take(0, hits))
    }
}

impl Sieve {
    /// Sets in `lasts` the bit of each byte that may be the last of one of its patterns. Returns 0
    /// if it adds none. `copy` is the text with its padding.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    unsafe fn sift_short<V: Lanes, const N: usize>(
        &self,
        text: &[u8],
        copy: &[u8],
        lasts: &mut [u64; N],
    ) -> u64 {
        let (mut second_stage, mut any) =
            (SecondStage { sieve: self, copy, len: text.len(), later: 0 }, 0);
        let (gram_len, windows) = (self.gram.len(), text.len().div_ceil(64).clamp(1, N));
        let mut add = {
            #[inline(always)]
            |window: usize, marks: Mark, step: usize, wanted: u64| {
                if marks.bits | second_stage.later != 0 {
                    let found = second_stage.follow(64 * window, marks, step, wanted);
                    (lasts[window], any) = (lasts[window] | found, any | found);
                }
            }
        };
        match &self.first_stage {
            FirstStage::Vector(probes) => {
                let mut earlier = 0;
                for window in 0..windows {
                    // SAFETY: the caller promises `V`'s instruction set.
                    let starts = unsafe { probes.mark_window::<V>(text, 64 * window) };
                    let marks = starts << (gram_len - 1) | earlier >> 1 >> (64 - gram_len);
                    add(window, Mark { first: 0, bits: marks }, 1, self.tails.known);
                    earlier = starts;
                }
            }
            FirstStage::Hashed(samples, shortcut) => {
                if let Some(shortcut) = shortcut.as_ref().filter(|_| text.len() >= gram_len) {
                    let (mut gated, mut count) = ([0; N], 0);
                    let keep = |mark: Mark| (gated[count % N], count) = (mark.bits, count + 1);
                    // SAFETY: the caller promises `V`'s instruction set.
                    if unsafe { shortcut.mark::<V>(text, 0..text.len() + 1 - gram_len, keep) } {
                        for (window, &marks) in gated[..windows].iter().enumerate() {
                            add(window, Mark { first: 0, bits: marks }, 1, shortcut.tails);
                        }
                        return any;
                    }
                }
                let stride = samples.stride;
                for window in 0..windows {
                    // Rounding gives the sieves' loops like lengths, which helps branch prediction.
                    let len = (text.len() - 64 * window).next_multiple_of(16).min(64);
                    // A pattern has one gram for each offset modulo the stride, so the samples
                    // must keep their step from one window to the next.
                    let first = (64 * window).next_multiple_of(stride) - 64 * window;
                    let bits = samples.mark_window(window_at(copy, 64 * window), len, first);
                    add(window, Mark { first, bits }, stride, self.tails.known);
                }
            }
        }
        any
    }
}

/// The second stage, for the windows of a text in order.
struct SecondStage<'a> {
    sieve: &'a Sieve,
    copy: &'a [u8],
    len: usize,
    /// Possible last bytes that lie in the next window.
    later: u64,
}

impl SecondStage<'_> {
    /// The last bytes in the window at `at`. The places of `marks` are those of the last bytes of
    /// grams in it, and `wanted` are the tails that those may have.
    #[inline(always)]
    fn follow(&mut self, at: usize, marks: Mark, step: usize, wanted: u64) -> u64 {
        let (Sieve { gram, ending, tails, .. }, window) = (self.sieve, window_at(self.copy, at));
        let (mut found, len) = (std::mem::take(&mut self.later), (self.len - at).min(64));
        for last in marks.places(step).take_while(|&last| last < len) {
            let tails = tails.of(hash_ending_at(*gram, window, last)) & wanted;
            found |= tails << last;
            self.later |= tails >> 1 >> (63 - last);
        }
        found &= low_bits(len);
        if let Some(ending) = ending {
            for last in (Mark { first: 0, bits: found }).places(1) {
                found &= !((!tails.of(hash_ending_at(*ending, window, last)) & 1) << last);
            }
        }
        found
    }
}

#[inline(always)]
fn window_at(copy: &[u8], at: usize) -> &PaddedWindow {
    copy[at..].first_chunk().expect("it is padded")
}

/// The hash of the gram whose last byte is `last` bytes into the window, 64 at most.
#[inline(always)]
fn hash_ending_at(gram: Gram, window: &PaddedWindow, last: usize) -> u64 {
    let start = BEFORE + 1 + last.min(64) - gram.len();
    // SAFETY: `Gram::new` allows no gram longer than `BEFORE`. `last` is capped at 64 above, and a
    // `PaddedWindow` goes on for more than a word after that.
    let word = |offset: usize| unsafe {
        window.as_ptr().add(start + offset).cast::<u64>().read_unaligned()
    };
    gram.hash_words(gram.is_wide(), |offset| u64::from_le(word(offset)))
}

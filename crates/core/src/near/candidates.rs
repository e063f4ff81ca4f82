//! Verifies the places that passed the filter for one pattern, and keeps one occurrence for each
//! typo.
//!
//! A *suspect* is a place where the pattern may start. A *candidate* is a range there that is near
//! enough to the pattern. One typo gives several that overlap, and the best hides the others.

use std::cmp::Reverse;
use std::ops::Range;

use super::codes::{Coded, Coding, SEPARATOR};
use super::distance::{Char, INVALID, MAX_DISTANCE, Metric, decode};
use super::filter::Suspect;
use crate::steps::count_steps;
use crate::text::{Edge, Edges, Rewriter};
use crate::{Error, memory};

/// A range of the rewritten text that is within a pattern's allowance, and whose edges pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub start: u64,
    pub end: u64,
    pub pattern: u32,
    /// The pattern's characters, less the distance.
    pub score: u32,
    pub distance: u8,
    /// How many more characters it has than the pattern.
    excess: i8,
}

impl Candidate {
    fn hides(&self, other: &Self) -> bool {
        let fit = |each: &Self| (each.excess.abs(), Reverse(each.excess));
        let shares_edge = self.start == other.start || self.end == other.end;
        let is_better = self.distance < other.distance
            || self.distance == other.distance && shares_edge && fit(self) < fit(other);
        is_better && self.start < other.end && other.start < self.end
    }
}

/// What decides a candidate, besides the text and the pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Criteria {
    pub metric: Metric,
    pub coding: Coding,
    pub loose_spaces: bool,
    /// Whether the rewriter marks runs that are too long, which no match may span.
    pub has_barriers: bool,
}

/// The rewritten text from the offset `origin` on, with its codes.
#[derive(Clone, Copy)]
pub(super) struct CodedText<'a> {
    pub bytes: &'a [u8],
    pub origin: u64,
    pub coded: &'a Coded,
}

/// Its vectors are scratch space, kept to spare allocations.
#[derive(Clone, Debug, Default)]
pub(super) struct Verifier {
    pattern: Vec<Char>,
    text: Vec<Char>,
    /// In the order of their starts.
    candidates: Vec<Candidate>,
    /// The least start of a candidate whose edges depend on text that has not arrived.
    pub undecided: Option<u64>,
}

impl Verifier {
    /// Finds the candidates at `suspects`, which are all of `pattern` and in order.
    pub fn verify(
        &mut self,
        criteria: Criteria,
        pattern: &[u8],
        suspects: &[Suspect],
        text: CodedText<'_>,
        edges: &mut Edges<'_>,
    ) -> Result<(), Error> {
        decode(pattern, &mut self.pattern)?;
        self.candidates.clear();
        let (len, drift) = (self.pattern.len(), criteria.metric.drift(self.pattern.len()));
        let (codes, padding) = (text.coded.codes(text.bytes), criteria.coding.padding());
        let (count, mut next) = (codes.len() - 2 * padding, 0);
        for &(index, start) in suspects {
            let at = |shift: isize| (start as isize + shift).clamp(0, count as isize) as usize;
            let starts = at(-(drift as isize)).max(next)..at(drift as isize + 1);
            next = starts.end;
            // With padding, a character's index is that of the code before its own.
            for start in starts.filter(|&start| padding == 0 || codes[start] == SEPARATOR) {
                let chars = start..count.min(start + len + drift);
                self.verify_start(criteria, index, chars, text, edges)?;
            }
        }
        Ok(())
    }

    /// `chars` are the indexes of those that the longest candidate would have.
    #[inline(always)]
    fn verify_start(
        &mut self,
        criteria: Criteria,
        pattern: u32,
        chars: Range<usize>,
        text: CodedText<'_>,
        edges: &mut Edges<'_>,
    ) -> Result<(), Error> {
        let (first, last) = (text.coded.offset(chars.start), text.coded.offset(chars.end));
        decode(&text.bytes[first..last], &mut self.text)?;
        let is_barrier = |&char: &Char| char == INVALID + Char::from(Rewriter::BARRIER);
        if criteria.has_barriers
            && let Some(barrier) = self.text.iter().position(is_barrier)
        {
            self.text.truncate(barrier);
        }
        let distances = criteria.metric.distances(&self.pattern, &self.text);
        for (at, distance) in distances.into_iter().enumerate() {
            let Some(distance) = distance else { continue };
            let len = self.pattern.len() + at - MAX_DISTANCE;
            let end = if last - first == chars.len() {
                first + len
            } else {
                text.coded.offset(chars.start + len)
            };
            let (start, end) = (text.origin + first as u64, text.origin + end as u64);
            let original = match (edges.start(start), edges.end(end)) {
                (Edge::At(start), Edge::At(end)) => start..end,
                (Edge::Refused, _) | (_, Edge::Refused) => continue,
                _ => {
                    self.undecided = Some(self.undecided.map_or(start, |least| least.min(start)));
                    continue;
                }
            };
            // A typo at an end must not take in the space or the punctuation beside a word.
            let is_space = |char: Char| criteria.loose_spaces && char == Char::from(b' ');
            let (head, tail) = (self.text[0], self.text[len - 1]);
            if (head == self.pattern[0] || !is_space(head) && edges.may_be_first(original.start))
                && (self.pattern.ends_with(&[tail])
                    || !is_space(tail) && edges.may_be_last(original.end))
            {
                let score = self.pattern.len() as u32 - u32::from(distance);
                let excess = at as i8 - MAX_DISTANCE as i8;
                memory::push(
                    &mut self.candidates,
                    Candidate { start, end, pattern, score, distance, excess },
                )?;
            }
        }
        Ok(())
    }

    /// The candidates that are occurrences. None has more than `longest` bytes.
    pub fn occurrences(&self, metric: Metric, longest: u64) -> impl Iterator<Item = Candidate> {
        let is_hidden = move |at: usize| {
            let (before, [own, after @ ..]) = self.candidates.split_at(at) else { return false };
            let before = before.iter().rev().take_while(|other| other.start + longest > own.start);
            let others = before.chain(after.iter().take_while(|other| other.start < own.end));
            matches!(metric, Metric::Edits(_))
                && own.distance > 0
                && others.inspect(|_| count_steps(1)).any(|other| other.hides(own))
        };
        (0..self.candidates.len()).filter(move |&at| !is_hidden(at)).map(|at| self.candidates[at])
    }
}

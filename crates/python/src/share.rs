//! The texts of a batch that one thread searches together, with no need of the GIL.

use std::mem;
use std::ops::ControlFlow;

use pmatch::{Error, Match, Matcher};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::offsets::CodePoints;
use crate::search::{self, Found, Rounds, Unit};
use crate::text::Text;
use crate::utf8;

/// The bytes of a share. A text counts for `TEXT_COST` more than its length.
const SHARE: usize = 128 << 10;
const TEXT_COST: usize = 32;

/// Copying a text this short is cheaper than holding on to its object.
const SHORT: usize = 1 << 10;

enum Entry {
    Copied { len: u16, is_wide: bool },
    Held(Box<Text>),
}

pub struct Share<'m> {
    matcher: &'m Matcher,
    entries: Vec<Entry>,
    copies: Vec<u8>,
    cost: usize,
    /// A last text that is searched in rounds.
    long: Option<Box<(Text, Rounds<'m>)>>,
    found: Found,
    /// Where the matches of each text end in `found`, for the texts that are done.
    ends: Vec<usize>,
}

impl<'m> Share<'m> {
    pub fn new(matcher: &'m Matcher) -> Self {
        let (entries, copies, found, ends) = Default::default();
        Self { matcher, entries, copies, cost: 0, long: None, found, ends }
    }

    /// About how many bytes it has. It is 0 only if there are no texts.
    pub fn cost(&self) -> usize {
        self.cost
    }

    pub fn is_full(&self) -> bool {
        self.cost >= SHARE || self.long.is_some()
    }

    pub fn push(&mut self, text: Text) {
        if text.bytes().len() <= SHORT {
            return self.push_copy(text.bytes(), text.is_wide);
        }
        self.cost += text.bytes().len() + TEXT_COST;
        if search::takes_rounds(&text) {
            let rounds = Rounds::new(self.matcher, &text, Unit::Python);
            self.long = Some(Box::new((text, rounds)));
        } else {
            self.entries.push(Entry::Held(Box::new(text)));
        }
    }

    pub fn push_gap(&mut self) {
        self.push_copy(&[], false);
    }

    /// A shorter way for a `str`, if it is short. Says whether it was.
    #[inline]
    pub fn push_if_short(&mut self, text: &Bound<'_, PyString>) -> PyResult<bool> {
        match utf8::ascii(text) {
            Some(bytes) if bytes.len() <= SHORT => self.push_copy(bytes, false),
            None if utf8::len(text) <= SHORT => {
                let start = self.copies.len();
                let is_wide = utf8::append(text, &mut self.copies)?;
                self.note_copy(self.copies.len() - start, is_wide);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    #[inline]
    fn push_copy(&mut self, bytes: &[u8], is_wide: bool) {
        self.copies.extend_from_slice(bytes);
        self.note_copy(bytes.len(), is_wide);
    }

    #[inline]
    fn note_copy(&mut self, len: usize, is_wide: bool) {
        self.cost += len + TEXT_COST;
        self.entries.push(Entry::Copied { len: len as u16, is_wide });
    }

    /// Searches for a moment, and says whether all is done.
    pub fn advance(&mut self) -> Result<bool, Error> {
        if self.ends.len() < self.entries.len() {
            self.search_entries()?;
        }
        let Some((text, rounds)) = self.long.as_deref_mut() else { return Ok(true) };
        let is_done = rounds.advance(text, &mut self.found)?;
        self.ends.extend(is_done.then_some(self.found.len()));
        Ok(is_done)
    }

    fn search_entries(&mut self) -> Result<(), Error> {
        let texts = self.entries.iter().scan(&self.copies[..], |rest, entry| match entry {
            Entry::Copied { len, is_wide } => {
                Some((rest.split_off(..usize::from(*len))?, *is_wide))
            }
            Entry::Held(text) => Some((text.bytes(), text.is_wide)),
        });
        let mut flow = ControlFlow::Continue(());
        self.ends.resize(self.entries.len(), 0);
        self.matcher.try_scan_many(texts.clone().map(|(bytes, _)| bytes), |text, found| {
            self.ends[text] += 1;
            flow = search::keep(&mut self.found)(found);
            flow
        })?;
        flow.continue_value().ok_or(Error::OutOfMemory)?;
        let mut start = 0;
        for ((bytes, is_wide), end) in texts.zip(&mut self.ends) {
            *end += start;
            if *end > start && is_wide {
                CodePoints::default().convert_in(bytes, &mut self.found[start..*end]);
            }
            start = *end;
        }
        Ok(())
    }

    /// The matches of each text, with Python's offsets.
    pub fn found(&self) -> impl Iterator<Item = &[Match]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.found[mem::replace(start, end)..end]))
    }
}

//! The texts of a batch that one thread searches together, with no need of the GIL.

use std::ops::ControlFlow;

use pmatch::{Error, Match, Matcher};

use crate::offsets::CodePoints;
use crate::search::{self, Found, Rounds, Unit};
use crate::text::Text;

pub struct Share<'m> {
    matcher: &'m Matcher,
    /// Only the last may be of any length.
    texts: Vec<Text>,
    found: Found,
    /// Where the matches of each text end in `found`, for the texts that are done.
    ends: Vec<usize>,
    /// The search of a long last text, once it has begun.
    last: Option<Box<Rounds<'m>>>,
}

impl<'m> Share<'m> {
    /// There is at least one text.
    pub fn new(matcher: &'m Matcher, texts: Vec<Text>) -> Self {
        Self { matcher, texts, found: Found::new(), ends: Vec::new(), last: None }
    }

    pub fn bytes(&self) -> usize {
        self.texts.iter().map(|text| text.bytes().len()).sum()
    }

    /// Searches for a moment, and says whether all is done.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let count = self.texts.len();
        if self.last.is_none() {
            if !search::takes_rounds(&self.texts[count - 1]) {
                return self.search_first(count).map(|()| true);
            }
            self.search_first(count - 1)?;
        }
        let text = &self.texts[count - 1];
        let last =
            self.last.get_or_insert_with(|| Rounds::new(self.matcher, text, Unit::Python).into());
        let is_done = last.advance(text, &mut self.found)?;
        self.ends.extend(is_done.then_some(self.found.len()));
        Ok(is_done)
    }

    fn search_first(&mut self, count: usize) -> Result<(), Error> {
        let (texts, mut flow) = (&self.texts[..count], ControlFlow::Continue(()));
        self.ends.resize(count, 0);
        self.matcher.try_scan_many(texts, |text, found| {
            self.ends[text] += 1;
            flow = search::keep(&mut self.found)(found);
            flow
        })?;
        flow.continue_value().ok_or(Error::OutOfMemory)?;
        let mut start = 0;
        for (text, end) in texts.iter().zip(&mut self.ends) {
            *end += start;
            if text.is_wide && *end > start {
                CodePoints::default().convert_in(text.bytes(), &mut self.found[start..*end]);
            }
            start = *end;
        }
        Ok(())
    }

    /// The matches of each text, with Python's offsets.
    pub fn found(&self) -> impl Iterator<Item = &[Match]> {
        self.ends
            .iter()
            .scan(0, |start, &end| Some(&self.found[std::mem::replace(start, end)..end]))
    }
}

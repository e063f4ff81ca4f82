//! Rows from an iterable of Python's strings.

use pmatch::{Error, Matcher};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyString};

use super::job::{OnMatch, ROW_COST, Rows};
use crate::text::{self, Text, TextType};
use crate::{memory, utf8};

/// Copying a text this short is cheaper than holding on to its object.
const SHORT: usize = 1 << 10;

#[derive(Default)]
pub struct Items {
    /// The short texts, end to end.
    copies: Vec<u8>,
    /// Where each row starts in `copies`, and where the last ends. Other rows are empty there.
    offsets: Vec<u32>,
    /// The longer texts, and the missing ones, by their rows.
    held: Vec<(usize, Text)>,
    gaps: Vec<usize>,
    held_bytes: usize,
}

impl Items {
    #[inline]
    pub fn is_gap(&self, row: usize) -> bool {
        self.gaps.binary_search(&row).is_ok()
    }

    /// A shorter way for a `str`, if it is short. Says whether it was.
    #[inline]
    fn copy_if_short(&mut self, text: &Bound<'_, PyString>) -> PyResult<bool> {
        match utf8::ascii(text) {
            Some(bytes) if bytes.len() <= SHORT => memory::extend(&mut self.copies, bytes)?,
            None if utf8::len(text) <= SHORT => _ = utf8::append(text, &mut self.copies)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl Rows for Items {
    #[inline]
    fn len(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    #[inline]
    fn cost(&self) -> usize {
        self.copies.len() + self.held_bytes + self.len() * ROW_COST
    }

    #[inline]
    fn text(&self, row: usize) -> &[u8] {
        match self.held.binary_search_by_key(&row, |(row, _)| *row) {
            Ok(index) => self.held[index].1.bytes(),
            Err(_) => &self.copies[self.offsets[row] as usize..self.offsets[row + 1] as usize],
        }
    }

    fn scan(&self, matcher: &Matcher, count: usize, on_match: OnMatch<'_>) -> Result<(), Error> {
        if self.held.is_empty() {
            return matcher.try_scan_joined(&self.copies, &self.offsets[..=count], on_match);
        }
        matcher.try_scan_many((0..count).map(|row| self.text(row)), on_match)
    }
}

pub struct Reader<'py> {
    /// `None` after the last.
    pub texts: Option<Bound<'py, PyIterator>>,
    pub text_type: Option<TextType>,
    /// A generator may fill one buffer again and again, while its earlier texts wait their turn.
    pub may_reuse_buffers: bool,
}

impl Reader<'_> {
    pub fn read(&mut self, rows: &mut Items, budget: usize) -> PyResult<()> {
        rows.copies.clear();
        rows.offsets.clear();
        rows.held.clear();
        rows.gaps.clear();
        rows.held_bytes = 0;
        memory::push(&mut rows.offsets, 0)?;
        while let Some(texts) = self.texts.as_mut().filter(|_| rows.cost() < budget) {
            let Some(item) = texts.next().transpose()? else {
                self.texts = None;
                break;
            };
            let row = rows.len();
            match item.cast_exact() {
                Ok(text)
                    if self.text_type == Some(TextType::Str) && rows.copy_if_short(text)? => {}
                _ if text::is_gap(&item)? => memory::push(&mut rows.gaps, row)?,
                _ => match Text::new(&item, self.text_type, "each text")? {
                    text if text.bytes().len() <= SHORT => {
                        memory::extend(&mut rows.copies, text.bytes())?;
                    }
                    text => {
                        rows.held_bytes += text.bytes().len();
                        let text =
                            if self.may_reuse_buffers { text.settled(item.py())? } else { text };
                        memory::push(&mut rows.held, (row, text))?;
                    }
                },
            }
            memory::push(&mut rows.offsets, rows.copies.len() as u32)?;
        }
        Ok(())
    }
}

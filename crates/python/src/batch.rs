//! Many texts in one call. Other threads search one round of texts while the caller's, which holds
//! the GIL, makes the results of the round before and reads the texts of the next.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::{mem, thread};

use pmatch::{Error, Match, Matcher};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyIterator, PyList, PyString};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::offsets::CodePoints;
use crate::results::Tuples;
use crate::search;
use crate::text::{self, Text};

/// The bytes of a round, for each thread. A text counts for `TEXT_COST` more than its length.
const SHARE: usize = 256 << 10;
const TEXT_COST: usize = 32;

/// One thread makes all the results, so more would only wait for it.
const MOST_THREADS: usize = 64;

#[derive(Default)]
struct Round {
    texts: Vec<Text>,
    cost: usize,
    found: Vec<Match>,
    /// How many of `found` belong to each text.
    counts: Vec<usize>,
}

impl Round {
    /// Takes texts until it costs `budget`, and says whether any may be left.
    fn read(
        &mut self,
        dictionary: &Dictionary,
        texts: &mut Bound<'_, PyIterator>,
        budget: usize,
    ) -> PyResult<bool> {
        while self.cost < budget {
            let Some(item) = texts.next().transpose()? else { return Ok(false) };
            let text = if is_gap(&item)? {
                Text::new(&PyBytes::new(item.py(), &[]), None, "a gap")?
            } else {
                Text::new(&item, dictionary.text_type, "each text")?
            };
            self.cost += text.bytes().len() + TEXT_COST;
            self.texts.push(text);
        }
        Ok(true)
    }

    fn search(&mut self, matcher: &Matcher, is_parallel: bool) -> Result<(), Error> {
        self.counts.resize(self.texts.len(), 0);
        let mut result = Ok(());
        let mut keep = |text: usize, found| {
            if let Err(error) = self.found.try_reserve(1) {
                result = Err(error);
                return ControlFlow::Break(());
            }
            self.counts[text] += 1;
            self.found.push(found);
            ControlFlow::Continue(())
        };
        for (index, text) in self.texts.iter().enumerate() {
            if is_parallel {
                matcher.par_scan(text.bytes(), |found| keep(index, found));
            } else {
                matcher.scan(text.bytes(), |found| keep(index, found));
            }
        }
        let mut rest = &mut self.found[..];
        for (text, &count) in self.texts.iter().zip(&self.counts) {
            let found;
            (found, rest) = rest.split_at_mut(count);
            if text.is_wide && count > 0 {
                CodePoints::default().convert_in(text.bytes(), found);
            }
        }
        Ok(result?)
    }

    /// Leaves the round empty.
    fn report(&mut self, dictionary: &Dictionary, results: &Bound<'_, PyList>) -> PyResult<()> {
        let (mut tuples, mut rest) = (Tuples::new(results.py(), dictionary), &self.found[..]);
        for count in self.counts.drain(..) {
            let found;
            (found, rest) = rest.split_at(count);
            results.append(tuples.list(found)?)?;
        }
        self.texts.clear();
        self.found.clear();
        self.cost = 0;
        Ok(())
    }
}

/// Whether an item stands for a missing text: `None`, NaN, or pandas' `NA`.
#[inline]
fn is_gap(item: &Bound<'_, PyAny>) -> PyResult<bool> {
    if item.is_exact_instance_of::<PyString>() || item.is_exact_instance_of::<PyBytes>() {
        return Ok(false);
    }
    let is_nan = item.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan());
    Ok(item.is_none() || is_nan || item.get_type().name()? == "NAType")
}

pub fn find_all<'py>(
    dictionary: &Dictionary,
    texts: &Bound<'py, PyAny>,
    threads: Option<NonZero<usize>>,
) -> PyResult<Bound<'py, PyList>> {
    let (py, results) = (texts.py(), PyList::empty(texts.py()));
    let (mut texts, mut round) = (text::strings(texts, "the texts")?, Round::default());
    let mut has_more = round.read(dictionary, &mut texts, SHARE)?;
    let threads = match threads {
        _ if !has_more => 1,
        Some(threads) => threads.get().min(MOST_THREADS),
        None => thread::available_parallelism().map_or(1, NonZero::get),
    };
    if threads == 1 {
        loop {
            search::unlocked(py, round.cost, || round.search(&dictionary.matcher, false))
                .map_err(exception)?;
            round.report(dictionary, &results)?;
            if !has_more {
                return Ok(results);
            }
            py.check_signals()?;
            has_more = round.read(dictionary, &mut texts, SHARE)?;
        }
    }
    // No thread outlives the call, so a process may fork at any other time.
    let pooled =
        ThreadPoolBuilder::new().num_threads(threads).build_scoped(ThreadBuilder::run, |pool| {
            pipeline(pool, dictionary, round, &mut texts, &results)
        });
    pooled.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))??;
    Ok(results)
}

fn pipeline(
    pool: &ThreadPool,
    dictionary: &Dictionary,
    mut round: Round,
    texts: &mut Bound<'_, PyIterator>,
    results: &Bound<'_, PyList>,
) -> PyResult<()> {
    let (py, budget) = (results.py(), SHARE * pool.current_num_threads());
    let (mut other, mut has_more) = (Round::default(), true);
    while !round.texts.is_empty() {
        pool.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let round = &mut round;
            scope.spawn(move |_| _ = sender.send(round.search(&dictionary.matcher, true)));
            other.report(dictionary, results)?;
            py.check_signals()?;
            has_more = has_more && other.read(dictionary, texts, budget)?;
            // With nothing sent the search has panicked, and the scope passes that on.
            py.detach(move || receiver.recv()).unwrap_or(Ok(())).map_err(exception)
        })?;
        mem::swap(&mut round, &mut other);
    }
    other.report(dictionary, results)
}

//! Many texts in one call. Other threads search shares of the texts while the caller's, which holds
//! the GIL, reads the texts of later shares and makes the results of earlier ones.

use std::collections::VecDeque;
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyIterator, PyList, PyString, PyTuple};
use rayon::{Scope, ThreadBuilder, ThreadPoolBuilder};

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::results::{Lists, Tuples};
use crate::search::{self, ROUND_TIME};
use crate::share::Share;
use crate::text::{self, Text, TextType};

/// So many shares for each thread are under way.
const AHEAD: usize = 4;

/// One thread makes all the results, so more would only wait for it.
const MOST_THREADS: usize = 64;

struct Batch<'a, 'py> {
    dictionary: &'a Dictionary,
    /// `None` after the last.
    texts: Option<Bound<'py, PyIterator>>,
    /// A generator may fill one buffer again and again, while its earlier texts wait their turn.
    is_lazy: bool,
    tuples: Tuples<'a, 'py>,
    results: Lists<'py>,
}

pub fn find_all<'py>(
    dictionary: &Dictionary,
    texts: &Bound<'py, PyAny>,
    threads: Option<isize>,
) -> PyResult<Bound<'py, PyList>> {
    if threads.is_some_and(|threads| threads < 1) {
        return Err(PyValueError::new_err("threads must be 1 or more, or None for all cores"));
    }
    let is_lazy = !(texts.is_instance_of::<PyList>() || texts.is_instance_of::<PyTuple>());
    let (py, texts) = (texts.py(), Some(text::strings(texts, "the texts")?));
    let (tuples, results) = (Tuples::new(py, dictionary), Lists::default());
    let mut batch = Batch { dictionary, texts, is_lazy, tuples, results };
    let mut first = Vec::from_iter(batch.read()?);
    let most = match threads {
        _ if batch.texts.is_none() => 1,
        Some(threads) => threads.unsigned_abs(),
        None => thread::available_parallelism().map_or(1, NonZero::get),
    };
    while first.len() < most.min(MOST_THREADS)
        && let Some(share) = batch.read()?
    {
        first.push(share);
    }
    if first.len() <= 1 {
        batch.run_alone(py, first.pop())?;
        return batch.results.finish(py);
    }
    // No thread outlives the call, so a process may fork at any other time.
    let is_over = AtomicBool::new(false);
    let pool = ThreadPoolBuilder::new().num_threads(first.len());
    let pooled = pool.build_scoped(ThreadBuilder::run, |pool| {
        pool.in_place_scope(|scope| {
            let result = batch.run_on(py, scope, first, &is_over);
            is_over.store(true, Ordering::Relaxed);
            result
        })
    });
    pooled.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))??;
    batch.results.finish(py)
}

impl<'a> Batch<'a, '_> {
    fn run_alone(&mut self, py: Python<'_>, mut next: Option<Share<'a>>) -> PyResult<()> {
        while let Some(mut share) = next {
            while !search::unlocked(py, share.cost(), || share.advance()).map_err(exception)? {
                py.check_signals()?;
            }
            self.report(py, share)?;
            next = self.read()?;
        }
        Ok(())
    }

    /// There is a thread for each of the `first` shares.
    fn run_on<'s>(
        &mut self,
        py: Python<'_>,
        scope: &Scope<'s>,
        first: Vec<Share<'a>>,
        is_over: &'s AtomicBool,
    ) -> PyResult<()>
    where
        'a: 's,
    {
        let start = |mut share: Share<'a>| {
            let (sender, receiver) = mpsc::sync_channel(1);
            scope.spawn(move |_| {
                let mut is_done = Ok(false);
                while is_done == Ok(false) && !is_over.load(Ordering::Relaxed) {
                    is_done = share.advance();
                }
                _ = sender.send(is_done.map(|_| share));
            });
            receiver
        };
        let ahead = AHEAD * first.len();
        let mut under_way: VecDeque<_> = first.into_iter().map(start).collect();
        for turn in 0.. {
            while under_way.len() < ahead
                && let Some(share) = self.read()?
            {
                under_way.push_back(start(share));
            }
            let Some(next) = under_way.pop_front() else { break };
            // Getting the GIL back can take milliseconds, so it is not given up for every share.
            let ready = (turn % ahead != 0).then(|| next.try_recv().ok()).flatten();
            let share = ready.map_or_else(|| wait(py, next), Ok)?;
            self.report(py, share.map_err(exception)?)?;
        }
        Ok(())
    }

    fn read(&mut self) -> PyResult<Option<Share<'a>>> {
        let (mut share, wanted) = (Share::new(&self.dictionary.matcher), self.dictionary.text_type);
        while let Some(source) = self.texts.as_mut().filter(|_| !share.is_full()) {
            let Some(item) = source.next().transpose()? else {
                self.texts = None;
                break;
            };
            match item.cast_exact() {
                Ok(text) if wanted == Some(TextType::Str) && share.push_if_short(text)? => {}
                _ if is_gap(&item)? => share.push_gap(),
                _ => {
                    let text = Text::new(&item, wanted, "each text")?;
                    share.push(if self.is_lazy { text.settled(item.py())? } else { text });
                }
            }
        }
        Ok((share.cost() > 0).then_some(share))
    }

    fn report(&mut self, py: Python<'_>, share: Share<'_>) -> PyResult<()> {
        for found in share.found() {
            self.results.push(self.tuples.list(found)?)?;
        }
        py.check_signals()
    }
}

fn wait<T: Send>(py: Python<'_>, mut receiver: Receiver<T>) -> PyResult<T> {
    loop {
        let receiver = &mut receiver;
        match py.detach(move || Receiver::recv_timeout(receiver, ROUND_TIME)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            // The search has panicked, and the scope passes that on in place of this error.
            Err(error) => return Err(PyRuntimeError::new_err(error.to_string())),
        }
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

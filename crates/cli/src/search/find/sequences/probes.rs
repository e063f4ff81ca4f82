//! The sequences that are searched for: each pattern on each strand, with its codes spelled out.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::io;
use std::ops::ControlFlow;

use anyhow::{bail, ensure};
use pmatch::{Match, MatchKind, Matcher, Options};

use super::bases::{self, canonical};
use crate::app::output::escape_controls;
use crate::app::status;
use crate::io::sequences::{Batch, is_residue};
use crate::list::dictionary::Dictionary;
use crate::list::patterns::Strings;
use crate::list::repeats::repeats;
use crate::search::find::args::SequenceArgs;

/// The most sequences that one pattern may stand for on a strand: as many as six N do.
const MAX_COMBINATIONS: usize = 4096;

pub struct Probes<'a> {
    matcher: Cow<'a, Matcher>,
    /// For each of the matcher's patterns.
    sources: Vec<Source>,
    /// The matcher reports only the first of equal sequences. These are its index and the source of
    /// each other one, such as the reverse strand of a palindrome, in order.
    shared: Vec<(usize, Source)>,
    /// One occurrence can be near to several spellings of its pattern.
    has_rivals: bool,
}

/// A pattern of the list on one strand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Source {
    pub pattern: usize,
    pub is_reverse: bool,
}

/// An occurrence in a record of a batch.
#[derive(Clone, Copy, PartialEq)]
pub struct Hit {
    pub record: usize,
    pub start: usize,
    pub end: usize,
    pub source: Source,
    /// A cover of several near occurrences may have none.
    pub distance: Option<usize>,
}

impl<'a> Probes<'a> {
    pub fn new(dictionary: &'a Dictionary, args: &SequenceArgs) -> anyhow::Result<Self> {
        let listed = &dictionary.matcher;
        let patterns = (0..listed.pattern_count()).map(|index| listed.pattern(index));
        let name = |index| {
            let label = dictionary.label(index).filter(|label| !label.text.is_empty());
            let shown = label.map_or(dictionary.spelling(index), |label| label.text);
            format!("pattern {index} (\"{}\")", escape_controls(shown))
        };
        let (sequences, sources) = spell_out(patterns.clone(), args, name)?;
        if !args.iupac
            && let Some(index) = patterns.clone().position(has_ambiguity_codes)
        {
            status::warn(format_args!(
                "{} has ambiguity codes, which match only themselves without --iupac",
                name(index)
            ));
        }
        let name = |index| format!("exception {index}");
        let (exceptions, _) = spell_out(listed.exceptions(), args, name)?;
        let is_as_listed =
            sequences.iter().eq(patterns) && exceptions.iter().eq(listed.exceptions());
        let options = listed.options();
        let matcher = match is_as_listed {
            true => Cow::Borrowed(listed),
            false => {
                Cow::Owned(options.builder().build_except(sequences.iter(), exceptions.iter())?)
            }
        };
        let is_all = options.kind == MatchKind::All;
        let is_repeat = |source: &Source| {
            dictionary.repeats().binary_search_by_key(&source.pattern, |it| it.1).is_ok()
        };
        let repeats = if is_all { repeats(&matcher) } else { Vec::new() };
        let mut shared: Vec<_> = repeats.iter().map(|&(first, it)| (first, sources[it])).collect();
        shared.retain(|(_, source)| !is_repeat(source));
        shared.sort_unstable();
        let has_rivals =
            is_all && is_near(&matcher) && sources.windows(2).any(|pair| pair[0] == pair[1]);
        Ok(Self { matcher, sources, shared, has_rivals })
    }

    fn sources_of(&self, index: usize) -> impl Iterator<Item = Source> {
        let others = &self.shared[self.shared.partition_point(|it| it.0 < index)..];
        let others = others.iter().take_while(move |it| it.0 == index);
        [self.sources[index]].into_iter().chain(others.map(|it| it.1))
    }

    /// Calls `visit` with the hits of a batch in order, until it fails.
    pub fn find(
        &self,
        batch: &Batch,
        mut visit: impl FnMut(Hit) -> io::Result<()>,
    ) -> io::Result<()> {
        let (bases, is_near) = (canonical(&batch.bases), is_near(&self.matcher));
        let (mut waiting, mut outcome) = (Vec::<Hit>::new(), Ok(()));
        self.scan(batch, &bases, |record, found| {
            let (text, range) = (&bases[batch.place(record)], found.range());
            let distance = if is_near {
                self.matcher.distance(found.pattern, &text[range.clone()])
            } else {
                Some(0)
            };
            let hit = |source| Hit { record, start: range.start, end: range.end, source, distance };
            let mut hits = self.sources_of(found.pattern).map(hit);
            if !self.has_rivals {
                outcome = hits.try_for_each(&mut visit);
            } else {
                if waiting.last().is_some_and(|last| last.record != record) {
                    outcome = self.choose(&mut waiting, &mut visit);
                }
                waiting.extend(hits);
            }
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome.and_then(|()| self.choose(&mut waiting, &mut visit))
    }

    /// Calls `on_match` with each record's number and each of its matches.
    fn scan(
        &self,
        batch: &Batch,
        bases: &[u8],
        mut on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<(), pmatch::Error> {
        let (options, mut plain) = (self.matcher.options(), Options::default());
        plain.mismatches = options.mismatches.max(1);
        if options != plain || self.matcher.exceptions().len() > 0 {
            return self.matcher.try_scan_many(batch.places().map(|place| &bases[place]), on_match);
        }
        // No byte can part the texts of a near search, so `scan_many` takes them one by one. With
        // mismatches alone no occurrence depends on another, and those across records can be dropped.
        let mut record = 0;
        self.matcher.try_scan(bases, |found| {
            while batch.place(record).end < found.range().end {
                record += 1;
            }
            let first = batch.place(record).start as u64;
            match found.start.checked_sub(first) {
                Some(start) => on_match(record, Match { start, end: found.end - first, ..found }),
                None => ControlFlow::Continue(()),
            }
        })
    }

    /// Empties `hits`, which are all those of a record. The spellings of a pattern count as one
    /// pattern, so the rule that makes one typo one occurrence holds among them too.
    fn choose(
        &self,
        hits: &mut Vec<Hit>,
        visit: impl FnMut(Hit) -> io::Result<()>,
    ) -> io::Result<()> {
        hits.sort_unstable_by_key(|hit| (hit.source, hit.start, hit.end, hit.distance));
        hits.dedup_by_key(|hit| (hit.source, hit.start, hit.end));
        let edits = usize::from(self.matcher.options().edits);
        if edits > 0 {
            let of_one_source = hits.chunk_by(|a, b| a.source == b.source);
            *hits = of_one_source.flat_map(|hits| self.unbeaten(hits, edits)).collect();
        }
        hits.sort_unstable_by_key(|hit| (hit.end, hit.start, hit.source));
        hits.drain(..).try_for_each(visit)
    }

    /// Of the hits of one source, in the order of their starts.
    fn unbeaten(&self, hits: &[Hit], edits: usize) -> impl Iterator<Item = Hit> {
        let len =
            self.matcher.pattern(self.sources.partition_point(|it| *it < hits[0].source)).len();
        let rank =
            move |hit: &Hit| ((hit.end - hit.start).abs_diff(len), Reverse(hit.end - hit.start));
        hits.iter().copied().filter(move |hit| {
            let first = hits.partition_point(|other| other.start + len + edits <= hit.start);
            let near = hits[first..].iter().take_while(|other| other.start < hit.end);
            !near.filter(|other| other.end > hit.start).any(|other| {
                let shares_an_end = other.start == hit.start || other.end == hit.end;
                other.distance < hit.distance
                    || (other.distance == hit.distance && shares_an_end && rank(other) < rank(hit))
            })
        })
    }
}

fn is_near(matcher: &Matcher) -> bool {
    matcher.options().edits > 0 || matcher.options().mismatches > 0
}

/// The sequences that `patterns` stand for, in order, and the source of each.
fn spell_out<'p>(
    patterns: impl Iterator<Item = &'p [u8]>,
    &SequenceArgs { both_strands, iupac, .. }: &SequenceArgs,
    name: impl Fn(usize) -> String,
) -> anyhow::Result<(Strings, Vec<Source>)> {
    let (mut sequences, mut sources) = (Strings::default(), Vec::new());
    for (pattern, codes) in patterns.map(canonical).enumerate() {
        let is_known = |code| match both_strands || iupac {
            true => bases::meanings(code).is_some(),
            false => is_residue(code),
        };
        if let Some(code) = codes.iter().find(|&&code| !is_known(code)) {
            bail!("{} has \"{}\", which is not a base", name(pattern), code.escape_ascii());
        }
        let count = if iupac { bases::combinations(&codes) } else { 1 };
        ensure!(
            count <= MAX_COMBINATIONS,
            "{} has too many ambiguity codes: they may stand for {MAX_COMBINATIONS} sequences at \
             most, as six N do",
            name(pattern)
        );
        let reverse = both_strands.then(|| bases::reverse_complement(&codes));
        for (codes, is_reverse) in
            [(&*codes, false)].into_iter().chain(reverse.as_deref().zip(Some(true)))
        {
            match count {
                1 => sequences.push(codes)?,
                _ => {
                    (0..count).try_for_each(|it| sequences.push(&bases::combination(codes, it)))?
                }
            }
            sources.resize(sequences.len(), Source { pattern, is_reverse });
        }
    }
    Ok((sequences, sources))
}

/// A protein has other letters as well.
fn has_ambiguity_codes(pattern: &[u8]) -> bool {
    let codes = canonical(pattern);
    bases::combinations(&codes) > 1 && codes.iter().all(|&code| bases::meanings(code).is_some())
}

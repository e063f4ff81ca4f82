//! The match rules, written as directly as they are stated and sharing no code with the matcher.

use std::cmp::Reverse;

use pmatch::{Match, MatchKind};

use crate::reading::{self, Unit, decode, has_category, is_mark};
use crate::setups::Options;

/// Whether the character that ends at `end` is a word character.
fn is_word(text: &[u8], end: u64) -> bool {
    let has = |unit: &Unit, categories| unit.is_ok_and(|char| has_category(char, categories));
    let is_letter = |unit: &Unit| *unit == Ok('_') || has(unit, &["L", "Nd"]);
    let [last, _] = sides(text, end, 4);
    if !last.first().is_some_and(|unit| has(unit, &["Mn", "Mc"])) {
        return last.first().is_some_and(is_letter);
    }
    let [before, _] = sides(text, end, 4 * 33);
    let goes_with_base =
        |unit: &&Unit| has(unit, &["M"]) || matches!(unit, Ok('\u{200c}' | '\u{200d}'));
    let distance = before.iter().take_while(goes_with_base).count();
    distance > 32 || before.get(distance).is_some_and(is_letter)
}

/// Enough for the alphabets of the tests. `unicode_data` checks whole scripts.
fn is_unspaced(unit: Option<Unit>) -> bool {
    matches!(unit, Some(Ok('\u{E00}'..='\u{E7F}' | 'ぁ'..='ヿ' | '一'..='\u{9FFF}' | 'ｦ'..='ﾝ')))
}

/// The characters on each side of `at`, nearest first.
fn sides(text: &[u8], at: u64, reach: usize) -> [Vec<Unit>; 2] {
    let (before, after) = text.split_at(at as usize);
    let units = |bytes| decode(bytes).into_iter().map(|(_, unit)| unit);
    [
        units(&before[before.len().saturating_sub(reach)..]).rev().collect(),
        units(&after[..after.len().min(8)]).collect(),
    ]
}

fn is_unspaced_edge(text: &[u8], at: u64, options: Options) -> bool {
    let is_mark = |unit: &Unit| unit.is_ok_and(is_mark);
    let mut around = sides(text, at, 16);
    if around[0].iter().take(2).all(is_mark) {
        around = sides(text, at, reading::MAX_RUN + 8);
    }
    let [before, after] = around;
    let marks = before.iter().take_while(|unit| is_mark(unit));
    let run: usize = marks.clone().map(|unit| unit.unwrap().len_utf8()).sum();
    let base = before.get(marks.count()).filter(|_| run <= reading::MAX_RUN);
    options.unspaced
        && !after.first().is_some_and(is_mark)
        && (is_unspaced(after.first().copied()) || is_unspaced(base.copied()))
}

/// Whether the word that starts at `at` is an IPv4 address.
fn is_address(text: &[u8], at: u64, options: Options) -> bool {
    (at + 7..=text.len().min(at as usize + 15) as u64).any(|end| {
        let word = String::from_utf8_lossy(&text[at as usize..end as usize]);
        let is_octet = |part: &str| part.parse::<u8>().is_ok_and(|octet| octet.to_string() == part);
        word.split('.').count() == 4
            && word.split('.').all(is_octet)
            && !goes_on(text, end, 1, options)
    })
}

/// Whether the word goes on past `at`, to the left if `side` is 0 and else to the right.
fn goes_on(text: &[u8], at: u64, side: usize, options: Options) -> bool {
    let splits = |at| options.unspaced && is_unspaced_edge(text, at, options);
    // The character on one side of an offset: itself, its far edge, and whether it is of a word.
    let beside = |at: u64, side: usize| {
        let char = sides(text, at, 4)[side].first()?.ok()?;
        let len = char.len_utf8() as u64;
        let far = [at.wrapping_sub(len), at + len][side];
        Some((char, far, is_word(text, at.max(far))))
    };
    let has_word = |at, side| matches!(beside(at, side), Some((_, _, true)));
    match beside(at, side) {
        Some((_, _, true)) => !splits(at),
        Some(('.', ..)) if options.hosts && side == 0 && !is_address(text, at, options) => false,
        Some((joiner, far, _)) if options.joiners.contains(joiner) => {
            has_word(at, 1 - side) && has_word(far, side) && !splits(at) && !splits(far)
        }
        _ => false,
    }
}

/// A text as the options read it.
pub struct Text<'a> {
    pub original: &'a [u8],
    pub units: Vec<Unit>,
    /// With each unit, the offsets at which a match may start before it and end after it.
    pub starts: Vec<Option<u64>>,
    pub ends: Vec<Option<u64>>,
}

impl<'a> Text<'a> {
    fn new(original: &'a [u8], options: Options) -> Self {
        let (mut units, mut starts, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for letter in reading::letters(original, options, reading::MAX_RUN) {
            for (at, &(_, unit)) in letter.units.iter().enumerate() {
                units.push(unit);
                starts.push((at == 0).then_some(letter.range.start as u64));
                ends.push((at + 1 == letter.units.len()).then_some(letter.range.end as u64));
            }
        }
        Self { original, units, starts, ends }
    }

    pub fn starts_with_word_char(&self, start: u64) -> bool {
        let len = sides(self.original, start, 0)[1][0].map_or(1, char::len_utf8);
        is_word(self.original, start + len as u64)
    }

    pub fn ends_with_word_char(&self, end: u64) -> bool {
        is_word(self.original, end)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub found: Match,
    pub distance: usize,
    /// The pattern's characters, less the distance.
    pub score: usize,
}

impl Occurrence {
    /// Of those with one start, the least wins.
    pub fn rank(&self, kind: MatchKind) -> (Reverse<usize>, usize, usize) {
        let score = if kind == MatchKind::LeftmostFirst { 0 } else { self.score };
        (Reverse(score), self.distance, self.found.pattern)
    }
}

/// Whether the optimal string alignment distance is `most` or less, by its definition.
fn is_within(a: &[Unit], b: &[Unit], most: usize) -> bool {
    match (a, b) {
        ([x, a @ ..], [y, b @ ..]) if x == y => is_within(a, b, most),
        ([], rest) | (rest, []) => rest.len() <= most,
        _ if most == 0 => false,
        _ => {
            let is_swap = a.get(1) == Some(&b[0]) && b.get(1) == Some(&a[0]);
            let then = |i: usize, j: usize| is_within(&a[i..], &b[j..], most - 1);
            then(1, 1) || then(1, 0) || then(0, 1) || is_swap && then(2, 2)
        }
    }
}

/// The start, end and distance of each occurrence of one pattern.
fn near_occurrences(
    wanted: &[Unit],
    text: &Text<'_>,
    options: Options,
    passes: &mut impl FnMut(u64, u64) -> bool,
) -> Vec<(u64, u64, usize)> {
    let edits = usize::from(options.edits).min((wanted.len() - 1) / 4);
    let allowance = edits + usize::from(options.mismatches);
    let mut candidates = Vec::new();
    for len in wanted.len() - edits..=wanted.len() + edits {
        for (at, window) in text.units.windows(len).enumerate() {
            let (Some(start), Some(end)) = (text.starts[at], text.ends[at + len - 1]) else {
                continue;
            };
            let distance = match edits {
                0 => window.iter().zip(wanted).filter(|(a, b)| a != b).count(),
                _ if !is_within(wanted, window, edits) => continue,
                _ => (0..edits).take_while(|&most| !is_within(wanted, window, most)).count(),
            };
            let fits = |own: Option<&Unit>, of_pattern, is_word: &dyn Fn() -> bool| {
                own == of_pattern
                    || !(options.loose_spaces && own == Some(&Ok(' ')))
                        && (!options.whole_words || is_word())
            };
            if distance <= allowance
                && !window.contains(&reading::BARRIER)
                && fits(window.first(), wanted.first(), &|| text.starts_with_word_char(start))
                && fits(window.last(), wanted.last(), &|| text.ends_with_word_char(end))
                && passes(start, end)
            {
                candidates.push((start, end, distance, (len.abs_diff(wanted.len()), Reverse(len))));
            }
        }
    }
    let is_kept = |own: &&(u64, u64, usize, _)| {
        !candidates.iter().any(|other| {
            let shares_edge = other.0 == own.0 || other.1 == own.1;
            let is_better = other.2 < own.2 || other.2 == own.2 && shares_edge && other.3 < own.3;
            edits > 0 && other.0 < own.1 && own.0 < other.1 && is_better
        })
    };
    candidates.iter().filter(is_kept).map(|own| (own.0, own.1, own.2)).collect()
}

/// By end, then longest first, then by index.
pub fn occurrences(
    patterns: &[impl AsRef<[u8]>],
    text: &[u8],
    options: Options,
) -> Vec<Occurrence> {
    let joiners = if options.hosts { ".-" } else { options.joiners };
    let (ignore_case, whole_words) =
        (options.ignore_case || options.hosts, options.whole_words || options.hosts);
    let options = Options { ignore_case, whole_words, joiners, ..options };
    let read = Text::new(text, options);
    let patterns: Vec<_> = patterns.iter().map(|p| reading::pattern(p.as_ref(), options)).collect();
    let mut known = std::collections::HashMap::new();
    let mut goes_on =
        |at, side| *known.entry((at, side)).or_insert_with(|| goes_on(text, at, side, options));
    let mut passes = |start, end| !whole_words || !goes_on(start, 0) && !goes_on(end, 1);

    let mut all = Vec::new();
    for (pattern, wanted) in patterns.iter().enumerate() {
        if patterns[..pattern].contains(wanted) {
            continue;
        }
        let mut add = |start, end, distance| {
            let found = Match { pattern, start, end };
            all.push(Occurrence { found, distance, score: wanted.len() - distance });
        };
        if options.is_near() {
            let near = near_occurrences(wanted, &read, options, &mut passes);
            near.into_iter().for_each(|(start, end, distance)| add(start, end, distance));
            continue;
        }
        for (at, window) in read.units.windows(wanted.len()).enumerate() {
            if let (Some(start), Some(end)) = (read.starts[at], read.ends[at + wanted.len() - 1])
                && window == wanted
                && passes(start, end)
            {
                add(start, end, 0);
            }
        }
    }
    if !options.exceptions.is_empty() {
        let exact = Options { exceptions: &[], edits: 0, mismatches: 0, ..options };
        // For each offset, the furthest end of an exception that starts there or before.
        let mut reach = vec![0; text.len()];
        for Occurrence { found, .. } in occurrences(options.exceptions, text, exact) {
            reach[found.start as usize] = found.end;
        }
        (1..text.len()).for_each(|at| reach[at] = reach[at].max(reach[at - 1]));
        all.retain(|each| reach[each.found.start as usize] < each.found.end);
    }
    all.sort_by_key(|each| (each.found.end, each.found.start, each.found.pattern));
    all
}

pub fn choose(mut occurrences: Vec<Occurrence>, kind: MatchKind) -> Vec<Match> {
    if kind != MatchKind::All {
        occurrences.sort_by_key(|each| (each.found.start, each.rank(kind)));
    }
    let mut chosen: Vec<Match> = Vec::new();
    for Occurrence { found, .. } in occurrences {
        match chosen.last_mut().filter(|last| kind != MatchKind::All && found.start < last.end) {
            Some(last) if kind == MatchKind::Cover => last.end = last.end.max(found.end),
            Some(_) => {}
            None => chosen.push(found),
        }
    }
    chosen
}

pub fn matches(patterns: &[impl AsRef<[u8]>], text: &[u8], options: Options) -> Vec<Match> {
    choose(occurrences(patterns, text, options), options.kind)
}

pub fn replace(text: &[u8], matches: &[Match], replacements: &[String]) -> Vec<u8> {
    let (mut replaced, mut done) = (Vec::new(), 0);
    for found in matches {
        replaced.extend(&text[done..found.start as usize]);
        replaced.extend(replacements[found.pattern].as_bytes());
        done = found.end as usize;
    }
    replaced.extend(&text[done..]);
    replaced
}

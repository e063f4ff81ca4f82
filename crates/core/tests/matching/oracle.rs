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
        Some((joiner, far, _)) if options.joiners.contains(joiner) => {
            has_word(at, 1 - side) && has_word(far, side) && !splits(at) && !splits(far)
        }
        _ => false,
    }
}

pub fn matches(patterns: &[impl AsRef<[u8]>], text: &[u8], options: Options) -> Vec<Match> {
    // With each unit, the offsets at which a match may start before it and end after it.
    let (mut units, mut starts, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    for letter in reading::letters(text, options, reading::MAX_RUN) {
        for (at, &(_, unit)) in letter.units.iter().enumerate() {
            units.push(unit);
            starts.push((at == 0).then_some(letter.range.start as u64));
            ends.push((at + 1 == letter.units.len()).then_some(letter.range.end as u64));
        }
    }
    let patterns: Vec<_> = patterns.iter().map(|p| reading::pattern(p.as_ref(), options)).collect();

    let mut found = Vec::new();
    for (pattern, wanted) in patterns.iter().enumerate() {
        if patterns[..pattern].contains(wanted) {
            continue;
        }
        for (at, window) in units.windows(wanted.len()).enumerate() {
            if let (Some(start), Some(end)) = (starts[at], ends[at + wanted.len() - 1])
                && window == wanted
            {
                found.push(Match { pattern, start, end });
            }
        }
    }
    if options.whole_words {
        let mut known = std::collections::HashMap::new();
        let mut goes_on =
            |at, side| *known.entry((at, side)).or_insert_with(|| goes_on(text, at, side, options));
        found.retain(|found| !goes_on(found.start, 0) && !goes_on(found.end, 1));
    }

    match options.kind {
        MatchKind::LeftmostLongest => found.sort_by_key(|m| (m.start, Reverse(m.end))),
        MatchKind::LeftmostFirst => found.sort_by_key(|m| (m.start, m.pattern)),
        _ => {
            found.sort_by_key(|m| (m.end, m.start));
            return found;
        }
    }
    let mut resume = 0;
    found.retain(|m| {
        let is_taken = m.start >= resume;
        resume = if is_taken { m.end } else { resume };
        is_taken
    });
    found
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

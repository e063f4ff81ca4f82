//! How the options read a text, written as directly as it is stated. Part of the oracle.

use std::ops::Range;

use caseless::Caseless;
use unicode_general_category::get_general_category;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{canonical_combining_class, compose};

use crate::setups::Options;

pub const MAX_RUN: usize = 4096;

/// A character, or a byte that stands for itself.
pub type Unit = Result<char, u8>;

/// Stands for a run that is too long.
pub const BARRIER: Unit = Err(0);

/// What a match cannot split, and what it is compared as. Each unit has its combining class.
pub struct Letter {
    pub range: Range<usize>,
    pub units: Vec<(u8, Unit)>,
}

pub fn decode(bytes: &[u8]) -> Vec<(Range<usize>, Unit)> {
    let units = bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(Ok).chain(chunk.invalid().iter().map(|&byte| Err(byte)))
    });
    let mut end = 0;
    let placed = |unit: Unit| {
        let start = end;
        end += unit.map_or(1, char::len_utf8);
        (start..end, unit)
    };
    units.map(placed).collect()
}

pub fn has_category(char: char, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| get_general_category(char).abbreviation().starts_with(prefix))
}

pub fn is_mark(char: char) -> bool {
    has_category(char, &["M"]) || "ﾞﾟ".contains(char)
}

/// The lists are enough for the alphabets of the tests. `unicode_data` checks the whole of them.
fn spell(char: char, options: Options) -> Vec<(u8, char)> {
    if !options.normalizes() {
        let folded =
            unicode_case_mapping::case_folded(char).and_then(|code| char::from_u32(code.get()));
        let folded = folded.filter(|new| options.ignore_case && new.is_ascii() == char.is_ascii());
        return vec![(0, folded.unwrap_or(char))];
    }
    let fold = |part: char| -> Vec<char> {
        if options.ignore_case {
            [part].into_iter().default_case_fold().collect()
        } else {
            vec![part]
        }
    };
    let classed =
        |part| fold(part).into_iter().map(move |new| (canonical_combining_class(part), new));
    let mut spelled: Vec<_> = char.nfkd().flat_map(classed).collect();
    spelled.retain(|&(_, char)| !"\u{ad}\u{34f}\u{200b}\u{200d}\u{fe0f}\u{e0100}".contains(char));
    if options.ignore_accents {
        spelled.retain(|(_, char)| !matches!(char, '\u{300}'..='\u{36f}' | '\u{5b0}'..='\u{5bd}' | '\u{64b}'..='\u{652}'));
        spelled.iter_mut().filter(|(_, char)| *char == 'ı').for_each(|(_, char)| *char = 'i');
    }
    spelled
}

/// The sets to equate, with their members as they are spelled. Those that share one are joined.
fn equal_sets(options: Options) -> Vec<Vec<Vec<char>>> {
    let punctuation =
        if options.loose_punctuation { "'’‘ʼ\n\"“”\n-‐‑–" } else { "" };
    let spelled = |member| {
        let loosen =
            |new: char| if options.loose_spaces && new.is_whitespace() { ' ' } else { new };
        spell(member, options).into_iter().map(|(_, new)| loosen(new)).collect::<Vec<_>>()
    };
    let mut sets: Vec<Vec<Vec<char>>> = Vec::new();
    for set in options.equate.lines().chain(punctuation.lines()) {
        let mut set: Vec<_> = set.chars().map(spelled).collect();
        let shared: Vec<_> =
            sets.extract_if(.., |old| old.iter().any(|m| set.contains(m))).collect();
        set.extend(shared.concat());
        set.sort_by_key(|member| (member.len(), member.clone()));
        sets.push(set);
    }
    sets
}

pub fn letters(bytes: &[u8], options: Options, max_run: usize) -> Vec<Letter> {
    if !options.needs_utf8() && !options.is_near() {
        let letter = |(at, &byte)| Letter { range: at..at + 1, units: vec![(0, Err(byte))] };
        return bytes.iter().enumerate().map(letter).collect();
    }
    let equals =
        options.ignore_chars.chars().filter_map(|member| match spell(member, options)[..] {
            [(_, equal)] if equal != ' ' || member.is_whitespace() => Some(equal),
            _ => None,
        });
    let mut ignored: Vec<char> = options.ignore_chars.chars().chain(equals).collect();
    let sets = equal_sets(options);
    for set in &sets {
        if set.iter().any(|member| member.len() == 1 && ignored.contains(&member[0])) {
            ignored.extend(set.iter().map(|member| member[0]));
        }
    }
    let equal = |char: char| {
        sets.iter().find(|set| set.contains(&vec![char])).map_or(char, |set| set[0][0])
    };
    let space = (0, Ok(' '));

    let (mut letters, mut run) = (Vec::<Letter>::new(), 0);
    for (range, unit) in decode(bytes) {
        let Ok(char) = unit else {
            letters.push(Letter { range, units: vec![(0, unit)] });
            run = 0;
            continue;
        };
        let loosen =
            |new: char| if options.loose_spaces && new.is_whitespace() { ' ' } else { new };
        let kept = spell(char, options)
            .into_iter()
            .filter(|(_, new)| !ignored.contains(new) && !ignored.contains(&char));
        let mut units: Vec<_> = kept.map(|(class, new)| (class, Ok(equal(loosen(new))))).collect();
        let begins_with_mark = units.first().is_some_and(|(_, unit)| unit.is_ok_and(is_mark));
        let is_jamo = ('\u{1161}'..='\u{11ff}').contains(&char);
        let mut attaches = options.normalizes() && (is_mark(char) || is_jamo || begins_with_mark);
        let is_space = options.loose_spaces && units.first() == Some(&space);

        let was_too_long = run > max_run;
        run = if attaches || is_space || units.is_empty() { run + range.len() } else { 0 };
        let last = letters.last_mut();
        let last_unit = last.as_ref().map(|last| last.units[last.units.len() - 1]);
        if is_space && last_unit == Some(space) {
            let _ = units.remove(0);
            attaches = !units.is_empty();
        }
        let joins = |last: &&mut Letter| {
            let takes_marks = matches!(last_unit, Some((_, Ok(char))) if char != '\n');
            attaches && takes_marks && (last.range.end == range.start || !units.is_empty())
        };
        let joined = last.filter(joins);
        if run > max_run {
            units = if was_too_long { continue } else { vec![(0, BARRIER)] };
        }
        match joined {
            Some(last) => {
                last.range.end = range.end;
                last.units.extend(units);
            }
            None if units.is_empty() => {}
            None => letters.push(Letter { range, units }),
        }
    }
    for letter in &mut letters {
        for marks in letter.units.split_mut(|&(class, _)| class == 0) {
            marks.sort_by_key(|&(class, _)| class);
        }
        // The tests' sets with a marked letter also have one without.
        while let [(_, Ok(base)), (_, Ok(mark)), ..] = letter.units[..]
            && let Some(set) =
                sets.iter().find(|set| set.iter().any(|m| m[1..] == [mark] && equal(m[0]) == base))
        {
            letter.units.splice(..2, [(0, Ok(set[0][0]))]);
        }
        if options.is_near() && options.normalizes() {
            compose_marks(&mut letter.units);
        }
    }
    letters
}

/// A distance counts a letter and the marks that compose with it as one character.
fn compose_marks(units: &mut Vec<(u8, Unit)>) {
    units.dedup_by(|&mut (class, mark), (_, before)| {
        let pair = before.ok().zip(mark.ok()).filter(|_| class != 0);
        pair.and_then(|(before, mark)| compose(before, mark)).map(|new| *before = Ok(new)).is_some()
    });
}

pub fn pattern(bytes: &[u8], options: Options) -> Vec<Unit> {
    let letters = letters(bytes, options, usize::MAX);
    let mut units: Vec<Unit> =
        letters.iter().flat_map(|letter| &letter.units).map(|&(_, unit)| unit).collect();
    if options.loose_spaces {
        let carries_mark =
            options.normalizes() && units.get(1).is_some_and(|unit| unit.is_ok_and(is_mark));
        if units.first() == Some(&Ok(' ')) && !carries_mark {
            let _ = units.remove(0);
        }
        units.pop_if(|unit| *unit == Ok(' '));
    }
    units
}

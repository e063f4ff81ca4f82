//! The match rules, written as directly as they are stated and sharing no code with the matcher.

use std::cmp::Reverse;

use pmatch::{Match, MatchKind};
use unicode_general_category::get_general_category;

use crate::setups::Options;

/// A character, or a byte that stands for itself.
type Unit = Result<char, u8>;

/// Each unit with its offset.
fn decode(bytes: &[u8]) -> Vec<(usize, Unit)> {
    let units = bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(Ok).chain(chunk.invalid().iter().map(|&byte| Err(byte)))
    });
    let mut end = 0;
    let placed = |unit: Unit| {
        let start = end;
        end += unit.map_or(1, char::len_utf8);
        (start, unit)
    };
    units.map(placed).collect()
}

fn fold(char: char) -> char {
    let folded =
        unicode_case_mapping::case_folded(char).map(|code| char::from_u32(code.get()).unwrap());
    folded.filter(|folded| folded.is_ascii() == char.is_ascii()).unwrap_or(char)
}

fn comparable(bytes: &[u8], ignore_case: bool) -> (Vec<usize>, Vec<Unit>) {
    if ignore_case {
        decode(bytes).into_iter().map(|(at, unit)| (at, unit.map(fold))).unzip()
    } else {
        bytes.iter().map(|&byte| Err(byte)).enumerate().unzip()
    }
}

fn is_word(unit: Option<&(usize, Unit)>) -> bool {
    let Some(&(_, Ok(char))) = unit else { return false };
    let category = get_general_category(char).abbreviation();
    char == '_' || category.starts_with('L') || ["Nd", "Mn", "Mc"].contains(&category)
}

fn stands_alone(text: &[u8], found: &Match) -> bool {
    let (before, after) = (&text[..found.start as usize], &text[found.end as usize..]);
    !is_word(decode(&before[before.len().saturating_sub(4)..]).last())
        && !is_word(decode(&after[..after.len().min(4)]).first())
}

pub fn matches(patterns: &[impl AsRef<[u8]>], text: &[u8], options: Options) -> Vec<Match> {
    let (mut offsets, units) = comparable(text, options.ignore_case);
    offsets.push(text.len());
    let patterns: Vec<_> =
        patterns.iter().map(|p| comparable(p.as_ref(), options.ignore_case).1).collect();

    let mut found = Vec::new();
    for (pattern, wanted) in patterns.iter().enumerate() {
        if patterns[..pattern].contains(wanted) {
            continue;
        }
        for (at, _) in
            units.windows(wanted.len()).enumerate().filter(|(_, window)| window == wanted)
        {
            found.push(Match {
                pattern,
                start: offsets[at] as u64,
                end: offsets[at + wanted.len()] as u64,
            });
        }
    }
    found.retain(|found| !options.whole_words || stands_alone(text, found));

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

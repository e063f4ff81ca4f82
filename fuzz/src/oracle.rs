//! The rules of matching, applied by brute force.
//!
//! The Unicode facts are written out, for the characters that a [`Search`] can hold, so that they
//! do not come from the tables under test.

use std::cmp::Reverse;

use pmatch::{Match, MatchKind};

use crate::search::Search;

/// Beyond ASCII, the characters that are equal when case is ignored.
const CASES: [&str; 5] = ["éÉ", "σςΣ", "ßẞ", "Ⱥⱥ", "𐐀𐐨"];
/// Beyond ASCII, the characters that are no part of a word.
const SEPARATORS: &str = "—²😀";
/// Each is a word character if its base is, or if that is more than `BASE_REACH` characters back.
const MARKS: &str = "\u{301}\u{93E}";
const BASE_REACH: usize = 32;

/// The matches in their order, or `None` if a pattern must be refused.
pub fn matches(search: &Search) -> Option<Vec<Match>> {
    let Search { options, patterns, text } = search;
    let refused = |pattern: &Vec<u8>| {
        pattern.is_empty() || options.ignore_case && str::from_utf8(pattern).is_err()
    };
    if patterns.iter().any(refused) {
        return None;
    }

    let mut found = occurrences(search);
    if options.whole_words {
        found.retain(|found| is_whole_word(text, found.start as usize, found.end as usize));
    }
    match options.kind {
        MatchKind::All => found.sort_by_key(|found| (found.end, found.start)),
        MatchKind::LeftmostLongest => found.sort_by_key(|found| (found.start, Reverse(found.end))),
        _ => found.sort_by_key(|found| (found.start, found.pattern)),
    }
    if options.kind != MatchKind::All {
        let mut free = 0;
        found.retain(|found| {
            let taken = found.start >= free;
            if taken {
                free = found.end;
            }
            taken
        });
    }
    Some(found)
}

/// A replacement for each pattern, and the text with `matches` replaced by them.
pub fn replaced(search: &Search, matches: &[Match]) -> (Vec<Vec<u8>>, Vec<u8>) {
    let label = |index| if index == 1 { Vec::new() } else { format!("<{index}>").into_bytes() };
    let labels: Vec<_> = (0..search.patterns.len()).map(label).collect();
    let (mut text, mut copied) = (Vec::new(), 0);
    for found in matches {
        text.extend(&search.text[copied..found.range().start]);
        text.extend(&labels[found.pattern]);
        copied = found.range().end;
    }
    text.extend(&search.text[copied..]);
    (labels, text)
}

fn occurrences(search: &Search) -> Vec<Match> {
    let read = |bytes| symbols(bytes, search.options.ignore_case);
    let (text, offsets) = read(&search.text);
    let patterns: Vec<_> = search.patterns.iter().map(|pattern| read(pattern).0).collect();
    let mut found = Vec::new();
    for (pattern, wanted) in patterns.iter().enumerate() {
        if !patterns[..pattern].contains(wanted) {
            let windows = text.windows(wanted.len()).enumerate();
            let places = windows.filter(|(_, window)| window[0] == wanted[0] && window == wanted);
            found.extend(places.map(|(at, _)| Match {
                pattern,
                start: offsets[at],
                end: offsets[at + wanted.len()],
            }));
        }
    }
    found
}

/// What is compared (bytes, or folded characters and invalid bytes), and the offsets that bound each.
fn symbols(bytes: &[u8], ignore_case: bool) -> (Vec<u32>, Vec<u64>) {
    let (mut symbols, mut offsets, mut at) = (Vec::new(), vec![0], 0);
    while at < bytes.len() {
        let (symbol, length) = match ignore_case.then(|| first_character(&bytes[at..])).flatten() {
            Some(character) => (fold(character).into(), character.len_utf8()),
            None => (!u32::from(bytes[at]), 1),
        };
        at += length;
        symbols.push(symbol);
        offsets.push(at as u64);
    }
    (symbols, offsets)
}

fn fold(character: char) -> char {
    if character.is_ascii() {
        return character.to_ascii_lowercase();
    }
    let cases = CASES.iter().find(|cases| cases.contains(character));
    cases.and_then(|cases| cases.chars().next()).unwrap_or(character)
}

fn is_whole_word(text: &[u8], start: usize, end: usize) -> bool {
    let next_end = first_character(&text[end..]).map(|next| end + next.len_utf8());
    !ends_in_word(&text[..start]) && !next_end.is_some_and(|end| ends_in_word(&text[..end]))
}

fn ends_in_word(mut bytes: &[u8]) -> bool {
    for _ in 0..=BASE_REACH {
        match last_character(bytes) {
            None => return false,
            Some(mark) if MARKS.contains(mark) => bytes = &bytes[..bytes.len() - mark.len_utf8()],
            Some(base) if base.is_ascii() => return base.is_ascii_alphanumeric() || base == '_',
            Some(base) => return !SEPARATORS.contains(base),
        }
    }
    true
}

fn first_character(bytes: &[u8]) -> Option<char> {
    (1..=4).find_map(|length| str::from_utf8(bytes.get(..length)?).ok())?.chars().next()
}

fn last_character(bytes: &[u8]) -> Option<char> {
    let suffix = |length| str::from_utf8(&bytes[bytes.len().checked_sub(length)?..]).ok();
    (1..=4).find_map(suffix)?.chars().next_back()
}

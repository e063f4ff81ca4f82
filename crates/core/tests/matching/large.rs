//! Lists too long for brute force, of the shapes that get engines of their own.

use std::collections::{BTreeSet, HashMap};

use pmatch::{Engine, Match, Matcher};

use crate::inputs::chunks;
use crate::setups::{Options, assert_same, collect, scan};

/// `len` characters that look random and depend on `seed` alone.
fn word(seed: usize, alphabet: &[char], len: usize) -> String {
    let mut state = seed as u64;
    let mut next = || {
        state = (state ^ state >> 29).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        alphabet[(state >> 33) as usize % alphabet.len()]
    };
    (0..len).map(|_| next()).collect()
}

fn hex(seed: usize, len: usize) -> String {
    word(seed, &"0123456789abcdef".chars().collect::<Vec<_>>(), len)
}

/// Looks up every stretch of the text that is as long as some pattern.
fn occurrences(patterns: &[String], text: &[u8]) -> Vec<Match> {
    let index: HashMap<_, _> =
        patterns.iter().map(String::as_bytes).zip(0..patterns.len()).rev().collect();
    let lens: BTreeSet<_> = patterns.iter().map(String::len).collect();
    let ranges =
        (1..=text.len()).flat_map(|end| lens.range(..=end).rev().map(move |len| end - len..end));
    let found = ranges.filter_map(|range| Some((*index.get(&text[range.clone()])?, range)));
    found
        .map(|(pattern, at)| Match { pattern, start: at.start as u64, end: at.end as u64 })
        .collect()
}

/// The list is the first `count` entries. The text has some of them, some others, and broken ones.
fn check(count: usize, entry: impl Fn(usize) -> String) -> Matcher {
    let patterns: Vec<String> = (0..count).map(&entry).collect();
    let mut text = Vec::new();
    for turn in 0..600 {
        let entry = entry(turn * 7919 % (2 * count)).into_bytes();
        text.extend(&entry[usize::from(turn % 7 == 0)..entry.len() - usize::from(turn % 7 == 3)]);
        text.extend(&b" is not on the list, or is it?\xE4\xB8 \xFF"[..turn * turn % 35]);
    }
    let expected = occurrences(&patterns, &text);
    assert!(expected.len() > 100);
    let lines: Vec<_> = chunks(&text, &[90, 7, 0, 500, 33]).collect();
    let forced = [Engine::Hashed, Engine::Compact].map(|engine| Matcher::builder().engine(engine));
    for builder in Options::NONE.builders_by_set().chain(forced) {
        let matcher = builder.build(&patterns).unwrap();
        assert_same(&scan(&matcher, &text), &expected, builder);
        assert_eq!(matcher.count(&text), expected.len() as u64);
        let (mut stream, mut found) = (matcher.stream(), Vec::new());
        for chunk in chunks(&text, &[1, 2, 50, 3000, 1]) {
            assert!(stream.feed(chunk, collect(&mut found)).unwrap().is_continue());
        }
        assert!(stream.finish(collect(&mut found)).unwrap().is_continue());
        assert_same(&found, &expected, builder);
        let mut by_line = vec![Vec::new(); lines.len()];
        matcher.scan_many(&lines, |line, found| collect(&mut by_line[line])(found));
        assert!(lines.iter().map(|line| scan(&matcher, line)).eq(by_line), "{builder:?}");
    }
    Matcher::new(&patterns).unwrap()
}

fn assert_has_no_table(matcher: &Matcher) {
    let list: usize = (0..matcher.pattern_count()).map(|index| matcher.pattern(index).len()).sum();
    assert_eq!(matcher.engine(), Engine::Hashed);
    assert!(matcher.memory_usage() < 3 * list + (1 << 20), "{} for {list}", matcher.memory_usage());
}

#[test]
fn hashes() {
    assert_has_no_table(&check(20_000, |n| hex(n, 64)));
}

#[test]
fn numbers() {
    assert_has_no_table(&check(120_000, |n| (1_000_000_000 + n * 8191).to_string()));
}

#[test]
fn addresses_with_the_same_beginning_and_end() {
    let address =
        |n| format!("https://example.org/files/{}/download?format=archive", hex(n, 4 + n % 9));
    assert_has_no_table(&check(20_000, address));
}

#[test]
fn a_few_short_patterns_among_long_ones() {
    assert_has_no_table(&check(30_000, |n| {
        if n < 3 { ["x", "is", "not"][n].into() } else { hex(n, 40) }
    }));
}

#[test]
fn a_text_may_be_much_shorter_than_the_patterns() {
    // So many random patterns get short grams at a short stride, and long endings.
    let alphabet: Vec<char> = ('\0'..='\u{FF}').collect();
    let pattern = |n| {
        let mut bytes: Vec<u8> = word(n, &alphabet, 16).chars().map(|char| char as u8).collect();
        bytes.sort_unstable();
        bytes
    };
    let matcher = Matcher::new((0..360_000).map(pattern)).unwrap();
    for start in 0..16 {
        assert_eq!(matcher.count(&pattern(0)[start..]), u64::from(start == 0));
    }
}

#[test]
fn lexicons_in_other_scripts() {
    for (first, letters, shortest) in [('а', 32, 3), ('一', 3000, 1), ('𐐀', 40, 2)] {
        let alphabet: Vec<char> = (first..).take(letters).chain(['a', 'é']).collect();
        check(20_000, |n| word(n, &alphabet, shortest + n % 5));
    }
}

#[test]
fn one_long_pattern_takes_about_its_own_length() {
    let pattern = hex(1, 1 << 20);
    let matcher = Matcher::new([&pattern]).unwrap();
    assert!(matcher.memory_usage() < pattern.len() + (64 << 10));
    let text = format!("{}{pattern}{}", &pattern[1..], &pattern[..5000]);
    assert!(scan(&matcher, text.as_bytes()).iter().map(|m| m.start).eq([(1 << 20) - 1]));
}

#[test]
fn a_table_is_built_once_when_text_keeps_defeating_the_filter() {
    let patterns: Vec<String> =
        (0..200).map(|n| format!("{}{}", hex(n, 3), "a".repeat(40 + n % 9))).collect();
    let hostile = format!("{}{} ", "a".repeat(3000), patterns[7]).repeat(20).into_bytes();
    let matcher = Matcher::builder().engine(Engine::Hashed).build(&patterns).unwrap();
    let before = matcher.memory_usage();
    assert_eq!(matcher.count(format!("{} ", patterns[3]).as_bytes()), 1);
    assert_eq!(matcher.memory_usage(), before);

    let expected = occurrences(&patterns, &hostile);
    assert_same(&scan(&matcher, &hostile), &expected, "while building");
    let after = matcher.memory_usage();
    assert!(after > before);
    assert_same(&scan(&matcher, &hostile), &expected, "once built");
    assert_eq!(matcher.memory_usage(), after);
}

//! Holds each way to search one input to the oracle.

use std::borrow::Cow;
use std::ops::ControlFlow;

use pmatch::{Match, MatchKind, MatcherBuilder, Replacer};

use crate::inputs::{Input, chunks};
use crate::oracle::{self, Occurrence};
use crate::setups::{assert_same, collect, scan};

/// In memory, and in chunks whose lengths go round `lens`.
pub fn searches(
    input: &Input,
    builders: impl IntoIterator<Item = MatcherBuilder>,
    lens: &[usize],
) -> Vec<Match> {
    let Input { patterns, text, options } = input;
    let occurrences = oracle::occurrences(patterns, text, *options);
    let expected = oracle::choose(occurrences.clone(), options.kind);
    // The earliest start among the matches from each one on.
    let mut earliest: Vec<u64> = expected.iter().map(|m| m.start).chain([u64::MAX]).collect();
    (0..expected.len()).rev().for_each(|at| earliest[at] = earliest[at].min(earliest[at + 1]));
    let samples = occurrences.iter().step_by(occurrences.len() / 10 + 1);
    let starts = samples.clone().map(|each| each.found.start as usize);
    let anchors: Vec<usize> = starts.flat_map(|at| [at, at + 1]).chain([0, text.len()]).collect();

    for builder in builders {
        let matcher = builder.build_except(patterns, options.exceptions).unwrap();
        assert!((0..patterns.len()).all(|index| matcher.pattern(index) == patterns[index]));
        assert_same(&scan(&matcher, text), &expected, builder);
        assert_same(&matcher.find_iter(text).collect::<Vec<_>>(), &expected, builder);
        assert_eq!(matcher.count(text), expected.len() as u64, "{builder:?}");
        assert_eq!(matcher.find(text), expected.first().copied(), "{builder:?}");
        assert_eq!(matcher.is_match(text), !expected.is_empty(), "{builder:?}");

        for Occurrence { found, distance, .. } in samples.clone() {
            let told = matcher.distance(found.pattern, &text[found.range()]);
            assert_eq!(told, Some(*distance), "{found:?} with {builder:?}");
        }
        for &at in &anchors {
            let there = occurrences.iter().filter(|each| each.found.start == at as u64);
            let best = there.min_by_key(|each| each.rank(options.kind)).map(|each| each.found);
            assert_eq!(matcher.match_at(text, at), best, "at {at} with {builder:?}");
        }

        let (mut stream, mut found, mut fed) = (matcher.stream(), Vec::new(), 0);
        for chunk in chunks(text, lens) {
            assert!(stream.feed(chunk, collect(&mut found)).unwrap().is_continue());
            fed += chunk.len() as u64;
            let next = earliest.get(found.len()).map_or(fed, |&next| next.min(fed));
            assert!(stream.settled() <= next, "{builder:?}");
        }
        assert!(stream.finish(collect(&mut found)).unwrap().is_continue());
        assert_same(&found, &expected, (builder, lens));
    }
    expected
}

/// The pieces of the text as texts of their own, in one call.
pub fn many_texts(
    input: &Input,
    builders: impl IntoIterator<Item = MatcherBuilder>,
    lens: &[usize],
) {
    let Input { patterns, text, options } = input;
    let texts: Vec<&[u8]> = chunks(text, lens).take(100).collect();
    let in_text = |(index, text): (usize, &&[u8])| {
        oracle::matches(patterns, text, *options).into_iter().map(move |found| (index, found))
    };
    let expected: Vec<_> = texts.iter().enumerate().flat_map(in_text).collect();
    // The buffer goes on before and after the texts, which must not count.
    let joined = [text, &texts.concat()[..], text].concat();
    let mut offsets = vec![text.len() as i64];
    texts.iter().for_each(|text| offsets.push(offsets[offsets.len() - 1] + text.len() as i64));
    for builder in builders {
        let (matcher, mut found) =
            (builder.build_except(patterns, options.exceptions).unwrap(), Vec::new());
        matcher.scan_many(&texts, |index, next| {
            found.push((index, next));
            ControlFlow::Continue(())
        });
        assert!(found == expected, "{builder:?}");
        for most in [usize::MAX, expected.len().div_ceil(2)] {
            found.clear();
            matcher.scan_joined(&joined, &offsets, |index, next| {
                found.push((index, next));
                if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            assert!(found == expected[..most.min(expected.len())], "joined: {builder:?}");
        }
    }
}

pub fn replacement(
    input: &Input,
    builders: impl IntoIterator<Item = MatcherBuilder>,
    lens: &[usize],
) {
    let Input { patterns, text, options } = input;
    let kind =
        if options.kind == MatchKind::All { MatchKind::LeftmostLongest } else { options.kind };
    let occurrences = oracle::occurrences(patterns, text, *options);
    let found = oracle::choose(occurrences.clone(), kind);
    let replacements: Vec<String> =
        (0..patterns.len()).map(|n| format!("<{n}>").repeat(n % 3)).collect();
    let expected = oracle::replace(text, &found, &replacements);
    for builder in builders {
        let matcher = builder.build_except(patterns, options.exceptions).unwrap();
        let replacer = match options.exceptions.is_empty() && lens.len() > 2 {
            true => builder.build_replacer(patterns, &replacements).unwrap(),
            false => Replacer::new(matcher.clone(), &replacements).unwrap(),
        };
        assert!(replacer.replace(text) == expected, "{builder:?}");
        if kind == MatchKind::Cover {
            let blanked = matcher.replace_with(text, |found| vec![0xFD; found.range().len()]);
            let is_gone =
                |each: &Occurrence| blanked[each.found.range()].iter().all(|&b| b == 0xFD);
            assert!(occurrences.iter().all(is_gone), "{builder:?}");
        }
        let by_closure = matcher.replace_with(text, |found| &replacements[found.pattern]);
        assert!(*by_closure == *expected, "{builder:?}");
        assert_eq!(matches!(by_closure, Cow::Borrowed(_)), found.is_empty());
        let (mut stream, mut out) = (replacer.stream(), Vec::new());
        chunks(text, lens).for_each(|chunk| stream.feed(chunk, &mut out).unwrap());
        stream.finish(&mut out).unwrap();
        assert!(out == expected, "{builder:?}");
        assert_eq!(stream.replaced(), found.len() as u64);
    }
}

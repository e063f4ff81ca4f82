//! Tests that the work of a search is linear in its text.

use std::ops::ControlFlow;

use crate::steps::STEPS;
use crate::{Engine, MatchKind, Matcher};

/// The occurrences grow with the depth, to a hundred million.
#[test]
fn work_does_not_depend_on_the_depth() {
    // The engine for words would not see the occurrences at all.
    let words = Matcher::builder().whole_words(true).engine(Engine::Dfa);
    let longest = words.kind(MatchKind::LeftmostLongest).normalize(true).loose_spaces(true);
    let cover = Matcher::builder().kind(MatchKind::Cover);
    for depth in [100, 1000] {
        for (builder, step, unit, count) in [
            (words, "a", "a", 0),
            (longest, " a", "a ", 100_000 / depth as u64),
            (cover, "a", "a", 1),
        ] {
            let patterns = (0..depth).map(|len| format!("a{}", step.repeat(len)));
            let (matcher, text) = (builder.build(patterns).unwrap(), unit.repeat(100_000));
            STEPS.set(0);
            assert_eq!(matcher.count(&text), count);
            let steps = STEPS.get();
            let linear = text.len() / 2..4 * text.len();
            assert!(linear.contains(&steps), "{steps} steps at depth {depth}, {builder:?}");
        }
    }
}

#[test]
fn nor_on_that_of_the_exceptions() {
    for depth in [100, 1000] {
        let ladder = || (1..=depth).map(|len| "a".repeat(len));
        let matcher = Matcher::builder().build_except(ladder(), ladder()).unwrap();
        STEPS.set(0);
        assert_eq!(matcher.count(&"a".repeat(100_000)), 0);
        let steps = STEPS.get();
        assert!((100_000..800_000).contains(&steps), "{steps} steps at depth {depth}");
    }
}

#[test]
fn a_long_pattern_adds_none_to_the_near_matches_of_a_short_one() {
    let matcher = Matcher::builder().edits(1).build(["garden", &"x".repeat(20_000)]).unwrap();
    let text = "gardon ".repeat(10_000);
    STEPS.set(0);
    assert_eq!(matcher.count(&text), 10_000);
    assert!((text.len()..4 * text.len()).contains(&STEPS.get()), "{} steps", STEPS.get());
}

#[test]
fn near_matches_that_wait_for_an_exception_are_not_sought_again_for_each_chunk() {
    let exception = "gardon ".repeat(500) + "gate";
    let matcher = Matcher::builder().edits(1).build_except(["garden"], [exception]).unwrap();
    let (text, mut stream, mut count) = ("gardon ".repeat(2000) + "gate", matcher.stream(), 0);
    let mut on_match = |_| {
        count += 1;
        ControlFlow::Continue(())
    };
    STEPS.set(0);
    text.as_bytes().chunks(7).for_each(|chunk| _ = stream.feed(chunk, &mut on_match).unwrap());
    _ = stream.finish(&mut on_match).unwrap();
    assert_eq!(count, 1500);
    assert!((text.len()..8 * text.len()).contains(&STEPS.get()), "{} steps", STEPS.get());
}

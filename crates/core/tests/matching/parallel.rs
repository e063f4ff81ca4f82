//! The parallel scan against the plain one.

use std::ops::ControlFlow;

use pmatch::{MatchKind, Matcher};
use proptest::prelude::*;

use crate::inputs::{Input, input, seeded};
use crate::setups::{Options, assert_same, collect, scan};

fn on_three_threads(body: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(body);
}

pub fn check(matcher: &Matcher, text: &[u8]) {
    let (expected, mut found) = (scan(matcher, text), Vec::new());
    on_three_threads(|| {
        matcher.par_scan(text, collect(&mut found));
        assert_eq!(matcher.par_count(text), expected.len() as u64, "{matcher:?}");
    });
    assert_same(&found, &expected, matcher);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn same_matches_in_the_same_order(Input { patterns, text, options } in input(Options::all(), 300)) {
        check(&options.builder().build(patterns).unwrap(), &text.repeat(300_000 / (text.len() + 1)));
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn with_every_mix_of_options(Input { patterns, text, options } in crate::loose::input(3000)) {
        check(&options.builder().build(patterns).unwrap(), &text.repeat(150_000 / (text.len() + 1) + 1));
    }
}

#[test]
fn a_match_may_span_many_pieces() {
    let text = format!("ab{}", " ".repeat(4000)).repeat(400);
    for kind in [MatchKind::All, MatchKind::LeftmostLongest] {
        let matcher =
            Matcher::builder().kind(kind).loose_spaces(true).build(["b ab ab ab a"]).unwrap();
        assert!(matcher.count(text.as_bytes()) >= 99);
        check(&matcher, text.as_bytes());
    }
}

#[test]
fn a_piece_may_begin_among_marks_that_have_no_letter() {
    let marks = "\u{301}".repeat(9);
    let matcher = Matcher::builder().normalize(true).build([&marks]).unwrap();
    for shift in 0..8 {
        let line = format!("{}\n{marks}{}", "x".repeat(shift), "\u{301}".repeat(shift % 2));
        check(&matcher, line.repeat(8000).as_bytes());
    }
}

#[test]
fn pieces_that_begin_inside_a_match_or_overflow_are_scanned_again() {
    let text = [&b"b"[..], &[b'a'; 900_000]].concat();
    check(&Matcher::builder().kind(MatchKind::LeftmostLongest).build(["aaaaaaa"]).unwrap(), &text);
    check(&Matcher::new((1..6).map(|len| "a".repeat(len))).unwrap(), &text[..200_000]);
}

#[test]
fn no_call_follows_a_break() {
    let mut calls = 0;
    on_three_threads(|| {
        Matcher::new(["a"]).unwrap().par_scan(&[b'a'; 500_000], |_| {
            calls += 1;
            if calls < 70_000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    });
    assert_eq!(calls, 70_000);
}

#[test]
fn many_texts_come_in_order_and_stop_at_a_break() {
    let matcher = Matcher::new((1..6).map(|len| "a".repeat(len))).unwrap();
    // One text has more matches than a thread keeps.
    let len = |n: usize| if n == 40_000 { 70_000 } else { n % 3 };
    let texts: Vec<_> = (0..250_000).map(|n| "b".repeat(n % 9) + &"a".repeat(len(n))).collect();
    let in_text = |(index, text): (usize, &String)| {
        scan(&matcher, text.as_bytes()).into_iter().map(move |found| (index, found))
    };
    let expected: Vec<_> = texts.iter().enumerate().flat_map(in_text).collect();
    for most in [expected.len() + 1, 100_000, 500_000] {
        let mut found = Vec::new();
        on_three_threads(|| {
            matcher.par_scan_many(&texts, |index, next| {
                found.push((index, next));
                if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        });
        assert!(found == expected[..most.min(expected.len())]);
    }
}

#[test]
fn joined_texts_need_offsets_in_order_and_inside_the_bytes() {
    let matcher = Matcher::new(["a"]).unwrap();
    let count = |offsets: &[i32]| {
        let mut count = 0;
        matcher.scan_joined(b"aaa", offsets, |_, _| {
            count += 1;
            ControlFlow::Continue(())
        });
        count
    };
    assert_eq!([count(&[]), count(&[3]), count(&[1, 1, 3, 3])], [0, 0, 2]);
    for offsets in [&[0, 2, 1, 3][..], &[-1, 2], &[0, 4], &[4]] {
        assert!(std::panic::catch_unwind(|| count(offsets)).is_err(), "{offsets:?}");
    }
}

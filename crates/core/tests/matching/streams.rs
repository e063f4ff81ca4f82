//! Streams and replacement, cut at random places, against the whole text.

use std::io::{self, Read};
use std::ops::ControlFlow;

use pmatch::{Match, Matcher};
use proptest::prelude::*;

use crate::inputs::{Input, chunk_lens, chunks, input, seeded};
use crate::oracle;
use crate::setups::{Options, assert_same, collect};

fn check_stream(Input { patterns, text, options }: &Input, lens: &[usize]) {
    let expected = oracle::matches(patterns, text, *options);
    let lag = 2 * patterns.iter().map(Vec::len).max().unwrap() as u64 + 8;
    // The earliest start among the matches from each one on.
    let mut earliest: Vec<u64> = expected.iter().map(|m| m.start).chain([u64::MAX]).collect();
    (0..expected.len()).rev().for_each(|at| earliest[at] = earliest[at].min(earliest[at + 1]));

    for builder in options.builders() {
        let matcher = builder.build(patterns).unwrap();
        let mut stream = matcher.stream();
        // What an earlier text left behind must not matter.
        assert!(stream.feed(&patterns[0], |_| ControlFlow::Continue(())).is_ok());
        assert!(stream.finish(|_| ControlFlow::Continue(())).is_ok());
        let (mut found, mut fed) = (Vec::new(), 0);
        for chunk in chunks(text, lens) {
            assert!(stream.feed(chunk, collect(&mut found)).unwrap().is_continue());
            fed += chunk.len() as u64;
            let settled = stream.settled();
            assert!(settled <= fed && fed <= settled + lag, "{settled} of {fed} with {builder:?}");
            assert!(earliest.get(found.len()).is_some_and(|&next| settled <= next), "{builder:?}");
        }
        assert!(stream.finish(collect(&mut found)).unwrap().is_continue());
        assert_same(&found, &expected, builder);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn short_streams(input in input(Options::all(), 20), lens in chunk_lens()) {
        check_stream(&input, &lens);
    }

    #[test]
    fn long_streams(input in input(Options::all(), 4000), lens in chunk_lens()) {
        check_stream(&input, &lens);
    }

    #[test]
    fn replacement(input in input(Options::all(), 500), lens in chunk_lens()) {
        crate::check::replacement(&input, input.options.builders(), &lens);
    }
}

#[test]
fn a_match_is_reported_once_it_is_decided() {
    for builder in Options::all().into_iter().flat_map(Options::builders) {
        let matcher = builder.build(["ab", &"long".repeat(100)]).unwrap();
        let (mut stream, mut found) = (matcher.stream(), Vec::new());
        assert!(stream.feed(b"x ab\n", collect(&mut found)).is_ok());
        assert_eq!(found, [Match { pattern: 0, start: 2, end: 4 }], "{builder:?}");
        assert_eq!(stream.settled(), 5);
    }
}

#[test]
fn a_stopped_stream_ignores_the_rest_of_its_text_only() {
    let matcher = Matcher::new(["a"]).unwrap();
    let (mut stream, mut found) = (matcher.stream(), Vec::new());
    assert_eq!(stream.feed(b"aa", |_| ControlFlow::Break(())), Ok(ControlFlow::Break(())));
    assert_eq!(stream.feed(b"aa", collect(&mut found)), Ok(ControlFlow::Break(())));
    assert_eq!(stream.finish(collect(&mut found)), Ok(ControlFlow::Break(())));
    assert_eq!(stream.feed(b"ba", collect(&mut found)), Ok(ControlFlow::Continue(())));
    assert_eq!(found, [Match { pattern: 0, start: 1, end: 2 }]);
}

#[test]
fn offsets_go_past_32_bits() {
    let matcher = Matcher::new(["a needle that is long enough to skip by"]).unwrap();
    let (mut stream, mut found) = (matcher.stream(), Vec::new());
    let hay = vec![b'.'; 1 << 20];
    for _ in 0..4096 {
        assert!(stream.feed(&hay, collect(&mut found)).is_ok());
    }
    assert!(stream.feed(b"a needle that is long enough to skip by", collect(&mut found)).is_ok());
    assert_eq!(found, [Match { pattern: 0, start: 1 << 32, end: (1 << 32) + 39 }]);
}

/// Gives its results in turn, then the end of the input.
struct Scripted(std::vec::IntoIter<io::Result<&'static [u8]>>);

impl Read for Scripted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.next().unwrap_or(Ok(b""))?.read(buffer)
    }
}

#[test]
fn a_reader_is_retried_when_interrupted_and_its_errors_are_passed_on() {
    let script = |kind: io::ErrorKind| {
        Scripted(vec![Ok(&b"nee"[..]), Err(kind.into()), Ok(b"dle")].into_iter())
    };
    let (matcher, mut found) = (Matcher::new(["needle"]).unwrap(), Vec::new());
    matcher.scan_reader(script(io::ErrorKind::Interrupted), collect(&mut found)).unwrap();
    assert_eq!(found, [Match { pattern: 0, start: 0, end: 6 }]);
    let failed = matcher.scan_reader(script(io::ErrorKind::TimedOut), collect(&mut found));
    assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::TimedOut);
}

#[test]
fn after_a_failed_write_no_more_of_the_text_is_written() {
    let replacer = Matcher::builder().build_replacer(["secret"], ["?"]).unwrap();
    let (mut stream, mut out) = (replacer.stream(), Vec::new());
    assert!(stream.feed(b"too long, sec", &mut &mut [0; 2][..]).is_err());
    assert!(stream.feed(b"ret", &mut out).is_err());
    assert!(stream.finish(&mut out).is_err());
    stream.feed(b"a secret.", &mut out).unwrap();
    assert_eq!(out, b"a ?.");
}

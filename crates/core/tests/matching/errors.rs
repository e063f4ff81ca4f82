//! What is refused, and how.

use pmatch::automaton::{MAX_PATTERNS, MAX_STATES, Trie};
use pmatch::{Error, InstructionSet, Matcher};

use crate::setups::Options;

#[test]
fn a_bad_pattern_is_named_by_its_index() {
    for options in Options::all() {
        let builder = options.builder();
        let empty = ["a", "a", ""];
        assert_eq!(builder.build(empty).err(), Some(Error::EmptyPattern { index: 2 }));
        assert_eq!(builder.check(empty), Err(Error::EmptyPattern { index: 2 }));

        let latin1 = [&b"caf"[..], b"caf\xe9"];
        let expected = options.ignore_case.then_some(Error::InvalidUtf8 { index: 1 });
        assert_eq!(builder.build(latin1).err(), expected);
        assert_eq!(builder.check(latin1).err(), expected);
    }
}

#[test]
fn loose_patterns_are_utf8_and_keep_a_character() {
    for options in Options::every_mix().into_iter().filter(|options| options.is_loose()) {
        let builder = options.builder();
        assert_eq!(builder.check([&b"a"[..], b"\xe9"]), Err(Error::InvalidUtf8 { index: 1 }));
        let nothing = [(options.normalizes(), "\u{ad}"), (options.loose_spaces, " \t")];
        let nothing = nothing.iter().find(|(applies, _)| *applies).map_or("**", |(_, text)| text);
        assert_eq!(builder.build(["a", nothing]).err(), Some(Error::IgnoredPattern { index: 1 }));
        assert_eq!(builder.check(["a", nothing]), Err(Error::IgnoredPattern { index: 1 }));
    }
}

#[test]
fn a_set_holds_64_ranges_outside_ascii() {
    let apart = |count| ('一'..).step_by(2).take(count).chain('!'..='~').collect::<String>();
    let too_large = Some(Error::SetTooLarge { limit: 64 });
    assert_eq!(Matcher::builder().ignore_chars(&apart(65)).build(["é"]).err(), too_large);
    assert_eq!(Matcher::builder().joiners(&apart(65)).build(["é"]).err(), too_large);
    for set in [apart(64), ('一'..='鿿').collect(), ('一'..='鿿').rev().collect()] {
        let matcher = Matcher::builder().ignore_chars(&set).build(["éè"]).unwrap();
        assert!(set.chars().all(|char| matcher.is_match(format!("é{char}è").as_bytes())));
        assert!(!matcher.is_match("éàè".as_bytes()));
    }
}

#[test]
fn no_patterns_find_nothing() {
    for builder in Options::all().into_iter().flat_map(Options::builders) {
        assert_eq!(builder.build([""; 0]).unwrap().count(&[b'a'; 5000]), 0);
        assert_eq!(builder.build_replacer([""; 0], [""; 0]).unwrap().replace(b"text"), b"text");
    }
}

#[test]
fn replacements_are_one_for_all_or_one_for_each() {
    let build =
        |replacements| Matcher::builder().build_replacer(["a", "b", "c"], vec!["x"; replacements]);
    for replacements in [0, 2, 4] {
        assert_eq!(
            build(replacements).err(),
            Some(Error::ReplacementCount { patterns: 3, replacements })
        );
    }
    assert_eq!(build(1).unwrap().replace(b"cab!"), b"xxx!");
}

#[test]
fn limits_are_checked_before_anything_is_built() {
    // Zeroed memory that is never touched costs nothing.
    let too_long = vec![0; MAX_STATES];
    let refusal = Matcher::new([b"a", &too_long[..]]).unwrap_err();
    assert_eq!(refusal.to_string(), "pattern 1 is too long: it must be under 268435456 bytes");
    let mut trie = Trie::new().unwrap();
    assert_eq!(trie.add(&too_long, 1, &mut ()), Err(refusal));
    assert_eq!(trie.add(b"a", MAX_PATTERNS, &mut ()), Err(Error::TooManyPatterns));
    assert_eq!(trie.state_count(), 1);
}

#[test]
fn an_instruction_set_can_be_forced_only_if_it_is_there() {
    for &set in InstructionSet::ALL {
        let built =
            Matcher::builder().instruction_set(set).build(["a"]).map(|m| m.instruction_set());
        assert_eq!(
            built,
            if set.is_available() { Ok(set) } else { Err(Error::UnsupportedInstructionSet) }
        );
    }
}

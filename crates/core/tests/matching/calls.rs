//! What a call takes as its text, and what replacement gives back.

use std::borrow::Cow;
use std::sync::Arc;

use pmatch::{Error, Matcher};

#[test]
fn a_text_is_bytes_or_a_string_behind_any_pointer() {
    let matcher = Matcher::new(["é"]).unwrap();
    let (string, bytes) = (String::from("aé"), "aé".as_bytes().to_vec());
    let counts = [
        matcher.count("aé"),
        matcher.count(&string),
        matcher.count(&Cow::from("aé")),
        matcher.count(b"a\xC3\xA9"),
        matcher.count(&bytes),
        matcher.count(&bytes[1..]),
        matcher.count(&&bytes),
        matcher.count(&Arc::new(bytes.clone())),
        matcher.count(&bytes.clone().into_boxed_slice()),
    ];
    assert_eq!(counts, [1; 9]);
    assert!(!matcher.is_match(&[]));
    assert!(!matcher.is_match(&Vec::new()));
}

#[test]
fn a_replacement_that_fails_ends_the_search() {
    let (matcher, mut calls) = (Matcher::new(["a"]).unwrap(), 0);
    let result = matcher.try_replace_with(b"a a a", |found| {
        calls += 1;
        if found.start == 0 { Ok("b") } else { Err(Error::OutOfMemory) }
    });
    assert_eq!((result, calls), (Err(Error::OutOfMemory), 2));
}

#[test]
#[should_panic(expected = "not UTF-8")]
fn a_string_is_never_left_invalid() {
    Matcher::new([b"\xC3"]).unwrap().replace_str_with("é", |_| "");
}

use pmatch::saved::{Error, Writer};
use pmatch::{Matcher, Replacer};

use crate::format::{file, options, section, strings};

fn sound() -> Vec<u8> {
    Matcher::new(["he", "she"]).unwrap().to_bytes().unwrap()
}

fn refusal(bytes: &[u8]) -> Error {
    Matcher::from_bytes(bytes).unwrap_err()
}

#[test]
fn every_cut_is_called_one() {
    let bytes = sound();
    for len in 0..bytes.len() {
        assert_eq!(refusal(&bytes[..len]), Error::Cut { len: len as u64 });
    }
}

#[test]
fn every_flipped_bit_is_noticed() {
    for bit in 0..8 * sound().len() {
        let mut bytes = sound();
        bytes[bit / 8] ^= 1 << (bit % 8);
        let error = refusal(&bytes);
        assert!(matches!(error, Error::Foreign | Error::Cut { .. } | Error::Damaged(_)), "{error}");
    }
}

#[test]
fn other_files_are_foreign_and_mangled_ones_damaged() {
    for other in [&b"he\nshe\n"[..], b"PMD\n", b"\x89PNG\r\n\x1A\n", &[0; 99]] {
        assert_eq!(refusal(other), Error::Foreign);
    }
    let without_cr: Vec<_> = sound().into_iter().filter(|&byte| byte != b'\r').collect();
    let marked = format!("\u{FEFF}{}", String::from_utf8_lossy(&sound()));
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for mangled in [without_cr, marked[3..].into(), marked.into_bytes(), utf16] {
        assert_eq!(refusal(&mangled), Error::Damaged("it was copied as text"));
    }
    assert!(matches!(refusal(&[sound(), sound()].concat()), Error::Damaged(_)));
}

#[test]
fn what_a_later_release_adds_is_skipped_or_named() {
    let (plain, patterns) = (options(0), section("PATS", &strings(&[b"a"])));
    for skipped in [section("note", b"?"), section("tabl", b"the cache of another release")] {
        let matcher = Matcher::from_bytes(&file(1, &[&skipped, &patterns, &plain])).unwrap();
        assert_eq!(matcher.count(b"banana"), 3);
    }
    for too_new in [
        file(2, &[b"anything"]),
        file(1, &[&options(1 << 31), &patterns]),
        file(1, &[&plain, &patterns, &section("RULE", b"")]),
    ] {
        assert!(matches!(refusal(&too_new), Error::TooNew(_)));
    }
}

#[test]
fn nonsense_under_a_right_checksum_is_damage() {
    let (plain, patterns) = (options(0), section("PATS", &strings(&[b"a"])));
    let two = strings(&[b"b", b"c"]);
    let cases: [&[&[u8]]; _] = [
        &[&plain],
        &[&patterns],
        &[&options(3), &patterns],
        &[&section("OPTS", b"\0"), &patterns],
        &[&plain, &patterns, &patterns],
        &[&plain, &patterns, b"note"],
        &[&plain, &patterns, b"note\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"],
        &[&plain, &section("PATS", b"\xFF\xFF\xFF\xFF")],
        &[&plain, &section("PATS", b"\x01\0\0\0\xFF\xFF\xFF\xFFa")],
        &[&plain, &section("PATS", b"\x01\0\0\0\x01\0\0\0ab")],
        &[&plain, &patterns, &section("LABS", &two)],
        &[&plain, &patterns, &section("REPL", &two)],
        &[&plain, &patterns, &section("DROP", b"\xFF")],
    ];
    for sections in cases {
        assert!(matches!(refusal(&file(1, sections)), Error::Damaged(_)), "{sections:?}");
    }
    let empty = file(1, &[&plain, &section("PATS", &strings(&[b"a", b""]))]);
    assert_eq!(refusal(&empty), Error::Build(pmatch::Error::EmptyPattern { index: 1 }));
}

#[test]
fn labels_and_replacements_are_counted() {
    let matcher = Matcher::new(["a", "b"]).unwrap();
    let labels = Writer::new(&matcher).labels(["x"]).unwrap_err();
    assert_eq!(labels, Error::LabelCount { patterns: 2, labels: 1 });
    let replacements = Writer::new(&matcher).replacements([""; 3]).unwrap_err();
    assert!(matches!(replacements, Error::Build(pmatch::Error::ReplacementCount { .. })));
    assert_eq!(Replacer::from_bytes(&sound()).unwrap_err(), Error::NoReplacements);
}

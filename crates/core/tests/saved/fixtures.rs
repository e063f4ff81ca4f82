//! Files that a release wrote, named by the format's version. Add to them, and never change one.

use pmatch::saved::Reader;
use pmatch::{MatchKind, Matcher, Replacer};

use crate::format::{file, options, section, strings};

fn matches(saved: &[u8], text: &str) -> Vec<(usize, String)> {
    let matcher = Matcher::from_bytes(saved).unwrap();
    matcher.find_iter(text.as_bytes()).map(|it| (it.pattern, text[it.range()].into())).collect()
}

#[test]
fn patterns_alone() {
    let found = matches(include_bytes!("fixtures/1-plain.pmd"), "ushers HE");
    assert_eq!(found, [(1, "she".into()), (0, "he".into()), (2, "hers".into())]);
}

#[test]
fn every_option_with_labels_and_replacements() {
    let saved = include_bytes!("fixtures/1-loose.pmd");
    let found = matches(saved, "CAFE cafés a.café 猫ca·f-é猫 ｎｅｗ\n YORK city");
    let texts = [(0, "CAFE"), (0, "ca·f-é"), (2, "ｎｅｗ\n YORK city")];
    assert_eq!(found, texts.map(|(pattern, text)| (pattern, text.into())));

    let reader = Reader::new(saved).unwrap();
    assert!(reader.options().normalize && reader.options().kind == MatchKind::LeftmostLongest);
    assert!(reader.patterns().eq(["café", "New York", "New York City"].map(str::as_bytes)));
    assert!(reader.labels().unwrap().eq(["place", "state", "city"].map(str::as_bytes)));
    assert_eq!(reader.replacer().unwrap().replace(b"a cafe in new york"), b"a bar in NY");
}

#[test]
fn bytes_leftmost_first_with_one_replacement() {
    let replacer = Replacer::from_bytes(include_bytes!("fixtures/1-binary.pmd")).unwrap();
    assert_eq!(replacer.replace(b"a\0\xFF \x7FELF\x02"), b"a? ?\x02");
}

#[test]
fn with_a_cache_that_may_be_of_no_more_use() {
    let found = matches(include_bytes!("fixtures/1-cached.pmd"), "USHERS his");
    assert_eq!(found, [(1, "SHE".into()), (3, "his".into())]);
}

#[test]
fn written_by_python() {
    assert_eq!(matches(include_bytes!("fixtures/1-python.pmd"), "xB"), [(1, "B".into())]);
}

#[test]
fn with_a_set_that_a_builder_now_refuses() {
    let (normalize, patterns) = (options(1 << 4), section("PATS", &strings(&[b"ab"])));
    let saved = file(1, &[&normalize, &section("DROP", "é".as_bytes()), &patterns]);
    assert_eq!(matches(&saved, "aéb"), [(0, "aéb".into())]);
}

/// Written out here, so that no number of the format can change unnoticed.
#[test]
fn the_rules_for_lists_and_near_matches() {
    let (cover, hosts, punctuation, one_edit, two_mismatches) =
        (1 << 8, 1 << 9, 1 << 10, 1 << 11, 2 << 13);
    let patterns = section("PATS", &strings(&[b"o'neil", b"neil ray"]));
    let (same, exceptions) = (section("SAME", b"e3\ni1"), section("EXCE", &strings(&[b"o'neill"])));
    let saved = file(1, &[&options(cover | punctuation | one_edit), &same, &exceptions, &patterns]);
    assert_eq!(matches(&saved, "o’n31l roy, o'neill"), [(0, "o’n31l roy".into())]);
    let saved = file(1, &[&options(hosts | two_mismatches), &patterns]);
    assert_eq!(matches(&saved, "x-o'neil www.O'NAAL"), [(0, "O'NAAL".into())]);
}

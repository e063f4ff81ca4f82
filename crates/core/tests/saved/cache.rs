//! Only large dictionaries get a cache by themselves. Forcing the compact table gives a small one
//! a cache too, and the engine after loading then tells whether it was used.

use std::ops::ControlFlow;

use pmatch::saved::Reader;
use pmatch::{Engine, Match, MatchKind, Matcher, MatcherBuilder};

use crate::format::sealed;

const KINDS: [MatchKind; 3] =
    [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst];

/// For a table of bytes and for one of characters.
const LISTS: [[&str; 6]; 2] =
    [["ab", "abc", "b", "Cab", "cabc", "bcab"], ["語", "語言", "言語学", "学語言", "б語", "言"]];

fn text(patterns: &[&str]) -> Vec<u8> {
    let picks = (1..400_usize).map(|at| patterns[at.pow(3) / 7 % patterns.len()]);
    picks
        .zip(["", "", " ", " "].iter().cycle())
        .flat_map(|(a, b)| [a, b])
        .collect::<String>()
        .into()
}

fn cached(builder: MatcherBuilder, patterns: &[&str]) -> Vec<u8> {
    builder.engine(Engine::Compact).build(patterns).unwrap().to_bytes().unwrap()
}

fn start_of_cache(file: &[u8]) -> usize {
    file.windows(4).position(|tag| tag == b"tabl").unwrap()
}

fn builders() -> impl Iterator<Item = MatcherBuilder> {
    let plain = KINDS.map(|kind| Matcher::builder().kind(kind));
    plain.into_iter().flat_map(|plain| [plain, plain.ignore_case(true), plain.whole_words(true)])
}

#[test]
fn a_cache_is_used_and_finds_the_same() {
    for (builder, patterns) in builders().flat_map(|builder| LISTS.map(|list| (builder, list))) {
        let loaded = Matcher::from_bytes(&cached(builder, &patterns)).unwrap();
        let (built, text) = (builder.build(patterns).unwrap(), text(&patterns));
        assert_ne!(built.engine(), Engine::Compact);
        assert_eq!(loaded.engine(), Engine::Compact);
        assert!(built.is_match(&text) && loaded.find_iter(&text).eq(built.find_iter(&text)));
    }
}

#[test]
fn a_cache_for_another_kind_is_ignored() {
    for (saved, wanted) in KINDS.into_iter().flat_map(|saved| KINDS.map(|wanted| (saved, wanted))) {
        let (file, text) = (cached(Matcher::builder().kind(saved), &LISTS[0]), text(&LISTS[0]));
        let loaded = Reader::new(&file).unwrap().matcher_of_kind(wanted).unwrap();
        let built = Matcher::builder().kind(wanted).build(LISTS[0]).unwrap();
        assert!(loaded.find_iter(&text).eq(built.find_iter(&text)), "{saved:?} as {wanted:?}");
    }
}

#[test]
fn a_cache_of_other_patterns_is_ignored() {
    let stale = cached(Matcher::builder(), &["ab", "c"]);
    let start = start_of_cache(&stale);
    for patterns in [["ab", "d"], ["a", "bc"]] {
        let file = [&cached(Matcher::builder(), &patterns)[..start], &stale[start..]].concat();
        let (loaded, built) = (Matcher::from_bytes(&sealed(file)), Matcher::new(patterns));
        assert!(loaded.unwrap().find_iter(b"abcd").eq(built.unwrap().find_iter(b"abcd")));
    }
}

#[test]
fn a_forged_cache_finds_nothing_outside_the_text() {
    for builder in builders() {
        let (sound, text) = (cached(builder, &LISTS[0]), text(&LISTS[0]));
        for at in start_of_cache(&sound) + 12..sound.len() {
            let mut file = sound.clone();
            file[at] ^= 1 << (at / 4 % 8);
            let (loaded, text) = (Matcher::from_bytes(&sealed(file)).unwrap(), &text[..300]);
            let mut check = |found: Match| {
                assert!(found.pattern < LISTS[0].len() && text.get(found.range()).is_some());
                ControlFlow::Continue(())
            };
            loaded.scan(text, &mut check);
            let mut stream = loaded.stream();
            text.chunks(7).for_each(|chunk| _ = stream.feed(chunk, &mut check).unwrap());
            _ = stream.finish(&mut check).unwrap();
        }
    }
}

/// The file with each word of its cache set to 1 in turn, which as an output is the first pattern.
fn with_each_word_forged(sound: Vec<u8>) -> impl Iterator<Item = Matcher> {
    (start_of_cache(&sound) + 12..sound.len() - 4).step_by(4).map(move |at| {
        let mut file = sound.clone();
        file[at..at + 4].copy_from_slice(&1_u32.to_le_bytes());
        Matcher::from_bytes(&sealed(file)).unwrap()
    })
}

#[test]
fn a_forged_cache_finds_nothing_past_a_character_that_is_cut_and_invalid() {
    // Characters are listed in pieces of 65,535 bytes.
    let text = [&[b'x'; 65_533][..], b"\xE0\xA4xx"].concat();
    for loaded in with_each_word_forged(cached(Matcher::builder(), &["б", "क"])) {
        loaded.scan(&text, |found| {
            assert!(text.get(found.range()).is_some(), "{found:?}");
            ControlFlow::Continue(())
        });
    }
}

#[test]
fn leftmost_matches_of_a_forged_cache_never_overlap() {
    // Folding makes this letter a byte longer, and the ASCII patterns keep the table one of bytes.
    let builder = Matcher::builder().kind(MatchKind::LeftmostLongest).ignore_case(true);
    for loaded in with_each_word_forged(cached(builder, &["a", "Ⱥ", "bcdef"])) {
        let found: Vec<Match> = loaded.find_iter("ȺȺ".as_bytes()).collect();
        assert!(found.is_sorted_by(|a, b| a.end <= b.start), "{found:?}");
    }
}

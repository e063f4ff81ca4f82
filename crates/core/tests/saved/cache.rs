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

/// Gives `check` the matches in `text` of each forgery that is accepted. Some of those must differ
/// from the sound file's, or the forgeries would have tested nothing.
fn check_forgeries(
    sound: &[u8],
    forgeries: impl Iterator<Item = Vec<u8>>,
    text: &[u8],
    check: impl Fn(&[Match]),
) {
    let expected: Vec<Match> = Matcher::from_bytes(sound).unwrap().find_iter(text).collect();
    let mut misleading = 0;
    for file in forgeries {
        let loaded = Matcher::from_bytes(&sealed(file)).unwrap();
        let (mut scanned, mut streamed) = (Vec::new(), Vec::new());
        loaded.scan(text, collect(&mut scanned));
        let mut stream = loaded.stream();
        for chunk in text.chunks(7.max(text.len() / 50)) {
            _ = stream.feed(chunk, collect(&mut streamed)).unwrap();
        }
        _ = stream.finish(collect(&mut streamed)).unwrap();
        for found in [scanned, streamed, loaded.find_iter(text).collect()] {
            check(&found);
            assert!(loaded.engine() == Engine::Compact || found == expected, "a refused cache");
            misleading += usize::from(found != expected);
        }
    }
    assert!(misleading > 0, "no forgery changed what was found");
}

fn collect(found: &mut Vec<Match>) -> impl FnMut(Match) -> ControlFlow<()> {
    |next| {
        found.push(next);
        ControlFlow::Continue(())
    }
}

/// The file with a bit of each byte of its cache flipped in turn.
fn with_each_byte_forged(sound: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (start_of_cache(sound) + 12..sound.len()).map(|at| {
        let mut file = sound.to_vec();
        file[at] ^= 1 << (at / 4 % 8);
        file
    })
}

/// The file with each word of its cache set to 1 in turn, which as an output is the first pattern.
fn with_each_word_forged(sound: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (start_of_cache(sound) + 12..sound.len() - 4).step_by(4).map(|at| {
        let mut file = sound.to_vec();
        file[at..at + 4].copy_from_slice(&1_u32.to_le_bytes());
        file
    })
}

#[test]
fn a_forged_cache_finds_nothing_outside_the_text() {
    for builder in builders() {
        let (sound, text) = (cached(builder, &LISTS[0]), &text(&LISTS[0])[..300]);
        check_forgeries(&sound, with_each_byte_forged(&sound), text, |found| {
            assert!(
                found
                    .iter()
                    .all(|it| it.pattern < LISTS[0].len() && text.get(it.range()).is_some())
            );
        });
    }
}

#[test]
fn a_forged_cache_finds_nothing_past_a_character_that_is_cut_and_invalid() {
    // Characters are listed in pieces of 65,535 bytes.
    let text = [&[b'x'; 65_533][..], b"\xE0\xA4xx"].concat();
    let sound = cached(Matcher::builder(), &["б", "क"]);
    check_forgeries(&sound, with_each_word_forged(&sound), &text, |found| {
        assert_eq!(found.iter().find(|it| text.get(it.range()).is_none()), None);
    });
}

#[test]
fn leftmost_matches_of_a_forged_cache_never_overlap() {
    // Folding makes this letter a byte longer, and the ASCII patterns keep the table one of bytes.
    let builder = Matcher::builder().kind(MatchKind::LeftmostLongest).ignore_case(true);
    let sound = cached(builder, &["a", "Ⱥ", "bcdef"]);
    check_forgeries(&sound, with_each_word_forged(&sound), "ȺȺ".as_bytes(), |found| {
        assert!(found.is_sorted_by(|a, b| a.end <= b.start), "{found:?}");
    });
}

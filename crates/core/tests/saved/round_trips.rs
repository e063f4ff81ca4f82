use pmatch::saved::{Reader, Writer};
use pmatch::{MatchKind, Matcher, MatcherBuilder, Replacer};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const KINDS: &[MatchKind] = &[MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst];
const LETTERS: &[&str] = &["a", "A", "b", "é", "e\u{301}", "e", "ß", "語", " ", "\n", "-", "."];

fn words(most: usize) -> impl Strategy<Value = String> {
    vec(select(LETTERS), 0..most).prop_map(|letters| letters.concat())
}

fn builders() -> impl Strategy<Value = MatcherBuilder> {
    (select(KINDS), any::<[bool; 8]>()).prop_map(|(kind, on)| {
        Matcher::builder()
            .kind(kind)
            .ignore_case(on[0])
            .whole_words(on[1])
            .normalize(on[2])
            .ignore_accents(on[3])
            .loose_spaces(on[4])
            .unspaced(on[5])
            .ignore_chars(if on[6] { "-ß" } else { "" })
            .joiners(if on[7] { "." } else { "" })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_loaded_is_what_was_saved(
        builder in builders(),
        stems in vec(words(3), 0..12),
        text in words(300),
    ) {
        let patterns: Vec<_> = stems.iter().map(|stem| format!("{stem}a")).collect();
        let (matcher, text) = (builder.build(&patterns).unwrap(), text.as_bytes());
        let writer = Writer::new(&matcher).labels(&stems).unwrap().replacements(&stems).unwrap();
        let bytes = writer.to_bytes().unwrap();

        let saved = Reader::new(&bytes).unwrap();
        prop_assert!(saved.patterns().eq(patterns.iter().map(String::as_bytes)));
        prop_assert!(saved.labels().unwrap().eq(stems.iter().map(String::as_bytes)));
        let loaded = saved.matcher().unwrap();
        prop_assert!(loaded.find_iter(text).eq(matcher.find_iter(text)));
        prop_assert_eq!(loaded.to_bytes(), matcher.to_bytes());

        let replacer = builder.build_replacer(&patterns, &stems).unwrap();
        for bytes in [bytes.clone(), replacer.to_bytes().unwrap()] {
            prop_assert_eq!(Replacer::from_bytes(&bytes).unwrap().replace(text), replacer.replace(text));
        }
    }
}

#[test]
fn strings_are_utf8_only_if_each_is() {
    for (patterns, expected) in
        [([&b"a"[..], "é".as_bytes()], true), ([b"\xC3", b"\xA9"], false), ([b"a", b"\xFF"], false)]
    {
        let bytes = Matcher::new(patterns).unwrap().to_bytes().unwrap();
        assert_eq!(Reader::new(&bytes).unwrap().patterns().are_utf8(), expected);
    }
}

//! Every mix of options, on texts that spell their patterns in other ways.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use unicode_normalization::UnicodeNormalization;

use crate::inputs::{Input, chunk_lens, seeded};
use crate::setups::Options;
use crate::{check, reading};

pub const ALPHABETS: &[&str] = &[
    "ab ",
    "aAbB .-*\n\t",
    "eéÉ\u{301}\u{323}ệ\u{ad} *",
    "sSßſẞﬁfiıİk\u{212a}’.",
    "αᾳᾴι\u{345}\u{301}\u{34f}´Σς ",
    "oōǫǭ\u{304}\u{328}≠=\u{338}\u{dd9}\u{dcf}\u{dca}\u{ddd}ȺⱥΩω\u{2126}＊",
    "绿茶，,tv.３3\u{3000}\u{e0100}",
    "がか\u{3099}ｶﾞกั่ำa-",
    "가각\u{1100}\u{1161}\u{11a8}ㄱㅏ·",
    "กน\u{e39}\u{e48}\u{e34}ำ\u{e3a}น\u{94d}न\u{93c}\u{958}\u{dda}\u{f73}\u{f72}é한 \n",
    "йЙи\u{306}ё \u{a0}\u{2028}…™½ﷺ",
    "ש\u{5b8}\u{5bc}ب\u{64e}क\u{93f}\u{94d}\u{200d}❤\u{fe0f}𐐀𐐨𝐚a",
];

/// What the options may drop, and bytes that dropping must not join into `é`, nor
/// decoding take for `A` and `É`.
const NOISE: &[&[u8]] = &[
    b"*",
    b" ",
    b"\r\n",
    b".",
    b"\xc2\xad",
    b"\xc2\xa0",
    b"\xc2\xb7",
    b"\xcc\x81",
    b"\xcc\xa3",
    b"\xe2\x80\x8b",
    b"\xc3",
    b"\xa9",
    b"\xc3*\xa9",
    b"\xe2\x80",
    b"\xf0\x9f\x98",
    b"\xff",
    b"\xc1\x81",
    b"\xe0\x83\x89",
];

pub fn string(
    alphabet: &str,
    lens: std::ops::Range<usize>,
) -> impl Strategy<Value = String> + use<> {
    vec(select(alphabet.chars().collect::<Vec<_>>()), lens).prop_map(String::from_iter)
}

pub fn text(
    alphabet: &str,
    patterns: Vec<String>,
    scale: usize,
) -> impl Strategy<Value = Vec<u8>> + use<> {
    let respelled = (select(patterns), 0..6, vec((any::<Index>(), select(NOISE)), 0..3));
    let respelled = respelled.prop_map(|(pattern, how, noise)| {
        let pattern: String = match how {
            0 => pattern.nfd().collect(),
            1 => pattern.nfkc().collect(),
            2 => pattern.to_uppercase(),
            _ => pattern,
        };
        let mut parts: Vec<_> = pattern.chars().map(|char| char.to_string().into_bytes()).collect();
        noise
            .iter()
            .for_each(|(at, noise)| parts.insert(at.index(parts.len() + 1), noise.to_vec()));
        parts.concat()
    });
    let part = prop_oneof![
        4 => respelled,
        2 => string(alphabet, 0..12).prop_map(String::into_bytes),
        2 => select(NOISE).prop_map(<[u8]>::to_vec),
    ];
    let run =
        (vec(part, 1..4), prop_oneof![4 => Just(0), 1 => 0..2 * scale]).prop_map(|(parts, len)| {
            let unit = parts.concat();
            unit.repeat(1 + len / (unit.len() + 1))
        });
    vec(run, 0..14).prop_map(|runs| runs.concat())
}

/// Texts are a few times `scale` long.
pub fn input(scale: usize) -> impl Strategy<Value = Input> {
    let with_patterns = move |(options, alphabet): (Options, &'static str)| {
        let patterns = vec(string(alphabet, 1..6), 1..8).prop_map(move |mut patterns| {
            patterns.retain(|pattern| !reading::pattern(pattern.as_bytes(), options).is_empty());
            patterns.push("é".into());
            patterns.truncate(6);
            patterns
        });
        patterns.prop_flat_map(move |patterns| {
            let bytes: Vec<_> = patterns.iter().cloned().map(String::into_bytes).collect();
            text(alphabet, patterns, scale).prop_map(move |text| Input {
                patterns: bytes.clone(),
                text,
                options,
            })
        })
    };
    (select(Options::every_mix()), select(ALPHABETS)).prop_flat_map(with_patterns)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn short_texts(input in input(40), lens in chunk_lens()) {
        check::searches(&input, input.options.builders_by_set(), &lens);
        check::replacement(&input, [input.options.builder()], &lens);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn texts_of_many_pieces(input in input(5000), lens in chunk_lens()) {
        check::searches(&input, input.options.builders_by_set(), &lens);
        check::replacement(&input, [input.options.builder()], &lens);
    }
}

#[test]
fn one_text_with_each_mix() {
    let patterns = ["cafe", "Café", "b.test", "绿茶", "tv", "high tide", "ss", "s", "a", "a a"];
    let text =
        "CAFE\u{301} ca*fe café old-b.test b.test. 看tv绿茶 high\u{a0}\n tide Fuß a a\u{323} a";
    for options in Options::every_mix() {
        let input = Input { patterns: patterns.map(Vec::from).into(), text: text.into(), options };
        assert!(!check::searches(&input, [options.builder()], &[1]).is_empty());
    }
}

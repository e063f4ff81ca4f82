//! Random dictionaries, with texts that hold them, nearly hold them and repeat themselves.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::setups::Options;

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for a longer or another run.
pub fn seeded(cases: u32) -> Config {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    proptest::test_runner::contextualize_config(config)
}

#[derive(Clone, Debug)]
pub struct Input {
    pub patterns: Vec<Vec<u8>>,
    pub text: Vec<u8>,
    pub options: Options,
}

type Alphabet = Vec<Vec<u8>>;

fn alphabets(must_be_utf8: bool) -> Vec<Alphabet> {
    let texts = [
        "ab",
        "aAb ",
        "ACGT",
        "abcdefghijklmnopqrstuvwxyzETA_1 ,\n",
        "aßẞⱥȺ\u{212a}kσΣς“\u{301}𐐀𐐨 ",
    ];
    let chars = |text: &str| text.chars().map(|char| char.to_string().into_bytes()).collect();
    let mut alphabets: Vec<Alphabet> = texts.map(chars).into();
    if !must_be_utf8 {
        alphabets.push([0, 0x80, 0xc3, 0xa9, 0xff, b' '].map(|byte| vec![byte]).into());
        alphabets.push((0..=255).map(|byte| vec![byte]).collect());
    }
    alphabets
}

fn string(
    alphabet: &Alphabet,
    len: std::ops::Range<usize>,
) -> impl Strategy<Value = Vec<u8>> + use<> {
    let alphabet = alphabet.clone();
    vec(0..alphabet.len(), len)
        .prop_map(move |picks| picks.iter().flat_map(|&pick| alphabet[pick].clone()).collect())
}

/// Patterns are often cut from one string, so that they overlap and contain each other.
fn dictionary(alphabet: &Alphabet) -> impl Strategy<Value = Vec<Vec<u8>>> + use<> {
    let alphabet = alphabet.clone();
    let lens = select(vec![1..4, 1..9, 3..12, 5..8, 9..24, 20..40, 2..300, 250..300]);
    (lens, select(vec![1..3, 1..12, 20..60])).prop_flat_map(move |(lens, count)| {
        let source = vec(select(alphabet.clone()), lens.end + 8);
        (source, vec((0..8_usize, lens.clone()), 0..6), vec(string(&alphabet, lens), count))
            .prop_map(|(source, cuts, mut patterns)| {
                patterns
                    .extend(cuts.iter().map(|&(start, len)| source[start..start + len].concat()));
                patterns
            })
    })
}

fn text(
    alphabet: &Alphabet,
    patterns: &[Vec<u8>],
    scale: usize,
) -> impl Strategy<Value = Vec<u8>> + use<> {
    let pattern = || select(patterns.to_vec());
    let part = prop_oneof![
        4 => pattern(),
        2 => (pattern(), any::<Index>(), any::<u8>()).prop_map(|(mut pattern, at, byte)| {
            *at.get_mut(&mut pattern) = byte;
            pattern
        }),
        2 => (pattern(), any::<Index>()).prop_map(|(pattern, at)| pattern[..at.index(pattern.len())].to_vec()),
        1 => pattern().prop_map(|pattern| String::from_utf8_lossy(&pattern).to_uppercase().into_bytes()),
        3 => string(alphabet, 0..30),
        2 => select(vec![&b" "[..], b"\xe2\x80", b"\xf0\x9f\x98\x80", b"\xc3\xa9"]).prop_map(<[u8]>::to_vec),
    ];
    // Long runs reach the lanes and the hand-over; the dots between let a filter come back.
    let run = (
        vec(part, 1..5),
        prop_oneof![3 => Just(0), 1 => 0..scale],
        prop_oneof![3 => Just(0), 1 => 0..2 * scale],
    );
    let run = run.prop_map(|(parts, len, dots)| {
        let unit = parts.concat();
        [unit.repeat(1 + len / (unit.len() + 1)), vec![b'.'; dots]].concat()
    });
    vec(run, 0..14).prop_map(|runs| runs.concat())
}

/// Texts are a few times `scale` long.
pub fn input(options: Vec<Options>, scale: usize) -> impl Strategy<Value = Input> {
    let with_alphabet = |options: Options| (Just(options), select(alphabets(options.ignore_case)));
    select(options)
        .prop_flat_map(with_alphabet)
        .prop_flat_map(|(options, alphabet)| (Just(options), dictionary(&alphabet), Just(alphabet)))
        .prop_flat_map(move |(options, patterns, alphabet)| {
            text(&alphabet, &patterns, scale).prop_map(move |text| Input {
                patterns: patterns.clone(),
                text,
                options,
            })
        })
}

/// Cuts `text` into chunks whose lengths go round `lens`, one of which is not 0.
pub fn chunks<'a>(mut text: &'a [u8], lens: &'a [usize]) -> impl Iterator<Item = &'a [u8]> {
    lens.iter().cycle().map_while(move |&len| {
        (!text.is_empty()).then(|| text.split_off(..len.min(text.len())).unwrap())
    })
}

pub fn chunk_lens() -> impl Strategy<Value = Vec<usize>> {
    vec(prop_oneof![0..4_usize, 0..100_usize, 0..6000_usize], 0..5)
        .prop_map(|lens| [lens, vec![1]].concat())
}

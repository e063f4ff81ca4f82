//! The pieces that hostile inputs are made of.

use fastrand::Rng;

pub const TEXT_BYTES: usize = 2 << 20;
pub const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";

pub fn text(mut extend: impl FnMut(&mut Vec<u8>)) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < TEXT_BYTES {
        extend(&mut text);
    }
    text
}

pub fn word(rng: &mut Rng, alphabet: &[u8], length: usize) -> Vec<u8> {
    (0..length).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

pub fn words(rng: &mut Rng, alphabet: &[u8], count: usize, length: usize) -> Vec<Vec<u8>> {
    (0..count).map(|_| word(rng, alphabet, length)).collect()
}

pub fn pick<'a>(rng: &mut Rng, words: &'a [Vec<u8>]) -> &'a [u8] {
    &words[rng.usize(..words.len())]
}

/// A lower-case word with another letter at `at`.
pub fn spoil(word: &[u8], at: usize) -> Vec<u8> {
    let mut spoiled = word.to_vec();
    spoiled[at] = b'a' + (word[at] - b'a' + 1) % 26;
    spoiled
}

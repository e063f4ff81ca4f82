//! Estimates how often the text holds a byte or a gram, from the patterns and from usual text. A
//! wrong guess costs speed, never a match.

use libm::{exp2f, log2f};

use crate::dictionary::{ByteSet, Dictionary};
use crate::utf8::{self, Decoded};

/// Bytes that are common in prose, code and logs, roughly by falling frequency.
const COMMON: &[u8] = b" etaoinsr\0lhdc\num.fpg,0yb1w-2v/k:\"_=TSAEC()I3546879RNMPDOLx";

/// The sample is the end of this many patterns at most, and this many bytes of each.
const SAMPLE: (usize, usize) = (2048, 80);

/// About the information in a word.
const WORD_BITS: f32 = 16.0;

#[derive(Clone, Debug)]
pub(super) struct Rarity {
    chance: [f32; 256],
    /// The bits of information in a character of the patterns, and its bytes.
    entropy: f32,
    width: f32,
    /// Whether all characters are about equally frequent, as in hashes and not in words.
    pub is_random: bool,
    /// The chance that a byte of text is the rarest of some pattern, such as the `@` of addresses.
    pub of_rarest_bytes: f32,
}

impl Rarity {
    /// Takes the patterns as a sample of the text, trusting it more the longer it is.
    pub fn new(dictionary: &Dictionary) -> Self {
        let indexes = (0..dictionary.len()).step_by(dictionary.len().div_ceil(SAMPLE.0).max(1));
        let sample = indexes.map(|index| {
            let pattern = dictionary.pattern(index);
            &pattern[pattern.len().saturating_sub(SAMPLE.1)..]
        });
        let (mut bytes, mut chars) = ([0_u32; 256], [0_u32; 2048]);
        for mut rest in sample.clone() {
            rest.iter().for_each(|&byte| bytes[usize::from(byte)] += 1);
            while let Some(&byte) = rest.first() {
                let (code, len) = match utf8::first(rest) {
                    Decoded::Char(char) => (char as usize, char.len_utf8()),
                    _ => (usize::from(byte), 1),
                };
                chars[code % chars.len()] += 1;
                rest = &rest[len..];
            }
        }
        let total = |counts: &[u32]| counts.iter().sum::<u32>().max(1) as f32;
        let (byte_total, char_total) = (total(&bytes), total(&chars));
        // Collision entropy, since a filter's cost depends on the chance that two characters are
        // equal.
        let entropy_of = |counts: &[u32], total: f32| {
            -log2f(
                counts.iter().map(|&count| (count as f32 / total).powi(2)).sum::<f32>().max(1e-6),
            )
        };
        let entropy = entropy_of(&chars, char_total);
        let different = chars.iter().filter(|&&count| count > 0).count();
        let is_random = entropy > log2f(different as f32) - 0.3;

        let mut chance = usual_chances();
        for (chance, count) in chance.iter_mut().zip(bytes).filter(|&(_, count)| count > 0) {
            *chance = chance.midpoint((count - 1) as f32 / (byte_total + 16.0));
        }
        let mut rarest = [0.0; 256];
        for pattern in sample {
            let bytes = pattern.iter().map(|&byte| usize::from(byte));
            let byte = bytes.min_by_key(|&byte| chance[byte].to_bits()).unwrap_or(0);
            rarest[byte] = chance[byte];
        }
        Self {
            chance,
            entropy,
            is_random,
            width: byte_total / char_total,
            of_rarest_bytes: rarest.iter().sum(),
        }
    }

    pub fn of(&self, byte: u8) -> f32 {
        self.chance[usize::from(byte)]
    }

    /// The chance that one byte of text is a given byte of a pattern.
    pub fn of_a_byte(&self) -> f32 {
        exp2f(-(self.entropy / self.width).max(2.0))
    }

    /// The chance that a given gram of a pattern starts at a byte of text.
    pub fn of_a_gram(&self, len: usize) -> f32 {
        if self.is_random {
            return exp2f(-1.0 - self.entropy * len as f32 / self.width);
        }
        // In a language a character says less once the two before it are known, and
        // little once the word is.
        let (chars, later) = (len as f32 / self.width, self.entropy.min(1.5 + self.entropy / 4.0));
        let bits = self.entropy * chars.min(2.0) + later * (chars - 2.0).max(0.0);
        exp2f(-1.0 - bits.min(WORD_BITS) - (bits - WORD_BITS).max(0.0) / 2.0) / self.width.powi(2)
    }

    /// Whether most characters take several bytes.
    pub fn is_multi_byte(&self) -> bool {
        self.width > 1.5
    }
}

/// The chance that a byte of usual text is in `set`.
pub(super) fn usual_chance_of(set: &ByteSet) -> f32 {
    let chances = usual_chances();
    let inside = (0..=u8::MAX).zip(chances).filter(|&(byte, _)| set.contains(byte));
    inside.map(|(_, chance)| chance).sum::<f32>() / chances.iter().sum::<f32>()
}

fn usual_chances() -> [f32; 256] {
    let (mut chances, mut chance) = ([0.001; 256], 0.11_f32);
    for &byte in COMMON {
        chances[usize::from(byte)] = chance.max(0.003);
        chance *= 0.88;
    }
    chances
}

//! A guess at how often each byte occurs in the text. A wrong guess costs speed, never a match.

use super::dictionary::Dictionary;

/// Bytes that are common in prose, code and logs, roughly by falling frequency.
const COMMON: &[u8] = b" etaoinsr\0lhdc\num.fpg,0yb1w-2v/k:\"_=TSAEC()I3546879RNMPDOLx";

#[derive(Clone, Debug)]
pub(super) struct Rarity {
    chance: [f32; 256],
    /// The bits of information in a byte of the patterns.
    pub entropy: f32,
    /// The chance that a byte of text is the rarest of some pattern, such as the `@` of addresses.
    pub of_rarest_bytes: f32,
}

impl Rarity {
    /// Takes the patterns as a sample of the text, trusting it more the longer it is.
    pub fn new(dictionary: &Dictionary) -> Self {
        let patterns = dictionary.bytes();
        let mut counts = [0_usize; 256];
        for &byte in patterns {
            counts[usize::from(byte)] += 1;
        }
        let total = patterns.len() as f32;
        let mut chance = [0.001; 256];
        for (rank, &byte) in COMMON.iter().enumerate() {
            chance[usize::from(byte)] = (0.11 * 0.88_f32.powi(rank as i32)).max(0.003);
        }
        let mut entropy = 0.0;
        for (chance, count) in chance.iter_mut().zip(counts).filter(|&(_, count)| count > 0) {
            *chance = chance.midpoint((count - 1) as f32 / (total + 16.0));
            entropy -= count as f32 / total * libm::log2f(count as f32 / total);
        }
        let mut rarest = [0.0; 256];
        for member in 0..dictionary.members.len() {
            let bytes = dictionary.pattern(member).iter().map(|&byte| usize::from(byte));
            let byte = bytes.min_by_key(|&byte| chance[byte].to_bits()).unwrap_or(0);
            rarest[byte] = chance[byte];
        }
        Self { chance, entropy, of_rarest_bytes: rarest.iter().sum() }
    }

    pub fn of(&self, byte: u8) -> f32 {
        self.chance[usize::from(byte)]
    }
}

//! A guess at how often each byte occurs in the text. A wrong guess costs speed, never a match.

/// Bytes that are common in prose, code and logs, roughly by falling frequency.
const COMMON: &[u8] = b" etaoinsr\0lhdc\num.fpg,0yb1w-2v/k:\"_=TSAEC()I3546879RNMPDOLx";

#[derive(Clone, Debug)]
pub(super) struct Rarity {
    chance: [f32; 256],
    /// The bits of information in a byte of the patterns.
    pub entropy: f32,
}

impl Rarity {
    /// Takes the patterns as a sample of the text, trusting it more the longer it is.
    pub fn new(patterns: &[u8]) -> Self {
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
            entropy -= count as f32 / total * (count as f32 / total).log2();
        }
        Self { chance, entropy }
    }

    pub fn of(&self, byte: u8) -> f32 {
        self.chance[usize::from(byte)]
    }
}

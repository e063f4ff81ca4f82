//! Rough costs in processor cycles, measured on AMD Zen 4. Only their ratios matter.

use crate::cpu::InstructionSet;

/// For a byte of text: the fixed cost of one more sieve. It is less in a long text, and more in a
/// short one.
pub(super) const SIEVE: f32 = 0.3;

/// For a sample, by whether its gram takes two words and its flag is a bit.
pub(super) fn sample(is_wide: bool, is_bit: bool) -> f32 {
    1.5 + f32::from(is_wide) * 0.9 + f32::from(is_bit) * 0.9
}

/// For a marked position.
pub(super) const MARK: usize = 12;
/// For each place where a pattern may end, each node on the way and each slot that is read.
pub(super) const END: usize = 30;
pub(super) const NODE: usize = 50;
pub(super) const SLOT: usize = 2;
/// So many bytes are hashed or compared in a cycle.
pub(super) const BYTES_PER_CYCLE: usize = 4;

/// For one probe of a byte of text.
pub(super) fn probe(set: InstructionSet, patterns: usize) -> f32 {
    match set {
        InstructionSet::Avx512 => 0.03,
        InstructionSet::Avx2 if patterns <= 8 => 0.03,
        InstructionSet::Avx2 => 0.06,
        InstructionSet::Neon => 0.12,
        InstructionSet::Portable => 0.8,
    }
}

/// For a byte of text.
pub(super) fn gate(set: InstructionSet) -> f32 {
    if set == InstructionSet::Portable { 2.0 } else { 0.15 }
}

//! Rough costs in processor cycles, measured on AMD Zen 4. Only their ratios matter.

use crate::cpu::InstructionSet;

/// For a byte of text: what any sieve adds.
pub(super) const SIEVE: f32 = 0.03;

/// For a sample that is looked up in flags, by whether its gram takes two words.
pub(super) const FLAG: [f32; 2] = [1.3, 2.2];
/// For a sample that is looked up in the tails.
pub(super) const TAILS: f32 = 4.5;

/// For a marked position.
pub(super) const MARK: usize = 8;
/// For each place where a pattern may end, each node on the way and each slot that is read.
pub(super) const END: usize = 20;
pub(super) const NODE: usize = 30;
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

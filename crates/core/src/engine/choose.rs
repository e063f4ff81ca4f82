//! The one place that picks engines. It looks at the patterns only; what the text does to a
//! filter is dealt with during the scan.

use libm::{exp2f, powf};

use super::Engine;
use super::dictionary::Dictionary;
use super::filter::{MAX_GRAM, MAX_PROBES};
use super::rarity::Rarity;
use super::table::Walker;
use crate::cpu::InstructionSet;

/// Rough costs in processor cycles, measured on AMD Zen 4. Only their ratios matter.
pub(super) mod cost {
    /// For a byte of text. A full table is slower once it strains the level 2 cache.
    pub const SMALL_DFA: f32 = 2.8;
    pub const LARGE_DFA: f32 = 4.2;
    pub const COMPACT: f32 = 7.0;
    /// For a sample of the hashed filter whose gram is one word long, and two.
    pub const SAMPLE: [f32; 2] = [1.3, 2.2];
    /// For one probe of a byte of text.
    pub const AVX512_PROBE: f32 = 0.03;
    pub const AVX2_PROBE: f32 = 0.06;
    pub const PORTABLE_PROBE: f32 = 0.8;
    /// For a candidate, all steps together, on average.
    pub const CANDIDATE: f32 = 30.0;
    /// For the steps of verifying one.
    pub const LOOK_UP: usize = 10;
    pub const ROUND: usize = 24;
    pub const FINGERPRINT: usize = 18;
    pub const fn compare(len: usize) -> usize {
        32 + len / 16
    }
}

/// Past this, a full table misses the cache more often than the compact one.
const MAX_DFA_BYTES: usize = 4 << 20;
const SMALL_DFA_BYTES: usize = 1 << 20;

/// The hashed filter holds `stride` entries for each pattern.
const MAX_STRIDE: usize = 16;
const ENTRY_BUDGET: usize = 1 << 19;

/// Patterns that are longer than this gain nothing from it.
const LONG: usize = MAX_GRAM + MAX_STRIDE - 1;

/// `dfa_bytes` is the size of the full table, if one can be made.
pub(super) fn table(dfa_bytes: Option<usize>, forced: Option<Engine>) -> Engine {
    match (dfa_bytes, forced) {
        (None, _) | (_, Some(Engine::Compact)) => Engine::Compact,
        (Some(_), Some(Engine::Dfa)) | (Some(..=MAX_DFA_BYTES), _) => Engine::Dfa,
        (Some(_), _) => Engine::Compact,
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SievePlan {
    pub engine: Engine,
    /// It takes this many of the patterns that are left, longest first.
    pub patterns: usize,
    pub gram_len: usize,
    pub stride: usize,
    /// Cycles for a byte of text, in the first stage and in all.
    scan_cost: f32,
    cost: f32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FilterPlan {
    sieves: [Option<SievePlan>; 2],
    /// Cycles for a byte of text that verifying may take before the table would be faster.
    pub allowance: f32,
}

impl FilterPlan {
    pub fn sieves(&self) -> impl Iterator<Item = &SievePlan> {
        self.sieves.iter().flatten()
    }
}

/// The cheapest filter, unless `table` is expected to be faster on its own.
pub(super) fn filter(
    dictionary: &Dictionary,
    rarity: &Rarity,
    table: &Walker,
    set: InstructionSet,
    forced: Option<Engine>,
) -> Option<FilterPlan> {
    let mut by_len = [0; LONG + 1];
    for member in &dictionary.members {
        by_len[LONG.min(member.len as usize)] += 1;
    }
    let shortest = by_len.iter().position(|&count| count > 0)?;
    let cheapest = |shortest: usize, patterns: usize| {
        let hashed =
            (1..=shortest.min(MAX_GRAM)).map(|len| hashed(shortest, patterns, len, rarity));
        let plans = hashed.chain([vector(shortest, patterns, rarity, set)]);
        let allowed = plans.filter(|plan| forced.is_none_or(|engine| engine == plan.engine));
        allowed.min_by(|a, b| a.cost.total_cmp(&b.cost))
    };
    let splits = (shortest..=LONG).filter(|&len| by_len[len] > 0).map(|len| {
        let (short, long) = (by_len[..len].iter().sum(), by_len[len..].iter().sum());
        [cheapest(len, long), if short > 0 { cheapest(shortest, short) } else { None }]
    });
    let sum = |sieves: &[Option<SievePlan>; 2], cost: fn(&SievePlan) -> f32| -> f32 {
        sieves.iter().flatten().map(|sieve| cost(sieve) + 0.02).sum()
    };
    let total = |sieves: &_| sum(sieves, |sieve| sieve.cost);
    // Two vector sieves are no better than one unless the second sees more bytes.
    let splits = splits.filter(|sieves| match sieves {
        [Some(long), Some(short)] => {
            long.engine == Engine::Hashed || long.gram_len > short.gram_len
        }
        _ => true,
    });
    let sieves = splits.min_by(|a, b| total(a).total_cmp(&total(b)))?;

    let table_cost = match table.engine() {
        Engine::Dfa if table.heap_bytes() <= SMALL_DFA_BYTES => cost::SMALL_DFA,
        Engine::Dfa => cost::LARGE_DFA,
        _ => cost::COMPACT,
    };
    let allowance = (table_cost - sum(&sieves, |sieve| sieve.scan_cost)).max(0.5);
    let is_used = sieves[0].is_some() && (forced.is_some() || total(&sieves) < table_cost);
    is_used.then_some(FilterPlan { sieves, allowance })
}

fn hashed(shortest: usize, patterns: usize, gram_len: usize, rarity: &Rarity) -> SievePlan {
    let stride = (shortest + 1 - gram_len).min(MAX_STRIDE).min((ENTRY_BUDGET / patterns).max(1));
    let scan_cost = cost::SAMPLE[usize::from(gram_len > 8)] / stride as f32;
    // In text of any real alphabet, a byte says less once the two before it are known.
    let (first, later) = (rarity.entropy, rarity.entropy.min(1.5 + rarity.entropy / 4.0));
    let bits = first * gram_len.min(2) as f32 + later * gram_len.saturating_sub(2) as f32;
    let candidates = patterns as f32 * exp2f(-bits - 1.0);
    let cost = scan_cost + candidates * cost::CANDIDATE;
    SievePlan { engine: Engine::Hashed, patterns, gram_len, stride, scan_cost, cost }
}

fn vector(shortest: usize, patterns: usize, rarity: &Rarity, set: InstructionSet) -> SievePlan {
    let probe_cost = match set {
        InstructionSet::Avx512 => cost::AVX512_PROBE,
        // With a single pattern a probe is a plain comparison, which AVX2 does as cheaply.
        InstructionSet::Avx2 if patterns == 1 => cost::AVX512_PROBE,
        InstructionSet::Avx2 => cost::AVX2_PROBE,
        InstructionSet::Portable => cost::PORTABLE_PROBE,
    };
    let gram_len = shortest.min(MAX_PROBES);
    // A well sorted bucket passes no more than a smaller random one.
    let per_bucket = powf((patterns as f32 / 8.0).max(1.0), 0.8);
    let passes = 1.0 - powf(1.0 - exp2f(-rarity.entropy.max(2.0)), per_bucket);
    let plans = (gram_len.min(3)..=gram_len).map(|probes| {
        let candidates =
            (patterns.min(8) as f32 * passes.powi(probes as i32)).min(rarity.of_rarest_bytes);
        let scan_cost = probe_cost * probes as f32;
        let cost = scan_cost + candidates * cost::CANDIDATE;
        SievePlan { engine: Engine::Vector, patterns, gram_len, stride: 1, scan_cost, cost }
    });
    plans.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("no pattern is empty")
}

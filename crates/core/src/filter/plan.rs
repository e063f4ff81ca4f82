//! Divides the patterns among sieves, by length, and picks each one's method.
//!
//! It looks at the patterns only. What the text does to a filter is dealt with during the scan.

use libm::powf;

use super::buckets::MAX_PROBES;
use super::rarity::Rarity;
use super::samples::MAX_STRIDE;
use super::{cost, flags, gram};
use crate::cpu::InstructionSet;
use crate::dictionary::{Census, Dictionary, LONG};
use crate::hash::WORD;
use crate::simd::index_mask;

pub(super) const MAX_SIEVES: usize = 3;

/// A sieve holds `stride` grams of each pattern. It takes a shorter stride rather than more grams.
const GRAM_BUDGET: usize = 1 << 20;

/// The cycles for a gram that does occur in the text. About half of those reach the third stage.
const OCCURRENCE: f32 = (2 * cost::MARK + (cost::END + cost::NODE) / 2) as f32;

/// If each pattern has a rare byte, and text has one of those with less than this chance, the
/// probes are expected to test for them.
const RARE: f32 = 0.05;

/// With more patterns than this, every bucket is taken to pass nearly every byte.
const MOST_WITH_DELIMITERS: usize = 1024;

/// How a sieve marks text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Vector,
    Hashed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SievePlan {
    pub method: Method,
    /// It takes the patterns of this length or more that no earlier sieve has taken.
    pub shortest: usize,
    pub patterns: usize,
    pub gram_len: usize,
    pub stride: usize,
    /// Cycles for a byte of text, in the first stage and in all.
    pub scan_cost: f32,
    cost: f32,
}

/// Sieves for the longest patterns first.
type Sieves = [Option<SievePlan>; MAX_SIEVES];

/// The sieves that a filter is to have, with estimates of their cost.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    sieves: Sieves,
    pub(super) rarity: Rarity,
}

impl Plan {
    /// The cheapest filter, unless there are no patterns.
    pub fn new(
        dictionary: &Dictionary,
        census: &Census,
        set: InstructionSet,
        forced: Option<Method>,
    ) -> Option<Self> {
        let rarity = Rarity::new(dictionary);
        let of_a_gram: [f32; gram::MAX_LEN + 1] = std::array::from_fn(|len| rarity.of_a_gram(len));
        let cheapest = |shortest: usize, end: usize| {
            let patterns = census.by_len[shortest..end].iter().sum::<u32>() as usize;
            let lens = 1..=shortest.min(gram::MAX_LEN);
            let hashed = lens.map(|len| hashed(shortest, patterns, len, of_a_gram[len]));
            // Where every position is sampled, a gram that is the whole ending spares a look-up.
            let hashed = hashed
                .filter(|plan| plan.stride > 1 || plan.gram_len == shortest.min(gram::MAX_LEN));
            let plans = hashed.chain([vector(shortest, patterns, &rarity, set)]);
            let allowed = plans.filter(|plan| forced.is_none_or(|method| method == plan.method));
            allowed.min_by(|a, b| a.cost.total_cmp(&b.cost))
        };

        // By length and number: the best way to cover the patterns from that length up.
        let lens = || (1..=LONG).filter(|&len| census.by_len[len] > 0);
        let mut best = [[None::<Sieves>; MAX_SIEVES]; LONG + 1];
        for shortest in lens().rev() {
            best[shortest][0] = Some([cheapest(shortest, LONG + 1), None, None]);
            for end in lens().filter(|&end| end > shortest) {
                let last = cheapest(shortest, end);
                for earlier in 0..MAX_SIEVES - 1 {
                    let Some(mut sieves) = best[end][earlier] else { continue };
                    sieves[earlier + 1] = last;
                    let rival = &mut best[shortest][earlier + 1];
                    if is_worth_splitting(&sieves[earlier..])
                        && rival.is_none_or(|rival| total(&sieves) < total(&rival))
                    {
                        *rival = Some(sieves);
                    }
                }
            }
        }
        let covers = best[lens().next()?].into_iter().flatten();
        let sieves = covers.min_by(|a, b| total(a).total_cmp(&total(b)))?;
        Some(Self { sieves, rarity })
    }

    /// The cycles that a byte of text is expected to take.
    pub fn cost(&self) -> f32 {
        total(&self.sieves) - cost::SIEVE
    }

    /// The part of that which every text takes.
    pub fn first_stage_cost(&self) -> f32 {
        self.sieves().map(|sieve| sieve.scan_cost).sum()
    }

    /// Whether most of the patterns' characters take several bytes.
    pub fn is_multi_byte(&self) -> bool {
        self.rarity.is_multi_byte()
    }

    pub(super) fn sieves(&self) -> impl Iterator<Item = &SievePlan> {
        self.sieves.iter().flatten()
    }
}

fn total(sieves: &Sieves) -> f32 {
    sieves.iter().flatten().map(|sieve| sieve.cost + cost::SIEVE).sum()
}

/// Two vector sieves are no better than one unless the first sees more bytes.
fn is_worth_splitting(sieves: &[Option<SievePlan>]) -> bool {
    let [Some(long), Some(short), ..] = sieves else { return false };
    long.method == Method::Hashed || long.gram_len > short.gram_len
}

fn hashed(shortest: usize, patterns: usize, gram_len: usize, of_a_gram: f32) -> SievePlan {
    let stride = (shortest + 1 - gram_len).min(MAX_STRIDE).min((GRAM_BUDGET / patterns).max(1));
    let (flags, are_bits) = flags::shape(patterns * stride);
    let false_marks = (patterns * stride) as f32 / flags as f32;
    let scan_cost = cost::sample(gram_len > WORD, are_bits) / stride as f32;
    let cost = scan_cost
        + false_marks * cost::MARK as f32 / stride as f32
        + patterns as f32 * of_a_gram * OCCURRENCE;
    SievePlan { method: Method::Hashed, shortest, patterns, gram_len, stride, scan_cost, cost }
}

fn vector(shortest: usize, patterns: usize, rarity: &Rarity, set: InstructionSet) -> SievePlan {
    let gram_len = shortest.min(MAX_PROBES);
    // A well sorted bucket passes no more than a smaller random one.
    let per_bucket = powf((patterns as f32 / 8.0).max(1.0), 0.62);
    // A look-up by five bits confuses more bytes.
    let confusion = if index_mask(set) < 63 { 1.4 } else { 1.0 };
    let passes = 1.0 - powf(1.0 - confusion * rarity.of_a_byte(), per_bucket);
    let of_rare_bytes =
        Some(rarity.of_rarest_bytes).filter(|&chance| chance < RARE).unwrap_or(f32::MAX);
    let occurrences = (patterns as f32 * rarity.of_a_gram(gram_len)).min(of_rare_bytes);
    let plans = (gram_len.min(3)..=gram_len).map(|probes| {
        let marks = (patterns.min(8) as f32 * passes.powi(probes as i32)).min(of_rare_bytes);
        let scan_cost = cost::probe(set, patterns) * probes as f32;
        // In prose, a space or punctuation rules out most positions, unless the patterns are so
        // many that the buckets pass those too.
        let has_delimiters = !rarity.is_random && patterns <= MOST_WITH_DELIMITERS;
        let marks = if has_delimiters { marks / (1.0 + 4.0 * marks) } else { marks.min(1.0) };
        let cost = scan_cost + marks * cost::MARK as f32 + occurrences * OCCURRENCE;
        SievePlan {
            method: Method::Vector,
            shortest,
            patterns,
            gram_len,
            stride: 1,
            scan_cost,
            cost,
        }
    });
    plans.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("no pattern is empty")
}

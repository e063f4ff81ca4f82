//! The one place that decides whether a dictionary gets a filter or a table.

use super::kind::Engine;
use super::prefilter::{AnyFilter, Prefilter};
use crate::cpu::Cpu;
use crate::dictionary::{Census, Dictionary};
use crate::error::Error;
use crate::filter::{GramFilter, Method, Plan};
use crate::table::Form;
use crate::words::{IsLetter, Limits, WordFilter};

/// For each form of table, in cycles for a byte of text: what the table takes, and the highest
/// estimate at which a filter is still tried first. A filter hands over if it turns out slower, so
/// the second is higher, except where the table is small enough to build at once.
const SMALL_DFA: (f32, f32) = (2.2, 2.2);
const LARGE_DFA: (f32, f32) = (3.0, 6.0);
const BY_CHARACTERS: (f32, f32) = (5.5, 7.0);
const BY_BYTES: (f32, f32) = (9.0, 13.0);

/// A larger full table strains the level 2 cache.
const SMALL_DFA_BYTES: usize = 1 << 20;

/// A large table costs much memory. So before one is built, a filter may be slower than it by a
/// factor of 1 for each `LARGE` bytes of patterns, up to `MAX_SLOWDOWN`. Once it is built, the
/// factor is a third of that, which allows for the table's cache misses.
const LARGE: usize = 1 << 20;
const MAX_SLOWDOWN: f32 = 12.0;

/// A large dictionary is a lexicon, which matches nearly everywhere, if one pattern in so many has
/// this many bytes or fewer.
const SHORT_SHARE: usize = 256;
const SHORT: usize = 4;

/// The cycles for a byte that the filter of words may spend before it hands over. It is high
/// because a table also finds the patterns inside words, which the rules must then refuse.
const WORDS_BUDGET: f32 = 32.0;

/// Where a filter of grams would do, that of words is built only if it takes no more memory than
/// `WORDS_GROWTH` times the patterns' bytes, plus `WORDS_SPARE_BYTES`.
const WORDS_GROWTH: usize = 3;
const WORDS_SPARE_BYTES: usize = 2 << 20;

/// The filter for `dictionary`, unless a table is expected to be better on its own.
pub(crate) fn filter(
    dictionary: &Dictionary,
    census: &Census,
    is_letter: Option<IsLetter>,
    forced: Option<Engine>,
    cpu: Cpu,
) -> Result<Option<Prefilter>, Error> {
    let method = match forced {
        Some(Engine::Dfa | Engine::Compact) => return Ok(None),
        Some(Engine::Vector) => Some(Method::Vector),
        Some(Engine::Hashed) => Some(Method::Hashed),
        Some(Engine::Words) | None => None,
    };
    let Some(plan) = Plan::new(dictionary, census, cpu.instruction_set(), method) else {
        return Ok(None);
    };
    let bytes = dictionary.bytes().len();
    let (table_cost, most_cost) = match expected_form(dictionary, census) {
        Form::Dfa if 2 * expected_states(dictionary) * census.alphabet.len() <= SMALL_DFA_BYTES => {
            SMALL_DFA
        }
        Form::Dfa => LARGE_DFA,
        Form::Compact if plan.is_multi_byte() => BY_CHARACTERS,
        Form::Compact => BY_BYTES,
    };
    let short = census.by_len[..=SHORT].iter().sum::<u32>() as usize;
    // Words in other scripts take more bytes.
    let large = if plan.is_multi_byte() { 4 * LARGE } else { LARGE };
    let may_have_table = bytes <= large || short * SHORT_SHARE >= dictionary.len();
    let prefers_table = method.is_none() && may_have_table && plan.cost() > most_cost;
    if let Some(is_letter) = is_letter.filter(|_| method.is_none()) {
        let limits = match prefers_table || forced == Some(Engine::Words) {
            true => Limits { cost: f32::MAX, bytes: usize::MAX },
            false => Limits { cost: plan.cost(), bytes: WORDS_GROWTH * bytes + WORDS_SPARE_BYTES },
        };
        let is_multi_byte = plan.is_multi_byte();
        if let Some(words) = WordFilter::new(dictionary, is_letter, is_multi_byte, limits, cpu)? {
            return Ok(Some(Prefilter::new(AnyFilter::Words(words), [WORDS_BUDGET; 2], census)));
        }
    }
    if prefers_table {
        return Ok(None);
    }
    let slowdown = (bytes as f32 / LARGE as f32).clamp(1.0, MAX_SLOWDOWN);
    let budgets = [slowdown, (slowdown / 3.0).max(1.0)].map(|times| times * table_cost);
    let allowances = budgets.map(|budget| (budget - plan.first_stage_cost()).max(budget / 3.0));
    let grams = GramFilter::new(dictionary, census, &plan, cpu)?;
    Ok(Some(Prefilter::new(AnyFilter::Grams(grams), allowances, census)))
}

/// A guess at the form of a table that is not built yet.
pub(super) fn expected_form(dictionary: &Dictionary, census: &Census) -> Form {
    Form::choose(expected_states(dictionary), census.alphabet.len(), None)
}

/// A pattern shares about a byte with the others for each four bits of their number.
fn expected_states(dictionary: &Dictionary) -> usize {
    let shared = dictionary.len() * dictionary.len().max(1).ilog2() as usize / 4;
    dictionary.bytes().len().saturating_sub(shared).max(dictionary.len()) + 1
}

pub(super) fn forced_form(forced: Option<Engine>) -> Option<Form> {
    match forced? {
        Engine::Dfa => Some(Form::Dfa),
        Engine::Compact => Some(Form::Compact),
        Engine::Vector | Engine::Hashed | Engine::Words => None,
    }
}

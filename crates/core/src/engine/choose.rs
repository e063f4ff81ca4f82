//! The one place that decides whether a dictionary gets a filter or a table.

use super::kind::Engine;
use crate::cpu::Cpu;
use crate::dictionary::{Census, Dictionary};
use crate::error::Error;
use crate::filter::{Filter, Method, Plan};
use crate::table::Form;

/// A table's cycles for a byte of text. A full one is slower once it strains the level 2 cache.
const SMALL_DFA: f32 = 2.8;
const LARGE_DFA: f32 = 4.2;
const COMPACT: f32 = 10.0;
const SMALL_DFA_BYTES: usize = 1 << 20;

/// For each so many bytes of patterns, a filter may take a table's time once more before it is
/// worth a table's memory, up to a limit. Large tables also miss the cache more.
const LARGE: usize = 1 << 20;
const MAX_PATIENCE: f32 = 12.0;

/// A large dictionary is a lexicon, which matches nearly everywhere, if one pattern in so many has
/// this many bytes or fewer.
const SHORT_SHARE: usize = 256;
const SHORT: usize = 4;

/// The filter for `dictionary`, unless a table is expected to be better on its own.
pub(super) fn filter(
    dictionary: &Dictionary,
    census: &Census,
    forced: Option<Engine>,
    cpu: Cpu,
) -> Result<Option<Filter>, Error> {
    let method = match forced {
        Some(Engine::Dfa | Engine::Compact) => return Ok(None),
        Some(Engine::Vector) => Some(Method::Vector),
        Some(Engine::Hashed) => Some(Method::Hashed),
        None => None,
    };
    let Some(plan) = Plan::new(dictionary, census, cpu.instruction_set(), method) else {
        return Ok(None);
    };
    let bytes = dictionary.bytes().len();
    let table_cost = match expected_form(dictionary, census) {
        Form::Dfa if 2 * bytes * census.alphabet.len() <= SMALL_DFA_BYTES => SMALL_DFA,
        Form::Dfa => LARGE_DFA,
        Form::Compact => COMPACT,
    };
    let short = census.by_len[..=SHORT].iter().sum::<u32>() as usize;
    let may_have_table = bytes <= LARGE || short * SHORT_SHARE >= dictionary.len();
    // In a close case the text decides, unless the table is too small to matter.
    let doubt = if table_cost == SMALL_DFA { 1.0 } else { 1.5 };
    if forced.is_none() && may_have_table && plan.cost() > table_cost * doubt {
        return Ok(None);
    }
    let patience = (bytes as f32 / LARGE as f32).clamp(1.0, MAX_PATIENCE);
    Filter::new(dictionary, census, &plan, table_cost * patience, cpu).map(Some)
}

/// The form of table for a dictionary with a filter. It goes by the most states that there could
/// be, so that it is known before the table is built.
pub(super) fn expected_form(dictionary: &Dictionary, census: &Census) -> Form {
    Form::choose(dictionary.bytes().len() + 1, census.alphabet.len(), None)
}

pub(super) fn forced_form(forced: Option<Engine>) -> Option<Form> {
    match forced? {
        Engine::Dfa => Some(Form::Dfa),
        Engine::Compact => Some(Form::Compact),
        Engine::Vector | Engine::Hashed => None,
    }
}

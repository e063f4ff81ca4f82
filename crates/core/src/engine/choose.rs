//! The one place that picks engines. It looks at the patterns only; what the text does to a
//! filter is dealt with during the scan.

use super::Engine;

/// Past this, a full table misses the cache more often than the compact one.
const MAX_DFA_BYTES: usize = 4 << 20;

/// `dfa_bytes` is the size of the full table, if one can be made.
pub(super) fn table(dfa_bytes: Option<usize>, forced: Option<Engine>) -> Engine {
    match (dfa_bytes, forced) {
        (None, _) | (_, Some(Engine::Compact)) => Engine::Compact,
        (Some(_), Some(Engine::Dfa)) | (Some(..=MAX_DFA_BYTES), _) => Engine::Dfa,
        (Some(_), _) => Engine::Compact,
    }
}

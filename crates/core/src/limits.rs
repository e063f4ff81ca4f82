//! The sizes past which a dictionary is refused.

/// The most states that an automaton may have. It needs one for each distinct prefix, so every
/// pattern is shorter than this.
pub const MAX_STATES: usize = 1 << 28;

/// The most patterns in a dictionary, repeated ones included.
pub const MAX_PATTERNS: usize = 1 << 28;

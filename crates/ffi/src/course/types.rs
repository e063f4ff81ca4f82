//! The structs of `pattern_matching.h`. Programs keep their own copies, so the layout is fixed.

use std::ffi::{c_char, c_int, c_uchar, c_uint};

use super::list::CourseList;

/// The number of symbols: a pattern may hold any byte.
pub const PM_CHARACTERS: usize = 256;

/// A state's id or depth.
pub type pm_int_t = c_uint;

/// A state. Those that the library makes never move, and are read-only but for `pm_goto_set`.
#[repr(C)]
pub struct pm_state {
    /// 0 for the root, then in the order of making.
    pub id: pm_int_t,
    /// The number of edges from the root.
    pub depth: pm_int_t,
    /// The `char *` patterns that end here, longest first. States share these lists' tails.
    pub output: *mut CourseList,
    /// The failure link, set by `pm_makeFSM`. NULL at the root.
    pub fail: *mut pm_state,
    /// The `pm_labeled_edge_t *` edges that leave here, in the order of making.
    pub _transitions: *mut CourseList,
}

/// An edge of the goto function.
#[repr(C)]
pub struct pm_labeled_edge {
    /// The byte that it reads.
    pub label: c_uchar,
    /// The state that it enters.
    pub state: *mut pm_state,
}

/// An occurrence of a pattern.
#[repr(C)]
pub struct pm_match {
    /// The pattern, ended by a NUL. It is the automaton's, and lasts until `pm_destroy`.
    pub pattern: *mut c_char,
    /// The offset of the first byte. Negative only if the search began below the root.
    pub start_pos: c_int,
    /// The offset of the last byte.
    pub end_pos: c_int,
    /// The state reached on the last byte. It is the automaton's.
    pub fstate: *mut pm_state,
}

/// An automaton. The caller owns this struct, on the stack or the heap.
#[repr(C)]
pub struct pm {
    /// The id of the next state.
    pub newstate: pm_int_t,
    /// The root.
    pub zerostate: *mut pm_state,
}

/// A state.
pub type pm_state_t = pm_state;
/// An edge.
pub type pm_labeled_edge_t = pm_labeled_edge;
/// A match.
pub type pm_match_t = pm_match;
/// An automaton.
pub type pm_t = pm;

//! `libpattern_matching_dbllist`: the course library for the edition with a doubly linked list.
#![expect(non_camel_case_types, reason = "the C names are fixed")]
#![expect(clippy::missing_safety_doc, reason = "each export states its contract in C's terms")]

// Both editions are one code.
#[path = "../../ffi/src/course/mod.rs"]
pub mod course;
pub mod dbllist;

/// What [`course`] needs to know about the edition that it is compiled into.
mod edition {
    pub type Node = pmatch::slist::DoubleNode;
    pub type Length = std::ffi::c_uint;
    pub const TRACES_MATCHES: bool = false;
}

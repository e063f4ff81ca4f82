//! `libpattern_matching`: pmatch for C.
//!
//! The doc comments of the exports become the C headers, so they speak C. Each export trusts its
//! pointers as far as that header says, and no further.
#![expect(non_camel_case_types, reason = "the C names are fixed")]
#![expect(clippy::missing_safety_doc, reason = "each export states its contract in C's terms")]

pub mod course;
pub mod matcher;
pub mod slist;

/// What [`course`] needs to know about the edition that it is compiled into.
mod edition {
    pub type Node = pmatch::slist::SingleNode;
    pub type Length = usize;
    pub const TRACES_MATCHES: bool = true;
}

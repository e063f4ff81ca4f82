//! Names for the pieces of an automaton, by which a page highlights them in a picture and in a table.

use std::fmt::{self, Display};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    State(usize),
    /// The edge between two states, unless it is a failure edge.
    Edge(usize, usize),
    /// A state's failure edge.
    Failure(usize),
    /// What shows that a state accepts.
    Ring(usize),
    /// All that a state reports.
    Outputs(usize),
    /// What a state reports before its failure edge is known.
    OwnOutput(usize),
    /// A state of the DFA, beside a picture of the NFA.
    Subset(usize),
    /// An entry of a table that no picture shows: the table or row, and the place in it.
    Entry(usize, usize),
}

impl Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::State(state) => write!(f, "state-{state}"),
            Self::Edge(from, to) => write!(f, "edge-{from}-{to}"),
            Self::Failure(state) => write!(f, "failure-{state}"),
            Self::Ring(state) => write!(f, "ring-{state}"),
            Self::Outputs(state) => write!(f, "outputs-{state}"),
            Self::OwnOutput(state) => write!(f, "own-{state}"),
            Self::Subset(state) => write!(f, "subset-{state}"),
            Self::Entry(row, place) => write!(f, "entry-{row}-{place}"),
        }
    }
}

//! The steps of the construction, and the lines that the C course prints for them.

use std::io::{self, Write};

/// One line of the course's trace. States go by their [`Trie`](super::Trie) numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    /// A state was made.
    NewState {
        /// Its number.
        state: u32,
    },
    /// An edge was made.
    NewEdge {
        /// The state that it leaves.
        from: u32,
        /// The byte that it reads.
        label: u8,
        /// The state that it enters.
        to: u32,
    },
    /// A state deeper than 1 got its failure link.
    Failure {
        /// The state.
        state: u32,
        /// Where it fails to.
        target: u32,
    },
    /// A search found a pattern.
    Match {
        /// The pattern's bytes.
        pattern: &'a [u8],
        /// The offset of its first byte; negative if it began before the text.
        first: i64,
        /// The offset of its last byte.
        last: i64,
        /// The state reached on that byte.
        state: u32,
    },
}

impl Step<'_> {
    /// Writes the step's line, newline included, without allocating.
    ///
    /// Labels and patterns are written as they are, a pattern up to its first NUL.
    pub fn write_line(&self, out: &mut impl Write) -> io::Result<()> {
        match *self {
            Self::NewState { state } => writeln!(out, "Allocating state {state}"),
            Self::NewEdge { from, label, to } => {
                write!(out, "{from} -> ")?;
                out.write_all(&[label])?;
                writeln!(out, " -> {to}")
            }
            Self::Failure { state, target } => writeln!(out, "Setting f({state}) = {target}"),
            Self::Match { pattern, first, last, state } => {
                out.write_all(b"Pattern: ")?;
                out.write_all(pattern.split(|&byte| byte == 0).next().unwrap_or_default())?;
                writeln!(out, ", start at: {first}, ends at: {last}, last state = {state}")
            }
        }
    }
}

/// Watches the construction. Any `FnMut(Step)` is an observer, and `()` is one that costs nothing.
pub trait Observer {
    /// Called once for each step, in order.
    fn observe(&mut self, step: Step<'_>);
}

impl Observer for () {
    fn observe(&mut self, _: Step<'_>) {}
}

impl<F: FnMut(Step<'_>)> Observer for F {
    fn observe(&mut self, step: Step<'_>) {
        self(step);
    }
}

//! The automaton as a transition table, walked in lanes. Any dictionary and any text cost
//! O(text + matches) here, so the filters fall back on it.

mod classes;
mod compact;
mod dfa;
mod lanes;
mod layout;
mod outputs;
mod path;
mod scanner;

use std::ops::{ControlFlow, Range};

pub use scanner::Scanner;

use self::classes::ByteClasses;
use self::compact::Compact;
use self::dfa::Dfa;
use self::outputs::{Output, Runs};
use self::path::Path;
use super::{Engine, Sink, choose};
use crate::automaton::{Automaton, StateId};
use crate::cpu::Cpu;
use crate::{Error, memory};

/// What the lanes need of a table.
///
/// # Safety
/// `root` gives a state, and `runs` are those that `output` refers to.
unsafe trait Table {
    type State: Copy + Eq;
    type Aim: Copy + Default;

    /// The shape of a block. Tables that miss the cache want more lanes.
    const LANES: usize;
    const LANE_LEN: usize;

    fn root(&self) -> Self::State;

    /// The first half of a step: works out where to look, and starts that load if it may miss.
    ///
    /// # Safety
    /// `state` is a state of this table.
    unsafe fn aim(&self, state: Self::State, byte: u8) -> Self::Aim;

    /// The second half. The result is a state of this table.
    ///
    /// # Safety
    /// `aim` is from this table.
    unsafe fn land(&self, aim: Self::Aim) -> Self::State;

    /// # Safety
    /// `state` is a state of this table. So is the result.
    #[inline(always)]
    unsafe fn next(&self, state: Self::State, byte: u8) -> Self::State {
        // SAFETY: the same contract.
        unsafe { self.land(self.aim(state, byte)) }
    }

    /// An index into [`Names::ids`].
    fn slot(state: Self::State) -> usize;

    /// # Safety
    /// `state` is a state of this table.
    unsafe fn output(&self, state: Self::State) -> Output;

    /// Needs no load, so that a vector of states can be tested at once.
    fn has_output(&self, state: Self::State) -> bool;

    fn runs(&self) -> &Runs;

    /// As in [`pending_lens`].
    fn pending(&self, state: Self::State) -> u8;

    fn heap_bytes(&self) -> usize;
}

/// How a table's states and the automaton's correspond.
#[derive(Clone, Debug, Default)]
struct Names<S> {
    /// By [`StateId`].
    states: Vec<S>,
    /// By slot. Several slots may stand for one state.
    ids: Vec<StateId>,
}

impl<S> Names<S> {
    fn widen(self, to_any: impl Fn(S) -> AnyState) -> Result<Names<AnyState>, Error> {
        Ok(Names { states: memory::collect(self.states.into_iter().map(to_any))?, ids: self.ids })
    }
}

/// For each state, how far back a match that ends later can have started; 255 if that or more.
fn pending_lens(automaton: &Automaton) -> Result<Vec<u8>, Error> {
    let mut pending = memory::with_capacity(automaton.states().len())?;
    for state in automaton.states() {
        pending.push(match automaton.failure(state) {
            Some(failure) if automaton.edges(state).len() == 0 => pending[failure.index()],
            _ => u8::try_from(automaton.depth(state)).unwrap_or(u8::MAX),
        });
    }
    Ok(pending)
}

/// A table of either kind.
#[derive(Clone, Debug)]
pub(crate) struct Walker {
    kind: Kind,
    classes: ByteClasses,
    longest: usize,
    cpu: Cpu,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a matcher has one, and `Box::new` can abort")]
enum Kind {
    Dfa(Dfa),
    Compact(Compact),
}

/// A state, in the field for its table's kind.
#[derive(Clone, Copy, Debug, Default)]
struct AnyState {
    dfa: u16,
    compact: u32,
}

/// Runs `$body` with the walker's table, and the place of a state's field for that table.
macro_rules! with_table {
    ($walker:expr, $any:expr, |$table:ident, $state:ident| $body:expr) => {
        match &$walker.kind {
            Kind::Dfa($table) => {
                let $state = &mut $any.dfa;
                $body
            }
            Kind::Compact($table) => {
                let $state = &mut $any.compact;
                $body
            }
        }
    };
}
use with_table;

impl Walker {
    pub fn new(automaton: &Automaton, forced: Option<Engine>, cpu: Cpu) -> Result<Self, Error> {
        Self::with_names(automaton, forced, cpu, None)
    }

    /// Also fills in `names`, if given.
    fn with_names(
        automaton: &Automaton,
        forced: Option<Engine>,
        cpu: Cpu,
        names: Option<&mut Names<AnyState>>,
    ) -> Result<Self, Error> {
        let classes = ByteClasses::new(automaton);
        let count = automaton.states().len();
        let dfa_bytes = (count <= dfa::MAX_STATES).then(|| count * classes.count() * 2);
        let any = AnyState::default();
        let kind = if choose::table(dfa_bytes, forced) == Engine::Dfa {
            let (table, own) = Dfa::new(automaton, &classes)?;
            if let Some(names) = names {
                *names = own.widen(|dfa| AnyState { dfa, ..any })?;
            }
            Kind::Dfa(table)
        } else {
            let (table, own) = Compact::new(automaton, &classes)?;
            if let Some(names) = names {
                *names = own.widen(|compact| AnyState { compact, ..any })?;
            }
            Kind::Compact(table)
        };
        let longest = automaton.states().next_back().map_or(0, |state| automaton.depth(state));
        Ok(Self { kind, classes, longest, cpu })
    }

    pub fn engine(&self) -> Engine {
        match self.kind {
            Kind::Dfa(_) => Engine::Dfa,
            Kind::Compact(_) => Engine::Compact,
        }
    }

    /// The length of the longest pattern.
    pub fn longest(&self) -> usize {
        self.longest
    }

    pub fn heap_bytes(&self) -> usize {
        match &self.kind {
            Kind::Dfa(table) => table.heap_bytes(),
            Kind::Compact(table) => table.heap_bytes(),
        }
    }

    /// Whether a pattern occurs in `text`, by a single walk that stops at the first.
    pub fn reaches_output(&self, text: &[u8]) -> bool {
        let mut cursor = self.cursor();
        with_table!(self, cursor.state, |table, state| text.iter().any(|&byte| {
            // SAFETY: the cursor's invariant.
            *state = unsafe { table.next(*state, byte) };
            table.has_output(*state)
        }))
    }

    /// A cursor at the start of a text.
    pub fn cursor(&self) -> Cursor<'_> {
        let mut any = AnyState::default();
        with_table!(self, any, |table, state| *state = table.root());
        Cursor { walker: self, state: any }
    }
}

/// A place in a walk. Invariant: `state` is a state of the walker's table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    walker: &'a Walker,
    state: AnyState,
}

impl Cursor<'_> {
    /// Reads `text[range]` and gives `sink` the matches that end there.
    pub fn scan(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let (start, cpu) = (range.start, self.walker.cpu);
        with_table!(self.walker, self.state, |table, state| {
            let mut visit = |at: usize, path: Path<'_, _>| match sink.tally() {
                Some(tally) => {
                    *tally += cpu.run(
                        #[inline(always)]
                        |_| path.count(),
                    );
                    ControlFlow::Continue(())
                }
                None => cpu.run(
                    #[inline(always)]
                    |_| path.list(start + at, sink),
                ),
            };
            // SAFETY: the cursor's invariant.
            *state = unsafe { lanes::walk(table, *state, &text[range], &mut visit) }?;
        });
        ControlFlow::Continue(())
    }

    /// Moves to the state that a walk from the root has after `text`, reporting nothing.
    pub fn restart(&mut self, text: &[u8]) {
        let barrier = text.iter().rposition(|&byte| self.walker.classes.is_unused(byte));
        let text = &text[barrier.map_or(0, |at| at + 1)..];
        with_table!(self.walker, self.state, |table, state| {
            // SAFETY: the root is a state, and so is each result.
            *state = text.iter().fold(table.root(), |at, &byte| unsafe { table.next(at, byte) });
        });
    }

    /// No match that ends later starts more than this many bytes back.
    pub fn pending(mut self) -> usize {
        match with_table!(self.walker, self.state, |table, state| table.pending(*state)) {
            u8::MAX => self.walker.longest,
            len => usize::from(len),
        }
    }
}

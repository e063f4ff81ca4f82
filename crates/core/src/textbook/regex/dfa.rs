//! The subset construction, carried only as far as the texts need it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nfa::{Nfa, Node};
use super::skip::{Endings, Openings};
use super::symbol::Symbol;

/// The bytes that states may fill before all are forgotten, to be made again on demand.
const MEMORY_CAP: usize = 4 << 20;

/// What a state takes beside its row and its set: its map entry and the allocator's headers.
const STATE_OVERHEAD: usize = 96;

/// A skip ends in mispredicted branches, which cost about as much as reading this many bytes.
const SKIP_COST: usize = 14;
const MAX_SKIP_BUDGET: usize = 16 << 10;

// The columns of a row. One for each character of the alphabet follows these.
/// The characters that the expression does not name.
const OTHER: usize = 0;
/// The answer if the text ends in this state.
const VERDICT: usize = 1;
const ALPHABET: usize = 2;

// A cell holds the offset of the next state's row, or one of these.
const ACCEPT: u32 = u32::MAX - 2;
const REJECT: u32 = u32::MAX - 1;
const UNKNOWN: u32 = u32::MAX;

/// A state of the whole deterministic automaton, as [`Dfa::subsets`] lists them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subset {
    /// The nodes that the [`Nfa`] could be in, ascending. Choices are passed through, not listed.
    pub nodes: Vec<usize>,
    /// Whether the accepting node is among them.
    pub accepting: bool,
    /// The next state on each character of [`Dfa::alphabet`]. `None` is the empty set.
    pub next: Vec<Option<usize>>,
    /// The next state on any other character.
    pub other: Option<usize>,
}

/// One table look-up for each character. A state is a set of the [`Nfa`]'s nodes.
///
/// States are made when a text first reaches them, and are all dropped when they fill 4 MiB. So an
/// expression with exponentially many states takes O(nodes × text) time, and no more memory.
///
/// ```
/// use pmatch::regex::{Dfa, Nfa};
///
/// let nfa = Nfa::new("a?b")?;
/// let mut dfa = Dfa::new(&nfa);
/// assert!(dfa.is_match("aéb".as_bytes()));
/// assert!(!dfa.is_match(b"ab"));
/// # Ok::<(), pmatch::regex::SyntaxError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dfa<'n> {
    nfa: &'n Nfa,
    alphabet: Vec<Symbol>,
    /// By [`Symbol::code`], as far as the alphabet's last.
    columns: Vec<u32>,
    openings: Option<Openings>,
    /// The bytes that skipping has saved, less its cost. Skipping stops when this runs out.
    skip_budget: usize,
    endings: Endings,
    /// A row for each state. The start state's comes first, and is never dropped.
    table: Vec<u32>,
    sets: Vec<Arc<[usize]>>,
    row_of_set: FxHashMap<Arc<[usize]>, u32>,
    pub(super) memory_used: usize,
    memory_cap: usize,
    /// Scratch space for [`Nfa::closure`].
    reached: Vec<bool>,
}

impl<'n> Dfa<'n> {
    /// Makes the start state.
    pub fn new(nfa: &'n Nfa) -> Self {
        Self::with_memory_cap(nfa, MEMORY_CAP)
    }

    pub(super) fn with_memory_cap(nfa: &'n Nfa, memory_cap: usize) -> Self {
        let literal = |node: &Node| match *node {
            Node::Literal(symbol, _) => Some(symbol),
            _ => None,
        };
        let mut alphabet: Vec<Symbol> = nfa.nodes().iter().filter_map(literal).collect();
        alphabet.sort_unstable();
        alphabet.dedup();
        let codes = alphabet.iter().map(|symbol| symbol.code());
        let mut columns = vec![OTHER as u32; codes.clone().fold(0xFF, usize::max) + 1];
        codes.zip(ALPHABET as u32..).for_each(|(code, column)| columns[code] = column);
        let mut reached = vec![false; nfa.nodes().len()];
        let start = nfa.closure(vec![nfa.start()], &mut reached);
        let mut dfa = Self {
            nfa,
            alphabet,
            columns,
            openings: Openings::new(nfa, &mut reached),
            skip_budget: MAX_SKIP_BUDGET,
            endings: Endings::new(nfa),
            table: Vec::new(),
            sets: Vec::new(),
            row_of_set: FxHashMap::default(),
            memory_used: 0,
            memory_cap,
            reached,
        };
        dfa.state(&start);
        dfa
    }

    /// The characters that the expression names, ascending.
    pub fn alphabet(&self) -> &[Symbol] {
        &self.alphabet
    }

    /// Whether the automaton accepts `text`.
    #[inline]
    pub fn is_match(&mut self, text: &[u8]) -> bool {
        !self.endings.rule_out(text) && self.read(text)
    }

    #[inline]
    fn read(&mut self, mut text: &[u8]) -> bool {
        let mut row = 0;
        loop {
            let (mut skipped, mut skips) = (0, 0);
            // Two copies of the loop, so that the plain one tests for nothing else.
            let cell = match &self.openings {
                None => self.follow(row, &mut text, |_, text| text),
                Some(openings) => self.follow(row, &mut text, |row, text| {
                    if row != 0 {
                        return text;
                    }
                    let rest = openings.skip(text);
                    (skipped, skips) = (skipped + text.len() - rest.len(), skips + 1);
                    rest
                }),
            };
            if skips > 0 {
                match (self.skip_budget + skipped).checked_sub(skips * SKIP_COST) {
                    Some(budget) => self.skip_budget = budget.min(MAX_SKIP_BUDGET),
                    None => self.openings = None,
                }
            }
            match if self.table[cell] == UNKNOWN { self.fill(cell) } else { self.table[cell] } {
                ACCEPT => return true,
                REJECT => return false,
                next => row = next as usize,
            }
        }
    }

    /// Reads `text` for as long as cells hold states, and returns the first cell that does not.
    #[inline(always)]
    fn follow<'t>(
        &self,
        mut row: usize,
        text: &mut &'t [u8],
        mut skip: impl FnMut(usize, &'t [u8]) -> &'t [u8],
    ) -> usize {
        let (table, columns) = (&self.table[..], &self.columns[..]);
        loop {
            let column;
            (column, *text) = match skip(row, text) {
                [byte @ ..0x80, rest @ ..] => (columns[usize::from(*byte)], rest),
                rest => {
                    let Some((symbol, len)) = Symbol::first(rest) else { return row + VERDICT };
                    (columns.get(symbol.code()).map_or(OTHER as u32, |&it| it), &rest[len..])
                }
            };
            match table[row + column as usize] {
                ACCEPT.. => return row + column as usize,
                next => row = next as usize,
            }
        }
    }

    /// The whole automaton, breadth first from the start, or `None` if it passes 4 MiB.
    ///
    /// ```
    /// use pmatch::regex::{Dfa, Nfa};
    ///
    /// let states = Dfa::new(&Nfa::new("a+")?).subsets().expect("it is small");
    /// assert_eq!((states[0].accepting, states[1].accepting), (false, true));
    /// assert_eq!((states[1].next[0], states[1].other), (Some(1), None));
    /// # Ok::<(), pmatch::regex::SyntaxError>(())
    /// ```
    pub fn subsets(&mut self) -> Option<Vec<Subset>> {
        self.forget_states();
        let width = self.width();
        let mut subsets = Vec::new();
        while let Some(nodes) = self.sets.get(subsets.len()).cloned() {
            let row = subsets.len() * width;
            let mut next = Vec::new();
            for column in (ALPHABET..width).chain([OTHER]) {
                if self.is_full() {
                    return None;
                }
                let set = self.successors(row, column);
                next.push((!set.is_empty()).then(|| self.state(&set) as usize / width));
            }
            let (other, accepting) = (next.pop().flatten(), self.table[row + VERDICT] == ACCEPT);
            subsets.push(Subset { nodes: nodes.to_vec(), accepting, next, other });
        }
        Some(subsets)
    }

    fn is_full(&self) -> bool {
        self.memory_used > self.memory_cap
    }

    fn width(&self) -> usize {
        ALPHABET + self.alphabet.len()
    }

    #[cold]
    fn fill(&mut self, cell: usize) -> u32 {
        let column = cell % self.width();
        let row = cell - column;
        let set = self.successors(row, column);
        let next = if self.nfa.accepts_early() && self.table[row + VERDICT] == ACCEPT {
            ACCEPT
        } else if set.is_empty() {
            REJECT
        } else if self.is_full() {
            // The cell is forgotten with its row.
            self.forget_states();
            return self.state(&set);
        } else {
            self.state(&set)
        };
        self.table[cell] = next;
        next
    }

    /// The set that follows the state at `row` on the characters of `column`.
    fn successors(&mut self, row: usize, column: usize) -> Vec<usize> {
        let symbol = column.checked_sub(ALPHABET).map(|index| self.alphabet[index]);
        let set = self.sets[row / self.width()].iter();
        let moved = set.filter_map(|&node| self.nfa.nodes()[node].read(symbol)).collect();
        self.nfa.closure(moved, &mut self.reached)
    }

    /// The row of the state for `set`, which is made if it is new.
    fn state(&mut self, set: &[usize]) -> u32 {
        if let Some(&row) = self.row_of_set.get(set) {
            return row;
        }
        let row = self.table.len();
        let accepting = set.iter().any(|&node| self.nfa.nodes()[node] == Node::Accept);
        self.table.resize(row + self.width(), UNKNOWN);
        self.table[row + VERDICT] = if accepting { ACCEPT } else { REJECT };
        self.memory_used += size_of_val(&self.table[row..]) + size_of_val(set) + STATE_OVERHEAD;
        let set = Arc::<[usize]>::from(set);
        self.sets.push(Arc::clone(&set));
        self.row_of_set.insert(set, row as u32);
        row as u32
    }

    fn forget_states(&mut self) {
        let start = Arc::clone(&self.sets[0]);
        self.table.clear();
        self.sets.clear();
        self.row_of_set.clear();
        self.memory_used = 0;
        self.state(&start);
    }
}

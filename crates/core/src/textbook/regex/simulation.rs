//! Running the nondeterministic automaton with a double-ended queue.

use std::collections::VecDeque;

use super::nfa::{Nfa, Node};
use super::symbol::Symbol;

/// An item of the queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// A place in [`Nfa::nodes`].
    State(usize),
    /// The `+` that parts the states for this character from those for the next.
    Marker,
}

/// One step of a [`Simulation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The front of the queue is about to be taken.
    Take {
        /// The offset of the current character, or the text's length after the last.
        at: usize,
        /// The queue, which is never empty.
        queue: &'a VecDeque<Entry>,
    },
    /// A successor of the state just taken joined the queue: in front after a choice, else behind.
    Enter(usize),
    /// A successor stayed out, because it has been in the queue for the same character.
    Skip(usize),
}

/// Follows every path through an [`Nfa`] at once, in O(states × text) time.
///
/// ```
/// use pmatch::regex::{Nfa, Simulation};
///
/// let nfa = Nfa::new("(a*)*b")?;
/// let mut simulation = Simulation::new(&nfa);
/// assert!(simulation.is_match(b"aab"));
/// assert!(!simulation.is_match(b"aaa"));
/// # Ok::<(), pmatch::regex::SyntaxError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Simulation<'n> {
    nfa: &'n Nfa,
    queue: VecDeque<Entry>,
    /// Counts characters over all texts, so that `entered` never needs clearing.
    round: u64,
    /// The last even and the last odd round for which each state entered the queue.
    entered: Vec<[u64; 2]>,
}

impl<'n> Simulation<'n> {
    /// Makes the queue, which serves any number of texts.
    pub fn new(nfa: &'n Nfa) -> Self {
        Self { nfa, queue: VecDeque::new(), round: 0, entered: vec![[0; 2]; nfa.nodes().len()] }
    }

    /// Whether the automaton accepts `text`.
    pub fn is_match(&mut self, text: &[u8]) -> bool {
        self.run(text, |_| {})
    }

    /// Like [`is_match`](Self::is_match), and tells `observer` each step.
    pub fn run(&mut self, text: &[u8], mut observer: impl FnMut(Event<'_>)) -> bool {
        // The last text may have left states behind for the round after its own.
        self.round += 2;
        self.queue.clear();
        self.queue.extend([Entry::State(self.nfa.start()), Entry::Marker]);
        self.admit(self.nfa.start(), self.round, &mut |_| {});

        let mut at = 0;
        let mut current = Symbol::first(text);
        loop {
            observer(Event::Take { at, queue: &self.queue });
            let Some(Entry::State(state)) = self.queue.pop_front() else {
                let Some((_, len)) = current.filter(|_| !self.queue.is_empty()) else {
                    return false;
                };
                at += len;
                current = Symbol::first(&text[at..]);
                self.round += 1;
                self.queue.push_back(Entry::Marker);
                continue;
            };
            match self.nfa.nodes()[state] {
                Node::Accept if current.is_none() || self.nfa.accepts_early() => return true,
                Node::Choice(first, second) => {
                    for next in [second, first] {
                        if self.admit(next, self.round, &mut observer) {
                            self.queue.push_front(Entry::State(next));
                        }
                    }
                }
                node => {
                    if let Some(next) = current.and_then(|(symbol, _)| node.read(Some(symbol)))
                        && self.admit(next, self.round + 1, &mut observer)
                    {
                        self.queue.push_back(Entry::State(next));
                    }
                }
            }
        }
    }

    /// Lets a state in once a round. Without that, `(a*)*` would go round for ever.
    fn admit(&mut self, state: usize, round: u64, observer: &mut impl FnMut(Event<'_>)) -> bool {
        let last = std::mem::replace(&mut self.entered[state][(round % 2) as usize], round);
        observer(if last == round { Event::Skip(state) } else { Event::Enter(state) });
        last != round
    }
}

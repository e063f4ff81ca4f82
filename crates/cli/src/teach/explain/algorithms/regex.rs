//! A regular expression's two automata.

use std::io;

use pmatch::regex::{Dfa, Nfa, Node, Subset, Symbol};

use super::simulation;
use crate::teach::draw::Part;
use crate::teach::explain::lesson::{
    Captions, Cell, Highlight, Lesson, Show, Step, Table, Totals, row,
};
use crate::teach::glyph::{self, dfa_state, of_symbol};

/// A longer table of the DFA would teach nothing.
const MOST_DFA_STATES: usize = 100;

pub struct RegexLesson<'n> {
    nfa: &'n Nfa,
    alphabet: Vec<Symbol>,
    subsets: Option<Vec<Subset>>,
}

impl<'n> RegexLesson<'n> {
    pub fn new(nfa: &'n Nfa) -> Self {
        let mut dfa = Dfa::new(nfa);
        let subsets = dfa.subsets().filter(|subsets| subsets.len() <= MOST_DFA_STATES);
        Self { nfa, alphabet: dfa.alphabet().to_vec(), subsets }
    }

    fn nfa_table(&self) -> Table {
        let mut rows = vec![row("node", ["reads", "next1", "next2"].map(Cell::plain))];
        for (index, &node) in self.nfa.nodes().iter().enumerate() {
            let (reads, first, second) = match node {
                Node::Literal(symbol, next) => (of_symbol(symbol), Some(next), None),
                Node::Any(next) => ("(any)".to_owned(), Some(next), None),
                Node::Choice(first, second) => ("(choice)".to_owned(), Some(first), Some(second)),
                Node::Accept => ("(accept)".to_owned(), None, None),
            };
            let edge = |next: Option<usize>| {
                next.map_or(Cell::plain("-"), |next| Cell::of(Part::Edge(index, next), next))
            };
            let number = Cell::of(Part::State(index), index);
            rows.push(vec![number, Cell::Plain(reads), edge(first), edge(second)]);
        }
        let key = format!(
            "Each character and operator makes a node, in the order written. \
             A choice reads nothing and goes both ways. The start is node {}.",
            self.nfa.start()
        );
        Table { heading: "NFA", key, rows }
    }

    fn dfa_table(&self) -> Table {
        let Some(subsets) = &self.subsets else {
            let key = format!("It has more than {MOST_DFA_STATES} states, so they are not listed.");
            return Table { heading: "DFA", key, rows: Vec::new() };
        };
        let mut headings = row("state", ["nodes", "accepts"].map(Cell::plain));
        headings.extend(self.alphabet.iter().map(|&symbol| Cell::Plain(of_symbol(symbol))));
        headings.push(Cell::plain("other"));
        let mut rows = vec![headings];
        for (index, subset) in subsets.iter().enumerate() {
            let mut cells = vec![
                Cell::of(Part::Subset(index), dfa_state(index)),
                Cell::Plain(glyph::set(&subset.nodes)),
                Cell::plain(if subset.accepting { "yes" } else { "no" }),
            ];
            let targets = subset.next.iter().chain([&subset.other]).enumerate();
            cells.extend(
                targets.map(|(column, &it)| Cell::of(Part::Entry(index, column), name(it))),
            );
            rows.push(cells);
        }
        let key = "A state is a set of nodes that the NFA could be in, once it has passed through \
                   all choices. The start is A, and - is the empty set.";
        Table { heading: "DFA", key: key.to_owned(), rows }
    }

    /// Adds what the DFA does beside `step`, and returns the state that it is in afterwards.
    ///
    /// It reads a character when the NFA is done with it, even if that leaves the NFA no state.
    fn follow_dfa(
        &self,
        subset: &Subset,
        from: usize,
        next: Option<Symbol>,
        step: &mut Step,
    ) -> Option<usize> {
        let Some(symbol) = next.filter(|_| step.queue[0] == simulation::MARKER) else {
            step.aside = Some(format!("the DFA is in state {}", dfa_state(from)));
            step.highlights.push((Part::Subset(from), Highlight::Current));
            return Some(from);
        };
        let column = self.alphabet.binary_search(&symbol).unwrap_or(self.alphabet.len());
        let to = *subset.next.get(column).unwrap_or(&subset.other);
        let goes =
            format!("the DFA reads {} and goes from {} to", of_symbol(symbol), dfa_state(from));
        step.highlights.push((Part::Entry(from, column), Highlight::Used));
        if let Some(to) = to {
            step.aside = Some(format!("{goes} {}", dfa_state(to)));
            step.highlights.push((Part::Subset(to), Highlight::Current));
        } else {
            step.reason.after += &format!("; {goes} the empty set");
        }
        to
    }
}

impl Lesson for RegexLesson<'_> {
    fn captions(&self) -> Captions {
        Captions {
            title: "Regular expression",
            idea: "Follow every path at once. The queue holds the states for this character, \
                   then a +, then those for the next. The text must match as a whole.",
            key: "Each row shows the queue, then the state taken from its front, then the move. States \
                  before + are for the character in [ ], and those after it are for the next. A \
                  state enters once for each.",
            lead: "state",
            unit: "comparison",
        }
    }

    fn tables(&self) -> Vec<Table> {
        vec![self.nfa_table(), self.dfa_table()]
    }

    fn search(&self, text: &[u8], show: &mut Show) -> io::Result<()> {
        let symbols: Vec<Symbol> = glyph::symbols(text).map(|(_, symbol)| symbol).collect();
        let mut state = Some(0);
        simulation::narrate(self.nfa, text, &mut |mut step| {
            if let (Some(subsets), Some(from)) = (&self.subsets, state) {
                let next = symbols.get(step.looked_at.start).copied();
                state = self.follow_dfa(&subsets[from], from, next, &mut step);
            }
            show(step)
        })
    }

    fn verdict(&self, _: &[u8], totals: &Totals) -> String {
        if totals.found > 0 { "The text matches." } else { "The text does not match." }.to_owned()
    }
}

fn name(state: Option<usize>) -> String {
    state.map_or("-".to_owned(), dfa_state)
}

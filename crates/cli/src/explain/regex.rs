//! A regular expression's two automata, and the queue that runs the first.

use std::collections::VecDeque;
use std::io;

use pmatch::regex::{Dfa, Entry, Event, Nfa, Node, Simulation, Subset, Symbol};

use super::strip::{EQUAL, FOUND, UNEQUAL};
use crate::glyph::{self, dfa_state, of_symbol};
use crate::page::{FAINT, HEADING, Page, pad, row};

/// A longer table of the DFA would teach nothing.
const MOST_DFA_STATES: usize = 100;

pub fn explain(page: &mut Page, nfa: &Nfa, text: Option<&[u8]>) -> io::Result<()> {
    nfa_table(page, nfa)?;
    let mut dfa = Dfa::new(nfa);
    let subsets = dfa.subsets().filter(|subsets| subsets.len() <= MOST_DFA_STATES);
    match &subsets {
        Some(subsets) => dfa_table(page, dfa.alphabet(), subsets)?,
        None => page.section(
            "DFA",
            &format!("It has more than {MOST_DFA_STATES} states, so they are not listed."),
        )?,
    }
    let Some(text) = text else { return Ok(()) };

    page.section(
        "Steps",
        "A row for each state taken from the front of the queue. Those before + are for the \
         character in [ ], and those after it are for the next. A state enters once for each.",
    )?;
    let symbols: Vec<Symbol> = glyph::symbols(text).map(|(_, symbol)| symbol).collect();
    let dfa_path = subsets.map(|subsets| path(dfa.alphabet(), &subsets, &symbols));
    // Room for every node once is enough for nearly all queues, and a longer one wraps.
    let queue_width = (3 * nfa.nodes().len() + 3).min(page.width / 3);
    let mut steps = Steps { page, nfa, symbols, dfa_path, queue_width, position: 0, step: None };
    steps.page.line(&steps.page.paint(FAINT, &(steps.columns("queue", "state") + "move")))?;
    steps.heading()?;

    let mut printed = Ok(());
    let accepted = Simulation::new(nfa).run(text, |event| {
        if printed.is_ok() {
            printed = steps.observe(event);
        }
    });
    printed?;
    steps.print_step()?;
    page.line("")?;
    page.line(if accepted { "The text matches." } else { "The text does not match." })
}

fn nfa_table(page: &mut Page, nfa: &Nfa) -> io::Result<()> {
    page.section(
        "NFA",
        &format!(
            "Each character and operator makes a node, in the order written. \
             A choice reads nothing and goes both ways. The start is node {}.",
            nfa.start()
        ),
    )?;
    let mut rows = vec![row("node", ["reads", "next1", "next2"])];
    for (index, &node) in nfa.nodes().iter().enumerate() {
        let (reads, first, second) = match node {
            Node::Literal(symbol, next) => (of_symbol(symbol), Some(next), None),
            Node::Any(next) => ("(any)".to_owned(), Some(next), None),
            Node::Choice(first, second) => ("(choice)".to_owned(), Some(first), Some(second)),
            Node::Accept => ("(accept)".to_owned(), None, None),
        };
        let show = |next: Option<usize>| next.map_or("-".to_owned(), |next| next.to_string());
        rows.push(row(index, [reads, show(first), show(second)]));
    }
    page.table(&rows)
}

fn dfa_table(page: &mut Page, alphabet: &[Symbol], subsets: &[Subset]) -> io::Result<()> {
    page.section(
        "DFA",
        "A state is a set of nodes that the NFA could be in, once it has passed through all \
         choices. The start is A, and - is the empty set.",
    )?;
    let mut headings = row("state", ["nodes", "accepts"]);
    headings.extend(alphabet.iter().map(|&symbol| of_symbol(symbol)).chain(["other".to_owned()]));
    let mut rows = vec![headings];
    for (index, subset) in subsets.iter().enumerate() {
        let accepts = if subset.accepting { "yes" } else { "no" };
        let mut cells = row(dfa_state(index), [&glyph::set(&subset.nodes), accepts]);
        cells.extend(subset.next.iter().chain([&subset.other]).map(|&next| name(next)));
        rows.push(cells);
    }
    page.table(&rows)
}

fn name(state: Option<usize>) -> String {
    state.map_or("-".to_owned(), dfa_state)
}

/// The DFA's state at each position of a text.
fn path(alphabet: &[Symbol], subsets: &[Subset], text: &[Symbol]) -> Vec<Option<usize>> {
    let mut path = vec![Some(0)];
    for (position, symbol) in text.iter().enumerate() {
        path.push(path[position].and_then(|state| {
            let Subset { next, other, .. } = &subsets[state];
            alphabet.binary_search(symbol).map_or(*other, |column| next[column])
        }));
    }
    path
}

/// A state that has been taken from the queue, and what has come of it so far.
struct Step {
    queue: String,
    state: usize,
    entered: Vec<usize>,
    skipped: Vec<usize>,
}

struct Steps<'a, 'o> {
    page: &'a mut Page<'o>,
    nfa: &'a Nfa,
    symbols: Vec<Symbol>,
    dfa_path: Option<Vec<Option<usize>>>,
    queue_width: usize,
    /// In characters.
    position: usize,
    step: Option<Step>,
}

impl Steps<'_, '_> {
    fn observe(&mut self, event: Event<'_>) -> io::Result<()> {
        match (event, &mut self.step) {
            (Event::Take { queue, .. }, _) => {
                self.print_step()?;
                self.take(queue)?;
            }
            // A choice puts its second successor in front first, so this is the queue's order.
            (Event::Enter(state), Some(step)) => step.entered.insert(0, state),
            (Event::Skip(state), Some(step)) => step.skipped.insert(0, state),
            _ => {}
        }
        Ok(())
    }

    fn take(&mut self, entries: &VecDeque<Entry>) -> io::Result<()> {
        let spell = |entry: &Entry| match entry {
            Entry::State(state) => state.to_string(),
            Entry::Marker => "+".to_owned(),
        };
        let queue = format!("({})", entries.iter().map(spell).collect::<Vec<_>>().join(" "));
        if let Entry::State(state) = entries[0] {
            self.step = Some(Step { queue, state, entered: Vec::new(), skipped: Vec::new() });
            Ok(())
        } else if entries.len() == 1 {
            self.row(&queue, "+", &self.page.paint(UNEQUAL, "no state is left"))
        } else {
            self.row(&queue, "+", "next character; + to the back")?;
            self.position += 1;
            self.heading()
        }
    }

    fn print_step(&mut self) -> io::Result<()> {
        let Some(Step { queue, state, entered, skipped }) = self.step.take() else { return Ok(()) };
        let list = |states: &[usize]| states.iter().map(usize::to_string).collect::<Vec<_>>();
        let successors = |end: &str| {
            let entered = (!entered.is_empty()).then(|| list(&entered).join(" and ") + end);
            let skipped = list(&skipped).into_iter().map(|state| state + " has entered already");
            entered.into_iter().chain(skipped).collect::<Vec<_>>().join("; ")
        };
        let reason = match (self.nfa.nodes()[state], self.symbols.get(self.position)) {
            (Node::Choice(..), _) => format!("choice: {}", successors(" to the front")),
            (Node::Accept, None) => self.page.paint(FOUND, "ACCEPT, at the end of the text"),
            (Node::Accept, Some(_)) => "would accept, but the text goes on".to_owned(),
            (_, None) => "no character is left to read".to_owned(),
            (Node::Literal(expected, _), Some(&seen)) if seen != expected => {
                format!("{} ≠ {}: dropped", of_symbol(seen), of_symbol(expected))
            }
            (_, Some(&seen)) => {
                let reads = self.page.paint(EQUAL, &format!("reads {}", of_symbol(seen)));
                format!("{reads}: {}", successors(" to the back"))
            }
        };
        self.row(&queue, &state.to_string(), &reason)
    }

    fn columns(&self, queue: &str, state: &str) -> String {
        format!("  {}  {state:>5}  ", pad(queue, self.queue_width))
    }

    fn row(&mut self, queue: &str, state: &str, reason: &str) -> io::Result<()> {
        if queue.len() <= self.queue_width {
            return self.page.beside(&self.columns(queue, state), reason);
        }
        self.page.beside("  ", queue)?;
        self.page.beside(&self.columns("", state), reason)
    }

    /// The position, the text around it, and where the DFA would be.
    fn heading(&mut self) -> io::Result<()> {
        let (before, after) = self.symbols.split_at(self.position);
        let room = self.page.width / 5;
        let current = after.first().map_or("end".to_owned(), |&symbol| of_symbol(symbol));
        let before: String = clip(before.iter().rev(), room).into_iter().rev().collect();
        let after: String = clip(after.iter().skip(1), room).concat();
        let place = format!("position {}: {before}[{current}]{after}", self.position);
        let dfa = (self.dfa_path.as_ref())
            .map(|path| format!("  (the DFA is in state {})", name(path[self.position])));
        let line = self.page.paint(HEADING, &place) + &dfa.unwrap_or_default();
        self.page.paragraph(&line)
    }
}

/// As many of `symbols` as fill `room` columns, then `…` if there are more.
fn clip<'a>(symbols: impl Iterator<Item = &'a Symbol>, room: usize) -> Vec<String> {
    let (mut glyphs, mut used) = (Vec::new(), 0);
    for glyph in symbols.map(|&symbol| of_symbol(symbol)) {
        used += glyph::width(&glyph);
        if used > room {
            glyphs.push("…".to_owned());
            break;
        }
        glyphs.push(glyph);
    }
    glyphs
}

//! The queue that runs a regular expression's NFA: a step for each entry that leaves it.

use std::io;

use pmatch::regex::{Entry, Event, Nfa, Node, Simulation, Symbol};

use crate::teach::draw::Part;
use crate::teach::explain::lesson::{Light, Reason, Show, Step, Tone};
use crate::teach::glyph::{self, of_symbol};

/// What parts the states for this character from those for the next.
pub const MARKER: &str = "+";

pub fn narrate(nfa: &Nfa, text: &[u8], show: &mut Show) -> io::Result<()> {
    let symbols = glyph::symbols(text).map(|(_, symbol)| symbol).collect();
    let mut narrator = Narrator { nfa, symbols, position: 0, comparisons: 0 };
    // A turn is over when the next begins, or the run ends.
    let (mut turn, mut shown) = (None::<Turn>, Ok(()));
    let mut finish = |turn: Option<Turn>| {
        if let (Some(turn), Ok(())) = (turn, &shown) {
            shown = show(narrator.step(&turn));
        }
    };
    Simulation::new(nfa).run(text, |event| match (event, &mut turn) {
        (Event::Take { queue, .. }, turn) => {
            finish(turn.replace(Turn { queue: queue.clone().into(), ..Turn::default() }));
        }
        // A choice puts its second successor in front first, so this is the queue's order.
        (Event::Enter(state), Some(turn)) => turn.entered.insert(0, state),
        (Event::Skip(state), Some(turn)) => turn.skipped.insert(0, state),
        _ => {}
    });
    finish(turn);
    shown
}

/// The queue before its front was taken, and what came of that.
#[derive(Default)]
struct Turn {
    queue: Vec<Entry>,
    entered: Vec<usize>,
    skipped: Vec<usize>,
}

impl Turn {
    /// `1 and 2 to the front; 3 has entered already`.
    fn successors(&self, end: &str) -> String {
        let entered = self.entered.iter().map(usize::to_string).collect::<Vec<_>>().join(" and ");
        let entered = (!entered.is_empty()).then(|| format!("{entered} to the {end}"));
        let skipped = self.skipped.iter().map(|state| format!("{state} has entered already"));
        entered.into_iter().chain(skipped).collect::<Vec<_>>().join("; ")
    }
}

struct Narrator<'n> {
    nfa: &'n Nfa,
    symbols: Vec<Symbol>,
    /// In characters.
    position: usize,
    comparisons: u64,
}

impl Narrator<'_> {
    fn step(&mut self, turn: &Turn) -> Step<'static> {
        let at = self.position;
        let mut step = match turn.queue[0] {
            Entry::State(state) => self.take_state(state, turn),
            Entry::Marker => self.take_marker(turn),
        };
        let name = |entry: &Entry| match entry {
            Entry::State(state) => state.to_string(),
            Entry::Marker => MARKER.to_owned(),
        };
        step.queue = turn.queue.iter().map(name).collect();
        Step { looked_at: at..at + 1, equal: 0..at, comparisons: self.comparisons, ..step }
    }

    fn take_marker(&mut self, turn: &Turn) -> Step<'static> {
        let (reason, sentence) = if turn.queue.len() == 1 {
            let reason = Reason::stressed(Tone::Unequal, "no state is left", "");
            (reason, "Only the + is left, so every path has ended without accepting.")
        } else {
            self.position += 1;
            let sentence = "The + is in front, so every state has had its turn at this character. \
                            Those behind it go on with the next.";
            ("next character; + to the back".into(), sentence)
        };
        Step { reason, sentence: sentence.to_owned(), ..Step::default() }
    }

    fn take_state(&mut self, state: usize, turn: &Turn) -> Step<'static> {
        let mut step = Step { lead: Some(state), ..Step::default() };
        let (node, seen) = (self.nfa.nodes()[state], self.symbols.get(self.position));
        let reads = matches!(node, Node::Literal(..) | Node::Any(_));
        self.comparisons += u64::from(reads && seen.is_some());
        let (reason, meaning): (Reason, String) = match (node, seen) {
            (Node::Choice(..), _) => (
                format!("choice: {}", turn.successors("front")).into(),
                "is a choice and reads nothing, so its successors try this same character".into(),
            ),
            (Node::Accept, None) => {
                step.found = Some(0..self.symbols.len());
                let reason = Reason::stressed(Tone::Found, "ACCEPT, at the end of the text", "");
                (reason, "accepts, and the whole text has been read".into())
            }
            (Node::Accept, Some(_)) => (
                "would accept, but the text goes on".into(),
                "accepts only at the end of the text, so this path ends".into(),
            ),
            (_, None) => (
                "no character is left to read".into(),
                "needs a character and the text has no more, so this path ends".into(),
            ),
            (Node::Literal(expected, _), Some(&seen)) if seen != expected => {
                step.mismatch = Some(self.position);
                let (seen, expected) = (of_symbol(seen), of_symbol(expected));
                let meaning = format!("needs ‘{expected}’, not ‘{seen}’, so this path ends");
                (format!("{seen} ≠ {expected}: dropped").into(), meaning)
            }
            (_, Some(&seen)) => {
                let (seen, after) = (of_symbol(seen), format!(": {}", turn.successors("back")));
                let meaning =
                    format!("reads ‘{seen}’, so its successor waits for the next character");
                (Reason::stressed(Tone::Equal, format!("reads {seen}"), after), meaning)
            }
        };
        let mut sentence = format!("State {state} {meaning}.");
        if !turn.skipped.is_empty() {
            sentence += " A state enters only once for each character.";
        }
        let successors = turn.entered.iter().chain(&turn.skipped);
        step.lights.extend(successors.map(|&next| (Part::Edge(state, next), Light::Used)));
        step.lights.push((Part::State(state), Light::Current));
        Step { reason, sentence, ..step }
    }
}

//! The queue that runs a regular expression's NFA: a step for each entry that leaves it.

use std::io;

use pmatch::regex::{Entry, Event, Nfa, Node, Simulation, Symbol};

use crate::teach::draw::Part;
use crate::teach::explain::lesson::{Highlight, Reason, Show, Step, Tone};
use crate::teach::glyph::{self, of_symbol};

/// What parts the states for this character from those for the next.
pub const MARKER: &str = "+";

pub fn narrate(nfa: &Nfa, text: &[u8], show: &mut Show) -> io::Result<()> {
    let symbols = glyph::symbols(text).map(|(_, symbol)| symbol).collect();
    let mut writer = StepWriter { nfa, symbols, position: 0, comparisons: 0 };
    // What came of one entry is known only when the next is taken, or the run ends.
    let (mut dequeued, mut shown) = (None::<Dequeued>, Ok(()));
    let mut finish = |dequeued: Option<Dequeued>| {
        if let (Some(dequeued), Ok(())) = (dequeued, &shown) {
            shown = show(writer.step(&dequeued));
        }
    };
    Simulation::new(nfa).run(text, |event| match (event, &mut dequeued) {
        (Event::Take { queue, .. }, dequeued) => {
            finish(
                dequeued.replace(Dequeued { queue: queue.clone().into(), ..Dequeued::default() }),
            );
        }
        // A choice puts its second successor in front first, so this is the queue's order.
        (Event::Enter(state), Some(dequeued)) => dequeued.entered.insert(0, state),
        (Event::Skip(state), Some(dequeued)) => dequeued.skipped.insert(0, state),
        _ => {}
    });
    finish(dequeued);
    shown
}

/// The queue before its front was taken, and what came of that.
#[derive(Default)]
struct Dequeued {
    queue: Vec<Entry>,
    entered: Vec<usize>,
    skipped: Vec<usize>,
}

impl Dequeued {
    /// `1 and 2 to the front; 3 has entered already`.
    fn successors(&self, end: &str) -> String {
        let entered = self.entered.iter().map(usize::to_string).collect::<Vec<_>>().join(" and ");
        let entered = (!entered.is_empty()).then(|| format!("{entered} to the {end}"));
        let skipped = self.skipped.iter().map(|state| format!("{state} has entered already"));
        entered.into_iter().chain(skipped).collect::<Vec<_>>().join("; ")
    }
}

struct StepWriter<'n> {
    nfa: &'n Nfa,
    symbols: Vec<Symbol>,
    /// In characters.
    position: usize,
    comparisons: u64,
}

impl StepWriter<'_> {
    fn step(&mut self, dequeued: &Dequeued) -> Step<'static> {
        let at = self.position;
        let mut step = match dequeued.queue[0] {
            Entry::State(state) => self.take_state(state, dequeued),
            Entry::Marker => self.take_marker(dequeued),
        };
        let name = |entry: &Entry| match entry {
            Entry::State(state) => state.to_string(),
            Entry::Marker => MARKER.to_owned(),
        };
        step.queue = dequeued.queue.iter().map(name).collect();
        Step { looked_at: at..at + 1, equal: 0..at, comparisons: self.comparisons, ..step }
    }

    fn take_marker(&mut self, dequeued: &Dequeued) -> Step<'static> {
        let (reason, sentence) = if dequeued.queue.len() == 1 {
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

    fn take_state(&mut self, state: usize, dequeued: &Dequeued) -> Step<'static> {
        let mut step = Step { lead: Some(state), ..Step::default() };
        let (node, seen) = (self.nfa.nodes()[state], self.symbols.get(self.position));
        let reads = matches!(node, Node::Literal(..) | Node::Any(_));
        self.comparisons += u64::from(reads && seen.is_some());
        let (reason, meaning): (Reason, String) = match (node, seen) {
            (Node::Choice(..), _) => (
                format!("choice: {}", dequeued.successors("front")).into(),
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
                let (seen, after) = (of_symbol(seen), format!(": {}", dequeued.successors("back")));
                let meaning =
                    format!("reads ‘{seen}’, so its successor waits for the next character");
                (Reason::stressed(Tone::Equal, format!("reads {seen}"), after), meaning)
            }
        };
        let mut sentence = format!("State {state} {meaning}.");
        if !dequeued.skipped.is_empty() {
            sentence += " A state enters only once for each character.";
        }
        let successors = dequeued.entered.iter().chain(&dequeued.skipped);
        step.highlights.extend(successors.map(|&next| (Part::Edge(state, next), Highlight::Used)));
        step.highlights.push((Part::State(state), Highlight::Current));
        Step { reason, sentence, ..step }
    }
}

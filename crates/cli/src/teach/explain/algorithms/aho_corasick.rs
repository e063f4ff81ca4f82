//! Aho-Corasick's table and search.

use std::io;

use pmatch::classic::Event;

use super::construction::Construction;
use super::course;
use crate::teach::draw::Part;
use crate::teach::explain::lesson::{
    Captions, Cell, Chapter, Highlight, Lesson, Reason, Show, Step, Table, narrate, row,
};
use crate::teach::glyph::{self, of_byte, quoted, quoted_string};
use crate::teach::subject::Subject;

pub struct AhoCorasickLesson<'s>(Construction<'s>);

impl<'s> AhoCorasickLesson<'s> {
    pub fn new(subject: &'s Subject) -> anyhow::Result<Self> {
        Ok(Self(Construction::run(subject)?))
    }

    fn state_row(&self, number: usize) -> Vec<Cell> {
        let Self(built) = self;
        let (automaton, state) = (built.automaton(), built.state(number));
        let edges = automaton.edges(state).map(|(byte, child)| {
            let child = built.number(child);
            Cell::of(Part::Edge(number, child), format!("{}→{child}", of_byte(byte)))
        });
        let failure = automaton.failure(state).map(|to| built.number(to));
        let own = built.subject.own_output(automaton, state);
        let all = built.subject.outputs(automaton, state);
        let own = own.map(|own| Cell::Draft(Part::OwnOutput(number), own));
        let all = all.map(|all| Cell::of(Part::Outputs(number), all));
        vec![
            Cell::of(Part::State(number), number),
            Cell::plain(glyph::of_string(built.string(number))),
            Cell::Several(edges.collect()),
            failure.map_or(Cell::plain("-"), |to| Cell::of(Part::Failure(number), to)),
            Cell::Several(own.into_iter().chain(all).collect()),
        ]
    }

    fn forward(&self, byte: u8, from: usize, to: usize) -> Step<'static> {
        let (reason, sentence) = match (to, of_byte(byte), quoted(byte)) {
            (0, byte, quoted) => (
                format!("0 has no edge {byte}: stay at the root"),
                format!("No pattern starts with {quoted}. The root never fails: it reads on."),
            ),
            (_, byte, quoted) => (
                format!("goto({from}, {byte}) = {to}"),
                format!(
                    "State {from} has an edge {quoted} to state {to}, which spells {}.",
                    quoted_string(self.0.string(to))
                ),
            ),
        };
        let highlights = vec![(Part::Edge(from, to), Highlight::Used)];
        Step { reason: reason.into(), sentence, highlights, ..Step::default() }
    }

    fn report(&self, pattern: &[u8], shift: usize, state: usize) -> Step<'static> {
        let (name, string) = (quoted_string(pattern), self.0.string(state));
        let sentence = if string == pattern {
            format!("State {state} spells the pattern {name}, which starts at {shift}.")
        } else {
            format!(
                "The pattern {name} is a suffix of {}, so state {state} reports it. \
                 It starts at {shift}.",
                quoted_string(string)
            )
        };
        Step {
            reason: Reason::found(shift, format!(": {}", glyph::of_string(pattern))),
            sentence,
            found: Some(shift..shift + pattern.len()),
            trace: vec![course::line(course::found(pattern, shift, state))],
            highlights: vec![(Part::Outputs(state), Highlight::Used)],
            ..Step::default()
        }
    }
}

impl Lesson for AhoCorasickLesson<'_> {
    fn captions(&self) -> Captions {
        Captions {
            title: "Aho-Corasick",
            idea: "Read the text once. For each byte, take failure links until a state has an \
                   edge for it. The state at the end of that edge reports its outputs.",
            key: "A row for each move, with the state that it leads to and that state's string. \
                  [ ] marks the byte being read.",
            lead: "state",
            unit: "move",
        }
    }

    fn tables(&self) -> Vec<Table> {
        let mut rows = vec![row("state", ["string", "goto", "failure", "output"].map(Cell::plain))];
        rows.extend((0..self.0.automaton().states().len()).map(|number| self.state_row(number)));
        let key = "A state fails to the longest proper suffix of its string that is a state too. \
                   States are numbered as the C library numbers them.";
        vec![Table { heading: "Goto, failure and output", key: key.to_owned(), rows }]
    }

    fn construction(&self) -> Vec<Chapter<'_>> {
        let key = "Breadth first, each walk starts at the parent's link, and follows links until \
                   a state has an edge for the last byte. The root has no link: the walk must end there.";
        vec![
            Chapter { title: "Trie", key: None, steps: self.0.trie() },
            Chapter { title: "Failure links", key: Some(key), steps: self.0.failure_links() },
        ]
    }

    fn search(&self, text: &[u8], show: &mut Show) -> io::Result<()> {
        let Self(built) = self;
        let mut state = 0;
        narrate(&built.matcher, text, show, |event| {
            let (mut step, spelled, looked_at) = match event {
                Event::Transition { at, from, to } => {
                    state = to;
                    let spelled = at + 1 - built.string(to).len()..at + 1;
                    (self.forward(text[at], from, to), spelled, at..at + 1)
                }
                Event::Failure { at, from, to } => {
                    state = to;
                    let mut step = built.fail(text[at], from, to);
                    step.highlights.push((Part::State(from), Highlight::Noted));
                    (step, at - built.string(to).len()..at, at..at + 1)
                }
                Event::Match { pattern, shift } => {
                    let pattern = &built.subject.patterns[pattern];
                    let span = shift..shift + pattern.len();
                    (self.report(pattern, shift, state), span.clone(), span)
                }
                _ => return None,
            };
            step.highlights.push((Part::State(state), Highlight::Current));
            let (pattern, shift) = (&text[spelled.clone()], spelled.start);
            Some(Step { lead: Some(state), pattern, shift, looked_at, equal: spelled, ..step })
        })
    }
}

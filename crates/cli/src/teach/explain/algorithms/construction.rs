//! How the Aho-Corasick automaton came to be: the trie, then the failure links.

use std::collections::HashSet;

use pmatch::automaton::{Automaton, StateId, Step as Traced};
use pmatch::classic::{AhoCorasick, Event, Search};

use super::course;
use crate::teach::draw::Part;
use crate::teach::explain::lesson::{Highlight, Step};
use crate::teach::glyph::{self, of_byte, quoted, quoted_string};
use crate::teach::subject::{Subject, states_by_number};

/// The most states that a step lists as waiting for their links.
const MOST_WAITING: usize = 20;

/// A finished automaton, and what its observer saw. States go by the C library's numbers.
pub struct Construction<'s> {
    pub subject: &'s Subject,
    pub matcher: AhoCorasick,
    states: Vec<StateId>,
    origins: Vec<Origin<'s>>,
    /// Each state whose failure link was computed, in order, and the course's line for it.
    linked: Vec<(usize, Vec<u8>)>,
}

/// How a state was made.
#[derive(Default)]
struct Origin<'s> {
    parent: usize,
    string: &'s [u8],
    trace: Vec<Vec<u8>>,
}

impl<'s> Construction<'s> {
    pub fn run(subject: &'s Subject) -> anyhow::Result<Self> {
        let (mut origins, mut linked) = (vec![Origin::default()], Vec::new());
        let mut observer = |step: Traced<'_>| match step {
            Traced::NewState { .. } => {
                origins.push(Origin { trace: vec![course::line(step)], ..Origin::default() });
            }
            Traced::NewEdge { from, to, .. } => {
                origins[to as usize].parent = from as usize;
                origins[to as usize].trace.push(course::line(step));
            }
            Traced::Failure { state, .. } => linked.push((state as usize, course::line(step))),
            Traced::Match { .. } => {}
        };
        let matcher = AhoCorasick::with_observer(&subject.patterns, &mut observer)?;
        let states = states_by_number(matcher.automaton());
        let mut built = Self { subject, matcher, states, origins, linked };
        for pattern in &subject.patterns {
            for (at, state) in built.path(pattern).into_iter().enumerate() {
                built.origins[state].string = &pattern[..=at];
            }
        }
        Ok(built)
    }

    pub fn automaton(&self) -> &Automaton {
        self.matcher.automaton()
    }

    pub fn state(&self, number: usize) -> StateId {
        self.states[number]
    }

    pub fn number(&self, state: StateId) -> usize {
        self.automaton().number(state) as usize
    }

    pub fn string(&self, state: usize) -> &'s [u8] {
        self.origins[state].string
    }

    /// The state after each byte of one of the patterns.
    fn path(&self, pattern: &[u8]) -> Vec<usize> {
        let states = pattern.iter().scan(StateId::ROOT, |state, &byte| {
            *state = self.automaton().goto(*state, byte)?;
            Some(self.number(*state))
        });
        states.collect()
    }

    /// Taking a failure link, which the search and the construction both do.
    pub fn fail(&self, byte: u8, from: usize, to: usize) -> Step<'static> {
        let kept = match to {
            0 => "the root, and nothing that was matched is kept".to_owned(),
            _ => format!("state {to}, which keeps the suffix {}", quoted_string(self.string(to))),
        };
        Step {
            reason: format!("{from} has no edge {}: failure({from}) = {to}", of_byte(byte)).into(),
            sentence: format!(
                "State {from} has no edge {}. Its failure link leads to {kept}. \
                 The byte is tried again there.",
                quoted(byte)
            ),
            highlights: vec![(Part::Failure(from), Highlight::Used)],
            ..Step::default()
        }
    }

    pub fn trie(&self) -> Vec<Step<'s>> {
        let mut steps = vec![Step {
            reason: "Start with the root".into(),
            sentence: "First the patterns go into a trie, one by one. A state stands for the \
                       string that leads to it, and the root for the empty string."
                .to_owned(),
            text: Some(&self.subject.patterns[0]),
            highlights: vec![(Part::State(0), Highlight::Current)],
            ..Step::default()
        }];
        let (mut newest, mut seen) = (0, HashSet::new());
        for pattern in &self.subject.patterns {
            let path = self.path(pattern);
            for &state in &path {
                steps.push(self.reach(pattern, state, state > newest));
                newest = newest.max(state);
            }
            let is_repeated = !seen.insert(pattern);
            steps.extend(path.last().map(|&state| self.end(state, is_repeated)));
        }
        steps
    }

    /// Follows or makes the edge into `state`, on the way through `pattern`.
    fn reach(&self, pattern: &'s [u8], state: usize, is_new: bool) -> Step<'s> {
        let Origin { parent, string, ref trace } = self.origins[state];
        let (at, edge) = (string.len() - 1, Part::Edge(parent, state));
        let (byte, name) = (string[at], quoted_string(string));
        let goto = format!("goto({parent}, {}) = {state}", of_byte(byte));
        let step = Step {
            text: Some(pattern),
            looked_at: at..at + 1,
            highlights: vec![(Part::State(state), Highlight::Current), (edge, Highlight::Used)],
            ..self.at_start(state)
        };
        if !is_new {
            let sentence =
                format!("An earlier pattern starts with {name} too, and shares its edge.");
            return Step { reason: format!("{goto} is there already").into(), sentence, ..step };
        }
        Step {
            reason: format!("new state: {goto}").into(),
            sentence: format!(
                "State {parent} has no edge {} yet, so state {state} is made for {name}.",
                quoted(byte)
            ),
            trace: trace.clone(),
            adds: vec![Part::State(state), edge],
            ..step
        }
    }

    /// Marks the state where a pattern ends.
    fn end(&self, state: usize, is_repeated: bool) -> Step<'s> {
        let (pattern, own) = (self.string(state), Part::OwnOutput(state));
        let name = quoted_string(pattern);
        Step {
            reason: format!("output({state}) = {}", glyph::set([glyph::of_string(pattern)])).into(),
            sentence: if is_repeated {
                format!("The pattern {name} was given before, so nothing changes.")
            } else {
                format!("The pattern {name} ends here, so state {state} will report it.")
            },
            highlights: vec![(Part::State(state), Highlight::Current), (own, Highlight::Used)],
            adds: vec![Part::Ring(state), own],
            ..self.at_start(state)
        }
    }

    /// A state's string under itself.
    fn at_start(&self, state: usize) -> Step<'s> {
        let pattern = self.string(state);
        let (lead, text) = (Some(state), Some(pattern));
        Step { lead, text, pattern, equal: 0..pattern.len(), ..Step::default() }
    }

    pub fn failure_links(&self) -> Vec<Step<'s>> {
        let mut first = Step {
            reason: "depth 1 fails to the root".into(),
            sentence: "A state fails to its longest proper suffix that is a state. For one byte \
                       that is the root. The rest go breadth first, as each needs the links of \
                       shallower states."
                .to_owned(),
            text: Some(b""),
            ..Step::default()
        };
        for (_, child) in self.automaton().edges(StateId::ROOT) {
            let child = self.number(child);
            first.highlights.push((Part::State(child), Highlight::Noted));
            first.highlights.push((Part::Failure(child), Highlight::Used));
            first.adds.extend([Part::Failure(child), Part::Outputs(child)]);
            first.removes.push(Part::OwnOutput(child));
        }
        let others = self.linked.iter().enumerate().flat_map(|(index, (state, line))| {
            let mut rest = self.linked[index..].iter().map(|(state, _)| state.to_string());
            let mut waiting: Vec<String> = rest.by_ref().take(MOST_WAITING).collect();
            waiting.extend(rest.next().map(|_| "…".to_owned()));
            let steps = self.link(*state, line).into_iter();
            steps.map(move |step| Step { queue: waiting.clone(), ..step })
        });
        [first].into_iter().chain(others).collect()
    }

    /// The walk that finds the failure link of `state`, and the outputs that the link brings.
    ///
    /// A search of the state's string less its first byte ends where the link leads. Its moves for
    /// the last byte start from the parent's link, so they are the construction's own.
    fn link(&self, state: usize, line: &[u8]) -> Vec<Step<'s>> {
        let string = self.string(state);
        let last = string.len() - 1;
        let mut walk = Vec::new();
        self.matcher.search(&string[1..], |event| match event {
            Event::Failure { at, from, to } | Event::Transition { at, from, to }
                if at + 1 == last =>
            {
                walk.push((from, to));
            }
            _ => {}
        });
        let (&(from, target), failures) = walk.split_last().expect("every byte is read");

        // Each step shows the suffix that `suffix` spells, ending at `end`.
        let place = |mut step: Step<'s>, suffix: usize, end: usize| {
            let pattern = self.string(suffix);
            let shift = end - pattern.len();
            step.highlights.push((Part::State(state), Highlight::Noted));
            step.highlights.push((Part::State(suffix), Highlight::Current));
            Step {
                lead: Some(suffix),
                text: Some(string),
                pattern,
                shift,
                equal: shift..end,
                ..step
            }
        };
        let trying = |step| Step { looked_at: last..last + 1, ..step };
        let mut steps = vec![place(self.set_out(state, walk[0].0), walk[0].0, last)];
        for &(from, to) in failures {
            steps.push(place(trying(self.fail(string[last], from, to)), to, last));
        }
        let arrival = Step { trace: vec![line.to_vec()], ..self.arrive(state, from, target) };
        steps.push(place(trying(arrival), target, last + 1));
        steps.extend(self.inherit(state, target).map(|step| place(step, target, last + 1)));
        if let Some(step) = steps.last_mut() {
            step.adds.extend([Part::Ring(state), Part::Outputs(state)]);
            step.removes.push(Part::OwnOutput(state));
        }
        steps
    }

    fn set_out(&self, state: usize, start: usize) -> Step<'s> {
        let Origin { parent, string, .. } = self.origins[state];
        let byte = quoted(string[string.len() - 1]);
        Step {
            reason: format!("failure({state}): start at failure({parent}) = {start}").into(),
            sentence: format!(
                "State {state} is its parent, {parent}, and then {byte}. Look for an edge {byte} \
                 from a proper suffix of the parent. The longest is state {start}."
            ),
            highlights: vec![(Part::Failure(parent), Highlight::Used)],
            ..Step::default()
        }
    }

    fn arrive(&self, state: usize, from: usize, target: usize) -> Step<'s> {
        let string = self.string(state);
        let (byte, name) = (string[string.len() - 1], quoted_string(string));
        let mut highlights = vec![(Part::Failure(state), Highlight::Used)];
        let (cause, sentence) = if target == 0 {
            let sentence = format!(
                "The root has no edge {}, so no proper suffix of {name} is a state but the root.",
                quoted(byte)
            );
            (format!("0 has no edge {}", of_byte(byte)), sentence)
        } else {
            highlights.push((Part::Edge(from, target), Highlight::Used));
            let sentence = format!(
                "State {from} has an edge {} to state {target}. So {} is the longest proper \
                 suffix of {name} that is a state.",
                quoted(byte),
                quoted_string(self.string(target)),
            );
            (format!("goto({from}, {}) = {target}", of_byte(byte)), sentence)
        };
        let reason = format!("{cause}: failure({state}) = {target}").into();
        Step { reason, sentence, highlights, adds: vec![Part::Failure(state)], ..Step::default() }
    }

    /// `None` if `target` has no outputs to pass on.
    fn inherit(&self, state: usize, target: usize) -> Option<Step<'s>> {
        let outputs = |state| self.subject.outputs(self.automaton(), self.state(state));
        let (inherited, all) = (outputs(target)?, outputs(state)?);
        let used = [Part::Failure(state), Part::Outputs(target), Part::Outputs(state)];
        Some(Step {
            reason: format!("output({state}) = {all}").into(),
            sentence: format!(
                "Wherever {} ends, {} ends too. So state {state} also reports the outputs of \
                 state {target}: {inherited}.",
                quoted_string(self.string(state)),
                quoted_string(self.string(target)),
            ),
            highlights: used.map(|part| (part, Highlight::Used)).into(),
            ..Step::default()
        })
    }
}

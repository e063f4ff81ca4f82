//! The automaton against its definition, and the scanner against the automaton.

use std::collections::HashMap;
use std::ops::ControlFlow;

use pmatch::automaton::{Automaton, Scanner, StateId, Trie};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::inputs::{Input, input, seeded};
use crate::setups::Options;

fn build(patterns: &[Vec<u8>]) -> Automaton {
    let mut trie = Trie::new().unwrap();
    for (index, pattern) in patterns.iter().enumerate() {
        trie.add(pattern, index, &mut ()).unwrap();
    }
    Automaton::new(&trie).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn links_and_outputs_are_the_suffixes(Input { patterns, .. } in input(vec![Options::default()], 1)) {
        let automaton = build(&patterns);
        let mut strings = vec![Vec::new()];
        for state in automaton.states() {
            for (label, child) in automaton.edges(state) {
                prop_assert_eq!(child.index(), strings.len());
                strings.push([&strings[state.index()][..], &[label]].concat());
            }
        }
        let states: HashMap<&[u8], StateId> = strings.iter().map(Vec::as_slice).zip(automaton.states()).collect();
        prop_assert!(patterns.iter().all(|pattern| states.contains_key(&pattern[..])));
        for (state, string) in automaton.states().zip(&strings) {
            let suffixes = || (0..=string.len()).map(|start| &string[start..]);
            let failure = suffixes().skip(1).find_map(|suffix| states.get(suffix).copied());
            prop_assert_eq!(automaton.failure(state), failure);
            let outputs = suffixes().filter_map(|suffix| Some((patterns.iter().position(|p| p == suffix)?, suffix.len())));
            prop_assert!(automaton.outputs(state).map(|output| (output.pattern, output.len)).eq(outputs));
        }
    }

    #[test]
    fn the_scanner_walks_as_the_automaton_does(
        Input { patterns, text, .. } in input(vec![Options::default()], 5000),
        from in any::<Index>(),
    ) {
        let automaton = build(&patterns);
        let from = automaton.states().nth(from.index(automaton.states().len())).unwrap();
        let (mut state, mut expected, mut found) = (from, Vec::new(), Vec::new());
        for (at, &byte) in text.iter().enumerate() {
            state = automaton.next(state, byte);
            expected.extend(automaton.outputs(state).map(|output| (at + 1, state, output.pattern)));
        }
        let flow = Scanner::new(&automaton).unwrap().scan(from, &text, |end, state, pattern| {
            found.push((end, state, pattern));
            ControlFlow::Continue(())
        });
        prop_assert!(flow.is_continue() && found == expected);
    }
}

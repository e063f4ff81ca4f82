//! The regular expression parser on any bytes, and the engines against each other.
//!
//! The input's first line is the expression and the others are texts.
#![no_main]

use pmatch::regex::{Dfa, Nfa, Simulation, Subset, Symbol, SyntaxErrorKind};

/// Listing all the subsets of a longer expression would take most of the run.
const MOST_NODES_TO_TABULATE: usize = 14;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut lines = input.split(|&byte| byte == b'\n');
    let expression = lines.next().unwrap_or_default();
    let texts: Vec<_> = lines.collect();

    let whole = match Nfa::new(expression) {
        Ok(nfa) => nfa,
        Err(error) => {
            let culprits: &[u8] = match error.kind {
                SyntaxErrorKind::UnclosedGroup => b"(",
                SyntaxErrorKind::UnopenedGroup => b")",
                SyntaxErrorKind::NothingToRepeat => b"*+",
                SyntaxErrorKind::TrailingBackslash => b"\\",
                _ => return,
            };
            assert!(culprits.contains(&expression[error.offset]), "{error}");
            assert_eq!(Nfa::anywhere(expression).err(), Some(error));
            return;
        }
    };

    let accepted = answers(&whole, &texts);
    if whole.nodes().len() <= MOST_NODES_TO_TABULATE {
        let mut dfa = Dfa::new(&whole);
        let states = dfa.subsets().expect("a small expression has few subsets");
        let by_table = texts.iter().map(|text| table_accepts(dfa.alphabet(), &states, text));
        assert_eq!(by_table.collect::<Vec<_>>(), accepted);
    }

    if let Ok(padded) = Nfa::new([b"?*(", expression, b")?*"].concat()) {
        assert_eq!(answers(&Nfa::anywhere(expression).unwrap(), &texts), answers(&padded, &texts));
    }
});

/// Each engine serves all the texts, so that what one run leaves behind is tested too.
fn answers(nfa: &Nfa, texts: &[&[u8]]) -> Vec<bool> {
    let (mut simulation, mut dfa) = (Simulation::new(nfa), Dfa::new(nfa));
    let answer = |text: &&[u8]| {
        let accepted = simulation.is_match(text);
        assert_eq!(dfa.is_match(text), accepted, "the engines differ on {}", text.escape_ascii());
        accepted
    };
    texts.iter().map(answer).collect()
}

fn table_accepts(alphabet: &[Symbol], states: &[Subset], mut text: &[u8]) -> bool {
    let mut state = &states[0];
    while let Some((symbol, len)) = Symbol::first(text) {
        let next = alphabet.binary_search(&symbol).map_or(state.other, |column| state.next[column]);
        let Some(next) = next else { return false };
        (state, text) = (&states[next], &text[len..]);
    }
    state.accepting
}

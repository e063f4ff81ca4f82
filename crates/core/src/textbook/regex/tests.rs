//! The engines against each other, against the `regex` crate, and on inputs made to hurt.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

/// The answer that every way of running `nfa` gives.
#[track_caller]
fn accepts(nfa: &Nfa, text: &[u8]) -> bool {
    let answer = Simulation::new(nfa).is_match(text);
    assert_eq!(Dfa::new(nfa).is_match(text), answer);
    answer
}

/// Runs the table that `subsets` lists.
fn table_accepts(alphabet: &[Symbol], states: &[Subset], text: &str) -> bool {
    let step = |state: usize, character| match alphabet.binary_search(&Symbol::Char(character)) {
        Ok(column) => states[state].next[column],
        Err(_) => states[state].other,
    };
    text.chars().try_fold(0, step).is_some_and(|state| states[state].accepting)
}

/// Expressions with no more parentheses than chance gives them, so that precedence is tested.
fn expression() -> impl Strategy<Value = String> {
    let atom =
        || select(&["a", "b", "é", "語", "?", r"\*", r"\?", "()"][..]).prop_map(String::from);
    atom().prop_recursive(5, 24, 3, move |inner| {
        let repeat = || select(&["*", "+"][..]);
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(|parts| parts.concat()),
            vec(inner.clone(), 2..4).prop_map(|parts| parts.join("|")),
            inner.clone().prop_map(|body| format!("({body})")),
            (inner, repeat()).prop_map(|(body, repeat)| format!("({body}){repeat}")),
            (atom(), repeat()).prop_map(|(body, repeat)| format!("{body}{repeat}")),
        ]
    })
}

fn in_regex_crate_syntax(expression: &str) -> String {
    expression.replace('?', "(?s:.)").replace(r"\(?s:.)", r"\?")
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn engines_agree_with_the_regex_crate(
        expression in expression(),
        texts in vec(vec(select(&['a', 'a', 'b', 'b', 'é', '語', '😀', '*', '?', '\n'][..]), 0..7), 30),
        padding in 0..20_usize,
    ) {
        let theirs = in_regex_crate_syntax(&expression);
        let whole = (Nfa::new(&expression)?, format!("^(?:{theirs})$"));
        for (nfa, theirs) in [whole, (Nfa::anywhere(&expression)?, theirs)] {
            let oracle = ::regex::Regex::new(&theirs)?;
            // Each engine serves all the texts, so that what one run leaves behind is tested.
            let mut simulation = Simulation::new(&nfa);
            let mut dfa = Dfa::new(&nfa);
            let mut forgetful = Dfa::with_memory_cap(&nfa, 300);
            let table = Dfa::new(&nfa).subsets().filter(|_| !nfa.accepts_early());
            // Every other text starts with bytes that a search can skip.
            let paddings = [String::new(), "-".repeat(padding)];
            for (text, padding) in texts.iter().zip(paddings.iter().cycle()) {
                let text = padding.clone() + &String::from_iter(text);
                let expected = oracle.is_match(&text);
                prop_assert_eq!(simulation.is_match(text.as_bytes()), expected, "{:?}", text);
                prop_assert_eq!(dfa.is_match(text.as_bytes()), expected, "{:?}", text);
                prop_assert_eq!(forgetful.is_match(text.as_bytes()), expected, "{:?}", text);
                if let Some(states) = &table {
                    prop_assert_eq!(table_accepts(dfa.alphabet(), states, &text), expected);
                }
            }
        }
    }

    #[test]
    fn any_bytes_are_refused_in_place_or_run_alike(
        expression in vec(select(&b"ab()|*+?\\\xC3\xA9"[..]), 0..9),
        text in vec(select(&b"ab\xC3\xA9"[..]), 0..6),
    ) {
        match Nfa::new(&expression) {
            Ok(nfa) => prop_assert!(accepts(&nfa, &text) <= accepts(&Nfa::anywhere(&expression)?, &text)),
            Err(error) => prop_assert!(b"()*+\\".contains(&expression[error.offset])),
        }
    }
}

#[test]
fn symbols_are_decoded_as_the_standard_library_decodes() {
    let edges = [0x00, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0];
    for a in 0..=255 {
        for bytes in edges.iter().flat_map(|&b| edges.map(|c| [[a, b, c, 0x80], [a, b, 0x80, c]])) {
            for bytes in bytes.iter().flat_map(|bytes| (1..=4).map(|len| &bytes[..len])) {
                let character = bytes.utf8_chunks().next().unwrap().valid().chars().next();
                let expected =
                    character.map_or((Symbol::Invalid(a), 1), |c| (Symbol::Char(c), c.len_utf8()));
                assert_eq!(Symbol::first(bytes), Some(expected), "{bytes:x?}");
            }
        }
    }
}

#[test]
fn the_lecture_examples_hold() {
    let cases: [(&str, &[&str], &[&str]); 8] = [
        ("(c|de)*", &["ccc", "cdede", ""], &["cd"]),
        ("(a*b|c+)", &["b", "ccc", "ab"], &["aaaa"]),
        ("?*(ie|ei)?*", &["piece", "sheik"], &["ii"]),
        ("a?b", &["aab", "azb", "aéb"], &["ab"]),
        ("(ab|c)d", &["abd", "cd"], &["abcd"]),
        ("", &[""], &["a"]),
        ("a(|b)**", &["a", "abb"], &["b"]),
        (r"\(\é\\.", &[r"(é\."], &[r"(é\x"]),
    ];
    for (expression, matching, others) in cases {
        let nfa = Nfa::new(expression).unwrap();
        assert!(matching.iter().all(|text| accepts(&nfa, text.as_bytes())), "{expression}");
        assert!(!others.iter().any(|text| accepts(&nfa, text.as_bytes())), "{expression}");
    }
}

#[test]
fn an_invalid_byte_is_one_character() {
    let three = Nfa::new("???").unwrap();
    assert!(accepts(&three, b"\xE9t\xE9"));
    assert!(accepts(&three, b"\xE8\xAAx"), "a character cut short is two invalid bytes");
    assert!(!accepts(&three, "語".as_bytes()));
    let latin1 = Nfa::anywhere(b"\xA9").unwrap();
    assert!(accepts(&latin1, b"x\xA9"));
    assert!(!accepts(&latin1, "é©".as_bytes()), "the byte inside a character is not one");
}

#[test]
fn syntax_errors_name_their_place() {
    use SyntaxErrorKind::*;
    let too_long = "a".repeat(MAX_EXPRESSION_LEN + 1);
    for (expression, kind, offset) in [
        ("a(b(c)", UnclosedGroup, 1),
        ("é)", UnopenedGroup, 2),
        ("*a", NothingToRepeat, 0),
        ("a|+", NothingToRepeat, 2),
        ("a(*)", NothingToRepeat, 2),
        (r"a\\\", TrailingBackslash, 3),
        (&too_long, TooLong, MAX_EXPRESSION_LEN),
    ] {
        assert_eq!(Nfa::new(expression).err(), Some(SyntaxError { kind, offset }));
    }
}

#[test]
fn a_state_enters_the_queue_once_for_each_character() {
    let nfa = Nfa::new("(a*)*b").unwrap();
    let text = [b'a'; 100_000];
    let mut steps = 0;
    let count = |event: Event<'_>| steps += usize::from(matches!(event, Event::Take { .. }));
    assert!(!Simulation::new(&nfa).run(&text, count));
    assert!(steps <= (nfa.nodes().len() + 1) * (text.len() + 1));
    assert!(!Dfa::new(&nfa).is_match(&text));
}

#[test]
fn exponentially_many_states_stay_within_the_cap() {
    let nfa = Nfa::new(format!("(a|b)*a{}", "?".repeat(24))).unwrap();
    // Scrambled bits show the automaton a new window at nearly every character.
    let bits: String =
        (0..4000_u32).map(|n| format!("{:b}", n.wrapping_mul(0x9E37_79B9))).collect();
    let mut text = bits.replace('0', "a").replace('1', "b").into_bytes();
    let mut dfa = Dfa::new(&nfa);
    for letter in *b"ab" {
        let decisive = text.len() - 25;
        text[decisive] = letter;
        assert_eq!(dfa.is_match(&text), letter == b'a');
        assert!(dfa.memory_used < (4 << 20) + 1000);
    }
    assert_eq!(dfa.subsets(), None);
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nested = Nfa::new(format!("{}a{}", "(".repeat(50_000), ")".repeat(50_000))).unwrap();
    assert!(accepts(&nested, b"a"));
    let starred = Nfa::new(format!("{}a{}", "(".repeat(30_000), ")*".repeat(30_000))).unwrap();
    assert!(accepts(&starred, b"aaa") && !accepts(&starred, b"ab"));
    let unclosed = Nfa::new("(".repeat(50_000)).unwrap_err();
    assert_eq!((unclosed.kind, unclosed.offset), (SyntaxErrorKind::UnclosedGroup, 49_999));
}

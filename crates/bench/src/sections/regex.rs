//! Checking lines against a regular expression: our DFA, our NFA and the `regex` crate.

use anyhow::{Result, ensure};
use pmatch::regex::{Dfa, Nfa, Simulation};
use regex::Regex;

use crate::bench::Bench;
use crate::table::{Table, count, ratio, speed};
use crate::timing::{Job, interleaved};

/// The NFA is slow enough to make more of a text tedious.
const TEXT_BYTES: usize = 4 << 20;
/// The genome has no line ends, so it is cut as FASTA files cut it.
const GENOME_LINE: usize = 70;

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Whole,
    Search,
}

type Cases = &'static [(Scope, &'static str)];

/// The name of each text, the workload that has it, and the expressions to try on it.
const TEXTS: [(&str, &str, Cases); 3] = [
    (
        "English",
        "words-1",
        &[
            (Scope::Whole, "?*(ie|ei)?*"),
            (Scope::Whole, "?*(ing|ed)"),
            (Scope::Whole, "(a*b|c+)"),
            (Scope::Search, "ie|ei"),
            (Scope::Search, "colo(u|)r"),
            (Scope::Search, "q?*z"),
        ],
    ),
    ("DNA", "dna-1", &[(Scope::Whole, "(A|C|G|T)*TAG"), (Scope::Search, "GA(A|T)+TC")]),
    ("Japanese", "japanese", &[(Scope::Whole, "?*(ます|です)。"), (Scope::Search, "設定|変更")]),
];

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new([
        "Text",
        "Expression",
        "Lines matched",
        "NFA MB/s",
        "DFA MB/s",
        "`regex` MB/s",
        "DFA ÷ NFA",
        "DFA ÷ `regex`",
    ]);
    for (name, workload, cases) in TEXTS {
        let text = bench.workload(workload)?.text;
        let lines = lines(&text[..text.len().min(TEXT_BYTES)]);
        let bytes = lines.iter().map(|line| line.len() + 1).sum();
        for &(scope, expression) in cases {
            // No case has a backslash or a dot, so `?` is all that needs translating.
            let theirs = expression.replace('?', "(?s:.)");
            let (nfa, theirs, flag) = match scope {
                Scope::Whole => (Nfa::new(expression)?, format!("^(?:{theirs})$"), ""),
                Scope::Search => (Nfa::anywhere(expression)?, theirs, "--search "),
            };
            let (mut simulation, mut dfa) = (Simulation::new(&nfa), Dfa::new(&nfa));
            let peer = Regex::new(&theirs)?;
            let jobs = vec![
                job(&lines, |line| simulation.is_match(line.as_bytes())),
                job(&lines, |line| dfa.is_match(line.as_bytes())),
                job(&lines, |line| peer.is_match(line)),
            ];
            let [nfa, dfa, peer] = &interleaved(bench.rounds(), jobs)[..] else { unreachable!() };
            let case = format!("`{flag}{}`", expression.replace('|', r"\|"));
            ensure!(nfa.value == peer.value && dfa.value == peer.value, "no agreement on {case}");
            table.row([
                name.into(),
                case.clone(),
                count(dfa.value as u64),
                speed(bytes, nfa.time),
                speed(bytes, dfa.time),
                speed(bytes, peer.time),
                ratio(dfa.speedup_over(nfa)),
                ratio(dfa.speedup_over(peer)),
            ]);
        }
    }
    println!("{table}");
    Ok(())
}

/// Less those that are not UTF-8, on which the two dialects differ.
fn lines(text: &[u8]) -> Vec<&str> {
    let longest = if text.contains(&b'\n') { usize::MAX } else { GENOME_LINE };
    let lines = text.split(|&byte| byte == b'\n').flat_map(|line| line.chunks(longest));
    lines.filter_map(|line| str::from_utf8(line).ok()).collect()
}

fn job<'a>(lines: &'a [&str], mut is_match: impl FnMut(&str) -> bool + 'a) -> Job<'a, usize> {
    Box::new(move || lines.iter().filter(|line| is_match(line)).count())
}

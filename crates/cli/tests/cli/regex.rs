//! `pmatch regex`.

use crate::support::{Folder, pmatch};

const WORDS: &[u8] = b"piece\nii\n\nsheik\nie";

#[test]
fn both_engines_print_the_lines_that_match_as_a_whole() {
    for engine in ["nfa", "dfa"] {
        let check = |args: &[&str]| {
            pmatch(&["regex", "--engine", engine]).args(args).write_stdin(WORDS).assert()
        };
        check(&["?*(ie|ei)?*"]).success().stdout("piece\nsheik\nie\n");
        check(&["ie|ei"]).success().stdout("ie\n");
        check(&["ie|ei", "--search"]).success().stdout("piece\nsheik\nie\n");
        check(&["i*"]).success().stdout("ii\n\n");
        check(&["x"]).code(1).stdout("");
    }
}

#[test]
fn the_manuals_table_of_syntax_is_true() {
    let lines = include_str!("../../../../docs/learning.md").lines();
    let rows = lines.skip_while(|line| !line.starts_with("| Syntax |")).skip(2);
    let rows: Vec<_> = rows.take_while(|line| line.starts_with('|')).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let cells: Vec<_> = row.split(" | ").map(|cell| cell.replace(r"\|", "|")).collect();
        let quoted = |column: usize| cells[column].split('`').skip(1).step_by(2);
        let expression = quoted(2).next().unwrap();
        for (column, answer) in [(3, "yes"), (4, "no")] {
            let answers: String = quoted(column).map(|it| format!("{answer}\t{it}\n")).collect();
            let mut command = pmatch(&["regex", expression, "--test"]);
            command.args(quoted(column)).assert().stdout(answers).stderr("");
        }
    }
}

#[test]
fn test_answers_for_each_string() {
    pmatch(&["regex", "a?b", "--test", "aéb", "ab", ""])
        .assert()
        .success()
        .stdout("yes\taéb\nno\tab\nno\t\n");
    pmatch(&["regex", "a", "--test", "b"]).assert().code(1).stdout("no\tb\n");
}

#[test]
fn marks_and_line_ends_are_no_part_of_a_line() {
    let folder = Folder::with(&[
        ("windows", b"\xEF\xBB\xBFab\r\nabc\r\n"),
        ("utf16", b"\xFF\xFEa\0\xE9\0\r\0\n\0"),
    ]);
    folder
        .pmatch(&["regex", "a?", "windows", "missing", "utf16"])
        .assert()
        .code(2)
        .stdout("windows:ab\nutf16:aé\n")
        .stderr("pmatch: missing: No such file or directory (os error 2)\n");
}

#[test]
fn a_syntax_error_has_a_caret_under_its_place() {
    pmatch(&["regex", "語\t(a|*)", "--test", "a"])
        .assert()
        .code(2)
        .stderr("pmatch: bad expression: there is nothing to repeat\n  語\\t(a|*)\n         ^\n");

    let run = "a".repeat(100);
    let shown = format!("…{}){}…", &run[..32], &run[..31]);
    pmatch(&["regex", &format!("{run}){run}"), "--test", "a"]).assert().code(2).stderr(format!(
        "pmatch: bad expression: this ) closes no group\n  {shown}\n{:>36}\n",
        "^"
    ));
}

#[test]
fn expressions_made_to_hurt_get_an_answer_or_a_refusal() {
    let text = "a".repeat(100_000);
    let nested = format!("{}a*{}", "(".repeat(50_000), ")".repeat(50_000));
    let exponential = format!("(a|b)*a{}", "?".repeat(24));
    for engine in ["nfa", "dfa"] {
        for (expression, status) in [("(a*)*b", 1), (&exponential, 0), (&nested, 0)] {
            let mut command = pmatch(&["regex", "--engine", engine, expression]);
            command.write_stdin(&*text).assert().code(status).stderr("");
        }
    }
    pmatch(&["regex", &"(".repeat(120_001), "--test", "a"])
        .assert()
        .code(2)
        .stderr("pmatch: the expression is longer than 120000 bytes\n");
}

#[test]
fn the_usual_syntax_draws_one_warning_and_keeps_its_meaning() {
    let expression = r"^[a-c]\d{2}..";
    let warning = r"pmatch: warning: this is the lecture dialect, not the usual syntax
  ^[a-c]\d{2}..
  ^^    ^ ^  ^^
  ^ is no anchor: leave it out, as the whole text must match; or write \^ for a ^
  [ starts no class: write (a|b|c), or \[ for a bracket
  \d is just d: write (0|1|2|3|4|5|6|7|8|9) for a digit
  { starts no count: write xx for x{2}, or \{ for a brace
  . is a dot: write ? for any character, or \. for a dot
";
    let literal = "^[a-c]d{2}..";
    pmatch(&["regex", expression, "--test", "a12xy", literal])
        .assert()
        .success()
        .stdout(format!("no\ta12xy\nyes\t{literal}\n"))
        .stderr(warning);
    for command in [["explain", "regex"], ["draw", "nfa"], ["draw", "dfa"]] {
        pmatch(&command).args(["-e", expression]).assert().success().stderr(warning);
    }
    pmatch(&["explain", "kmp", "-e", expression]).assert().success().stderr("");
}

#[test]
fn an_escaped_character_draws_no_warning() {
    pmatch(&["regex", r"\^\[a]\.\{2}\$", "--test", "^[a].{2}$"]).assert().success().stderr("");
}

#[test]
fn a_warning_comes_before_the_error_that_it_explains() {
    let assert = pmatch(&["regex", "--search", "[(]$", "--test", "("]).assert().code(2);
    let said = String::from_utf8_lossy(&assert.get_output().stderr);
    assert!(said.contains(r"write (\()") && said.contains("drop --search and begin"), "{said}");
    assert!(said.ends_with("this ( is never closed\n  [(]$\n   ^\n"), "{said}");
}

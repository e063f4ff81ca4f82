//! Covers, exceptions, equated characters, hosts and near matches, and the short cuts that they
//! must turn off.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::loose::finds;
use super::random::config;
use super::{Run, search};
use crate::support::{Folder, pmatch};

fn grep(args: &[&str], text: &str) -> Run {
    Run::of(pmatch(&["grep"]).args(args).write_stdin(text))
}

#[test]
fn each_rule() {
    let names = ["-w", "--kind=cover", "-e", "Mary Ann", "-e", "Ann Lee"];
    finds(&names, "Mary Ann Lee called Ann Lee", &["Mary Ann Lee", "Ann Lee"]);
    search(&[&names[..], &["--replace=x"]].concat(), "Mary Ann Lee!").prints("x!");
    finds(&["-i", "--except", "scrap", "--except=crape", "crap"], "SCRAP crape Crap", &["Crap"]);
    finds(&["--loose-punctuation", "-eO'Neil", "-eX-1"], "O’Neil X–1 ONeil", &["O’Neil", "X–1"]);
    finds(&["-i", "--equate=a4@", "--equate=s5$", "spam"], "5P4M $p@m apsm", &["5P4M", "$p@m"]);
    finds(&["--hosts", "b.test"], "www.B.test old-b.test b.test.net", &["B.test"]);
    finds(&["--hosts", "--joiners=+", "b.test"], "a+b.test b.TEST", &["b.TEST"]);
    finds(&["-w", "--edits=1", "aspirin"], "asprin apsirin asprim", &["asprin", "apsirin"]);
    finds(&["--mismatches=1", "ACACAC"], "ACACACAG", &["ACACAC", "ACACAG"]);
}

#[test]
fn json_has_the_distance_of_a_near_match() {
    let distances = |args: &[&str], text| -> Vec<_> {
        let rows = search(&[args, &["--json"]].concat(), text).stdout;
        let row = |row| serde_json::from_str::<serde_json::Value>(row).unwrap();
        rows.lines().map(|it| row(it).get("distance").map(|it| it.to_string())).collect()
    };
    let some = |distance: &str| Some(distance.to_owned());
    assert_eq!(distances(&["-i", "--edits=1", "garden"], "GARDON, Garden"), [some("1"), some("0")]);
    assert_eq!(distances(&["--mismatches=1", "--kind=cover", "ACA"], "ACACA"), [some("null")]);
    assert_eq!(distances(&["garden"], "garden"), [None]);
}

#[test]
fn exceptions_are_read_as_lists_are() {
    let folder =
        Folder::with(&[("allowed", b"\xEF\xBB\xBFa[.]b.test\r\n\r\n"), ("bad", b"x\n*\n")]);
    let run = |flags: &[&str]| {
        Run::of(folder.pmatch(&["search", "b.test"]).args(flags).write_stdin("a.b.test c.b.test"))
    };
    run(&["--refang", "--except-file=allowed"]).prints("1:12:b.test\n");
    run(&["--except-file=allowed"]).says(0, &["allowed: line 1", "--refang"]);
    run(&["--except-file=bad", "--ignore-chars=*"]).says(2, &["bad: line 2: exception 1", "\"*\""]);
    run(&["--except-file=missing"]).says(2, &["exceptions", "missing"]);
    run(&["--except="]).says(2, &["exceptions", "empty"]);
    run(&["--except-file=-"]).says(2, &["standard input"]);
    folder.shell("$0 compile -ea --except-file bad -o bad").says(2, &["the list itself"]);
}

#[test]
fn what_makes_no_sense_is_refused() {
    search(&["--edits=4", "a"], "").says(2, &["--edits"]);
    search(&["--edits=1", "--mismatches=1", "abc"], "").says(2, &["--edits", "--mismatches"]);
    search(&["--equate", "a\nb", "a"], "").says(2, &["--equate", "line feed"]);
    search(&["--equate", "a", "4"], "4").says(0, &["--equate", "two characters"]);
    grep(&["--hosts", "--no-ignore-case", "a"], "").says(2, &["--hosts"]);
    let folder = Folder::with(&[("list", b"ACGTAC\n\nACGT\n")]);
    for subcommand in ["search", "grep"] {
        Run::of(folder.pmatch(&[subcommand, "--mismatches=2", "-flist"]).write_stdin(""))
            .says(2, &["list: line 3: ", "too short", "\"ACGT\""]);
    }
}

#[test]
fn a_compiled_dictionary_keeps_each_rule() {
    let folder = Folder::with(&[("text", "www.b–4.tesd no.b-a.test".as_bytes())]);
    let flags = "--hosts --loose-punctuation --equate a4 --edits 1 --kind cover";
    folder
        .shell(&format!("$0 compile {flags} -e b-a.test --except no.b-a.test -o saved"))
        .prints("");
    for repeated in ["", flags, "-i -w --joiners=-."] {
        folder
            .shell(&format!("$0 search {repeated} --dictionary saved text"))
            .prints("1:5:b–4.tesd\n");
    }
    for other in ["--edits=0", "--equate=e3", "--kind=all", "--except=x"] {
        let flag = other.split('=').next().unwrap();
        folder.shell(&format!("$0 search {other} --dictionary saved text")).says(2, &[flag]);
    }
}

#[test]
fn a_whole_line_may_be_near_or_equated() {
    grep(&["-x", "--edits=1", "garden"], "gardens\narden\r\ngardener\na garden\n")
        .prints("gardens\narden\r\n");
    grep(&["-x", "--mismatches=1", "ACGT"], "TCGT\nACG\r\nACGTA\n").prints("TCGT\n");
    grep(&["-x", "--loose-punctuation", "'a'"], "‘a’\na\n").prints("‘a’\n");
    grep(&["-x", "-ea", "-eb", "--except=a"], "a\nb\n").prints("b\n");
}

#[test]
fn the_next_line_drops_no_match() {
    grep(&["--loose-spaces", "--except=Lee County", "Lee"], "Lee\nCounty\nLee  County\n")
        .prints("Lee\n");
    grep(&["--edits=1", "high tide"], "high\ntide\nhigh tie\n").prints("high tie\n");
}

#[test]
fn a_pattern_inside_another_does_not_stand_in_for_it() {
    let list: String = (0..400).map(|n| format!("b.te{n:05}\n")).chain(["te\n".into()]).collect();
    let folder = Folder::with(&[("list", list.as_bytes())]);
    for (flag, text) in
        [("--except=.te", "b.te00007\n"), ("--hosts", "b.te00007\n"), ("--edits=1", "b.tx00007\n")]
    {
        Run::of(folder.pmatch(&["grep", "-flist", flag]).write_stdin(text)).prints(text);
    }
}

#[test]
fn what_decides_a_match_may_lie_in_the_next_block_or_the_last() {
    const BLOCK: usize = 256 << 10;
    let long = format!("{0}ab{0}", "é".repeat(200));
    let except = format!("--except={long}");
    for (args, stretch, count) in [
        (&["-w", "ab"][..], "e\u{301}\u{302}\u{303}ab ab", 1),
        (&["--hosts", "b.test"], "b.test.n é-b.test a.b.test", 1),
        (&["--loose-punctuation", "''''"], "’’’’", 1),
        (&["--edits=2", "abcdefghij"], "abcdefghij ébcdefghié", 2),
        (&[&except, "ab"], &(long.clone() + "ab"), 1),
    ] {
        let mut text = String::new();
        let cuts = (0..=stretch.len()).step_by(stretch.len() / 30 + 1);
        for (block, cut) in (1..).zip(cuts.clone()) {
            text += &(" ".repeat(block * BLOCK - cut - text.len()) + stretch);
        }
        let folder = Folder::with(&[("text", text.as_bytes())]);
        Run::of(folder.pmatch(&["search", "--count", "--threads=2"]).args(args).arg("text"))
            .prints(&format!("{}\n", count * cuts.count()));
    }
}

const RULES: [&str; 9] = [
    "--edits=1",
    "--mismatches=1",
    "--except=ab ab",
    "--except=baab",
    "--equate=bé",
    "--hosts",
    "--loose-spaces",
    "--loose-punctuation",
    "-w",
];

proptest! {
    #![proptest_config(config(40))]

    /// A search of each line as a file of its own takes none of the short cuts.
    #[test]
    fn lines_match_as_they_do_alone(
        rules in vec(select(&RULES[..]), 1..3),
        patterns in vec("[ab][ab -]{1,4}[ab]", 1..4),
        lines in vec("[aaabbbé –.]{0,12}", 30),
    ) {
        prop_assume!(!(rules.contains(&RULES[0]) && rules.contains(&RULES[1])));
        let names: Vec<_> = (0..lines.len()).map(|index| index.to_string()).collect();
        let files: Vec<_> = names.iter().zip(&lines).map(|(name, it)| (&**name, it.as_bytes())).collect();
        let folder = Folder::with(&files);
        let args: Vec<_> = patterns.iter().flat_map(|it| ["-e", it]).chain(rules).collect();
        let counts = Run::of(folder.pmatch(&["search", "--count"]).args(&args).args(&names)).stdout;
        prop_assert_eq!(counts.lines().count(), lines.len());
        let alone = counts.lines().zip(&lines).filter(|(count, _)| !count.ends_with(":0"));
        let expected: String = alone.map(|(_, line)| format!("{line}\n")).collect();
        prop_assert_eq!(grep(&args, &lines.join("\n")).stdout, expected);
    }
}

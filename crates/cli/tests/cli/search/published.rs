//! Lists as they are published: several columns, shared cells, hosts files, FASTA and defanged feeds.

use super::{Run, search};
use crate::support::Folder;

fn run(list: impl AsRef<[u8]>, flags: &[&str], text: &str) -> Run {
    let folder = Folder::with(&[("list", list.as_ref())]);
    Run::of(folder.pmatch(&["search", "-f", "list"]).args(flags).write_stdin(text))
}

/// What the list is read as: a line for each pattern, with its label.
#[track_caller]
fn reads(list: impl AsRef<[u8]>, flags: &[&str], expected: &str) {
    let run = run(list, &[flags, &["--unseen"]].concat(), "");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), (expected, ""));
}

const DRUGS: &str = "generic,brands,class,code\nfoozol,Fooza | Foomax|,pain,1\nbarol,,\"a\tb\",2\n";
const BOTH: [&str; 3] = ["--column=generic", "--column=brands", "--split=|"];

#[test]
fn every_column_and_every_piece_of_a_cell_is_a_pattern() {
    reads(DRUGS, &BOTH, "foozol\nFooza\nFoomax\nbarol\n");
    run(DRUGS, &[&BOTH[..], &["--replace-column=code"]].concat(), "Foomax, barol").prints("1, 2");
    reads("A;B,x\nC;D,y\n", &["--column=1", "--split=;"], "A\nB\nC\nD\n");
    reads("name\n\"A\r\nB\"\n", &["--column=name", "--escapes", r"--split=\n"], "A\nB\n");
    reads("a, b\r\n\r\n,c,,\nd", &["--split=,"], "a\nb\nc\nd\n");
    reads(r"a\x7cb|c", &["--split=|", "--escapes"], "a\\x7cb\nc\n");
    run("a|b\nc|d\n", &["--column=1", "--split=|"], "a").says(0, &["--split", "--column"]);
    search(&["--split=|", "|"], "").says(2, &["pattern 0 is empty"]);
    search(&["--split=", "a"], "").says(2, &["--split"]);
}

#[test]
fn every_label_column_is_printed_and_compiled() {
    let folder = Folder::with(&[("list", DRUGS.as_bytes()), ("text", b"barol x")]);
    let flags = "-f list -e x --column generic --label-column class --label-column code";
    let expected = "1:1:barol\ta b\t2\n1:7:x\t\t\n";
    folder.shell(&format!("$0 search {flags} text")).prints(expected);
    let script = format!("$0 compile {flags} -o saved && $0 search --dictionary saved text");
    folder.shell(&script).prints(expected);
}

#[test]
fn a_pattern_that_looks_like_several_is_pointed_out() {
    let flags = ["--column=generic", "--column=brands"];
    run("generic,brands\nx1,Barol\nx2,Fooza|Foomax\n", &flags, "Barol")
        .says(0, &["line 3", "--split '|'"]);
    run("generic\tbrands\nx1\tFooza,Foomax,Foo\n", &flags, "x1").says(0, &["--split ','"]);
    run("Barol\nBazol\n\nFooza; Foomax\n", &[], "Barol").says(0, &["line 4", "--split ';'"]);
    run("Barol\nFooza|Foomax\n", &[], "Barol").says(0, &["--split"]);
    reads("ab\ncd\nef\nLee, Ann\n", &[], "ab\ncd\nef\nLee, Ann\n");
    let clean = "b.test/a;id=1\ncat x | /bin/sh\n1,000,000\nf(.)\nv[:]\n[at]\nhxxpd\n";
    reads(clean, &[], clean);
}

#[test]
fn a_line_that_is_no_entry_does_not_hide_the_warning_about_a_table() {
    run("#\ncat,1\ndog,2\n", &[], "# x").says(0, &["--column"]);
    run("name,n\ncat,1\ndog,2\n", &[], "name,n").says(0, &["--column"]);
    run("Lee, Ann\nLu, Bo\n", &[], "Lu, Bo").prints("1:1:Lu, Bo\n");
}

const HOSTS: &str = "#\n# Title: caf\u{e9}\n127.0.0.1\tlocalhost localhost.localdomain\n\
    255.255.255.255 broadcasthost\n::1 ip6-localhost\nfe80::1%lo0 LocalHost\n0.0.0.0 0.0.0.0\n\n\
    0.0.0.0 a.test b.test. # ads\n  0.0.0.0   c_d.test#x\n#0.0.0.0 off.test\nbare.test";

#[test]
fn a_hosts_file_gives_its_names() {
    for end in ["\n", "\r\n", "\r"] {
        let list = format!("\u{feff}{}", HOSTS.replace('\n', end));
        reads(&list, &["--list-format=hosts"], "a.test\nb.test\nc_d.test\nbare.test\n");
        run(&list, &[], "#").says(0, &["hosts file", "--list-format hosts"]);
    }
    run("0.0.0.0 a.test\n||b.test^\n10.0.0.1\nMy list\n", &["--list-format=hosts"], "a.test")
        .says(0, &["line 2", "2 more"]);
    run("0.0.0.0 a[.]test\n", &["--list-format=hosts"], "").says(1, &["line 1", "--refang"]);
    reads("0.0.0.0 a[.]test\n", &["--list-format=hosts", "--refang"], "a.test\n");
}

#[test]
fn fasta_gives_its_sequences_and_their_names() {
    let fasta = "\n>one first\nACGT\nAC GT \n\n;note\n> two\nTTGA";
    for end in ["\n", "\r\n", "\r"] {
        let list = fasta.replace('\n', end);
        reads(&list, &["--list-format=fasta"], "ACGTACGT\tone\nTTGA\ttwo\n");
    }
    let folder = Folder::with(&[("list", b">one\nAC\n")]);
    let args = ["search", "-eG", "-flist", "-eT", "--list-format=fasta"];
    Run::of(folder.pmatch(&args).write_stdin("GACT")).prints("1:1:G\t\n1:2:AC\tone\n1:4:T\t\n");
    run(">one\nACGT\nAC\n", &[], "ACGT").says(0, &["FASTA", "--list-format fasta"]);
    for (list, words) in [
        ("\nACGT\n", ["line 2", "not FASTA"]),
        ("\n>a\n>b\nAC\n", ["line 2", "no sequence"]),
        (">a\nAC\n>b", ["line 3", "no sequence"]),
        (">a\nAC\n>b\n1 AC\n", ["line 3", "\"1\""]),
    ] {
        run(list, &["--list-format=fasta"], "").says(2, &words);
    }
    run("", &["--list-format=fasta"], "").says(1, &["no pattern"]);
}

#[test]
fn each_defanged_form_is_undone_or_pointed_out() {
    for (defanged, restored) in [
        ("a[.]b(.)c{.}d[DoT]e", "a.b.c.d.e"),
        ("hXXp://b.test", "http://b.test"),
        ("HXXPS[://]b.test[:]80", "https://b.test:80"),
        ("hxxp[:]//b.test/hxxpd", "http://b.test/hxxpd"),
        ("ann[@]b.test", "ann@b.test"),
        ("ann[AT]b [dot] test", "ann@b.test"),
    ] {
        let list = format!("plain\n\n{defanged}\n");
        reads(&list, &["--refang"], &format!("plain\n{restored}\n"));
        run(&list, &[], "plain").says(0, &["line 3", "--refang"]);
        search(&["--refang", "--count", defanged], restored).prints("1\n");
    }
    let feed = "ioc,note\na.test,see b[.]test\n";
    reads(feed, &["--column=ioc"], "a.test\n");
    run(feed, &["--column=note"], "").says(1, &["line 2", "--refang"]);
}

#[test]
fn one_defanged_entry_at_the_end_of_a_long_list_is_noticed() {
    let list: String = (0..100_000).map(|id| format!("h{id}.test\n")).collect();
    run(&list, &["--count"], "h7.test").prints("1\n");
    run(list + "b[.]test\n", &[], "h7.test").says(0, &["line 100001", "--refang"]);
}

#[test]
fn an_error_names_the_file_and_line_of_its_pattern() {
    let flags = ["-e", "first", "--ignore-chars=*"];
    run("a\nb\n\nc\n**\n", &flags, "").says(2, &["list: line 5: ", "\"**\""]);
    run(b"a\n\xFF\n", &["-i"], "").says(2, &["list: line 2: ", "UTF-8"]);
    run("Title\n\nname\n\"a\nb\"\nc|*\n", &["--column=name", "--split=|", flags[2]], "")
        .says(2, &["list: line 6: "]);
    assert!(!run("a\n", &["-e*", flags[2]], "").stderr.contains("line"));
}

//! Strands, ambiguity codes and labels.

use super::{bed, search};
use crate::support::Folder;

fn reads() -> Folder {
    Folder::with(&[("reads", b">r\nGAATTCAAACNG\n"), ("table", b"id,well,seq\nb1,A1,aaac\n")])
}

#[test]
fn equal_sequences_are_reported_for_each_pattern_and_strand() {
    search(&reads(), "--both-strands -e GAATTC -e GAATTC -e GTTT -e AAAC reads")
        .prints(&bed("r 0 6 GAATTC 0 +, r 0 6 GAATTC 0 -, r 6 10 GTTT 0 -, r 6 10 AAAC 0 +"));
    search(&reads(), "--both-strands --kind longest GAATTC reads").prints(&bed("r 0 6 GAATTC 0 +"));
}

#[test]
fn a_label_is_one_cell() {
    search(&reads(), "-f table --column seq --label-column id --label-column well reads")
        .prints("r\t6\t10\tb1 A1\t0\t+\n");
}

#[test]
fn codes_stand_for_bases_only_when_asked() {
    let run = search(&reads(), "ACNG reads");
    run.says(0, &["pattern 0 (\"ACNG\") has ambiguity codes", "--iupac"]);
    assert_eq!(run.stdout, bed("r 8 12 ACNG 0 +"));
    search(&reads(), "--iupac -e ACNG -e TYRA reads").prints(&bed("r 4 8 TYRA 0 +"));
}

#[test]
fn a_pattern_that_cannot_be_used_is_named() {
    search(&reads(), "--iupac --count GANNNNNN reads").prints("1\n");
    for (args, words) in [
        ("--iupac -e A -e RNNNNNN", "pattern 1 (\"RNNNNNN\") has too many ambiguity codes"),
        (&format!("--iupac {}", "N".repeat(99)), "4096 sequences at most"),
        ("--both-strands PEPTIDE", "(\"PEPTIDE\") has \"P\", which is not a base"),
        ("b1,AAAC", "has \"1\""),
        ("--lines A", "cannot be used with"),
    ] {
        search(&reads(), &format!("{args} reads")).says(2, &[words]);
    }
    reads().shell("\"$0\" search --iupac A reads").says(2, &["--sequences"]);
}

#[test]
fn a_compiled_list_is_spelled_out_too() {
    let folder = reads();
    folder.shell("\"$0\" compile -e gttw --replace X -o list").prints("");
    search(&folder, "--dictionary list --iupac --both-strands reads")
        .prints(&bed("r 6 10 gttw 0 -"));
}

#[test]
fn exceptions_hold_on_both_strands() {
    search(&reads(), "--both-strands -e TT --except gttt reads")
        .prints(&bed("r 1 3 TT 0 -, r 3 5 TT 0 +"));
}

#[test]
fn one_typo_is_one_row_for_all_spellings_of_a_pattern() {
    let folder = Folder::with(&[("reads", b">exact\nTTACGGACTCAGTT\n>short\nTTACGACTCAGTT\n")]);
    search(&folder, "--iupac --edits 1 RCGGACTCAS reads")
        .prints(&bed("exact 2 12 RCGGACTCAS 0 +, short 2 11 RCGGACTCAS 1 +"));
}

//! Reading FASTA and FASTQ, and each kind of output.

use super::{bed, search};
use crate::support::{Folder, has_tool};

const FASTQ: &str =
    "@r1 GATTACA\nccGATTACA\n+\n@+GATTACA\n@r2\n\n+\n\n@r3\ngattacaT\n+r3\n+IIIIIII\n";
const ROWS: &str = "r1 2 9 GATTACA 0 +, r3 0 7 GATTACA 0 +";

#[test]
fn only_the_bases_of_one_record_match_however_it_is_laid_out() {
    for text in [
        FASTQ,
        "@r1\nccGAT\nTACA\n+\n@+GAT\n@ACA\n\n@r2\n+\n@r3\ngatt\nacaT\n+\n+III\nIIII\n",
        ">r1 GATTACA\nccGAT\nTACA\n>r2\n>r3\tx\ngattacaT\n>r4\nGAT\n>r5\nTACA\n",
        ">r1\nccGAT \t\n\nTA CA\n\n> r3\ngauuacaU\n",
    ] {
        let crlf = text.replace('\n', "\r\n");
        let padded = format!("\u{feff}\n{text}\n\n");
        for text in [text, text.trim_end(), &crlf, &padded] {
            let folder = Folder::with(&[("reads", text.as_bytes())]);
            search(&folder, "GATTACA reads").prints(&bed(ROWS));
        }
    }
}

#[test]
fn compressed_reads_need_no_flag() {
    if has_tool("gzip", "gzip") {
        let folder = Folder::with(&[("reads", FASTQ.as_bytes())]);
        folder.shell("gzip < reads | \"$0\" search --sequences GATTACA").prints(&bed(ROWS));
        folder.shell("yes '@r\nACGT\n+\nIIII' | head -400000 | gzip | head -c -9 > cut").prints("");
        search(&folder, "--count GATTACA cut").says(2, &["cut: record ", "(after r)", "gzip"]);
    }
}

#[test]
fn a_file_without_records_has_no_match() {
    let run = search(&Folder::with(&[("empty", b"\n")]), "--count ACGT empty");
    assert_eq!((&*run.stdout, &*run.stderr, run.status), ("0\n", "", 1));
}

#[test]
fn a_fault_names_its_file_and_record_after_the_rows_before_it() {
    // The first length leaves the fault in the start of the file, by which its layout is judged.
    for records in [1, 50_000] {
        let next = records + 1;
        for (good, fault, message) in [
            ("@ok\nACGT\n+\nIIII\n", "@bad x\nAC", "(bad): the file ends within it"),
            ("@ok\nACGT\n+\nIIII\n", "@bad\nACGT\n+\nII", "(bad): its sequence and its qualities"),
            ("@ok\nACGT\n+\nIIII\n", "@bad\nAC\n@r\nAC\n+\nII\n", "(bad): its third line"),
            (
                "@ok\nACGT\n+\nIIII\n",
                "bad\nAC\n+\nII\n",
                "(after ok): it does not start with \"@\"",
            ),
            (
                ">ok\nACGT\n",
                ">bad\nAC\nGT>next\nAC\n",
                "(bad): it has \">\" in its sequence, after 4",
            ),
            (">ok\nACGT\n", ">bad", "(after ok): the file ends within it"),
        ] {
            let text = good.repeat(records) + fault;
            let folder = Folder::with(&[("bad", text.as_bytes()), ("good", good.as_bytes())]);
            let run = search(&folder, "ACGT bad good");
            run.says(2, &[&format!("pmatch: bad: record {next} {message}")]);
            assert!(run.stdout == bed("ok 0 4 ACGT 0 +").repeat(next), "{fault}");
            let run = search(&folder, "--threads 3 ACGT - < bad");
            run.says(2, &[&format!("record {next} {message}")]);
            assert_eq!(run.stdout.lines().count(), records);
        }
    }
}

#[test]
fn other_files_are_refused() {
    let folder =
        Folder::with(&[("text", b"ACGT\n"), ("mac", b">r\rACGT\r"), ("zip", b"PK\x03\x04")]);
    search(&folder, "ACGT text mac zip").says(
        2,
        &["text: it is neither FASTA", "mac: its lines end in CR", "zip: it is compressed"],
    );
}

#[test]
fn counts_and_json_are_of_the_same_hits() {
    let list = b">one first\nGATT\nACA\n>two\nTGT\n>three\nAAAA\n";
    let folder = Folder::with(&[("reads", FASTQ.as_bytes()), ("list", list)]);
    let run = |args| search(&folder, &format!("--both-strands -f list {args}"));
    run("--count reads reads").prints("reads:4\nreads:4\n");
    run("--per-pattern --unseen reads").prints("2\tGATTACA\tone\n2\tTGT\ttwo\n0\tAAAA\tthree\n");
    assert_eq!(
        run("--json reads").stdout.lines().last().unwrap(),
        r#"{"file":"reads","record":"r3","start":4,"end":7,"pattern":1,"text":"aca","distance":0,"strand":"-","label":"two"}"#
    );
    let unlabelled = search(&folder, "--json GATTACA reads").stdout;
    assert!(unlabelled.ends_with("\"strand\":\"+\"}\n"), "{unlabelled}");
}

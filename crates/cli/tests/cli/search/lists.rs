//! Lists that are not what they seem.

use super::{Run, search};
use crate::support::Folder;

fn run(list: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::with(&[("list", list.as_ref())]);
    Run::of(
        folder.pmatch(&["search", "--count", "-f", "list"]).args(flags).write_stdin("cat dog\n"),
    )
}

#[test]
fn a_table_that_is_read_by_lines_is_pointed_out() {
    for list in [
        "cat\t3\ndog\t12\n",
        "cat,3\ndog,12\n",
        "cat;3\r\ndog;12\r\n",
        "\"cat\"\n\"dog\"\n",
        "\"cat\",\"a\"\n\"dog\",\"b\"\n",
        "cat,\ndog,\n",
        "cat|3\ndog|12\n",
    ] {
        run(list, &[]).says(1, &["list: ", "--column"]);
        run(list, &["--column", "1"]).prints("2\n");
    }
    run("cat, dog\n", &[]).says(1, &["one pattern", "--column"]);
}

/// The command that the warning names must leave a list that works.
#[test]
fn entries_among_other_text_are_pointed_out_with_a_remedy() {
    let sums = format!("{}  a.exe\n{} *b.exe\n", "0a".repeat(16), "1b".repeat(32));
    for (list, entries) in [
        ("cat 3 n\ndog 12 n\n", "cat\ndog\n"),
        ("cat 0.5\ndog 0.25\n", "cat\ndog\n"),
        ("      3 cat\n     12 hot dog\n", "cat\nhot dog\n"),
        ("cat # a pet\ndog  # too\n", "cat\ndog\n"),
        ("cat、dog，\nox，\n", "cat\ndog\nox\n"),
        ("“cat”\n“dog”\n", "cat\ndog\n"),
        ("- cat\n- hot dog\n", "cat\nhot dog\n"),
        ("1. cat\n2. hot dog\n", "cat\nhot dog\n"),
        ("'cat'\n'dog'\n", "cat\ndog\n"),
        ("cat\0dog\0", "cat\ndog\n"),
        ("# blocked\n0.0.0.0 cat\n0.0.0.0 dog\n", "cat\ndog\n"),
        (&sums, &format!("{}\n{}\n", "0a".repeat(16), "1b".repeat(32))),
    ] {
        let run = run(list, &[]);
        run.says(1, &["list: ", "each whole line is a pattern"]);
        let remedy = run.stderr.split_once("pass it through ").unwrap().1;
        Run::of(assert_cmd::Command::new("sh").args(["-c", remedy]).write_stdin(list))
            .prints(entries);
    }
    for list in ["[\"cat\", \"dog\"]", "[\n  \"cat\",\n  \"dog\"\n]\n", "[{\"name\": \"cat\"}]\n"] {
        let run = run(list, &[]);
        run.says(1, &["JSON", "jq"]);
        assert_eq!(run.stderr.lines().count(), 1);
    }
    run("{\"w\":\"cat\"}\n{\"w\":\"dog\"}\n", &[]).says(1, &["JSON", "jq"]);
    run("# a\n# b\n# c\ncat,1\ndog,2\n", &[]).says(1, &["--column"]);
    assert_eq!(run("[error]\n[warning]\n4111 1111\n", &[]).stderr, "");
}

#[test]
fn a_web_page_and_colour_codes_are_pointed_out_even_if_something_matches() {
    run("\n<!DOCTYPE html>\n  <p>\ncat\n</html>\n", &[]).says(0, &["list: ", "web page"]);
    run("cat\n\x1b[01;31mdog\x1b[m\n", &[]).says(0, &["list: ", "colour codes"]);
    run("<!DOCTYPE html>\ncat\n", &[]).prints("1\n");
}

#[test]
fn an_entry_that_matches_does_not_hide_the_others() {
    for list in ["cat,\ndog\n", "cat\ndog\n\"Smith, Jo\"\n", "cat\ndog\n\"5\"\" disk\"\n"] {
        run(list, &[]).says(0, &["--column"]);
        run(list, &["--column", "1"]).prints("2\n");
        let folder = Folder::with(&[("list", list.as_ref())]);
        Run::of(folder.pmatch(&["grep", "-xf", "list"]).write_stdin("dog\n"))
            .says(0, &["--column"]);
    }
    run("cat\t1\nox\t2\ndog\n", &[]).says(0, &["tabs", "--column"]);
    run("cat,1\nox,2\n", &["-e", "dog"]).says(0, &["commas", "--column"]);
    run("cat\r\ndog\x1A", &[]).says(0, &["line 2", "--trim"]);
}

#[test]
fn a_list_that_works_draws_no_warning() {
    run("cat\na,b\nc\td\n\"quoted\"\nmouse\n", &[]).prints("1\n");
}

#[test]
fn invisible_characters_are_warned_of_until_trimmed() {
    for list in ["cat\u{200b}\ndog\n", "\u{200e}cat\ndog\n", "cat\u{ad} \u{2060}\ndog\n\u{200b}"] {
        run(list, &[]).says(0, &["line 1", "invisible", "--trim"]);
        run(list, &["--trim"]).prints("2\n");
    }
}

#[test]
fn a_whole_list_in_one_argument_is_pointed_out() {
    search(&["-e", "cat\ndog"], "cat dog").says(1, &["line feeds", "-f"]);
    search(&["--escapes", "cat\ndog"], "cat dog").says(1, &["line feeds"]);
    search(&["--count", "--escapes", r"cat\ndog"], "cat\ndog").prints("1\n");
}

#[test]
fn documents_are_refused_by_name() {
    for (list, words) in [
        (&b"PK\x03\x04\x14\0\0\0[Content_Types].xml\xFF xl/workbook.xml"[..], ["workbook", "CSV"]),
        (
            b"PK\x03\x04\x14\0\0\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet",
            ["workbook", "CSV"],
        ),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0", ["workbook", "CSV"]),
        (b"PK\x03\x04\x14\0\0\0word/document.xml", ["document", "plain text"]),
        (br"{\rtf1\ansi cat\par dog}", ["document", "plain text"]),
        (b"PK\x03\x04\x14\0\0\0list.txt", ["zip", "unpack"]),
        (&[&b"list"[..], &[0; 253], b"ustar\0\0cat\ndog\n"].concat(), ["tar", "unpack"]),
    ] {
        run(list, &[]).says(2, &words);
        run(list, &["--column", "name"]).says(2, &words);
    }
    run("PK\x03\x04\ncat\n", &[]).prints("1\n");
}

#[test]
fn a_long_list_keeps_every_entry_and_its_index() {
    let list: String =
        (0..300_000).map(|id| format!("<{id}>{}", ["\n", "\r\n", "\n\n"][id % 3])).collect();
    let folder = Folder::with(&[("list", list.as_bytes()), ("more", b"y")]);
    let mut command = folder.pmatch(&["search", "--json", "-ex", "-flist", "-fmore"]);
    let rows = Run::of(command.write_stdin("x <0> <150001> <299999> y")).stdout;
    let index = |row| serde_json::from_str::<serde_json::Value>(row).unwrap()["pattern"].clone();
    assert_eq!(rows.lines().map(index).collect::<Vec<_>>(), [0, 1, 150_002, 300_000, 300_001]);
}

/// Such a list is read by a short cut, and its memory is given back as the matcher takes it.
#[test]
fn a_tidy_list_of_megabytes_keeps_its_entries_and_names_its_faults() {
    let list: String = (0..400_000).map(|id| format!("<entry{id}>\n")).collect();
    let folder = Folder::with(&[("list", (list.clone() + "last \nend").as_bytes())]);
    let mut command = folder.pmatch(&["search", "--count", "-flist"]);
    let counted = Run::of(command.write_stdin(list.clone() + "last end"));
    counted.says(0, &["line 400001"]);
    assert_eq!(counted.stdout, "400002\n");
    let faulty = [list.as_bytes(), b"caf\xE9\n", list.as_bytes()].concat();
    run(faulty, &["-i"]).says(2, &[r#"pattern 400000 is "caf\xe9""#]);
}

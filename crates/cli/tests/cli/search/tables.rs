//! `--column`, `--label-column` and `--replace-column`.

use super::Run;
use crate::support::Folder;

const TEXT: &str = "Zoë met Lee, Bo and Zoë\n";
const TABLE: &str = "id,name,alias\n1,Zoë,Z\n2,\"Lee, Bo\",\"the \"\"B\"\"\"\n";
const ROWS: &str = "1:1:Zoë\tZ\n1:10:Lee, Bo\tthe \"B\"\n1:22:Zoë\tZ\n";
const LABELLED: [&str; 4] = ["--column", "name", "--label-column", "alias"];

fn run(table: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::with(&[("table", table.as_ref())]);
    Run::of(folder.pmatch(&["search", "-f", "table"]).args(flags).write_stdin(TEXT))
}

#[test]
fn a_table_gives_the_same_however_it_was_saved() {
    let semicolons = "id;name;alias\n1,5;Zoë;Z\n2,5;Lee, Bo;\"the \"\"B\"\"\"\n";
    for table in [
        TABLE.to_owned(),
        TABLE.replace('\n', "\r\n"),
        TABLE.replace('\n', "\r"),
        TABLE.replace('\n', ",,\n"),
        TABLE.trim_end().to_owned(),
        TABLE.replace("id,name,alias", "\"ID\", Name ,ALIAS"),
        format!("\u{feff}{TABLE}\u{feff}{TABLE}"),
        format!("People, as of May\n\n,,\n{TABLE}\n,,\n3,,nobody\n"),
        format!("Name,,\n{TABLE}"),
        format!("# {TABLE}"),
        format!("Name,Alias list,\n,,\n{TABLE}"),
        "name,alias\nZoë,Z\n\nalias,name\n\"the \"\"B\"\"\",\"Lee, Bo\"\n".to_owned(),
        "name,alias\nZoë,Z\nID,Alias,Name\n2,\"the \"\"B\"\"\",\"Lee, Bo\"\n".to_owned(),
        TABLE.replace("\"\"B\"\"", r#"\"B\""#),
        TABLE.replace("Zoë,Z", r#"="Zoë","=""Z""""#).replace("name", r#"="name""#),
        semicolons.to_owned(),
        format!("sep=;\r\n{semicolons}"),
        semicolons.replace(';', "\t"),
        semicolons.replace(';', "|"),
        "alias,name,note\nZ,Zoë\0\0,\"two\nlines\"\n\"the \"\"B\"\"\",\"Lee, Bo\",\n".to_owned(),
    ] {
        run(&table, &LABELLED).prints(ROWS);
    }
    let utf16: Vec<_> =
        format!("\u{feff}{TABLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    run(utf16, &LABELLED).prints(ROWS);
    run(TABLE, &["--column=2", "--label-column=alias"]).prints(ROWS);
    run(TABLE.split_once('\n').unwrap().1, &["--column=2", "--label-column=3"]).prints(ROWS);
}

#[test]
fn a_table_may_have_one_column() {
    for table in
        ["Name\nZoë\n\"Lee, Bo\"\n", "Name\nZoë\nLee, Bo\n", "Name\nLee, Bo\nZoë\nA, B\nC, D\n"]
    {
        run(table, &["--column", "name", "--count"]).prints("3\n");
    }
}

#[test]
fn labels_go_with_matches_and_counts() {
    let with = |flag| run(TABLE, &[&LABELLED[..], &[flag]].concat());
    with("--per-pattern").prints("2\tZoë\tZ\n1\tLee, Bo\tthe \"B\"\n");
    assert!(with("--json").stdout.contains(r#""text":"Lee, Bo","label":"the \"B\""}"#));
    assert!(with("-emet").stdout.contains("1:6:met\t\n"));
    run("name,alias\nmet,\"a\tb\nc\"\n", &LABELLED).prints("1:6:met\ta b c\n");
}

#[test]
fn each_pattern_has_its_replacement() {
    let flags = ["--column", "name", "--replace-column", "alias"];
    run(TABLE, &flags).prints("Z met the \"B\" and Z\n");
    run("name,alias\nLee,x\n\"Lee, Bo\",\nZoë,1\nZoë,1\n", &flags).prints("1 met  and 1\n");
    run(TABLE, &[&flags[..], &["-e", "met"]].concat()).says(2, &["no replacement"]);
    run(TABLE, &["--replace-column", "alias"]).says(2, &["--column"]);
}

#[test]
fn spaces_around_cells_count_until_trimmed() {
    let table = "id, name, alias\n1, \"met\", M\n";
    run(table, &LABELLED).says(1, &["line 2", "--trim"]);
    run(table, &[&LABELLED[..], &["--trim"]].concat()).prints("1:6:met\tM\n");
}

#[test]
fn what_is_doubtful_draws_a_warning_with_its_line() {
    for (table, column, words) in [
        (TABLE, "2", ["line 1", "header"]),
        ("word,kind\nmet,verb\nand,other\n", "1", ["line 1", "header"]),
        ("id,name\r\n1,met\r\n\r\n2\r\n3,and\r\n", "name", ["line 4", "too few"]),
        ("id,name\n1,met\n2,Lee, Bo\n", "name", ["line 3", "quotes"]),
        ("met\nand\nZoë\tperson\n", "1", ["line 3", "same number"]),
        ("id,name\n1,\"Lee\nBo\"\n2,met\n", "name", ["line 2", "line break"]),
        ("80,443;met\n22,25;and\n", "2", ["fits as well", "sep=,"]),
        ("name\tnote\nmet\t\"\nand\t\"\n", "name", ["line 2", "ditto"]),
        ("a,b\nZoë,x\nand,name\nx,met\n", "name", ["line 3", "skipped"]),
        ("id,name\n1,met\n2,\x1b[1mand\n", "name", ["table: ", "colour"]),
    ] {
        run(table, &["--column", column]).says(0, &words);
    }
}

#[test]
fn what_cannot_be_read_is_an_error() {
    for (table, column, words) in [
        (TABLE, "nmae", ["no column \"nmae\"", "id, name, alias"]),
        (TABLE, "4", ["no column 4", "only 3"]),
        (TABLE, "0", ["--column", "from 1"]),
        ("name,Name\na,b\n", "name", ["two columns", "number"]),
        ("name,note\nZoë,\"tall\nmet,x\n", "name", ["line 2", "never closed"]),
        ("name,id\nZoë,1\n\"met,2", "name", ["line 3", "never closed"]),
        ("name\tnote\nZoë\t\"tall\nmet\ta \"b\" c\n", "name", ["line 2", "never closed"]),
    ] {
        run(table, &["--column", column]).says(2, &words);
    }
}

#[test]
fn a_title_or_a_second_header_gives_no_false_pattern_in_silence() {
    let titled =
        run("Name,Staff report,\nmet,May,\n,,\nID,Name,Team\n1,Bo,and\n", &["--column=name"]);
    titled.says(0, &["line 1", "title", "line 4"]);
    assert_eq!(titled.stdout, "1:15:Bo\n");
    run("name,team\nmet,Zoë\n\nteam,name\nand,Bo\n", &["--column=name"])
        .prints("1:6:met\n1:15:Bo\n");
    for table in [
        "name,team\nmet,x\nid,name\n1,Bo\n",
        "name,team\nmet,x\n,\nroom,name\nx,Bo\n",
        "name,team\nmet,x\n\nteam,room\nx,y\n",
        "Name,Staff report,\nNo,Name,Team\nmet,Bo,x\n",
    ] {
        run(table, &["--column=name"]).says(0, &["header of another table"]);
    }
    // Data may hold the name of a column.
    for table in ["name,type\nmet,name\nname,name\n", ",name,type\n0,met,name\n\n1,x,name\n"] {
        run(table, &["--column=name"]).prints("1:6:met\n");
    }
}

#[test]
fn cells_are_read_as_their_exporter_meant_them() {
    let found = |table: &str| {
        let folder = Folder::with(&[("table", table.as_bytes())]);
        let mut command = folder.pmatch(&["search", "-f", "table", "--column=name"]);
        Run::of(command.write_stdin(r#"00123 \N 5" C:\ NULL"#))
    };
    found("id,name\n1,=\"00123\"\n").prints("1:1:00123\n");
    found("id\tname\n1\t\\N\n2\t00123\n").prints("1:1:00123\n");
    found("id,name\n1,\"\\N\"\n2,\"NULL\"\n").prints("1:7:\\N\n1:17:NULL\n");
    found("id,name\n1,\"5\\\"\"\n2,\"C:\\\\\"\n3,\\N\n").prints("1:10:5\"\n1:13:C:\\\n");
    found("id,name\n1,\"5\"\"\"\n2,\"C:\\\"\n").prints("1:10:5\"\n1:13:C:\\\n");
    found("id,name\n1,NULL\n").says(0, &["NULL on line 2"]);
    found("id\tname\n\\N\tC:\\\\\n").says(1, &["line 2", "--escapes"]);
    found("id,name\n1,5\\\"\n").says(1, &["line 2", "quotes"]);
    found("id,name\n1,\"Bo\" Lee\n").says(1, &["line 2", "quotes"]);
}

#[test]
fn labels_and_replacements_must_share_the_encoding_of_the_text() {
    let folder = Folder::with(&[
        ("legacy.csv", b"name,alias\nAnn,M\xFCller\n"),
        ("utf8.csv", "name,alias\nAnn,Müller\n".as_bytes()),
        ("legacy", b"Ann K\xF6ln\n"),
        ("ascii", b"Ann\n"),
    ]);
    let run = |line: &str| folder.shell(&format!("\"$0\" search {line} > out"));
    for used in ["--label-column alias", "--label-column 2 --per-pattern", "--replace-column 2"] {
        let with = |rest| run(&format!("--column name {used} -f {rest}"));
        with("legacy.csv ascii").says(0, &["ascii", "mixes encodings", "--pattern-encoding"]);
        with("utf8.csv legacy").says(0, &["legacy", "mixes encodings", "--encoding"]);
        with("legacy.csv legacy").prints("");
        with("legacy.csv ascii --pattern-encoding latin1").prints("");
    }
    run("-f legacy.csv --column name ascii").prints("");
    run("-f legacy.csv --column name --label-column 2 --json legacy").says(0, &["U+FFFD"]);
    run("--replace Müller Ann legacy").says(0, &["mixes encodings"]);
    run("-f legacy --column Köln ascii").says(2, &["no column", "--pattern-encoding"]);
    let compile = "compile -f legacy.csv --column name --replace-column 2 -o saved";
    folder.shell(&format!("\"$0\" {compile}")).prints("");
    run("--dictionary saved ascii").says(0, &["mixes encodings"]);
}

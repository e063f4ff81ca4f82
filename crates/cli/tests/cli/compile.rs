//! `pmatch compile`, and `--dictionary`.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::support::{BINARY, Folder, Run};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../core/tests/saved/fixtures");

fn folder() -> Folder {
    Folder::with(&[
        ("list", "Ann\r\nAnn Lee\r\nJosé\r\n".as_bytes()),
        ("table", b"name,team,alias\nAnn,Sales,P1\nAnn Lee,R&D,\n"),
        ("text", "ann lee from Annecy\nnobody\nAnn Lee\nJOSÉ and\tAnn\n".as_bytes()),
    ])
}

fn run(folder: &Folder, line: &str) -> Run {
    Run::of(&mut folder.pmatch(&line.split_whitespace().collect::<Vec<_>>()))
}

#[test]
fn a_compiled_list_gives_what_the_list_gives() {
    let folder = folder();
    let formats = ["search", "search --json", "search --per-pattern"];
    let others = ["search --lines -n", "search --count", "search --replace _"];
    let greps = ["grep -n", "grep -o", "grep -x", "grep -vc"];
    let all = [&formats[..], &others, &greps].concat();
    for (flags, commands) in [
        ("-f list", &all[..]),
        ("-f list -i -w", &all),
        (r"--escapes -e d\tA -e Jos\xC3", &all),
        ("-f list --kind first", &[formats, others].concat()),
        ("-f list -i --kind longest", &formats),
        ("-f table --column name --label-column team", &formats),
        ("-f table --column name --replace-column alias", &["search"]),
        ("-f list --replace _", &["search"]),
    ] {
        run(&folder, &format!("compile {flags} -o saved")).prints("");
        for command in commands {
            let expected = run(&folder, &format!("{command} {flags} text"));
            let actual = run(&folder, &format!("{command} --dictionary saved text"));
            assert!(expected.status < 2, "{expected:?}");
            assert_eq!(format!("{actual:?}"), format!("{expected:?}"), "{command} {flags}");
        }
    }
}

#[test]
fn flags_may_repeat_the_file_and_not_contradict_it() {
    let folder = folder();
    run(&folder, "compile -f list -o plain").prints("");
    run(&folder, "compile -f list -iw --replace _ -o rich").prints("");
    run(&folder, "search --dictionary rich -iw --kind longest --count text").prints("4\n");
    run(&folder, "search --dictionary rich --kind all --replace _ text")
        .prints("_ from Annecy\nnobody\n_\n_ and\t_\n");
    for (line, flag) in [
        ("search --dictionary plain -i", "-i"),
        ("grep --dictionary plain -w", "-w"),
        ("search --dictionary plain --kind first", "--kind"),
        ("search --dictionary rich --kind all --count", "--kind"),
        ("search --dictionary rich --replace x", "--replace"),
        ("grep --dictionary rich --no-ignore-case", "--no-ignore-case"),
    ] {
        run(&folder, &format!("{line} text")).says(2, &[flag, "contradicts"]);
    }
    for flag in ["-e a", "-f list", "--trim", "--escapes", "--column 1", "--label-column 1"] {
        run(&folder, &format!("search --dictionary plain {flag} text"))
            .says(2, &["cannot be used"]);
    }
}

#[test]
fn each_loose_option_is_saved() {
    let text = "Jose\u{301} Jose J-os*é\nAnn \t Lee Ann-Marie 和Ann\n";
    let folder = Folder::with(&[("text", text.as_bytes())]);
    let list = r"--escapes -e José -e Ann -e Ann\x20Lee";
    run(&folder, &format!("compile {list} -w -o words")).prints("");
    for (flag, context) in [
        ("--normalize", ""),
        ("--ignore-accents", ""),
        ("--ignore-chars *-", ""),
        ("--loose-spaces", ""),
        ("--joiners -", "-w"),
        ("--unspaced", "-w"),
    ] {
        run(&folder, &format!("compile {list} {flag} {context} -o saved")).prints("");
        let expected = run(&folder, &format!("search {list} {flag} {context} text")).stdout;
        assert_ne!(expected, run(&folder, &format!("search {list} {context} text")).stdout);
        for repeated in [String::new(), format!("{flag} {context}")] {
            let actual = run(&folder, &format!("search --dictionary saved {repeated} text"));
            assert_eq!(actual.stdout, expected, "{flag}");
        }
        let name = flag.split(' ').next().unwrap();
        run(&folder, &format!("grep --dictionary words {flag} {context} text"))
            .says(2, &[name, "contradicts"]);
    }
}

#[test]
fn a_wrong_file_is_refused_with_the_cause() {
    let folder = folder();
    run(&folder, "compile -f list -o saved").prints("");
    let sound = fs::read(folder.path().join("saved")).unwrap();
    fs::write(folder.path().join("cut"), &sound[..40]).unwrap();
    fs::write(folder.path().join("changed"), [&sound[..sound.len() - 1], b"?"].concat()).unwrap();
    fs::write(folder.path().join("packed"), b"\x1F\x8B\x08\0\0\0\0\0\0\x03").unwrap();
    for (name, cause) in [
        ("cut", "cut short"),
        ("changed", "checksum"),
        ("packed", "gzip"),
        ("list", "-f"),
        ("none", "No such file"),
    ] {
        run(&folder, &format!("grep --dictionary {name} text")).says(2, &[name, cause]);
    }
    run(&folder, "grep -f saved text").says(2, &["saved", "--dictionary"]);
}

#[test]
fn a_failure_leaves_the_files_as_they_were() {
    let folder = folder();
    let before = fs::read(folder.path().join("list")).unwrap();
    run(&folder, "compile -f list -o ./list").says(2, &["the list itself"]);
    run(&folder, "compile -f none -o list").says(2, &["none"]);
    run(&folder, "compile -o list").says(2, &["required"]);
    run(&folder, "compile -f list -o none/saved").says(2, &["cannot write none/saved"]);
    assert_eq!(fs::read(folder.path().join("list")).unwrap(), before);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

/// The limit on a file's size sends a signal in the middle of the write.
#[test]
fn an_interrupted_save_leaves_the_old_file_and_no_other() {
    let folder = Folder::with(&[("saved", b"old")]);
    let script = r#"ulimit -c 0; ulimit -f 1; exec "$0" compile -e "$1" -o saved"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, BINARY, &"a".repeat(5000)]).current_dir(folder.path());
    assert_eq!(shell.status().unwrap().signal(), Some(libc::SIGXFSZ));
    assert_eq!(fs::read(folder.path().join("saved")).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn nothing_of_a_dictionary_is_lost_in_silence() {
    let folder = folder();
    run(&folder, "compile -e=nobody -w --joiners=. -o saved").says(0, &["-e=nobody", "grep"]);
    run(&folder, "grep --dictionary saved --joiners=. text").prints("nobody\n");
    run(&folder, "grep --dictionary saved --dictionary saved text").says(2, &["one file"]);
    Run::of(&mut folder.pmatch(&["compile", "-e", "no\nbody", "-osaved"])).says(0, &["line feeds"]);
    run(&folder, "grep --dictionary saved text").says(1, &["line feed"]);
}

#[test]
fn a_dictionary_passes_through_a_pipe() {
    let folder = folder();
    let saved = folder.pmatch(&["compile", "-e", "nob", "-o", "-"]).unwrap().stdout;
    let mut grep = folder.pmatch(&["grep", "--dictionary", "-"]);
    Run::of(grep.write_stdin(saved)).says(2, &["standard input"]);
    Run::of(grep.arg("text")).prints("nobody\n");
}

#[test]
fn the_files_of_the_first_release_keep_opening() {
    for (name, format, text, expected) in [
        ("1-plain", "--count", "ushers", "3\n"),
        ("1-loose", "--per-pattern", "a CAFE", "1\tcafé\tplace\n"),
        ("1-loose", "-i", "a CAFE", "a bar"),
        ("1-binary", "--per-pattern", "\x7fELF", "1\t\\x7fELF\n"),
        ("1-python", "--count", "ABC", "3\n"),
    ] {
        let path = format!("{FIXTURES}/{name}.pmd");
        Run::of(folder().pmatch(&["search", "--dictionary", &path, format]).write_stdin(text))
            .prints(expected);
    }
}

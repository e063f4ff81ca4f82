//! `pmatch generate`.

use std::fs;

use crate::support::{Folder, pmatch};

#[test]
fn writes_a_man_page_for_each_listed_subcommand() {
    let folder = Folder::with(&[]);
    folder.pmatch(&["generate", "man", "share/man1"]).assert().success();

    let help = String::from_utf8(pmatch(&["--help"]).unwrap().stdout).unwrap();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let mut expected: Vec<_> = listed
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .map(|name| format!("pmatch-{name}.1"))
        .chain(["pmatch.1".to_owned()])
        .collect();
    let mut pages: Vec<_> = fs::read_dir(folder.path().join("share/man1"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    expected.sort();
    pages.sort();
    assert_eq!(pages, expected);

    let page = fs::read_to_string(folder.path().join("share/man1/pmatch-grep.1")).unwrap();
    assert!(page.contains(r"invert\-match") && page.contains("decompress"));
}

#[test]
fn prints_completions() {
    for (shell, registration) in [
        ("bash", "complete -F _pmatch"),
        ("zsh", "#compdef pmatch"),
        ("fish", "complete -c pmatch"),
    ] {
        let script = pmatch(&["generate", "completions", shell]).unwrap().stdout;
        let script = String::from_utf8(script).unwrap();
        assert!(script.contains(registration) && script.contains("invert-match"), "{shell}");
    }
}

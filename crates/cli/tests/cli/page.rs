//! `pmatch explain -o FILE.html`. What the page does in a browser is tested in `../browser`.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::{BINARY, Folder, Run, has_tool};

#[test]
fn the_page_works_in_chromium() {
    run_in_browser(
        "chromium",
        "Chromium",
        &["page.test.js", "layout.test.js", "languages.test.js"],
    );
}

#[test]
fn hebrew_and_chinese_read_rightly_in_firefox() {
    run_in_browser("firefox", "Firefox", &["languages.test.js"]);
}

fn run_in_browser(browser: &str, banner: &str, files: &[&str]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/browser");
    if !has_tool(browser, banner) || !has_tool("node", "v") {
        return;
    }
    if !folder.join("node_modules").is_dir() && env::var_os("CI").is_none() {
        return eprintln!("skipped: run `npm ci` in {}", folder.display());
    }
    let mut node = Command::new("node");
    node.arg("--test").args(files).current_dir(folder);
    node.env("PMATCH_BINARY", BINARY).env("PMATCH_BROWSER", browser);
    let output = node.output().unwrap();
    let report = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&report));
}

#[test]
fn the_largest_input_gets_a_page() {
    let (pattern, text) = ("ab".repeat(200), "ab".repeat(500));
    for algorithm in ["naive", "fa", "kmp", "bm", "ac", "regex"] {
        let folder = Folder::with(&[]);
        let args = ["explain", algorithm, "-e", &pattern, "--text", &text, "-o", "a.HTML"];
        Run::of(&mut folder.pmatch(&args)).prints("");
        let page = fs::read_to_string(folder.path().join("a.HTML")).unwrap();
        assert!(page.ends_with("</html>\n"));
        let has_picture = page.contains(r#"<g data-part="state-400""#);
        assert_eq!(has_picture, !["naive", "bm"].contains(&algorithm), "{algorithm}");
    }
}

#[test]
fn a_refusal_names_its_cause_and_spares_the_file() {
    let folder = Folder::with(&[("old.html", b"kept")]);
    let explain =
        |args: &[&str], file| Run::of(folder.pmatch(&["explain"]).args(args).args(["-o", file]));
    let a = |count| "a".repeat(count);
    for (args, message) in [
        (&["kmp", "-e", &a(401)][..], "401 bytes of patterns, and the limit is 400"),
        (&["kmp", "-e", "a", "--text", &a(1001)], "1001 bytes of text, and the limit is 1000"),
        (&["regex", "-e", &"a*".repeat(10), "--text", &a(1000)], "steps, and the limit is 20000"),
    ] {
        explain(args, "old.html").says(2, &[message, "without -o, the steps can still be printed"]);
        assert_eq!(Run::of(folder.pmatch(&["explain"]).args(args)).status, 0);
    }
    for (args, message) in [
        (&["regex", "-e", "("][..], "this ( is never closed"),
        (&["ac", "-e", "a", "--course"], "'--course' cannot be used with '--output <FILE>'"),
    ] {
        explain(args, "old.html").says(2, &[message]);
    }
    explain(&["fa", "-e", "a"], "a.svg").says(2, &["a.svg: the file's name must end in .html"]);
    explain(&["fa", "-e", "a"], "no/a.html").says(2, &["no/a.html: No such file"]);
    assert_eq!(fs::read(folder.path().join("old.html")).unwrap(), b"kept");
}

#[test]
fn the_usual_syntax_draws_one_warning() {
    let args = ["explain", "regex", "-e", "a.", "--text", "ab", "-o", "a.html"];
    let run = Run::of(&mut Folder::with(&[]).pmatch(&args));
    assert_eq!((run.status, run.stderr.matches("warning").count()), (0, 1), "{run:?}");
}

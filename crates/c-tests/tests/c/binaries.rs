//! What the shipped libraries export, and what else they hold.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::{
    Edition, Headers, Linkage, Run, Source, command, libraries, read, repo, scratch,
};

fn defined_symbols(table: &str, library: &Path) -> Vec<String> {
    let listing = command("nm").args([table, "--defined-only", "-P"]).arg(library).succeeds();
    let symbols = listing.lines().filter_map(|line| Some(line.split_once(' ')?.0.to_owned()));
    let mut symbols: Vec<_> = symbols.collect();
    symbols.sort();
    symbols
}

#[test]
fn the_exported_symbols_are_the_listed_ones() {
    for edition in Edition::ALL {
        let name = edition.library();
        let listed = read(repo(&format!("c_tests/link/{name}.symbols")));
        let listed: Vec<_> = listed.lines().collect();
        assert_eq!(defined_symbols("-D", &libraries().join(format!("lib{name}.so"))), listed);
        assert_eq!(defined_symbols("-g", &libraries().join(format!("lib{name}.a"))), listed);
    }
}

#[test]
fn the_shared_library_has_a_soname_and_the_archive_is_trimmed() {
    for edition in Edition::ALL {
        let library = libraries().join(format!("lib{}", edition.library()));
        let dynamic = command("readelf").arg("-d").arg(library.with_extension("so")).succeeds();
        assert!(dynamic.contains(&format!("[lib{}.so.0]", edition.library())), "{dynamic}");

        assert!(fs::metadata(library.with_extension("a")).unwrap().len() < 6 << 20);
        let all_symbols = command("nm").arg(library.with_extension("so")).succeeds();
        assert!(all_symbols.contains("pmatch") && !all_symbols.contains("rayon"));
    }
}

#[test]
fn a_static_course_program_holds_no_unicode_data() {
    // What U+FDFA decomposes to, as the tables of normalisation spell it.
    let phrase = "صلى الله".chars().flat_map(|char| u32::from(char).to_ne_bytes());
    let phrase: Vec<u8> = phrase.collect();
    let link = |main: &str| {
        let source = Source::new(Edition::Slist, Headers::Generated, "c99").args([main]);
        let program = source.link(Linkage::Static);
        command("strip").arg(program.path()).succeeds();
        fs::read(program.path()).unwrap()
    };
    let holds_tables = |program: &[u8]| program.windows(phrase.len()).any(|bytes| bytes == phrase);
    assert!(holds_tables(&link("pmatch/layout.c")));
    assert!(!holds_tables(&link("link/course_main.c")));
}

#[test]
fn the_archive_is_trimmed_with_the_tools_that_the_variables_name() {
    let folder = scratch();
    let logger = folder.path().join("logger");
    fs::write(&logger, "echo \"$1\" >>\"$0.log\"; exec \"$@\"").unwrap();
    let tools = ["ar", "ld", "nm", "objcopy"];
    let mut trim = command(repo("packaging/trim-archive"));
    trim.envs(tools.map(|tool| (tool.to_uppercase(), format!("sh {} {tool}", logger.display()))));
    trim.args(["a", "so"].map(|kind| libraries().join(format!("libpattern_matching.{kind}"))));
    trim.arg(folder.path().join("trimmed.a")).succeeds();
    let log = read(logger.with_extension("log"));
    assert_eq!(log.lines().collect::<BTreeSet<_>>(), tools.into());
}

#[test]
fn the_archive_links_beside_another_rust_library() {
    let folder = scratch();
    let other = folder.path().join("libother.a");
    let rustc = ["--edition=2024", "--crate-type=staticlib", "c_tests/link/other_library.rs", "-o"];
    command("rustc").current_dir(repo("")).args(rustc).arg(&other).succeeds();
    let ours = libraries().join("libpattern_matching.a");
    for archives in [[&ours, &other], [&other, &ours]] {
        let source = Source::new(Edition::Slist, Headers::Generated, "c99");
        let source = source.args(["-DWITH_OTHER_LIBRARY", "link/course_main.c"]).args(archives);
        let output = source.link(Linkage::Static).command().succeeds();
        assert_eq!(output, Edition::Slist.worked_example());
    }
}

//! `make check-student`, on right and broken variations of the plain solution.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{
    Edition, Outcome, Run, command, has_tool, libraries, make, read, repo, scratch,
};

const LIST: &str = "slist.c";
const AUTOMATON: &str = "pattern_matching.c";

/// In a file, a text that occurs there once, and what takes its place.
type Edit = (&'static str, &'static str, &'static str);

fn solution(edition: Edition, edits: &[Edit]) -> TempDir {
    let folder = scratch();
    for name in [LIST, AUTOMATON] {
        let mut source = read(edition.folder("c_tests/student").join(name));
        for shared in ["../../edition.h", "../pattern_matching.c"] {
            let text = read(repo("c_tests/student/dbllist").join(shared));
            source = source.replace(&format!("#include \"{shared}\""), &text);
        }
        for (_, old, new) in edits.iter().filter(|edit| edit.0 == name) {
            assert_eq!(source.matches(old).count(), 1, "{old}");
            source = source.replace(old, new);
        }
        fs::write(folder.path().join(name), source).unwrap();
    }
    folder
}

fn checker(source: &Path) -> std::process::Command {
    let mut make = make();
    make.arg("check-student").arg(format!("SRC={}", source.display()));
    make
}

fn without_valgrind(source: &Path) -> Outcome {
    checker(source).arg("VALGRIND=").outcome()
}

/// The names of the checks with this grade.
fn graded<'a>(report: &'a str, grade: &str) -> Vec<&'a str> {
    report.lines().filter_map(|line| line.strip_prefix(grade)).map(str::trim).collect()
}

/// Checks that just these lines fail, and that the report has the evidence.
#[track_caller]
fn fails(edition: Edition, edits: &[Edit], checks: &[&str], evidence: &[&str]) {
    let Outcome { code, stdout, stderr } = without_valgrind(solution(edition, edits).path());
    assert_eq!(graded(&stdout, "FAIL "), checks, "{stdout}{stderr}");
    assert_ne!(code, Some(0));
    let unindented: String = stdout.lines().flat_map(|line| [line.trim(), "\n"]).collect();
    for text in evidence {
        assert!(unindented.contains(text), "no {text:?} in\n{stdout}");
    }
}

const EXAMPLE: &str = "trace: the worked example";
const BUILD_TRACE: &str = "trace: states, edges and failure links";
const SEARCH_TRACE: &str = "trace: searches";
const MATCHES: &str = "matches";
const FREEING: &str = "freeing the matches and pm_destroy";

#[test]
fn the_plain_solution_passes_in_both_editions() {
    for (edition, name) in [(Edition::Slist, "singly"), (Edition::Dbllist, "doubly")] {
        let report = checker(solution(edition, &[]).path()).succeeds();
        assert!(report.contains(&format!("the {name} linked edition")), "{report}");
        if has_tool("valgrind") {
            assert!(graded(&report, "warn ").is_empty(), "{report}");
            assert!(graded(&report, "skip ").is_empty(), "{report}");
        }
        assert!(graded(&report, "advice ").contains(&"pm_destroy may be called twice"));
    }
}

/// Shows that the checker and the library agree, and that all the advice can be followed.
#[cfg(target_os = "linux")]
#[test]
fn the_library_passes_with_no_advice() {
    for edition in Edition::ALL {
        // The checker watches a solution's calls to free by renaming them.
        let folder = scratch();
        let archive = folder.path().join("library.a");
        let original = libraries().join(format!("lib{}.a", edition.library()));
        let rename = "--redefine-sym=free=watched_free";
        command("objcopy").arg(rename).args([&original, &archive]).succeeds();
        let headers = edition.folder("include");
        let report = checker(&headers).env("LDLIBS", &archive).arg("VALGRIND=").succeeds();
        assert!(graded(&report, "advice ").is_empty(), "{report}");
    }
}

#[test]
fn other_right_solutions_pass_with_advice() {
    let frees_headers_and_borrows: &[Edit] = &[
        (LIST, "free(data);\n    }", "free(data);\n    }\n    free(list);"),
        (AUTOMATON, "slist_destroy(list, mode);\n    free(list);", "slist_destroy(list, mode);"),
        (AUTOMATON, "pm->zerostate = NULL;", "free(pm);"),
        (AUTOMATON, "calloc(n + 1, 1)", "(char *)pattern"),
        (AUTOMATON, "memcpy(owner->pattern, pattern, n);", ""),
        (AUTOMATON, "free(((owning_state_t *)state)->pattern);", ""),
    ];
    let orders_and_copies_otherwise: &[Edit] = &[
        (AUTOMATON, "new_state(0, 0);", "new_state(0, 0); pm->zerostate->fail = pm->zerostate;"),
        (
            AUTOMATON,
            "if (slist_append_list(child->output, child->fail->output) != 0",
            "void *own = slist_pop_first(child->output);
             if (slist_append_list(child->output, child->fail->output) != 0
                 || (own && slist_append(child->output, own) != 0)",
        ),
        (
            AUTOMATON,
            "pm_state_t *child = edge->state;",
            "pm_state_t *child = edge->state; if (edge->label != symbol) continue;",
        ),
        (
            AUTOMATON,
            "parent = slist_pop_first(queue)) {",
            "parent = slist_pop_first(queue)) { for (int symbol = 0; symbol < 256; symbol++)",
        ),
        (AUTOMATON, "->pattern = slist_data(node);", "->pattern = strdup(slist_data(node));"),
        (AUTOMATON, "return found;", "return found->size ? found : (free(found), NULL);"),
        (LIST, "#include <stdlib.h>", "#include <stdlib.h>\nint main(void) { return 1; }"),
    ];
    let variations: [(&[Edit], &[&str]); 2] = [
        (frees_headers_and_borrows, &["destroy leaves an empty", "the pm_t", "copies the pattern"]),
        (orders_and_copies_otherwise, &["longest first", "insertion order", "not NULL"]),
    ];
    for (edits, advice) in variations {
        let report = checker(solution(Edition::Slist, edits).path()).succeeds();
        assert!(graded(&report, "warn ").is_empty(), "{report}");
        for topic in advice {
            assert!(graded(&report, "advice ").iter().any(|name| name.contains(topic)), "{report}");
        }
    }
}

#[test]
fn a_leak_is_reported_and_fails_nothing() {
    if has_tool("valgrind") {
        let leaky = solution(Edition::Slist, &[(AUTOMATON, "free_subtree(edge->state);", "")]);
        let report = checker(leaky.path()).succeeds();
        assert_eq!(graded(&report, "warn ").len(), 1, "{report}");
        assert!(report.contains("lost in loss record") && report.contains("new_state"), "{report}");
    }
}

#[test]
fn wrong_traces_fail() {
    let evidence = "input: patterns \"a\"\nexpected:\nAllocating state 1\n0 -> a -> 1\n\
                    actual:\nAllocating state 1\n0 -> a ->1\n";
    let spacing = (AUTOMATON, "%c -> %u", "%c ->%u");
    fails(Edition::Slist, &[spacing], &[EXAMPLE, BUILD_TRACE], &[evidence]);

    let depth_first = (AUTOMATON, "slist_append(queue, child)", "slist_prepend(queue, child)");
    let report = without_valgrind(solution(Edition::Slist, &[depth_first]).path()).stdout;
    assert!(graded(&report, "FAIL ").starts_with(&[EXAMPLE, BUILD_TRACE]), "{report}");

    let wording = (AUTOMATON, "last state", "accepting state");
    fails(Edition::Slist, &[wording], &[EXAMPLE, SEARCH_TRACE], &["patterns \"a\", text \"a\"\n"]);
}

#[test]
fn wrong_matches_fail_with_the_smallest_input() {
    let no_inheritance = (AUTOMATON, "slist_append_list(child->output, child->fail->output)", "0");
    let evidence = "input: patterns \"ab\" \"b\", text \"ab\"\n\
                    expected:\nab from 0 to 1 in state 2\nb from 1 to 1 in state 2\n\
                    actual:\nab from 0 to 1 in state 2\nok";
    fails(Edition::Slist, &[no_inheritance], &[EXAMPLE, SEARCH_TRACE, MATCHES], &[evidence]);

    // The worked example hides these two.
    let signed = (AUTOMATON, "edge->label == symbol", "edge->label == (signed char)symbol");
    fails(Edition::Dbllist, &[signed], &[BUILD_TRACE, MATCHES], &["\\x"]);
    let short = (AUTOMATON, "strlen(match->pattern)", "(unsigned char)strlen(match->pattern)");
    fails(Edition::Dbllist, &[short], &[MATCHES], &["abab"]);
}

#[test]
fn wrong_lists_fail() {
    let no_tail = (LIST, "if (slist_tail(list) == NULL)\n        slist_tail(list) = node;", "");
    let checks = ["list: init, append and prepend", "list: pop_first", "list: append_list"];
    let evidence = "input: init, prepend\nexpected:\n[]\n[1]\nactual:\n[]\n[1] but tail";
    fails(Edition::Slist, &[no_tail], &checks, &[evidence]);

    let keeps_data = (LIST, "free(data);", "(void)data;");
    fails(Edition::Slist, &[keeps_data], &["list: destroy"], &["init, append, destroy-free\n"]);

    let stale_prev = (
        LIST,
        "*(next != NULL ? &dbllist_prev(next) : &dbllist_tail(list)) = prev;",
        "if (next == NULL) dbllist_tail(list) = prev; else if (!prev) next->prev = 0;",
    );
    fails(Edition::Dbllist, &[stale_prev], &["list: remove"], &["(prev is wrong)"]);
}

#[test]
fn a_crash_an_exit_or_an_endless_loop_is_one_failed_line() {
    let destroy = "pm->zerostate = NULL;";
    for (instead, evidence) in [
        ("*(volatile int *)0 = 0;", "(crashed: Segmentation fault"),
        ("exit(0);", "(called exit)"),
        ("for (;;);", "(ran out of time"),
        ("for (;;) printf(\"%9999d\", 0);", "an endless loop?"),
    ] {
        fails(Edition::Slist, &[(AUTOMATON, destroy, instead)], &[FREEING], &[evidence]);
    }
}

#[test]
fn a_compile_error_is_shown_without_its_control_bytes() {
    let edit = (AUTOMATON, "#ifdef PM_QUIET", "#error \x1b[2J\n#ifdef PM_QUIET");
    let evidence = ["ok     list: destroy", "pattern_matching.c:10:2: error", "\\x1b[2J"];
    fails(Edition::Slist, &[edit], &["pattern_matching.c builds"], &evidence);
}

/// Writes `ex1.tar` in a new folder by Python's `tarfile`, which takes names that `tar` refuses.
/// `script` calls `add(name, text, **attributes)`.
fn archive(mode: &str, script: &str) -> TempDir {
    let folder = scratch();
    let script = format!(
        "import io, tarfile
tar = tarfile.open('ex1.tar', '{mode}')
def add(name, text='', **attributes):
    entry = tarfile.TarInfo(name)
    for key, value in dict(size=len(text), **attributes).items():
        setattr(entry, key, value)
    tar.addfile(entry, io.BytesIO(text.encode()))
{script}
tar.close()"
    );
    command("python3").args(["-c", &script]).current_dir(&folder).succeeds();
    folder
}

#[test]
fn a_submitted_tar_is_checked_whatever_else_it_holds() {
    let (sources, outside) = (solution(Edition::Slist, &[]), scratch());
    let (from, to) = (sources.path().display(), outside.path().display());
    let folder = archive(
        "w:gz",
        &format!(
            "add('my ex1/slist.c', 'an older version')
tar.add('{from}', 'my ex1')
add('my ex1/._slist.c', 'a resource fork')
add('my ex1/backup/slist.c'); add('my ex1/backup/pattern_matching.c')
add('{to}/absolute.c'); add('../../../../../../..{to}/relative.c')
add('door', type=tarfile.SYMTYPE, linkname='{to}'); add('door/linked.c')"
        ),
    );
    for source in [folder.path(), &folder.path().join("ex1.tar")] {
        let run = without_valgrind(source);
        assert!(run.code == Some(0) && run.stdout.contains("PASSED"), "{run:?}");
    }
    assert_eq!(fs::read_dir(&outside).unwrap().count(), 0);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

/// A compile error in the file shows that it was read, and takes little time.
#[test]
fn each_archive_format_is_known_by_its_content() {
    let sources = scratch();
    fs::write(sources.path().join(LIST), "\u{FEFF}#error it was read\r\n").unwrap();
    fs::write(sources.path().join(AUTOMATON), "").unwrap();
    for format in ["tar", "gztar", "bztar", "xztar", "zip"] {
        let folder = scratch();
        let pack = "import os, shutil, sys
os.rename(shutil.make_archive('packed', sys.argv[1], sys.argv[2]), 'ex1.tar')";
        let mut python = command("python3");
        python.args(["-c", pack, format]).arg(sources.path()).current_dir(&folder).succeeds();
        let run = without_valgrind(folder.path());
        assert!(run.stdout.contains("slist.c:1:2: error: "), "{format}: {run:?}");
    }
}

#[test]
fn a_submission_that_cannot_be_checked_says_why() {
    let refused = |source: &Path, cause: &str| {
        let run = without_valgrind(source);
        assert!(run.code != Some(0) && run.stderr.contains(cause), "{run:?}");
    };
    for (script, cause) in [
        ("add('Slist.c'); add('pattern_matching.c')", "found only Slist.c, pattern_matching.c"),
        ("add('slist.c', type=tarfile.SYMTYPE, linkname='x'); add('pattern_matching.c')", "a link"),
        ("add('slist.c', 'i\\0' * 40); add('pattern_matching.c')", "slist.c is UTF-16"),
        ("for d in 'ab': add(d + '/slist.c'); add(d + '/pattern_matching.c')", "several solutions"),
        ("add('padding', ' ' * (65 << 20))", "more than 64 MiB"),
    ] {
        refused(archive("w:gz", script).path(), cause);
    }
    let folder = scratch();
    refused(folder.path(), "found no C files");
    refused(&folder.path().join("missing"), "No such file or directory");
    refused(&repo("LICENSE"), "not a readable tar or zip archive");
    refused(Path::new(""), "SRC=path");
}

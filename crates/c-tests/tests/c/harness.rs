//! The C programs that check themselves.

use crate::support::{Edition, Headers, Linkage, Run, Source, read, scratch};

fn harness(edition: Edition, headers: Headers) -> Source {
    Source::new(edition, headers, "c11").args(["support/check.c"])
}

fn contract(edition: Edition, headers: Headers, linkage: Linkage) {
    let suites = ["main", "list", "automaton", "search", "foreign", "trace"];
    let source = harness(edition, headers).args(suites.map(|suite| format!("contract/{suite}.c")));
    assert_eq!(source.link(linkage).runs_clean(), "");
}

#[test]
fn slist_contract_with_our_headers_shared() {
    contract(Edition::Slist, Headers::Generated, Linkage::Shared);
}

#[test]
fn slist_contract_with_course_headers_static() {
    contract(Edition::Slist, Headers::Course, Linkage::Static);
}

#[test]
fn dbllist_contract_with_our_headers_static() {
    contract(Edition::Dbllist, Headers::Generated, Linkage::Static);
}

#[test]
fn dbllist_contract_with_course_headers_shared() {
    contract(Edition::Dbllist, Headers::Course, Linkage::Shared);
}

#[test]
fn the_trace_follows_stdout_unless_it_is_turned_off() {
    let traced = |step: &&str| format!("{step}\nAllocating state 1\n0 -> {} -> 1\n", &step[..1]);
    let folder = scratch();
    let file = folder.path().join("reopened");
    for edition in Edition::ALL {
        let source = Source::new(edition, Headers::Generated, "c99").args(["link/redirect.c"]);
        let program = source.link(Linkage::Shared);
        let [default, freopen, restored, set] =
            ["default", "freopen", "restored", "set"].each_ref().map(traced);

        let output = program.command().arg(&file).succeeds();
        assert_eq!(output, format!("{default}{restored}off\n{set}"));
        assert_eq!(read(&file), freopen);
        assert_eq!(program.command().arg(&file).env("PM_TRACE", "1").succeeds(), output);

        let output = program.command().arg(&file).env("PM_TRACE", "0").succeeds();
        assert_eq!(output, format!("default\nrestored\noff\n{set}"));
        assert_eq!(read(&file), "freopen\n");
    }
}

#[test]
fn a_thread_is_cancelled_only_after_its_trace_is_written() {
    for edition in Edition::ALL {
        let source = Source::new(edition, Headers::Generated, "c99").args(["link/cancel.c"]);
        assert_eq!(source.link(Linkage::Static).command().succeeds(), edition.worked_example());
    }
}

#[test]
fn pmatch_agrees_with_brute_force() {
    let source =
        harness(Edition::Slist, Headers::Generated).using_pmatch().args(["pmatch/results.c"]);
    assert_eq!(source.link(Linkage::Shared).runs_clean(), "");
}

#[test]
fn pmatch_refuses_each_bad_argument() {
    let source =
        harness(Edition::Slist, Headers::Generated).using_pmatch().args(["pmatch/arguments.c"]);
    assert_eq!(source.link(Linkage::Static).runs_clean(), "");
}

#[test]
fn pmatch_builds_with_each_option() {
    let source =
        harness(Edition::Slist, Headers::Generated).using_pmatch().args(["pmatch/builder.c"]);
    assert_eq!(source.link(Linkage::Shared).runs_clean(), "");
}

#[test]
fn pmatch_scans_many_texts() {
    let source = harness(Edition::Slist, Headers::Generated).using_pmatch().args(["pmatch/many.c"]);
    assert_eq!(source.link(Linkage::Static).runs_clean(), "");
}

#[test]
fn pmatch_saves_and_loads() {
    let source =
        harness(Edition::Slist, Headers::Generated).using_pmatch().args(["pmatch/saved.c"]);
    assert_eq!(source.link(Linkage::Shared).runs_clean(), "");
}

/// These need the `--wrap` of the ELF linkers.
#[cfg(target_os = "linux")]
mod memory {
    use super::*;
    use crate::support::Program;

    fn with_watched_heap(source: Source, file: &str) -> Program {
        let wraps = ["malloc", "calloc", "realloc", "posix_memalign", "free"]
            .map(|function| format!("-Wl,--wrap={function}"));
        // Otherwise the compiler assumes that malloc and free leave the counters alone.
        let args = ["-fno-builtin", "memory/heap.c", file];
        source.args(args).args(wraps).link(Linkage::Static)
    }

    #[test]
    fn each_allocation_may_fail() {
        for edition in Edition::ALL {
            let source = harness(edition, Headers::Generated);
            let program = with_watched_heap(source, "memory/course_failure.c");
            program.runs_clean();
            if edition == Edition::Slist {
                program.command().arg("large").succeeds();
            }
        }
    }

    #[test]
    fn each_allocation_of_pmatch_may_fail() {
        for file in ["memory/pmatch_failure.c", "memory/engine_failure.c"] {
            let source = harness(Edition::Slist, Headers::Generated).using_pmatch();
            with_watched_heap(source, file).runs_clean();
        }
    }

    #[test]
    fn huge_dictionaries_take_linear_memory() {
        for edition in Edition::ALL {
            with_watched_heap(harness(edition, Headers::Generated), "memory/scale.c")
                .command()
                .succeeds();
        }
    }
}

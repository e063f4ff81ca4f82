//! Each way in which a course program meets the library.

use std::fs;

use crate::support::{Edition, Headers, Linkage, Run, Source, read, scratch};

const STANDARDS: [(&str, &str); 3] = [("c99", "c"), ("c11", "c"), ("c++11", "c++")];

fn course_program(edition: Edition, headers: Headers) -> Source {
    Source::new(edition, headers, "c99").args(["link/course_main.c"])
}

fn prints_the_worked_example(source: impl Fn(Edition) -> Source) {
    for edition in Edition::ALL {
        for linkage in Linkage::ALL {
            let output = source(edition).link(linkage).runs_clean();
            assert_eq!(output, edition.worked_example(), "{edition:?} {linkage:?}");
        }
    }
}

fn with_own_module(edition: Edition, module: &str) -> Source {
    course_program(edition, Headers::Course)
        .args([edition.folder("checker/reference").join(module)])
}

#[test]
fn a_main_alone() {
    prints_the_worked_example(|edition| course_program(edition, Headers::Course));
}

#[test]
fn a_main_with_its_own_list() {
    prints_the_worked_example(|edition| with_own_module(edition, "slist.c"));
}

#[test]
fn a_main_with_its_own_automaton() {
    prints_the_worked_example(|edition| with_own_module(edition, "pattern_matching.c"));
}

#[test]
fn a_main_that_frees_the_patterns_of_its_matches() {
    prints_the_worked_example(|edition| {
        course_program(edition, Headers::Course).args(["-Dpm_fsm_search=pm_fsm_search_owned"])
    });
}

#[test]
fn a_build_that_includes_and_compiles_the_two_sources() {
    prints_the_worked_example(|edition| {
        let shims = ["slist.c", "pattern_matching.c"].map(|c| edition.folder("include").join(c));
        course_program(edition, Headers::Generated).args(["-DINCLUDE_SOURCES"]).args(shims)
    });
}

#[test]
fn the_two_sources_compile_beside_headers_that_include_no_standard_one() {
    for edition in Edition::ALL {
        let folder = scratch();
        let sources = ["slist", "pattern_matching"].map(|module| {
            let [header, source] = ["h", "c"].map(|extension| format!("{module}.{extension}"));
            let bare = read(edition.folder("c_tests/course_headers").join(&header));
            fs::write(folder.path().join(header), bare.replace("#include <", "// <")).unwrap();
            fs::copy(edition.folder("include").join(&source), folder.path().join(&source)).unwrap();
            folder.path().join(source)
        });
        let program = course_program(edition, Headers::Course).args(sources);
        let program = program.args(["-DINCLUDE_SOURCES", "-iquote"]).args([folder.path()]);
        assert_eq!(program.link(Linkage::Static).command().succeeds(), edition.worked_example());
    }
}

#[test]
fn the_automaton_never_calls_a_programs_own_list() {
    for edition in Edition::ALL {
        for linkage in Linkage::ALL {
            let source = Source::new(edition, Headers::Generated, "c99");
            source.args(["link/broken_list.c"]).link(linkage).command().succeeds();
        }
    }
}

#[test]
fn the_headers_are_strict_c_and_cpp() {
    for edition in Edition::ALL {
        for (standard, language) in STANDARDS {
            let source = Source::new(edition, Headers::Generated, standard);
            let source = source.args(["-x", language, "link/course_main.c", "-x", "none"]);
            assert_eq!(source.link(Linkage::Shared).command().succeeds(), edition.worked_example());
        }
    }
}

#[test]
fn sizes_offsets_and_signatures_are_the_courses() {
    for edition in Edition::ALL {
        for headers in [Headers::Generated, Headers::Course] {
            Source::new(edition, headers, "c11").args(["link/layout.c"]).link(Linkage::Shared);
        }
    }
}

#[test]
fn pmatch_h_stands_alone_and_keeps_its_layout() {
    for (standard, language) in STANDARDS {
        let source = Source::new(Edition::Slist, Headers::Generated, standard);
        let source = source.args(["-x", language, "pmatch/layout.c", "-x", "none"]);
        let version = source.link(Linkage::Shared).command().succeeds();
        assert_eq!(version.trim_end(), env!("CARGO_PKG_VERSION"));
    }
}

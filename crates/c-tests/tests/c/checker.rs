//! The checker: its own tests, which are in Python, and its agreement with the library.

use crate::support::{Run, command, repo};

#[test]
fn the_checkers_own_tests_pass() {
    let arguments = ["-B", "-m", "unittest", "discover", "-s", "checker/tests", "-t", "."];
    let run = command("python3").args(arguments).current_dir(repo("")).outcome();
    eprint!("{}", run.stderr);
    assert_eq!(run.code, Some(0));
}

/// Shows that all the advice can be followed.
#[cfg(target_os = "linux")]
#[test]
fn the_library_passes_with_no_advice() {
    use crate::support::{Edition, libraries, make};

    for edition in Edition::ALL {
        let archive = libraries().join(format!("lib{}.a", edition.library()));
        let source = format!("SRC={}", edition.folder("include").display());
        let mut make = make();
        let report =
            make.args(["check-student", "VALGRIND=", &source]).env("LDLIBS", archive).succeeds();
        // A folder of headers has no README, which costs the one point.
        assert!(report.contains("warn   a README") && report.contains("mark: 99 of"), "{report}");
        assert!(!report.contains("advice"), "{report}");
    }
}

//! `make install`, `make uninstall` and `make dist`, used from outside the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::support::{Edition, Run, build, command, has_tool, make, read, repo, scratch};

fn make_with(target: &str, variables: &[(&str, &Path)]) -> Command {
    build("all");
    let mut make = make();
    // What is built needs no Rust to be installed, as under sudo.
    make.args([target, "CARGO=false"]).env_remove("DESTDIR");
    make.args(variables.iter().map(|(name, path)| format!("{name}={}", path.display())));
    make
}

/// A course program's folder, and a shell in it that knows of `prefix` and not of Rust.
struct Project {
    folder: TempDir,
    prefix: PathBuf,
}

impl Project {
    fn new(prefix: &Path) -> Self {
        let folder = scratch();
        fs::create_dir(folder.path().join("link")).unwrap();
        for file in ["link/course_main.c", "link/CMakeLists.txt"] {
            fs::copy(repo("c_tests").join(file), folder.path().join(file)).unwrap();
        }
        let edition = repo("checker/reference/dbllist/edition.h");
        fs::copy(edition, folder.path().join("edition.h")).unwrap();
        Self { folder, prefix: prefix.to_owned() }
    }

    #[track_caller]
    fn shell(&self, script: &str) -> String {
        let path = std::env::var_os("PATH").unwrap();
        let without_rust = std::env::split_paths(&path)
            .filter(|folder| folder.join("cc").exists() || !folder.join("cargo").exists());
        let mut shell = command("sh");
        shell.args(["-ec", script]).current_dir(self.folder.path().join("link")).env_clear();
        shell.env("PATH", std::env::join_paths(without_rust).unwrap());
        shell.env("PKG_CONFIG_PATH", self.prefix.join("lib/pkgconfig"));
        shell.env("prefix", &self.prefix).succeeds()
    }

    fn builds_through_pkg_config(&self) {
        if !has_tool("pkg-config") {
            return;
        }
        let mut ways = vec![("cc", ""), ("c++ -x c++", "")];
        if cfg!(target_os = "linux") {
            ways.push(("cc -static", "--static"));
        }
        for edition in Edition::ALL {
            for (compiler, option) in &ways {
                // eval, because pkg-config escapes the spaces in a path.
                let flags = format!("$(pkg-config --cflags --libs {option} {})", edition.library());
                let script = format!("eval \"{compiler} course_main.c {flags}\"; ./a.out");
                assert_eq!(self.shell(&script), edition.worked_example(), "{script}");
            }
        }
    }

    fn builds_through_cmake(&self) {
        if !has_tool("cmake") {
            return;
        }
        self.shell("cmake -B out -DCMAKE_PREFIX_PATH=\"$prefix\"; cmake --build out");
        for edition in Edition::ALL {
            for suffix in ["", "_static"] {
                let program = format!("out/{}{suffix}", edition.library());
                assert_eq!(self.shell(&program), edition.worked_example());
            }
        }
    }
}

fn files_under(folder: &Path) -> Vec<String> {
    let listing = command("find").current_dir(folder).args([".", "!", "-type", "d"]).succeeds();
    listing.lines().map(|line| line.trim_start_matches("./").to_owned()).collect()
}

#[test]
fn an_installation_serves_pkg_config_and_cmake() {
    let folder = scratch();
    for name in ["course tools", "tools,2026"] {
        let prefix = folder.path().join(name);
        make_with("install", &[("PREFIX", &prefix)]).succeeds();
        let project = Project::new(&prefix);
        project.builds_through_pkg_config();
        project.builds_through_cmake();
        make_with("uninstall", &[("PREFIX", &prefix)]).succeeds();
        assert!(files_under(&prefix).is_empty() && !prefix.join("lib/pattern_matching").exists());
    }
}

#[test]
fn cmake_heeds_both_ends_of_a_version_range() {
    if !has_tool("cmake") {
        return;
    }
    let prefix = scratch();
    make_with("install", &[("PREFIX", prefix.path())]).succeeds();
    let project = Project::new(prefix.path());
    for (request, is_found) in [
        ("0.0.1", true),
        ("99", false),
        ("0.0.1...99", true),
        ("0.0.1...OURS", true),
        ("0.0.1...<OURS", false),
        ("0.0.1...0.0.9", false),
        ("98...99", false),
    ] {
        let request = request.replace("OURS", env!("CARGO_PKG_VERSION"));
        let lists = format!(
            "cmake_minimum_required(VERSION 3.19)\nproject(versions NONE)\n\
             find_package(pattern_matching {request} QUIET)\n\
             message(STATUS found=${{pattern_matching_FOUND}})\n"
        );
        fs::write(project.folder.path().join("link/CMakeLists.txt"), lists).unwrap();
        let log = project.shell("cmake -B out -DCMAKE_PREFIX_PATH=\"$prefix\"");
        assert!(log.contains(&format!("found={}", u8::from(is_found))), "{request}: {log}");
    }
}

#[test]
fn destdir_stages_an_installation_and_uninstall_removes_just_that() {
    let stage = scratch();
    let root = stage.path().join("opt/course");
    let neighbour = "share/man/man1/pmatch-of-another-package.1";
    fs::create_dir_all(root.join("share/man/man1")).unwrap();
    fs::write(root.join(neighbour), "").unwrap();

    let variables = [("DESTDIR", stage.path()), ("PREFIX", Path::new("/opt/course"))];
    for _ in 0..2 {
        make_with("install", &variables).succeeds();
    }
    for file in [
        "bin/pmatch",
        "include/pattern_matching/slist.h",
        "include/pattern_matching/slist.c",
        "include/pattern_matching/pmatch.h",
        "include/pattern_matching/dbllist/pattern_matching.h",
        "share/pmatch/checker/reference/pattern_matching.c",
        "share/man/man1/pmatch.1",
        "share/bash-completion/completions/pmatch",
        "share/zsh/site-functions/_pmatch",
        "share/fish/vendor_completions.d/pmatch.fish",
    ] {
        assert!(fs::metadata(root.join(file)).is_ok_and(|file| file.len() > 0), "{file}");
    }
    let pkg_config = read(root.join("lib/pkgconfig/pattern_matching.pc"));
    assert!(pkg_config.starts_with("prefix=/opt/course\n"), "{pkg_config}");

    for _ in 0..2 {
        make_with("uninstall", &variables).succeeds();
    }
    assert_eq!(files_under(&root), [neighbour]);
    assert!(!root.join("include/pattern_matching").exists());
}

#[test]
fn a_relative_prefix_is_refused() {
    let stage = scratch();
    let variables = [("DESTDIR", stage.path()), ("PREFIX", Path::new("relative"))];
    let run = make_with("install", &variables).outcome();
    assert!(run.code != Some(0) && run.stderr.contains("absolute path"), "{run:?}");
}

#[test]
fn the_tarball_works_wherever_it_is_unpacked() {
    let tarball = repo(make_with("dist", &[]).arg("FOR_STUDENTS=1").succeeds().trim_end());
    let folder = scratch();
    let mut tar = command("tar");
    tar.arg("-xzf").arg(tarball).arg("--strip-components=1").current_dir(&folder).succeeds();

    let project = Project::new(folder.path());
    project.builds_through_pkg_config();
    project.builds_through_cmake();
    if has_tool("pkg-config") {
        let relative = "ln -s \"$prefix\" tools; export PKG_CONFIG_PATH=tools/lib/pkgconfig
            cc course_main.c $(pkg-config --cflags --libs pattern_matching); cd ..; link/a.out";
        assert_eq!(project.shell(relative), Edition::Slist.worked_example());
    }
    // With no headers and a list that does not build, the checker needs the files that it brings.
    let automaton = repo("checker/reference/pattern_matching.c");
    let report = project.shell(&format!(
        "mkdir ex1; cp '{}' ex1; echo oops >ex1/slist.c
        ln -s \"$prefix/bin/pmatch-check\" check; VALGRIND= ./check ex1 || echo status $?",
        automaton.display()
    ));
    assert!(report.contains("ok     matches\n") && report.ends_with("status 1\n"), "{report}");
    let answers = project.shell("grep -rl 'static void free_subtree' \"$prefix\" || true");
    assert_eq!(answers, "");
    let report = project.shell("echo oops >ex1/pattern_matching.c; ./check ex1 || echo status $?");
    assert!(report.ends_with("status 1\n"), "{report}");
    let report = project.shell("./check --class . --out ../marks 2>&1 || echo status $?");
    assert!(report.ends_with("made for students\nstatus 2\n"), "{report}");
    let version = project.shell("\"$prefix/bin/pmatch\" --version");
    assert_eq!(version, format!("pmatch {}\n", env!("CARGO_PKG_VERSION")));
}

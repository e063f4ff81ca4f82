//! Compiling C programs against the libraries, and running them under Valgrind.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

use super::{Run, command, has_tool, libraries, read, repo, scratch};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edition {
    Slist,
    Dbllist,
}

impl Edition {
    pub const ALL: [Self; 2] = [Self::Slist, Self::Dbllist];

    pub fn library(self) -> &'static str {
        match self {
            Self::Slist => "pattern_matching",
            Self::Dbllist => "pattern_matching_dbllist",
        }
    }

    /// This edition's counterpart of a folder in the checkout.
    pub fn folder(self, path: &str) -> PathBuf {
        match self {
            Self::Slist => repo(path),
            Self::Dbllist => repo(path).join("dbllist"),
        }
    }

    pub fn worked_example(self) -> String {
        read(repo("c_tests/worked-example.txt"))
            .split_inclusive('\n')
            .filter(|line| self == Self::Slist || !line.starts_with("Pattern:"))
            .collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Headers {
    Generated,
    /// The program's own copies of the course's headers.
    Course,
}

#[derive(Clone, Copy, Debug)]
pub enum Linkage {
    Shared,
    Static,
}

impl Linkage {
    pub const ALL: [Self; 2] = [Self::Shared, Self::Static];
}

/// A program still to be compiled.
pub struct Source {
    edition: Edition,
    compiler: Command,
}

impl Source {
    /// `standard` is as `-std` takes it, and also chooses between C and C++.
    pub fn new(edition: Edition, headers: Headers, standard: &str) -> Self {
        let mut build = cc::Build::new();
        build.target(env!("TARGET")).host(env!("TARGET")).cargo_metadata(false);
        build.cpp(standard.starts_with("c++")).std(standard).opt_level(1).debug(true);
        build.warnings(true).extra_warnings(true).warnings_into_errors(true).flag("-pedantic");
        match headers {
            Headers::Generated => build.include(edition.folder("include")),
            Headers::Course => build
                .include(edition.folder("c_tests/course_headers"))
                .define("COURSE_HEADERS", None),
        };
        let mut compiler = build.get_compiler().to_command();
        compiler.current_dir(repo("c_tests"));
        Self { edition, compiler }
    }

    /// Adds flags, or files relative to `c_tests`.
    pub fn args(mut self, args: impl IntoIterator<Item: AsRef<std::ffi::OsStr>>) -> Self {
        self.compiler.args(args);
        self
    }

    /// Adds what tests of `pmatch.h` need.
    pub fn using_pmatch(self) -> Self {
        self.args(["support/dictionary.c"])
    }

    pub fn link(mut self, linkage: Linkage) -> Program {
        let (libraries, name) = (libraries(), self.edition.library());
        match linkage {
            Linkage::Shared => self.compiler.args([
                format!("-L{}", libraries.display()),
                format!("-Wl,-rpath,{}", libraries.display()),
                format!("-l{name}"),
            ]),
            Linkage::Static => self.compiler.arg(libraries.join(format!("lib{name}.a"))),
        };
        let program = Program { folder: scratch() };
        self.compiler.args(["-pthread", "-ldl"]).arg("-o").arg(program.path()).succeeds();
        program
    }
}

/// A compiled program, in a folder of its own.
pub struct Program {
    folder: TempDir,
}

impl Program {
    pub fn path(&self) -> PathBuf {
        self.folder.path().join("program")
    }

    pub fn command(&self) -> Command {
        command(self.path())
    }

    /// Runs the program and returns its output. Where Valgrind is installed, a second run must
    /// print the same and end as graders demand. Valgrind hides AVX-512, so both runs count.
    #[track_caller]
    pub fn runs_clean(&self) -> String {
        static VALGRIND: LazyLock<bool> = LazyLock::new(|| has_tool("valgrind"));
        let output = self.command().succeeds();
        if *VALGRIND {
            let flags = ["--leak-check=full", "--show-leak-kinds=all", "--error-exitcode=99"];
            let run = command("valgrind").args(flags).arg(self.path()).outcome();
            let clean = run.code == Some(0) && run.stderr.contains("no leaks are possible");
            assert!(clean, "{}", run.stderr);
            assert_eq!(run.stdout, output);
        }
        output
    }
}

//! Running commands, and finding the checkout and what `make` builds in it.

mod program;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::Once;

pub use program::{Edition, Headers, Linkage, Program, Source};
use tempfile::TempDir;

/// A path in the checkout.
pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().join(path)
}

/// A fresh folder outside the checkout.
pub fn scratch() -> TempDir {
    TempDir::with_prefix("pmatch-").unwrap()
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// `make` in the checkout, as if typed there.
pub fn make() -> Command {
    let mut make = command("make");
    make.current_dir(repo("")).env_remove("MAKEFLAGS").env_remove("MAKELEVEL");
    make
}

/// A command that inherits neither a trace setting nor cargo's path to its own unpackaged build
/// of the libraries.
pub fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    for variable in ["PM_TRACE", "LD_LIBRARY_PATH", "DYLD_FALLBACK_LIBRARY_PATH"] {
        command.env_remove(variable);
    }
    command
}

/// Brings a target up to date, one test at a time, even if each has a process of its own.
pub fn build(target: &str) {
    let lock = File::create(Path::new(env!("CARGO_TARGET_TMPDIR")).join("make.lock")).unwrap();
    lock.lock().unwrap();
    make().arg(target).succeeds();
}

/// The folder of the libraries as they are shipped.
pub fn libraries() -> PathBuf {
    static BUILT: Once = Once::new();
    BUILT.call_once(|| build("libs"));
    repo("build/lib")
}

/// Whether an optional tool is installed. Under CI none is optional.
pub fn has_tool(name: &str) -> bool {
    let found = Command::new(name).arg("--version").output().is_ok();
    assert!(found || std::env::var_os("CI").is_none(), "CI needs {name}");
    if !found {
        eprintln!("{name} is not installed: skipping what needs it");
    }
    found
}

/// How a command ended, and what it printed.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub trait Run {
    fn outcome(&mut self) -> Outcome;

    /// Demands success, and returns the standard output.
    fn succeeds(&mut self) -> String;
}

/// Without the environment, which `Debug` would spill into the log.
fn shown(command: &Command) -> String {
    format!("{:?} {:?}", command.get_program(), command.get_args().collect::<Vec<_>>())
}

impl Run for Command {
    fn outcome(&mut self) -> Outcome {
        let Output { status, stdout, stderr } =
            self.output().unwrap_or_else(|error| panic!("{}: {error}", shown(self)));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Outcome { code: status.code(), stdout: text(&stdout), stderr: text(&stderr) }
    }

    #[track_caller]
    fn succeeds(&mut self) -> String {
        let Outcome { code, stdout, stderr } = self.outcome();
        assert!(code == Some(0), "{} ended with {code:?}\n{stdout}\n{stderr}", shown(self));
        stdout
    }
}

//! What the tests share.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

/// The binary under test.
pub const BINARY: &str = env!("CARGO_BIN_EXE_pmatch");

/// The variables that decide on colour, which the tests must not inherit.
pub const COLOR_VARIABLES: [&str; 5] =
    ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "GREP_COLOR", "GREP_COLORS"];

/// The binary with these arguments.
pub fn pmatch(args: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(args);
    for variable in COLOR_VARIABLES {
        command.env_remove(variable);
    }
    command
}

/// A temporary folder to run the binary in.
pub struct Folder(TempDir);

impl Folder {
    /// A folder with these files, given by name and content.
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Self(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn pmatch(&self, args: &[&str]) -> Command {
        let mut command = pmatch(args);
        command.current_dir(self.path());
        command
    }

    /// Runs a script of `sh`, in which `$0` is the binary.
    pub fn shell(&self, script: &str) -> Run {
        Run::of(Command::new("sh").args(["-c", script, BINARY]).current_dir(self.path()))
    }
}

/// What a run printed, and its exit status.
#[derive(Debug)]
pub struct Run {
    pub stdout: String,
    pub stderr: String,
    pub status: i32,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
            status: output.status.code().unwrap(),
        }
    }

    /// Asserts a match, this output and no message.
    #[track_caller]
    pub fn prints(&self, stdout: &str) {
        assert_eq!((self.stdout.as_str(), self.stderr.as_str(), self.status), (stdout, "", 0));
    }

    /// Asserts this status, and a message with all of these words.
    #[track_caller]
    pub fn says(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, status, "{self:?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{self:?}");
    }
}

/// Whether an outside tool is installed, and says `banner` about its version. Only CI insists.
pub fn has_tool(name: &str, banner: &str) -> bool {
    let output = Command::new(name).arg("--version").output();
    let says = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains(banner);
    let is_there = output.is_ok_and(|output| says(&output.stdout) || says(&output.stderr));
    assert!(is_there || std::env::var_os("CI").is_none(), "{name} is not installed");
    if !is_there {
        eprintln!("skipped: {name} is not installed");
    }
    is_there
}

//! What the tests share.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

/// The binary under test.
pub const BINARY: &str = env!("CARGO_BIN_EXE_pmatch");

/// The variables that decide on colour, which the tests must not inherit.
pub const COLOR_VARIABLES: [&str; 3] = ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"];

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
            fs::write(folder.path().join(name), content).unwrap();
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
}

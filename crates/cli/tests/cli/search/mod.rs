//! `pmatch search`.

mod files;
mod flags;
mod oracle;
mod pipes;
mod random;
mod terminal;

use assert_cmd::Command;

use crate::support::pmatch;

/// What a run printed, and its exit status.
#[derive(Debug)]
struct Run {
    stdout: String,
    stderr: String,
    status: i32,
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
            status: output.status.code().unwrap(),
        }
    }

    /// Asserts a match, this output and no message.
    #[track_caller]
    fn prints(&self, stdout: &str) {
        assert_eq!((self.stdout.as_str(), self.stderr.as_str(), self.status), (stdout, "", 0));
    }

    /// Asserts this status, and a message with all of these words.
    #[track_caller]
    fn says(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, status, "{self:?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{self:?}");
    }
}

/// Searches `text` on standard input.
fn search(args: &[&str], text: impl AsRef<[u8]>) -> Run {
    Run::of(pmatch(&["search"]).args(args).write_stdin(text.as_ref()))
}

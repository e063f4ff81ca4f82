//! Output to a terminal.

use std::fs::File;
use std::io::Read;
use std::process::Command;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::support::{BINARY, COLOR_VARIABLES, Folder};

/// What a search of `text` sends to a terminal, without the CR that the terminal adds to each LF.
fn on_terminal(args: &[&str], variables: &[(&str, &str)], text: &[u8]) -> String {
    let controller = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&controller).and_then(|()| pty::unlockpt(&controller)).unwrap();
    let name = pty::ptsname(&controller, Vec::new()).unwrap();
    let flags = OFlags::WRONLY | OFlags::NOCTTY | OFlags::CLOEXEC;
    let terminal = rustix::fs::open(name, flags, Mode::empty()).unwrap();

    let folder = Folder::with(&[("text", text)]);
    let mut command = Command::new(BINARY);
    for variable in COLOR_VARIABLES {
        command.env_remove(variable);
    }
    command.env("TERM", "xterm").envs(variables.iter().copied()).current_dir(folder.path());
    let mut child = command.arg("search").args(args).arg("text").stdout(terminal).spawn().unwrap();
    drop(command);

    let mut shown = Vec::new();
    // Linux reports the end of a terminal's output as an error.
    let _ = File::from(controller).read_to_end(&mut shown);
    assert!(child.wait().unwrap().success());
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

#[test]
fn colour_is_on_unless_turned_off() {
    let shown = |flag, variables| on_terminal(&["--lines", flag, "b"], variables, b"abc");
    let coloured = "a\x1b[1m\x1b[31mb\x1b[0mc\n";
    assert_eq!(shown("--color=auto", &[]), coloured);
    assert_eq!(shown("--color=auto", &[("NO_COLOR", "1")]), "abc\n");
    assert_eq!(shown("--color=never", &[]), "abc\n");
    assert_eq!(shown("--color=always", &[("NO_COLOR", "1")]), coloured);
}

#[test]
fn control_bytes_are_escaped() {
    let args = |format| ["--color=never", "--escapes", format, r"\x1b[2J\xc2\x9b"];
    let shown = |format| on_terminal(&args(format), &[], b"\x07\x1b[2J\xc2\x9b\xff\r\n");
    assert_eq!(shown("--kind=all"), "1:2:\\x1b[2J\\xc2\\x9b\n");
    assert_eq!(shown("--lines"), "\\x07\\x1b[2J\\xc2\\x9b\\xff\r\n");
    assert!(shown("--json").ends_with("\"text\":\"\\u001b[2J\\u009b\"}\n"));
}

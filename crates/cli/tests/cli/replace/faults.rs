//! Whatever stops `--in-place`, every file is whole.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use super::{assert_tree, read, replace, tree};
use crate::support::{BINARY, Folder, Run, has_tool};

const IN_PLACE: &str = "-e Ann --with Annabel --threads 1 --in-place -r in";

fn with_a_large_file() -> (Folder, Vec<u8>) {
    let large = "Ann\n".repeat(200_000).into_bytes();
    (Folder::with(&[("in/a", b"Ann"), ("in/large", &large), ("in/z", b"Ann")]), large)
}

/// A limit on the size of files fails a write halfway, as a full disk does.
#[test]
fn a_full_disk_leaves_the_old_file_and_names_it() {
    let (folder, large) = with_a_large_file();
    folder
        .shell(&format!("trap '' XFSZ; ulimit -f 500; \"$0\" replace {IN_PLACE}"))
        .says(2, &["in/large: left out: File too large", "2 changed, 1 left out"]);
    assert_tree(&folder, "in", &[("a", b"Annabel"), ("large", &large), ("z", b"Annabel")]);
}

/// The signal for a file that passes the limit kills the process in the middle of a write.
#[cfg(target_os = "linux")]
#[test]
fn a_kill_during_a_write_leaves_the_old_file_and_no_other() {
    let (folder, large) = with_a_large_file();
    let script = format!("ulimit -c 0; ulimit -f 500; \"$0\" replace {IN_PLACE}; kill -l $?");
    assert_eq!(folder.shell(&script).stdout, "XFSZ\n");
    assert_tree(&folder, "in", &[("a", b"Annabel"), ("large", &large), ("z", b"Ann")]);
}

#[test]
fn a_kill_among_many_files_leaves_each_old_or_new() {
    let (old, new) = ("Ann\n".repeat(10_000), "X\n".repeat(10_000));
    let names: Vec<_> = (0..300).map(|number| format!("in/{number:03}")).collect();
    let folder = Folder::with(&Vec::from_iter(names.iter().map(|it| (&**it, old.as_bytes()))));
    let mut command = Command::new(BINARY);
    command.args("replace -e Ann --with X --threads 4 --in-place -r in".split(' '));
    let mut child = command.current_dir(folder.path()).stderr(Stdio::null()).spawn().unwrap();
    while read(&folder, "in/010") == old.as_bytes() && child.try_wait().unwrap().is_none() {}
    child.kill().unwrap();
    child.wait().unwrap();
    let files = tree(&folder, "in");
    assert!(files["010"] == new.as_bytes());
    assert!(names.iter().all(|name| files.contains_key(&name["in/".len()..])));
    assert!(files.values().all(|text| text == old.as_bytes() || text == new.as_bytes()));
}

#[test]
fn a_file_that_cannot_be_opened_or_replaced_is_named() {
    let files = ["in/a", "in/locked/b", "in/secret", "in/z"].map(|name| (name, &b"Ann"[..]));
    let folder = Folder::with(&files);
    let binary = folder.path().join("pmatch");
    folder.shell("cp \"$0\" pmatch; chmod 0 in/secret; chmod 555 in/locked").prints("");
    let mut command = Command::new(binary);
    command.arg("replace").args(IN_PLACE.split(' ')).current_dir(folder.path());
    // Nothing is unreadable to root.
    if fs::metadata(folder.path()).unwrap().uid() == 0 {
        folder.shell("chown -R 65534:65534 .").prints("");
        command.uid(65534).gid(65534);
    }
    let run = Run::of(&mut command.into());
    folder.shell("chmod -R u+rw in").prints("");
    run.says(2, &["in/locked/b: left out: Permission", "in/secret: left out: Permission"]);
    let (old, new) = (&b"Ann"[..], &b"Annabel"[..]);
    assert_tree(&folder, "in", &[("a", new), ("locked/b", old), ("secret", old), ("z", new)]);
}

#[test]
fn a_read_that_fails_halfway_leaves_the_old_file() {
    if !has_tool("gzip", "gzip") {
        return;
    }
    let folder = Folder::with(&[("in/z", b"Ann")]);
    folder.shell("seq -f 'Ann %g' 99999 | gzip > whole; head -c 150000 whole > in/cut").prints("");
    let cut = read(&folder, "in/cut");
    replace(&folder, &format!("{IN_PLACE} --decompress")).says(2, &["in/cut: left out: ", "gzip"]);
    assert_tree(&folder, "in", &[("cut", &cut), ("z", b"Annabel")]);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_a_file() {
    let line = format!("Ann{}\n", " and so on".repeat(9));
    let folder = Folder::with(&[("text", line.repeat(400_000).as_bytes())]);
    for target in ["> /dev/null", "--diff > /dev/null", "--out-dir out", "--in-place"] {
        let replace = format!("\"$0\" replace -e Ann --with X text {target}");
        folder.shell(&format!("ulimit -d 16000; {replace}")).says(0, &["400000 matches"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_a_chain_of_overlaps() {
    let folder = Folder::with(&[("text", "abcdefghij".repeat(4 << 20).as_bytes())]);
    let list = "-e abcdefghijab --kind cover";
    let script = format!("ulimit -d 16000; \"$0\" replace {list} --with X text");
    assert_eq!(folder.shell(&script).stdout, "Xcdefghij");
    folder
        .shell(&format!("ulimit -d 16000; \"$0\" search {list} --per-pattern text"))
        .prints("1\tabcdefghijab\n");
}

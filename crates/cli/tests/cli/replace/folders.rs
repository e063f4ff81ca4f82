//! `--out-dir` and `--in-place`: trees, rights and links.

use std::fs::{self, Metadata};
use std::os::unix::fs::{MetadataExt, chown};

use super::{assert_tree, read, replace};
use crate::support::Folder;

fn notes() -> Folder {
    Folder::with(&[("in/a", b"Ann\n"), ("in/sub/b", b"Bob\n"), ("in/sub/deep/c", b"Ann, Ann")])
}

fn metadata(folder: &Folder, name: &str) -> Metadata {
    fs::symlink_metadata(folder.path().join(name)).unwrap()
}

#[test]
fn the_same_tree_is_written_with_the_same_rights() {
    let folder = notes();
    folder.shell("mkdir in/empty; chmod 700 in in/sub; chmod 640 in/a").prints("");
    for _ in 0..2 {
        replace(&folder, "-e Ann --with X -r in/ --out-dir new/out")
            .says(0, &["pmatch: 3 files read, 2 changed, 0 left out; 3 matches replaced\n"]);
    }
    assert_tree(&folder, "new/out", &[("a", b"X\n"), ("sub/b", b"Bob\n"), ("sub/deep/c", b"X, X")]);
    assert!(metadata(&folder, "new/out/empty").is_dir());
    let mode = |name| metadata(&folder, name).mode() & 0o777;
    assert_eq!(["new/out", "new/out/sub", "new/out/a"].map(mode), [0o700, 0o700, 0o640]);
    assert_eq!(read(&folder, "in/a"), b"Ann\n");
}

#[test]
fn several_operands_keep_their_places_below_the_folder_that_holds_them() {
    let folder = notes();
    replace(&folder, "-e Ann --with X -r in/sub/../a \"$PWD/in/sub/deep\" absent --out-dir out")
        .says(2, &["absent: No such file", "2 files read"]);
    assert_tree(&folder, "out", &[("a", b"X\n"), ("sub/deep/c", b"X, X")]);
}

#[test]
fn globs_choose_the_files() {
    let folder = notes();
    replace(&folder, "-e Ann --with X -r in --exclude b --exclude-dir deep --out-dir out")
        .says(0, &["1 file read"]);
    assert_tree(&folder, "out", &[("a", b"X\n")]);
}

#[test]
fn the_output_never_lands_in_the_input() {
    let folder = notes();
    folder.shell("ln -s in link; mkdir trap; ln -s ../in/sub trap/sub").prints("");
    for (args, words) in [
        ("-r in --out-dir in", "lies inside in"),
        ("-r in --out-dir in/sub/new", "lies inside in"),
        ("-r in --out-dir link/new", "lies inside in"),
        ("-r link --out-dir absent/../in/new", "lies inside link"),
        ("-r --out-dir new", "lies inside ."),
        ("in/a --out-dir in", "the folder that is read"),
        ("-r in --out-dir trap", "the folder that is read"),
    ] {
        replace(&folder, &format!("-e Ann -e Bob --with X {args}")).says(2, &[words]);
        assert_eq!(super::tree(&folder, "in"), super::tree(&notes(), "in"), "{args}");
    }
}

#[test]
fn in_place_keeps_mode_and_owner_and_leaves_other_files_alone() {
    let folder = notes();
    folder.shell("chmod 451 in/a").prints("");
    // Only root can give a file away.
    let _ = chown(folder.path().join("in/a"), Some(1234), Some(5678));
    let access = |file: Metadata| (file.mode(), file.uid(), file.gid());
    let version = |file: Metadata| (file.ino(), file.ctime(), file.ctime_nsec());
    let state = || (access(metadata(&folder, "in/a")), version(metadata(&folder, "in/sub/b")));
    let before = state();
    replace(&folder, "-e Ann -e Bob --with Bob -r in --in-place").says(0, &["2 changed"]);
    assert_eq!(state(), before);
    assert_tree(
        &folder,
        "in",
        &[("a", b"Bob\n"), ("sub/b", b"Bob\n"), ("sub/deep/c", b"Bob, Bob")],
    );
}

#[test]
fn a_file_that_is_named_twice_is_rewritten_once() {
    let folder = notes();
    folder.shell("ln -s in/a link").prints("");
    replace(&folder, "-e Ann --with '<Ann>' -r link in/a in in/sub ./in --in-place")
        .says(0, &["3 files read"]);
    assert_eq!(read(&folder, "in/a"), b"<Ann>\n");
}

#[test]
fn a_link_is_followed_only_if_it_is_named() {
    let folder = Folder::with(&[("outside", b"Ann"), ("in/a", b"Ann")]);
    folder.shell("ln -s ../outside in/link; mkfifo in/pipe").prints("");
    for target in ["--out-dir out", "--in-place"] {
        replace(&folder, &format!("-e Ann --with X -r in {target}"))
            .says(0, &["in/link: it is a link", "in/pipe: it is a link or a device"]);
    }
    assert_tree(&folder, "out", &[("a", b"X")]);
    assert_eq!(read(&folder, "outside"), b"Ann");
    replace(&folder, "-e Ann --with X in/link --in-place").says(0, &["1 changed"]);
    assert!(metadata(&folder, "in/link").is_symlink());
    assert_eq!(read(&folder, "outside"), b"X");
}

#[test]
fn a_hard_link_that_keeps_the_old_text_draws_a_warning() {
    let folder = Folder::with(&[("in/a", b"Ann"), ("in/c", b"Ann")]);
    folder.shell("ln in/a in/b; ln in/c backup").prints("");
    let run = replace(&folder, "-e Ann --with X -r in --in-place");
    run.says(0, &["in/c: it had a hard link elsewhere"]);
    assert_eq!(run.stderr.lines().count(), 2, "{run:?}");
    assert_tree(
        &folder,
        ".",
        &[("backup", b"Ann"), ("in/a", b"X"), ("in/b", b"X"), ("in/c", b"X")],
    );
}

#[test]
fn a_name_that_matches_draws_a_warning() {
    let folder = Folder::with(&[("in/Ann Lee/cv_ann_lee.txt", b"text"), ("in/Joann Lee", b"")]);
    let run = replace(&folder, "-iw -e 'Ann Lee' --with X -r in --diff");
    run.says(1, &["in/Ann Lee: its name holds \"Ann Lee\"", ".txt: its name holds \"ann_lee\""]);
    assert!(!run.stderr.contains("Joann"), "{run:?}");
}

#[test]
fn the_list_and_the_key_are_neither_rewritten_nor_copied() {
    let files: [(&str, &[u8]); 2] = [("key", b"Ann's key"), ("list", b"Ann\n")];
    let folder = Folder::with(&[("in/key", files[0].1), ("in/list", files[1].1)]);
    for target in ["--out-dir out", "--in-place"] {
        replace(&folder, &format!("-f in/list --token t --key-file in/key -r in {target}"))
            .says(1, &["in/key: it is the list or the key", "in/list: it is the list"]);
    }
    assert_tree(&folder, "in", &files);
    assert_tree(&folder, "out", &[]);
}

//! `--diff`, held against `patch`.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{replace, tree};
use crate::support::{Folder, has_tool};

/// Patching the folder `in` must give what `--out-dir` writes.
#[track_caller]
fn assert_applies(folder: &Folder, args: &str) {
    let before = tree(folder, "in");
    assert!(replace(folder, &format!("{args} -r in --diff > diff")).status < 2);
    assert!(replace(folder, &format!("{args} -r in --out-dir out")).status < 2);
    assert!(tree(folder, "in") == before);
    let patched = folder.shell("test ! -s diff || patch -p0 --fuzz 0 < diff");
    assert!(patched.status == 0 && !patched.stdout.contains("offset"), "{patched:?}");
    assert!(tree(folder, "in") == tree(folder, "out"));
}

#[test]
fn hunks_have_three_lines_of_context() {
    let text = "1\n2\n3\n4\nAnn\nAnn\n5\n6\n7\n8\n9\n10\n11\nAnn";
    let run = replace(&Folder::with(&[("a b", text.as_bytes())]), "-e Ann --with X --diff 'a b'");
    let expected = r#"--- "a b"
+++ "a b"
@@ -2,8 +2,8 @@
 2
 3
 4
-Ann
-Ann
+X
+X
 5
 6
 7
@@ -11,4 +11,4 @@
 9
 10
 11
-Ann
\ No newline at end of file
+X
\ No newline at end of file
"#;
    assert_eq!(run.stdout, expected);
}

#[test]
fn odd_names_other_encodings_and_long_runs_of_changes_apply() {
    if !has_tool("patch", "GNU patch") {
        return;
    }
    let long = format!("1\n2\n3\n4\n{}5\n6\n7\n8\n", "Ann is on each line\n".repeat(60_000));
    let folder = Folder::with(&[("in/\"é\\\t\n 1", b"Ann \xE9\r\n"), ("in/long", long.as_bytes())]);
    assert_applies(&folder, "-e Ann --with è --encoding latin1");
    assert_eq!(folder.shell("grep -c ^@@ diff").stdout, "4\n");
}

#[test]
fn a_file_that_patch_cannot_change_is_left_out() {
    let folder = Folder::with(&[("wide", b"\xFF\xFEA\0n\0n\0")]);
    replace(&folder, "-e Ann --with X --diff wide").says(2, &["wide: left out: it would change"]);
    replace(&folder, "-e Bob --with X --diff wide").says(1, &["1 file read"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Replacements here add, drop and join lines.
    #[test]
    fn random_edits_apply(
        texts in prop::collection::vec("(a|b|c|\r\n|\n|(c\n){1,8}){0,30}", 20),
        old in ["a(a|b|\\\\n){0,2}", "(\\\\n)?b(\\\\n)?"],
        new in ["(x|a|\n){0,3}", "(x|b|\n){0,3}"],
    ) {
        if has_tool("patch", "GNU patch") {
            let table = format!("old,new\n{},\"{}\"\n{},\"{}\"\n", old[0], new[0], old[1], new[1]);
            let names: Vec<_> = (0..texts.len()).map(|number| format!("in/{number}")).collect();
            let files = names.iter().zip(&texts).map(|(name, text)| (&**name, text.as_bytes()));
            let folder = Folder::with(&Vec::from_iter(files.chain([("table", table.as_bytes())])));
            assert_applies(&folder, "--escapes -f table --column old --replace-column new");
        }
    }
}

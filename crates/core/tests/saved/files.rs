#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};

use pmatch::Matcher;
use pmatch::saved::{Error, Writer, read_file};

#[test]
fn a_file_is_replaced_whole_behind_its_link_and_keeps_its_mode() {
    let (folder, matcher) = (tempfile::tempdir().unwrap(), Matcher::new(["a"]).unwrap());
    let [path, link] = ["words.pmd", "link"].map(|name| folder.path().join(name));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    symlink("words.pmd", &link).unwrap();
    let (mut open_before, mut seen) = (File::open(&path).unwrap(), String::new());

    Writer::new(&matcher).write_file(&link).unwrap();
    open_before.read_to_string(&mut seen).unwrap();
    assert_eq!(seen, "old");
    assert_eq!(read_file(&path).unwrap(), matcher.to_bytes().unwrap());
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(link.is_symlink());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_failed_write_leaves_nothing() {
    let (folder, matcher) = (tempfile::tempdir().unwrap(), Matcher::new(["a"]).unwrap());
    for name in [".", "missing/words.pmd", "missing/"] {
        assert!(Writer::new(&matcher).write_file(folder.path().join(name)).is_err());
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn reading_stops_when_a_file_is_seen_to_be_wrong() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let sound = Matcher::new(["a"]).unwrap().to_bytes().unwrap();
    let boastful = [&sound[..16], &[0xFF; 8]].concat();
    for (start, len, expected) in [
        (&b"a list\n"[..], 1 << 30, Error::Foreign),
        (&sound, 1 << 30, Error::Damaged("it is longer than its header says")),
        (&boastful, 30, Error::Cut { len: 30 }),
    ] {
        fs::write(&file, start).unwrap();
        file.as_file().set_len(len).unwrap();
        let bytes = read_file(&file).unwrap();
        assert!(bytes.capacity() < 1000);
        assert_eq!(Matcher::from_bytes(&bytes).unwrap_err(), expected);
    }
}

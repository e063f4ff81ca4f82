#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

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
fn a_replaced_file_keeps_its_owner_and_group() {
    let file = tempfile::NamedTempFile::new().unwrap();
    if chown(&file, Some(1234), Some(5678)).is_err() {
        return eprintln!("skipped: only root can give a file away");
    }
    Writer::new(&Matcher::new(["a"]).unwrap()).write_file(&file).unwrap();
    let saved = fs::metadata(&file).unwrap();
    assert_eq!((saved.uid(), saved.gid(), saved.len() > 0), (1234, 5678, true));
}

#[cfg(target_os = "linux")]
#[test]
fn a_replaced_file_keeps_its_access_control_list() {
    use std::os::fd::AsRawFd;

    // Version 2, then a tag, rights and an id for the owner, user 1234, the group, the mask, others.
    let entries = [(1, 6, !0), (2, 4, 1234), (4, 0, !0), (16, 4, !0), (32, 0, !0)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    let list: Vec<_> = [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect();
    let (file, name) =
        (tempfile::NamedTempFile::new().unwrap(), c"system.posix_acl_access".as_ptr());
    // SAFETY: `name` is a C string, and `list` has the length that is given.
    if unsafe { libc::fsetxattr(file.as_raw_fd(), name, list.as_ptr().cast(), list.len(), 0) } != 0
    {
        return eprintln!("skipped: the temporary folder has no access control lists");
    }
    Writer::new(&Matcher::new(["a"]).unwrap()).write_file(&file).unwrap();
    let (saved, mut kept) = (File::open(&file).unwrap(), vec![0_u8; list.len()]);
    // SAFETY: `name` is a C string, and `kept` has the length that is given.
    unsafe { libc::fgetxattr(saved.as_raw_fd(), name, kept.as_mut_ptr().cast(), kept.len()) };
    assert_eq!(kept, list);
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

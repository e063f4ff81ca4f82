//! `pmatch replace`.

mod diff;
mod faults;
mod folders;
mod forms;
mod text;

use std::collections::BTreeMap;
use std::fs;

use walkdir::WalkDir;

use crate::support::{Folder, Run};

/// Runs `pmatch replace` with arguments as a shell reads them.
fn replace(folder: &Folder, args: &str) -> Run {
    folder.shell(&format!("\"$0\" replace {args}"))
}

fn read(folder: &Folder, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
}

/// The files below `root`, by name.
fn tree(folder: &Folder, root: &str) -> BTreeMap<String, Vec<u8>> {
    let root = folder.path().join(root);
    let files = WalkDir::new(&root).into_iter().map(Result::unwrap);
    files
        .filter(|file| !file.file_type().is_dir())
        .map(|file| {
            let name = file.path().strip_prefix(&root).unwrap().to_str().unwrap();
            (name.to_owned(), fs::read(file.path()).unwrap())
        })
        .collect()
}

#[track_caller]
fn assert_tree(folder: &Folder, root: &str, files: &[(&str, &[u8])]) {
    let expected = files.iter().map(|&(name, text)| (name.to_owned(), text.to_vec())).collect();
    assert_eq!(tree(folder, root), expected);
}

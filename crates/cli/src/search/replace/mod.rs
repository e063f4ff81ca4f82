//! `pmatch replace`.

mod args;
mod files;
mod in_place;
mod out_dir;
mod print;
mod source;

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use pmatch::MatchKind;

pub use args::Args;
use args::{Replacement, TargetArgs};
use files::{Files, Target, identity};
use in_place::InPlace;
use out_dir::OutDir;

use crate::app::output::Output;
use crate::app::status::Status;
use crate::io::input::{Encoding, Expectation, Folders, Walk, is_standard_input};
use crate::list::compiled::{Compiled, CompiledFile};
use crate::list::dictionary::{Dictionary, Purpose, Request};
use crate::list::patterns::Strings;
use crate::search::find::usable;
use crate::search::rewrite::{Rewrite, Substitute, token_key};
use crate::search::scan::Scan;

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let operands = operands(&args)?;
    let folders = if args.recursive { Folders::Recurse } else { Folders::Read };
    let walk = Walk { folders, lists_everything: true, ..Walk::default() };
    let mut scan = Scan::new(&args.scan, args.globs.restrict(walk)?, operands.clone());
    scan.check_standard_input(args.dictionary.reads_standard_input())?;

    let substitute = substitute(&args)?;
    let file = args.dictionary.read_compiled()?;
    let compiled = file.as_ref().map(CompiledFile::open).transpose()?;
    let dictionary = &args.dictionary.load(Request {
        purpose: Purpose::Matches(kind(&args, &substitute, compiled.as_ref())?),
        compiled,
        as_grep: false,
        whole_lines: false,
        label_columns: Vec::new(),
        replace_column: args.replacement.replace_column.clone(),
        searched: args.scan.input.encoding,
    })?;
    drop(file);
    scan.expectation = expectation(dictionary, &substitute);
    scan.hints = Some(dictionary.option_hints(false));

    let target = match &args.target {
        TargetArgs { diff: true, .. } => Target::Diff,
        TargetArgs { in_place: true, .. } => Target::InPlace(InPlace::default()),
        TargetArgs { out_dir: Some(folder), .. } => {
            Target::OutDir(OutDir::create(folder, &operands)?)
        }
        _ => Target::Output,
    };
    let own_files = args.dictionary.files().chain(args.key_file.as_deref());
    let files = Files {
        scan: &scan,
        rewrite: &Rewrite { dictionary, substitute, keeps_case: args.keep_case },
        target,
        takes_bytes: matches!(args.scan.input.encoding, Encoding::None),
        own_files: own_files.filter_map(identity).collect(),
    };
    Ok(files.rewrite_all(out)?.status())
}

/// The files and folders to read, if the target can take them.
fn operands(Args { operands, target, recursive, .. }: &Args) -> anyhow::Result<Vec<PathBuf>> {
    let mut operands = operands.clone();
    if operands.is_empty() {
        operands.push(if *recursive { "." } else { "-" }.into());
    }
    let writes_files = target.in_place || target.out_dir.is_some();
    ensure!(
        writes_files || target.diff || (operands.len() == 1 && !operands[0].is_dir()),
        "only one file can go to standard output; \
         for several files, or a folder with -r, give --diff, --out-dir or --in-place"
    );
    ensure!(
        !(writes_files && operands.iter().any(|path| is_standard_input(path))),
        "--out-dir and --in-place take files, not standard input"
    );
    if let Some(folder) = operands.iter().find(|path| !recursive && path.is_dir()) {
        bail!("{} is a folder; -r takes the files in it", folder.display());
    }
    if target.in_place || target.diff {
        in_place::drop_repeats(&mut operands, *recursive);
    }
    Ok(operands)
}

fn substitute(args: &Args) -> anyhow::Result<Substitute<'_>> {
    Ok(match (&args.replacement, &args.key_file) {
        (Replacement { with: Some(text), .. }, _) => Substitute::Text(text.as_bytes()),
        (Replacement { mask: Some(mask), .. }, _) => Substitute::Mask(*mask),
        (Replacement { token: Some(prefix), .. }, Some(path)) => {
            let key = fs::read(path).with_context(|| path.display().to_string())?;
            ensure!(!key.trim_ascii().is_empty(), "{}: the key is empty", path.display());
            Substitute::Token(prefix.as_bytes(), token_key(&key))
        }
        _ => Substitute::Listed(b""),
    })
}

/// A list's own replacement stands for its pattern alone, and so not for a cover of several.
fn kind(
    args: &Args,
    substitute: &Substitute,
    compiled: Option<&Compiled>,
) -> anyhow::Result<MatchKind> {
    let reader = compiled.map(|compiled| &compiled.reader);
    let default = match (substitute, reader.filter(|it| it.replacements().is_some())) {
        (Substitute::Listed(_), Some(reader)) => usable(reader.options().kind, true),
        (Substitute::Listed(_), None) if args.replacement.replace_column.is_none() => {
            bail!("say what replaces a match: --with, --mask, --token or --replace-column")
        }
        (Substitute::Listed(_), None) => MatchKind::LeftmostLongest,
        _ => MatchKind::Cover,
    };
    let kind = args.kind.map_or(default, MatchKind::from);
    ensure!(
        kind != MatchKind::All,
        "matches that are replaced cannot overlap; --kind cover replaces every occurrence"
    );
    Ok(kind)
}

/// What must hold of a file's encoding for all matches to be found, and the result to be valid.
fn expectation(dictionary: &Dictionary, substitute: &Substitute) -> Expectation {
    let mut expectation =
        Expectation { lines: false, whole_characters: true, ..dictionary.profile.expectation };
    let options = dictionary.matcher.options();
    // Then a pattern in ASCII stands for text beyond it too.
    expectation.utf8 |=
        options.normalizes() || options.loose_punctuation || !options.equate.is_ascii();
    match substitute {
        Substitute::Listed(_) => {
            expectation.add_printed(dictionary.replacements.iter().flat_map(Strings::iter));
        }
        Substitute::Text(text) | Substitute::Token(text, _) => expectation.add_printed([*text]),
        Substitute::Mask(mask) => expectation.adds_utf8 |= !mask.is_ascii(),
    }
    expectation
}

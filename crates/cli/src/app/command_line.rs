//! Reading the command line, in the few ways in which clap alone would not do.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::os::unix::ffi::OsStrExt;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, ColorChoice, Command, ValueEnum};

use crate::app::getopt::{Getopt, long_flag, long_names, short_flag};
use crate::app::output::{self, Output, escape_controls};
use crate::app::status::{self, Status};

/// The arguments as clap read them or, after help or a mistake has been printed, the exit status.
pub fn parse(
    command: impl Fn() -> Command,
    mut args: Vec<OsString>,
) -> anyhow::Result<ControlFlow<Status, ArgMatches>> {
    let root = command();
    let place = subcommand_place(&args);
    let subcommand = args.get(place).and_then(|name| root.find_subcommand(name));
    let name = subcommand.map(|subcommand| subcommand.get_name().to_owned());
    let mut warnings = Vec::new();
    if let Some(subcommand) = subcommand {
        let Getopt { words, equals } = Getopt::read(subcommand, &args[place + 1..]);
        let before = Getopt::read(&root, &args[1..place]).words;
        warnings = conflicts(&root, subcommand, &[&before[..], &words].concat());
        if name.as_deref() == Some("grep") {
            args.splice(place + 1.., words);
        } else {
            warnings.extend(equals.as_deref().map(ambiguous_pattern));
        }
    }
    let mut error = match root.try_get_matches_from(&args) {
        Ok(matches) => {
            let is_silent =
                |(name, grep): (&str, &ArgMatches)| name == "grep" && grep.get_flag("no_messages");
            if matches.subcommand().is_some_and(is_silent) {
                status::silence_warnings();
            }
            warnings.iter().for_each(status::warn);
            return Ok(ControlFlow::Continue(matches));
        }
        Err(error) => error,
    };
    if name.as_deref() == Some("search") {
        point_to_grep(&mut error, &command());
    }
    let choice = color_choice(&args);
    let text = |has_color| match has_color {
        true => error.render().ansi().to_string(),
        false => error.render().to_string(),
    };
    if error.use_stderr() {
        // A failure to report has nowhere to be reported.
        let _ = io::stderr().write_all(text(output::has_color(choice, &io::stderr())).as_bytes());
        return Ok(ControlFlow::Break(Status::Failure));
    }
    let mut out = Output::stdout(choice)?;
    out.write_all(text(out.painter().has_color()).as_bytes())?;
    out.flush()?;
    Ok(ControlFlow::Break(Status::Success))
}

/// The warning about `-e=b`, whose `pattern` is `=b` to getopt and `b` to clap.
fn ambiguous_pattern(pattern: &OsStr) -> String {
    let (pattern, rest) =
        (pattern.display(), OsStr::from_bytes(&pattern.as_bytes()[1..]).display());
    format!(
        "-e{pattern} searches for \"{rest}\" here, and for \"{pattern}\" in grep; \
         put a space after -e to say which is meant"
    )
}

/// Only `--color` can come before the subcommand.
fn subcommand_place(args: &[OsString]) -> usize {
    let mut place = 1;
    while let Some(rest) = args.get(place).and_then(|arg| arg.as_bytes().strip_prefix(b"--color")) {
        place += if rest.is_empty() { 2 } else { 1 };
    }
    place
}

/// The last `--color`, for when clap stops before it has read them all.
fn color_choice(args: &[OsString]) -> ColorChoice {
    let words: Vec<_> =
        args.iter().map(|arg| arg.to_string_lossy()).take_while(|it| it != "--").collect();
    let choice_at = |place: usize| {
        let value = match words[place].strip_prefix("--color")? {
            "" => words.get(place + 1)?,
            rest => rest.strip_prefix('=')?,
        };
        ColorChoice::from_str(value, true).ok()
    };
    (0..words.len()).rev().find_map(choice_at).unwrap_or_default()
}

/// Replaces clap's guesses about an unknown flag, if it is one of grep's.
fn point_to_grep(error: &mut clap::Error, root: &Command) {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(flag)), Some(grep)) =
        (error.kind(), error.get(ContextKind::InvalidArg), root.find_subcommand("grep"))
    else {
        return;
    };
    let is_greps = match flag.as_bytes() {
        [b'-', b'-', name @ ..] => {
            grep.get_arguments().any(|it| long_names(it).any(|it| it == name))
        }
        [b'-', letter, ..] => letter.is_ascii_digit() || short_flag(grep, *letter).is_some(),
        _ => false,
    };
    if is_greps {
        let tip = format!("'{flag}' is a flag of grep; `pmatch grep` stands in for grep -F");
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![StyledStr::from(tip)]));
    }
}

/// A warning for each flag that takes one value and was given different ones. `words` are those
/// of [`Getopt`].
fn conflicts(root: &Command, subcommand: &Command, words: &[OsString]) -> Vec<String> {
    // Aliases give grep's flags twice on purpose, and grep says nothing.
    let is_greps_own = |flag: &Arg| {
        let is_shared =
            |search: &Command| search.get_arguments().any(|it| it.get_id() == flag.get_id());
        subcommand.get_name() == "grep" && !root.find_subcommand("search").is_some_and(is_shared)
    };
    let mut values = BTreeMap::<&str, Vec<&[u8]>>::new();
    for word in words.iter().map(|word| word.as_bytes()).take_while(|word| word != b"--") {
        let mut halves = word.strip_prefix(b"--").unwrap_or_default().splitn(2, |&it| it == b'=');
        let (Some(name), Some(value)) = (halves.next(), halves.next()) else { continue };
        let flag = long_flag(subcommand, name).or_else(|| long_flag(root, name));
        let flag = flag.filter(|it| matches!(it.get_action(), ArgAction::Set) && !is_greps_own(it));
        if let Some(long) = flag.and_then(Arg::get_long) {
            values.entry(long).or_default().push(value);
        }
    }
    let warning = |(long, values): (&str, Vec<&[u8]>)| {
        let last = values.last()?;
        let [lost, last] =
            [values.iter().find(|value| value != &last)?, last].map(|it| escape_controls(it));
        Some(format!("--{long} takes one value, so \"{last}\" is used and \"{lost}\" is not"))
    };
    values.into_iter().filter_map(warning).collect()
}

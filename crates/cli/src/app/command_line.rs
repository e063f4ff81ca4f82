//! Reading the command line, in the few ways in which clap alone would not do.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgMatches, ColorChoice, Command, ValueEnum};

use crate::app::output::{self, Output};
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
    let mut ambiguous = None;
    match (subcommand, name.as_deref()) {
        (Some(grep), Some("grep")) => {
            let rest = Getopt::read(grep, &args.split_off(place + 1));
            args.extend(rest.words);
        }
        (Some(other), Some("search" | "replace" | "compile")) => {
            ambiguous = Getopt::read(other, &args[place + 1..]).equals
        }
        _ => {}
    }
    let mut error = match root.try_get_matches_from(&args) {
        Ok(matches) => {
            if let Some(pattern) = ambiguous {
                let (pattern, rest) =
                    (pattern.display(), OsStr::from_bytes(&pattern.as_bytes()[1..]));
                status::warn(format_args!(
                    "-e{pattern} searches for \"{}\" here, and for \"{pattern}\" in grep; \
                     put a space after -e to say which is meant",
                    rest.display()
                ));
            }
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

fn long_names(flag: &Arg) -> impl Iterator<Item = &[u8]> {
    let aliases = flag.get_all_aliases().unwrap_or_default();
    flag.get_long().into_iter().chain(aliases).map(str::as_bytes)
}

fn short_flag(command: &Command, letter: u8) -> Option<&Arg> {
    command.get_arguments().find(|flag| flag.get_short() == Some(letter.into()))
}

fn needs_value(flag: &Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}

/// Arguments as getopt reads them, in words that clap can read in no other way: a value is all
/// that follows its flag, whatever it starts with, and `-NUM` is a flag.
#[derive(Default)]
struct Getopt {
    words: Vec<OsString>,
    /// A pattern that was joined to `-e` and starts with `=`, which clap would drop.
    equals: Option<OsString>,
}

impl Getopt {
    fn read(command: &Command, args: &[OsString]) -> Self {
        let mut read = Self::default();
        let mut args = args.iter().map(|arg| arg.as_bytes());
        while let Some(arg) = args.next() {
            match arg {
                b"--" => [arg].into_iter().chain(&mut args).for_each(|arg| read.push(&[arg])),
                [b'-', b'-', name @ ..] => {
                    let flags = || command.get_arguments();
                    let flag =
                        flags().find(|flag| long_names(flag).any(|long| long == name)).or_else(
                            || flags().find(|it| long_names(it).any(|it| it.starts_with(name))),
                        );
                    match flag.filter(|flag| needs_value(flag)).and_then(|_| args.next()) {
                        Some(value) => read.push(&[arg, b"=", value]),
                        None => read.push(&[arg]),
                    }
                }
                [b'-', letters @ ..] if !letters.is_empty() => {
                    read.bundle(command, letters, &mut args);
                }
                _ => read.push(&[arg]),
            }
        }
        read
    }

    fn bundle<'a>(
        &mut self,
        command: &Command,
        mut letters: &'a [u8],
        args: &mut impl Iterator<Item = &'a [u8]>,
    ) {
        while let [letter, rest @ ..] = letters {
            let digits = letters.iter().take_while(|letter| letter.is_ascii_digit()).count();
            let valued = short_flag(command, *letter).filter(|flag| needs_value(flag));
            if digits > 0 {
                self.push(&[b"--context=", &letters[..digits]]);
            } else if let Some(long) = valued.and_then(Arg::get_long) {
                if *letter == b'e' && rest.starts_with(b"=") {
                    self.equals = Some(OsStr::from_bytes(rest).into());
                }
                return match Some(rest).filter(|rest| !rest.is_empty()).or_else(|| args.next()) {
                    Some(value) => self.push(&[b"--", long.as_bytes(), b"=", value]),
                    None => self.push(&[b"-", letters]),
                };
            } else if letter.is_ascii_alphabetic() {
                self.push(&[b"-", &[*letter]]);
            } else {
                // No flag at all, which clap will say.
                return self.push(&[if *letter == b'-' { b"--" } else { b"-" }, letters]);
            }
            letters = &letters[digits.max(1)..];
        }
    }

    fn push(&mut self, pieces: &[&[u8]]) {
        self.words.push(OsString::from_vec(pieces.concat()));
    }
}

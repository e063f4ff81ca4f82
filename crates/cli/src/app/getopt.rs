//! Arguments as getopt reads them, which differs from clap in a few ways that grep's users know.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use clap::{Arg, Command};

/// The long name of a flag, and its aliases.
pub fn long_names(flag: &Arg) -> impl Iterator<Item = &[u8]> {
    let aliases = flag.get_all_aliases().unwrap_or_default();
    flag.get_long().into_iter().chain(aliases).map(str::as_bytes)
}

pub fn short_flag(command: &Command, letter: u8) -> Option<&Arg> {
    command.get_arguments().find(|flag| flag.get_short() == Some(letter.into()))
}

/// The flag with this long name or, failing that, one that it abbreviates.
pub fn long_flag<'c>(command: &'c Command, name: &[u8]) -> Option<&'c Arg> {
    let flags = || command.get_arguments();
    let exact = flags().find(|flag| long_names(flag).any(|long| long == name));
    exact.or_else(|| flags().find(|flag| long_names(flag).any(|long| long.starts_with(name))))
}

fn needs_value(flag: &Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}

/// Arguments as getopt reads them, in words that clap can read in no other way: a value is all
/// that follows its flag, whatever it starts with, and `-NUM` is a flag.
#[derive(Default)]
pub struct Getopt {
    pub words: Vec<OsString>,
    /// A pattern that was joined to `-e` and starts with `=`, which clap would drop.
    pub equals: Option<OsString>,
}

impl Getopt {
    pub fn read(command: &Command, args: &[OsString]) -> Self {
        let mut read = Self::default();
        let mut args = args.iter().map(|arg| arg.as_bytes());
        while let Some(arg) = args.next() {
            match arg {
                b"--" => [arg].into_iter().chain(&mut args).for_each(|arg| read.push(&[arg])),
                [b'-', b'-', name @ ..] => {
                    let flag = long_flag(command, name);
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

//! `pmatch regex`: the lines that match an expression of the lecture dialect.

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use pmatch::regex::{Dfa, Simulation};

use crate::app::output::{FILE_NAME, Output};
use crate::app::status::Status;
use crate::io::input::{Expectation, InputArgs};
use crate::teach::expression::{self, Scope};

const AFTER_HELP: &str = r"The dialect is that of the lectures, not POSIX:
  ab    a, then b            a*   zero or more      ?    any ONE character
  a|b   a or b               a+   one or more       \?   a literal ?, and so for ( ) | * + \
  (a)   a group
Anything else stands for itself. What is special elsewhere, such as . or [a-z], draws a warning.

Examples:
  pmatch regex '?*(ie|ei)?*' words.txt
  pmatch regex --search 'colo(u|)r' essay.txt
  pmatch regex '(c|de)*' --test ccc cdede cd";

/// Print the lines that match a regular expression as a whole
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The regular expression
    #[arg(value_name = "EXPR")]
    expression: OsString,

    /// The files to read; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Accept a match anywhere in the line
    #[arg(long)]
    search: bool,

    /// Answer yes or no for each of these strings, and read no file
    #[arg(long, value_name = "STRING", num_args = 1.., conflicts_with = "files")]
    test: Vec<OsString>,

    /// How the expression is run
    #[arg(long, default_value = "dfa")]
    engine: Engine,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// Follow every path at once, with a double-ended queue
    Nfa,
    /// Make the subset construction as the text needs it
    Dfa,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let scope = if args.search { Scope::Anywhere } else { Scope::Whole };
    let nfa = expression::compile(args.expression.as_bytes(), scope)?;
    Ok(match args.engine {
        Engine::Nfa => {
            let mut simulation = Simulation::new(&nfa);
            args.check(|text| simulation.is_match(text), out)?
        }
        Engine::Dfa => {
            let mut dfa = Dfa::new(&nfa);
            args.check(|text| dfa.is_match(text), out)?
        }
    })
}

impl Args {
    fn check(&self, is_match: impl FnMut(&[u8]) -> bool, out: &mut Output) -> io::Result<Status> {
        if self.test.is_empty() {
            self.check_files(is_match, out)
        } else {
            self.check_strings(is_match, out)
        }
    }

    fn check_strings(
        &self,
        mut is_match: impl FnMut(&[u8]) -> bool,
        out: &mut Output,
    ) -> io::Result<Status> {
        let mut matched = false;
        for string in &self.test {
            let yes = is_match(string.as_bytes());
            matched |= yes;
            out.write_all(if yes { b"yes\t" } else { b"no\t" })?;
            out.painter().text(out, string.as_bytes())?;
            out.write_all(b"\n")?;
        }
        Ok(Status::of_search(matched))
    }

    fn check_files(
        &self,
        mut is_match: impl FnMut(&[u8]) -> bool,
        out: &mut Output,
    ) -> io::Result<Status> {
        let painter = out.painter();
        self.input.search_each(&self.files, out, |input, out| {
            input.expect(Expectation::of([self.expression.as_bytes()]));
            let name = (self.files.len() > 1).then(|| input.name().to_owned());
            let mut matched = false;
            input.for_each_line(out, |_, line, out| {
                if !is_match(line) {
                    return Ok(());
                }
                matched = true;
                if let Some(name) = &name {
                    painter.styled(out, FILE_NAME, name.as_os_str().as_bytes())?;
                    out.write_all(b":")?;
                }
                painter.text(out, line)?;
                out.write_all(b"\n")
            })?;
            Ok(matched)
        })
    }
}

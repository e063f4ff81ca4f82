//! `pmatch search`.
//!
//! Each output format is a [`Mode`], which searches one [`Part`] of a text from start to end. Most
//! inputs are a single part; [`split`] cuts a large file into many and runs the same code on each.

mod args;
mod count;
mod lines;
mod part;
mod position;
mod prune;
mod relay;
mod replace;
mod rows;
mod split;

use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;

use anyhow::{anyhow, ensure};
use pmatch::{MatchKind, Matcher, MatcherBuilder};

pub use args::Args;
use args::Kind;
use count::{Count, PerPattern};
use lines::Lines;
use part::Part;
use replace::Replace;
use rows::{Json, Plain, Rows};
use split::Cut;

use crate::input::{self, Expectation, Input};
use crate::output::{FILE_NAME, Output, Painter};
use crate::patterns::Patterns;
use crate::status::Status;

/// A way to search, and to print what is found.
trait Mode: Sync {
    /// Whether the search needs to know on which line its part starts.
    fn numbers_lines(&self) -> bool {
        false
    }

    /// Searches a part and returns how many things it found. What is found is flushed before each
    /// read, which may wait on a slow pipe.
    fn search(&self, part: &mut Part<impl Read>, out: &mut impl Write) -> io::Result<u64>;

    /// Ends a file, in all of whose parts together `found` things were found.
    fn end_file(&self, _label: &Label, _found: u64, _out: &mut Output) -> io::Result<()> {
        Ok(())
    }
}

/// How the output names a file.
struct Label {
    /// `FILE:` if there are several files, or else nothing.
    prefix: Vec<u8>,
    /// The name as a JSON string.
    json: Vec<u8>,
}

impl Label {
    fn new(input: &Input, is_one_of_several: bool, painter: Painter) -> io::Result<Self> {
        let name = input.name().as_os_str().as_bytes();
        let (mut prefix, mut json) = (Vec::new(), Vec::new());
        if is_one_of_several {
            painter.styled(&mut prefix, FILE_NAME, name)?;
            prefix.push(b':');
        }
        painter.json_string(&mut json, name)?;
        Ok(Self { prefix, json })
    }
}

pub fn run(mut args: Args, out: &mut Output) -> anyhow::Result<Status> {
    if args.patterns.is_empty() {
        args.patterns.push(args.operands.remove(0).into());
    }
    let searches_standard_input =
        args.operands.is_empty() || args.operands.iter().any(|path| input::is_standard_input(path));
    ensure!(
        !(searches_standard_input && args.patterns.reads_standard_input()),
        "standard input cannot hold both the patterns and the text; name a file to search"
    );
    let patterns = args.patterns.load()?;
    let search = Search { args: &args, patterns: &patterns };
    let painter = out.painter();

    if let Some(replacement) = &args.format.replace {
        let replacer =
            search.builder()?.build_replacer(patterns.iter(), [replacement.as_bytes()])?;
        return search.run(&Replace(replacer), out);
    }
    let matcher = search.matcher(painter)?;
    if args.format.lines {
        search.run(&Lines { matcher, numbered: args.line_number, painter }, out)
    } else if args.format.count {
        search.run(&Count(matcher), out)
    } else if args.format.per_pattern {
        let per_pattern = PerPattern::new(matcher, &patterns);
        let status = search.run(&per_pattern, out)?;
        per_pattern.print(out)?;
        Ok(status)
    } else if args.format.json {
        search.run(&Rows { matcher, format: Json(painter) }, out)
    } else {
        search.run(&Rows { matcher, format: Plain(painter) }, out)
    }
}

/// What all modes share.
struct Search<'a> {
    args: &'a Args,
    patterns: &'a Patterns,
}

impl Search<'_> {
    /// A builder with the user's options, once the patterns are known to suit them.
    fn builder(&self) -> anyhow::Result<MatcherBuilder> {
        let Args { matching, format, .. } = self.args;
        if matching.ignore_case
            && let Some(index) = self.patterns.iter().position(|p| str::from_utf8(p).is_err())
        {
            return Err(anyhow!(
                "-i needs patterns in UTF-8, but pattern {index} is \"{}\"; \
                 --pattern-encoding names the encoding of a pattern file",
                crate::output::escape_controls(self.patterns.typed(index))
            ));
        }
        ensure!(
            !(format.lines && self.patterns.have_line_feed()),
            "--lines searches each line alone, so a pattern with a line feed cannot match"
        );
        Ok(Matcher::builder()
            .kind(matching.kind.into())
            .ignore_case(matching.ignore_case)
            .whole_words(matching.whole_words))
    }

    fn matcher(&self, painter: Painter) -> anyhow::Result<Matcher> {
        let builder = self.builder()?;
        if !self.args.format.lines || painter.has_color() {
            return Ok(builder.build(self.patterns.iter())?);
        }
        // All that matters is whether a line has a match, which is the same for every kind.
        let builder = builder.kind(MatchKind::All);
        if self.args.matching.whole_words {
            return Ok(builder.build(self.patterns.iter())?);
        }
        Ok(builder.build(prune::essential(self.patterns.iter().collect(), builder)?)?)
    }

    /// Where a file may be cut so that its parts can be searched apart, if anywhere.
    fn cut(&self) -> Option<Cut> {
        let Args { matching, format, .. } = self.args;
        if matching.kind == Kind::All && !format.lines && format.replace.is_none() {
            let longest = self.patterns.iter().map(<[u8]>::len).max().unwrap_or(0);
            // Beyond ASCII, a character has two to four bytes, and so have its other cases.
            Some(Cut::Anywhere {
                longest_match: longest * if matching.ignore_case { 2 } else { 1 },
            })
        } else {
            (!self.patterns.have_line_feed()).then_some(Cut::BetweenLines)
        }
    }

    fn run(&self, mode: &impl Mode, out: &mut Output) -> anyhow::Result<Status> {
        let Args { operands: files, threads, format, .. } = self.args;
        let cut = self.cut();
        let lines = format.lines || mode.numbers_lines();
        let expectation = Expectation { lines, ..self.patterns.expectation() };
        let status = self.args.input.search_each(files, out, |input, out| {
            input.expect(expectation);
            let label = Label::new(input, files.len() > 1, out.painter())?;
            let found = match split::Plan::new(input, cut, *threads)? {
                Some(plan) => plan.search(mode, &label, out)?,
                None => mode.search(&mut Part::whole(input, &label), out)?,
            };
            mode.end_file(&label, found, out)?;
            Ok(found > 0)
        })?;
        Ok(status)
    }
}

//! `pmatch search`.

mod args;
mod count;
mod replace;
mod rows;

use std::io;
use std::os::unix::ffi::OsStrExt;

use anyhow::ensure;
use pmatch::MatchKind;

pub use args::Args;
use args::{Format, Kind};
use count::{Count, PerPattern};
use replace::Replace;
use rows::{Json, Plain, Rows};

use crate::dictionary::{Dictionary, Purpose, Request};
use crate::input::{Expectation, Folders, Walk};
use crate::lines::{self, Lines, Palette};
use crate::output::Output;
use crate::scan::{Cut, Outcome, Scan};
use crate::status::{self, Status};

pub fn run(mut args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let (patterns, mut operands) = (&mut args.dictionary.patterns, args.operands.split_off(0));
    if patterns.is_empty() {
        patterns.push(operands.remove(0).into());
    }
    let (patterns, format) = (&args.dictionary.patterns, &args.format);
    let folders = if args.recursive { Folders::Recurse } else { Folders::Read };
    let mut scan = Scan::new(&args.scan, Walk { folders, ..Walk::default() }, operands);
    scan.check_standard_input(patterns.reads_standard_input())?;

    let replaces = format.replace.is_some() || format.replace_column.is_some();
    let purpose = match args.kind {
        _ if format.lines && !out.painter().has_color() => Purpose::AnyMatch,
        Kind::All if replaces => Purpose::Matches(MatchKind::LeftmostLongest),
        kind => Purpose::Matches(kind.into()),
    };
    let dictionary = args.dictionary.load(Request {
        purpose,
        as_grep: false,
        whole_lines: false,
        label_column: args.label_column.clone(),
        replace_column: format.replace_column.clone(),
        searched: args.scan.input.encoding,
    })?;
    ensure!(
        !(format.lines && dictionary.profile.has_line_feed),
        "--lines searches each line alone, so a pattern with a line feed cannot match; \
         `pmatch grep` takes each of its lines as a pattern"
    );
    if patterns.has_typed_line_feed() {
        status::warn(
            "a pattern holds line feeds, and matches only where all of its lines follow each \
             other; give a list with -f, or write \\n with --escapes if that is meant",
        );
    }

    let is_local = purpose == Purpose::Matches(MatchKind::All) && !format.lines;
    scan.cut = match dictionary.longest_match().filter(|_| is_local) {
        Some(longest_match) => Some(Cut::Anywhere { longest_match }),
        None => (format.lines || !dictionary.spans_lines()).then_some(Cut::BetweenLines),
    };
    let lines = !(replaces || format.count || format.per_pattern);
    scan.expectation = Expectation { lines, ..dictionary.profile.expectation };
    let outcome = print(&args, &dictionary, &scan, out)?;
    if !outcome.matched && !outcome.failed {
        dictionary.warn_of_no_match();
    }
    Ok(outcome.status())
}

fn print(
    args: &Args,
    dictionary: &Dictionary,
    scan: &Scan,
    out: &mut Output,
) -> io::Result<Outcome> {
    let painter = out.painter();
    match &args.format {
        Format { lines: true, .. } => {
            let palette = Palette::of_search(painter);
            let style = lines::Style { numbers: args.line_number, ..lines::Style::new(palette) };
            scan.run(&Lines::new(dictionary, style), out)
        }
        Format { count: true, .. } => {
            scan.run(&Count { matcher: &dictionary.matcher, format: Plain(painter) }, out)
        }
        Format { per_pattern: true, .. } => {
            let per_pattern = PerPattern::new(dictionary);
            let outcome = scan.run(&per_pattern, out)?;
            per_pattern.print(out).map(|()| outcome)
        }
        Format { json: true, .. } => scan.run(&Rows { dictionary, format: Json(painter) }, out),
        Format { replace: Some(shared), .. } => {
            scan.run(&Replace { dictionary, shared: shared.as_bytes() }, out)
        }
        Format { replace_column: Some(_), .. } => {
            scan.run(&Replace { dictionary, shared: b"" }, out)
        }
        _ => scan.run(&Rows { dictionary, format: Plain(painter) }, out),
    }
}

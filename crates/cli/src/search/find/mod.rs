//! `pmatch search`.

mod args;
mod count;
mod nested;
mod rows;
mod sequences;

use std::io;
use std::os::unix::ffi::OsStrExt;

use anyhow::ensure;
use pmatch::MatchKind;

use args::Format;
pub use args::{Args, Kind, usable};
use count::{Count, PerPattern};
use rows::{Json, Plain, Rows};

use crate::app::output::Output;
use crate::app::status::{self, Status};
use crate::io::input::{Expectation, Folders, Walk};
use crate::list::compiled::{Compiled, CompiledFile};
use crate::list::dictionary::{Dictionary, Purpose, Request};
use crate::list::patterns::{ListFormat, Strings};
use crate::search::lines::{self, Lines, Palette};
use crate::search::rewrite::{Rewrite, Substitute};
use crate::search::scan::{Cut, Outcome, Scan};

pub fn run(mut args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let mut operands = args.operands.split_off(0);
    if args.dictionary.is_empty() {
        args.dictionary.patterns.push(operands.remove(0).into());
    }
    if args.sequences.sequences {
        args.scan.input.decompress = true;
        args.dictionary.list_format.get_or_insert(ListFormat::FastaOrLines);
    }
    let format = &args.format;
    let folders = if args.recursive { Folders::Recurse } else { Folders::Read };
    let mut scan =
        Scan::new(&args.scan, args.globs.restrict(Walk { folders, ..Walk::default() })?, operands);
    scan.check_standard_input(args.dictionary.reads_standard_input())?;

    let file = args.dictionary.read_compiled()?;
    let compiled = file.as_ref().map(CompiledFile::open).transpose()?;
    let (kind, replaces) = kind_and_whether_to_replace(&args, compiled.as_ref())?;
    let is_any = format.lines && !out.painter().has_color();
    let purpose = if is_any { Purpose::AnyMatch } else { Purpose::Matches(kind) };
    let dictionary = args.dictionary.load(Request {
        compiled,
        purpose,
        as_grep: false,
        whole_lines: false,
        label_columns: args.label_column.clone(),
        replace_column: format.replace_column.clone(),
        searched: args.scan.input.encoding,
    })?;
    drop(file);
    ensure!(
        !(format.lines && dictionary.profile.has_line_feed),
        "--lines searches each line alone, so a pattern with a line feed cannot match; \
         `pmatch grep -e` takes each of its lines as a pattern"
    );
    if format.lines {
        dictionary.check_for_lines(b'\n')?;
    }
    if !(format.lines || format.count || format.json || replaces) {
        dictionary.warn_of_lost_labels();
    }

    let outcome = if args.sequences.sequences {
        sequences::run(&args.sequences, format, &dictionary, &scan, out)?
    } else {
        prepare(&mut scan, format, &dictionary, purpose, replaces);
        print(&args, &dictionary, &scan, out)?
    };
    if !outcome.matched && outcome.failed_files == 0 {
        dictionary.warn_of_no_match();
    }
    Ok(outcome.status())
}

/// Tells the scan where it may cut a text, and what to warn of.
fn prepare<'a>(
    scan: &mut Scan<'a>,
    format: &Format,
    dictionary: &'a Dictionary,
    purpose: Purpose,
    replaces: bool,
) {
    let is_local = purpose == Purpose::Matches(MatchKind::All) && !format.lines;
    scan.cut = match dictionary.longest_match().filter(|_| is_local) {
        Some(longest_match) => {
            Some(Cut::Anywhere { longest_match, context: dictionary.context_bytes(longest_match) })
        }
        None => (format.lines || !dictionary.spans_lines()).then_some(Cut::BetweenLines),
    };
    let lines = !(replaces || format.count || format.is_by_pattern());
    scan.expectation = Expectation { lines, ..dictionary.profile.expectation };
    scan.expectation.whole_characters |= replaces;
    expect_printed(format, dictionary, replaces, &mut scan.expectation);
    scan.hints = Some(dictionary.option_hints(format.lines));
}

/// Labels and replacements are printed beside the text, so they must share its encoding.
fn expect_printed(
    format: &Format,
    Dictionary { labels, replacements, .. }: &Dictionary,
    replaces: bool,
    expectation: &mut Expectation,
) {
    let labels = labels.iter().flat_map(Strings::iter);
    if replaces {
        expectation.add_printed(format.replace.as_ref().map(|text| text.as_bytes()));
        expectation.add_printed(replacements.iter().flat_map(Strings::iter));
    } else if format.json {
        if Expectation::of(labels).legacy {
            status::warn(
                "some labels are not UTF-8, and JSON shows U+FFFD in them; name the encoding of \
                 the table, as in --pattern-encoding latin1",
            );
        }
    } else if !(format.lines || format.count) {
        expectation.add_printed(labels);
    }
}

/// What a list was compiled with counts as given, but its replacements yield to another format.
fn kind_and_whether_to_replace(
    Args { kind, format, line_number, sequences, .. }: &Args,
    compiled: Option<&Compiled>,
) -> anyhow::Result<(MatchKind, bool)> {
    let mut replaces = format.replace.is_some() || format.replace_column.is_some();
    let given = kind.map(MatchKind::from);
    let Some(compiled) = compiled else {
        return Ok((usable(given.unwrap_or_default(), replaces), replaces));
    };
    if let Some(mut saved) = compiled.reader.replacements() {
        if format.replace.as_ref().is_some_and(|text| saved.any(|it| it != text.as_bytes())) {
            return Err(compiled.contradicted_by("--replace"));
        }
        replaces = !(format.lines
            || format.count
            || format.is_by_pattern()
            || format.json
            || sequences.sequences);
        ensure!(
            !(replaces && *line_number),
            "-n goes with --lines, and {} replaces",
            compiled.name
        );
    }
    let saved = usable(compiled.reader.options().kind, replaces);
    match given {
        Some(given) if usable(given, replaces) != saved => Err(compiled.contradicted_by("--kind")),
        _ => Ok((saved, replaces)),
    }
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
            scan.run(&Lines::new(dictionary, b'\n', style), out)
        }
        Format { count: true, .. } => scan.run(&Count { dictionary, format: Plain(painter) }, out),
        format if format.is_by_pattern() => {
            let per_pattern = PerPattern::new(dictionary);
            let outcome = scan.run(&per_pattern, out)?;
            per_pattern.print(format, out).map(|()| outcome)
        }
        Format { json: true, .. } => {
            scan.run(&Rows { dictionary, format: Json::new(dictionary, painter) }, out)
        }
        Format { replace, .. } if replace.is_some() || dictionary.replacements.is_some() => {
            let substitute = Substitute::Listed(replace.as_deref().unwrap_or_default().as_bytes());
            scan.run(&Rewrite { dictionary, substitute, keeps_case: false }, out)
        }
        _ => scan.run(&Rows { dictionary, format: Plain(painter) }, out),
    }
}

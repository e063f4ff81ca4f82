//! `pmatch grep`: GNU grep's flags, put to the search by lines.

mod args;
mod files;

use std::os::unix::ffi::OsStrExt;
use std::{env, io};

use anyhow::bail;
use pmatch::MatchKind;

pub use args::Args;
use args::{ContextArgs, OutputArgs};

use crate::app::output::Output;
use crate::app::status::{self, Status};
use crate::io::input::Expectation;
use crate::list::compiled::CompiledFile;
use crate::list::dictionary::{Purpose, Request};
use crate::search::lines::{Context, Lines, Palette, Report, Style};
use crate::search::scan::{Cut, Scan};

pub fn run(mut args: Args, out: &mut Output) -> anyhow::Result<Status> {
    if let Some(flag) = args.selection.regex_flag() {
        bail!(
            "{flag} asks for regular expressions, and pmatch grep searches for fixed strings only, \
             as grep -F does; use grep itself, or give each string with -e"
        );
    }
    let mut operands = args.operands.split_off(0);
    if args.dictionary.is_empty() {
        args.dictionary.patterns.push(operands.remove(0).into());
    }
    // A whole line is a whole word.
    args.dictionary.matching.whole_words &= !args.selection.line_regexp;
    let walk = args.globs.restrict(std::mem::take(&mut args.files.walk))?;
    let Args { selection, output, .. } = &args;
    let mut scan = Scan::new(&args.scan, walk, operands);
    scan.check_standard_input(args.dictionary.reads_standard_input())?;
    let file = args.dictionary.read_compiled()?;
    let compiled = file.as_ref().map(CompiledFile::open).transpose()?;
    if let Some(compiled) = &compiled
        && compiled.reader.options().ignore_case
        && selection.no_ignore_case
    {
        return Err(compiled.contradicted_by("--no-ignore-case"));
    }

    let is_discarded = out.destination().is_null();
    let report = if is_discarded { Report::Nothing } else { report(output) };
    let shows_matches = output.only_matching || out.painter().has_color();
    let dictionary = args.dictionary.load(Request {
        compiled,
        purpose: match report {
            _ if selection.line_regexp => Purpose::WholeLines,
            Report::Lines if shows_matches => Purpose::Matches(MatchKind::LeftmostLongest),
            _ => Purpose::AnyMatch,
        },
        as_grep: true,
        whole_lines: selection.line_regexp,
        label_columns: Vec::new(),
        replace_column: None,
        searched: args.scan.input.encoding,
    })?;
    drop(file);

    let terminator = if args.null_data { 0 } else { b'\n' };
    let mut lines = Lines::new(&dictionary, terminator, style(output, &args.context, out)?);
    if selection.line_regexp {
        lines.match_whole_lines();
    }
    dictionary.check_for_lines(terminator)?;
    if dictionary.profile.has_line_feed && !args.null_data {
        status::warn("each line is searched alone, so a pattern with a line feed cannot match");
    }
    lines.report = report;
    lines.binary = args.binary();
    lines.is_inverted = selection.invert_match;
    lines.limit = selection.max_count.unwrap_or(u64::MAX);
    if selects_nothing(&lines) && report != Report::NameIfNone {
        return Ok(Status::NoMatch);
    }

    scan.cut = lines.can_split().then_some(Cut::BetweenLines);
    scan.expectation = Expectation { lines: !args.null_data, ..dictionary.profile.expectation };
    scan.expectation.phrases &= args.null_data;
    scan.hints = Some(dictionary.option_hints(!args.null_data));
    scan.shows_names = output.with_filename || (scan.shows_names && !output.no_filename);
    scan.standard_input_name = output.label.as_deref();
    scan.guards_output = report == Report::Lines && lines.limit > 1;
    scan.hides_errors = output.no_messages;
    scan.stops_early = output.quiet;
    scan.flushes_each_file = output.line_buffered;
    scan.counts_folders = true;
    scan.drains_pipes = is_discarded && !output.quiet && selection.max_count.is_none();
    let outcome = scan.run(&lines, out)?;
    if !outcome.matched && outcome.failed_files == 0 {
        dictionary.warn_of_no_match();
    }
    Ok(if output.quiet && outcome.selected { Status::Success } else { outcome.status() })
}

/// Where the answer is plain from the flags, grep opens no file and prints no count.
fn selects_nothing(lines: &Lines) -> bool {
    let dictionary = lines.rule.dictionary;
    let is_anchored = lines.rule.whole_lines || dictionary.matcher.options().whole_words;
    let is_hopeless = match dictionary.profile.has_empty {
        true => lines.is_inverted && !is_anchored,
        false => !lines.is_inverted,
    };
    lines.limit == 0 || (is_hopeless && dictionary.matcher.pattern_count() == 0)
}

fn report(output: &OutputArgs) -> Report {
    match output {
        OutputArgs { quiet: true, .. } => Report::Nothing,
        OutputArgs { files_with_matches: true, .. } => Report::NameIfAny,
        OutputArgs { files_without_match: true, .. } => Report::NameIfNone,
        OutputArgs { count: true, .. } => Report::Count,
        _ => Report::Lines,
    }
}

fn style(output: &OutputArgs, context: &ContextArgs, out: &Output) -> io::Result<Style> {
    let older = env::var("GREP_COLOR").ok().filter(|code| !code.is_empty());
    let older = older.map(|code| format!("mt={code}:")).unwrap_or_default();
    let settings = older + &env::var("GREP_COLORS").unwrap_or_default();
    let palette = Palette::of_grep(out.painter(), &settings);
    let before = context.before_context.or(context.context);
    let after = context.after_context.or(context.context);
    let mut separator = Vec::new();
    if before.or(after).is_some() && !context.no_group_separator {
        palette.paint(&mut separator, &palette.separator, context.group_separator.as_bytes())?;
        separator.push(b'\n');
    }
    Ok(Style {
        palette,
        numbers: output.line_number,
        offsets: output.byte_offset,
        only_matches: output.only_matching,
        null_after_name: output.null,
        context: Context { before: before.unwrap_or(0), after: after.unwrap_or(0), separator },
    })
}

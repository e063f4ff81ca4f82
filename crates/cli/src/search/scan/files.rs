//! Takes a search through its files, and reports what goes wrong with them.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::thread;

use anyhow::ensure;
use memmap2::MmapOptions;

use super::mode::{Found, Mode};
use super::order::{self, JobWriter, SharedOutput};
use super::part::{FileName, Part};
use super::split::{Cut, Plan};
use crate::app::output::{Destination, Output, WriteError};
use crate::app::status::{self, Status};
use crate::io::buffer::Buffer;
use crate::io::input::{self, Entry, EntryKind, Expectation, Folders, Input, InputArgs, Walk};
use crate::list::hints::{Hint, OptionHints};

/// More threads would use more memory, and search no faster.
const MAX_THREADS: usize = 64;
/// A smaller file is searched sooner than threads are started, and is not flushed before its end.
const LARGE_BYTES: u64 = 1 << 20;
/// One of many files is split only if the other threads might run out of work before its end.
const LARGE_AMONG_MANY_BYTES: u64 = 8 << 20;
/// The addresses that a thread may take: its stack, its buffers, and the 64 MiB that glibc's
/// allocator reserves for it. It counts twice, as one of many files may be split again.
const THREAD_ADDRESS_BYTES: usize = 2 * (68 << 20);
/// The same warning is given for this many files, and then only counted.
const REPEATS: usize = 5;

/// The flags that say how a search reads its files.
#[derive(clap::Args)]
pub struct ScanArgs {
    #[command(flatten)]
    pub input: InputArgs,

    /// Search on this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

/// A search of some files.
pub struct Scan<'a> {
    args: &'a ScanArgs,
    walk: Walk,
    operands: Vec<PathBuf>,
    has_many_files: bool,
    threads: OnceLock<usize>,
    /// Where a file may be cut so that its parts can be searched apart, if anywhere.
    pub cut: Option<Cut>,
    pub expectation: Expectation,
    pub hints: Option<OptionHints<'a>>,
    /// Whether results name their file. By default they do if there can be several.
    pub shows_names: bool,
    /// What standard input is called.
    pub standard_input_name: Option<&'a Path>,
    /// Text is copied to the output, which must then not be searched.
    pub guards_output: bool,
    /// Files that cannot be read go unreported.
    pub hides_errors: bool,
    /// The run ends with the first file in which something is selected.
    pub stops_early: bool,
    /// Each file's results are sent on as soon as they are known.
    pub flushes_each_file: bool,
    /// A folder that is not searched also counts as an empty file, as it does for grep.
    pub counts_folders: bool,
    /// A pipe is read to its end even when the answer is known, to spare its writer an error.
    pub drains_pipes: bool,
}

/// What came of all files.
#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub selected: bool,
    /// See [`Found::matched`].
    pub matched: bool,
    pub failed_files: u64,
}

impl Outcome {
    pub fn status(self) -> Status {
        if self.failed_files > 0 { Status::Failure } else { Status::of_search(self.selected) }
    }
}

/// A file whose turn has come.
pub struct FileJob<'a> {
    /// Where it is, or `-`.
    pub path: &'a Path,
    pub name: FileName<'a>,
    /// It was found in a folder, and not named.
    pub is_walked: bool,
    /// It can be opened again, and gives the same text.
    pub is_regular: bool,
    /// See [`Walk::lists_everything`].
    pub is_folder: bool,
    destination: Destination,
}

/// What came of one file, but for an error.
#[derive(Default)]
pub struct FileResult {
    pub found: Found,
    pub warnings: Vec<String>,
    pub hints: Vec<Hint>,
}

impl<'a> Scan<'a> {
    /// No operand means standard input or, where folders are searched, the working one.
    pub fn new(args: &'a ScanArgs, walk: Walk, mut operands: Vec<PathBuf>) -> Self {
        let recurses = walk.folders == Folders::Recurse;
        if operands.is_empty() && !recurses {
            operands.push("-".into());
        }
        let has_many_files = operands.len() != 1 || (recurses && operands[0].is_dir());
        Self {
            args,
            walk,
            operands,
            has_many_files,
            threads: OnceLock::new(),
            cut: None,
            expectation: Expectation::default(),
            hints: None,
            shows_names: has_many_files,
            standard_input_name: None,
            guards_output: true,
            hides_errors: false,
            stops_early: false,
            flushes_each_file: false,
            counts_folders: false,
            drains_pipes: false,
        }
    }

    /// Fails if the patterns are to come from standard input, and the text too.
    pub fn check_standard_input(&self, has_patterns: bool) -> anyhow::Result<()> {
        ensure!(
            !(has_patterns && self.operands.iter().any(|path| input::is_standard_input(path))),
            "standard input cannot hold both the patterns and the text; name a file to search"
        );
        Ok(())
    }

    /// Searches every file. One that cannot be read is reported, and the rest are still searched.
    pub fn run(&self, mode: &impl Mode, out: &mut Output) -> io::Result<Outcome> {
        let out = SharedOutput { out, skip: mode.separator_len() };
        self.for_each_file(out, |job, result, buffer, writer| {
            self.search_job(job, mode, result, buffer, writer)
        })
    }

    /// Calls `work` on every file, on all threads, and prints its output and messages in order.
    pub fn for_each_file(
        &self,
        SharedOutput { out, skip }: SharedOutput,
        work: impl Fn(&FileJob, &mut FileResult, &mut Buffer, &mut JobWriter) -> io::Result<()> + Sync,
    ) -> io::Result<Outcome> {
        let working_folder = [PathBuf::from(".")];
        let named = if self.operands.is_empty() { &working_folder[..] } else { &self.operands };
        let _progress = input::show_progress(named);
        let (destination, flushes_each_file) =
            (out.destination(), self.flushes_each_file || out.painter().is_terminal());
        let (mut outcome, mut warnings) = (Outcome::default(), BTreeMap::new());
        order::run(
            order::Threads {
                count: if self.has_many_files { self.threads() } else { 1 },
                reads_ahead: true,
            },
            self.walk.entries(&self.operands),
            SharedOutput { out: &mut *out, skip },
            |Entry { path, kind, is_walked }, buffer, writer| {
                let name = self.name_of(&path).as_os_str().as_bytes();
                let name = FileName { name, is_shown: self.shows_names };
                let is_regular = matches!(kind, EntryKind::Regular);
                let is_folder = matches!(kind, EntryKind::Folder);
                let job =
                    FileJob { path: &path, name, is_walked, is_regular, is_folder, destination };
                let mut result = FileResult::default();
                let mut pass_over = |reason: &str| {
                    result.warnings.push(reason.into());
                    Ok(())
                };
                let ended = match kind {
                    EntryKind::Regular | EntryKind::Folder => {
                        work(&job, &mut result, buffer, writer)
                    }
                    // It may keep the search waiting, and earlier results should not wait with it.
                    EntryKind::Stream => writer
                        .with_output(|shared| shared.out.flush())
                        .and_then(|()| work(&job, &mut result, buffer, writer)),
                    EntryKind::Failed(error) => Err(error),
                    EntryKind::Loop => pass_over("it links to a folder that holds it"),
                    EntryKind::Special => {
                        pass_over("it is a link or a device, and was passed over")
                    }
                };
                (path, result, ended.err())
            },
            |(path, result, error), shared| {
                outcome.selected |= result.found.count > 0;
                outcome.matched |= result.found.matched;
                outcome.failed_files += u64::from(error.is_some());
                self.print_messages(&path, result, error, &mut warnings, shared)?;
                if flushes_each_file {
                    shared.out.flush()?;
                }
                let is_over = self.stops_early && outcome.selected;
                Ok(if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            },
        )?;
        for (warning, files) in warnings.into_iter().filter(|&(_, files)| files > REPEATS) {
            out.flush()?;
            status::warn(format_args!("{} more files: {warning}", files - REPEATS));
        }
        Ok(outcome)
    }

    /// Opens a job's file, which must not be where the output goes.
    pub fn open(&self, job: &FileJob) -> io::Result<Input> {
        let mut input = self.args.input.open(job.path)?;
        let may_hold_output = job.is_walked || input.metadata().len() > 0;
        if self.guards_output && may_hold_output && job.destination.is(input.metadata()) {
            return Err(io::Error::other(input::ALSO_THE_OUTPUT));
        }
        input.expect(self.expectation);
        Ok(input)
    }

    /// The options that might have found more in a file that has been read.
    pub fn hints_for(&self, input: &mut Input) -> Vec<Hint> {
        self.hints.as_ref().map(|hints| hints.of_text(input.opening())).unwrap_or_default()
    }

    /// How many threads may share this one file.
    pub fn threads_for(&self, input: &Input) -> usize {
        let least = if self.has_many_files { LARGE_AMONG_MANY_BYTES } else { LARGE_BYTES };
        let is_small = input.metadata().is_file() && input.metadata().len() < least;
        if is_small { 1 } else { self.threads() }
    }

    fn name_of<'p>(&'p self, path: &'p Path) -> &'p Path {
        let given = self.standard_input_name.filter(|_| input::is_standard_input(path));
        given.unwrap_or(input::name_of(path))
    }

    fn threads(&self) -> usize {
        *self.threads.get_or_init(|| {
            let threads = self.args.threads.or_else(|| thread::available_parallelism().ok());
            let wanted = threads.map_or(1, usize::from).min(MAX_THREADS);
            (2..=wanted).rfind(|&threads| has_room_for(threads)).unwrap_or(1)
        })
    }

    /// Prints a file's messages, after its results.
    fn print_messages(
        &self,
        path: &Path,
        FileResult { found, warnings, hints }: FileResult,
        error: Option<io::Error>,
        files_by_warning: &mut BTreeMap<String, usize>,
        shared: &mut SharedOutput,
    ) -> io::Result<()> {
        let name = self.name_of(path).display();
        if let Some(error) = error {
            if WriteError::within(&error).is_some() {
                return Err(error);
            }
            shared.out.flush()?;
            status::note_failure();
            if !self.hides_errors {
                status::report(format_args!("{name}: {error}"));
            }
        }
        if found.is_withheld {
            // The notice stands for the file's lines, so a separator is due after it.
            shared.skip = 0;
            shared.out.flush()?;
            status::report(format_args!("{name}: binary file matches"));
        }
        for hint in
            hints.iter().filter(|hint| self.hints.as_ref().is_some_and(|it| it.is_first(hint)))
        {
            shared.out.flush()?;
            status::warn(format_args!("{name}: {}", hint.message));
        }
        for warning in warnings {
            let files = files_by_warning.entry(warning.clone()).or_default();
            *files += 1;
            if *files <= REPEATS {
                shared.out.flush()?;
                status::warn(format_args!("{name}: {warning}"));
            }
        }
        Ok(())
    }

    fn search_job(
        &self,
        job: &FileJob,
        mode: &impl Mode,
        FileResult { found, warnings, hints }: &mut FileResult,
        buffer: &mut Buffer,
        writer: &mut JobWriter,
    ) -> io::Result<()> {
        let mut input = match self.open(job) {
            Err(error) if self.counts_folders && error.kind() == io::ErrorKind::IsADirectory => {
                return mode.end_file(job.name, found, writer).and(Err(error));
            }
            opened => opened?,
        };
        *found = self.search_file(&mut input, job.name, mode, buffer, writer)?;
        mode.end_file(job.name, found, writer)?;
        if input::is_standard_input(job.path) {
            input.leave_at(found.resume_at)?;
        }
        if self.drains_pipes && !input.metadata().is_file() {
            io::copy(&mut input, &mut io::sink())?;
        }
        // Every tree has its images and programs, and nobody expects text of them.
        let is_no_text = job.is_walked && input.looks_binary() && !input.hides_text();
        if !(found.is_skipped || is_no_text) {
            warnings.extend(input.warning(found.matched));
            *hints = self.hints_for(&mut input);
        }
        Ok(())
    }

    fn search_file(
        &self,
        input: &mut Input,
        file_name: FileName,
        mode: &impl Mode,
        buffer: &mut Buffer,
        writer: &mut JobWriter,
    ) -> io::Result<Found> {
        let size = input.metadata().len();
        writer.forwards_flush = !input.metadata().is_file() || size >= LARGE_BYTES;
        if size >= LARGE_BYTES
            && let Some(plan) = Plan::new(input, self.cut, self.threads_for(input))?
        {
            return writer.with_output(|shared| plan.search(mode, file_name, shared.out));
        }
        mode.search(&mut Part::whole(input, file_name, buffer), writer)
    }
}

/// Whether limits such as `ulimit -v` leave room. The share of the first thread, which is running
/// already, stands for the output that waits for its turn.
fn has_room_for(threads: usize) -> bool {
    let bytes = threads.saturating_mul(THREAD_ADDRESS_BYTES);
    MmapOptions::new().len(bytes).no_reserve_swap().map_anon().is_ok()
}

//! The course's `pm_` functions, trace off, against the plain solution in `checker/reference`.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::process::Command;
use std::{env, iter, ptr};

use anyhow::{Context, Result, ensure};

use crate::bench::{Bench, in_project, scratch_file};
use crate::entrant::Tally;
use crate::library::load;
use crate::table::{Table, milliseconds, ratio, speed};
use crate::timing::{self, Job};

const TEXT_BYTES: usize = 2 << 20;

pub fn run(bench: &Bench) -> Result<()> {
    // SAFETY: both libraries implement the course's headers, and a null stream ends our trace.
    let solutions = unsafe {
        let library = load(&bench.library_path())?;
        library.get::<unsafe extern "C" fn(*mut c_void)>("pm_set_trace")?(ptr::null_mut());
        [Solution::new(library)?, Solution::new(compile_baseline()?)?]
    };
    let mut table = Table::new([
        "Workload",
        "Search, MB/s",
        "List-walking",
        "Ratio",
        "Build, ms",
        "List-walking",
    ]);

    for workload in bench.workloads(&["words-500", "words-5k", "firewall", "dna-1k", "dictionary"])
    {
        let workload = workload?;
        let (name, text) = (workload.name, workload.head(TEXT_BYTES));
        let [ours, theirs] = solutions.each_ref().map(|solution| {
            // What is freed between timed builds would scatter the automaton that is searched.
            tidy_heap();
            let automaton = solution.build(&workload.patterns)?;
            anyhow::Ok((automaton, timing::build(|| solution.build(&workload.patterns))?.time))
        });
        let ((ours, our_build), (theirs, their_build)) = (ours?, theirs?);
        tidy_heap();
        let times = timing::interleaved(bench.rounds(), vec![ours.job(text), theirs.job(text)]);
        ensure!(times[0].value == times[1].value, "{name}: the two solutions disagree");

        let lead = times[0].speedup_over(&times[1]);
        table.row([
            name.into(),
            speed(text.len(), times[0].time),
            speed(text.len(), times[1].time),
            ratio(lead),
            milliseconds(our_build),
            milliseconds(their_build),
        ]);
    }
    println!("{table}");
    Ok(())
}

fn compile_baseline() -> Result<&'static libloading::Library> {
    let output = scratch_file("list-walking.so")?;
    let status = Command::new(env::var_os("CC").unwrap_or("cc".into()))
        .current_dir(in_project("checker/reference"))
        // The last flag lets the compiler inline as it would in a program.
        .args(["-O2", "-DPM_QUIET", "-shared", "-fPIC", "-fno-semantic-interposition"])
        .args(["-I../../c_tests/course_headers", "pattern_matching.c", "slist.c", "-o"])
        .arg(&output)
        .status()
        .context("cannot run the C compiler")?;
    ensure!(status.success(), "the list-walking solution does not compile");
    // SAFETY: it has no initialisers.
    unsafe { load(&output) }
}

/// Merges free blocks, so that what `malloc` returns next lies together, as in a new process.
fn tidy_heap() {
    // SAFETY: it has no preconditions.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

#[repr(C)]
struct Pm {
    newstate: c_uint,
    zerostate: *mut c_void,
}

#[repr(C)]
struct List {
    head: *const Node,
    tail: *const Node,
    size: c_uint,
}

#[repr(C)]
struct Node {
    data: *const Match,
    next: *const Node,
}

#[repr(C)]
struct Match {
    pattern: *const c_char,
    start_pos: c_int,
    end_pos: c_int,
    fstate: *const c_void,
}

struct Solution {
    init: unsafe extern "C" fn(*mut Pm) -> c_int,
    add_string: unsafe extern "C" fn(*mut Pm, *const u8, usize) -> c_int,
    make_fsm: unsafe extern "C" fn(*mut Pm) -> c_int,
    search: unsafe extern "C" fn(*mut c_void, *const u8, usize) -> *mut List,
    destroy: unsafe extern "C" fn(*mut Pm),
    destroy_list: unsafe extern "C" fn(*mut List, c_uint),
}

impl Solution {
    /// # Safety
    /// `library` must implement the course's two headers.
    unsafe fn new(library: &'static libloading::Library) -> Result<Self> {
        // SAFETY: the fields have the types that those headers declare.
        unsafe {
            Ok(Self {
                init: *library.get("pm_init")?,
                add_string: *library.get("pm_addstring")?,
                make_fsm: *library.get("pm_makeFSM")?,
                search: *library.get("pm_fsm_search")?,
                destroy: *library.get("pm_destroy")?,
                destroy_list: *library.get("slist_destroy")?,
            })
        }
    }

    fn build(&self, patterns: &[Vec<u8>]) -> Result<Automaton<'_>> {
        let mut pm = Box::new(Pm { newstate: 0, zerostate: ptr::null_mut() });
        // SAFETY: the calls come in the order that the header asks for, and copy the patterns.
        let built = unsafe {
            (self.init)(&mut *pm) == 0
                && patterns.iter().all(|p| (self.add_string)(&mut *pm, p.as_ptr(), p.len()) == 0)
                && (self.make_fsm)(&mut *pm) == 0
        };
        ensure!(built, "cannot build the automaton");
        Ok(Automaton { solution: self, pm })
    }
}

struct Automaton<'a> {
    solution: &'a Solution,
    pm: Box<Pm>,
}

impl Automaton<'_> {
    /// Only the search is timed: reading and freeing the list is the calling program's work.
    fn job<'a>(&'a self, text: &'a [u8]) -> Job<'a, Found<'a>> {
        Box::new(|| {
            // SAFETY: the automaton is built, and the text is only read.
            let list =
                unsafe { (self.solution.search)(self.pm.zerostate, text.as_ptr(), text.len()) };
            assert!(!list.is_null(), "pm_fsm_search failed");
            Found { solution: self.solution, list }
        })
    }
}

impl Drop for Automaton<'_> {
    fn drop(&mut self) {
        // SAFETY: the automaton is built, and is not used again.
        unsafe { (self.solution.destroy)(&mut *self.pm) }
    }
}

/// The list that a search returned.
struct Found<'a> {
    solution: &'a Solution,
    list: *mut List,
}

impl Found<'_> {
    fn tally(&self) -> Tally {
        // SAFETY: the list and its matches are ours until they are dropped.
        unsafe {
            let nodes = iter::successors((*self.list).head.as_ref(), |node| node.next.as_ref());
            let matches = nodes.map(|node| &*node.data);
            Tally::of(matches.map(|found| (found.start_pos as usize, found.end_pos as usize)))
        }
    }
}

impl PartialEq for Found<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.tally() == other.tally()
    }
}

impl Drop for Found<'_> {
    fn drop(&mut self) {
        const SLIST_FREE_DATA: c_uint = 1;
        // SAFETY: this is how the header says to free a search's result.
        unsafe {
            (self.solution.destroy_list)(self.list, SLIST_FREE_DATA);
            libc::free(self.list.cast());
        }
    }
}

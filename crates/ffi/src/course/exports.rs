//! The functions of `pattern_matching.h`.

use std::ffi::{c_int, c_uchar};
use std::ptr::{self, NonNull};
use std::slice;

use libc::FILE;

use super::block::Block;
use super::found::{Found, PatternOwner};
use super::guard::{self, Errno, non_null};
use super::list::CourseList;
use super::machine::Machine;
use super::types::{pm_state_t, pm_t};
use super::{textbook, trace};
use crate::edition::Length;

/// Makes `automaton`, which may be uninitialised, an automaton with only its root. What this and
/// the later calls allocate is the library's until `pm_destroy`.
/// Returns 0, or -1 with `errno` set and `automaton` unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_init(automaton: *mut pm_t) -> c_int {
    guard::status(|| {
        let automaton = non_null(automaton)?;
        // SAFETY: by the course's contract, a `pm_t` that is not NULL is writable.
        unsafe { automaton.write(pm_t { newstate: 1, zerostate: Machine::create()? }) };
        Ok(())
    })
}

/// Adds a copy of the `n` bytes at `pattern`, which stay the caller's. Adding a pattern again
/// changes nothing. An empty pattern is an error.
/// Returns 0, or -1 with `errno` set and the automaton unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_addstring(
    automaton: *mut pm_t,
    pattern: *mut c_uchar,
    n: Length,
) -> c_int {
    // SAFETY: by the course's contract, no other thread uses the automaton, and `pattern` holds `n`
    // bytes.
    guard::status(|| unsafe {
        let (address, pattern) = (machine_of(automaton)?, bytes(non_null(pattern)?.as_ptr(), n)?);
        let machine = &mut *address.as_ptr();
        machine.add(address, pattern)?;
        (*automaton).newstate = machine.state_count();
        Ok(())
    })
}

/// Sets the failure links and the outputs, unless nothing was added since the last call. After
/// it, any number of threads may search at once. All that it allocates is the library's.
/// Returns 0, or -1 with `errno` set and the automaton unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_makeFSM(automaton: *mut pm_t) -> c_int {
    // SAFETY: by the course's contract, `automaton` is NULL, zeroed or from `pm_init`, and no other
    // thread uses it if it has changed.
    guard::status(|| unsafe { compile_if_changed(machine_of(automaton)?) })
}

/// Adds an edge for `symbol`, which `from` must not have yet. On a state that the caller made, the
/// edge and its list node are `malloc` blocks for the caller to free. On a library state they are
/// freed by `pm_destroy`, and that automaton takes no more patterns. `to` is never freed.
/// Returns 0, or -1 with `errno` set and nothing changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_goto_set(
    from: *mut pm_state_t,
    symbol: c_uchar,
    to: *mut pm_state_t,
) -> c_int {
    // SAFETY: by the course's contract, each is NULL or a graph that no other thread uses.
    guard::status(|| unsafe { textbook::add_edge(non_null(from)?, symbol, non_null(to)?) })
}

/// Returns the state that the edge for `symbol` enters, or NULL if there is no such edge, at the
/// root too. The caller does not come to own that state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_goto_get(state: *mut pm_state_t, symbol: c_uchar) -> *mut pm_state_t {
    // SAFETY: by the course's contract, `state` is NULL or a graph.
    let next = guard::run(|| Ok(unsafe { textbook::goto(non_null(state)?, symbol) }));
    next.flatten().map_or(ptr::null_mut(), NonNull::as_ptr)
}

/// Reads the `n` bytes at `text` from `state`, usually the root. Returns a list of `pm_match_t *`
/// with every occurrence, by end and then longest first. Runs `pm_makeFSM` first if that is due.
///
/// The header, the nodes and the matches are `malloc` blocks that the caller owns: destroy the
/// list with its data, then `free` the header. Each `pattern` and `fstate` is the automaton's.
/// Returns NULL with `errno` set on an error, such as `EOVERFLOW` for `n > INT_MAX`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_fsm_search(
    state: *mut pm_state_t,
    text: *mut c_uchar,
    n: Length,
) -> *mut CourseList {
    // SAFETY: by the course's contract, `state` is NULL or a graph, and `text` holds `n` bytes.
    unsafe { search(state, text, n, PatternOwner::Automaton) }
}

/// `pm_fsm_search`, but each match's `pattern` is a `malloc`ed copy for the caller to free.
/// A program that frees them builds with `-Dpm_fsm_search=pm_fsm_search_owned`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_fsm_search_owned(
    state: *mut pm_state_t,
    text: *mut c_uchar,
    n: Length,
) -> *mut CourseList {
    // SAFETY: by the course's contract, `state` is NULL or a graph, and `text` holds `n` bytes.
    unsafe { search(state, text, n, PatternOwner::Match) }
}

/// Frees all that the library made for `automaton`, but not the struct itself, the caller's own
/// states or the lists from searches. It may be called again, and `pm_init` may follow it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_destroy(automaton: *mut pm_t) {
    // SAFETY: by the course's contract, `automaton` is NULL, zeroed or from `pm_init`. Its machine
    // is freed once, since the struct is then zeroed.
    unsafe {
        if let Ok(machine) = machine_of(automaton) {
            Block::destroy(machine.as_ptr());
            automaton.write(pm_t { newstate: 0, zerostate: ptr::null_mut() });
        }
    }
}

/// Sends the trace to `stream`, or with NULL turns it off, whatever `PM_TRACE` says. The stream
/// stays the caller's, and must stay open while it is the trace's. The default is `stdout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_set_trace(stream: *mut FILE) {
    // SAFETY: the header has the caller keep `stream` open while it is the trace's.
    unsafe { trace::redirect(stream) }
}

/// # Safety
/// `automaton` is NULL, or its root is NULL or a state.
unsafe fn machine_of(automaton: *mut pm_t) -> Result<NonNull<Machine>, Errno> {
    // SAFETY: this function's contract covers the automaton and its root.
    unsafe { Machine::of(non_null(non_null(automaton)?.as_ref().zerostate)?) }
        .ok_or(Errno(libc::EINVAL))
}

/// # Safety
/// `machine` is live, and if it has changed no other thread is using it.
unsafe fn compile_if_changed(mut machine: NonNull<Machine>) -> Result<(), Errno> {
    // SAFETY: by this function's contract the machine is live, and is this thread's alone if it has
    // changed. Only then is it borrowed mutably.
    unsafe {
        if !machine.as_ref().is_compiled() {
            machine.as_mut().compile()?;
        }
    }
    Ok(())
}

/// Positions are `int`s, so longer input is refused before any of it is read.
///
/// # Safety
/// `start` is NULL or points to `n` bytes.
unsafe fn bytes<'a>(start: *mut u8, n: Length) -> Result<&'a [u8], Errno> {
    match c_int::try_from(n).map_err(|_| Errno(libc::EOVERFLOW))? {
        0 => Ok(&[]),
        // SAFETY: this function's contract covers the bytes.
        n => Ok(unsafe { slice::from_raw_parts(non_null(start)?.as_ptr(), n as usize) }),
    }
}

/// # Safety
/// The course's contract, as for [`pm_fsm_search`].
unsafe fn search(
    state: *mut pm_state_t,
    text: *mut u8,
    n: Length,
    owner: PatternOwner,
) -> *mut CourseList {
    // SAFETY: by the course's contract, `state` is NULL or a graph, and `text` is NULL or holds `n`
    // bytes. A machine lives as long as its states.
    let found = guard::run(|| unsafe {
        let (state, text) = (non_null(state)?, bytes(text, n)?);
        let machine = Machine::of(state);
        machine.map(|machine| compile_if_changed(machine)).transpose()?;
        let mut found = Found::new(owner);
        match machine.map(|machine| machine.as_ref()).filter(|machine| !machine.has_added_edges()) {
            Some(machine) => machine.search(state.as_ref().id, text, &mut found)?,
            None => textbook::search(state, text, &mut found)?,
        }
        Ok(found.finish()?)
    });
    found.unwrap_or(ptr::null_mut())
}

//! `pm_*` against [`Model`], the structs that C can see included.

use std::ffi::{c_int, c_uint};
use std::{ptr, slice};

use arbitrary::Arbitrary;

use crate::course_model::Model;
use crate::expect;
use crate::list::{FREE_DATA, List, items, slist_destroy};

/// Limits that keep the model quick.
const LONGEST_PATTERN: usize = 24;
const LONGEST_TEXT: usize = 3000;

#[repr(C)]
struct Pm {
    newstate: c_uint,
    zerostate: *mut State,
}

#[repr(C)]
struct State {
    id: c_uint,
    depth: c_uint,
    output: *const List,
    fail: *mut State,
    transitions: *const List,
}

#[repr(C)]
struct Edge {
    label: u8,
    state: *mut State,
}

#[repr(C)]
struct Match {
    pattern: *mut u8,
    start_pos: c_int,
    end_pos: c_int,
    fstate: *mut State,
}

unsafe extern "C" {
    fn pm_init(pm: *mut Pm) -> c_int;
    fn pm_addstring(pm: *mut Pm, pattern: *const u8, n: usize) -> c_int;
    fn pm_makeFSM(pm: *mut Pm) -> c_int;
    fn pm_goto_set(from: *mut State, symbol: u8, to: *mut State) -> c_int;
    fn pm_goto_get(state: *mut State, symbol: u8) -> *mut State;
    fn pm_fsm_search(state: *mut State, text: *const u8, n: usize) -> *mut List;
    fn pm_fsm_search_owned(state: *mut State, text: *const u8, n: usize) -> *mut List;
    fn pm_destroy(pm: *mut Pm);
    fn pm_set_trace(stream: *mut libc::FILE);
}

/// States are picked by any number, modulo how many there are.
#[derive(Arbitrary, Debug)]
pub enum Call<'a> {
    Init,
    Add(&'a [u8]),
    MakeFsm,
    GotoSet { from: u8, symbol: u8, to: u8 },
    Search { from: u8, unit: &'a [u8], times: u8, owned: bool },
    Inspect,
    Destroy,
    Trace(bool),
}

pub struct Course {
    pm: Box<Pm>,
    /// `None` while the `pm_t` is zeroed or destroyed.
    model: Option<Model>,
    /// By id, as first seen: a state never moves.
    states: Vec<*mut State>,
    /// Freed last, after any `pm_destroy`.
    results: Vec<*mut List>,
}

impl Course {
    pub fn new() -> Self {
        trace(false);
        let pm = Box::new(Pm { newstate: 0, zerostate: ptr::null_mut() });
        Self { pm, model: None, states: Vec::new(), results: Vec::new() }
    }

    fn pick(&self, number: u8) -> (usize, *mut State) {
        let id = usize::from(number).checked_rem(self.states.len());
        id.map_or((0, ptr::null_mut()), |id| (id, self.states[id]))
    }

    pub fn call(&mut self, call: Call) {
        let pm = &raw mut *self.pm;
        match call {
            Call::Init if self.model.is_some() => {}
            Call::Init => {
                expect(true, || unsafe { pm_init(pm) });
                (self.model, self.states) = (Some(Model::new()), vec![self.pm.zerostate]);
            }
            Call::Add(bytes) => self.add(&bytes[..bytes.len().min(LONGEST_PATTERN)]),
            Call::MakeFsm => {
                expect(self.model.is_some(), || unsafe { pm_makeFSM(pm) });
                self.model.iter_mut().for_each(|model| model.linked = true);
            }
            Call::GotoSet { from, symbol, to } => {
                let ((from_id, from), (to_id, to)) = (self.pick(from), self.pick(to));
                let model =
                    self.model.as_mut().filter(|model| model.goto(from_id, symbol).is_none());
                expect(model.is_some(), || unsafe { pm_goto_set(from, symbol, to) });
                if let Some(model) = model {
                    model.edges[from_id].push((symbol, to_id));
                    model.has_extra_edges = true;
                }
            }
            Call::Search { from, unit, times, owned } => {
                let times = usize::from(times).min(LONGEST_TEXT / unit.len().max(1));
                self.search(from, &unit.repeat(times), owned);
            }
            Call::Inspect => self.inspect(),
            Call::Destroy => {
                unsafe { pm_destroy(pm) };
                (self.model, self.states) = (None, Vec::new());
            }
            Call::Trace(on) => trace(on),
        }
    }

    fn add(&mut self, pattern: &[u8]) {
        let model =
            self.model.as_mut().filter(|model| !model.has_extra_edges && !pattern.is_empty());
        // The copy is freed at once, so the library must make its own.
        let copy = Box::<[u8]>::from(pattern);
        expect(model.is_some(), || unsafe {
            pm_addstring(&mut *self.pm, copy.as_ptr(), copy.len())
        });
        if let Some(model) = model {
            model.add(pattern);
            let root = self.pm.zerostate;
            let walk = |label: &Vec<u8>| {
                label.iter().fold(root, |state, &symbol| unsafe { pm_goto_get(state, symbol) })
            };
            self.states.extend(model.labels[self.states.len()..].iter().map(walk));
            assert_eq!(self.pm.newstate as usize, self.states.len());
        }
    }

    fn search(&mut self, from: u8, text: &[u8], owned: bool) {
        let (from_id, from) = self.pick(from);
        let search = if owned { pm_fsm_search_owned } else { pm_fsm_search };
        let list = unsafe { search(from, text.as_ptr(), text.len()) };
        assert_eq!(list.is_null(), self.model.is_none());
        let Some(model) = &mut self.model else { return };
        model.linked |= !text.is_empty();
        self.results.push(list);

        let (found, expected) = (unsafe { items::<Match>(list) }, model.search(from_id, text));
        assert_eq!(found.len(), expected.len());
        for (found, (pattern, end, state)) in found.into_iter().zip(expected) {
            let found = unsafe { &*found };
            let end = end as c_int;
            assert_eq!((found.start_pos, found.end_pos), (end + 1 - pattern.len() as c_int, end));
            assert_eq!(found.fstate, self.states[state]);
            unsafe { assert_holds(found.pattern, pattern) };
            if owned {
                unsafe { libc::free(found.pattern.cast()) };
            }
        }
    }

    fn inspect(&self) {
        let Some(model) = &self.model else { return };
        for (id, &state) in self.states.iter().enumerate() {
            let state = unsafe { &*state };
            assert_eq!((state.id as usize, state.depth as usize), (id, model.labels[id].len()));
            let edges = unsafe { items::<Edge>(state.transitions) };
            let edges = edges.into_iter().map(|edge| unsafe { ((*edge).label, (*edge).state) });
            assert!(edges.eq(model.edges[id].iter().map(|&(label, to)| (label, self.states[to]))));
            if model.linked {
                assert_eq!(
                    state.fail,
                    model.fail(id).map_or(ptr::null_mut(), |id| self.states[id])
                );
                let (outputs, expected) = (unsafe { items(state.output) }, model.outputs(id));
                assert_eq!(outputs.len(), expected.len());
                for (output, pattern) in outputs.into_iter().zip(expected) {
                    unsafe { assert_holds(output, pattern) };
                }
            }
        }
    }
}

impl Drop for Course {
    fn drop(&mut self) {
        unsafe {
            pm_destroy(&mut *self.pm);
            for &list in &self.results {
                slist_destroy(list, FREE_DATA);
                libc::free(list.cast());
            }
        }
    }
}

unsafe fn assert_holds(string: *const u8, pattern: &[u8]) {
    let held = unsafe { slice::from_raw_parts(string, pattern.len() + 1) };
    assert_eq!(held.split_last(), Some((&0, pattern)));
}

fn trace(on: bool) {
    thread_local! {
        static SINK: *mut libc::FILE = unsafe { libc::fopen(c"/dev/null".as_ptr(), c"w".as_ptr()) };
    }
    unsafe { pm_set_trace(if on { SINK.with(|sink| *sink) } else { ptr::null_mut() }) }
}

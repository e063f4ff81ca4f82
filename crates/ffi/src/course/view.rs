//! The states that C code sees. They mirror the automaton; the tuned scan never reads them.

use std::ffi::c_char;
use std::mem::{MaybeUninit, offset_of};
use std::ptr::{self, NonNull};

use pmatch::Error;

use super::block::Block;
use super::list::CourseList;
use super::types::{pm_labeled_edge, pm_state};
use crate::edition::Node;

/// The address of what holds a set of states. Each state remembers it, and none looks behind it.
pub(super) type Owner = NonNull<()>;

/// A state with all that hangs from it, so that making one cannot fail halfway.
///
/// C holds pointers into it, so Rust reaches it through raw pointers only. The two lists are not
/// next to the state or to each other, as they would be in a caller's own struct.
#[repr(C)]
pub(super) struct View {
    state: pm_state,
    /// [`seal`] of this view's address.
    seal: usize,
    transitions: CourseList,
    /// The edge that enters this state, and its node in the parent's transitions.
    edge: pm_labeled_edge,
    edge_node: MaybeUninit<Node>,
    /// The pattern that ends here, or NULL, and its node at the head of `output`.
    pattern: *mut c_char,
    pattern_node: MaybeUninit<Node>,
    owner: Owner,
    output: CourseList,
}

// `owner` reads the seal of any state whose lists lie as ours do. It is the one word between the
// state and a list, at a distance that two `malloc` blocks aligned to 16 bytes never have.
const _: () = {
    assert!(offset_of!(View, transitions) == size_of::<pm_state>() + size_of::<usize>());
    assert!(offset_of!(View, transitions) % 16 == 8);
};

impl View {
    /// The owner of `state`, or `None` for a state that the caller made.
    ///
    /// Ours are told by where their lists lie, and then by the seal, in case a caller's own struct
    /// holds a state and two lists at the same offsets.
    ///
    /// # Safety
    /// `state` is a state whose list pointers are NULL or point to lists.
    pub unsafe fn owner(state: NonNull<pm_state>) -> Option<Owner> {
        let view = state.as_ptr().cast::<Self>();
        let lies_at =
            |list: *mut CourseList, offset| list.addr() == view.addr().wrapping_add(offset);
        // SAFETY: this function's contract covers the state and its transitions. The seal is read
        // only if it is the aligned word between those two, as asserted above, so it is mapped. The
        // read is volatile because that word may be foreign. Only `Views::push` writes a seal, so
        // where one matches there is a `View`.
        unsafe {
            let &pm_state { _transitions, output, .. } = state.as_ref();
            let is_ours = lies_at(_transitions, offset_of!(Self, transitions))
                && lies_at(output, offset_of!(Self, output))
                && (&raw const (*view).seal).read_volatile() == seal(view);
            is_ours.then(|| (*view).owner)
        }
    }

    /// The length of the pattern in an output node of one of our states. It may hold NULs.
    ///
    /// # Safety
    /// `node` is in the output list of a `View`.
    pub unsafe fn pattern_len(node: *mut Node) -> usize {
        // SAFETY: only `rebuild_output` fills a view's output, so each such node is the
        // `pattern_node` of the view that spells the pattern.
        unsafe {
            (*node.byte_sub(offset_of!(Self, pattern_node)).cast::<Self>()).state.depth as usize
        }
    }
}

/// A value that a caller's struct has no reason to hold, as it might its own address.
fn seal(view: *mut View) -> usize {
    view.addr() ^ 0x706d_6174_706d_5f74_u64 as usize
}

/// All states of one machine, by number. They never move.
#[derive(Default)]
pub(super) struct Views {
    /// Invariant: each points to an initialised `View` in `chunks`. Only `push` adds one.
    by_number: Vec<*mut View>,
    chunks: Vec<Block<MaybeUninit<View>>>,
    /// The part of the last chunk that is still unused.
    unused: std::ops::Range<usize>,
}

impl Views {
    /// Makes sure that the next `count` states need no allocation.
    pub fn reserve(&mut self, count: usize) -> Result<(), Error> {
        self.by_number.try_reserve(count)?;
        if count > self.unused.len() {
            let len = count.max(self.by_number.len().clamp(16, 4096));
            self.chunks.try_reserve(1)?;
            self.chunks.push(Block::array(len)?);
            self.unused = 0..len;
        }
        Ok(())
    }

    pub fn state(&self, number: u32) -> *mut pm_state {
        self.by_number[number as usize].cast()
    }

    /// Adds the next state, from reserved room: the root, or a child of the given state.
    pub fn push(&mut self, owner: Owner, entry: Option<(u32, u8)>) {
        let (chunk, at) = self.chunks.last().zip(self.unused.next()).expect("room was reserved");
        let parent = entry.map(|(number, _)| self.by_number[number as usize]);
        // SAFETY: `reserve` keeps `unused` within the last chunk. The parent is initialised, by the
        // invariant of `by_number`. A `Block` never drops its content, so nor these lists.
        unsafe {
            let view = chunk.as_ptr().add(at).cast::<View>();
            view.write(View {
                state: pm_state {
                    id: self.by_number.len() as u32,
                    depth: parent.map_or(0, |parent| (*parent).state.depth + 1),
                    output: &raw mut (*view).output,
                    fail: ptr::null_mut(),
                    _transitions: &raw mut (*view).transitions,
                },
                seal: seal(view),
                transitions: CourseList::new(),
                edge: pm_labeled_edge {
                    label: entry.map_or(0, |(_, label)| label),
                    state: view.cast(),
                },
                edge_node: MaybeUninit::uninit(),
                pattern: ptr::null_mut(),
                pattern_node: MaybeUninit::uninit(),
                owner,
                output: CourseList::new(),
            });
            if let Some(parent) = parent {
                let (node, edge) = (&raw mut (*view).edge_node, &raw mut (*view).edge);
                pmatch::__private::link_back(&mut (*parent).transitions, node.cast(), edge.cast());
            }
            self.by_number.push(view);
        }
    }

    /// Makes `pattern` the first output of a state that had no pattern of its own.
    pub fn set_pattern(&mut self, number: u32, pattern: *mut c_char) {
        let view = self.by_number[number as usize];
        // SAFETY: by the invariant of `by_number` the view is initialised, and `set_failure` links
        // it only to another from there.
        unsafe {
            (*view).pattern = pattern;
            rebuild_output(view);
        }
    }

    /// Sets a state's failure link. The outputs of `failure` must be final.
    pub fn set_failure(&mut self, number: u32, failure: u32) {
        let view = self.by_number[number as usize];
        // SAFETY: by the invariant of `by_number` the view is initialised, and `set_failure` links
        // it only to another from there.
        unsafe {
            (*view).state.fail = self.state(failure);
            rebuild_output(view);
        }
    }
}

/// The state's own pattern, then the very nodes of its failure state, so memory stays linear.
///
/// # Safety
/// `view` is initialised, and its failure link is NULL or another `View` of the same machine.
unsafe fn rebuild_output(view: *mut View) {
    // SAFETY: by this function's contract both views lie in the chunks of one `Views`, so their
    // nodes live equally long. A `Block` never drops its content, so nor these lists.
    unsafe {
        let pattern = (*view).pattern;
        let own =
            (!pattern.is_null()).then(|| ((&raw mut (*view).pattern_node).cast(), pattern.cast()));
        let none = CourseList::new();
        let inherited = (*view).state.fail.as_ref().map_or(&none, |failure| &*failure.output);
        pmatch::__private::share_tail(&mut (*view).output, own, inherited);
    }
}

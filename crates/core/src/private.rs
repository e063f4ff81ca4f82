//! All that only this workspace's other crates may use. Any release may change it.

use std::ffi::c_void;

use crate::construction::Trie;
pub use crate::matcher::{
    Threads, deciding_range, open_match, rewritten_pattern, run_in_order, scan_many_on,
};
pub use crate::saved::atomic::write_whole;
use crate::saved::{self, Reader, Strings, Writer};
use crate::slist::{List, Node};
pub use crate::text::{has_empty_word, is_unspaced};
use crate::{Error, Stream};

/// Searches a stream's next chunk, and counts its matches without listing them. A match may be
/// counted with a later chunk. After the last one the stream must not be used again.
pub fn count_chunk(stream: &mut Stream<'_>, chunk: &[u8], is_last: bool) -> Result<u64, Error> {
    stream.count(chunk, is_last)
}

/// The patterns as they were typed for the command, if a saved dictionary has them.
pub fn spellings<'a>(reader: &Reader<'a>) -> Option<Strings<'a>> {
    reader.spellings.clone()
}

/// Saves those too.
pub fn with_spellings(
    writer: Writer<'_>,
    spellings: impl IntoIterator<Item: AsRef<[u8]>>,
) -> Result<Writer<'_>, saved::Error> {
    writer.spellings(spellings)
}

/// The Python package's own section of a saved dictionary.
pub fn python_section<'a>(reader: &Reader<'a>) -> &'a [u8] {
    reader.python()
}

/// Saves that too.
pub fn with_python_section<'a>(writer: Writer<'a>, section: &'a [u8]) -> Writer<'a> {
    writer.python(section)
}

/// How many states adding `pattern` would make, or `None` if the trie has it already.
pub fn states_needed(trie: &Trie, pattern: &[u8]) -> Result<Option<usize>, Error> {
    trie.states_needed(pattern)
}

/// Each node of `list` with its data, from the head.
#[inline]
pub fn nodes<N: Node>(list: &List<N>) -> impl Iterator<Item = (*mut N, *mut c_void)> {
    list.nodes()
}

/// Adds `data` at the tail of `list`, in a node whose storage the caller provides.
///
/// # Safety
/// `node` is writable and lives as long as it is in the list. Unless it is a `malloc` block, the
/// list must never be dropped or have it removed.
#[inline]
pub unsafe fn link_back<N: Node>(list: &mut List<N>, node: *mut N, data: *mut c_void) {
    // SAFETY: the method has the contract above, which the caller keeps.
    unsafe { list.link_back(node, data) }
}

/// Makes `list` the node and data of `own`, followed by the very nodes of `shared`.
///
/// # Safety
/// The node is writable. It and the nodes of `shared` outlive the use of `list`, which is never
/// dropped, nor changed except by this function.
#[inline]
pub unsafe fn share_tail<N: Node>(
    list: &mut List<N>,
    own: Option<(*mut N, *mut c_void)>,
    shared: &List<N>,
) {
    // SAFETY: the method has the contract above, which the caller keeps.
    unsafe { list.share_tail(own, shared) }
}

//! The trait that each kind of output implements, and what it reports back.

use std::io::{self, Write};

use super::part::{FileName, Part};

/// A way to search, and to print what is found.
pub trait Mode: Sync {
    /// Searches a part. What is found is flushed before each read, which may wait on a slow pipe.
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found>;

    /// Whether the search needs to know on which line its part starts.
    fn numbers_lines(&self) -> bool {
        false
    }

    /// Whether the rest of a file can be left unread.
    fn has_enough(&self, _found: &Found) -> bool {
        false
    }

    /// Ends a file, and may overrule what its parts found.
    fn end_file(
        &self,
        _file_name: FileName,
        _found: &mut Found,
        _out: &mut impl Write,
    ) -> io::Result<()> {
        Ok(())
    }

    /// The length of the separator that starts each file's output, and is dropped from the first.
    fn separator_len(&self) -> usize {
        0
    }
}

/// What came of searching a part, or all parts of a file.
#[derive(Clone, Copy, Default)]
pub struct Found {
    /// How many matches or lines were selected.
    pub count: u64,
    /// Some pattern occurs, whether or not that selected anything.
    pub matched: bool,
    /// The text turned out to be binary, so that no more of it is printed.
    pub is_binary: bool,
    /// Some of what was selected is not printed for that reason.
    pub is_withheld: bool,
    /// The file is to be treated as if it had not been searched.
    pub is_skipped: bool,
    /// Where the next reader of the file should go on, if not at its end.
    pub resume_at: Option<u64>,
}

impl Found {
    pub fn matches(count: u64) -> Self {
        Self { count, matched: count > 0, ..Self::default() }
    }

    /// Adds what the next part found.
    pub fn add(&mut self, next: Self) {
        self.is_withheld |= next.is_withheld || (self.is_binary && next.count > 0);
        self.count += next.count;
        self.matched |= next.matched;
        self.is_binary |= next.is_binary;
    }
}

//! Finding the files to search, opening them, and reading their text.

mod args;
mod codec;
mod decode;
mod decompress;
mod file;
mod peek;
mod signature;
mod text_check;
mod walk;
mod window;

pub use args::{ALSO_THE_OUTPUT, InputArgs, show_progress};
pub use decode::{Charset, Decoded, Encoding, UTF8_MARK};
pub use decompress::Decompressed;
pub use file::{Input, RandomAccess, is_standard_input, name_of, open};
pub use signature::Compression;
pub use text_check::{Expectation, TextCheck, unmarked_utf16};
pub use walk::{Entry, EntryKind, Folders, Glob, Walk};
pub use window::{Excerpt, PAGE_BYTES, Window};

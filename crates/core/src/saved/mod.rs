//! Saves a dictionary, in a form that every later release opens, on every processor.
//!
//! [`Matcher`](crate::Matcher) and [`Replacer`](crate::Replacer) have `to_bytes` and `from_bytes`.
//! [`Writer`] and [`Reader`] add labels, and files. The manual's `saving.md` has the format.
//!
//! ```
//! use pmatch::saved::{Reader, Writer};
//!
//! let matcher = pmatch::Matcher::builder().ignore_case(true).build(["oslo", "lima"])?;
//! let bytes = Writer::new(&matcher).labels(["Norway", "Peru"])?.to_bytes()?;
//!
//! let saved = Reader::new(&bytes)?;
//! let labels: Vec<&[u8]> = saved.labels().into_iter().flatten().collect();
//! let found = saved.matcher()?.find(b"to LIMA").expect("case is still ignored");
//! assert_eq!(labels[found.pattern], b"Peru");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod atomic;
mod container;
mod error;
mod file;
mod options;
mod reader;
mod strings;
mod writer;

pub use crate::Options;
pub use container::MAGIC;
pub use error::Error;
pub use file::read_file;
pub use reader::Reader;
pub use strings::Strings;
pub use writer::Writer;

//! `pmatch.h`.

mod arguments;
mod replace;
mod search;
mod status;

pub use arguments::*;
pub use replace::*;
pub use search::*;
pub use status::*;

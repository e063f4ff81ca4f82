//! `pmatch.h`.

mod arguments;
mod replace;
mod saved;
mod search;
mod status;

pub use arguments::*;
pub use replace::*;
pub use saved::*;
pub use search::*;
pub use status::*;

//! `pmatch.h`.

mod arguments;
mod many;
mod replace;
mod saved;
mod search;
mod status;
mod threads;

pub use arguments::*;
pub use many::*;
pub use replace::*;
pub use saved::*;
pub use search::*;
pub use status::*;

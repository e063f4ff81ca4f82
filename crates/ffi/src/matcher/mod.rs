//! `pmatch.h`.
//!
//! No code here can check a pointer for more than NULL. The rest is the C caller's to uphold, under
//! the rules that open the header, which the `SAFETY` comments call "the header's rules". Their
//! text is `rules.txt`.

mod arguments;
mod builder;
mod find;
mod many;
mod replace;
mod saved;
mod search;
mod status;
mod threads;

pub use arguments::*;
pub use builder::*;
pub use find::*;
pub use many::*;
pub use replace::*;
pub use saved::*;
pub use search::*;
pub use status::*;

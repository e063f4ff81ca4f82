//! What the course and the lessons use. No engine imports it, and the crate's root re-exports it.

pub mod classic;
pub mod regex;
pub mod slist;

mod scanner;

pub use scanner::Scanner;

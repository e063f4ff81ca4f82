//! `pmatch._native`: Python's types, offsets and errors around the `pmatch` crate.

mod batch;
mod dictionary;
mod error;
mod lazy;
mod matcher;
mod offsets;
mod options;
mod patterns;
mod replace;
mod results;
mod saving;
mod search;
mod text;

// The fork safety and the caches of objects rely on the GIL.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        lazy::Stream,
        matcher::{Matcher, unpickle},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}

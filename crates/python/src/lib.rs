//! `pmatch._native`: Python's types, offsets and errors around the `pmatch` crate.

mod batch;
mod calls;
mod dictionary;
mod direct;
mod error;
mod lazy;
mod matcher;
mod offsets;
mod options;
mod patterns;
mod repeats;
mod replace;
mod results;
mod saving;
mod search;
mod share;
mod text;
mod utf8;

// The fork safety and the caches of objects rely on the GIL.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        lazy::Stream,
        matcher::{Matcher, unpickle},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::utf8::prepare(module.py())?;
        crate::calls::add_all(module.py())
    }
}

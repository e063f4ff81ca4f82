//! `pmatch._native`: Python's types, offsets and errors around the `pmatch` crate.

mod anchored;
mod arrow;
mod batch;
mod calls;
mod dictionary;
mod direct;
mod error;
mod lazy;
mod matcher;
mod memory;
mod objects;
mod offsets;
mod options;
mod patterns;
mod repeats;
mod replace;
mod results;
mod saving;
mod search;
mod text;
mod utf8;
mod values;
mod warnings;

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
        // Its class is made now, for the reason that `_first_use.py` gives.
        module.py().get_type::<crate::arrow::ArrowArray>();
        crate::calls::add_all(module.py())
    }
}

//! The methods of `Matcher` that take a text and nothing else, and so are called line by line.

use std::ffi::CStr;
use std::slice;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::direct::{self, Method};
use crate::error::exception;
use crate::matcher::Matcher;
use crate::offsets::CodePoints;
use crate::results::Tuples;
use crate::search::{self, Unit};
use crate::text::Text;

type Answer<'py> = PyResult<Bound<'py, PyAny>>;

/// Makes each of these functions a method, with its text for `help`.
macro_rules! methods {
    ($($name:ident: $doc:literal,)*) => {
        pub fn add_all(py: Python<'_>) -> PyResult<()> {$({
            struct Call;
            impl Method for Call {
                type Class = Matcher;
                const NAME: &CStr = c_str(concat!(stringify!($name), "\0"));
                const DOC: &CStr =
                    c_str(concat!(stringify!($name), "($self, text, /)\n--\n\n", $doc, "\0"));

                #[inline]
                fn call<'py>(this: &Bound<'py, Matcher>, text: &Bound<'py, PyAny>) -> Answer<'py> {
                    let text = this.get().dictionary.text(text)?;
                    let answer = $name(this.py(), this.get(), &text);
                    text.release(this.py());
                    answer
                }
            }
            direct::add::<Call>(py)?;
        })*
            Ok(())
        }
    };
}

const fn c_str(text: &str) -> &CStr {
    let Ok(text) = CStr::from_bytes_with_nul(text.as_bytes()) else { panic!("not a C string") };
    text
}

methods! {
    find_all: "Every match, as a list of `(pattern, start, end)`.",
    find: "The first match, or None.",
    is_match: "Whether there is a match.",
    count: "The number of matches.",
    extract: "The value of each match's pattern, or the pattern if the matcher has no values.",
}

fn find_all<'py>(
    py: Python<'py>,
    Matcher { dictionary, .. }: &Matcher,
    text: &Text,
) -> Answer<'py> {
    let (mut tuples, mut list) = (Tuples::new(py, dictionary), None);
    search::each(py, &dictionary.matcher, text, Unit::Python, |found| match &list {
        None => tuples.list(found).map(|first| list = Some(first)),
        Some(list) => tuples.append(list, found),
    })?;
    Ok(list.unwrap_or_else(|| PyList::empty(py)).into_any())
}

fn find<'py>(py: Python<'py>, Matcher { dictionary, .. }: &Matcher, text: &Text) -> Answer<'py> {
    let found = search::unlocked(py, text.bytes().len(), || {
        let mut found = dictionary.matcher.find(text.bytes())?;
        if text.is_wide {
            CodePoints::default().convert_in(text.bytes(), slice::from_mut(&mut found));
        }
        Some(found)
    });
    found.map(|found| Tuples::new(py, dictionary).tuple(&found)).transpose()?.into_bound_py_any(py)
}

fn is_match<'py>(
    py: Python<'py>,
    Matcher { dictionary, .. }: &Matcher,
    text: &Text,
) -> Answer<'py> {
    let text = text.bytes();
    search::unlocked(py, text.len(), || dictionary.matcher.is_match(text)).into_bound_py_any(py)
}

fn count<'py>(py: Python<'py>, Matcher { dictionary, .. }: &Matcher, text: &Text) -> Answer<'py> {
    let text = text.bytes();
    let count = search::unlocked(py, text.len(), || dictionary.matcher.try_count(text));
    count.map_err(exception)?.into_bound_py_any(py)
}

fn extract<'py>(py: Python<'py>, this: &Matcher, text: &Text) -> Answer<'py> {
    let list = PyList::empty(py);
    search::each(py, &this.dictionary.matcher, text, Unit::Bytes, |found| {
        found.iter().try_for_each(|found| {
            list.append(match &this.values.values {
                Some(values) => values.bind(py).get_item(found.pattern)?,
                None => this.dictionary.pattern(py, found.pattern)?,
            })
        })
    })?;
    Ok(list.into_any())
}

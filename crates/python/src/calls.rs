//! The methods of `Matcher` that take a text and nothing else, and so are called line by line.

use std::ffi::CStr;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::direct::{self, Method};
use crate::matcher::Matcher;
use crate::objects;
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

fn find_all<'py>(py: Python<'py>, this: &Matcher, text: &Text) -> Answer<'py> {
    let (mut tuples, mut list) = (Tuples::new(py, &this.dictionary), None);
    let matcher = &this.dictionary.matcher;
    search::each(py, matcher, text.bytes(), Unit::of(text), |found| match &list {
        None => tuples.list(found).map(|first| list = Some(first)),
        Some(list) => tuples.each(found).try_for_each(|tuple| list.append(tuple?)),
    })?;
    Ok(list.map_or_else(|| objects::empty_list(py), Ok)?.into_any())
}

fn find<'py>(py: Python<'py>, this: &Matcher, text: &Text) -> Answer<'py> {
    let found = search::first(py, &this.dictionary.matcher, text.bytes(), Unit::of(text))?;
    let tuple = found.map(|found| Tuples::new(py, &this.dictionary).tuple(&found));
    tuple.transpose()?.into_bound_py_any(py)
}

fn is_match<'py>(py: Python<'py>, this: &Matcher, text: &Text) -> Answer<'py> {
    search::is_match(py, &this.dictionary.matcher, text.bytes())?.into_bound_py_any(py)
}

fn count<'py>(py: Python<'py>, this: &Matcher, text: &Text) -> Answer<'py> {
    objects::int(py, search::count(py, &this.dictionary.matcher, text.bytes())?)
}

fn extract<'py>(py: Python<'py>, this: &Matcher, text: &Text) -> Answer<'py> {
    let list = objects::empty_list(py)?;
    search::each(py, &this.dictionary.matcher, text.bytes(), Unit::Bytes, |found| {
        found.iter().try_for_each(|found| {
            list.append(match &this.values.values {
                Some(values) => values.get(py, found.pattern)?,
                None => this.dictionary.pattern(py, found.pattern)?,
            })
        })
    })?;
    Ok(list.into_any())
}

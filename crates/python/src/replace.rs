//! Replacement, with strings that Python gives for each call or each match.

use pmatch::Match;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::offsets::CodePoints;
use crate::results::Tuples;
use crate::search::{self, Unit};
use crate::text::Text;

pub enum Replacement<'a, 'py> {
    Same(Text),
    ByPattern(&'a Bound<'py, PyList>),
    Function(&'a Bound<'py, PyAny>),
}

pub fn replace<'py>(
    py: Python<'py>,
    dictionary: &Dictionary,
    text: &Text,
    replacement: &Replacement<'_, 'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let (bytes, text_type) = (text.bytes(), Some(text.text_type));
    let (mut tuples, mut code_points) = (Tuples::new(py, dictionary), CodePoints::default());
    let (mut replaced, mut done) = (Vec::new(), 0);
    replaced.try_reserve(bytes.len()).map_err(exception)?;
    let mut write = |piece: &[u8]| {
        replaced.try_reserve(piece.len()).map_err(exception)?;
        replaced.extend_from_slice(piece);
        PyResult::Ok(())
    };
    let mut swap = |found: &Match| {
        write(&bytes[done..found.range().start])?;
        done = found.range().end;
        let made = match replacement {
            Replacement::Same(same) => return write(same.bytes()),
            Replacement::ByPattern(values) => values.get_item(found.pattern)?,
            Replacement::Function(function) => {
                let mut converted = [*found];
                if text.is_wide {
                    code_points.convert_in(bytes, &mut converted);
                    code_points.forget_before(found.end);
                }
                function.call1((tuples.tuple(&converted[0])?,))?
            }
        };
        write(Text::new(&made, text_type, "a replacement")?.bytes())
    };
    let leftmost = dictionary.leftmost(py)?;
    search::each(py, leftmost, text, Unit::Bytes, |found| found.iter().try_for_each(&mut swap))?;
    write(&bytes[done..])?;
    text.text_type.object(py, &replaced)
}

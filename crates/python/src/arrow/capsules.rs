//! Arrow's PyCapsule interface, by which libraries share arrays without a copy.

use std::ffi::CStr;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type};
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{ArrayReader, ArrayRef, make_array};
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::memory;

const SCHEMA: &CStr = c"arrow_schema";
const ARRAY: &CStr = c"arrow_array";
const STREAM: &CStr = c"arrow_array_stream";

type Capsule<'py> = Bound<'py, PyCapsule>;

/// The chunks of a column, with what `check` makes of its type. No chunk is read unless that passes.
pub fn import<T>(
    column: &Bound<'_, PyAny>,
    check: impl FnOnce(&DataType) -> PyResult<T>,
) -> PyResult<(DataType, T, Vec<ArrayRef>)> {
    let unreadable = |error| PyTypeError::new_err(format!("the column must be text: {error}"));
    let mut chunks = Vec::new();
    if let Some(export) = column.getattr_opt("__arrow_c_stream__")? {
        let capsule: Capsule<'_> = export.call0()?.cast_into()?;
        let stream = capsule.pointer_checked(Some(STREAM))?.cast().as_ptr();
        // SAFETY: by the interface, a capsule of this name holds a stream that may be moved out.
        let reader = unsafe { ArrayStreamReader::from_raw(stream) }.map_err(unreadable)?;
        let data_type = reader.field().data_type().clone();
        let checked = check(&data_type)?;
        for chunk in reader {
            memory::push(&mut chunks, chunk.map_err(failure)?)?;
        }
        return Ok((data_type, checked, chunks));
    }
    let (schema, array): (Capsule<'_>, Capsule<'_>) =
        column.call_method0("__arrow_c_array__")?.extract()?;
    let schema_pointer = schema.pointer_checked(Some(SCHEMA))?.cast::<FFI_ArrowSchema>();
    // SAFETY: by the interface, a capsule of this name holds a schema. `schema` keeps it alive.
    let data_type = DataType::try_from(unsafe { schema_pointer.as_ref() }).map_err(unreadable)?;
    let checked = check(&data_type)?;
    let array_pointer = array.pointer_checked(Some(ARRAY))?.cast().as_ptr();
    // SAFETY: by the interface, this one holds a valid array of that schema, which may be moved out.
    let data = unsafe {
        from_ffi_and_data_type(FFI_ArrowArray::from_raw(array_pointer), data_type.clone())
    };
    chunks.push(make_array(data.map_err(failure)?));
    Ok((data_type, checked, chunks))
}

/// An array that is not checked, since that would read it all again.
///
/// # Safety
/// The buffers and children are valid for the type and the length.
pub unsafe fn build(array: ArrayDataBuilder) -> PyResult<ArrayData> {
    // SAFETY: the caller vouches for it.
    unsafe { array.skip_validation(true) }.build().map_err(failure)
}

/// A chunk of a result, which any library of Arrow can take over.
#[pyclass(module = "pmatch._native", frozen)]
pub struct ArrowArray(pub ArrayData);

#[pymethods]
impl ArrowArray {
    /// The interface lets a producer ignore the schema that is requested.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        #[allow(unused_variables)] requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        let field = Field::new("", self.0.data_type().clone(), true);
        let schema = FFI_ArrowSchema::try_from(&field).map_err(failure)?;
        let schema = PyCapsule::new_with_value(py, schema, SCHEMA)?;
        Ok((schema, PyCapsule::new_with_value(py, FFI_ArrowArray::new(&self.0), ARRAY)?))
    }
}

fn failure(error: ArrowError) -> PyErr {
    match error {
        ArrowError::MemoryError(_) => PyMemoryError::new_err(()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

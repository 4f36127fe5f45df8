//! Grids that pass to and from NumPy, by its array interface and as bytes.

use std::sync::{Arc, OnceLock};

use ndarray::{Array2, ArrayView2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Keeps an array's memory. While it is empty, a simulation owns that memory, and must put it here
/// before it changes or frees it.
pub type Keeper = Arc<OnceLock<Box<dyn Send + Sync>>>;

/// A grid of floats that `numpy.asarray` shows without a copy.
#[pyclass(frozen, module = "thalweg._native")]
pub struct Array {
    address: usize,
    shape: (usize, usize),
    /// Bytes.
    strides: (isize, isize),
    item_size: usize,
    is_read_only: bool,
    _keeper: Keeper,
}

impl Array {
    pub fn lent<T: Into<f64>>(view: ArrayView2<'_, T>, keeper: Keeper) -> Self {
        let stride = |axis: usize| view.strides()[axis] * size_of::<T>() as isize;
        Self {
            address: view.as_ptr().expose_provenance(),
            shape: view.dim(),
            strides: (stride(0), stride(1)),
            item_size: size_of::<T>(),
            is_read_only: true,
            _keeper: keeper,
        }
    }

    pub fn owned(values: Array2<f64>) -> Self {
        let keeper = Keeper::default();
        let array = Self::lent(values.view(), keeper.clone());
        keeper.get_or_init(|| Box::new(values));
        Self {
            is_read_only: false,
            ..array
        }
    }
}

#[pymethods]
impl Array {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let order = if cfg!(target_endian = "big") {
            '>'
        } else {
            '<'
        };
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("typestr", format!("{order}f{}", self.item_size))?;
        interface.set_item("shape", self.shape)?;
        interface.set_item("strides", self.strides)?;
        interface.set_item("data", (self.address, self.is_read_only))?;
        Ok(interface)
    }
}

/// From the bytes of doubles, row by row.
pub fn from_bytes(shape: (usize, usize), bytes: &[u8]) -> PyResult<Array2<f64>> {
    let values = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes);
    Array2::from_shape_vec(shape, values.collect())
        .map_err(|error| PyValueError::new_err(error.to_string()))
}

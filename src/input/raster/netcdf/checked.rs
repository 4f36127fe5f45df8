//! A NetCDF file whose variables the caller knows, behind the same guards as any other.

use std::path::{Path, PathBuf};

use super::classic;
use super::guard::guarded;
use crate::input::error::{InputError, Result};
use crate::platform::netcdf_path;

#[derive(Debug)]
pub(crate) struct CheckedNetCdf {
    path: PathBuf,
}

impl CheckedNetCdf {
    pub fn new(path: &Path) -> Result<Self> {
        guarded(path, || classic::check(path))?;
        Ok(Self {
            path: path.to_owned(),
        })
    }

    /// The file is open only meanwhile, so that it can be moved between two readings.
    pub fn read<T>(&self, read: impl FnOnce(&netcdf::File) -> netcdf::Result<T>) -> Result<T> {
        let path = &self.path;
        let absolute = netcdf_path(path).map_err(|error| InputError::io(path, &error))?;
        guarded(path, || {
            let value = netcdf::open(absolute).and_then(|file| read(&file));
            value.map_err(|error| InputError::damaged(path, error))
        })
    }
}

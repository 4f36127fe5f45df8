//! Filling a NetCDF-4 or HDF5 file. The first is a kind of the second, so one writer serves both.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::chunks::Chunk;
use super::quantity::Quantity;
use super::{Contents, Description, hdf5_file, netcdf_file, xdmf};
use crate::output::error::{Result, Writing};
use crate::output::folder::{Folder, StagedFile};
use crate::output::{Format, newest};
use crate::platform::library_path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flavour {
    Netcdf,
    Hdf5,
}

impl Flavour {
    pub fn asked(description: &Description) -> impl Iterator<Item = Self> {
        [(Format::Netcdf, Self::Netcdf), (Format::Hdf5, Self::Hdf5)]
            .into_iter()
            .filter(|(format, _)| description.formats.contains(format))
            .map(|(_, flavour)| flavour)
    }

    pub fn file(self, contents: Contents) -> String {
        contents.file(if self == Self::Netcdf { "nc" } else { "h5" })
    }
}

/// The next version of a file, open for writing.
pub(super) struct Container {
    flavour: Flavour,
    contents: Contents,
    /// In the order of the contents' quantities.
    datasets: Vec<hdf5::Dataset>,
    file: hdf5::File,
    staged: StagedFile,
}

impl Container {
    pub fn create(
        folder: &Folder,
        flavour: Flavour,
        contents: Contents,
        description: &Description,
    ) -> Result<Self> {
        let staged = folder.stage(&flavour.file(contents));
        // The libraries give no reason when they cannot create a file, and handle it badly.
        let room = 8 * (description.layout.columns + description.layout.rows);
        let room = room + description.provenance.scenario.len() + (1 << 15);
        fs::write(&staged.path, vec![0; room]).writing(&staged.target)?;
        match flavour {
            Flavour::Netcdf => explain(
                netcdf_file::create(&staged.path, contents, description),
                &staged,
            )?,
            Flavour::Hdf5 => explain(
                hdf5_file::create(&staged.path, contents, description),
                &staged,
            )?,
        }
        Self::open(staged, flavour, contents)
    }

    /// Goes on from a copy of the published fields, cut to `times`. The published file is never
    /// written to, so a reader or a crash finds it whole.
    pub fn extend(
        folder: &Folder,
        flavour: Flavour,
        contents: Contents,
        times: &[f64],
        redescribed: Option<&Description>,
    ) -> Result<Self> {
        let staged = folder.stage(&flavour.file(contents));
        let copy = || {
            io::copy(
                &mut File::open(newest(&staged.target))?,
                &mut File::create(&staged.path)?,
            )
        };
        copy().writing(&staged.target)?;
        match (redescribed, flavour) {
            (None, _) => {}
            (Some(new), Flavour::Netcdf) => {
                explain(netcdf_file::redescribe(&staged.path, new), &staged)?
            }
            (Some(new), Flavour::Hdf5) => {
                explain(hdf5_file::redescribe(&staged.path, new), &staged)?
            }
        }
        let container = Self::open(staged, flavour, contents)?;
        container.set_times(times)?;
        Ok(container)
    }

    fn open(staged: StagedFile, flavour: Flavour, contents: Contents) -> Result<Self> {
        let file = explain(hdf5::File::open_rw(library_path(&staged.path)), &staged)?;
        let quantities = contents.quantities.iter();
        let datasets = quantities.map(|quantity| file.dataset(quantity.name));
        Ok(Self {
            flavour,
            contents,
            datasets: explain(datasets.collect::<hdf5::Result<_>>(), &staged)?,
            file,
            staged,
        })
    }

    /// Gives the file one record for each of `times`.
    pub fn set_times(&self, times: &[f64]) -> Result<()> {
        let resize = || {
            for dataset in self.datasets.iter().filter(|dataset| dataset.ndim() == 3) {
                let shape = dataset.shape();
                dataset.resize((times.len(), shape[1], shape[2]))?;
            }
            let axis = self.file.dataset("time")?;
            let known = axis.size();
            axis.resize(times.len())?;
            if known >= times.len() {
                return Ok(());
            }
            axis.write_slice(&times[known..], known..times.len())
        };
        explain(resize(), &self.staged)
    }

    /// Stores the band of one quantity that begins at `row`.
    pub fn put(
        &self,
        quantity: &Quantity,
        record: usize,
        row: usize,
        chunks: &[Chunk],
    ) -> Result<()> {
        let index = self.contents.quantities.iter().position(|q| q == quantity);
        let dataset = &self.datasets[index.expect("a quantity of this file")];
        chunks.iter().try_for_each(|chunk| {
            let corner = [record, row, chunk.column].map(|index| index as u64);
            let corner = &corner[usize::from(!quantity.timed)..];
            explain(write_chunk(dataset, corner, &chunk.bytes), &self.staged)
        })
    }

    pub fn publish(self, folder: &Folder, description: &Description, times: &[f64]) -> Result<()> {
        // Dropping a dataset would hide an error.
        explain(self.file.flush(), &self.staged)?;
        drop(self.datasets);
        explain(self.file.close(), &self.staged)?;
        self.staged.publish_or_wait()?;
        if self.flavour == Flavour::Hdf5 {
            let text = xdmf::describe(self.contents, description, times);
            let staged = folder.stage(&self.contents.file("xdmf"));
            fs::write(&staged.path, text).writing(&staged.target)?;
            staged.publish_or_wait()?;
        }
        Ok(())
    }
}

/// Stores bytes that have already been through the dataset's filters.
fn write_chunk(dataset: &hdf5::Dataset, corner: &[u64], bytes: &[u8]) -> hdf5::Result<()> {
    assert_eq!(corner.len(), dataset.ndim());
    hdf5::sync::sync(|| {
        // SAFETY: the library's lock is held, the dataset is open, `corner` has one index for
        // each dimension, and the library reads `bytes.len()` bytes and keeps no pointer.
        let status = unsafe {
            hdf5_sys::h5d::H5Dwrite_chunk(
                dataset.id(),
                hdf5_sys::h5p::H5P_DEFAULT,
                0,
                corner.as_ptr(),
                bytes.len(),
                bytes.as_ptr().cast(),
            )
        };
        hdf5::h5check(status).map(drop)
    })
}

/// The times in a published file of fields.
pub(super) fn read_times(path: &Path) -> hdf5::Result<Vec<f64>> {
    hdf5::File::open(library_path(&newest(path)))?
        .dataset("time")?
        .read_raw()
}

/// The libraries hide why a write failed, so this asks the system by trying one more.
fn explain<T>(result: std::result::Result<T, impl ToString>, staged: &StagedFile) -> Result<T> {
    let reason = |error: String| {
        let file = File::options().append(true).open(&staged.path);
        let probe = file.and_then(|mut file| file.write_all(&vec![0; 1 << 21]));
        probe.err().unwrap_or_else(|| io::Error::other(error))
    };
    (result.map_err(|error| reason(error.to_string()))).writing(&staged.target)
}

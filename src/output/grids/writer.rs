//! Files of grids that have no time axis, all written in one pass over the grid.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::mpsc::sync_channel;
use std::thread;

use ndarray::Array2;
use tiff::encoder::TiffEncoder;

use super::chunks::{Chunk, Packer};
use super::container::{Container, Flavour};
use super::geotiff::{Image, io_error};
use super::quantity::Storage;
use super::{Contents, Description};
use crate::lattice::Workers;
use crate::output::Format;
use crate::output::bands::bands;
use crate::output::error::{Result, Writing};
use crate::output::folder::Folder;

/// The first row of a band, and its values of each quantity.
type Band = (usize, Vec<Array2<f64>>);

/// Writes the files of `contents` in each of the description's formats. `band` is asked for each
/// band of rows in turn, south first, and gives one grid for each quantity. Up to two of the
/// `threads` compress them.
pub(crate) fn write_grids(
    folder: &Folder,
    description: &Description,
    contents: Contents,
    threads: usize,
    mut band: impl FnMut(Range<usize>) -> Result<Vec<Array2<f64>>>,
) -> Result<()> {
    thread::scope(|scope| {
        let (sender, queue) = sync_channel::<Band>(2);
        let writer =
            scope.spawn(move || write(folder, description, contents, threads, queue.iter()));
        for rows in bands(&description.layout) {
            if sender.send((rows.start, band(rows)?)).is_err() {
                break;
            }
        }
        drop(sender);
        writer.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}

/// The chunks of each grid, in two halves side by side.
fn pack(
    [first, second]: &mut [Packer; 2],
    grids: &[Array2<f64>],
    storages: &[Storage],
) -> Vec<Vec<Chunk>> {
    let some = |packer: &mut Packer, which: Range<usize>| {
        Vec::from_iter(which.map(|k| packer.pack(&grids[k], storages[k])))
    };
    let (half, all) = (grids.len() / 2, grids.len());
    let (mut chunks, rest) = rayon::join(|| some(first, 0..half), || some(second, half..all));
    chunks.extend(rest);
    chunks
}

fn write(
    folder: &Folder,
    description: &Description,
    contents: Contents,
    threads: usize,
    bands: impl Iterator<Item = Band>,
) -> Result<()> {
    let quantities = contents.quantities;
    let storages = Vec::from_iter(
        quantities
            .iter()
            .map(|of| of.storage(description.precision)),
    );
    let containers = Flavour::asked(description)
        .map(|flavour| Container::create(folder, flavour, contents, description))
        .collect::<Result<Vec<_>>>()?;
    let as_tiff = description.formats.contains(&Format::Geotiff);
    let tiffs = quantities.iter().filter(|_| as_tiff);
    let staged_files = Vec::from_iter(tiffs.map(|quantity| folder.stage(&quantity.tiff_name())));
    let mut files = (staged_files.iter())
        .map(|staged| (File::create(&staged.path).map(BufWriter::new)).writing(&staged.target))
        .collect::<Result<Vec<_>>>()?;
    let target = |index: usize| &staged_files[index].target;
    let mut encoders = (files.iter_mut().enumerate())
        .map(|(k, file)| TiffEncoder::new(file).map_err(io_error).writing(target(k)))
        .collect::<Result<Vec<_>>>()?;
    let mut images = Vec::new();
    for (k, encoder) in encoders.iter_mut().enumerate() {
        let image = Image::begin(encoder, quantities[k], description);
        images.push(image.map_err(io_error).writing(target(k))?);
    }

    // The simulation has ended, so its core can compress too.
    let mut packers = [(); 2].map(|()| Packer::new(&description.layout));
    let (workers, mut rows_done) = (Workers::new(threads.min(2)), 0);
    for (row, grids) in bands {
        if !containers.is_empty() {
            let packed = workers.install(|| pack(&mut packers, &grids, &storages));
            for (quantity, chunks) in quantities.iter().zip(packed) {
                (containers.iter()).try_for_each(|to| to.put(quantity, 0, row, &chunks))?;
            }
        }
        for (k, band) in grids.iter().enumerate() {
            if let Some(image) = images.get_mut(k) {
                image.put(row, band).map_err(io_error).writing(target(k))?;
            }
        }
        rows_done += grids[0].nrows();
    }
    // A band could not be had, and the caller reports why.
    if rows_done < description.layout.rows {
        return Ok(());
    }

    for (k, image) in images.into_iter().enumerate() {
        image.finish().map_err(io_error).writing(target(k))?;
    }
    for (mut file, staged) in files.into_iter().zip(staged_files) {
        file.flush().writing(&staged.target)?;
        staged.publish()?;
    }
    (containers.into_iter()).try_for_each(|container| container.publish(folder, description, &[]))
}

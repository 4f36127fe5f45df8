//! The files of maxima, all written in one pass over the grid.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::mpsc::sync_channel;
use std::thread;

use ndarray::{Array2, Zip};
use tiff::encoder::TiffEncoder;

use super::chunks::{Chunk, Packer, bands};
use super::container::{Container, Flavour};
use super::geotiff::{self, Image, io_error};
use super::quantity::MAXIMA;
use super::{Contents, Description};
use crate::output::error::{Result, Writing};
use crate::output::folder::Folder;
use crate::output::{Format, hazard};
use crate::simulation::{Maxima, Simulation};

/// The first row of a band, and its values in the order of [`MAXIMA`].
type Band = (usize, [Array2<f64>; 7]);

/// 0 where never flooded, else 1 to 6; NaN outside the model.
fn hazard_classes(maxima: &Maxima) -> Array2<f64> {
    Zip::from(&maxima.depth)
        .and(&maxima.speed)
        .and(&maxima.depth_speed)
        .and(&maxima.arrival_time)
        .map_collect(|&depth, &speed, &depth_speed, arrival| match depth {
            _ if depth.is_nan() => f64::NAN,
            _ if arrival.is_nan() => 0.0,
            _ => hazard::class(depth, speed, depth_speed) as f64,
        })
}

/// Shows `watch` each band's first row, maxima and hazard classes on its way to the files.
pub(in crate::output) fn write_maxima(
    folder: &Folder,
    description: &Description,
    simulation: &Simulation,
    mut watch: impl FnMut(usize, &Maxima, &Array2<f64>),
) -> Result<()> {
    thread::scope(|scope| {
        let (sender, queue) = sync_channel::<Band>(2);
        let writer = scope.spawn(move || write(folder, description, queue.iter()));
        for rows in bands(&description.layout) {
            let maxima = simulation.maxima(rows.clone())?;
            let hazard = hazard_classes(&maxima);
            watch(rows.start, &maxima, &hazard);
            let grids = [
                maxima.depth,
                maxima.water_level,
                maxima.speed,
                maxima.depth_speed,
                maxima.arrival_time,
                maxima.duration,
                hazard,
            ];
            if sender.send((rows.start, grids)).is_err() {
                break;
            }
        }
        drop(sender);
        writer.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}

/// The chunks of each grid. The first three take about half the time, having the most digits.
fn pack(
    [first, second]: &mut [Packer; 2],
    grids: &[Array2<f64>; 7],
    description: &Description,
) -> Vec<Vec<Chunk>> {
    let some = |packer: &mut Packer, which: Range<usize>| {
        Vec::from_iter(
            which.map(|k| packer.pack(&grids[k], MAXIMA[k].storage(description.precision))),
        )
    };
    let (mut chunks, rest) = rayon::join(|| some(first, 0..3), || some(second, 3..7));
    chunks.extend(rest);
    chunks
}

fn write(
    folder: &Folder,
    description: &Description,
    bands: impl Iterator<Item = Band>,
) -> Result<()> {
    let containers = Flavour::asked(description)
        .map(|flavour| Container::create(folder, flavour, Contents::Maxima, description))
        .collect::<Result<Vec<_>>>()?;
    let as_tiff = description.formats.contains(&Format::Geotiff);
    let tiffs = MAXIMA.iter().filter(|_| as_tiff);
    let drafts = Vec::from_iter(tiffs.map(|quantity| folder.draft(&geotiff::file_name(quantity))));
    let mut files = (drafts.iter())
        .map(|draft| (File::create(&draft.path).map(BufWriter::new)).writing(&draft.target))
        .collect::<Result<Vec<_>>>()?;
    let target = |index: usize| &drafts[index].target;
    let mut encoders = (files.iter_mut().enumerate())
        .map(|(k, file)| TiffEncoder::new(file).map_err(io_error).writing(target(k)))
        .collect::<Result<Vec<_>>>()?;
    let mut images = Vec::new();
    for (k, encoder) in encoders.iter_mut().enumerate() {
        let image = Image::begin(encoder, MAXIMA[k], description);
        images.push(image.map_err(io_error).writing(target(k))?);
    }

    // The simulation has ended, so its core can compress too.
    let mut packers = [(); 2].map(|()| Packer::new(&description.layout));
    let mut rows_done = 0;
    for (row, grids) in bands {
        if !containers.is_empty() {
            for (quantity, chunks) in MAXIMA.iter().zip(pack(&mut packers, &grids, description)) {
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
    // The simulation failed to give a band, and its caller reports why.
    if rows_done < description.layout.rows {
        return Ok(());
    }

    for (k, image) in images.into_iter().enumerate() {
        image.finish().map_err(io_error).writing(target(k))?;
    }
    for (mut file, draft) in files.into_iter().zip(drafts) {
        file.flush().writing(&draft.target)?;
        draft.publish()?;
    }
    (containers.into_iter()).try_for_each(|container| container.publish(folder, description, &[]))
}

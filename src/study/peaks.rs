//! The maps of one run's peaks, kept on the disk until its study has all its runs.
//!
//! The file has a zstd frame for each band of rows, with its checksum. Before them stand their
//! count and the end of each, as little-endian 64-bit integers. A frame holds 32-bit floats: the
//! band's depths, then its levels, speeds and arrival times.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};
use ndarray::{Array2, s};
use serde::{Deserialize, Serialize};

use crate::model::{Layout, ReadError};
use crate::output::bands;
use crate::simulation::{RunError, Simulation};

/// The file's bytes in base64, as which they travel between processes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct PackedPeaks(String);

pub(super) struct StoredPeaks(pub PathBuf);

/// With the meanings of `maxima.nc`.
pub(super) struct PeakBand {
    pub depth: Array2<f64>,
    pub level: Array2<f64>,
    pub speed: Array2<f64>,
    pub arrival_time: Array2<f64>,
}

impl PackedPeaks {
    pub fn of(simulation: &Simulation) -> Result<Self, RunError> {
        let (mut ends, mut frames) = (Vec::new(), Vec::new());
        let mut packer = zstd::bulk::Compressor::new(1).expect("the level exists");
        packer.include_checksum(true).expect("the option exists");
        for rows in bands(&simulation.model().layout) {
            let most = simulation.maxima(rows)?;
            let grids = [most.depth, most.water_level, most.speed, most.arrival_time];
            let values = grids.iter().flatten();
            let bytes = Vec::from_iter(values.flat_map(|&value| (value as f32).to_le_bytes()));
            frames.extend(packer.compress(&bytes).expect("memory takes any write"));
            ends.push(frames.len() as u64);
        }
        let head = [ends.len() as u64].into_iter().chain(ends);
        let file = Vec::from_iter(head.flat_map(u64::to_le_bytes).chain(frames));
        Ok(Self(BASE64_STANDARD.encode(file)))
    }
}

impl StoredPeaks {
    pub fn write(&self, peaks: &PackedPeaks) -> io::Result<()> {
        fs::create_dir_all(self.0.parent().unwrap_or(&self.0))?;
        fs::write(
            &self.0,
            BASE64_STANDARD.decode(&peaks.0).map_err(io::Error::other)?,
        )
    }

    /// Whether the file is there, and every frame matches its checksum.
    pub fn is_sound(&self) -> bool {
        let count = File::open(&self.0).and_then(|mut file| integer(&mut file, 0));
        count.is_ok_and(|count| count > 0 && (0..count).all(|band| self.frame(band).is_ok()))
    }

    /// `rows` must be one of the layout's bands.
    pub fn band(&self, layout: &Layout, rows: Range<usize>) -> Result<PeakBand, ReadError> {
        let index = bands(layout).take_while(|band| *band != rows).count();
        let unreadable = |cause: &dyn ToString| {
            let (path, cause) = (self.0.display(), cause.to_string());
            ReadError(format!(
                "{path} cannot be read ({cause}); give the same command again"
            ))
        };
        let bytes = self
            .frame(index as u64)
            .map_err(|error| unreadable(&error))?;
        let (values, shape) = (bytes.as_chunks().0, (rows.len(), layout.columns));
        if values.len() != 4 * shape.0 * shape.1 {
            return Err(unreadable(&"it is of another grid"));
        }
        let [depth, level, speed, arrival_time] = [0, 1, 2, 3].map(|grid| {
            Array2::from_shape_fn(shape, |(row, column)| {
                f32::from_le_bytes(values[(grid * shape.0 + row) * shape.1 + column]).into()
            })
        });
        Ok(PeakBand {
            depth,
            level,
            speed,
            arrival_time,
        })
    }

    /// The peak depths of any rows.
    pub fn depths(&self, layout: &Layout, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let mut depths = Array2::zeros((rows.len(), layout.columns));
        for band in bands(layout).filter(|band| band.start < rows.end && rows.start < band.end) {
            let [start, end] = [band.start.max(rows.start), band.end.min(rows.end)];
            let from = |first: usize| s![start - first..end - first, ..];
            let stored = self.band(layout, band.clone())?.depth;
            (depths.slice_mut(from(rows.start))).assign(&stored.slice(from(band.start)));
        }
        Ok(depths)
    }

    /// The ground that was at least `flood_depth` deep, m².
    pub fn flooded_area(&self, layout: &Layout, flood_depth: f64) -> Result<f64, ReadError> {
        let count = |rows| {
            let depths = self.band(layout, rows)?.depth;
            Ok(depths.iter().filter(|&&depth| depth >= flood_depth).count())
        };
        let pixels = bands(layout).map(count).sum::<Result<usize, ReadError>>()?;
        Ok(pixels as f64 * layout.ground_spacing().iter().product::<f64>())
    }

    fn frame(&self, band: u64) -> io::Result<Vec<u8>> {
        let mut file = File::open(&self.0)?;
        let head = integer(&mut file, 0)?.saturating_add(1).saturating_mul(8);
        let start = if band == 0 {
            0
        } else {
            integer(&mut file, band)?
        };
        let length = integer(&mut file, band + 1)?.saturating_sub(start);
        file.seek(SeekFrom::Start(head.saturating_add(start)))?;
        match zstd::decode_all(file.take(length))? {
            bytes if bytes.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            bytes => Ok(bytes),
        }
    }
}

fn integer(file: &mut File, index: u64) -> io::Result<u64> {
    let mut bytes = [0; 8];
    file.seek(SeekFrom::Start(8 * index))?;
    file.read_exact(&mut bytes)
        .map(|()| u64::from_le_bytes(bytes))
}

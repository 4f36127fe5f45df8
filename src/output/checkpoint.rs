//! The file from which a run goes on.
//!
//! It holds a signature, the format's version, a zstd stream (the header's length, the header as
//! JSON, the simulation's state), and the XXH3-64 of all that. Integers are little-endian.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::checksum::Summing;
use super::error::{OutputError, Result, START_AGAIN, Writing};
use super::folder::{Folder, StagedFile};
use super::grids::{Description, FieldFiles};
use super::history::History;
use super::schedule::{Schedule, round_interval};
use super::tables::{GAUGES, Mark, SECTIONS};
use super::{Precision, Settings, report, summary};
use crate::simulation::{Handover, Simulation};

pub(super) const NAME: &str = "checkpoint.thalweg";
const SIGNATURE: &[u8; 19] = b"thalweg checkpoint\n";
const VERSION: u32 = 2;

/// How far the results had come when the state was saved. Stored checkpoints must stay readable,
/// so a field that is added here or in a type below needs a `#[serde(default)]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Header {
    pub time: f64,
    /// A digest, by name, of each thing that a resumed run must leave as it was.
    pub fingerprint: BTreeMap<String, String>,
    pub files: Vec<String>,
    pub field_schedule: Schedule,
    pub field_times: Vec<f64>,
    pub table_schedule: Schedule,
    pub tables: [Mark; 2],
    pub history: History,
}

impl Header {
    /// Of a run that has recorded nothing yet.
    pub fn first(settings: &Settings, description: &Description, duration: f64) -> Self {
        let schedule = |interval: Option<f64>, records| {
            Schedule::new(interval.unwrap_or_else(|| round_interval(duration, records)))
        };
        // Fewer records of a huge grid, where each takes seconds and hundreds of megabytes.
        let pixels = description.layout.columns * description.layout.rows;
        let field_records = (4e8 / pixels as f64).clamp(4.0, 20.0);
        let mut files = Vec::from_iter(settings.report.then(|| report::NAME.to_owned()));
        files.extend(description.file_names());
        files.extend([GAUGES, SECTIONS, summary::NAME, NAME].map(String::from));
        let mut fingerprint = BTreeMap::from_iter(description.provenance.fingerprint.clone());
        let precision = if settings.precision == Precision::F32 {
            "f32"
        } else {
            "f64"
        };
        fingerprint.insert("output.precision".into(), precision.into());
        fingerprint.insert(
            "output.formats".into(),
            FieldFiles::continued(description).join(" "),
        );
        if settings.jumps {
            fingerprint.insert("output.jumps".into(), "true".into());
        }
        Self {
            time: 0.0,
            fingerprint,
            files,
            field_schedule: schedule(settings.interval, field_records),
            field_times: Vec::new(),
            table_schedule: schedule(settings.gauge_interval, 500.0),
            tables: [Mark::default(); 2],
            history: History::default(),
        }
    }
}

/// Writes a checkpoint, to be published once the results that it counts are on the disk.
pub(super) fn stage(
    folder: &Folder,
    header: &Header,
    simulation: &Simulation,
) -> Result<StagedFile> {
    let staged = folder.stage(NAME);
    let write = || {
        let mut file = Summing::new(File::create(&staged.path)?);
        file.write_all(SIGNATURE)?;
        file.write_all(&VERSION.to_le_bytes())?;
        // This level costs little more than a copy, and still takes dry ground down to nothing.
        let mut stream = BufWriter::new(zstd::Encoder::new(file, -5)?);
        let header = serde_json::to_vec(header)?;
        stream.write_all(&(header.len() as u64).to_le_bytes())?;
        stream.write_all(&header)?;
        simulation.save(&mut stream)?;
        let mut file = stream.into_inner()?.finish()?;
        file.to.write_all(&file.sum.digest().to_le_bytes())
    };
    write().writing(&staged.target)?;
    Ok(staged)
}

/// A checkpoint whose checksum holds.
pub(super) struct Checkpoint {
    pub header: Header,
    state: Box<dyn Read>,
}

impl Checkpoint {
    pub fn open(folder: &Folder) -> Result<Self> {
        let path = folder.join(NAME);
        File::open(&path).and_then(Self::read).map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::UnexpectedEof => "the checkpoint is damaged: it is cut short".into(),
                _ => error.to_string(),
            };
            OutputError::refused(&path, cause, START_AGAIN)
        })
    }

    fn read(mut file: File) -> io::Result<Self> {
        if read_bytes(&mut file)? != *SIGNATURE {
            return Err(io::Error::other(
                "the file is damaged, or is not a checkpoint",
            ));
        }
        let version = u32::from_le_bytes(read_bytes(&mut file)?);
        let start = file.stream_position()?;
        let summed = file.metadata()?.len() - 8;
        let mut summing = Summing::new(io::sink());
        file.rewind()?;
        io::copy(&mut BufReader::new((&file).take(summed)), &mut summing)?;
        if u64::from_le_bytes(read_bytes(&mut file)?) != summing.sum.digest() {
            return Err(io::Error::other(
                "the checkpoint is damaged: its checksum does not match",
            ));
        }
        if version > VERSION {
            return Err(io::Error::other(format!(
                "the checkpoint has format {version}, which needs a later release of thalweg"
            )));
        }
        file.seek(SeekFrom::Start(start))?;
        let mut state = BufReader::new(zstd::Decoder::new(file)?.single_frame());
        let length = u64::from_le_bytes(read_bytes(&mut state)?);
        Ok(Self {
            header: serde_json::from_reader((&mut state).take(length))?,
            state: Box::new(state),
        })
    }

    /// Puts `simulation` in the saved state, if its inputs are those that were saved.
    pub fn restore(
        mut self,
        folder: &Folder,
        fingerprint: &BTreeMap<String, String>,
        simulation: &mut Simulation,
    ) -> Result<Header> {
        let refuse = |cause, remedy| Err(OutputError::refused(&folder.join(NAME), cause, remedy));
        let saved = &self.header.fingerprint;
        let changed: BTreeSet<&str> = (saved.keys().chain(fingerprint.keys()))
            .filter(|name| saved.get(*name) != fingerprint.get(*name))
            .map(String::as_str)
            .collect();
        if !changed.is_empty() {
            let names = Vec::from_iter(changed).join(", ");
            return refuse(
                format!("the checkpoint belongs to other inputs: {names} changed"),
                "restore them, or run without --resume to start again",
            );
        }
        let (time, duration) = (self.header.time, simulation.model().duration);
        if duration < time {
            return refuse(
                format!("the checkpoint is at {time} s, past time.duration ({duration} s)"),
                "lengthen time.duration, or run without --resume to start again",
            );
        }
        match simulation.restore(&mut self.state) {
            Ok(()) => Ok(self.header),
            Err(error) => refuse(format!("its state cannot be used: {error}"), START_AGAIN),
        }
    }
}

/// What the run in `folder` leaves to another, and `with_soil`, the depth that its cells hold.
pub(crate) fn read_handover(
    folder: &Path,
    with_soil: bool,
) -> io::Result<Option<(Handover, Option<Array2<f32>>)>> {
    let path = folder.join(NAME);
    if !path.is_file() {
        return Err(io::Error::other("it is not there"));
    }
    let mut state = Checkpoint::read(File::open(path)?)?.state;
    Handover::read(&mut state, with_soil)
}

/// The files of the run whose checkpoint is in `folder`; none without a sound checkpoint.
pub(super) fn files_of_run(folder: &Folder) -> BTreeSet<String> {
    let files = Checkpoint::open(folder).map(|checkpoint| checkpoint.header.files);
    files.unwrap_or_default().into_iter().collect()
}

fn read_bytes<const N: usize>(from: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    from.read_exact(&mut bytes)?;
    Ok(bytes)
}

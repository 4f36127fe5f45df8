//! The finished runs of a study, one line of JSON each, so that none is made twice.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::peaks::StoredPeaks;
use super::run::{Delivery, Readings};
use crate::output::{Folder, OutputError};

/// The number is the version of the lines' form.
const NAME: &str = ".thalweg/runs-1.jsonl";
/// A folder with a file for each run whose peaks are kept. The number is their version.
const PEAKS: &str = ".thalweg/peaks-1";

#[derive(Serialize, Deserialize)]
struct Line<R> {
    /// A digest of all that decides the readings.
    run: String,
    readings: R,
}

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    peaks: PathBuf,
    /// What the file held when it was opened.
    earlier: HashMap<String, Readings>,
}

impl Journal {
    /// A line that cannot be read, such as one that a crash cut short, only costs its run.
    pub fn open(folder: &Folder) -> Result<Self, OutputError> {
        let (path, mut bytes) = (folder.join(NAME), Vec::new());
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path);
        let file = file.and_then(|mut file| file.read_to_end(&mut bytes).map(|_| file));
        let file = file.map_err(|error| OutputError::Write {
            path: path.clone(),
            error,
        })?;
        let lines = bytes.split(|&byte| byte == b'\n');
        let lines = lines.filter_map(|line| serde_json::from_slice::<Line<Readings>>(line).ok());
        let earlier = lines.map(|line| (line.run, line.readings)).collect();
        Ok(Self {
            path,
            file,
            peaks: folder.join(PEAKS),
            earlier,
        })
    }

    pub fn len(&self) -> usize {
        self.earlier.len()
    }

    pub fn take(&mut self, run: &str) -> Option<Readings> {
        self.earlier.remove(run)
    }

    pub fn peaks(&self, run: &str) -> StoredPeaks {
        StoredPeaks(self.peaks.join(run))
    }

    pub fn add(&mut self, run: &str, delivery: &Delivery) -> Result<(), OutputError> {
        if let Some(peaks) = &delivery.peaks {
            let file = self.peaks(run);
            let written = file.write(peaks);
            written.map_err(|error| OutputError::Write {
                path: file.0,
                error,
            })?;
        }
        let line = serde_json::to_string(&Line {
            run: run.to_owned(),
            readings: &delivery.readings,
        });
        // The line break comes first, to close a line that was cut short.
        (line.map_err(io::Error::from))
            .and_then(|line| self.file.write_all(format!("\n{line}").as_bytes()))
            .map_err(|error| OutputError::Write {
                path: self.path.clone(),
                error,
            })
    }

    /// A journal that cannot be removed does no harm.
    pub fn discard(folder: &Folder) {
        let _ = fs::remove_file(folder.join(NAME));
        let _ = fs::remove_dir_all(folder.join(PEAKS));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_cut_short_loses_only_its_own_run() {
        let place = tempfile::tempdir().unwrap();
        let folder = Folder::open(place.path()).unwrap();
        let stored = r#"{"run":"a","readings":{"values":[0.1],"dry":[0],"schedule":[2.5]}}"#;
        fs::write(folder.join(NAME), format!("{stored}\n{}", &stored[..30])).unwrap();
        let readings = Readings {
            values: vec![1.0 / 3.0],
            ..Readings::default()
        };
        let delivery = Delivery {
            readings: readings.clone(),
            peaks: None,
        };
        Journal::open(&folder).unwrap().add("b", &delivery).unwrap();

        let mut journal = Journal::open(&folder).unwrap();
        assert_eq!(journal.len(), 2);
        assert_eq!(journal.take("a").unwrap().schedule, [2.5]);
        assert_eq!(journal.take("b"), Some(readings));
    }
}

//! `gauges.csv` and `sections.csv`, which grow by whole rows while the run goes on.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use jiff::{SignedDuration, ZonedDateTime};
use serde::{Deserialize, Serialize};

use super::checksum::Summing;
use super::error::{OutputError, Result, START_AGAIN, Writing};
use super::folder::Folder;
use crate::model::Model;
use crate::simulation::Simulation;

pub(super) const GAUGES: &str = "gauges.csv";
pub(super) const SECTIONS: &str = "sections.csv";
const BUFFER: usize = 1 << 16;

/// A table's length and checksum at a checkpoint.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Mark {
    length: u64,
    checksum: u64,
}

pub(super) struct Tables {
    gauges: Table,
    sections: Table,
    start: Option<ZonedDateTime>,
}

impl Tables {
    pub fn create(folder: &Folder, model: &Model, start: Option<ZonedDateTime>) -> Result<Self> {
        let date = if start.is_some() { ",date" } else { "" };
        let create = |name, columns, items| {
            let path = folder.join(name);
            let mut table = Table::new(File::create(&path).writing(&path)?, path, items);
            table.pending = format!("time_s,{columns}{date}\n");
            table.flush().map(|()| table)
        };
        let readings = "gauge,water_level,depth,velocity_x,velocity_y";
        Ok(Self {
            gauges: create(GAUGES, readings, gauge_names(model))?,
            sections: create(SECTIONS, "section,discharge", discharge_names(model))?,
            start,
        })
    }

    /// Checks that each table still begins as it did at its mark. Changes nothing.
    pub fn reopen(
        folder: &Folder,
        model: &Model,
        start: Option<ZonedDateTime>,
        marks: [Mark; 2],
    ) -> Result<Self> {
        Ok(Self {
            gauges: Table::reopen(folder.join(GAUGES), gauge_names(model), marks[0])?,
            sections: Table::reopen(folder.join(SECTIONS), discharge_names(model), marks[1])?,
            start,
        })
    }

    /// Drops the rows past the marks.
    pub fn cut(&mut self) -> Result<()> {
        self.gauges.cut()?;
        self.sections.cut()
    }

    pub fn record(&mut self, simulation: &Simulation, time: f64) -> Result<()> {
        let date = self.start.as_ref().map_or(String::new(), |start| {
            format!(",{}", date_at(start, time).unwrap_or_default())
        });
        let readings = simulation.gauges_at(time).into_iter().map(|reading| {
            let [u, v] = reading.velocity;
            [reading.water_level, reading.depth, u, v]
        });
        self.gauges.record(time, readings, &date)?;
        let discharges = simulation.discharges_at(time).into_iter().map(|q| [q]);
        self.sections.record(time, discharges, &date)
    }

    pub fn flush(&mut self) -> Result<[Mark; 2]> {
        self.gauges.flush()?;
        self.sections.flush()?;
        Ok([self.gauges.mark(), self.sections.mark()])
    }

    /// Makes what has been flushed outlast a power cut.
    pub fn sync(folder: &Folder) -> Result<()> {
        [GAUGES, SECTIONS].into_iter().try_for_each(|name| {
            let file = File::options().write(true).open(folder.join(name));
            (file.and_then(|file| file.sync_data())).writing(&folder.join(name))
        })
    }
}

pub(super) fn gauge_names(model: &Model) -> Vec<&str> {
    Vec::from_iter(model.gauges.iter().map(|gauge| gauge.name.as_str()))
}

/// In the order of [`Simulation::discharges_at`].
pub(crate) fn discharge_names(model: &Model) -> Vec<&str> {
    (model.sections.iter().map(|section| section.name.as_str()))
        .chain(model.boundaries.iter().map(|item| item.name.as_str()))
        .chain(model.structures.iter().map(|item| item.name.as_str()))
        .collect()
}

/// ISO 8601 with the zone's offset, to the millisecond.
pub(super) fn date_at(start: &ZonedDateTime, time: f64) -> Option<String> {
    let date = start.checked_add(SignedDuration::from_millis((time * 1e3).round() as i64));
    Some(date.ok()?.strftime("%Y-%m-%dT%H:%M:%S%.f%:z").to_string())
}

/// A name as a cell that a spreadsheet shows as text, and never evaluates.
pub(crate) fn csv_text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    let text = format!("{}{name}", if is_formula { "'" } else { "" });
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

struct Table {
    path: PathBuf,
    file: Summing<File>,
    length: u64,
    /// Each item's name as a cell.
    items: Vec<String>,
    pending: String,
}

impl Table {
    fn new(file: File, path: PathBuf, items: Vec<&str>) -> Self {
        Self {
            path,
            file: Summing::new(file),
            length: 0,
            items: items.into_iter().map(csv_text).collect(),
            pending: String::new(),
        }
    }

    fn reopen(path: PathBuf, items: Vec<&str>, mark: Mark) -> Result<Self> {
        let remedy = format!("put it back as it was, or {START_AGAIN}");
        if !path.exists() {
            return Err(OutputError::refused(&path, "the file is gone", &remedy));
        }
        let file = File::options().read(true).write(true).open(&path);
        let mut table = Self::new(file.writing(&path)?, path, items);
        let mut kept = BufReader::new((&table.file.to).take(mark.length));
        let mut summing = Summing::new(io::sink());
        table.length = io::copy(&mut kept, &mut summing).unwrap_or(0);
        if summing.sum.digest() != mark.checksum {
            let cause = "the file has changed since the checkpoint";
            return Err(OutputError::refused(&table.path, cause, &remedy));
        }
        table.file.sum = summing.sum;
        Ok(table)
    }

    fn record<const N: usize>(
        &mut self,
        time: f64,
        rows: impl Iterator<Item = [f64; N]>,
        date: &str,
    ) -> Result<()> {
        for (name, values) in self.items.iter().zip(rows) {
            let _ = write!(self.pending, "{time},{name}");
            for value in values {
                // The fewest digits that read back exactly. Adding zero drops the sign of −0.
                let _ = write!(self.pending, ",{:?}", value + 0.0);
            }
            let _ = writeln!(self.pending, "{date}");
        }
        if self.pending.len() < BUFFER {
            return Ok(());
        }
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        let written = self.file.write_all(self.pending.as_bytes());
        match written {
            Ok(()) => self.length += self.pending.len() as u64,
            // A full disk must not leave half a row.
            Err(_) => self.cut()?,
        }
        self.pending.clear();
        written.writing(&self.path)
    }

    fn cut(&mut self) -> Result<()> {
        let file = &mut self.file.to;
        file.set_len(self.length).writing(&self.path)?;
        file.seek(SeekFrom::End(0)).map(drop).writing(&self.path)
    }

    fn mark(&self) -> Mark {
        Mark {
            length: self.length,
            checksum: self.file.sum.digest(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(csv_text("Brücke 2"), "Brücke 2");
        assert_eq!(csv_text("=1+1"), "'=1+1");
        assert_eq!(csv_text("a, \"b\""), "\"a, \"\"b\"\"\"");
        assert_eq!(csv_text("a;=1"), "\"a;=1\"");
    }

    #[test]
    fn dates_carry_the_offset_of_the_start() {
        let start: ZonedDateTime = "2002-06-10T23:00[-07:00]".parse().unwrap();
        let date = |time| date_at(&start, time).unwrap();
        assert_eq!(date(3600.0), "2002-06-11T00:00:00-07:00");
        assert_eq!(date(0.1), "2002-06-10T23:00:00.1-07:00");
    }
}

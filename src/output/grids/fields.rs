//! The files of fields, which gain a record at each output time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ndarray::Array2;

use super::chunks::Packer;
use super::container::{Container, Flavour, read_times};
use super::quantity::FIELDS;
use super::{Contents, Description};
use crate::output::error::{OutputError, Result, START_AGAIN};
use crate::output::folder::Folder;
use crate::simulation::Fields;

/// Showing new records takes a copy of the files. It waits this many times as long as that took.
const PATIENCE: u32 = 30;

pub(in crate::output) struct FieldFiles {
    folder: Arc<Folder>,
    description: Arc<Description>,
    packer: Packer,
    times: Vec<f64>,
    /// Open while they differ from the published files.
    staged_files: Vec<Container>,
    published_at: Instant,
    /// The time spent on the latest copy and its publication.
    cost: Duration,
}

impl FieldFiles {
    pub fn new(folder: Arc<Folder>, description: Arc<Description>) -> Self {
        Self {
            packer: Packer::new(&description.layout),
            folder,
            description,
            times: Vec::new(),
            staged_files: Vec::new(),
            published_at: Instant::now(),
            cost: Duration::ZERO,
        }
    }

    /// The files that a resumed run adds to.
    pub fn continued(description: &Description) -> Vec<String> {
        let files = Flavour::asked(description).map(|flavour| flavour.file(Contents::FIELDS));
        files.collect()
    }

    /// Checks that the published files begin with the records at `times`.
    pub fn check(folder: &Folder, description: &Description, times: &[f64]) -> Result<()> {
        for name in Self::continued(description) {
            let cause = match read_times(&folder.join(&name)) {
                Ok(found) if found.starts_with(times) => continue,
                Ok(_) => "the file lacks records that the checkpoint counts",
                Err(_) if !folder.holds(&name) => "the file is gone",
                Err(_) => "the file is damaged, or another program is writing to it",
            };
            let remedy = format!("put it back as it was, or {START_AGAIN}");
            return Err(OutputError::refused(&folder.join(&name), cause, &remedy));
        }
        Ok(())
    }

    /// Goes on after the records at `times`, dropping any later ones.
    pub fn resume(&mut self, times: Vec<f64>) -> Result<()> {
        self.times = times;
        self.open_staged(true)
    }

    fn open_staged(&mut self, resumed: bool) -> Result<()> {
        let (began, description) = (Instant::now(), &*self.description);
        let open = |flavour| match &self.times[..] {
            [] => Container::create(&self.folder, flavour, description.fields(), description),
            times => Container::extend(
                &self.folder,
                flavour,
                description.fields(),
                times,
                resumed.then_some(description),
            ),
        };
        self.staged_files = Flavour::asked(description)
            .map(open)
            .collect::<Result<_>>()?;
        self.cost = began.elapsed();
        Ok(())
    }

    /// Adds the band that begins at `row`. A record's bands come south first.
    pub fn put(
        &mut self,
        time: f64,
        row: usize,
        fields: &Fields,
        jumps: Option<&Array2<f64>>,
    ) -> Result<()> {
        if row == 0 {
            if self.staged_files.is_empty() {
                self.open_staged(false)?;
            }
            self.times.push(time);
            (self.staged_files.iter()).try_for_each(|staged| staged.set_times(&self.times))?;
        }
        let record = self.times.len() - 1;
        let grids = [
            &fields.depth,
            &fields.water_level,
            &fields.velocity_x,
            &fields.velocity_y,
            &fields.bed,
        ];
        for (quantity, band) in FIELDS.iter().zip(grids.into_iter().chain(jumps)) {
            if !self.staged_files.is_empty() && (quantity.timed || record == 0) {
                let storage = quantity.storage(self.description.precision);
                let chunks = self.packer.pack(band, storage);
                (self.staged_files.iter())
                    .try_for_each(|to| to.put(quantity, record, row, &chunks))?;
            }
        }
        Ok(())
    }

    /// Replaces the published files. Call it between records only.
    pub fn publish(&mut self) -> Result<()> {
        if self.staged_files.is_empty() {
            return Ok(());
        }
        let began = Instant::now();
        for staged in self.staged_files.drain(..) {
            staged.publish(&self.folder, &self.description, &self.times)?;
        }
        self.cost += began.elapsed();
        self.published_at = Instant::now();
        Ok(())
    }

    /// Publishes if that keeps copying to a small share of the run's time.
    pub fn publish_if_cheap(&mut self) -> Result<()> {
        if self.published_at.elapsed() < PATIENCE * self.cost {
            return Ok(());
        }
        self.publish()
    }
}

//! Follows a run from its first step to its last, and keeps a folder of results up to date.
//!
//! A checkpoint counts the records before it, and is published only after they are. So whenever
//! the process dies, the files hold at least what the checkpoint counts, and a resumed run cuts
//! off the rest and computes it again.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::background::Background;
use super::bands::bands;
use super::checkpoint::{self, Checkpoint, Header};
use super::error::Result;
use super::folder::{Folder, SetAside};
use super::grids::{Description, FieldFiles, write_maxima};
use super::history::{Frame, History};
use super::peaks::Peaks;
use super::schedule::Schedule;
use super::summary::{self, Ending, Summary};
use super::tables::{self, Tables};
use super::{Georeference, Provenance, Settings, deliverables, warnings, words};
use crate::simulation::Simulation;

/// How often the files catch up with the run.
const REFRESH: Duration = Duration::from_secs(1);
/// The least computing time between automatic checkpoints.
const CHECKPOINT_PERIOD: Duration = Duration::from_secs(120);

/// So many bands may wait for the writer, or more if they are small. That bounds the memory.
const WAITING_BANDS: usize = 6;
const WAITING_PIXELS: usize = 1 << 17;

/// What to write, where, and what to do with results that are already there.
pub(crate) struct Request<'a> {
    pub folder: &'a Path,
    pub settings: &'a Settings,
    pub georeference: &'a Georeference,
    pub provenance: &'a Provenance,
    pub resume: bool,
    /// Whether to delete earlier results once the new ones are complete.
    pub overwrite: bool,
    /// When the program began to read its inputs.
    pub began: Instant,
}

/// What to tell the user at the end.
pub(crate) struct Closing {
    pub lines: String,
    pub warnings: Vec<String>,
}

pub(crate) struct Recorder<'a> {
    /// First, so that it stops writing before the folder's lock goes.
    writer: Background<FieldFiles>,
    folder: Arc<Folder>,
    description: Arc<Description>,
    tables: Tables,
    /// The next checkpoint's header, but for its time and marks.
    progress: Header,
    settings: &'a Settings,
    checkpoints: Option<Schedule>,
    to_discard: Option<SetAside>,
    began: Instant,
    refreshed_at: Instant,
    saved_at: Instant,
    /// What the user should know about how the run began.
    pub notes: Vec<String>,
}

impl<'a> Recorder<'a> {
    /// Takes the folder, and brings `simulation` to its checkpoint if the request says so. Where
    /// the request is refused, the results in the folder stay as they were.
    pub fn open(request: Request<'a>, simulation: &mut Simulation) -> Result<Self> {
        let (settings, model) = (request.settings, simulation.model());
        let description = Arc::new(Description {
            command: "run",
            layout: model.layout,
            flood_depth: model.flood_depth,
            precision: settings.precision,
            formats: settings.formats.clone(),
            has_jumps: settings.jumps,
            georeference: request.georeference.clone(),
            provenance: request.provenance.clone(),
        });
        let mut progress = Header::first(settings, &description, model.duration);
        let folder = Arc::new(Folder::open(request.folder)?);
        folder.adopt(|| checkpoint::files_of_run(&folder))?;
        (progress.files).extend(deliverables::optional_files(settings, &folder));
        let mut fields = FieldFiles::new(folder.clone(), description.clone());
        let (mut notes, mut to_discard) = (Vec::new(), None);
        let start = request.georeference.start.clone();

        let tables = if request.resume && folder.holds(checkpoint::NAME) {
            let checkpoint = Checkpoint::open(&folder)?;
            let mut saved = checkpoint.restore(&folder, &progress.fingerprint, simulation)?;
            let mut tables = Tables::reopen(&folder, simulation.model(), start, saved.tables)?;
            FieldFiles::check(&folder, &description, &saved.field_times)?;
            folder.reclaim(&progress.files, &saved.files, is_continued)?;
            tables.cut()?;
            fields.resume(saved.field_times.clone())?;
            saved.field_schedule.change(settings.interval, saved.time);
            saved
                .table_schedule
                .change(settings.gauge_interval, saved.time);
            notes.push(format!("Resuming at {}.", words::duration(saved.time)));
            progress = Header {
                files: progress.files,
                ..saved
            };
            tables
        } else {
            if request.resume {
                let folder = request.folder.display();
                notes.push(format!(
                    "{folder} has no checkpoint, so the run starts from time zero."
                ));
            }
            match folder.claim(&progress.files)? {
                Some(earlier) if request.overwrite => to_discard = Some(earlier),
                Some(earlier) => notes.push(format!(
                    "The earlier results are now in {} (--overwrite replaces them instead).",
                    earlier.path.display(),
                )),
                None => {}
            }
            Tables::create(&folder, simulation.model(), start)?
        };

        let checkpoints = settings.checkpoint_interval;
        let layout = description.layout;
        let band_pixels = bands(&layout)
            .next()
            .map_or(1, |rows| rows.len() * layout.columns);
        Ok(Self {
            writer: Background::start(
                fields,
                (WAITING_PIXELS / band_pixels).clamp(WAITING_BANDS, 32),
            ),
            checkpoints: checkpoints.map(|interval| Schedule::after(interval, progress.time)),
            folder,
            description,
            tables,
            progress,
            settings,
            to_discard,
            began: request.began,
            refreshed_at: Instant::now(),
            saved_at: Instant::now(),
            notes,
        })
    }

    /// Records whatever has come due. Call it before the first step and after each one.
    pub fn observe(&mut self, simulation: &Simulation) -> Result<()> {
        let (now, end) = (simulation.time(), simulation.model().duration);
        self.record_due(simulation, end)?;
        if simulation.is_finished() {
            return Ok(());
        }
        let is_due = match &mut self.checkpoints {
            Some(schedule) => schedule.pass(now, end),
            // A long run risks a twentieth of its work, and copies its files less often.
            None => self.saved_at.elapsed() > CHECKPOINT_PERIOD.max(self.began.elapsed() / 20),
        };
        if is_due {
            let header = self.header(simulation)?;
            self.save(&header, simulation)?;
        } else if self.refreshed_at.elapsed() > REFRESH {
            self.tables.flush()?;
            self.writer.run(FieldFiles::publish_if_cheap)?;
            self.refreshed_at = Instant::now();
        }
        Ok(())
    }

    fn record_due(&mut self, simulation: &Simulation, end: f64) -> Result<()> {
        let now = simulation.time();
        self.progress.history.sample(simulation, now >= end);
        while let Some(time) = self.progress.table_schedule.take_due(now, end) {
            self.tables.record(simulation, time)?;
        }
        while let Some(time) = self.progress.field_schedule.take_due(now, end) {
            let (layout, history) = (&self.description.layout, &mut self.progress.history);
            let is_shown = self.settings.report && history.frames.wants_next(time == end);
            let mut frame = is_shown.then(|| Frame::blank(layout));
            for rows in bands(layout) {
                let (row, fields) = (rows.start, simulation.fields_at(time, rows)?);
                if time == 0.0 {
                    let from =
                        |least| fields.depth.iter().filter(|&&at| at >= least).count() as u64;
                    history.wet_at_start += from(self.description.flood_depth);
                    *history.deep_at_start.get_or_insert(0) +=
                        from(self.settings.headline_depth(simulation.model()));
                }
                if let Some(frame) = &mut frame {
                    frame.add(row, &fields.depth);
                }
                let jumps = (self.settings.jumps).then(|| {
                    // NaN outside the model, as the bed is.
                    simulation.jump_weights(row..row + fields.bed.nrows()) + &fields.bed * 0.0
                });
                self.writer
                    .run(move |files| files.put(time, row, &fields, jumps.as_ref()))?;
            }
            self.progress.field_times.push(time);
            if let Some(frame) = frame {
                history.keep_frame(time, &frame);
            }
        }
        Ok(())
    }

    fn history(&self, simulation: &Simulation) -> History {
        (self.progress.history).until_now(simulation, self.began.elapsed().as_secs_f64())
    }

    fn header(&mut self, simulation: &Simulation) -> Result<Header> {
        Ok(Header {
            time: simulation.time(),
            tables: self.tables.flush()?,
            history: self.history(simulation),
            ..self.progress.clone()
        })
    }

    fn save(&mut self, header: &Header, simulation: &Simulation) -> Result<()> {
        let staged = checkpoint::stage(&self.folder, header, simulation)?;
        let folder = self.folder.clone();
        self.saved_at = Instant::now();
        self.writer.run(move |files| {
            files.publish()?;
            Tables::sync(&folder)?;
            folder.sync();
            staged.publish()
        })
    }

    /// Writes a checkpoint, the maxima and the report, and last of all the summary.
    pub fn close(mut self, simulation: &Simulation, ending: &Ending) -> Result<Closing> {
        let header = self.header(simulation)?;
        if let Ending::Failed(_) = ending {
            // The last good step shows what went wrong. The checkpoint does not count it.
            self.record_due(simulation, simulation.time())?;
            self.tables.flush()?;
        }
        self.save(&header, simulation)?;
        self.progress.history.sample(simulation, true);

        let mut peaks = Peaks::new(simulation.model(), self.settings);
        let watch = |row, maxima: &_, hazard: &_| peaks.add(row, maxima, hazard);
        write_maxima(&self.folder, &self.description, simulation, watch)?;
        self.writer.finish()?;

        let (history, units) = (self.history(simulation), self.settings.units);
        let summary = Summary {
            warnings: warnings::of_run(simulation, &peaks.inundation, &history, units),
            simulation,
            description: &self.description,
            settings: self.settings,
            ending,
            history,
            inundation: peaks.inundation.clone(),
            files: &self.progress.files,
        };
        deliverables::write(&self.folder, &summary, peaks)?;
        self.folder
            .write(summary::NAME, summary.json().as_bytes())?;
        if let (Ending::Finished, Some(earlier)) = (ending, self.to_discard.take()) {
            earlier.discard()?;
        }
        Ok(Closing {
            lines: summary.closing_lines(self.folder.path()),
            warnings: [summary.warnings, self.folder.settle()].concat(),
        })
    }
}

/// Whether a resumed run adds to this file, and does not write it anew.
fn is_continued(name: &str) -> bool {
    name.starts_with("fields.")
        || [checkpoint::NAME, tables::GAUGES, tables::SECTIONS].contains(&name)
}

#[cfg(test)]
mod tests;

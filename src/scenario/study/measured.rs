//! Finding and reading a table of observations, for a calibration or for a report.

use super::Measure;
use super::observations::{Observed, Purpose};
use crate::input::{self, InputError, Note, Start, Table, TableOptions};
use crate::output::{Gauged, Observation};
use crate::scenario::fault::Fault;
use crate::scenario::key::Key;
use crate::scenario::keys::reporting::Observations;
use crate::scenario::keys::study::Reading;
use crate::scenario::keys::values::{DateOrder, Decimal, FilePath};
use crate::scenario::{Scenario, ScenarioError};

impl Scenario {
    /// Reads `output.observations`, which only the report of a plain run needs.
    pub(crate) fn with_observations(mut self) -> Result<Self, ScenarioError> {
        let (observations, warnings) = self.overlays()?;
        self.settings.observations = observations;
        self.provenance.warnings.extend(warnings);
        Ok(self)
    }

    /// What to draw over the gauges' records, with the warnings about it.
    pub(super) fn overlays(&self) -> Result<(Vec<Observation>, Vec<String>), ScenarioError> {
        let (key, usual) = (Key::of("output.observations"), Reading::default());
        let (file, reading) = match &self.draft.keys.output.observations {
            None => return Ok(Default::default()),
            Some(Observations::Path(path)) => (path, &usual),
            Some(Observations::File(options)) => (&options.file, &options.reading),
        };
        let observed = self.observed(&key, file, reading, Purpose::Draw);
        let (observed, mut warnings) = observed.map_err(|faults| self.draft.report(faults))?;
        let drawn = Vec::from_iter(observed.observations.iter().filter_map(|row| {
            Some(Observation {
                gauge: Some(row.probe.gauge).filter(|&gauge| gauge < self.model.gauges.len())?,
                quantity: match row.probe.measure {
                    Measure::WaterLevel => Gauged::Level,
                    Measure::Depth => Gauged::Depth,
                    Measure::Speed => Gauged::Speed,
                    Measure::VelocityX | Measure::VelocityY => return None,
                },
                time: row.probe.time,
                value: row.value,
            })
        }));
        if drawn.len() < observed.observations.len() {
            warnings.push(format!(
                "{key}: {} of its values are not drawn, as only levels, depths and speeds at a \
                 [[gauge]] are",
                observed.observations.len() - drawn.len()
            ));
        }
        Ok((drawn, warnings))
    }

    /// The table at `key`, with the warnings about it.
    pub(super) fn observed(
        &self,
        key: &Key,
        file: &FilePath,
        keys: &Reading,
        purpose: Purpose,
    ) -> Result<(Observed, Vec<String>), Vec<Fault>> {
        let path = self.draft.files.find(key, &file.0);
        let path = path.map_err(|fault| vec![fault])?;
        let start = self
            .draft
            .keys
            .time
            .as_ref()
            .and_then(|time| time.start.as_ref());
        let options = TableOptions {
            decimal: keys.decimal.map(|mark| match mark {
                Decimal::Point => input::Decimal::Point,
                Decimal::Comma => input::Decimal::Comma,
            }),
            start: start.and_then(|text| Start::parse(text).ok()),
            time_unit: keys.time_unit.clone(),
            date_order: keys.date_order.map(|order| match order {
                DateOrder::Dmy => input::DateOrder::DayFirst,
                DateOrder::Mdy => input::DateOrder::MonthFirst,
            }),
            time_zone: keys.time_zone.clone(),
            sheet: keys.sheet.clone(),
            ..TableOptions::default()
        };
        let mut table = Table::read(&path, &options).map_err(|error| vec![fault_of(key, error)])?;
        let observed = Observed::read(&mut table, &path, keys, &self.model, purpose);
        let observed = observed.map_err(|errors| {
            Vec::from_iter(errors.into_iter().map(|error| fault_of(key, error)))
        })?;
        let doubts = table
            .into_notes()
            .into_iter()
            .filter_map(|note| match note {
                Note::Warning(text) => Some(text),
                Note::Info(_) => None,
            });
        let doubts = doubts.chain(observed.doubts.iter().cloned());
        let warnings = doubts.map(|text| format!("{key}: {text}")).collect();
        Ok((observed, warnings))
    }
}

fn fault_of(key: &Key, error: InputError) -> Fault {
    let line = error
        .line
        .map_or(String::new(), |line| format!(", line {line}"));
    let cause = format!("{}{line}: {}", error.file.display(), error.cause);
    key.fault(cause, error.remedy)
}

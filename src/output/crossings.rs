//! The discharge through each section, boundary and structure of a run.

use std::path::Path;

use super::records::{self, Record};
use super::tables::discharge_names;
use crate::simulation::{AccountKind, Segment, Simulation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Section,
    Inflow,
    /// A boundary through which more left than entered.
    Outflow,
    Structure,
}

pub(super) struct Crossing {
    pub name: String,
    pub kind: Kind,
    /// Where it acts.
    pub segments: Vec<Segment>,
    record: Record,
    /// m³, with the sign of the table.
    passed: f64,
}

impl Crossing {
    pub fn of_run(simulation: &Simulation, folder: &Path) -> Vec<Self> {
        let (model, snapped) = (simulation.model(), simulation.snapped_lines());
        let lines = [
            (Kind::Section, snapped.sections),
            (Kind::Inflow, snapped.boundaries),
            (Kind::Structure, snapped.structures),
        ];
        let lines = (lines.into_iter())
            .flat_map(|(kind, lines)| lines.into_iter().map(move |line| (kind, line)));
        let records = records::discharges(folder, simulation.time());
        let items = discharge_names(model).into_iter().zip(lines).zip(records);
        Vec::from_iter(items.map(|((name, (kind, segments)), (_, record))| {
            let mut accounts = simulation.ledger().accounts.iter();
            let account = accounts.find(|a| a.kind == AccountKind::Boundary && a.name == name);
            let passed = account.map_or(record.integral, |a| a.inflow - a.outflow);
            let drains = kind == Kind::Inflow && passed < 0.0;
            Self {
                name: name.to_owned(),
                kind: if drains { Kind::Outflow } else { kind },
                segments,
                record,
                passed,
            }
        }))
    }

    /// An outflow is shown as positive, though the table has it as negative.
    fn sign(&self) -> f64 {
        if self.kind == Kind::Outflow {
            -1.0
        } else {
            1.0
        }
    }

    pub fn hydrograph(&self) -> impl Iterator<Item = [f64; 2]> {
        let points = self.record.points().into_iter();
        points.map(|[time, discharge]| [time, self.sign() * discharge])
    }

    /// Its time, and its discharge in m³/s.
    pub fn peak(&self) -> [f64; 2] {
        let [time, discharge] = self.record.strongest();
        [time, self.sign() * discharge]
    }

    pub fn net_volume(&self) -> f64 {
        self.sign() * self.passed
    }
}

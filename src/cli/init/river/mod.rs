//! The river form of `init`: an inflow where the channel enters, and an outlet where it leaves.

mod course;
mod hydrograph;
mod mouth;
mod valley;

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::Args;
use minijinja::{Value, context};

use self::course::Course;
use self::hydrograph::Hydrograph;
use self::mouth::Mouth;
use self::valley::Valley;
use super::{path_to_write, quoted};
use crate::cli::{tell, warn};
use crate::model::{Layout, Point, RowSource};
use crate::output::words::{length, number};

/// Of a natural channel.
const MANNING: f64 = 0.035;
const LOWLAND_SLOPE: f64 = 2e-4;

#[derive(Debug, Args)]
pub(super) struct Inflow {
    /// A table of a river's discharge, for a river in place of a storm
    #[arg(long, value_name = "TABLE", value_hint = clap::ValueHint::FilePath)]
    pub hydrograph: Option<PathBuf>,
    /// The unit of its discharges, such as cfs, where it states none
    #[arg(long, requires = "hydrograph")]
    unit: Option<String>,
    /// The unit of its times, such as h, where it states none
    #[arg(long, requires = "hydrograph", value_name = "UNIT")]
    time_unit: Option<String>,
    /// Its column of discharges, where it has several
    #[arg(long, requires = "hydrograph", value_name = "NAME")]
    column: Option<String>,
    /// Its sheet, in a workbook that has several
    #[arg(long, requires = "hydrograph", value_name = "NAME")]
    sheet: Option<String>,
    /// Where the river enters, in the model's coordinates [default: found from the terrain]
    #[arg(long, requires_all = ["hydrograph", "outlet"], value_name = "X,Y", value_parser = place, allow_hyphen_values = true)]
    inlet: Option<Point>,
    /// Where it leaves
    #[arg(long, requires = "inlet", value_name = "X,Y", value_parser = place, allow_hyphen_values = true)]
    outlet: Option<Point>,
}

fn place(text: &str) -> Result<Point, &'static str> {
    let number = |text: &str| text.trim().parse().ok().filter(|it: &f64| it.is_finite());
    let place = text
        .split_once(',')
        .and_then(|(x, y)| Some([number(x)?, number(y)?]));
    place.ok_or("write two numbers, such as 512300,5392100")
}

pub(super) struct River {
    hydrograph: Hydrograph,
    course: Course,
    inlet: Mouth,
    outlet: Mouth,
    slope: f64,
}

impl River {
    /// `bed` is in metres.
    pub fn find(
        terrain: &Path,
        bed: &dyn RowSource,
        layout: &Layout,
        table: &Path,
        inflow: &Inflow,
    ) -> Result<Self, Box<dyn Error>> {
        let hydrograph = Hydrograph::read(table, inflow, layout.metres_per_unit != 1.0)?;
        let valley = Valley::of(bed, layout)?;
        let (course, remedy) = match inflow.inlet.zip(inflow.outlet) {
            Some(ends) => (
                Course::between(&valley, ends.into()),
                "give each in the terrain's map coordinates, where the river crosses the rim of the data",
            ),
            None => (
                Course::find(&valley),
                "give --inlet X,Y and --outlet X,Y, or run init without --hydrograph",
            ),
        };
        let course = course.map_err(|cause| format!("{}: {cause}; {remedy}", terrain.display()))?;
        let doubt = |text: &str| warn(&[format!("{}: {text}", terrain.display())]);
        if inflow.inlet.is_none() && !course.falls_plainly(&valley) {
            doubt(
                "its bed hardly shows which way the river runs; if the ends are wrong, give --inlet X,Y and --outlet X,Y",
            );
        }
        let slope = course.outlet_slope().unwrap_or_else(|| {
            doubt("its bed does not fall toward the outlet, so the slope there is a guess; set the water surface's, or give the outlet a level");
            LOWLAND_SLOPE
        });
        let conveyance = hydrograph.peak / slope.sqrt();
        let [inlet, outlet] = course.ends.map(|end| Mouth::at(&valley, end, conveyance));
        Ok(Self {
            hydrograph,
            course,
            inlet,
            outlet,
            slope,
        })
    }

    /// Of the water at its peak, at the narrower end, m.
    pub fn width(&self) -> f64 {
        self.inlet.width.min(self.outlet.width)
    }

    /// For the template. What was assumed is told on standard error too.
    pub fn values(
        &self,
        inflow: &Inflow,
        point: impl Fn(Point) -> String,
    ) -> std::io::Result<Value> {
        let (
            Self {
                hydrograph,
                course,
                inlet,
                outlet,
                ..
            },
            slope,
        ) = (self, format!("{:.1e}", self.slope));
        let slope: f64 = slope.parse().unwrap_or(self.slope);
        let assumed = [
            format!(
                "the river enters at {}, where its bed is at {:.2} m",
                point(inlet.at),
                inlet.bed
            ),
            format!(
                "it leaves at {}, where its bed is at {:.2} m",
                point(outlet.at),
                outlet.bed
            ),
            match course.outlet_slope() {
                Some(_) => format!(
                    "beyond the outlet it falls by {slope}, as its bed does in a reach of {}",
                    length(course.length())
                ),
                None => format!("beyond the outlet it falls by {slope}, as a lowland river does"),
            },
            format!("Manning's n is {MANNING} everywhere"),
            format!(
                "the peak of {} m3/s then flows about {} m deep at the outlet",
                number(hydrograph.peak),
                number(outlet.depth)
            ),
            "the rest of the terrain's rim is a wall, and no tributary comes in".to_owned(),
        ];
        assumed
            .iter()
            .for_each(|text| tell(format!("assumed: {text}")));
        if inflow.inlet.is_none() {
            tell("For another river or direction, give --inlet X,Y and --outlet X,Y.");
        }
        let line = |mouth: &Mouth| mouth.line.map(&point).join(", ");
        Ok(context! {
            assumed,
            manning => MANNING,
            slope,
            inlet => line(inlet),
            outlet => line(outlet),
            gauges => [("upper", 0.1), ("middle", 0.5), ("lower", 0.9)].map(|(name, share)| (name, point(course.at(share)))),
            table => quoted(&path_to_write(&hydrograph.path)?),
            unit => inflow.unit.as_deref().map(quoted),
            time_unit => inflow.time_unit.as_deref().map(quoted),
            column => inflow.column.as_deref().map(quoted),
            sheet => inflow.sheet.as_deref().map(quoted),
            start => hydrograph.start,
            duration => hydrograph.duration(),
            hold => hydrograph.starts_late,
            steady => hydrograph.first > 0.0,
        })
    }
}

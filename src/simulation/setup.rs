//! Laying a model on its grid, and finding all the faults that only the terrain can show.

use super::maxima::Extremes;
use super::meters::Meters;
use super::progress::{Progress, Stopwatch};
use super::{Fault, MOST_THREADS_PER_CORE, SetupError, Simulation, Subject, cores};
use crate::advection::Momentum;
use crate::boundary::Boundaries;
use crate::forcing::{ShallowFriction, Sources, Supply};
use crate::free_surface::{FreeSurface, Outlets, Volumes};
use crate::grid::{
    BadInput, Exchanges, Face, Flow, Grid, Input, PreviousFlow, Surface, Terrain, WetSet, load,
};
use crate::lattice::{Launch, Ranks};
use crate::model::{Closure, Model};
use crate::structure::Structures;

/// Bytes for each cell when all are wet, and more for each of a subgrid cell's tables.
const BYTES_PER_CELL: u64 = 245;
const BYTES_PER_TABLE: u64 = 220;
const BYTES_PER_FACE_PIXEL: u64 = 12;

impl From<BadInput> for SetupError {
    fn from(
        BadInput {
            input,
            cause,
            remedy,
        }: BadInput,
    ) -> Self {
        let subject = match input {
            Input::Terrain => Subject::Terrain,
            Input::Friction => Subject::Friction,
            Input::Initial => Subject::Initial,
            Input::Infiltration => Subject::Infiltration,
        };
        Self {
            faults: vec![Fault {
                subject,
                cause,
                remedy,
            }],
        }
    }
}

#[derive(Default)]
struct Faults(Vec<Fault>);

impl Faults {
    fn add(&mut self, subject: Subject, cause: String, remedy: &str) {
        self.0.push(Fault {
            subject,
            cause,
            remedy: remedy.to_owned(),
        });
    }
}

impl Simulation {
    /// The memory that a simulation of `model` needs when all of it is wet, in bytes.
    pub(crate) fn memory_needed(model: &Model) -> u64 {
        let cells = model.layout.coarsened(model.pixels_per_cell);
        let face_pixels: usize = model
            .pixels_per_cell
            .iter()
            .map(|pixels| pixels.next_multiple_of(8))
            .sum();
        let tables = if model.pixels_per_cell == [1, 1] {
            0
        } else {
            BYTES_PER_TABLE + BYTES_PER_FACE_PIXEL * face_pixels as u64
        };
        (cells.columns * cells.rows) as u64 * (BYTES_PER_CELL + tables)
    }

    /// [`Self::new`] on every rank. Rank 0 then uses its simulation as if it were alone, while the
    /// others [`serve`](Self::serve).
    pub(crate) fn on_ranks(
        model: &Model,
        threads: usize,
        ranks: Ranks,
    ) -> Result<Self, SetupError> {
        if model.initial.steady {
            return Self::steady(model, threads, ranks);
        }
        let threads = match threads {
            0 => cores().div_ceil(Launch::detect().ranks_here),
            _ => threads.min(MOST_THREADS_PER_CORE * cores()),
        };
        let grid =
            Grid::new(model, threads, ranks).map_err(BadInput::unreadable(Input::Terrain))?;
        let (mut terrain, mut flow) = grid.machine.ranks.agree(load(&grid, model, threads))?;
        let supply = grid
            .machine
            .ranks
            .agree(Supply::new(&grid, model, &terrain))?;
        let shallow_friction = ShallowFriction::load(&grid, model);
        let shallow_friction = grid.machine.ranks.agree(shallow_friction)?;

        let mut faults = Faults::default();
        check_terrain(&grid, model, &terrain, &mut faults);
        let outlets = place_outlets(&grid, model, &mut terrain, &flow, &mut faults);
        let meters = place_meters(&grid, model, &terrain, &outlets, &mut faults);
        if !faults.0.is_empty() {
            return Err(SetupError { faults: faults.0 });
        }
        flow.open_wet_faces(&grid, &terrain);
        let mut free_surface = FreeSurface::new(&grid, model.numerics);
        outlets
            .boundaries
            .show(&grid, &mut flow, &mut free_surface.budget.face_depth);
        flow.exchange_faces(&grid);
        let previous = PreviousFlow::new(&grid);
        let wet_set = WetSet::around(&grid, &flow, &previous, outlets.cells());
        free_surface.cover(&wet_set.spans);
        let mut surface = Surface::new(&grid);
        surface.measure(&grid, &wet_set.spans, &mut terrain, &flow);
        let mut simulation = Self {
            model: model.clone(),
            previous_time: 0.0,
            momentum: Momentum::new(&grid, model, shallow_friction),
            volumes: Volumes::new(&grid),
            extremes: Extremes::new(&grid),
            progress: Progress::new(model),
            schedule: Vec::new(),
            stopwatch: Stopwatch::new(),
            cell_list: Vec::new(),
            grid,
            terrain,
            wet_set,
            flow,
            previous,
            surface,
            supply,
            free_surface,
            outlets,
            meters,
        };
        simulation.take_stock(0.0);
        simulation.progress.ledger.initial = simulation.progress.ledger.current;
        Ok(simulation)
    }
}

fn check_terrain(grid: &Grid, model: &Model, terrain: &Terrain, faults: &mut Faults) {
    if !grid
        .machine
        .ranks
        .any(terrain.datum.as_slice().iter().any(|datum| !datum.is_nan()))
    {
        faults.add(
            Subject::Terrain,
            "the terrain has no data at all".to_owned(),
            "check its no-data value, and any window or clip",
        );
    }
    if !FreeSurface::supports(model.numerics.wetting, grid) {
        let cause =
            "the chosen `numerics.wetting` works on flat cells in one process only".to_owned();
        faults.add(
            Subject::Wetting,
            cause,
            "use wetting = \"newton\" with `grid.cell_size` or MPI",
        );
    }
}

fn place_outlets(
    grid: &Grid,
    model: &Model,
    terrain: &mut Terrain,
    flow: &Flow,
    faults: &mut Faults,
) -> Outlets {
    let (mut sources, mut exchanges) = (Sources::default(), Exchanges::default());
    let report = |number, cause, remedy: &str| faults.add(Subject::Boundary(number), cause, remedy);
    let mut boundaries = Boundaries::new(
        grid,
        terrain,
        flow,
        &model.boundaries,
        &mut exchanges,
        report,
    );
    boundaries.gives_head = !model.numerics.has(Closure::EntryHead);

    for (number, source) in model.sources.iter().enumerate() {
        let cell = |at| terrain.locate(grid, model, at).map(|spot| spot.cell);
        match source.points().map(cell).collect::<Result<Vec<_>, _>>() {
            Ok(cells) => sources.add(grid, &mut exchanges, &cells, source),
            Err(cause) => faults.add(
                Subject::Source(number),
                format!("source `{}` {cause}", source.name),
                "move it onto the terrain",
            ),
        }
    }
    let report =
        |number, cause, remedy: &str| faults.add(Subject::Structure(number), cause, remedy);
    let structures = Structures::new(grid, model, terrain, &mut exchanges, report);
    Outlets {
        boundaries,
        sources,
        structures,
        exchanges,
    }
}

fn place_meters(
    grid: &Grid,
    model: &Model,
    terrain: &Terrain,
    outlets: &Outlets,
    faults: &mut Faults,
) -> Meters {
    let mut gauges = Vec::new();
    for (number, gauge) in model.gauges.iter().enumerate() {
        match terrain.locate(grid, model, gauge.at) {
            Ok(spot) => gauges.push(spot),
            Err(cause) => faults.add(
                Subject::Gauge(number),
                format!("gauge `{}` {cause}", gauge.name),
                "move it onto the terrain",
            ),
        }
    }
    let meters = Meters::new(grid, gauges, &model.sections, outlets);
    for (number, section) in model.sections.iter().enumerate() {
        let touches = |&(face, _): &(Face, f64)| {
            let cells = face.behind().into_iter().chain([face.cell]);
            cells
                .filter_map(|cell| grid.owned(cell))
                .any(|cell| terrain.is_inside(cell))
        };
        if !grid
            .machine
            .ranks
            .any(meters.faces(number).iter().any(touches))
        {
            let cause = format!("section `{}` crosses no face of the model", section.name);
            faults.add(
                Subject::Section(number),
                cause,
                "draw it over the terrain, at least one cell long",
            );
        }
    }
    meters
}

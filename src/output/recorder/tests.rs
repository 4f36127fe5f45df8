use std::fs;
use std::sync::LazyLock;

use super::*;
use crate::model::{Field, Layout, Model, ReadError, Series, Source};
use crate::output::report;
use crate::simulation::RunError;

/// Water pours into the middle of a flat basin of `columns` × `rows`.
fn basin(columns: usize, rows: usize) -> Simulation {
    let layout = Layout::local(columns, rows, [1.0; 2]);
    let mut model = Model::new(layout, Field::Uniform(0.0), 20.0);
    model.manning = Field::Uniform(0.03);
    model.sources.push(Source {
        name: "spring".into(),
        at: layout.centre(columns / 2, rows / 2),
        discharge: Series::constant(0.05),
        ..Source::default()
    });
    Simulation::new(&model, 1).unwrap()
}

fn open<'a>(folder: &'a Path, simulation: &mut Simulation) -> Recorder<'a> {
    static SETTINGS: LazyLock<Settings> = LazyLock::new(|| Settings {
        interval: Some(10.0),
        ..Settings::default()
    });
    static NOWHERE: LazyLock<Georeference> = LazyLock::new(Georeference::default);
    static UNKNOWN: LazyLock<Provenance> = LazyLock::new(Provenance::default);
    let request = Request {
        folder,
        settings: &SETTINGS,
        georeference: &NOWHERE,
        provenance: &UNKNOWN,
        resume: true,
        overwrite: false,
        began: Instant::now(),
    };
    let mut recorder = Recorder::open(request, simulation).unwrap();
    recorder.observe(simulation).unwrap();
    recorder
}

fn advance(recorder: &mut Recorder, simulation: &mut Simulation, until: f64) {
    while simulation.time() < until {
        simulation.step().unwrap();
        recorder.observe(simulation).unwrap();
    }
}

fn times(folder: &Path) -> Vec<f64> {
    let file = netcdf::open(folder.join("fields.nc")).unwrap();
    file.variable("time").unwrap().get_values(..).unwrap()
}

#[test]
fn a_failed_run_keeps_its_results_and_its_last_good_step() {
    let (folder, mut simulation) = (tempfile::tempdir().unwrap(), basin(9, 7));
    let folder = folder.path();
    let mut recorder = open(folder, &mut simulation);
    advance(&mut recorder, &mut simulation, 11.0);
    let stopped = simulation.time();
    let error = RunError::unreadable(stopped, ReadError("rain.nc is gone".into()));
    recorder.close(&simulation, &Ending::Failed(error)).unwrap();

    assert_eq!(times(folder), [0.0, 10.0, stopped]);
    assert!(folder.join("maxima.nc").exists());
    for file in [summary::NAME, report::NAME] {
        let text = fs::read_to_string(folder.join(file)).unwrap();
        assert!(text.contains("rain.nc is gone"), "{file}");
    }

    let mut simulation = basin(9, 7);
    let mut recorder = open(folder, &mut simulation);
    assert_eq!(simulation.time(), stopped);
    advance(&mut recorder, &mut simulation, 20.0);
    recorder.close(&simulation, &Ending::Finished).unwrap();
    assert_eq!(times(folder), [0.0, 10.0, 20.0]);
}

#[test]
fn any_shape_of_grid_can_stop_before_its_first_step() {
    for (columns, rows) in [(1, 1), (1500, 1), (1, 40)] {
        let (folder, mut simulation) = (tempfile::tempdir().unwrap(), basin(columns, rows));
        let recorder = open(folder.path(), &mut simulation);
        recorder.close(&simulation, &Ending::Interrupted).unwrap();
        assert_eq!(times(folder.path()), [0.0]);

        let mut simulation = basin(columns, rows);
        let mut recorder = open(folder.path(), &mut simulation);
        advance(&mut recorder, &mut simulation, 20.0);
        let closing = recorder.close(&simulation, &Ending::Finished).unwrap();
        assert!(
            closing.lines.contains("1 in, 0 out, 1 at the end"),
            "{}",
            closing.lines
        );
    }
}

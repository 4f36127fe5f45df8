//! The jump weight shows where a bore is.

use std::fs;

use crate::desk::Desk;

const COLUMNS: usize = 200;

/// Stoker's dam break from 5 m onto 1 m: the bore runs at 6.64 m/s.
#[test]
fn the_jump_weight_marks_the_bore_and_follows_its_onset() {
    let desk = Desk::new();
    let grid = |value: fn(usize) -> &'static str| {
        let row = Vec::from_iter((0..COLUMNS).map(value)).join(" ") + "\n";
        format!(
            "ncols {COLUMNS}\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n{}",
            row.repeat(3)
        )
    };
    desk.write("bed.asc", grid(|_| "0"));
    desk.write(
        "depth.asc",
        grid(|column| if column < 100 { "5" } else { "1" }),
    );
    desk.write(
        "s.toml",
        "format = 1\n[terrain]\nelevation = 'bed.asc'\ncrs = 'local'\n[time]\nduration = 8\n\
         [initial]\ndepth = 'depth.asc'\n[output]\njumps = true\nformats = ['netcdf', 'hdf5']\n",
    );
    let marked = |options: &str| {
        desk.command(format!("run s.toml -o out --threads 1 {options}").trim_end())
            .done();
        let file = netcdf::open(desk.path("out/fields.nc")).unwrap();
        let weights: Vec<f64> = file
            .variable("jump_weight")
            .unwrap()
            .get_values(..)
            .unwrap();
        let last_row = &weights[weights.len() - COLUMNS..];
        Vec::from_iter((0..COLUMNS).filter(|&column| last_row[column] > 0.5))
    };
    for (options, time) in [("", 8.0), ("--resume --set time.duration=10", 10.0)] {
        let (columns, bore) = (marked(options), 100.0 + 6.64 * time);
        let is_near = |&column: &usize| (column as f64 + 0.5 - bore).abs() < 3.0;
        assert!(
            !columns.is_empty() && columns.iter().all(is_near),
            "{columns:?}"
        );
    }
    let xdmf = fs::read_to_string(desk.path("out/fields.xdmf")).unwrap();
    assert!(xdmf.contains("jump_weight") && xdmf.contains("Temporal"));
    assert_eq!(marked("--set numerics.jump_onset=1"), [0; 0]);
}

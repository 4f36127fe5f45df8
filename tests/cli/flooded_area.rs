//! Water that was there at the start is told apart from the flood.

use crate::valley::{CELL, COLUMNS, ROWS, Valley, bed};

const POND: f64 = 100.125;

#[test]
fn a_pond_does_not_count_as_newly_flooded() {
    let valley = Valley::new();
    let pixels = (0..ROWS).flat_map(|row| (0..COLUMNS).map(move |column| bed(row, column)));
    let pond = pixels.filter(|bed| POND - bed >= 0.01).count() as f64 * CELL * CELL;
    // Large cells hold both pond and bank, and a resumed run never sees time zero.
    for cell_size in [5, 15] {
        let keys = format!("--set initial.water_level={POND} --set grid.cell_size={cell_size}");
        let out = format!("out{cell_size}");
        valley.run(&out, &format!("{keys} --set time.duration=100"));
        let printed = valley.run(&out, &format!("{keys} --resume"));
        let flood = &valley.summary(&out)["flood"];
        let [all, initial, new] =
            ["area", "initial_area", "new_area"].map(|name| flood[name].as_f64().unwrap());
        assert_eq!((initial, initial + new), (pond, all));
        assert!(new > 0.0, "{flood}");
        assert!(printed.contains("that began wet"), "{printed}");
        let report = valley.text(&format!("{out}/report.html"));
        assert!(report.contains("Newly flooded area"));
    }
}

#[test]
fn on_dry_ground_all_of_the_flood_is_new() {
    let valley = Valley::new();
    assert!(!valley.run("out", "").contains("began wet"));
    let flood = &valley.summary("out")["flood"];
    assert_eq!(flood["initial_area"], 0.0);
    assert_eq!(flood["new_area"], flood["area"]);
}

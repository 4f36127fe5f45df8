//! The examples under `mpirun`, against one process.

use std::process::{Command, Output};

use crate::desk::Desk;

const PROGRAM: &str = env!("CARGO_BIN_EXE_thalweg");

fn scenario(name: &str) -> String {
    format!("{}/scenarios/{name}.toml", env!("CARGO_MANIFEST_DIR"))
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_refuses_a_launch_once() {
    let desk = Desk::new();
    let [first, second] = ["0", "1"].map(|rank| {
        let launch = [
            ("OMPI_COMM_WORLD_RANK", rank),
            ("OMPI_COMM_WORLD_SIZE", "2"),
        ];
        Command::new(PROGRAM)
            .envs(launch)
            .args(["run", &scenario("polder"), "--output"])
            .arg(desk.path("out"))
            .output()
            .unwrap()
    });
    assert!(first.status.code() == Some(2) && text(&first).contains("--features mpi"));
    assert!(text(&second).is_empty() && !desk.path("out").exists());
}

fn text(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

#[cfg(feature = "mpi")]
fn on_two_ranks(desk: &Desk, action: &str, arguments: &[&str]) -> Output {
    let on_this_machine = "--allow-run-as-root --oversubscribe --mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo --timeout 300 -n 2";
    let mut command = Command::new("mpirun");
    command
        .current_dir(desk.path("."))
        .args(on_this_machine.split(' '))
        .args([PROGRAM, action, "--threads", "1"]);
    command
        .args(arguments)
        .output()
        .expect("mpirun is installed")
}

#[test]
#[cfg(feature = "mpi")]
fn two_ranks_agree_with_one_process() {
    for name in ["dam-break", "river", "polder"] {
        let (desk, scenario) = (Desk::new(), scenario(name));
        desk.thalweg(&["run", &scenario, "--output", "one"]).done();
        let output = on_two_ranks(&desk, "run", &[&scenario, "--output", "two"]);
        assert!(output.status.success(), "{}", text(&output));
        let volumes = ["one", "two"].map(|folder| desk.summary(folder)["volume"].clone());
        let figure = |volume: &serde_json::Value, key: &str| volume[key].as_f64().unwrap();
        assert!(figure(&volumes[1], "relative_error").abs() < 1e-10);
        let held = figure(&volumes[0], "initial") + figure(&volumes[0], "inflow");
        assert!(
            (figure(&volumes[1], "final") - figure(&volumes[0], "final")).abs() < 1e-3 * held,
            "{name}: {volumes:?}"
        );
        assert_eq!(
            desk.read("one/gauges.csv").lines().count(),
            desk.read("two/gauges.csv").lines().count()
        );
    }
}

#[test]
#[cfg(feature = "mpi")]
fn a_fault_stops_every_rank_with_one_message() {
    let desk = Desk::new();
    desk.write(
        "s.toml",
        format!(
            "{}[[gauge]]\nname = \"lost\"\nat = [500155, 5000085]\n",
            crate::desk::BASE
        ),
    );
    let output = on_two_ranks(&desk, "run", &["s.toml"]);
    assert_eq!(
        (
            output.status.code(),
            text(&output).matches("on no-data").count()
        ),
        (Some(2), 1),
        "{}",
        text(&output)
    );
}

#[test]
#[cfg(feature = "mpi")]
fn studies_on_two_ranks_give_the_results_of_one_process() {
    use crate::ensemble::{DOOMED, LISTED, lakes};
    let desk = lakes(&format!("{}{DOOMED}", LISTED.trim_end_matches(']')));
    let [calibration, design] = ["calibration", "design"].map(scenario);
    for (action, scenario, summary) in [
        ("ensemble", "s.toml", "ensemble.json"),
        ("verify", "s.toml", "verify.json"),
        ("calibrate", &calibration, "result.json"),
        ("design", &design, "result.json"),
    ] {
        let [one, two] = ["one", "two"].map(|count| format!("{action}-{count}"));
        desk.thalweg(&[action, scenario, "--output", &one]).done();
        let output = on_two_ranks(&desk, action, &[scenario, "--output", &two]);
        assert!(output.status.success(), "{}", text(&output));
        assert_eq!(text(&output).matches("report.html").count(), 1);
        let [one, two] = [one, two].map(|folder| desk.json(&format!("{folder}/{summary}")));
        assert_eq!(one, two);
    }
    let output = on_two_ranks(&desk, "design", &["s.toml"]);
    let refusals = text(&output).matches("add [design]").count();
    assert_eq!((output.status.code(), refusals), (Some(2), 1));
}

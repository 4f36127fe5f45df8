"""The commands as functions, and their results."""

import gc
import html
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import thalweg
import xarray as xr
from models import CHECKOUT, RUST_PROGRAM, WHEEL_PROGRAM, basin, launch, valley


def test_python_and_its_command_give_the_bits_of_the_rust_program() -> None:
    scenario = thalweg.example("dam-break")
    flags = ["--set", "output.precision=f64", "--set", "time.duration=40"]
    for program, folder in ((RUST_PROGRAM, "rust"), (WHEEL_PROGRAM, "wheel")):
        assert launch(program, "run", scenario, "-o", folder, *flags).returncode == 0
    ours = thalweg.run(scenario, set={"output.precision": "f64", "time.duration": 40})
    assert ours.folder == Path("dam-break/dam-break-results").absolute()
    rust = thalweg.Result("rust")
    assert rust.fields["depth"][-1, 50, 100] > 1
    for other in (ours, thalweg.Result("wheel")):
        assert other.summary["volume"] == rust.summary["volume"]
        for name in rust.fields.data_vars:
            assert other.fields[name].values.tobytes() == rust.fields[name].values.tobytes()
        xr.testing.assert_equal(other.maxima, rust.maxima)
        pd.testing.assert_frame_equal(other.gauges, rust.gauges, check_exact=True)
    assert "UTM" in ours.maxima["max_depth"]["crs"].attrs["crs_wkt"]
    assert launch(RUST_PROGRAM, "--version").stdout == f"thalweg {thalweg.__version__}\n"


def test_bad_input_has_the_message_of_the_command() -> None:
    scenario = thalweg.example("design")
    scenario.write_text(scenario.read_text("utf-8").replace("manning", "maning"), "utf-8")
    refused = launch(WHEEL_PROGRAM, "run", scenario)
    assert refused.returncode == 2 and "did you mean `manning`?" in refused.stderr
    for call in (thalweg.run, thalweg.check, thalweg.design, thalweg.Simulation):
        with pytest.raises(thalweg.ScenarioError) as raised:
            call(scenario)
        assert str(raised.value) == refused.stderr.rstrip()


def test_bad_arguments_are_refused_and_leave_no_folder() -> None:
    with pytest.raises(thalweg.ScenarioError, match="threads"):
        thalweg.run(valley(), output="out", threads=-1)
    with pytest.raises(thalweg.ScenarioError, match="no boundary is named `inlt`"):
        thalweg.run(valley(), output="out/deep", set={"boundary.inlt.value": 1})
    with pytest.raises(thalweg.ScenarioError, match="no folder to resume"):
        thalweg.run(valley(), resume=True)
    with pytest.raises(thalweg.ScenarioError, match="no summary.json"):
        thalweg.Result(".")
    assert not Path("out").exists()


def test_warnings_point_at_the_caller() -> None:
    with pytest.warns(thalweg.ModelWarning, match="friction") as caught:
        account = thalweg.check(basin(), set={"friction": None}, preview="map.png")
    assert caught[0].filename == __file__
    assert "No faults were found" in account
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_tables_keep_their_names_and_dates() -> None:
    names = ["NA", "007", "=1", "Brücke, alt"]
    gauges = [{"name": name, "at": [62.5, 12.5]} for name in names]
    start = pd.Timestamp("2024-06-01 08:00", tz="UTC")
    result = thalweg.run(valley(gauge=gauges), set={"time.start": start})
    assert list(result.gauges["gauge"].unique()) == names
    assert result.gauges["date"].iloc[-1] == start + pd.Timedelta(seconds=600)
    assert result.fields["time"][-1] == np.datetime64("2024-06-01T08:10")
    assert result.fields["time_s"][-1] == 600
    middle = result.sections.query("section == 'middle'")["discharge"]
    assert middle.iloc[-1] == pytest.approx(4, rel=0.05)


def test_a_result_follows_its_files_and_never_shows_another_run() -> None:
    first, second = (
        thalweg.run(valley(), output="out", set={"time.duration": t}) for t in (60, 90)
    )
    assert first.fields["time"][-1] == 60 and first.folder.name == "1"
    thalweg.run(valley(), output="out", overwrite=True)
    with pytest.raises(thalweg.ScenarioError, match="replaced"):
        second.gauges  # noqa: B018


def test_a_temporary_folder_goes_with_its_result_but_the_fields_stay() -> None:
    result = thalweg.run(valley())
    folder, fields = result.folder, result.fields
    del result
    gc.collect()
    assert not folder.exists() and not list(Path().iterdir())
    assert fields["depth"].sel(time=600).max() > 0.1


def test_a_notebook_shows_the_report() -> None:
    result = thalweg.run(valley(), set={"output.report": True, "title": 'The "valley"'})
    shown = result._repr_html_() or ""
    assert html.unescape(shown.split('"')[1]) == (result.folder / "report.html").read_text("utf-8")


def test_the_results_of_every_release_open() -> None:
    samples = list(CHECKOUT.glob("tests/samples/checkpoints/*/out"))
    assert samples
    for sample in samples:
        with thalweg.Result(shutil.copytree(sample, sample.parent.name)) as result:
            assert result.fields["time_s"][-1] == result.summary["time"]
            assert result.maxima["max_depth"].max() == pytest.approx(
                result.summary["peaks"]["depth"]["value"], rel=1e-3
            )


def test_compare_maps_the_rise() -> None:
    low, high = (thalweg.run(basin(initial={"water_level": level})) for level in (10.25, 10.5))
    maps = thalweg.compare(low, high).maps
    assert maps["level_change"].max() == pytest.approx(0.25)
    assert maps["extent_change"].max() == 1


def test_calibrate_finds_the_roughness_of_a_twin() -> None:
    truth = thalweg.run(valley(), set={"friction.manning": 0.06}).gauges
    marks = truth.query("time_s > 300")[["gauge", "time_s", "water_level"]][::20]
    parameter = [{"key": "friction.manning", "range": [0.02, 0.1]}]
    scenario = valley(calibration={"observations": marks, "parameter": parameter})
    result = thalweg.calibrate(scenario, output="fit")
    assert result.summary["parameters"]["friction.manning"] == pytest.approx(0.06, rel=0.02)
    assert launch(WHEEL_PROGRAM, "run", "fit/calibrated.toml").returncode == 0


def test_design_sizes_the_pump_or_says_that_none_will_do() -> None:
    scenario = thalweg.example("design")
    capacity = thalweg.design(scenario).summary["parameters"]["structure.station.capacity"]
    assert capacity == pytest.approx(4.73, rel=0.02)
    small = [{"key": "structure.station.capacity", "range": [0, 1], "cost": 1}]
    with pytest.raises(thalweg.RunError) as raised:
        thalweg.design(scenario, set={"design.variable": small})
    assert raised.value.result is not None
    assert raised.value.result.summary["parameters"]["structure.station.capacity"] > 0.99


def test_ensemble_weighs_members_that_are_arrays() -> None:
    members = [
        {"initial.depth": np.zeros((8, 24)), "weight": 3},
        {"initial.depth": np.full((8, 24), 2.0), "weight": 1},
    ]
    maps = thalweg.ensemble(basin(ensemble={"members": members})).maps
    np.testing.assert_allclose(maps["flood_probability"], 0.25)


def test_verify_estimates_the_errors() -> None:
    result = thalweg.verify(valley(), tolerance=0.1)
    assert 0 < abs(result.summary["gauges"]["bridge"]["grid_error"]) < 0.1
    assert {"step_error", "grid_error"} <= set(result.maps)

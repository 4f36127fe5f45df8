"""The Basic Model Interface."""

import inspect
import os
from pathlib import Path
from typing import Any

import bmipy
import numpy as np
import pytest
import thalweg
from models import AREA, BED, COLUMNS, PIXEL, ROWS, python, valley
from thalweg.bmi import Bmi

DEPTH = "land_surface_water__depth"
RAIN = "atmosphere_water__rainfall_volume_flux"
INLET = "boundary_inlet_water__volume_flow_rate"
LATERAL = "source_muhlbach_water__volume_flow_rate"


@pytest.fixture
def model() -> Bmi:
    creek = [{"name": "Mühlbach", "line": [[20, 12], [50, 12]], "discharge": 1}]
    result = thalweg.run(valley(source=creek), set={"output.gauge_interval": 50}, output="out")
    Path("valley.toml").write_text(result.summary["scenario"], "utf-8")
    bmi = Bmi()
    bmi.initialize("valley.toml")
    return bmi


def value(model: Bmi, name: str) -> Any:  # noqa: ANN401
    return model.get_value(name, np.empty(model.get_var_nbytes(name) // 8))


@pytest.mark.usefixtures("model")
def test_bmi_tester_passes(monkeypatch: pytest.MonkeyPatch) -> None:
    Path("model").mkdir()
    Path("valley.toml").rename("model/valley.toml")
    # Its fixtures lie above its tests, where pytest 8 and later no longer look unasked.
    tester = Path(python("-c", "import bmi_tester; print(*bmi_tester.__path__)").strip())
    monkeypatch.setenv("PYTEST_ADDOPTS", f"--confcutdir={tester.as_posix()} -p no:cacheprovider")
    os.chdir("model")
    flags = ["--root-dir", ".", "--config-file", "valley.toml"]
    printed = python("-m", "bmi_tester", "thalweg.bmi:Bmi", *flags)
    assert printed.count(" passed") >= 4 and " failed" not in printed


def test_it_has_every_function_with_the_standard_arguments() -> None:
    assert isinstance(Bmi(), bmipy.Bmi) and len(bmipy.Bmi.__abstractmethods__) == 41
    for name in bmipy.Bmi.__abstractmethods__:
        ours, theirs = (inspect.signature(getattr(it, name)) for it in (Bmi, bmipy.Bmi))
        assert list(ours.parameters) == list(theirs.parameters), name


def test_what_is_set_flows_out_again(model: Bmi) -> None:
    assert model.get_input_var_names() == (RAIN, INLET, LATERAL)
    assert (value(model, INLET), value(model, LATERAL)) == (4, 1)
    model.set_value(INLET, np.array([6.0]))
    model.get_value_ptr(LATERAL)[:] = 3
    model.set_value_at_indices(RAIN, np.arange(BED.size // 2), np.full(BED.size // 2, 1500.0))
    depth, updates = model.get_value_ptr(DEPTH), 0
    while model.get_current_time() < model.get_end_time():
        model.update()
        updates += 1
        assert model.get_current_time() == 50 * updates
    rain = 1.5 / 3600 * AREA / 2
    outflow = -value(model, "section_outlet_water__volume_flow_rate")
    assert outflow == pytest.approx(6 + 3 + rain, rel=0.01)
    assert value(model, RAIN).mean() == pytest.approx(750)
    np.testing.assert_array_equal(depth, value(model, DEPTH))
    at_gauge = model.get_value_at_indices(DEPTH, np.empty(1), np.array([2 * COLUMNS + 12]))
    level = value(model, "gauge_bridge_water_surface__elevation")
    assert at_gauge > 0.1 and level == pytest.approx(BED[2, 12] + at_gauge)


def test_the_grid_is_the_terrain(model: Bmi) -> None:
    assert list(model.get_grid_shape(0, np.empty(2, int))) == [ROWS, COLUMNS]
    assert list(model.get_grid_origin(0, np.empty(2))) == [PIXEL / 2] * 2
    np.testing.assert_array_equal(value(model, "land_surface__elevation"), BED.ravel())
    faces = model.get_grid_face_count(0)
    ends = model.get_grid_edge_nodes(0, np.empty(2 * model.get_grid_edge_count(0), int))
    edges = model.get_grid_face_edges(0, np.empty(4 * faces, int)).reshape(-1, 4)
    corners = model.get_grid_face_nodes(0, np.empty(4 * faces, int)).reshape(-1, 4)
    sides = np.sort(np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1))
    np.testing.assert_array_equal(ends.reshape(-1, 2)[edges], sides)


def test_misuse_is_named(model: Bmi) -> None:
    with pytest.raises(thalweg.ScenarioError, match=INLET):
        model.get_var_units("inlet")
    with pytest.raises(thalweg.ScenarioError, match="cannot be set"):
        model.set_value(DEPTH, BED)
    with pytest.raises(thalweg.ScenarioError, match="192 values"):
        model.set_value(RAIN, np.ones(3))
    with pytest.raises(thalweg.ScenarioError, match="time.duration"):
        model.update_until(601)
    model.finalize()
    with pytest.raises(thalweg.RunError, match="initialize"):
        model.update()

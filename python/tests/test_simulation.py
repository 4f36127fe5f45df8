"""Stepping and steering."""

import gc
import os
from pathlib import Path

import numpy as np
import pytest
import thalweg
from models import AREA, BED, basin, valley


def test_its_steps_are_those_of_a_run() -> None:
    result, simulation, steps = thalweg.run(valley()), thalweg.Simulation(valley()), 0
    while not simulation.is_finished:
        simulation.step()
        steps += 1
    last = result.fields.isel(time=-1)
    assert steps == result.summary["steps"]
    np.testing.assert_array_equal(simulation.depth, last["depth"])
    np.testing.assert_array_equal(simulation.water_level, last["water_level"])
    wet = simulation.depth > 0.01
    np.testing.assert_array_equal(simulation.velocity_x[wet], last["velocity_x"].to_numpy()[wet])
    np.testing.assert_array_equal(simulation.fields()["velocity_y"], last["velocity_y"])
    assert simulation.gauges["bridge"] == pytest.approx(result.gauges["water_level"].iloc[-1])
    assert simulation.sections["inlet"] == pytest.approx(4)


def test_it_lands_on_a_time_and_takes_new_values() -> None:
    simulation = thalweg.Simulation(valley())
    simulation.advance_to(100.25)
    assert simulation.time == 100.25
    simulation.set_value("inlet", 8)
    simulation.advance_to(1e9)
    assert simulation.time == simulation.duration == 600
    assert simulation.volume["inflow"] == pytest.approx(4 * 100.25 + 8 * 499.75, rel=1e-6)
    assert abs(simulation.volume["relative_error"]) < 1e-10


def test_views_are_not_copies_and_keep_their_values() -> None:
    simulation = thalweg.Simulation(valley())
    simulation.advance_to(60)
    names = ("depth", "velocity_x", "velocity_y")
    kept = [getattr(simulation, name)[1:] for name in names]
    copies = [view.copy() for view in kept]
    for name, view in zip(names, kept, strict=True):
        assert np.shares_memory(view, getattr(simulation, name)) and not view.flags.writeable
    simulation.advance_to(120)

    untouched = thalweg.Simulation(valley())
    for time in (60, 120):
        untouched.advance_to(time)
    np.testing.assert_array_equal(simulation.depth, untouched.depth)

    simulation.set_water_level(BED + 1)
    last = simulation.depth
    del simulation
    gc.collect()
    thalweg.Simulation(valley()).advance_to(30)
    np.testing.assert_array_equal(kept, copies)
    np.testing.assert_allclose(last, 1)


@pytest.mark.parametrize("cell_size", [5])
def test_rain_falls_where_it_is_set(cell_size: int) -> None:
    simulation = thalweg.Simulation(basin(grid={"cell_size": cell_size}))
    rates = np.zeros(BED.shape)
    rates[4:, 12:] = 36
    simulation.set_rain(rates)
    simulation.advance_to(1)
    north_east = (simulation.y[:, None] > 20) & (simulation.x > 60)
    assert simulation.depth[north_east].sum() > 0.95 * simulation.depth.sum() > 0
    simulation.advance_to(100)
    simulation.set_rain(72)
    simulation.advance_to(200)
    assert simulation.volume["final"] == pytest.approx(AREA * (0.001 / 4 + 0.002), rel=1e-6)


def test_an_xarray_is_set_by_its_coordinates() -> None:
    simulation = thalweg.Simulation(basin())
    bed = simulation.fields()["bed"]
    simulation.set_water_level(bed.sortby("y", ascending=False).T + 1)
    np.testing.assert_allclose(simulation.depth, 1)
    with pytest.raises(thalweg.ScenarioError, match="pixels along x"):
        simulation.set_water_level(bed.assign_coords(x=bed["x"] + 5))


def test_a_refused_change_changes_nothing() -> None:
    simulation = thalweg.Simulation(valley())
    with pytest.raises(thalweg.ScenarioError, match="`boundary.inlet`"):
        simulation.set_value("inlt", 1)
    with pytest.raises(thalweg.ScenarioError, match="NaN"):
        simulation.set_value("inlet", np.nan)
    with pytest.raises(thalweg.ScenarioError, match=r"rain at \[0, 0\]"):
        simulation.set_rain(-BED)
    with pytest.raises(thalweg.ScenarioError, match="shape"):
        simulation.set_water_level(BED.T)
    with pytest.raises(thalweg.ScenarioError, match="NaN"):
        simulation.advance_to(np.nan)
    simulation.advance_to(10)
    assert simulation.volume["inflow"] == pytest.approx(40, rel=1e-6)


def test_it_reads_its_terrain_from_another_working_folder() -> None:
    simulation = thalweg.Simulation(thalweg.example("river"))
    before = simulation.fields()["bed"]
    os.chdir(Path.cwd().parent)
    assert simulation.fields()["bed"].equals(before)

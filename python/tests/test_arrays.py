"""Arrays in place of files."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import thalweg
import xarray as xr
from models import AREA, BED, COLUMNS, PIXEL, ROWS, basin, valley

X, Y = ((np.arange(count) + 0.5) * PIXEL for count in (COLUMNS, ROWS))
START = "2024-06-01 08:00"


def inflow(scenario: dict[str, Any], **changes: object) -> float:
    simulation = thalweg.Simulation(scenario, set=changes)
    simulation.advance_to(600)
    return simulation.volume["inflow"]


def test_an_array_starts_in_the_south_west_and_its_mask_is_outside() -> None:
    bed = np.ma.masked_array(BED, mask=BED > 10.75)
    depth = np.random.default_rng(1).random(BED.shape)
    scenario = basin(initial={"depth": depth})
    fields = thalweg.Simulation(scenario, set={"terrain.elevation": bed}).fields()
    np.testing.assert_array_equal(fields["bed"], bed.filled(np.nan))
    np.testing.assert_array_equal(fields["depth"], np.where(bed.mask, np.nan, depth))
    np.testing.assert_array_equal(fields["x"], X)


def test_an_xarray_goes_by_its_coordinates_and_keeps_its_crs() -> None:
    terrain = xr.DataArray(
        BED, {"y": Y + 5e6, "x": X + 5e5}, attrs={"crs": "EPSG:32611", "a": None}
    )
    turned = terrain.sortby("y", ascending=False).transpose("x", "y")
    first = thalweg.run(basin(terrain={"elevation": turned}, initial={"water_level": 10.2}))
    np.testing.assert_array_equal(first.fields["bed"], BED)
    assert "zone 11N" in first.fields["crs"].attrs["crs_wkt"]

    # A result is an input.
    last = first.fields.isel(time=-1)
    scenario = basin(terrain={"elevation": last["bed"]}, initial={"depth": last["depth"]})
    again = thalweg.Simulation(scenario).fields()
    np.testing.assert_array_equal(again["depth"], last["depth"])
    assert "zone 11N" in again["crs"].attrs["crs_wkt"]


def test_an_array_lies_on_the_terrain_of_a_file() -> None:
    scenario = thalweg.example("river")
    bed = thalweg.Simulation(scenario).fields()["bed"].to_numpy()
    zones = np.ones(bed.shape, dtype=int)
    changes = {"initial.water_level": bed + 1, "friction.zones": zones, "grid": None}
    np.testing.assert_allclose(thalweg.Simulation(scenario, set=changes).depth, 1)


@pytest.mark.parametrize(
    "series",
    [
        np.array([[0, 0], [600, 8]]),
        pd.Series([0, 8], index=[0, 600]),
        pd.Series([0, 8], index=pd.to_timedelta([0, 10], unit="min")),
        pd.Series([0, 8], index=pd.date_range(START, periods=2, freq="10min")),
        pd.DataFrame({"minutes": [0, 10], "flow (m3/s)": [0, 8]}),
        xr.DataArray([0, 8], {"time": pd.date_range(START, periods=2, freq="10min")}),
        xr.DataArray([0, 8000], [("t", [0, 10], {"units": "min"})], attrs={"units": "l/s"}),
        xr.DataArray([0, 8], {"time": [0, 600]}, attrs={"units": "m3 s-1"}),
        xr.Dataset({"flow": ("seconds", [0, 8])}, {"seconds": [0, 600]}),
        np.float32(4),
        xr.DataArray(4.0),
    ],
)
def test_every_form_of_a_series_brings_the_same_water(series: object) -> None:
    scenario = basin(source=[{"at": [60, 12], "discharge": series}])
    assert inflow(scenario, **{"time.start": START}) == pytest.approx(2400, rel=1e-6)


@pytest.mark.parametrize("times", [[0, 300, 600], pd.date_range(START, periods=3, freq="5min")])
def test_grids_of_rain(times: object) -> None:
    rates = np.zeros((3, ROWS, COLUMNS))
    rates[0, :, :12] = 72
    rain = xr.DataArray(rates, {"time": times, "y": Y, "x": X}, attrs={"units": "mm/h"})
    fallen = inflow(basin(rain={"rate": rain}), **{"time.start": START})
    assert fallen == pytest.approx(0.006 * AREA / 2, rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"friction.manning": np.ones((3, 4))}, r"friction.manning.*\(3, 4\).*\(8, 24\)"),
        ({"friction.manning": -BED}, "friction.manning"),
        ({"friction.manning": np.full(BED.shape, "a")}, "does not hold numbers"),
        ({"friction.manning": {0.03}}, "cannot hold a set"),
        ({"rain.rate": np.ones((2, 8, 24))}, "time, y and x"),
        ({"boundary.inlet.value": np.ones(5)}, "pair"),
        ({"boundary.inlet.value": pd.Series([1, np.nan, 1], index=[0, 300, 600])}, "max_gap"),
        ({"terrain.pixel_size": None}, "size of its pixels"),
    ],
)
def test_a_bad_array_is_named(changes: dict[str, object], message: str) -> None:
    with pytest.raises(thalweg.ScenarioError, match=message):
        thalweg.run(valley(), set=changes, output="out")
    assert not Path("out").exists()


def test_a_run_of_arrays_resumes_unless_they_have_changed() -> None:
    fixed = {"time.step": 2}
    whole = thalweg.run(valley(), set=fixed)
    thalweg.run(valley(), set=fixed | {"time.duration": 300}, output="out")
    with pytest.raises(thalweg.ScenarioError, match="terrain.elevation"):
        thalweg.run(
            valley(), set={**fixed, "terrain.elevation": BED + 1}, output="out", resume=True
        )
    resumed = thalweg.run(valley(), set=fixed, output="out", resume=True)
    assert resumed.summary["volume"] == whole.summary["volume"]
    assert len(list(Path("out/inputs").iterdir())) == 1

"""A model that its caller steps and steers."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Store, floats
from ._console import PERIOD, Console, attend
from ._errors import ScenarioError
from ._grid import Grid
from ._result import Scratch
from ._scenario import Changes, Scenario, prepare

if TYPE_CHECKING:
    import xarray as xr

FIELDS = {
    "depth": "m",
    "water_level": "m",
    "velocity_x": "m s-1",
    "velocity_y": "m s-1",
    "bed": "m",
}


class Simulation:
    """A scenario in motion, from time zero. It writes no results.

    `scenario`, `set`, `threads` and `quiet` are as for `run`.

    Its arrays are indexed `[row, column]` from the south-west, and lie on the grid's cells. These
    are the terrain's pixels unless the scenario has a `grid.cell_size`. Such a larger cell may hold
    several bodies of water, and the arrays show only the main one; `fields` shows them all.
    """

    def __init__(
        self,
        scenario: Scenario,
        *,
        set: Changes = None,
        threads: int | None = None,
        quiet: bool = False,
    ) -> None:
        if threads is not None and threads < 0:
            raise ScenarioError(f"threads cannot be {threads}; leave it out for all cores")
        # Subgrid terrain and grids of rain are read again as the run goes on.
        self._scratch, self._quiet = Scratch(), quiet
        prepared = prepare(scenario, set, Store(self._scratch.path))
        host = _native.Host(prepared.text)
        # The working folder may change meanwhile, but messages name files as the command would.
        here = "" if prepared.path.is_absolute() else os.path.join(os.getcwd(), "")
        start = partial(host.start, prepared.path.absolute(), prepared.changes, threads)
        try:
            self._native, _ = attend(host, start, quiet=quiet, writes=False)
        except ScenarioError as error:
            raise ScenarioError(str(error).replace(f" {here}", " ")) from None
        self._about = json.loads(self._native.description())
        self._pixels, self._cells = (Grid.parse(self._about[it]) for it in ("pixels", "cells"))

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self._native.time()

    @property
    def duration(self) -> float:
        """The time at which the run ends, s."""
        return float(self._about["duration"])

    @property
    def is_finished(self) -> bool:
        """Whether `time` has reached `duration`."""
        return self.time >= self.duration

    def step(self) -> None:
        """Takes one step of its own choosing, unless the run is finished."""
        self._native.step()

    def advance_to(self, time: float) -> None:
        """Steps until `time`, s, and lands on it, or on the end of the run if that comes first.

        It does nothing for a time that has passed. After Ctrl-C or a `RunError` the simulation
        stands at its last good step.
        """
        if math.isnan(time):
            raise ScenarioError("the time to advance to is NaN; give a number of seconds")
        console = Console(self._quiet)
        try:
            while line := self._native.advance(time, PERIOD):
                console.progress(line)
        finally:
            console.clear()

    @property
    def depth(self) -> NDArray[np.float64]:
        """Each cell's volume over its area, m; 0 outside the model.

        It is the simulation's own memory, and read-only. An array that is kept through a step keeps
        its values, at the cost of a copy.
        """
        return np.asarray(self._native.cells(0))

    @property
    def velocity_x(self) -> NDArray[np.float32]:
        """The depth-averaged velocity along x, m/s. It is lent like `depth`."""
        return np.asarray(self._native.cells(1))

    @property
    def velocity_y(self) -> NDArray[np.float32]:
        """The depth-averaged velocity along y, m/s. It is lent like `depth`."""
        return np.asarray(self._native.cells(2))

    @property
    def water_level(self) -> NDArray[np.float64]:
        """The level in each cell, m; the bed where it is dry, and NaN outside. It is computed."""
        return np.asarray(self._native.cell_levels())

    @property
    def x(self) -> NDArray[np.float64]:
        """The centres of the columns of cells, in map coordinates."""
        return self._cells.x

    @property
    def y(self) -> NDArray[np.float64]:
        """The centres of the rows of cells, rising."""
        return self._cells.y

    @property
    def gauges(self) -> dict[str, float]:
        """The water level at each gauge, m. A dry gauge's level is its bed."""
        return dict(zip(self._about["gauges"], self._native.gauge_levels(), strict=True))

    @property
    def sections(self) -> dict[str, float]:
        """The discharge of each section, boundary and structure in the last step, m³/s."""
        return dict(zip(self._about["discharges"], self._native.discharges(), strict=True))

    @property
    def volume(self) -> dict[str, float]:
        """The ledger so far: `initial`, `final`, `inflow`, `outflow` in m³, `relative_error`."""
        return dict(self._native.volume())

    def fields(self) -> xr.Dataset:
        """A copy of the flow now, on the terrain's pixels, like one record of `Result.fields`."""
        import xarray as xr

        fields = xr.Dataset(coords={"x": self._pixels.x, "y": self._pixels.y, "time_s": self.time})
        mapping = {}
        if wkt := self._about["crs_wkt"]:
            fields.coords["crs"] = ((), 0, {"crs_wkt": wkt})
            mapping = {"grid_mapping": "crs"}
        for (name, units), values in zip(FIELDS.items(), self._native.fields(), strict=True):
            fields[name] = (("y", "x"), np.asarray(values), {"units": units, **mapping})
        return fields

    def set_value(self, name: str, value: float) -> None:
        """Holds a boundary, a source or a gate at `value` from now on, in place of its series.

        The value is in m³/s, m or m/s, and the scenario's `scale` is not applied. Where two kinds
        share a name, write `boundary.NAME`, `source.NAME` or `structure.NAME`.
        """
        self._native.set_value(name, value)

    def set_rain(self, rate: ArrayLike) -> None:
        """Lets this rain fall from now on, in mm/h: one rate, or one for each terrain pixel."""
        if np.ndim(rate) == 0:
            self._native.set_rain(float(floats("the rain", rate)))
        else:
            self._send("the rain", rate, self._native.set_rain_grid)

    def set_water_level(self, levels: ArrayLike) -> None:
        """Replaces the water, from a level in m for each terrain pixel. NaN is dry."""
        self._send("the water level", levels, self._native.set_water_level)

    def _send(
        self, what: str, grid: ArrayLike, to: Callable[[tuple[int, int], bytes], None]
    ) -> None:
        values = floats(what, self._south_first(what, grid))
        if values.shape != self._pixels.shape:
            raise ScenarioError(
                f"{what} has the shape {values.shape}; give one value for each of the terrain's "
                f"{self._pixels.shape} rows and columns"
            )
        to(self._pixels.shape, values.tobytes())

    def _south_first(self, what: str, grid: ArrayLike) -> ArrayLike:
        """An xarray goes by its coordinates, since a raster's rows mostly start in the north."""
        if not {"x", "y"} <= set(getattr(grid, "coords", ())):
            return grid
        import xarray as xr

        ordered = xr.DataArray(grid).sortby(["y", "x"]).transpose("y", "x", ...)
        pixels = self._pixels
        for axis, own, size in zip("xy", (pixels.x, pixels.y), pixels.spacing, strict=True):
            given = ordered[axis].to_numpy()
            if given.shape != own.shape or np.abs(given - own).max() > 0.02 * size:
                raise ScenarioError(
                    f"{what} is not on the terrain's pixels along {axis}; "
                    "resample it, as with `.interp_like(simulation.fields())`"
                )
        return ordered.to_numpy()

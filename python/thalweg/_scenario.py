"""From a path or a dict, and its changes, to what the program takes."""

from __future__ import annotations

import datetime
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native, _toml
from ._arrays import Store
from ._errors import ScenarioError
from ._grid import Grid

AnyPath: TypeAlias = str | os.PathLike[str]
Scenario: TypeAlias = AnyPath | Mapping[str, Any]
Changes: TypeAlias = Mapping[str, Any] | None

# At these keys an array of two dimensions is a raster. At any other it is pairs or points.
_FIELD = re.compile(
    r"(^|\.)(terrain\.elevation|friction\.(manning|zones|shallow\.manning)|infiltration\.\w+"
    r"|initial\.(depth|water_level|velocity_[xy]))(\.file)?$"
)


@dataclass(frozen=True)
class Prepared:
    """A scenario's file, or the text that stands for it, and each `--set`."""

    path: Path
    text: str | None
    changes: list[str]


def prepare(scenario: Scenario, changes: Changes, store: Store) -> Prepared:
    """Arrays that need a file go to `store`."""
    if not isinstance(scenario, str | os.PathLike | Mapping):
        raise TypeError(f"a scenario is a path or a dict, and not a {type(scenario).__name__}")
    if not isinstance(changes, Mapping | None):
        raise TypeError("`set` is a dict, such as {'friction.manning': 0.03}")
    return _Translation(scenario, changes or {}, store).prepared()


class _Translation:
    def __init__(
        self, scenario: Scenario, changes: Mapping[str, Any], store: Store, *, whole: bool = True
    ) -> None:
        self._scenario, self._changes, self._store = scenario, changes, store
        # Bare fields lie on the terrain's pixels, which a first pass finds without them.
        self._whole = whole

    def prepared(self) -> Prepared:
        changes = [
            f"{key}={'' if value is None else _toml.inline(self._plain(key, value))}"
            for key, value in self._changes.items()
        ]
        if isinstance(self._scenario, Mapping):
            return Prepared(
                Path("scenario"), _toml.document(self._table("", self._scenario)), changes
            )
        return Prepared(Path(self._scenario), None, changes)

    def _table(self, prefix: str, table: Mapping[Any, object]) -> dict[str, object]:
        given = ((str(name), value) for name, value in table.items() if value is not None)
        return {name: self._plain(prefix + name, value) for name, value in given}

    def _plain(self, key: str, value: object) -> object:
        if isinstance(value, np.datetime64):
            return str(value.astype("datetime64[ms]"))
        if isinstance(value, datetime.timedelta | np.timedelta64):
            return float(np.timedelta64(value) / np.timedelta64(1, "s"))
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, str | int | float | datetime.date):
            return value
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, list | tuple):
            return [self._plain(key, item) for item in value]
        if hasattr(value, "data_vars"):
            return self._store.labelled(key, value)
        if isinstance(value, Mapping):
            return self._table(f"{key}.", value)
        if hasattr(value, "dims") and (np.ndim(array := np.asarray(value)) == 0 or _is_bare(value)):
            value = array
        if isinstance(value, np.ndarray):
            return self._array(key, value)
        return self._store.labelled(key, value)

    def _array(self, key: str, values: NDArray[Any]) -> object:
        if values.ndim > 2:
            raise ScenarioError(
                f"{key}: an array of {values.ndim} dimensions has no times or place; "
                "give an xarray.DataArray with the coordinates time, y and x"
            )
        if values.ndim < 2 or not _FIELD.search(key):
            return self._plain(key, values.tolist())
        if "terrain.elevation" in key:
            return self._store.labelled(key, self._bare_terrain(key, values))
        if not self._whole:
            return 0
        return self._store.labelled(key, self._store.field(key, values, self._pixels))

    def _bare_terrain(self, key: str, heights: NDArray[Any]) -> object:
        sizes = (self._stated("terrain", "pixel_size"), self._stated("grid", "cell_size"))
        size = next((it for it in sizes if it is not None), None)
        if not isinstance(size, int | float | np.number) or not 0 < size < math.inf:
            raise ScenarioError(
                f"{key}: an array does not tell the size of its pixels; set terrain.pixel_size "
                "to a number of metres, or give an xarray.DataArray with x and y"
            )
        grid = Grid((heights.shape[0], heights.shape[1]), (0.0, 0.0), (float(size), float(size)))
        terrain = self._store.field(key, heights, grid, units="m")
        return terrain if self._stated("terrain", "crs") else terrain.assign_attrs(crs="local")

    def _stated(self, table: str, name: str) -> object:
        own = self._scenario.get(table) if isinstance(self._scenario, Mapping) else None
        own = self._changes.get(table, own)
        value = own.get(name) if isinstance(own, Mapping) else None
        return self._changes.get(f"{table}.{name}", value)

    @cached_property
    def _pixels(self) -> Grid:
        first = _Translation(self._scenario, self._changes, self._store, whole=False).prepared()
        return Grid.parse(json.loads(_native.Host(first.text).terrain(first.path, first.changes)))


def _is_bare(array: object) -> bool:
    """Whether it is an xarray with no coordinates."""
    return not getattr(array, "coords", True)

"""Arrays as files, so that they meet the same readers and checks as any other input."""

from __future__ import annotations

import contextlib
import hashlib
import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ScenarioError
from ._grid import Grid

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Store:
    """A folder of inputs. Each is named by its contents, so none replaces another."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()
        self._new_files: list[Path] = []
        self._new_folders: list[Path] = []

    def discard(self) -> None:
        """Removes what this store has made."""
        for file in self._new_files:
            file.unlink(missing_ok=True)
        for folder in self._new_folders:
            with contextlib.suppress(OSError):
                folder.rmdir()

    def field(self, key: str, values: NDArray[Any], grid: Grid, **axis: str) -> xr.DataArray:
        """Gives a bare array, south first, its place."""
        import xarray as xr

        if values.shape != grid.shape:
            raise ScenarioError(
                f"{key}: the array has {values.shape} rows and columns, and the terrain has "
                f"{grid.shape}; for another grid, give an xarray.DataArray with x and y"
            )
        coordinates = {"y": ("y", grid.y, axis), "x": ("x", grid.x, axis)}
        return xr.DataArray(floats(key, values), dims=("y", "x"), coords=coordinates)

    def labelled(self, key: str, value: object) -> object:
        """What stands in a scenario for an object of xarray or pandas."""
        import pandas as pd
        import xarray as xr

        if isinstance(value, xr.DataArray) and value.ndim == 1:
            axis = value[value.dims[0]]
            units = (axis.attrs.get("units"), value.attrs.get("units"))
            return self._series(key, value.to_series(), *units)
        if isinstance(value, xr.Dataset) and len(value.sizes) == 1:
            return self._table(key, value.to_dataframe())
        if isinstance(value, xr.DataArray | xr.Dataset):
            return self._grids(key, value)
        if isinstance(value, pd.Series):
            return self._series(key, value, None, value.attrs.get("units"))
        if isinstance(value, pd.DataFrame):
            return self._table(key, value)
        raise ScenarioError(
            f"{key}: a scenario cannot hold a {type(value).__name__}; "
            "give a number, text, a path, a list, a dict or an array"
        )

    def _series(
        self, key: str, series: pd.Series[Any], time_unit: str | None, unit: str | None
    ) -> object:
        import pandas as pd

        times, values = series.index, floats(key, series.to_numpy(dtype=object, na_value=np.nan))
        if isinstance(times, pd.TimedeltaIndex):
            times, time_unit = times.total_seconds(), None
        is_number = pd.api.types.is_numeric_dtype(times)
        if is_number and not (time_unit or unit or np.isnan(values).any()):
            return np.column_stack([times, values]).tolist()
        heading = f"time ({time_unit or 's'})" if is_number else "date"
        column = f"value ({unit})" if unit else "value"
        return self._table(key, pd.DataFrame({heading: times, column: values}))

    def _table(self, key: str, table: pd.DataFrame) -> str:
        import pandas as pd

        if isinstance(table.index, pd.TimedeltaIndex):
            table = table.set_axis(table.index.total_seconds().rename("time (s)"))
        # An index of whole numbers with no name only counts the rows.
        counts = table.index.names == [None] and pd.api.types.is_integer_dtype(table.index)
        text = table.to_csv(index=not counts, lineterminator="\n")
        return self._keep(key, "csv", text.encode())

    def _grids(self, key: str, grids: xr.DataArray | xr.Dataset) -> str:
        import xarray as xr

        if isinstance(grids, xr.DataArray):
            grids = grids.to_dataset(name=grids.name if isinstance(grids.name, str) else "values")
        dataset = grids.copy()
        dataset.attrs = _storable(dataset.attrs)
        for name, variable in dataset.variables.items():
            links = {it: variable.encoding.get(it) for it in ("grid_mapping", "bounds")}
            variable.attrs = _storable(links | variable.attrs)
            # The packing of the file that it came from may not fit its values any more.
            variable.encoding = {}
            if name == "time" and variable.dtype.kind in "iuf":
                variable.attrs.setdefault("units", "seconds")
        with tempfile.TemporaryDirectory(prefix="thalweg-") as folder:
            file = Path(folder, "grids.nc")
            try:
                dataset.to_netcdf(file, engine="h5netcdf")
            except (TypeError, ValueError) as error:
                raise ScenarioError(f"{key}: the array is no grid of numbers: {error}") from error
            return self._keep(key, "nc", file.read_bytes())

    def _keep(self, key: str, suffix: str, contents: bytes) -> str:
        stem = re.sub(r"[^\w.]", "_", key, flags=re.ASCII)[-60:]
        path = self._folder / f"{stem}-{hashlib.sha256(contents).hexdigest()[:16]}.{suffix}"
        try:
            if not path.is_file() or path.stat().st_size != len(contents):
                self._new_folders += [it for it in path.parents if not it.exists()]
                self._folder.mkdir(parents=True, exist_ok=True)
                self._new_files.append(path)
                path.write_bytes(contents)
        except OSError as error:
            raise ScenarioError(
                f"{key}: cannot write {path}: {error.strerror}; choose another output folder"
            ) from error
        return str(path)


def floats(key: str, values: object) -> NDArray[np.float64]:
    """An array of doubles, with NaN where it was masked."""
    try:
        return np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)
    except (TypeError, ValueError) as error:
        raise ScenarioError(f"{key}: the array does not hold numbers: {error}") from error


def _storable(attributes: dict[Any, Any]) -> dict[Any, Any]:
    return {
        name: value
        for name, value in attributes.items()
        if isinstance(value, str | int | float | np.number | np.ndarray | list | tuple)
        and np.asarray(value).dtype.kind in ("U" if isinstance(value, str) else "iuf")
    }

"""A folder of results, read when asked for."""

from __future__ import annotations

import html
import json
import os
import shutil
import tempfile
import weakref
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import ScenarioError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from typing_extensions import Self

_FORMAT = 1
# The file that each command writes last, and its maps.
_SUMMARIES = {
    "summary.json": "maxima.nc",
    "comparison.json": "difference.nc",
    "verify.json": "verify.nc",
    "ensemble.json": "ensemble.nc",
    "result.json": None,
}


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="thalweg-"))
        self._removal = weakref.finalize(self, _remove, self.path, os.getpid())

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a result in a temporary folder cannot be copied; give the run an `output`")


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def read_summary(folder: Path) -> tuple[str, bytes] | None:
    """The name and the contents of the file that says what a folder holds."""
    for name in _SUMMARIES:
        if (folder / name).is_file():
            return name, (folder / name).read_bytes()
    return None


class Result:
    """What a command has written. `Result(folder)` opens one of any earlier run or study.

    In a notebook it shows its report. It follows its files if a later run moves them to
    `earlier/N`. `close`, or the end of a `with` block, lets go of `fields.nc`.
    """

    summary: dict[str, Any]
    """`summary.json`, or the JSON file of a study."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).absolute()
        self._scratch: Scratch | None = None
        found = read_summary(self._folder)
        if found is None:
            raise ScenarioError(
                f"{folder}: it holds no summary.json; give the folder of a run that has ended"
            )
        self._mark = found
        try:
            self.summary = json.loads(found[1])
            is_newer = self.summary.get("format", _FORMAT) > _FORMAT
        except (ValueError, TypeError, AttributeError) as error:
            raise ScenarioError(f"{Path(folder, found[0])}: it is damaged; run it again") from error
        if is_newer:
            raise ScenarioError(f"{folder}: its format is newer than this; install a newer thalweg")

    @staticmethod
    def _written(folder: Path, scratch: Scratch | None) -> Result:
        result = Result(folder)
        result._scratch = scratch
        return result

    @property
    def folder(self) -> Path:
        """Where the files are."""
        if read_summary(self._folder) == self._mark:
            return self._folder
        for moved in self._folder.glob("earlier/*"):
            if read_summary(moved) == self._mark:
                return moved
        raise ScenarioError(
            f"{self._folder}: these results have been replaced; give each run its own `output`"
        )

    @cached_property
    def fields(self) -> xr.Dataset:
        """The flow on (time, y, x), which is read as it is used.

        `time` holds dates if the scenario has a start, and else seconds, as `time_s` always does.
        """
        fields = self._grids("fields.nc", keep_open=self._scratch is None)
        seconds = ("time", fields["time"].to_numpy(), {"units": "s"})
        if not self.summary.get("start"):
            return fields.assign_coords(time=seconds, time_s=seconds)
        import xarray as xr

        dates = xr.decode_cf(fields[["time"]])["time"].variable
        return fields.assign_coords(time=dates, time_s=seconds)

    @cached_property
    def maxima(self) -> xr.Dataset:
        """A run's peaks, arrival time, duration and hazard, on (y, x)."""
        return self._grids("maxima.nc")

    @cached_property
    def maps(self) -> xr.Dataset:
        """The grids of `compare`, `verify` or `ensemble` on (y, x). For a run they are `maxima`."""
        name = _SUMMARIES[self._mark[0]]
        if name is None:
            raise ScenarioError(f"{self.folder}: this study has no maps; run the scenario in it")
        return self._grids(name)

    @cached_property
    def gauges(self) -> pd.DataFrame:
        """`gauges.csv`, with a row for each time and gauge."""
        return self._table("gauges.csv", "gauge")

    @cached_property
    def sections(self) -> pd.DataFrame:
        """`sections.csv`, with a row for each time and each section, boundary or structure."""
        return self._table("sections.csv", "section")

    def close(self) -> None:
        """Closes `fields`, which opens again when it is next asked for."""
        self.__dict__.pop("fields", None)
        if "_open" in self.__dict__:
            self.__dict__.pop("_open").close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"thalweg.Result({str(self._folder)!r})"

    def _repr_html_(self) -> str | None:
        report = self.folder / "report.html"
        if not report.is_file():
            return None
        page = html.escape(report.read_text(encoding="utf-8"))
        return f'<iframe srcdoc="{page}" style="width:100%;height:48rem;border:0"></iframe>'

    def _file(self, name: str) -> Path:
        folder = self.folder
        # On Windows the newest fields wait there while a viewer holds the older ones.
        for path in (folder / ".thalweg" / "waiting" / name, folder / name):
            if path.is_file():
                return path
        remedy = 'add "netcdf" to output.formats' if name.endswith(".nc") else "put it back"
        if self._mark[0] != "summary.json" and name != _SUMMARIES[self._mark[0]]:
            remedy = "only a run has that, and a study has `summary` and `maps`"
        raise ScenarioError(f"{folder}: it holds no {name}; {remedy}")

    def _grids(self, name: str, *, keep_open: bool = False) -> xr.Dataset:
        import xarray as xr

        grids = xr.open_dataset(
            self._file(name), engine="h5netcdf", decode_times=False, decode_timedelta=False
        )
        if keep_open:
            self._open = grids
        else:
            with grids:
                grids.load()
        return grids.set_coords("crs") if "crs" in grids else grids

    def _table(self, name: str, column: str) -> pd.DataFrame:
        import pandas as pd

        table = pd.read_csv(
            self._file(name),
            dtype={column: str},
            keep_default_na=False,
            float_precision="round_trip",
        )
        # The quote only keeps a spreadsheet from taking the name for a formula.
        table[column] = table[column].str.replace(r"^'(?=[=+@-])", "", regex=True)
        table = table.astype({it: float for it in table.columns if it not in (column, "date")})
        if "date" in table:
            table["date"] = pd.to_datetime(table["date"], format="ISO8601")
        return table

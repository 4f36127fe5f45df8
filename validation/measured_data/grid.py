"""Regular grids and their ESRI ASCII files. Arrays have the north row first; NaN is no data."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .tables import Floats, read_numbers

NO_DATA = "-9999"


@dataclass(frozen=True)
class Grid:
    columns: int
    rows: int
    west: float
    south: float
    dx: float
    dy: float

    def centres(self) -> tuple[Floats, Floats]:
        x = self.west + self.dx * (np.arange(self.columns) + 0.5)
        y = self.south + self.dy * (np.arange(self.rows)[::-1] + 0.5)
        every_x, every_y = np.meshgrid(x, y)
        return every_x, every_y

    def inside(self, polygon: Floats) -> NDArray[np.bool_]:
        """The cells whose centres lie in a polygon, given as rows of x and y."""
        x, y = self.centres()
        inside = np.zeros(x.shape, dtype=np.bool_)
        for (x0, y0), (x1, y1) in zip(polygon, np.roll(polygon, 1, axis=0), strict=True):
            rows = (y0 > y[:, 0]) != (y1 > y[:, 0])
            if rows.any():
                inside[rows] ^= x[rows] < x0 + (y[rows] - y0) * (x1 - x0) / (y1 - y0)
        return inside

    def ascii(self, values: Floats, decimals: int) -> str:
        if values.shape != (self.rows, self.columns):
            raise ValueError(f"{values.shape} values for {self.rows} rows of {self.columns}")
        square = self.dx == self.dy
        lines = [
            f"ncols {self.columns}",
            f"nrows {self.rows}",
            f"xllcorner {self.west}",
            f"yllcorner {self.south}",
            f"cellsize {self.dx}" if square else f"dx {self.dx}\ndy {self.dy}",
            f"NODATA_value {NO_DATA}",
        ]
        for row in values.tolist():
            lines.append(" ".join(f"{value:.{decimals}f}" for value in row).replace("nan", NO_DATA))
        return "\n".join(lines) + "\n"


def read_ascii(text: str) -> tuple[Grid, Floats]:
    """A grid with square cells, a corner and a no-data value in its header."""
    header = {key.lower(): float(value) for key, value in map(str.split, text.splitlines()[:6])}
    columns, rows, size = int(header["ncols"]), int(header["nrows"]), header["cellsize"]
    values = read_numbers(text, skip=6).reshape(rows, columns)
    values[values == header["nodata_value"]] = np.nan
    return Grid(columns, rows, header["xllcorner"], header["yllcorner"], size, size), values

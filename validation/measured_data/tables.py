"""Tables of numbers: read from loose text, written as CSV."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def read_numbers(text: str, skip: int = 0) -> Floats:
    """The rows after `skip` lines, split at commas or blanks. Empty rows are dropped."""
    rows = [line.replace(",", " ").split() for line in text.splitlines()[skip:]]
    rows = [row for row in rows if row]
    if not rows:
        raise ValueError("no rows of numbers")
    if any(len(row) != len(rows[0]) for row in rows):
        raise ValueError("rows of unequal length")
    return np.array(rows, dtype=np.float64)


def csv(columns: Mapping[str, Iterable[str | float]]) -> str:
    def field(value: str | float) -> str:
        return value if isinstance(value, str) else f"{value:.12g}"

    rows = [columns.keys(), *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(field, row)) + "\n" for row in rows)


def places(key: str, named: Mapping[str, tuple[float, float]]) -> str:
    """A table of places, with their names in the column `key`."""
    x, y = zip(*named.values(), strict=True)
    return csv({key: named.keys(), "x_m": x, "y_m": y})


def depth_records(records: Mapping[str, Floats]) -> str:
    """One table from each gauge's rows of time and depth, which digitising left out of order."""
    names = [name for name, rows in records.items() for _ in rows]
    ordered = [rows[np.argsort(rows[:, 0], kind="stable")] for rows in records.values()]
    time, depth = np.concatenate(ordered).T
    return csv({"gauge": names, "time_s": time, "depth_m": depth})

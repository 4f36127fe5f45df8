"""Where a grid lies on the map."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Grid:
    """`shape` is rows and columns. The south-west corner and the spacing are x and y."""

    shape: tuple[int, int]
    origin: tuple[float, float]
    spacing: tuple[float, float]

    @staticmethod
    def parse(described: dict[str, Any]) -> "Grid":
        return Grid(**{name: tuple(pair) for name, pair in described.items()})

    @property
    def x(self) -> NDArray[np.float64]:
        return self._centres(0)

    @property
    def y(self) -> NDArray[np.float64]:
        return self._centres(1)

    def _centres(self, axis: int) -> NDArray[np.float64]:
        counts = np.arange(self.shape[1 - axis], dtype=np.float64)
        return self.origin[axis] + (counts + 0.5) * self.spacing[axis]

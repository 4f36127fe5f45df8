"""Linear interpolation on triangles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .tables import Floats

# A point on an edge belongs to the triangle, whatever the rounding.
EDGE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Mesh:
    x: Floats
    y: Floats
    triangles: NDArray[np.int64]

    def sample(self, values: Floats, x: Floats, y: Floats) -> Floats:
        """The nodes' `values` at the points `x`, `y`; NaN outside the mesh."""
        order = np.argsort(x, axis=None)
        sorted_x, sorted_y = x.ravel()[order], y.ravel()[order]
        found = np.full(x.size, np.nan)
        corners_x, corners_y = self.x[self.triangles], self.y[self.triangles]
        starts = np.searchsorted(sorted_x, corners_x.min(axis=1), side="left")
        ends = np.searchsorted(sorted_x, corners_x.max(axis=1), side="right")
        for triangle in np.flatnonzero(ends > starts):
            (x0, x1, x2), (y0, y1, y2) = corners_x[triangle], corners_y[triangle]
            twice_area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)
            if twice_area == 0:
                continue
            near = slice(starts[triangle], ends[triangle])
            east, north = sorted_x[near] - x0, sorted_y[near] - y0
            second = (east * (y2 - y0) - north * (x2 - x0)) / twice_area
            third = (north * (x1 - x0) - east * (y1 - y0)) / twice_area
            weights = np.array([1 - second - third, second, third])
            within = weights.min(axis=0) >= -EDGE_TOLERANCE
            found[order[near][within]] = values[self.triangles[triangle]] @ weights[:, within]
        return found.reshape(x.shape)

"""How high does the river rise at the village, for floods of one volume and different peaks?

python sweep.py
"""

from pathlib import Path

import numpy as np
import pandas as pd
import thalweg

BASE_FLOW = 25.0  # m³/s
VOLUME = 600_000.0  # m³ above the base flow


def hydrograph(peak: float) -> "pd.Series[float]":
    """A triangle, in m³/s against seconds."""
    length = 2 * VOLUME / (peak - BASE_FLOW)
    times = np.array([0, 1800, 1800 + length / 3, 1800 + length, 86400])
    return pd.Series([BASE_FLOW, BASE_FLOW, peak, BASE_FLOW, BASE_FLOW], index=times)


def main() -> None:
    scenario = thalweg.example("river")
    rows = []
    for peak in (100, 150, 250):
        result = thalweg.run(
            scenario,
            set={"boundary.inlet.value": hydrograph(peak), "grid.cell_size": 24},
            output=Path("sweep", f"peak-{peak}"),
            overwrite=True,
        )
        village = result.gauges.query("gauge == 'village'")
        rows.append(
            {
                "peak, m3/s": peak,
                "level at the village, m": village["water_level"].max(),
                "deepest water, m": float(result.maxima["max_depth"].max()),
                "flooded, ha": result.summary["flood"]["area"] / 1e4,
            }
        )
    print(pd.DataFrame(rows).round(2).to_string(index=False))


if __name__ == "__main__":
    main()

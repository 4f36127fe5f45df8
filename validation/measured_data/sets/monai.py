"""The laboratory model of the Okushiri tsunami in Monai valley."""

from dataclasses import replace

from ..clones import ANUGA, PTHA, Clones
from ..grid import read_ascii
from ..tables import csv, places, read_numbers

FOLDER = "validation_tests/experimental_data/okushiri"
RUNUP = (
    "propagation/SWALS/examples/nthmp/test_repository/BP07-DmitryN-Monai_valley_beach/OBS_RUNUP.txt"
)

GAUGES = {"ch5": (4.521, 1.196), "ch7": (4.521, 1.696), "ch9": (4.521, 2.196)}  # m
RECORD_END = 30.0  # s; the input wave ends at 22.5


def runup(text: str) -> str:
    _notes, table = text.split("Case NO.")
    repeats = table.splitlines()[1].split()
    names = ["x_m", "y_m", *(f"run_{repeat}_m" for repeat in repeats)]
    return csv(dict(zip(names, read_numbers(table, skip=3).T, strict=True)))


def convert(clones: Clones) -> dict[str, str]:
    def read(name: str) -> str:
        return clones.text(ANUGA, f"{FOLDER}/{name}")

    grid, bed = read_ascii(read("Benchmark_2_Bathymetry.asc"))
    # The source gives the first point as the corner.
    grid = replace(grid, west=grid.west - grid.dx / 2, south=grid.south - grid.dy / 2)
    wave_time, wave = read_numbers(read("Benchmark_2_input.txt"), skip=1).T
    rows = read_numbers(read("output_ch5-7-9.txt"), skip=1)
    time, *centimetres = rows[rows[:, 0] <= RECORD_END].T
    levels = {f"{name}_level_m": cm / 100 for name, cm in zip(GAUGES, centimetres, strict=True)}
    return {
        "bed.asc": grid.ascii(bed, 7),
        "input_wave.csv": csv({"time_s": wave_time, "level_m": wave}),
        "gauges.csv": places("name", GAUGES),
        "gauge_levels.csv": csv({"time_s": time, **levels}),
        "runup.csv": runup(clones.text(PTHA, RUNUP)),
    }

"""The readers, the writers and the geometry, on inputs with known answers."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from measured_data.freesurf import setting
from measured_data.grid import Grid, read_ascii
from measured_data.selafin import read_selafin
from measured_data.sets import malpasset, monai, rhine
from measured_data.tables import read_numbers


def selafin(has_date: bool) -> bytes:
    """One triangle, whose bed is 0 at first and then 1 + x + 2 y."""
    records = [
        b"title".ljust(80),
        struct.pack(">2i", 1, 0),
        b"BOTTOM".ljust(16) + b"M".ljust(16),
        struct.pack(">10i", 1, *[0] * 8, has_date),
        *([struct.pack(">6i", 2000, 1, 1, 0, 0, 0)] if has_date else []),
        struct.pack(">4i", 1, 3, 3, 1),
        *[struct.pack(">3i", 1, 2, 3)] * 2,
        *(
            struct.pack(f">{len(row)}f", *row)
            for row in [(0, 2, 0), (0, 0, 2), (0,), (0, 0, 0), (60,), (1, 3, 5)]
        ),
    ]
    return b"".join(len(it).to_bytes(4) + it + len(it).to_bytes(4) for it in records)


@pytest.mark.parametrize("has_date", [False, True])
def test_a_mesh_is_sampled_at_its_last_time_up_to_its_edge(has_date: bool) -> None:
    mesh, variables = read_selafin(selafin(has_date) + b"\n")
    bed = mesh.sample(variables["BOTTOM"], *Grid(2, 2, 0, 0, 1, 1).centres())
    assert_allclose(bed, [[4.5, np.nan], [2.5, 3.5]])


@pytest.mark.parametrize("lost", [3, 20])
def test_a_cut_mesh_is_refused(lost: int) -> None:
    with pytest.raises(ValueError, match="not a whole Selafin file"):
        read_selafin(selafin(has_date=False)[:-lost])


def test_a_raster_reads_back_with_its_gaps() -> None:
    grid, values = Grid(2, 2, 382249.123456, -5, 0.5, 0.5), np.array([[1.25, np.nan], [-3, 0]])
    read_grid, read_values = read_ascii(grid.ascii(values, 2))
    assert read_grid == grid
    assert_array_equal(read_values, values)


def test_a_concave_polygon_holds_the_centres_inside_it() -> None:
    ell = np.array([[0.0, 0], [3, 0], [3, 1], [1, 1], [1, 2], [0, 2]])
    assert_array_equal(Grid(3, 2, 0, 0, 1, 1).inside(ell), [[1, 0, 0], [1, 1, 1]])


@pytest.mark.parametrize("text", ["", "1 2\n3", "1 two"])
def test_a_broken_table_is_refused(text: str) -> None:
    with pytest.raises(ValueError):
        read_numbers(text)


def test_a_setting_is_found_by_its_whole_key() -> None:
    assert_array_equal(setting("XL1Vol = 9\r\nL1Vol = [ 4 5 ];\r\n", "L1Vol"), [4, 5])


def test_marks_are_read_from_a_script_without_running_it() -> None:
    script = "raise SystemExit\nfield_pts = {\n  3: (1, 2.5)\n}\n  field_gauge_obs_mx = [7]\n"
    assert malpasset.marks(script, "field", "P") == "name,x_m,y_m,max_level_m\nP3,1,2.5,7\n"


def test_runup_columns_are_named_by_their_repeats() -> None:
    text = "Notes\n  Case NO.\n  1_1  1_2\n x(m) y(m) runup(m)\n\n 1 2 0.3 0.4\n\n"
    assert monai.runup(text) == "x_m,y_m,run_1_1_m,run_1_2_m\n1,2,0.3,0.4\n"


def test_the_surface_is_linear_between_sections() -> None:
    ends, levels = np.array([[0.0, 1, 0, 0], [4, 1, 4, 0]]), np.array([9.0, 5])
    found = rhine.surface(ends, levels, np.array([1.0, 3, 5]), np.full(3, 0.5))
    assert_allclose(found, [8, 6, np.nan])

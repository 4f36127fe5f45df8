"""The Basic Model Interface 2.0, by which other models and frameworks drive a simulation."""

import contextlib
import importlib
import math
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ._arrays import floats
from ._errors import RunError, ScenarioError
from ._simulation import FIELDS, Simulation
from ._variables import Variable, variables_of

__all__ = ["Bmi"]

_PIXELS, _SCALAR = 0, 1


class Bmi:
    """A simulation behind BMI 2.0.

    Grid 0 has a node at the centre of each of the terrain's pixels, row by row from the south-west.
    It holds the flow and the rain. Grid 1 is a scalar, for each boundary, source, gate, gauge and
    section. An input follows the scenario until it is set, and then holds that value.
    """

    _started: Simulation | None
    _variables: dict[str, Variable]

    def __init__(self) -> None:
        self.finalize()

    def initialize(self, config_file: str) -> None:
        """Starts the scenario at this path."""
        self.finalize()
        self._started = Simulation(config_file, quiet=True)
        self._variables = variables_of(self._started)

    def finalize(self) -> None:
        """Frees the simulation."""
        self._started, self._variables = None, {}
        self._fields: dict[str, NDArray[np.float64]] = {}
        self._pointers: dict[str, NDArray[np.float64]] = {}
        # What the pointers to inputs held when they were last filled.
        self._filled: dict[str, NDArray[np.float64]] = {}

    def update(self) -> None:
        """Advances by `get_time_step`, or to the end if that comes first."""
        if self._simulation.is_finished:
            self._refuse_time(self.get_current_time() + self.get_time_step())
        time, end = self.get_current_time() + self.get_time_step(), self.get_end_time()
        # Sums of steps miss the end by rounding, which would leave a sliver for another update.
        self.update_until(end if time > end - 1e-6 * self.get_time_step() else time)

    def update_until(self, time: float) -> None:
        """Advances to this time, s, in as many steps as the flow needs."""
        slack = 1e-9 * self.get_end_time()
        if not self.get_current_time() - slack <= time <= self.get_end_time() + slack:
            self._refuse_time(time)
        for name, filled in list(self._filled.items()):
            if not np.array_equal(self._pointers[name], filled, equal_nan=True):
                self.set_value(name, self._pointers[name])
        try:
            self._simulation.advance_to(time)
        finally:
            self._fields = {}
            for name in self._pointers:
                self._fill(name)

    def get_component_name(self) -> str:
        """The model's name."""
        return "thalweg"

    def get_input_item_count(self) -> int:
        """How many variables can be set."""
        return len(self.get_input_var_names())

    def get_output_item_count(self) -> int:
        """How many variables are results."""
        return len(self.get_output_var_names())

    def get_input_var_names(self) -> tuple[str, ...]:
        """The rain, and the scenario's boundaries, sources and gates."""
        return tuple(name for name, it in self._variables.items() if it.is_input)

    def get_output_var_names(self) -> tuple[str, ...]:
        """The flow, and the scenario's gauges, sections, boundaries and structures."""
        return tuple(name for name, it in self._variables.items() if not it.is_input)

    def get_var_grid(self, name: str) -> int:
        """0 for the terrain's pixels, and 1 for a scalar."""
        return _PIXELS if self._variable(name).is_grid else _SCALAR

    def get_var_type(self, name: str) -> str:
        """Always doubles."""
        self._variable(name)
        return "float64"

    def get_var_units(self, name: str) -> str:
        """As UDUNITS writes them."""
        return self._variable(name).units

    def get_var_itemsize(self, name: str) -> int:
        """The bytes of one value."""
        return np.dtype(self.get_var_type(name)).itemsize

    def get_var_nbytes(self, name: str) -> int:
        """The bytes of all the values."""
        return self.get_var_itemsize(name) * self.get_grid_size(self.get_var_grid(name))

    def get_var_location(self, name: str) -> str:
        """Always the nodes."""
        self._variable(name)
        return "node"

    def get_current_time(self) -> float:
        """Seconds since the start."""
        return self._simulation.time

    def get_start_time(self) -> float:
        """Always zero."""
        return 0.0

    def get_end_time(self) -> float:
        """The scenario's `time.duration`."""
        return self._simulation.duration

    def get_time_units(self) -> str:
        """Always seconds."""
        return "s"

    def get_time_step(self) -> float:
        """`output.gauge_interval`, else a fixed `time.step`, else about a 500th of the run."""
        return float(self._simulation._about["interval"])

    def get_value(self, name: str, dest: NDArray[Any]) -> NDArray[Any]:
        """Copies the values into `dest`. The flow is NaN outside the model."""
        dest[...] = self._sized(name, self._current(name), dest.size).reshape(dest.shape)
        return dest

    def get_value_ptr(self, name: str) -> NDArray[np.float64]:
        """An array that each update renews. What is written to an input's is set at the next."""
        if name not in self._pointers:
            self._pointers[name] = np.empty_like(self._read(name))
            self._fill(name)
        return self._pointers[name]

    def get_value_at_indices(
        self, name: str, dest: NDArray[Any], inds: NDArray[np.integer[Any]]
    ) -> NDArray[Any]:
        """Copies the values at these nodes into `dest`."""
        dest[...] = self._current(name)[inds]
        return dest

    def set_value(self, name: str, src: NDArray[Any]) -> None:
        """Holds an input at these values from now on."""
        variable = self._variable(name)
        if not variable.is_input:
            inputs = ", ".join(self.get_input_var_names())
            raise ScenarioError(f"`{name}` is a result and cannot be set; the inputs are {inputs}")
        values = floats(name, src).ravel()
        self._sized(name, self._nodes(self.get_var_grid(name)), values.size)
        if variable.is_grid:
            rates = values.reshape(self._simulation._pixels.shape)
            if np.isnan(rates).any():
                outside = np.isnan(self._field("bed")).reshape(rates.shape)
                rates = np.where(outside & np.isnan(rates), 0.0, rates)
            self._simulation.set_rain(rates)
        else:
            self._simulation.set_value(variable.own, values[0])
        if name in self._pointers:
            self._fill(name)

    def set_value_at_indices(
        self, name: str, inds: NDArray[np.integer[Any]], src: NDArray[Any]
    ) -> None:
        """Sets an input at these nodes, and holds the others as they are now."""
        values = self._current(name).copy()
        values[inds] = src
        self.set_value(name, values)

    def get_grid_type(self, grid: int) -> str:
        """The kind of the grid."""
        return "uniform_rectilinear" if self._shape(grid) else "scalar"

    def get_grid_rank(self, grid: int) -> int:
        """The number of dimensions."""
        return len(self._shape(grid))

    def get_grid_size(self, grid: int) -> int:
        """The number of nodes."""
        return math.prod(self._shape(grid))

    def get_grid_shape(self, grid: int, shape: NDArray[Any]) -> NDArray[Any]:
        """Rows and columns."""
        shape[: self.get_grid_rank(grid)] = self._shape(grid)
        return shape

    def get_grid_spacing(self, grid: int, spacing: NDArray[Any]) -> NDArray[Any]:
        """Along y and x, in the map's unit."""
        if self._shape(grid):
            spacing[:] = self._simulation._pixels.spacing[::-1]
        return spacing

    def get_grid_origin(self, grid: int, origin: NDArray[Any]) -> NDArray[Any]:
        """The y and x of the centre of the south-west pixel."""
        if self._shape(grid):
            origin[:] = self._simulation._pixels.y[0], self._simulation._pixels.x[0]
        return origin

    def get_grid_x(self, grid: int, x: NDArray[Any]) -> NDArray[Any]:
        """The x of each column."""
        if self._shape(grid):
            x[:] = self._simulation._pixels.x
        return x

    def get_grid_y(self, grid: int, y: NDArray[Any]) -> NDArray[Any]:
        """The y of each row."""
        if self._shape(grid):
            y[:] = self._simulation._pixels.y
        return y

    def get_grid_z(self, grid: int, z: NDArray[Any]) -> NDArray[Any]:
        """No grid has a third dimension."""
        raise NotImplementedError(f"grid {grid} has {self.get_grid_rank(grid)} dimensions")

    def get_grid_node_count(self, grid: int) -> int:
        """The number of nodes."""
        return self.get_grid_size(grid)

    def get_grid_edge_count(self, grid: int) -> int:
        """The number of links between neighbouring nodes."""
        rows, columns = self._shape(grid) or (1, 1)
        return rows * (columns - 1) + (rows - 1) * columns

    def get_grid_face_count(self, grid: int) -> int:
        """The number of squares between four nodes."""
        rows, columns = self._shape(grid) or (1, 1)
        return (rows - 1) * (columns - 1)

    def get_grid_edge_nodes(self, grid: int, edge_nodes: NDArray[Any]) -> NDArray[Any]:
        """The two ends of each edge: first all that point east, then all that point north."""
        nodes = self._nodes(grid)
        east = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=-1)
        north = np.stack([nodes[:-1], nodes[1:]], axis=-1)
        edge_nodes[:] = np.concatenate([east.ravel(), north.ravel()])
        return edge_nodes

    def get_grid_face_edges(self, grid: int, face_edges: NDArray[Any]) -> NDArray[Any]:
        """The four edges of each face, anticlockwise from the south."""
        rows, columns = self._shape(grid) or (1, 1)
        east = np.arange(rows * (columns - 1)).reshape(rows, columns - 1)
        north = east.size + self._nodes(grid)[:-1]
        face_edges[:] = np.stack([east[:-1], north[:, 1:], east[1:], north[:, :-1]], -1).ravel()
        return face_edges

    def get_grid_face_nodes(self, grid: int, face_nodes: NDArray[Any]) -> NDArray[Any]:
        """The four corners of each face, anticlockwise from the south-west."""
        nodes = self._nodes(grid)
        corners = [nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]]
        face_nodes[:] = np.stack(corners, axis=-1).ravel()
        return face_nodes

    def get_grid_nodes_per_face(self, grid: int, nodes_per_face: NDArray[Any]) -> NDArray[Any]:
        """Always four."""
        nodes_per_face[: self.get_grid_face_count(grid)] = 4
        return nodes_per_face

    @property
    def _simulation(self) -> Simulation:
        if self._started is None:
            raise RunError("the model is not running; call `initialize` with a scenario's path")
        return self._started

    def _refuse_time(self, time: float) -> NoReturn:
        raise ScenarioError(
            f"the model cannot go to {time} s, since it is at {self.get_current_time()} s and ends "
            f"at {self.get_end_time()} s; for a longer run, raise time.duration"
        )

    def _variable(self, name: str) -> Variable:
        if self._simulation and name not in self._variables:
            raise ScenarioError(f"`{name}` is unknown; the model has {', '.join(self._variables)}")
        return self._variables[name]

    def _shape(self, grid: int) -> tuple[int, ...]:
        if grid not in (_PIXELS, _SCALAR):
            raise ScenarioError(f"there is no grid {grid}; 0 is the terrain's, and 1 a scalar")
        return self._simulation._pixels.shape if grid == _PIXELS else ()

    def _nodes(self, grid: int) -> NDArray[np.intp]:
        return np.arange(self.get_grid_size(grid)).reshape(self._shape(grid) or (1, 1))

    def _sized(self, name: str, values: NDArray[Any], size: int) -> NDArray[Any]:
        if size != values.size:
            raise ScenarioError(f"`{name}` has {values.size} values, and the array has {size}")
        return values

    def _field(self, own: str) -> NDArray[np.float64]:
        if not self._fields:
            grids = (np.asarray(it).ravel() for it in self._simulation._native.fields())
            self._fields = dict(zip(FIELDS, grids, strict=True))
        return self._fields[own]

    def _current(self, name: str) -> NDArray[np.float64]:
        return self._pointers[name] if name in self._filled else self._read(name)

    def _read(self, name: str) -> NDArray[np.float64]:
        variable, simulation = self._variable(name), self._simulation
        match variable.kind:
            case "field":
                return self._field(variable.own)
            case "rain":
                return np.asarray(simulation._native.rain()).ravel()
            case "control":
                values = {address: value for address, _, value in simulation._native.controls()}
            case "gauge":
                values = simulation.gauges
            case "section":
                values = simulation.sections
        return np.array([values[variable.own]])

    def _fill(self, name: str) -> None:
        self._pointers[name][:] = values = self._read(name)
        if self._variables[name].is_input:
            self._filled[name] = values


# bmipy brings much else with it, so it is no dependency. Those who have it may ask `isinstance`.
with contextlib.suppress(ImportError):
    importlib.import_module("bmipy").Bmi.register(Bmi)

"""What a project states of its load analysis. Values are in SI, and places in the hull's axes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...interpreter.check.formulas import Formulas, Input
from ..hull.geometry import Panels
from ..hull.hydrodynamics import Coefficients, PanelPressures
from ..hull.loading import Loading
from ..hull.mesh_loads.mapped_hull import PointLoad
from ..hull.rigid import Array
from ..hull.sections import Cut, Point
from ..structure.mesh import ShellMesh

AXES = ("x", "y", "z")
FORCE, MOMENT, ACCELERATION, ROTATION = "force", "moment", "acceleration", "rotation"
UNITS = {FORCE: "MN", MOMENT: "MN*m", ACCELERATION: "m/s^2", ROTATION: "deg"}


@dataclass(frozen=True)
class Parameter:
    """A load or motion to maximize. With neither `cut` nor `point`, `lacks` says why it has no place."""

    name: str
    quantity: str
    axis: int
    senses: tuple[str, str] = ("positive", "negative")
    cut: Cut | None = None
    point: Point | None = None
    lacks: str = ""
    rule: Formulas | None = None
    where: str = ""  # In the project, for one that no rule gives.

    @property
    def component(self) -> int:
        """Its place among six section loads or motions."""
        return self.axis + 3 * (self.quantity in (MOMENT, ROTATION))


class Model(NamedTuple):
    """`length` and `force` are the model's units, in metres and newtons."""

    mesh: ShellMesh
    length: float
    force: float
    tolerance: float


class Mooring(NamedTuple):
    """A load that holds for every condition, parameter and sense that it does not name."""

    load: PointLoad
    condition: str | None
    parameter: str | None
    sense: str | None
    where: str


class NonlinearRun(NamedTuple):
    """The time histories of an outside nonlinear run in one parameter's design wave."""

    parameter: str
    sense: str | None
    where: str
    time: Array
    response: Callable[[str], Array]  # The parameter, in the unit asked for.
    motions: Array  # [time, 12]: six displacements and six accelerations of the condition's origin
    panels: Panels
    pressure_time: Array
    pressures: Array  # [time, panel], hydrostatic pressure included


@dataclass
class Condition:
    """One loading condition. `places` and `manual` are symbols of the rules; `sea` and `raos` are readers' options."""

    name: str
    where: str
    exposure: Input | None
    sea: Mapping[str, Any]
    places: Mapping[str, Input]
    origin: Array | None = None
    loading: Loading | None = None
    loading_name: str = ""
    pressures: PanelPressures | None = None
    coefficients: Coefficients | None = None
    raos: Mapping[str, Any] | None = None
    manual: Mapping[str, Input] = field(default_factory=dict)
    runs: list[NonlinearRun] = field(default_factory=list)


@dataclass
class Study:
    conditions: list[Condition]
    parameters: list[Parameter]
    moorings: list[Mooring]
    hull: Panels | None
    model: Model | None
    aft_end: float | None
    density: float | None
    only: Mapping[str, str]  # The parameters chosen, each with its place in the project; none for all.
    is_nonlinear: bool = False
    scales_waves: bool = False
    notes: tuple[str, ...] = ()  # On what was done to the hull's mesh.
    warnings: tuple[str, ...] = ()  # Of what may be a leak in it.

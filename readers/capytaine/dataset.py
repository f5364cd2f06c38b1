"""Capytaine's NetCDF dataset of coefficients or RAOs. Its axes and headings are ours; its phases are lags."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...analysis.hull.hydrodynamics import Coefficients
from ...analysis.hull.rigid import Array
from ...analysis.rao import MOTION_UNITS, MOTIONS, RaoSet, wrap
from ...errors import Problem, ScantleError, first_few
from ..solver_text import refuse_speed
from .netcdf import NetcdfVariable, read_netcdf

_MODES = ("influenced_dof", "radiating_dof")


@dataclass(frozen=True)
class _Dataset:
    variables: dict[str, NetcdfVariable]
    where: str

    def __getitem__(self, name: str) -> NetcdfVariable:
        if name not in self.variables:
            hint = "Give a Capytaine dataset with both radiation and diffraction results."
            raise ScantleError(Problem(f"has no variable '{name}'", self.where, hint))
        return self.variables[name]

    def array(self, name: str, *order: str) -> Array:
        """With these dimensions in this order, and modes from surge to yaw."""
        dimensions, values = self[name]
        for dimension, size in zip(dimensions, values.shape, strict=True):
            if dimension not in order and size != 1:
                message = f"has '{name}' for {size} values of '{dimension}'"
                raise ScantleError(Problem(message, self.where, "Select one, and save the dataset again."))
        sizes = dict(zip(dimensions, values.shape, strict=True))
        values = values.transpose([dimensions.index(d) for d in [*order, *sizes.keys() - set(order)] if d in sizes])
        values = values.reshape([sizes.get(dimension, 1) for dimension in order]).astype(float)
        for axis, dimension in enumerate(order):
            values = values.take(self._modes(dimension), axis) if dimension in _MODES else values
        return values

    def _modes(self, dimension: str) -> list[int]:
        names = [str(name).lower() for name in self[dimension].values.ravel()]
        if sorted(names) != sorted(MOTIONS):
            message = f"has the modes {', '.join(names[:12])}"
            raise ScantleError(Problem(message, self.where, "Give the six rigid-body modes of one body."))
        return [names.index(name) for name in MOTIONS]

    def optional(self, name: str, *order: str) -> Array | None:
        return self.array(name, *order) if name in self.variables else None

    def leads(self, name: str, frequency: str) -> Array:
        """A force or a motion: [heading, frequency, mode]."""
        modes = next((each for each in _MODES if each in self[name].dimensions), _MODES[0])
        parts = self.array(name, "complex", "wave_direction", frequency, modes)
        labels = self["complex"].values.tolist()
        return parts[labels.index("re")] - 1j * parts[labels.index("im")]


@contextmanager
def _opened(path: str | Path) -> Iterator[_Dataset]:
    variables, attributes = read_netcdf(Path(path))
    if (convention := attributes.get("incoming_waves_convention", "nemoh")).lower() != "nemoh":
        message = f"uses the '{convention}' convention for its waves"
        raise ScantleError(Problem(message, str(path), "Run Capytaine with its default."))
    try:
        yield _Dataset(variables, str(path))
    except ScantleError:
        raise
    except (ValueError, IndexError, TypeError):
        raise ScantleError(Problem("is not laid out as a Capytaine dataset", str(path))) from None


def read_capytaine(path: str | Path, *, origin: ArrayLike | None = None) -> Coefficients:
    """`origin` is the centre of rotation in hull axes. Frequencies left blank are dropped, with a note."""
    with _opened(path) as data:
        grid = _WaveGrid(data)
        added_mass, damping = (
            data.array(name, grid.dimension, *_MODES) for name in ("added_mass", "radiation_damping")
        )
        whole = "excitation_force" in data.variables
        forces = grid.referred(*(["excitation_force"] if whole else ["Froude_Krylov_force", "diffraction_force"]))
        kept = grid.solved(np.isfinite(added_mass + damping).all(axis=(1, 2)) & np.isfinite(forces).all(axis=(0, 2)))
        return Coefficients(
            grid.omega[kept],
            grid.headings,
            added_mass[kept],
            damping[kept],
            forces[:, kept],
            float(data.array("rho")),
            float(data.array("g")),
            float(data.array("water_depth")),
            origin=None if origin is None else np.asarray(origin, float),
            mass=data.optional("inertia_matrix" if "inertia_matrix" in data.variables else "mass", *_MODES),
            restoring=data.optional("hydrostatic_stiffness", *_MODES),
            added_mass_infinite=next(iter(added_mass[np.isposinf(grid.omega)]), None),
            source=data.where,
            notes=tuple(grid.notes),
        )


def read_capytaine_raos(path: str | Path) -> RaoSet:
    """The motions that Capytaine's post-processing gave, saved in the dataset under the name 'RAO'."""
    with _opened(path) as data:
        name = next((name for name in data.variables if name.lower() == "rao"), None)
        if name is None:
            raise ScantleError(_why_no_raos(data))
        grid = _WaveGrid(data)
        motions = grid.referred(name) * np.repeat([1, np.degrees(1)], 3)
        kept = grid.solved(np.isfinite(motions).all(axis=(0, 2)))
        depth, centre = data.optional("water_depth"), grid.centre
        return RaoSet(
            MOTIONS,
            MOTION_UNITS,
            grid.omega[kept],
            grid.headings,
            motions[:, kept].transpose(2, 0, 1),
            None if depth is None else float(depth),
            0.0,
            None if centre is None else tuple(centre.tolist()),
            source=data.where,
            notes=tuple(grid.notes),
        )


def _why_no_raos(data: _Dataset) -> Problem:
    if "added_mass" not in data.variables:
        return Problem("is a NetCDF file with no variable 'RAO'", data.where, "Give a dataset that Capytaine wrote.")
    massless = "" if data.variables.keys() & {"inertia_matrix", "mass"} else ", and no mass to solve the motions with"
    hint = "Solve the motions with 'scantle dla', or save Capytaine's own in the dataset as 'RAO'."
    return Problem(f"holds hydrodynamic coefficients but no RAOs{massless}", data.where, hint)


class _WaveGrid:
    """A dataset's frequencies and headings, and notes on what was done to them."""

    def __init__(self, data: _Dataset) -> None:
        refuse_speed(float(data.optional("forward_speed") or 0), data.where)
        self._data, self.dimension = data, (*data["omega"].dimensions, "omega")[0]
        self.omega, self._angles = data.array("omega", self.dimension), data.array("wave_direction", "wave_direction")
        if np.abs(self._angles).max() > 2 * np.pi + 1e-6:
            hint = "Capytaine takes them in radians."
            raise ScantleError(Problem("has wave directions beyond 2 pi", data.where, hint))
        self.headings, self._rows = np.unique(wrap(np.degrees(self._angles)), return_index=True)
        self.centre = data.optional("rotation_center", "space_coordinate")
        self.notes = ["The file has no centre of rotation: phases refer to the wave at the solver's x = y = 0."]
        if self.centre is not None:
            place = ", ".join(f"{value:g}" for value in self.centre)
            self.notes = [f"Motions and phases refer to ({place}) m in the solver's axes."]

    def referred(self, *names: str) -> Array:
        """The sum of these variables, as leads on the wave at the centre. Capytaine's wave is that at x = y = 0."""
        values = np.sum([self._data.leads(name, self.dimension) for name in names], axis=0)
        if self.centre is not None:
            wavenumber = np.nan_to_num(self._data.array("wavenumber", self.dimension), posinf=0)
            along = self.centre[0] * np.cos(self._angles) + self.centre[1] * np.sin(self._angles)
            values = values * np.exp(1j * np.outer(along, wavenumber))[..., None]
        return values[self._rows]

    def solved(self, has_result: Array) -> Array:
        """The places of the wave frequencies that have a result, in ascending order."""
        waves = (self.omega > 0) & np.isfinite(self.omega)
        if (blank := self.omega[waves & ~has_result]).size:
            listed = first_few((f"{value:g}" for value in blank), most=12)
            self.notes.append(f"The solver gave no result at {listed} rad/s; these are left out.")
        kept = np.flatnonzero(waves & has_result)
        return kept[np.argsort(self.omega[kept])]

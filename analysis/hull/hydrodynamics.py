"""What a diffraction solver supplies. Complex amplitudes lead the wave crest at `origin`: Re(H exp(i w t))."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError
from ..rao import wrap
from .geometry import Panels, Surface, Waterline
from .panelling.plane_fit import slope_weights
from .rigid import Array, rigid_modes

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def _check(
    source: str, frequencies: Array, headings: Array, shapes: dict[str, tuple[Array | None, tuple[int, ...]]]
) -> None:
    if not len(frequencies) or not (np.diff(np.r_[0, frequencies, np.inf]) > 0).all():
        raise ScantleError(Problem("needs positive, ascending frequencies", source))
    if not len(headings) or not (np.diff(np.r_[-1e-12, headings, 360]) > 0).all():
        raise ScantleError(Problem("needs ascending headings from 0 to below 360 deg", source))
    for name, (values, shape) in shapes.items():
        if values is not None and (values.shape != shape or not np.isfinite(values).all()):
            raise ScantleError(Problem(f"the {name} must be {' by '.join(map(str, shape))} finite numbers", source))


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The terms of the motion equation. Matrices are [force, motion]; rotations are in radians about `origin`."""

    frequencies: Array  # rad/s
    headings: Array  # deg
    added_mass: Array  # [frequency, 6, 6]
    damping: Array  # [frequency, 6, 6]
    excitation: Array  # [heading, frequency, 6], per metre of wave amplitude
    density: float
    gravity: float
    depth: float = np.inf
    origin: Array | None = None  # None where the source does not say.
    mass: Array | None = None
    restoring: Array | None = None  # Buoyancy and weight together.
    extra_damping: Array = field(default_factory=lambda: np.zeros((6, 6)))
    extra_stiffness: Array = field(default_factory=lambda: np.zeros((6, 6)))
    added_mass_infinite: Array | None = None
    source: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        count = len(self.frequencies)
        shapes: dict[str, tuple[Array | None, tuple[int, ...]]] = {
            "added mass": (self.added_mass, (count, 6, 6)),
            "damping": (self.damping, (count, 6, 6)),
            "excitation": (self.excitation, (len(self.headings), count, 6)),
            "origin": (self.origin, (3,)),
            "mass matrix": (self.mass, (6, 6)),
            "restoring matrix": (self.restoring, (6, 6)),
            "extra damping": (self.extra_damping, (6, 6)),
            "extra stiffness": (self.extra_stiffness, (6, 6)),
        }
        _check(self.source, self.frequencies, self.headings, shapes)

    def body(self) -> tuple[Array, Array]:
        """The mass and restoring matrices, which not every source holds."""
        if self.mass is None or self.restoring is None:
            terms = {"mass matrix": self.mass, "restoring matrix": self.restoring}
            absent = " and no ".join(name for name, matrix in terms.items() if matrix is None)
            hint = "Motions need both: have the solver write them, or give the hull's panels and weights."
            raise ScantleError(Problem(f"has no {absent}", self.source, hint))
        return self.mass, self.restoring


@dataclass(frozen=True, eq=False)
class PanelPressures:
    """Mean dynamic pressures on the panels below one waterline, in hull axes, without the hydrostatic change."""

    panels: Panels
    waterline: Waterline
    origin: Array
    frequencies: Array  # rad/s
    headings: Array  # deg
    wave: Array  # [heading, frequency, panel]: incident plus diffracted, per metre of wave amplitude
    radiated: Array  # [motion, frequency, panel], per metre or radian of that motion
    density: float
    gravity: float
    depth: float = np.inf
    source: str = ""

    def __post_init__(self) -> None:
        grid = (len(self.frequencies), len(self.panels))
        shapes: dict[str, tuple[Array | None, tuple[int, ...]]] = {
            "wave pressures": (self.wave, (len(self.headings), *grid)),
            "radiated pressures": (self.radiated, (6, *grid)),
            "origin": (self.origin, (3,)),
            "waterline": (np.array(self.waterline), (3,)),
        }
        _check(self.source, self.frequencies, self.headings, shapes)
        if not (0 < self.density < np.inf and 0 < self.gravity < np.inf and self.depth > 0):
            raise ScantleError(Problem("needs a positive density, gravity and water depth", self.source))
        if self.panels.surface.leak(self.waterline.plane) > 1e-2:
            hint = "Give the whole wetted surface and no lid, with corners anticlockwise as seen from the water."
            raise ScantleError(Problem("has panels that do not close the hull up to its waterline", self.source, hint))

    @cached_property
    def _slopes(self) -> list["csr_array"]:
        return slope_weights(self.panels)

    def within_panels(self, points: Array, rows: Array) -> "csr_array":
        """The matrix (point, panel) that gives the pressure at points of the panels `rows`. Each keeps its mean.

        Without its slope across a wide panel, a good part of a wave's roll moment would be lost.
        """
        from scipy.sparse import csr_array

        own = csr_array((np.ones(len(rows)), (np.arange(len(rows)), rows)), shape=(len(rows), len(self.panels)))
        offsets = (points - self.panels.centres[rows]).T[..., None]
        return sum((own * offset @ slope for offset, slope in zip(offsets, self._slopes, strict=True)), own)

    def pushes(self, part: Surface) -> Array:
        """The resultant (panel, 6) about the origin, on a part of the panels' surface, of a unit of each pressure."""
        points, vectors = part.quadrature()
        pushes = np.einsum("pi,pij->pj", vectors, rigid_modes(points, self.origin))
        return self.within_panels(points, np.repeat(part.panel, 3)).T @ pushes

    @cached_property
    def coefficients(self) -> Coefficients:
        """The added mass, damping and excitation that these pressures add up to."""
        loads = -self.pushes(self.panels.surface)
        radiation = (self.radiated @ loads).transpose(1, 2, 0)
        omega = self.frequencies[:, None, None]
        terms = radiation.real / omega**2, -radiation.imag / omega, self.wave @ loads
        water = self.density, self.gravity, self.depth
        return Coefficients(self.frequencies, self.headings, *terms, *water, origin=self.origin, source=self.source)

    def hydrostatic_change(self, points: Array) -> Array:
        """Pressure (point, 6) per unit of each motion, as it carries points of the hull up or down."""
        return -self.density * self.gravity * self.waterline.up @ rigid_modes(points, self.origin)

    def dynamic(self, motions: Array) -> Array:
        """Wave and radiated pressure [heading, frequency, panel], for motions [heading, frequency, 6]."""
        return self.wave + np.einsum("hfm,mfp->hfp", motions, self.radiated)

    def total(self, motions: Array) -> Array:
        """The same with the hydrostatic change: the pressure RAO that a gauge at each panel's centre would read."""
        return self.dynamic(motions) + motions @ self.hydrostatic_change(self.panels.centres).T


def mirror_headings(headings: ArrayLike) -> Array:
    """For each heading, the place of its image in the centre plane."""
    images = wrap(-np.asarray(headings, dtype=float))[:, None] == wrap(headings)
    if not images.any(axis=1).all():
        raise ScantleError(Problem("pressures on half a hull need each heading from both sides"))
    return images.argmax(axis=1)

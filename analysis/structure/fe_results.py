"""Membrane stresses of shells, and the stresses and moments of beams, by load case."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError, suggest
from .beams import Beams
from .mesh import Floats, Integers, ShellMesh, unit

# A beam's results, each the greatest along it: its axial stress, and the sizes of the bending stress at its extreme
# fibre, of the moment in the plane of its height, of the moment across that, of its whole shear force, and of the
# stress from shear and torsion.
AXIAL, BENDING, MOMENT_Y, MOMENT_Z, SHEAR, SHEAR_STRESS = range(6)
MOMENTS, FLEXURE = slice(MOMENT_Y, SHEAR), slice(BENDING, SHEAR_STRESS)


@dataclass(frozen=True, eq=False)
class FeResults:
    """Mid-surface stresses in Pa, tension positive, in each element's `mesh.axes`."""

    mesh: ShellMesh  # Only the elements that have stresses.
    cases: tuple[str, ...]  # Subcase or step numbers.
    stresses: Floats  # [case, element, (sx, sy, txy)]; NaN where a case leaves an element out.
    titles: tuple[str, ...] = ()  # Of the cases, where the file has them.
    source: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    beams: Floats | None = None  # [case, beam of `mesh.beams`, result] in SI units; NaN where it is not known.
    bending: Floats | None = None  # As `stresses`: what the surface on the normal's side has more. Only if asked for.

    def __post_init__(self) -> None:
        if self.stresses.shape != (len(self.cases), len(self.mesh), 3):
            raise ScantleError(Problem("needs three stresses for each load case and element", self.source))

    def __getitem__(self, case: str) -> Floats:
        if case not in self.cases:
            raise ScantleError(Problem(f"has no load case '{case}'", self.source, suggest(case, self.cases)))
        return self.stresses[self.cases.index(case)]

    def along(self, direction: ArrayLike, rows: Any = slice(None)) -> Floats:
        """The stresses of the elements at `rows`, with x along a direction's projection on each of them.

        `direction` is one vector, or one for each element. y is the element's normal crossed with x.
        """
        vectors = unit(np.asarray(direction, dtype=float))
        cosine, sine = (self.mesh.axes[rows, :2] * vectors[..., None, :]).sum(axis=-1).T
        if (square := ~(np.hypot(cosine, sine) > 1e-3)).any():
            message = f"the direction has no part in the plane of element {self.mesh.element_ids[rows][square][0]}"
            raise ScantleError(Problem(message, self.source, "Give a direction that lies in the plating."))
        return turned(self.stresses[:, rows], np.arctan2(sine, cosine))


def no_beam_results(mesh: ShellMesh) -> Floats:
    return np.full((len(mesh.beams), SHEAR_STRESS + 1), np.nan)


def greatest_size(values: Floats, axis: int) -> Floats:
    """With its sign, among those that are known."""
    high, low = np.fmax.reduce(values, axis=axis), np.fmin.reduce(values, axis=axis)
    return np.asarray(np.where(high > -low, high, low), float)


def from_forces(beams: Beams, rows: Integers, forces: Floats) -> Floats:
    """The results of the beams at `rows`, from [beam, station, force].

    The forces are the axial one, moments y and z, shear along the height and across it, and torque.
    """

    def over(loads: Floats, size: str) -> Floats:
        return np.where(loads == 0, 0, np.abs(loads) / beams.sizes(size)[rows, None])

    m_y, m_z, along, across = np.moveaxis(np.where(beams.is_rod[rows, None, None], 0, forces[..., 1:5]), -1, 0)
    moments = np.abs(np.dstack([m_y, m_z]))
    if (product := beams.sizes("product_inertia")[rows, None]).any():
        # Bending about axes that are not principal. The farthest fibres of the two axes are taken to coincide.
        by_y, by_z = (np.nan_to_num(product / beams.sizes(one)[rows, None]) for one in ("inertia", "lateral_inertia"))
        m_y, m_z = (m_y + m_z * by_z) / (1 - by_y * by_z), (m_z + m_y * by_y) / (1 - by_y * by_z)
    y, z = over(m_y, "modulus"), over(m_z, "lateral_modulus")
    shear = np.hypot(over(along, "shear_area"), over(across, "lateral_shear_area"))
    shear += over(forces[..., 5], "torsion_modulus")
    is_round = np.array([one.outline in ("round", "tube") for one in beams.sections])[beams.section_rows[rows]]
    bending = np.where(is_round[:, None], np.hypot(y, z), y + z).max(axis=1)
    axial = np.where(np.isfinite(forces[..., 0]).all(axis=1), greatest_size(forces[..., 0], axis=1), np.nan)
    sizes = np.dstack([moments, np.hypot(along, across), shear]).max(axis=1)
    return np.column_stack([axial / beams.sizes("area")[rows], bending, sizes])


def turned(stresses: Floats, angle: Floats) -> Floats:
    """Plane stresses (sx, sy, txy) in axes that are turned by `angle` from x towards y."""
    sx, sy, txy = np.moveaxis(stresses, -1, 0)
    c, s = np.cos(angle), np.sin(angle)
    return np.stack(
        [
            sx * c * c + sy * s * s + 2 * txy * s * c,
            sx * s * s + sy * c * c - 2 * txy * s * c,
            (sy - sx) * s * c + txy * (c * c - s * s),
        ],
        axis=-1,
    )


def in_plane(components: Floats, axes: Floats) -> Floats:
    """Global (xx, yy, zz, xy, yz, zx) by element as (sx, sy, txy) in each element's axes."""
    tensors = components[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    local = axes[:, :2] @ tensors @ axes[:, :2].transpose(0, 2, 1)
    return local[:, [0, 1, 0], [0, 1, 1]]

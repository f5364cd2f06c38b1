"""The beams, bars and rods of a mesh, and their cross-sections, in metres."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Outline = Literal["", "rectangle", "round", "tube", "T", "L", "I", "channel", "box"]
_WEBS_AND_FLANGES = {"rectangle": (1, 0), "T": (1, 1), "L": (1, 1), "I": (1, 2), "channel": (1, 2), "box": (2, 2)}
_PRINTED = 5e-3  # Section constants may have as few as three digits.


class BeamSection(NamedTuple):
    """`height` lies along the beam's orientation and `breadth` across it, both overall. NaN is not known."""

    name: str  # The property or set that has it.
    material: str = ""
    area: float = math.nan
    inertia: float = math.nan  # For bending in the plane of the height.
    lateral_inertia: float = math.nan
    outline: Outline = ""
    height: float = math.nan
    breadth: float = math.nan
    web: float = math.nan  # Thickness; the wall of a tube.
    flange: float = math.nan  # Thickness.
    modulus: float = math.nan  # The least section modulus, for each of the two inertias.
    lateral_modulus: float = math.nan
    shear_area: float = math.nan  # A force along the height, over the greatest shear stress that it gives.
    lateral_shear_area: float = math.nan
    torsion_modulus: float = math.nan  # A torque over its greatest shear stress, with warping free.
    product_inertia: float = 0.0  # Only where the moduli leave it out.

    @property
    def web_area(self) -> float:
        """What carries its shear: its webs between the flanges."""
        if self.outline not in _WEBS_AND_FLANGES:
            return self.area / 2 if self.outline else math.nan
        webs, flanges = _WEBS_AND_FLANGES[self.outline]
        return webs * self.web * (self.height - flanges * self.flange)

    @property
    def edge_ratio(self) -> float:
        """The distance of its nearer edge from its centroid, over that of the farther. Zero if it is not known."""
        return float(np.clip(np.nan_to_num(self.height * self.modulus / self.inertia - 1), 0, 1))


def section_of_sizes(
    name: str, material: str, outline: Outline, height: float, breadth: float, web: float = 0.0, flange: float = 0.0
) -> BeamSection:
    """Sizes that cannot be, such as a flange as thick as the height, give a section of which nothing is known."""
    if outline in ("round", "tube"):
        bore = height - 2 * web if outline == "tube" else 0.0
        area, inertia = math.pi * (height**2 - bore**2) / 4, math.pi * (height**4 - bore**4) / 64
        sizes = BeamSection(name, material, area, inertia, inertia, outline, height, height, (height - bore) / 2, 0.0)
        if not 0 <= bore < height:
            return BeamSection(name, material)
        modulus, shear = 2 * inertia / height, 12 * inertia * (height - bore) / (height**3 - bore**3)
        sizes = sizes._replace(modulus=modulus, lateral_modulus=modulus, torsion_modulus=2 * modulus)
        return sizes._replace(shear_area=shear, lateral_shear_area=shear)
    webs, flanges = _WEBS_AND_FLANGES[outline]
    web = breadth if outline == "rectangle" else web
    clear = height - flanges * flange
    if not (clear > 0 and 0 < webs * web <= breadth and (flange > 0 or not flanges)):
        return BeamSection(name, material)
    aside = 0.0 if outline in ("T", "I") else (breadth - web) / 2
    # Each plate's height, breadth, and the place of its centre along and across the height.
    plates = [(clear, web, (flanges - 1) * flange + clear / 2, side * aside) for side in (1, -1)[:webs]]
    plates += [(flange, breadth, at, 0.0) for at in (height - flange / 2, flange / 2)[:flanges]]
    area = sum(h * b for h, b, _, _ in plates)
    inertia, lateral = (
        sum(p[0] * p[1] * (p[axis] ** 2 / 12 + p[axis + 2] ** 2) for p in plates)
        - sum(p[0] * p[1] * p[axis + 2] for p in plates) ** 2 / area
        for axis in (0, 1)
    )
    section = BeamSection(name, material, area, inertia, lateral, outline, height, breadth, web, flange)
    if outline == "L":  # It bends about other axes than these.
        return section
    up, across = (sum(p[0] * p[1] * p[axis] for p in plates) / area for axis in (2, 3))
    # The first moment of the area on one side of each neutral axis.
    above, beside = (
        sum(p[1 - axis] * _first_moment(p[axis + 2] - centre, p[axis]) for p in plates)
        for axis, centre in enumerate((up, across))
    )
    return section._replace(
        modulus=inertia / max(up, height - up),
        lateral_modulus=lateral / (breadth / 2 + abs(across)),
        shear_area=inertia * webs * web / above,
        lateral_shear_area=lateral * (flanges * flange or height) / beside,
        torsion_modulus=_torsion_modulus(section, [plate[:2] for plate in plates]),
    )


def _first_moment(centre: float, depth: float) -> float:
    """Of the part of a strip of unit width that lies above the axis."""
    return (max(centre + depth / 2, 0) ** 2 - max(centre - depth / 2, 0) ** 2) / 2


def _torsion_modulus(section: BeamSection, plates: list[tuple[float, float]]) -> float:
    """Roark's fit for a rectangle, Bredt's formula for a box, and thin strips for an open section."""
    if section.outline == "rectangle":
        short, long = sorted(plates[0])
        return (short * long) ** 2 / (3 * long + 1.8 * short)
    if section.outline == "box":
        enclosed = (section.height - section.flange) * (section.breadth - section.web)
        return 2 * enclosed * min(section.web, section.flange)
    return sum(max(plate) * min(plate) ** 3 / 3 for plate in plates) / max(map(min, plates))


def section_of_constants(name: str, material: str, area: float, inertia: float, lateral: float) -> BeamSection:
    """The outline is known only where the constants are those of a solid rectangle."""
    area, inertia, lateral = (value if value > 0 else math.nan for value in (area, inertia, lateral))
    section = BeamSection(name, material, area, inertia, lateral)
    height, breadth = math.sqrt(12 * inertia / area), math.sqrt(12 * lateral / area)
    if not abs(height * breadth / area - 1) < _PRINTED:
        return section
    section = section._replace(modulus=2 * inertia / height, lateral_modulus=2 * lateral / breadth)
    shear, torsion = area / 1.5, _torsion_modulus(section._replace(outline="rectangle"), [(height, breadth)])
    section = section._replace(shear_area=shear, lateral_shear_area=shear, torsion_modulus=torsion)
    height, breadth = (float(f"{size:.3g}") for size in (height, breadth))
    return section._replace(outline="rectangle", height=height, breadth=breadth, web=breadth, flange=0.0)


@dataclass(frozen=True, eq=False)
class Beams:
    """Every array is in the order of `element_ids`. Vectors are in the axes of the mesh."""

    element_ids: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    # [beam, (first end, second end, middle)] rows of the mesh's nodes; -1 for no middle.
    nodes: NDArray[np.int64] = field(default_factory=lambda: np.zeros((0, 3), np.int64))
    # Unit vectors along the section's height, square to the beam; NaN where the deck gives none.
    orientations: NDArray[np.float64] = field(default_factory=lambda: np.zeros((0, 3)))
    # [beam, end, xyz] from the node to the section's own axis.
    offsets: NDArray[np.float64] = field(default_factory=lambda: np.zeros((0, 2, 3)))
    is_rod: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))  # It takes no bending.
    section_rows: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    sections: tuple[BeamSection, ...] = ()
    kinds: NDArray[np.str_] = field(default_factory=lambda: np.zeros(0, str))  # The solver's names for them.

    def __len__(self) -> int:
        return len(self.element_ids)

    def sizes(self, name: str) -> NDArray[np.float64]:
        """One number of the section, such as its area, for each beam."""
        return np.array([getattr(section, name) for section in self.sections], float)[self.section_rows]

"""The beams and trusses of an Abaqus or CalculiX deck."""

import math
from collections.abc import Sequence

import numpy as np

from ....analysis.structure.beams import BeamSection, Outline, section_of_constants, section_of_sizes
from ....analysis.structure.mesh import unit
from ...solver_text import number
from ..deck import Beam, Nodes
from .inp_blocks import KeywordBlock

SECTIONS = ("BEAMSECTION", "BEAMGENERALSECTION", "SOLIDSECTION")
FIRST_AXIS = (0.0, 0.0, -1.0)


def axis_line(block: KeywordBlock) -> int:
    """The place of the data line with the first axis. It follows the sizes, which may take several lines."""
    lines = 1
    if block.options.get("SECTION") == "ARBITRARY" and block.rows:
        lines = max(int(number(block.rows[0][0][0], block.rows[0][1])), 1)
    return lines * (2 if "TAPER" in block.options else 1)


def with_section(beams: Sequence[Beam], block: KeywordBlock, nodes: Nodes, metres: float) -> list[Beam]:
    """The section's height lies along its second axis, which is the beam's tangent crossed with the first."""
    lines = block.rows[:1] + block.rows[axis_line(block) :][:1]
    rows = [[number(word or "0", where) for word in words] for words, where in lines]
    name, material = block.options.get("ELSET", ""), block.options.get("MATERIAL", "")
    if block.keyword == "SOLIDSECTION":
        section = BeamSection(name, material, rows[0][0] * metres**2 if rows else math.nan)
        return [beam._replace(section=section) for beam in beams]
    section, centre = _section(name, material, block.options.get("SECTION", "GENERAL"), rows[0] if rows else [], metres)
    if "TAPER" in block.options:
        section = BeamSection(name, material)
    # CalculiX gives the place of the nodes in the section, in parts of its size.
    for axis, size in enumerate((section.breadth, section.height)):
        if share := number(block.options.get(f"OFFSET{axis + 1}", "0"), block.where):
            centre[axis] -= share * size / metres
    stated = [*rows[1], 0.0, 0.0][:3] if len(rows) > 1 and any(rows[1]) else FIRST_AXIS
    points = np.array([[nodes.get(node, [math.nan] * 3) for node in (*beam.nodes, 0, 0)[:4]] for beam in beams])
    points = points.reshape(-1, 4, 3)
    tangents = unit(points[:, 1] - points[:, 0])
    # A fourth node, where there is one, points along the first axis.
    second = unit(np.cross(tangents, np.where(np.isnan(points[:, 3]), stated, points[:, 3] - points[:, 0])))
    offsets = centre[0] * np.cross(second, tangents) + centre[1] * second
    return [
        beam._replace(section=section, orientation=orientation, offsets=(offset, offset))
        for beam, orientation, offset in zip(beams, second.tolist(), offsets.tolist(), strict=True)
    ]


def _section(name: str, material: str, kind: str, given: list[float], metres: float) -> tuple[BeamSection, list[float]]:
    """With the place of its centroid along the two axes, in the deck's unit."""
    a, b, c, d, e, f, g = [*given, *[0.0] * 7][:7]
    centre = [0.0, 0.0]

    def sized(outline: Outline, *sizes: float) -> BeamSection:
        return section_of_sizes(name, material, outline, *(size * metres for size in sizes))

    section = BeamSection(name, material)
    if kind == "GENERAL":
        section = section_of_constants(name, material, a * metres**2, b * metres**4, d * metres**4)
    elif kind == "RECT":
        section = sized("rectangle", b, a)
    elif kind == "CIRC" and b in (0, a):
        # CalculiX gives two diameters, and Abaqus one radius.
        section = sized("round", b or 2 * a, b or 2 * a)
    elif kind == "PIPE":
        section = sized("tube", 2 * a, 2 * a, b)
    elif kind == "BOX" and (c, d) == (e, f):
        section = sized("box", b, a, c, d)
    elif kind == "L" and (area := a * c + (b - c) * d) > 0:
        section = sized("L", b, a, d, c)
        centre = [(c * a * a + (b - c) * d * d) / (2 * area), (d * b * b + (a - d) * c * c) / (2 * area)]
    elif kind == "I" and (area := c * e + d * f + (b - e - f) * g) > 0:
        if (c, e) == (d, f) or not (c * e and d * f):
            section = sized("I" if c * e and d * f else "T", b, max(c, d), g, max(e, f))
        centre[1] = (c * e * e / 2 + d * f * (b - f / 2) + (b - e - f) * g * (b + e - f) / 2) / area - a
    return section, centre

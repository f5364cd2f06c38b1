"""The mesh of one Sesam superelement. Records refer to internal numbers, and the user knows the external ones."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from ....analysis.structure.beams import BeamSection, Outline, section_of_constants, section_of_sizes
from ....analysis.structure.mesh import Floats, ShellMesh
from ....errors import Problem, ScantleError
from ..deck import NO_VECTOR, Beam, Shell, assemble
from ..results import some
from .records import Records, SesamRecord, by_number, names

_SHELLS = {24: 4, 25: 3, 26: 6, 28: 8, 3: 3, 9: 4}  # Nodes by type. The last two are membranes.
_BEAMS = {15: ("BEAS", 2), 23: ("BTSS", 3), 10: ("TESS", 2)}
_OTHERS = {2: "BEPS", 6: "ILST", 8: "IQQE", 16: "AXIS", 18: "GSPR", 20: "IHEX", 21: "LHEX", 22: "SECB", 30: "IPRI"}
_OTHERS |= {31: "ITET", 32: "TPRI", 33: "TETR", 40: "GLSH", 70: "MATR"}
_NOT_STRUCTURE = {11: "GMAS", 12: "GLMA", 13: "GLDA", 17: "AXDA", 19: "GDAM"}
_SHAPES = ("GIORH", "GPIPE", "GBOX", "GBARM", "GLSEC", "GCHAN")
_READ = {"GNODE", "GCOORD", "GELMNT1", "GELREF1", "GELTH", "GBEAMG", "GECCEN", "GUNIVEC", "GSETMEMB", *_SHAPES}
# How the names begin of headings, text, loads and supports, materials, concepts and results.
_NO_GEOMETRY = ("I", "HIERARCH", "DATE", "TEXT", "TD", "UNITS", "B", "M", "SCON", "SPROP", "R")
_VECTORS = ("GECCEN", "GUNIVEC")
# The field of GBEAMG that has each constant, and its power of length.
_CONSTANTS = {
    "area": (2, 2),
    "inertia": (4, 4),
    "lateral_inertia": (5, 4),
    "torsion_modulus": (7, 3),
    "modulus": (8, 3),
}
_CONSTANTS |= {"lateral_modulus": (9, 3), "lateral_shear_area": (10, 2), "shear_area": (11, 2)}
T = TypeVar("T")


def mesh_of_records(records: Records, metres: float, source: str) -> ShellMesh:
    _check_whole(records, metres, source)
    warnings = []
    if unknown := [n for n, found in records.items() if found and n not in _READ and not n.startswith(_NO_GEOMETRY)]:
        warnings.append(f"Records that are not known are left out: {some(unknown)}.")
    if records["BLDEP"]:
        warnings.append("BLDEP ties nodes together, but plates that share no nodes are taken as not joined.")
    by_number(records, "GNODE")
    outer = {key: record.integer(0) for key, record in by_number(records, "GNODE", 1).items()}
    nodes = {_get(outer, key, "GNODE", one): one.reals(1, 3) for key, one in by_number(records, "GCOORD").items()}
    references, thickness = by_number(records, "GELREF1"), by_number(records, "GELTH")
    vectors = {name: {k: one.reals(1, 3) for k, one in by_number(records, name).items()} for name in _VECTORS}
    materials, sections = names(records, "TDMATER"), _sections(records, metres)
    shells, beams, aside = [], [], Counter[str]()
    groups: dict[str, list[int]] = defaultdict(list)
    others: dict[str, list[int]] = defaultdict(list)
    for key, element in by_number(records, "GELMNT1", 1).items():
        id, kind = element.integer(0), element.integer(2)
        if kind in _NOT_STRUCTURE:
            aside[_NOT_STRUCTURE[kind]] += 1
            continue
        if kind not in _SHELLS and kind not in _BEAMS:
            others[_OTHERS.get(kind, f"type_{kind}")].append(id)
            continue
        if kind == 15 and element.integer(3) == 1:  # It passes its loads on, and stiffens nothing.
            others["nonstructural_BEAS"].append(id)
            continue
        count, reference = _SHELLS.get(kind) or _BEAMS[kind][1], _get(references, key, "GELREF1", element)
        own = [_get(outer, node, "GNODE", element) for node in element.integers(4, count)]
        points = np.array([_get(nodes, node, "GCOORD of node", element) for node in own])
        geometry, _, offsets, axes = _by_node(reference, count)
        material = materials.get(reference.integer(1)) or f"material {reference.integer(1)}"
        groups[f"property {geometry[0]}"].append(id)
        if kind in _SHELLS:
            mean = sum(thickness[one].real(1) if one in thickness else math.nan for one in geometry) / count
            shells.append(Shell(id, *_corners(own, points), mean, element.where, material))
            continue
        section = sections.get(geometry[0]) if len(set(geometry)) == 1 else None
        section = (section or BeamSection(f"property {geometry[0]}"))._replace(material=material)
        if section.name != f"property {geometry[0]}":
            groups[section.name].append(id)
        order = _ends_first(points)
        up = _get(vectors["GUNIVEC"], axes[0], "GUNIVEC", reference) if axes[0] and kind != 10 else NO_VECTOR
        moved = [_get(vectors["GECCEN"], one, "GECCEN", reference) if one else (0.0, 0.0, 0.0) for one in offsets]
        ends = [own[at] for at in order]
        beams.append(
            Beam(id, _BEAMS[kind][0], ends, section, element.where, kind == 10, up, [moved[at] for at in order[:2]])
        )
    for name, ids in _sets(records).items():
        groups[name] = ids
    moduli = {materials.get(key := one.integer(0)) or f"material {key}": one.real(1) for one in records["MISOSEL"]}
    return assemble(nodes, shells, beams, metres, groups, others, source, warnings, aside, moduli)


def element_numbers(records: Records) -> dict[int, int]:
    """The external number of each internal one."""
    return {key: record.integer(0) for key, record in by_number(records, "GELMNT1", 1).items()}


def _check_whole(records: Records, metres: float, source: str) -> None:
    if records["GELMNT2"] or len(records["HIERARCH"]) > 1 or len(records["IDENT"]) > 1:
        raise ScantleError(Problem("assemblies of superelements are not read", source, "Export one flat model."))
    for record in records["UNITS"]:
        if (stated := record.real(2)) > 0 and not math.isclose(stated, metres, rel_tol=1e-4):
            message = f"has a length unit of {stated:g} m, and not the {metres:g} m that is stated for it"
            raise ScantleError(Problem(message, record.where, "Correct length_unit."))


def _get(known: Mapping[int, T], key: int, name: str, user: SesamRecord) -> T:
    if key not in known:
        raise ScantleError(Problem(f"refers to {name} {key}, which is not defined", user.where))
    return known[key]


def _by_node(reference: SesamRecord, count: int) -> list[list[int]]:
    """The geometry, hinge, offset and axes of each node. A -1 says that a list of them follows."""
    lists, at = [], 12
    for one in reference.integers(8, 4):
        lists.append(reference.integers(at, count) if one == -1 else [one] * count)
        at += count * (one == -1)
    return lists


def _corners(nodes: list[int], points: Floats) -> tuple[Sequence[int], Sequence[int]]:
    """Midside nodes stand between the corners, or after them: the corners are those that span the element."""
    if len(nodes) <= 4:
        return nodes, []
    half = len(nodes) // 2
    rings = (ring - ring[0] for ring in (points[::2], points[:half]))
    between, after = (np.linalg.norm(np.cross(ring[:-1], ring[1:]).sum(axis=0)) for ring in rings)
    return (nodes[::2], nodes[1::2]) if between > after else (nodes[:half], nodes[half:])


def _ends_first(points: Floats) -> list[int]:
    if len(points) == 2:
        return [0, 1]
    second, third = np.linalg.norm(points[1:] - points[0], axis=1)
    return [0, 1, 2] if second > third else [0, 2, 1]


def _sets(records: Records) -> dict[str, list[int]]:
    """A long set takes several records. Type 2 is a set of elements."""
    named, outer, sets = names(records, "TDSETNAM"), element_numbers(records), defaultdict[str, list[int]](list)
    for record in (record for record in records["GSETMEMB"] if record.integer(3) == 2):
        members = record.integers(5, record.integer(0) - 5)
        name = named.get(record.integer(1)) or f"set_{record.integer(1)}"
        sets[name] += [_get(outer, one, "GELMNT1", record) for one in members if one]
    return sets


def _sections(records: Records, metres: float) -> dict[int, BeamSection]:
    """The constants are those that the solver used; a record of the shape adds the sizes."""
    named, shapes = names(records, "TDSECT"), {}
    for kind in _SHAPES:
        for key, record in by_number(records, kind).items():
            if key in shapes:
                raise ScantleError(Problem(f"section {key} has two shapes", record.where))
            shapes[key] = _shape(kind, record, metres)
    sections = {}
    for key, record in by_number(records, "GBEAMG").items():
        record = record._replace(values=[*record.values, *[0.0] * 12])  # That of a truss may end after its area.
        sizes = {name: record.real(at) * metres**power for name, (at, power) in _CONSTANTS.items()}
        sizes = {name: size if size > 0 else math.nan for name, size in sizes.items()}
        area, inertia, lateral, *_ = sizes.values()
        if (product := record.real(6) * metres**4) ** 2 >= inertia * lateral:
            raise ScantleError(
                Problem(f"section {key} has a product of inertia that no section can have", record.where)
            )
        shape = shapes.get(key) or section_of_constants("", "", area, inertia, lateral)
        stated = sizes | {"name": named.get(key) or f"property {key}", "product_inertia": product}
        sections[key] = BeamSection._make((shape._asdict() | stated).values())
    return sections


def _shape(kind: str, record: SesamRecord, metres: float) -> BeamSection:
    a, b, c, d, e, f = (value * metres for value in [*record.values, *[0.0] * 6][1:7])

    def sized(outline: Outline, *sizes: float) -> BeamSection:
        return section_of_sizes("", "", outline, *sizes)

    if kind == "GPIPE":
        return sized("tube" if a else "round", b, b, c)
    if kind in ("GLSEC", "GCHAN"):
        return sized("L" if kind == "GLSEC" else "channel", a, c, b, d)
    if kind == "GBARM" and c in (0, b):
        return sized("rectangle", a, b)
    if kind == "GBOX" and c == d:
        return sized("box", a, e, b, c)
    # A tee is written as an I with one flange about as narrow as the web.
    if kind == "GIORH" and min(c, e) <= 1.1 * b:
        breadth, flange = max((c, d), (e, f))
        return sized("T", a, breadth, b, flange)
    return sized("I", a, c, b, d) if kind == "GIORH" and (c, d) == (e, f) else BeamSection("")

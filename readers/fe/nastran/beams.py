"""Nastran's bars, beams and rods, with their properties."""

import math
import re
from collections.abc import Iterator, Mapping

import numpy as np

from ....analysis.structure.beams import BeamSection, Outline, section_of_constants, section_of_sizes
from ....analysis.structure.mesh import unit
from ....errors import Problem, ScantleError
from ..deck import NO_VECTOR, Beam, Nodes, Vector
from .cards import Card
from .systems import Systems

BEAMS = ("CBAR", "CBEAM", "CROD", "CTUBE", "CONROD")
PROPERTIES = ("PBAR", "PBEAM", "PBARL", "PBEAML", "PROD", "PTUBE")
DEFAULTS = {"CBAR": "BAROR", "CBEAM": "BEAMOR"}
# For each library section: how many dimensions it has, and which are the height, breadth, web and flange.
_LIBRARY: dict[str, tuple[Outline, int, tuple[int, ...]]] = {
    "BAR": ("rectangle", 2, (1, 0)),
    "T": ("T", 4, (1, 0, 3, 2)),
    "T2": ("T", 4, (1, 0, 3, 2)),
    "L": ("L", 4, (1, 0, 3, 2)),
    "CHAN": ("channel", 4, (1, 0, 2, 3)),
    "BOX": ("box", 4, (1, 0, 3, 2)),
    "I": ("I", 6, (0, 1, 3, 4)),
}
_STATIONS = ("YES", "YESA", "NO")


def read_beams(cards: Mapping[str, list[Card]], nodes: Nodes, systems: Systems, metres: float) -> Iterator[Beam]:
    sections = {card.integer(0): _section(card, metres) for name in PROPERTIES for card in cards[name]}
    for name in BEAMS:
        for card in cards[name]:
            id = card.integer(0)
            if name == "CONROD":
                section = BeamSection(name, f"material {card.text(3)}", card.real(4, math.nan) * metres**2)
                yield Beam(id, name, (card.integer(1), card.integer(2)), section, card.where, is_rod=True)
                continue
            if name in DEFAULTS and cards[DEFAULTS[name]]:
                card = _with_defaults(card, cards[DEFAULTS[name]][0])
            property_id, ends = card.integer(1, id), (card.integer(2), card.integer(3))
            section = sections.get(property_id) or BeamSection(f"property {property_id}")
            beam = Beam(id, name, ends, section, card.where, is_rod=name not in DEFAULTS)
            yield beam if beam.is_rod or not all(end in nodes for end in ends) else _placed(beam, card, nodes, systems)


def _with_defaults(card: Card, defaults: Card) -> Card:
    fields = list(card.fields)
    for places in ([1], [4, 5, 6], [7]):
        if not any(card.text(at) for at in places):
            for at in places:
                fields[at] = defaults.text(at)
    return card._replace(fields=fields)


def _placed(beam: Beam, card: Card, nodes: Nodes, systems: Systems) -> Beam:
    """OFFT has a letter each for the orientation and the two offsets: Basic, the Grid's axes, or the element's Own."""
    letters = card.text(7) if card.text(7).isalpha() else "GGG"  # A CBEAM may have its built-in twist there.
    if not re.fullmatch("[GB][GBOE]{2}", letters):
        raise ScantleError(Problem(f"'{letters[:16]}' is no OFFT", card.where, "Write three letters, such as GGG."))
    first, second = beam.nodes
    vector: Vector = (card.real(4), card.real(5), card.real(6))
    if card.text(4).isdigit() and not (card.text(5) or card.text(6)):
        if card.integer(4) and card.integer(4) not in nodes:
            raise ScantleError(Problem(f"is oriented by grid {card.text(4)}, which is not defined", card.where))
        vector = np.subtract(nodes.get(card.integer(4), NO_VECTOR), nodes[first]).tolist()
    elif letters[0] == "G":
        vector = systems.direction(first, vector)
    offsets = []
    for grid, at, letter in ((first, 10, letters[1]), (second, 13, letters[2])):
        offset = (card.real(at), card.real(at + 1), card.real(at + 2))
        if letter == "G":
            offsets.append(systems.direction(grid, offset))
        elif letter == "B":
            offsets.append(offset)
        else:
            x = unit(np.subtract(nodes[second], nodes[first]))
            z = unit(np.cross(x, vector))
            offsets.append((offset @ np.array([x, np.cross(z, x), z])).tolist())
    return beam._replace(orientation=vector, offsets=offsets)


def _section(card: Card, metres: float) -> BeamSection:
    """A section that changes along the beam is left unknown."""
    name, material = f"property {card.integer(0)}", f"material {card.text(1)}"
    if card.name == "PROD":
        return BeamSection(name, material, card.real(2, math.nan) * metres**2)
    if card.name == "PTUBE":
        diameter, wall = card.real(2) * metres, card.real(3) * metres
        if card.real(5, card.real(2)) != card.real(2):
            return BeamSection(name, material)
        return section_of_sizes(name, material, "tube" if wall else "round", diameter, diameter, wall)
    if card.name in ("PBAR", "PBEAM"):
        if _tapers(card, 2, 3):
            return BeamSection(name, material)
        area, inertia, lateral = (card.real(at) * metres**power for at, power in ((2, 2), (3, 4), (4, 4)))
        return section_of_constants(name, material, area, inertia, lateral)
    kind = card.text(3) if card.text(2) in ("", "MSCBML0", "MSCBMLO") else ""
    count = _LIBRARY[kind][1] if kind in _LIBRARY else {"ROD": 1, "TUBE": 2, "TUBE2": 2}.get(kind, 0)
    sizes = [card.real(8 + at) * metres for at in range(count)]
    if not count or _tapers(card, 8, count) or (kind == "I" and (sizes[1], sizes[4]) != (sizes[2], sizes[5])):
        return BeamSection(name, material)
    if kind in _LIBRARY:
        outline, _, order = _LIBRARY[kind]
        return section_of_sizes(name, material, outline, *(sizes[at] for at in order))
    wall = sizes[0] - sizes[1] if kind == "TUBE" else sizes[-1]
    return section_of_sizes(name, material, "round" if kind == "ROD" else "tube", 2 * sizes[0], 2 * sizes[0], wall)


def _tapers(card: Card, first: int, count: int) -> bool:
    """A further station starts with its output request and its place. Its blanks repeat the first end."""
    stations = [at + 2 for at in range(8, len(card.fields)) if card.text(at) in _STATIONS]
    if card.name == "PBEAML":  # Its request may be blank. Each station ends with a mass.
        stations = list(range(first + count + 3, len(card.fields), count + 3))
    pairs = ((card.real(first + i), at + i) for at in stations for i in range(count))
    return any(not math.isclose(card.real(at, value), value, rel_tol=1e-3) for value, at in pairs)

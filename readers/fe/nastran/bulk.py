"""The mesh in Nastran bulk data."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path

from ....analysis.structure.mesh import ShellMesh
from ....errors import Problem, ScantleError
from ..deck import Beam, Nodes, Shell, assemble
from ..results import some
from ..shelf import Piles
from .beams import BEAMS, DEFAULTS, PROPERTIES, read_beams
from .cards import Card, read_cards
from .systems import CoordinateSystem, Point, Systems

# Corners, nodes, and the fields of the first corner thickness and of the flag that makes those relative.
_SHELLS = {
    "CQUAD4": (4, 4, 10, 9),
    "CQUADR": (4, 4, 10, 9),
    "CQUAD8": (4, 8, 10, 16),
    "CTRIA3": (3, 3, 10, 9),
    "CTRIAR": (3, 3, 10, 9),
    "CTRIA6": (3, 6, 10, 13),
}
_OTHERS = {"CBEND", "CBEAM3", "CSHEAR", "CHEXA", "CPENTA", "CTETRA", "CPYRAM", "CQUAD", "CTRIAX", "CTRIAX6", "CQUADX"}
_OTHERS |= {"CBUSH", "CBUSH1D", "CBUSH2D", "CELAS1", "CELAS2", "CELAS3", "CELAS4", "CGAP", "CWELD", "CFAST", "CSEAM"}
_OTHERS |= {"CPLSTN3", "CPLSTN4", "CPLSTN6", "CPLSTN8", "CPLSTS3", "CPLSTS4", "CPLSTS6", "CPLSTS8", "GENEL"}
_NO_PROPERTY = {"CELAS2", "CELAS4", "GENEL"}
_SYSTEMS = {f"CORD{n}{kind}" for n in "12" for kind in "RCS"}
_NOT_STRUCTURE = ("CONM", "CMASS", "CDAMP", "CVISC", "RBE", "RBAR", "RROD", "RTRPLT", "RSPLINE", "RJOINT")
# How the names begin of materials, loads, supports, solution settings, and the properties of other elements.
_NO_GEOMETRY = re.compile(
    "MAT|TABLE|TABD|PARAM|MDLPRM|SPC|MPC|SUPORT|ASET|BSET|CSET|QSET|OMIT|USET|SPOINT|FORCE|MOMENT|PLOAD|LOAD|LSEQ|GRAV|"
    "ACCEL|RFORCE|TEMP|DEFORM|DLOAD|RLOAD|TLOAD|DAREA|DELAY|DPHASE|FREQ|TSTEP|EIG|NLPARM|NLPCI|NLSTEP|NSM|SET|PLOTEL|"
    "CBARAO|PSOLID|PLSOLID|PBUSH|PELAS|PGAP|PWELD|PFAST|PSHEAR|PBEND|PMASS|PDAMP|PVISC|ECHO"
)


class DeckCards:
    """By name. There may be millions of grids and shells, so those wait on disk."""

    def __init__(self, cards: Iterable[Card]) -> None:
        self.few, self.many = defaultdict[str, list[Card]](list), Piles[Card]()
        self.add(cards)

    def add(self, cards: Iterable[Card]) -> None:
        for card in cards:
            if card.name == "GRID" or card.name in _SHELLS:
                self.many.add("GRID" if card.name == "GRID" else "shell", card)
            else:
                self.few[card.name].append(card)


def read_bulk(path: Path, metres: float) -> ShellMesh:
    wanted = {"GRID", "GRDSET", "PSHELL", "PCOMP", "MAT1", *_SHELLS, *_OTHERS, *_SYSTEMS, *BEAMS, *PROPERTIES}
    unread, warnings = Counter[str](), list[str]()
    cards = DeckCards(read_cards(path, wanted | {*DEFAULTS.values()}, unread, warnings))
    aside = {name: count for name, count in unread.items() if name.startswith(_NOT_STRUCTURE)}
    unknown = {name: count for name, count in unread.items() if name not in aside and not _NO_GEOMETRY.match(name)}
    if unknown:
        listed = [f"{count} {name}" for name, count in sorted(unknown.items())]
        warnings.append(f"Cards that are not known are left out: {some(listed)}.")
    # Nastran's elements begin with C. One that is not known may carry load, so it is owed a check like the others.
    if elements := {name for name in unknown if re.fullmatch("C(?!ORD|AERO|REEP|LOAD)[A-Z0-9]+", name)}:
        cards.add(card for card in read_cards(path, elements, Counter(), []) if card.text(0).isdecimal())
    return mesh_of_cards(cards, metres, str(path), warnings, aside, elements)


def mesh_of_cards(
    deck: DeckCards,
    metres: float,
    source: str,
    warnings: Sequence[str] = (),
    aside: Mapping[str, int] | None = None,
    unknown: Collection[str] = (),
) -> ShellMesh:
    cards = deck.few
    for kind, names in (("property", ("PSHELL", "PCOMP")), ("property", PROPERTIES), ("coordinate system", _SYSTEMS)):
        _refuse_repeats((f"{kind} {card.integer(0)}", card) for name in sorted(names) for card in cards[name])
    _refuse_repeats((name, card) for name in ("GRDSET", *DEFAULTS.values()) for card in cards[name])
    nodes, beams = _nodes_and_beams(deck, metres)
    materials = {card.integer(0): f"material {card.text(1)}" for card in cards["PSHELL"]}
    thickness = {card.integer(0): card.real(2, math.nan) for card in cards["PSHELL"]}
    thickness |= {card.integer(0): _laminate_thickness(card) for card in cards["PCOMP"]}
    groups = defaultdict[str, list[int]](list)

    def shells() -> Iterator[Shell]:
        for card in deck.many["shell"]:
            property_id = card.integer(1, id := card.integer(0))
            groups[f"property {property_id}"].append(id)
            yield _shell(card, thickness.get(property_id, math.nan), materials.get(property_id, ""))

    for beam in beams:
        groups[beam.section.name].append(beam.id)
    for card in (card for name in _OTHERS - _NO_PROPERTY for card in cards[name]):
        groups[f"property {card.integer(1, card.integer(0))}"].append(card.integer(0))
    others = {name: [card.integer(0) for card in cards[name]] for name in (*_OTHERS, *unknown)}
    moduli = {f"material {card.text(0)}": card.real(1) for card in cards["MAT1"]}
    return assemble(nodes, shells(), beams, metres, groups, others, source, warnings, aside, moduli)


def _refuse_repeats(cards: Iterable[tuple[str, Card]]) -> None:
    """An exact copy does no harm."""
    known: dict[str, Card] = {}
    for name, card in cards:
        first = known.setdefault(name, card)
        if first.name != card.name or any(a != b for a, b in zip_longest(first.fields, card.fields, fillvalue="")):
            raise ScantleError(Problem(f"{name} is already defined at {first.where}", card.where, "Remove one."))


def _nodes_and_beams(deck: DeckCards, metres: float) -> tuple[Nodes, list[Beam]]:
    cards, grids, moving = deck.few, dict[int, Point](), dict[int, int]()
    placed, moved = (cards["GRDSET"][0].integer(at, 0) if cards["GRDSET"] else 0 for at in (1, 5))
    for card in deck.many["GRID"]:
        point = Point(card.integer(1, placed), (card.real(2), card.real(3), card.real(4)), card.where)
        if (first := grids.setdefault(id := card.integer(0), point))[:2] != point[:2]:
            raise ScantleError(Problem(f"grid {card.text(0)} is already defined at {first.where}", card.where))
        if system := card.integer(5, moved):
            moving[id] = system
    systems = Systems(dict(pair for name in _SYSTEMS for card in cards[name] for pair in _systems(card)), grids, moving)
    nodes = {id: systems.basic(point) for id, point in grids.items()}
    return nodes, list(read_beams(cards, nodes, systems, metres))


def _systems(card: Card) -> list[tuple[int, CoordinateSystem]]:
    kind, where = card.name[-1], card.where
    if card.name.startswith("CORD1"):
        starts = (0, 4) if card.text(4) else (0,)
        return [
            (card.integer(at), CoordinateSystem(kind, [card.integer(at + i) for i in (1, 2, 3)], where))
            for at in starts
        ]
    points = [Point(card.integer(1, 0), [card.real(at + i) for i in range(3)], where) for at in (2, 5, 8)]
    return [(card.integer(0), CoordinateSystem(kind, points, where))]


def _laminate_thickness(card: Card) -> float:
    """A blank ply thickness repeats the one before."""
    total, ply = 0.0, math.nan
    for at in range(8, len(card.fields), 4):
        if any(card.fields[at : at + 4]):
            ply = card.real(at + 1, ply)
            total += ply
    return total * (2 if card.text(7) == "SYM" else 1) or math.nan


def _shell(card: Card, nominal: float, material: str) -> Shell:
    corners, nodes, first, flag = _SHELLS[card.name]
    scale = nominal if card.text(flag) == "1" else 1.0
    given = [nominal] * corners
    if any(card.fields[first:]):
        given = [card.real(first + i) * scale or nominal for i in range(corners)]
    return Shell(
        card.integer(0),
        [card.integer(2 + i) for i in range(corners)],
        [card.integer(2 + i, 0) for i in range(corners, nodes)],
        sum(given) / corners,
        card.where,
        material,
    )

"""What a deck says of the model's stiffness, beyond its mesh: the supports, and a content hash of the rest."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from hashlib import sha256
from pathlib import Path

from ...analysis.model_fatigue.supports import Support
from ..solver_text import number, whole_number
from .calculix.inp import node_sets
from .calculix.inp_blocks import SHELL, KeywordBlock, read_blocks
from .nastran.cards import Card, read_cards

_NO_STIFFNESS = ("HEADING", "NODE", "ELSET", "NSET", "DENSITY")
_NAMED = {"ENCASTRE": range(1, 7), "PINNED": range(1, 4), "XSYMM": (1, 5, 6), "YSYMM": (2, 4, 6), "ZSYMM": (3, 4, 5)}
_CARDS = {
    "MAT1",
    "MAT2",
    "MAT8",
    "PSHELL",
    "PCOMP",
    "PSOLID",
    "MPC",
    "RBE2",
    "RBE3",
    "RBAR",
    "CHEXA",
    "CPENTA",
    "CTETRA",
}
_CARDS |= {"SPC", "SPC1", "GRID", "CELAS1", "CELAS2", "PELAS", "CBUSH", "PBUSH"}


def read_inp_supports(path: Path, structure: Collection[int]) -> tuple[list[Support], str]:
    """`structure` has the nodes of shells and beams. The first step counts, since it may add supports."""
    blocks = read_blocks(path, until="ENDSTEP")
    if any(one.keyword == "PART" for one in blocks):  # Its supports name nodes by instance, and are not read.
        return [], _stamp(blocks, [])
    sets, held, springs = node_sets(blocks), list[Support](), list[tuple[list[int], Support]]()
    turned = {
        node for one in blocks if one.keyword == "TRANSFORM" for node in sets.get(one.options.get("NSET", ""), ())
    }
    stated = {one.options.get("ELSET"): one for one in blocks if one.keyword == "SPRING"}
    for block in blocks:
        if block.keyword == "BOUNDARY":
            for words, where in block.rows:
                for node in [int(words[0])] if words[0].isdigit() else sorted(sets.get(words[0], ())):
                    held += [Support(node, axis, math.inf, where, node in turned) for axis in _axes(words, where)]
        elif block.keyword == "ELEMENT" and block.options.get("TYPE", "").startswith("SPRING"):
            spring = _spring(stated.get(block.options.get("ELSET")), block.options["TYPE"])
            for words, where in block.rows:
                springs.append(([whole_number(word, where) for word in words[1:]], spring._replace(where=where)))
    supports = _on_structure(held, springs, structure)
    return supports, _stamp(blocks, supports)


def _stamp(blocks: list[KeywordBlock], supports: list[Support]) -> str:
    """The mesh has its own hash. Sets are left out, so that a new group of elements needs no new solve."""
    kept = (
        (one.keyword, one.options, [words for words, _ in one.rows if one.keyword != "SHELLSECTION"])
        for one in blocks
        if one.keyword not in _NO_STIFFNESS and not SHELL.fullmatch(one.options.get("TYPE", ""))
    )
    return _hash([*kept, *(one[:3] for one in supports)])


def _axes(words: list[str], where: str) -> Iterable[int]:
    first, last = [*words[1:], "", ""][:2]
    if first in _NAMED:
        return _NAMED[first]
    return range(whole_number(first, where), min(whole_number(last or first, where), 6) + 1)


def _spring(block: KeywordBlock | None, kind: str) -> Support:
    """One that is nonlinear, or whose *SPRING names another set, is taken as rigid."""
    rows = [(words[0], where) for words, where in block.rows] if block else []
    has_axis = kind != "SPRINGA" and bool(rows)
    axis, values = whole_number(*rows[0]) if has_axis else 1, rows[has_axis:]
    is_turned = not has_axis or bool(block and "ORIENTATION" in block.options)
    return Support(0, axis, number(*values[0]) if len(values) == 1 else math.inf, "", is_turned)


def read_bulk_supports(path: Path, structure: Collection[int]) -> tuple[list[Support], str]:
    """Every set of constraints counts, since the case control that chooses among them may be in another file."""
    cards, turned, held = defaultdict[str, list[Card]](list), set[int](), list[Support]()
    for card in read_cards(path, _CARDS, Counter(), []):
        if card.name != "GRID" or card.text(6):
            cards[card.name].append(card)
        if card.name == "GRID" and card.integer(5, 0):
            turned.add(card.integer(0))
    for node, axes, where in _constraints(cards, structure):
        held += [Support(node, int(axis), math.inf, where, node in turned) for axis in axes if axis in "123456"]
    supports = _on_structure(held, _bulk_springs(cards, turned), structure)
    return supports, _hash((name, [card.fields for card in cards[name]]) for name in sorted(_CARDS))


def _constraints(cards: dict[str, list[Card]], structure: Collection[int]) -> Iterator[tuple[int, str, str]]:
    for card in cards["GRID"]:
        yield card.integer(0), card.text(6), card.where
    for card in cards["SPC"]:
        yield from ((card.integer(at), card.text(at + 1), card.where) for at in (1, 4) if card.text(at))
    for card in cards["SPC1"]:
        if card.text(3) == "THRU":
            span = range(card.integer(2), card.integer(4) + 1)
            nodes = sorted(node for node in structure if node in span)
        else:
            nodes = [card.integer(at) for at in range(2, len(card.fields)) if card.text(at)]
        yield from ((node, card.text(1), card.where) for node in nodes)


def _bulk_springs(cards: dict[str, list[Card]], turned: set[int]) -> Iterator[tuple[list[int], Support]]:
    stated = {card.integer(at): card.real(at + 1) for card in cards["PELAS"] for at in (0, 4) if card.text(at)}
    for card in (*cards["CELAS1"], *cards["CELAS2"]):
        stiffness = card.real(1) if card.name == "CELAS2" else stated.get(card.integer(1, card.integer(0)), math.inf)
        ends = [node for at in (2, 4) if (node := card.integer(at, 0))]
        axis = card.integer(3, 0) or card.integer(5, 1)
        yield ends, Support(0, axis, stiffness, card.where, bool(turned.intersection(ends)))
    bushes = {card.integer(0): card for card in cards["PBUSH"] if card.text(1) == "K"}
    for card in cards["CBUSH"]:
        ends, bush = [node for at in (2, 3) if (node := card.integer(at, 0))], bushes.get(card.integer(1, 0))
        for axis in range(1, 7):
            if stiffness := bush.real(axis + 1) if bush else math.inf:
                yield ends, Support(0, axis, stiffness, card.where, card.text(7) != "0")


def _on_structure(
    held: list[Support], springs: Iterable[tuple[list[int], Support]], structure: Collection[int]
) -> list[Support]:
    """A spring is a support if it has one end, or if its far end is a held node that is not in the structure."""
    ground, anchors, found = {one.node for one in held if one.node not in structure}, set[int](), []
    for ends, spring in springs:
        if len(free := [node for node in ends if node not in ground]) == 1:
            found.append(spring._replace(node=free[0]))
            anchors |= ground.intersection(ends)
    return [*(one for one in held if one.node not in anchors), *found]


def _hash(parts: Iterable[object]) -> str:
    digest = sha256()
    for part in parts:
        digest.update(repr(part).encode())
    return digest.hexdigest()

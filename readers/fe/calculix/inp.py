"""The mesh in an Abaqus or CalculiX input deck."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ....analysis.structure.beams import BeamSection
from ....analysis.structure.mesh import ShellMesh
from ....errors import Problem, ScantleError, suggest
from ...solver_text import number, whole_number
from ..deck import Beam, Shell, assemble
from ..results import some
from . import inp_parts
from .inp_beams import SECTIONS, with_section
from .inp_blocks import SHELL, KeywordBlock, read_blocks, whole_rows
from .inp_keywords import unread_keywords

Blocks = dict[str, list[KeywordBlock]]
Sets = dict[str, list[int]]
_BEAM = re.compile(r"B3[123](?:R|H|OS|OSH)?|T3D[23]H?")
_SHELL_SECTIONS = ("SHELLSECTION", "SHELLGENERALSECTION", "MEMBRANESECTION")
_READ = ("NODE", "ELEMENT", "ELSET", "NSET", "NODALTHICKNESS", "SYSTEM", *_SHELL_SECTIONS, *SECTIONS)
_NOT_STRUCTURE = ("MASS", "ROTARYI", "DCOUP3D", "DASHPOTA", "R3D3", "R3D4", "RB3D2", "SFM3D3", "SFM3D4", "SFM3D4R")


def read_inp(path: Path, metres: float) -> ShellMesh:
    deck = read_blocks(path)
    warnings = unread_keywords(deck, (*_READ, *inp_parts.KEYWORDS))
    deck = inp_parts.flattened(deck, warnings)
    blocks: Blocks = defaultdict(list)
    for block in deck:
        blocks[block.keyword].append(block)
    nodes = _nodes(blocks["NODE"])
    shells: list[Shell] = []
    sets: Sets = defaultdict(list)
    beams: dict[int, Beam] = {}
    others: Sets = defaultdict(list)
    ids: list[int] = []
    for block in blocks["ELEMENT"]:
        if not (kind := block.options.get("TYPE", "")):
            raise ScantleError(Problem("*ELEMENT has no TYPE", block.where))
        if SHELL.fullmatch(kind):
            shells += (read := [_shell(words, where) for words, where in whole_rows(block)])
            found = [shell.id for shell in read]
        elif _BEAM.fullmatch(kind):
            found = [_add_beam(beams, kind, words, where) for words, where in block.rows]
        else:
            others[kind] += (found := [whole_number(words[0], where) for words, where in whole_rows(block)])
        ids += found
        if name := block.options.get("ELSET"):
            sets[name] += found
    _add_sets(blocks["ELSET"], sets, ids)
    sections = _sections([block for block in deck if block.keyword in (*_SHELL_SECTIONS, *SECTIONS)], sets, warnings)
    at_nodes = _nodal_thickness(blocks, warnings)
    by_id = {shell.id: shell for shell in shells}
    done: dict[int, Shell] = {}
    for block, members in sections:
        if block.keyword in _SHELL_SECTIONS:
            done |= {shell.id: shell for shell in _sized([by_id[id] for id in members if id in by_id], block, at_nodes)}
        elif chosen := [beams[id] for id in members if id in beams]:
            beams |= {beam.id: beam for beam in with_section(chosen, block, nodes, metres)}
    shells = [done.get(shell.id, shell) for shell in shells]
    aside = {kind: len(others.pop(kind)) for kind in _NOT_STRUCTURE if kind in others}
    return assemble(
        nodes, shells, list(beams.values()), metres, sets, others, str(path), warnings, aside, _moduli(deck)
    )


def _moduli(deck: list[KeywordBlock]) -> dict[str, float]:
    """Of isotropic materials, at the first temperature. One that is a parameter's name is not known."""
    moduli, name = {}, ""
    for block in deck:
        if block.keyword == "MATERIAL":
            name = block.options.get("NAME", "")
        elif block.keyword == "ELASTIC" and block.rows and block.options.get("TYPE", "ISO").startswith("ISO"):
            with suppress(ScantleError):
                moduli[name] = number(block.rows[0][0][0], block.where)
    return moduli


def read_requests(path: Path) -> tuple[int, bool]:
    """How many steps a deck has, and whether it asks for stresses in local axes."""
    blocks = read_blocks(path)
    requests = [block for block in blocks if block.keyword in ("ELFILE", "ELEMENTOUTPUT")]
    is_local = any(block.options.get("GLOBAL") == "NO" for block in requests)
    return sum(block.keyword == "STEP" for block in blocks), is_local


def node_sets(blocks: list[KeywordBlock]) -> Sets:
    sets: Sets = defaultdict(list)
    ids: list[int] = []
    for block in (block for block in blocks if block.keyword == "NODE"):
        ids += (found := [whole_number(words[0], where) for words, where in block.rows])
        if "NSET" in block.options:
            sets[block.options["NSET"]] += found
    named = [block for block in blocks if block.keyword == "NSET"]
    for block in (block for block in named if "ELSET" in block.options):
        raise ScantleError(Problem("a node set made from elements is not read", block.where, "List its nodes."))
    _add_sets(named, sets, ids)
    return sets


def _nodes(blocks: list[KeywordBlock]) -> dict[int, list[float]]:
    nodes: dict[int, list[float]] = {}
    for words, where in (row for block in blocks for row in block.rows):
        point = [number(word or "0", where) for word in [*words[1:], "", "", ""][:3]]
        if nodes.setdefault(whole_number(words[0], where), point) != point:
            raise ScantleError(Problem(f"node {words[0]} is already defined, in another place", where))
    return nodes


def _shell(words: list[str], where: str) -> Shell:
    id, *nodes = (whole_number(word, where) for word in words)
    corners = 3 if len(nodes) % 3 == 0 else 4
    return Shell(id, nodes[:corners], nodes[corners:], math.nan, where)


def _add_beam(beams: dict[int, Beam], kind: str, words: list[str], where: str) -> int:
    """The deck has a middle node between the ends, and may add a node that orients the section."""
    id, *nodes = (whole_number(word, where) for word in words)
    count = 3 if kind.startswith(("B32", "T3D3")) else 2
    if len(nodes) not in (count, count + 1) or id in beams:
        fault = "is defined twice" if id in beams else f"does not have {count} nodes"
        raise ScantleError(Problem(f"element {id} {fault}", where))
    order = [nodes[0], nodes[count - 1], nodes[1] if count == 3 else 0, *nodes[count:]]
    beams[id] = Beam(id, kind, order, BeamSection(""), where, is_rod=kind.startswith("T"))
    return id


def _add_sets(blocks: list[KeywordBlock], sets: Sets, ids: list[int]) -> None:
    for block in blocks:
        if not (name := block.options.get(block.keyword)):
            raise ScantleError(Problem(f"*{block.keyword} has no name", block.where))
        sets[name] = list({*sets[name], *_members(block, sets, ids)})


def _members(block: KeywordBlock, sets: dict[str, list[int]], ids: list[int]) -> Iterator[int]:
    for words, where in block.rows:
        if "GENERATE" in block.options:
            first, last, step = (whole_number(word, where) for word in [*words, "1", "1"][:3])
            span = range(first, last + 1, max(step, 1))
            yield from span if len(span) <= len(ids) else (id for id in ids if id in span)
            continue
        for word in filter(None, words):
            yield from [whole_number(word, where)] if word.isdigit() else _named(word, sets, where)


def _named(name: str, sets: dict[str, list[int]], where: str) -> list[int]:
    if name not in sets:
        raise ScantleError(Problem(f"the set '{name[:80]}' is not defined", where, suggest(name, sets)))
    return sets[name]


def _sections(blocks: list[KeywordBlock], sets: Sets, warnings: list[str]) -> list[tuple[KeywordBlock, list[int]]]:
    """Each section with its elements. The solvers take the last of an element's sections."""
    sections = [(block, _named(block.options.get("ELSET", ""), sets, block.where)) for block in blocks]
    families = ([ids for block, ids in sections if block.keyword in kinds] for kinds in (_SHELL_SECTIONS, SECTIONS))
    counts = (Counter(id for ids in family for id in set(ids)) for family in families)
    if repeated := sorted(id for found in counts for id, count in found.items() if count > 1):
        warnings.append(f"Elements with more than one section take the last: {some(repeated)}.")
    return sections


def _nodal_thickness(blocks: Blocks, warnings: list[str]) -> dict[int, float]:
    if not blocks["NODALTHICKNESS"]:
        return {}
    sets = node_sets([*blocks["NODE"], *blocks["NSET"]])
    thickness: dict[int, float] = {}
    changed: list[int] = []
    for words, where in (row for block in blocks["NODALTHICKNESS"] for row in block.rows):
        value = number([*words, ""][1], where)
        named = [whole_number(words[0], where)] if words[0].isdigit() else _named(words[0], sets, where)
        changed += [node for node in named if thickness.get(node, value) != value]
        thickness |= dict.fromkeys(named, value)
    if changed:
        warnings.append(f"Nodes with more than one thickness take the last: {some(sorted(set(changed)))}.")
    if not any("NODALTHICKNESS" in block.options for keyword in _SHELL_SECTIONS for block in blocks[keyword]):
        warnings.append("*NODAL THICKNESS is not used, since no section asks for it.")
    return thickness


def _sized(shells: list[Shell], block: KeywordBlock, at_nodes: dict[int, float]) -> Iterator[Shell]:
    """A section given by its stiffness, or by a distribution, has no known thickness."""
    options, stated = block.options, math.nan
    is_stiffness = block.keyword == "SHELLGENERALSECTION" and not options.keys() & {"MATERIAL", "COMPOSITE"}
    if block.rows and not is_stiffness and not options.keys() & {"NODALTHICKNESS", "SHELLTHICKNESS"}:
        layers = block.rows if "COMPOSITE" in options else block.rows[:1]
        stated = sum(number(words[0], where) for words, where in layers) * (2 if "SYMMETRIC" in options else 1)
    for shell in shells:
        if "NODALTHICKNESS" in options:
            stated = sum(at_nodes.get(node, math.nan) for node in shell.corners) / len(shell.corners)
        yield shell._replace(thickness=stated, material=options.get("MATERIAL", ""))

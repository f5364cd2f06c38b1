"""An Abaqus assembly of part instances, as the blocks of one flat deck."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....analysis.structure.mesh import Floats, unit
from ....errors import Problem, ScantleError, suggest
from ...solver_text import number, whole_number
from ..results import some
from .inp_beams import FIRST_AXIS, axis_line
from .inp_blocks import KeywordBlock, whole_rows

KEYWORDS = ("PART", "ENDPART", "ASSEMBLY", "ENDASSEMBLY", "INSTANCE", "ENDINSTANCE")
_SETS = ("ELSET", "NSET")


@dataclass
class Instance:
    """`nodes` and `elements` are added to the numbers that its part has. The assembly's own blocks have no name."""

    name: str
    blocks: list[KeywordBlock]
    head: KeywordBlock
    nodes: int = 0
    elements: int = 0

    @cached_property
    def placing(self) -> tuple[Floats, Floats]:
        """Rows of points are times the first, plus the second. Abaqus moves an instance first, and then turns it."""
        rows = [[number(word or "0", where) for word in words] for words, where in self.head.rows]
        if len(rows) > 2 or (rows and len(rows[0]) > 3) or (len(rows) == 2 and len(rows[1]) != 7):
            hint = "Give a translation, and then two points of an axis with an angle."
            raise ScantleError(Problem(f"the place of instance {self.name} cannot be read", self.head.where, hint))
        shift = np.array([*(rows[0] if rows else ()), 0.0, 0.0, 0.0][:3])
        if len(rows) < 2 or not rows[1][6]:
            return np.eye(3), shift
        start, angle = np.array(rows[1][:3]), np.radians(rows[1][6])
        if not (axis := unit(rows[1][3:6] - start)).any():
            raise ScantleError(Problem("the two points of the axis are the same", self.head.rows[1][1]))
        along = np.outer(axis, axis)
        turn = along + np.cos(angle) * (np.eye(3) - along) + np.sin(angle) * np.cross(axis, np.eye(3))
        return turn, (shift - start) @ turn + start

    def named(self, name: str) -> str:
        return f"{self.name}.{name}" if self.name else name


def flattened(blocks: list[KeywordBlock], warnings: list[str]) -> list[KeywordBlock]:
    if not any(block.keyword in ("PART", "INSTANCE") for block in blocks):
        return blocks
    instances = _instances(blocks, warnings)
    for keyword, field in (("NODE", "nodes"), ("ELEMENT", "elements")):
        numbers = [_numbers(one.blocks, keyword) for one in instances.values()]
        if sum(map(len, numbers)) == len(every := set().union(*numbers)):
            continue
        step = 10 ** len(str(max(every)))
        for at, one in enumerate(instances.values()):
            setattr(one, field, at * step)
    if moved := [f"{one.elements} in {one.name}" for one in instances.values() if one.elements]:
        warnings.append(f"Instances share element numbers, so these are added to them: {some(moved)}.")
    own, *placed = instances.values()
    return [flat for one in (*placed, own) for block in one.blocks for flat in _flat(block, one, instances)]


def _instances(blocks: list[KeywordBlock], warnings: list[str]) -> dict[str, Instance]:
    own = Instance("", [], KeywordBlock("", {}, "", []))
    parts: dict[str, Instance] = {}
    instances, current = {"": own}, own
    for block in blocks:
        if block.keyword in ("PART", "INSTANCE"):
            name, known = block.options.get("NAME", ""), parts if block.keyword == "PART" else instances
            if current is not own or not name or name in known:
                fault = "has no name" if not name else "is defined twice" if name in known else "starts inside another"
                raise ScantleError(Problem(f"this {block.keyword.lower()} {fault}", block.where))
            known[name] = current = Instance(name, [], block)
        elif block.keyword in ("ENDPART", "ENDINSTANCE"):
            current = own
        else:
            current.blocks.append(block)
    if current is not own:
        raise ScantleError(Problem(f"has no *END {current.head.keyword}", current.head.where, "Is it cut short?"))
    used = {name: one.head.options.get("PART", "") for name, one in instances.items() if name}
    for name, part in used.items():
        if part not in parts:
            where = instances[name].head.where
            raise ScantleError(Problem(f"the part '{part[:80]}' is not defined", where, suggest(part, parts)))
        instances[name].blocks[:0] = parts[part].blocks
    if parts and not used:
        raise ScantleError(Problem("this part has no *INSTANCE", next(iter(parts.values())).head.where))
    if spare := [name for name in parts if name not in used.values()]:
        warnings.append(f"Parts with no instance are left out: {some(spare)}.")
    return instances


def _numbers(blocks: list[KeywordBlock], keyword: str) -> set[int]:
    rows = (row for block in blocks if block.keyword == keyword for row in whole_rows(block))
    return {whole_number(words[0], where) for words, where in rows}


def _flat(block: KeywordBlock, one: Instance, instances: dict[str, Instance]) -> Iterator[KeywordBlock]:
    options = {key: one.named(value) if key in _SETS else value for key, value in block.options.items()}
    if (name := block.options.get("INSTANCE", one.name) if block.keyword in _SETS else one.name) not in instances:
        raise ScantleError(Problem(f"the instance '{name[:80]}' is not defined", block.where, suggest(name, instances)))
    owner, rows = instances[name], block.rows

    def label(word: str, of_elements: bool = False) -> str:
        """A number or a set: the owner's, or that of the instance before its dot."""
        first, _, rest = word.partition(".")
        source, word = (instances[first], rest) if rest and first in instances and not owner.name else (owner, word)
        if word.isdecimal():
            return str(whole_number(word, block.where) + (source.elements if of_elements else source.nodes))
        return word and source.named(word)

    if block.keyword == "NODE":
        points = _vectors([(words[1:], where) for words, where in rows]) @ one.placing[0] + one.placing[1]
        rows = [([label(w[0]), *map(repr, at)], where) for (w, where), at in zip(rows, points.tolist(), strict=True)]
    elif block.keyword == "ELEMENT":
        rows = [([label(words[0], True), *map(label, words[1:])], where) for words, where in whole_rows(block)]
    elif block.keyword in _SETS:
        count, is_elset = 2 if "GENERATE" in options else 10**6, block.keyword == "ELSET"
        rows = [([*(label(word, is_elset) for word in words[:count]), *words[count:]], where) for words, where in rows]
    elif block.keyword == "NODALTHICKNESS":
        rows = [([label(words[0]), *words[1:]], where) for words, where in rows]
    elif block.keyword in ("BEAMSECTION", "BEAMGENERALSECTION") and rows:
        stated = _vectors(rows[(line := axis_line(block)) :][:1])
        axis = (stated[0] if stated.any() else np.array(FIRST_AXIS)) @ one.placing[0]
        rows = [*rows[:line], (list(map(repr, axis.tolist())), block.where)]
    yield KeywordBlock(block.keyword, options, block.where, rows)
    if block.keyword == "ELEMENT" and one.name:
        yield KeywordBlock("ELSET", {"ELSET": one.name}, block.where, [([words[0] for words, _ in rows], block.where)])


def _vectors(rows: list[tuple[list[str], str]]) -> Floats:
    values = [[number(word or "0", where) for word in [*words, "", "", ""][:3]] for words, where in rows]
    return np.array(values, float).reshape(-1, 3)

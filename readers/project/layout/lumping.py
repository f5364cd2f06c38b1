"""[[fe.beams]]: the true profile of beams, how many stiffeners each stands for, and which are dummies."""

import numpy as np

from ....analysis.structure.mesh import Floats
from ....analysis.structure.stiffeners import Lumping
from ....errors import Message, Problem, ScantleError
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Dataset, Rows
from ....interpreter.evaluate.frames import Rules, Scope
from ...fe.selection import Selector
from ..inline_facts import read_inline_facts
from ..settings import Settings

_SAME_AREA = 0.1
_MOST_AREA = 1.45  # Times the beam's. A net model stays within it, and 3 stiffeners stated for 2 do not.


def read_lumping(fe: Settings, everything: Selector, rules: Rules, warnings: list[Message]) -> Lumping:
    mesh = everything.mesh
    counts, profiles = np.ones(len(mesh.beams)), np.full(len(mesh.beams), "", object)
    is_told = np.zeros(len(counts), bool)
    for entry in fe.entries("beams"):
        entry.only(["elements", "profile", "lumped", "dummy"])
        try:
            rows = everything.rows(entry.values.get("elements"), entry.where("elements")) - len(mesh)
        except ScantleError as error:
            fe.problems.extend(error.problems)
            continue
        rows = rows[(rows >= 0) & (rows < len(counts))]
        count, profile = entry.values.get("lumped", 1), entry.get("profile", str, "")
        is_dummy, is_real = entry.get("dummy", bool, False), bool(entry.values.keys() & {"profile", "lumped"})
        if not len(rows):
            entry.refuse("elements", "names no beams", "Give a property or set of beams.")
        elif is_told[rows].any():
            entry.refuse("elements", f"names beam {mesh.beams.element_ids[rows[is_told[rows]][0]]} a second time")
        elif type(count) not in (int, float) or not 1 <= count < 1000:
            entry.refuse("lumped", "must be a number, 1 or more", "Give how many stiffeners one beam stands for.")
        elif is_dummy == is_real:
            entry.refuse("elements", "needs either dummy = true, or a profile and the number lumped")
        else:
            is_told[rows], counts[rows], profiles[rows] = True, 0 if is_dummy else count, profile
            if profile:
                _compare_areas(entry, count, mesh.beams.sizes("area")[rows], rules, warnings)
    return Lumping(counts, profiles.tolist())


def _compare_areas(entry: Settings, count: float, modelled: Floats, rules: Rules, warnings: list[Message]) -> None:
    section = entry.section("profile", {"profile": entry.values["profile"]})
    facts, _ = read_inline_facts(section, rules.library.vocabulary, [s.MEMBER])
    member = Rows(1, {name: np.full(1, value) for name, value in facts.items()})
    scope = Scope(rules, Dataset({s.UNIT: Rows(1), s.MEMBER: member}), s.MEMBER)
    for clause in rules.library.providers("profile area"):
        area = count * float(np.ravel(scope.frame(clause.name)["A"])[0])
        if len(odd := modelled[np.abs(area / modelled - 1) > _SAME_AREA]):
            message = f"{count:g} of these have {area * 1e4:.1f} cm^2, but the beams have {odd.min() * 1e4:.1f} cm^2"
            problem = Problem(message, entry.where("profile"), "Check the profile, and the number lumped.")
            (entry.problems if area > _MOST_AREA * odd.min() else warnings).append(problem)

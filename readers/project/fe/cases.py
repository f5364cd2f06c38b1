"""What each solver case is: the load case that it belongs to, and its facts."""

from dataclasses import replace
from typing import NamedTuple

from ....compiler.runtime import Value
from ....compiler.vocabulary import CASE_ID, Vocabulary
from ....errors import suggest
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Cell
from ...fe.results import some
from ..inline_facts import read_inline_facts
from ..settings import Settings
from .stresses import BEAM_STRESSES, STRESSES, Stresses

KEYS = ["cases", "unused", "set"]
_SOLVER_CASE = "solver_case"
_HINT = 'Write cases = "all", or list them like { solver_case = 1, load_case = "sagging" }.'


class SolverCase(NamedTuple):
    """One solver case, as a load case or as one load of it. `place` is its row in `stresses`."""

    name: str
    stresses: Stresses
    place: int
    facts: dict[str, Value]
    cells: dict[str, Cell]
    where: str


def read_uses(entry: Settings, stresses: Stresses, vocabulary: Vocabulary) -> list[SolverCase]:
    shared, shared_cells = _facts(entry.section("set"), vocabulary)
    unused = [str(case) for case in entry.items("unused")]
    for case in (case for case in unused if case not in stresses.cases):
        entry.refuse("unused", f"the file has no solver case '{case}'", suggest(case, stresses.cases))
    chosen = entry.values.get("cases")
    if chosen == "all":
        wanted = ((index, case) for index, case in enumerate(stresses.cases) if case not in unused)
        return [SolverCase(case, stresses, index, shared, shared_cells, entry.where("cases")) for index, case in wanted]
    if not chosen or not all(isinstance(item, dict) for item in entry.items("cases")):
        entry.refuse("cases", f"must say what solver case {some(stresses.cases)} is", _HINT)
        return []
    uses = []
    for row in entry.entries("cases"):
        case, name = str(row.values.get(_SOLVER_CASE, "")), row.values.get(CASE_ID)
        rest = {key: value for key, value in row.values.items() if key not in (_SOLVER_CASE, CASE_ID)}
        facts, cells = _facts(replace(row, values=rest), vocabulary)
        if type(name) not in (str, int) or not str(name).strip():
            row.refuse(CASE_ID, "must name the load case", _HINT)
        if case not in stresses.cases:
            message = f"the file has no solver case '{case}'" if case else "must be stated"
            row.refuse(_SOLVER_CASE, message, suggest(case, stresses.cases))
            continue
        index, where = stresses.cases.index(case), row.where(_SOLVER_CASE)
        uses.append(SolverCase(str(name).strip(), stresses, index, shared | facts, shared_cells | cells, where))
    told = {*unused, *stresses.bare, *(stresses.cases[use.place] for use in uses)}
    if untold := [case for case in stresses.cases if case not in told]:
        entry.refuse("cases", f"leaves out solver case {some(untold)}", "Add it, or list it under 'unused'.")
    return uses


def _facts(section: Settings, vocabulary: Vocabulary) -> tuple[dict[str, Value], dict[str, Cell]]:
    facts, cells = read_inline_facts(section, vocabulary, [s.CASE, s.LOAD])
    for name in facts.keys() & {*STRESSES, *BEAM_STRESSES}:
        section.refuse(name, "comes from the results", "Remove it.")
    return facts, cells

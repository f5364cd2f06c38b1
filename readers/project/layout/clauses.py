"""The clauses that make facts of what is measured on a mesh."""

import numpy as np

from ....analysis.structure.mesh import Floats
from ....compiler.model import Clause
from ....compiler.runtime import Value
from ....errors import Problem, ScantleError
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Dataset, Rows
from ....interpreter.evaluate.frames import Fixed, Frame, Rules, Scope


def provider(rules: Rules, role: str, *symbols: str) -> Clause:
    found = [clause for clause in rules.library.providers(role) if clause.symbols.keys() >= set(symbols)]
    if len(found) != 1:
        message = f'one clause must say provides "{role}" and have {", ".join(symbols)}, but {len(found)} do'
        raise ScantleError(Problem(message, hint="Check the rule files that are laid over the shipped ones."))
    return found[0]


def on_elements(rules: Rules, clause: Clause, inputs: dict[str, Value]) -> Frame:
    """A clause whose inputs each have a value for every element."""
    rows = {s.UNIT: Rows(1), s.MEMBER: Rows(len(next(iter(inputs.values()))))}
    links = {name: Fixed(values, s.MEMBER) for name, values in inputs.items()}
    return Frame(clause, Scope(rules, Dataset(rows), s.MEMBER), links)


def named_facts(rules: Rules, clause: Clause, inputs: dict[str, Value], level: str) -> dict[str, Floats]:
    """Each result of such a clause that has the name of a fact of this level."""
    known, size = rules.library.vocabulary.known, len(next(iter(inputs.values())))
    frame, names = on_elements(rules, clause, inputs), [name for name in clause.symbols if name not in inputs]
    wanted = (name for name in names if name in known and known[name].level == level)
    return {name: np.broadcast_to(frame[name], size).astype(float) for name in wanted}

"""A solver's stresses are in the unit of its deck's Young's modulus, which so tests the unit that a project states."""

import numpy as np

from ....compiler.units.parsing import parse_unit
from ....errors import Message, Problem
from ....interpreter.evaluate.frames import Rules
from ...fe.results import some
from ..layout.clauses import on_elements, provider
from ..settings import Settings


def compare_moduli(entry: Settings, moduli: dict[str, float], rules: Rules, warnings: list[Message]) -> None:
    """`moduli` are those of the materials that are checked, as the deck has them."""
    if not moduli:
        return
    pascals = np.array(list(moduli.values())) * parse_unit(entry.values["stress_unit"]).factor
    clause = provider(rules, "modulus of a model", "E_model", "differs", "is_implausible")
    frame = on_elements(rules, clause, {"E_model": pascals})
    told = np.array([f"{name} ({value / 1e9:.4g} GPa)" for name, value in zip(moduli, pascals, strict=True)])
    if np.all(frame["is_implausible"] == 1):
        message = f"gives no structure's Young's modulus to {some(told.tolist())}"
        entry.refuse("stress_unit", message, "Give the unit in which the deck states that modulus.")
    elif odd := told[np.broadcast_to(frame["differs"] == 1, len(told))].tolist():
        hint = "Check the unit. A softened part sheds its stress, and buckling is checked as for steel."
        warnings.append(Problem(f"the Young's modulus of {some(odd)} is not steel's", entry.where("stress_unit"), hint))

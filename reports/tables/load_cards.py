"""Pressures and nodal forces as Nastran and CalculiX cards, in the units of the model that will include them."""

from collections.abc import Iterator

import numpy as np

from ...analysis.hull.mesh_loads.load_set import LoadSet
from ...errors import Problem, ScantleError

_LAST_NASTRAN_ID = 99_999_999


def nastran_cards(loads: LoadSet, set_id: int, title: str, *, length: float, force: float) -> str:
    """Bulk data for `LOAD = set_id`. `length` and `force` are the model's units, in metres and newtons."""
    if not 1 <= set_id <= _LAST_NASTRAN_ID:
        raise ScantleError(Problem(f"a Nastran load set is numbered from 1 to {_LAST_NASTRAN_ID}, not {set_id}"))
    lines = [f"$ {line}" for line in _heading(title, length, force)]
    for element, pressure in _pressures(loads, length, force):
        lines += _large_field("PLOAD4", set_id, element, pressure)
    for node, vector in _forces(loads, force):
        lines += _large_field("FORCE", set_id, node, 0, 1.0, *vector)
    return "\n".join(lines) + "\n"


def calculix_cards(loads: LoadSet, title: str, *, length: float, force: float) -> str:
    """Cards to include inside a *STEP. They replace the pressures and forces of earlier steps."""
    lines = [f"** {line}" for line in _heading(title, length, force)]
    lines += ["*DLOAD, OP=NEW"]
    lines += [f"{element}, P, {pressure:.9E}" for element, pressure in _pressures(loads, length, force)]
    lines += ["*CLOAD, OP=NEW"]
    for node, vector in _forces(loads, force):
        lines += [f"{node}, {axis}, {value:.9E}" for axis, value in enumerate(vector, 1) if value]
    return "\n".join(lines) + "\n"


def calculix_step(cards: str) -> str:
    return f"*STEP\n*STATIC\n{cards}*EL FILE\nS\n*END STEP\n"


def nastran_subcase(set_id: int, label: str) -> str:
    return f"SUBCASE {set_id}\n  LABEL = {label}\n  LOAD = {set_id}\n"


def one_line(title: str) -> str:
    """A line break in a title would start a card."""
    return " ".join(title.split()).encode("ascii", "replace").decode()[:76]


def _heading(title: str, length: float, force: float) -> list[str]:
    if not (0 < length < np.inf and 0 < force < np.inf):
        raise ScantleError(Problem("the model's units of length and force must be above zero"))
    return [one_line(title), f"Units: {length:g} m, {force:g} N. Pressure pushes along the element normal."]


def _pressures(loads: LoadSet, length: float, force: float) -> Iterator[tuple[int, float]]:
    values = _flushed(loads.pressure * length**2 / force)
    return zip(loads.mesh.element_ids[values != 0].tolist(), values[values != 0].tolist(), strict=True)


def _forces(loads: LoadSet, force: float) -> Iterator[tuple[int, list[float]]]:
    values = _flushed(loads.forces / force)
    loaded = values.any(axis=1)
    return zip(loads.mesh.node_ids[loaded].tolist(), values[loaded].tolist(), strict=True)


def _flushed(values: np.ndarray) -> np.ndarray:
    """Without rounding noise, whose exponents might not fit a field."""
    return np.where(np.abs(values) > max(1e-14 * np.abs(values).max(), 1e-90), values, 0.0)


def _large_field(name: str, *values: float) -> list[str]:
    """Large-field cards are pairs of lines, with four fields of sixteen columns on each."""
    fields = [f"{value:16d}" if isinstance(value, int) else f"{value:16.8E}" for value in values]
    return [f"{name + '*':8}{''.join(fields[:4])}", f"{'*':8}{''.join(fields[4:])}".rstrip()]

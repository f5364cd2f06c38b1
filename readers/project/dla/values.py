"""Settings that are files, quantities, points and choices. Faults are kept, so that one run reports them all."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ....analysis.hull.geometry import Panels
from ....analysis.hull.rigid import Array
from ....compiler.kinds import NUMBER, Type
from ....compiler.units.parsing import parse_unit
from ....errors import Problem, ScantleError, suggest
from ....interpreter.evaluate.values import read_value
from ...hydro import read_panels
from ...hydro.hull_meshes import read_hull_mesh
from ..settings import Settings

Read = TypeVar("Read")
TABLES, SHARED = ("weights", "tanks", "fillings", "manual", "mooring"), ("sea", "places")
STUDY_KEYS: tuple[str, ...] = ("hull", *TABLES, "water_density", "aft_end", "model", *SHARED, "parameters", "only")
STUDY_KEYS += ("conditions", "diffraction", "method", "scale_waves")


def attempt(section: Settings, key: str, read: Callable[..., Read], *arguments: Any, **named: Any) -> Read | None:
    try:
        return read(*arguments, **named)
    except ScantleError as error:
        where = section.where(key)
        section.problems.extend(
            one._replace(where=one.where or where) if isinstance(one, Problem) else one for one in error.problems
        )
        return None


def need(section: Settings, key: str, example: str) -> bool:
    if key not in section.values:
        first = str(next(iter(section.values), "dla"))
        section.problems.append(Problem(f"'{key}' is needed here", section.where(first), f"Add {key} = {example}."))
    return key in section.values


def source(section: Settings, key: str, frames: bool = True) -> Any:
    """A path, or from Python a data frame. None if the key is absent."""
    value = section.values.get(key)
    if isinstance(value, str | Path):
        return section.path(value)
    if value is not None and not (frames and hasattr(value, "columns")):
        section.refuse(key, "must name a file, in quotes")
        return None
    return value


def _number(value: object, unit: str) -> float:
    number = read_value(value, Type(NUMBER, parse_unit(unit).dimension))[0]
    if np.ndim(number) or not np.isfinite(number):
        raise ScantleError(Problem("must be one value with its unit", hint=f'Write it like "12 {unit}".'))
    return float(number)


def quantity(section: Settings, key: str, unit: str, positive: bool = False) -> float | None:
    value = attempt(section, key, _number, section.values[key], unit) if key in section.values else None
    if positive and value is not None and value <= 0:
        section.refuse(key, "must be above zero")
        return None
    return value


def point(section: Settings, key: str) -> Array | None:
    if key not in section.values:
        return None
    if len(parts := section.items(key)) != 3:
        section.refuse(key, "must be x, y and z", 'Write it like ["136 m", "0 m", "19 m"].')
        return None
    return attempt(section, key, lambda: np.array([_number(part, "m") for part in parts]))


def choice(section: Settings, key: str, words: Collection[str]) -> str | None:
    word = section.get(key, str) if need(section, key, f'"{next(iter(words))}"') else None
    if word is not None and word not in words:
        section.refuse(key, f"cannot be '{word}'", suggest(word, words))
        return None
    return word


def hull_of(section: Settings) -> tuple[Panels | None, list[str]]:
    """A table of panels, or a mesh with its unit of length; and notes on what was done to it."""
    if not need(section, "hull", '"hull.csv"'):
        return None, []
    if not isinstance(section.values["hull"], dict):
        table = source(section, "hull")
        return None if table is None else attempt(section, "hull", read_panels, table), []
    (own := section.section("hull")).only(["mesh", "length_unit"])
    if not (need(own, "mesh", '"hull.gdf"') and need(own, "length_unit", '"m"')):
        return None, []
    unit = attempt(own, "length_unit", parse_unit, own.get("length_unit", str, "m"), parse_unit("m").dimension)
    path = source(own, "mesh", frames=False)
    found = attempt(own, "mesh", read_hull_mesh, path, unit) if unit and path else None
    return found or (None, [])

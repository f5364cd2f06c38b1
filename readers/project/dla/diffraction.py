"""What `scantle hull` and `scantle diffract` take from the section: the hull, its weights, and the waves."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....analysis.hull.geometry import Panels
from ....analysis.hull.loading import Loading
from ....analysis.hull.rigid import Array
from ....analysis.hull.still_water import Afloat, equilibrium
from ....errors import Problem, ScantleError, suggest
from ...hydro import read_loadings
from ..settings import Settings
from .values import STUDY_KEYS, attempt, hull_of, need, quantity, source

_SEA_WATER = 1025.0  # kg/m^3
_USUAL = {"lowest": 0.2, "highest": 1.8, "step": 0.05}  # rad/s
_HEADING_STEP, _MOST_FREQUENCIES, _MOST_PANELS = 15, 500, 2500


class FloatingHulls(NamedTuple):
    """`loadings` holds each condition's weights, and its place in the project."""

    hull: Panels
    loadings: dict[str, tuple[Loading, str]]
    density: float
    notes: list[str]

    def afloat(self, name: str) -> Afloat:
        loading, where = self.loadings[name]
        try:
            return equilibrium(self.hull, loading, self.density)
        except ScantleError as error:
            faults = (one for one in error.problems if isinstance(one, Problem))
            raise ScantleError(
                *(one._replace(message=f"{name}: {one.message}", where=where) for one in faults)
            ) from None


class Diffraction(NamedTuple):
    """Each of `conditions` is a name, and the file for its pressures."""

    floating: FloatingHulls
    conditions: list[tuple[str, Path]]
    frequencies: Array
    headings: Array
    depth: float
    panel_size: float | None
    most_panels: int


def read_floating(project: Settings) -> FloatingHulls:
    """With no [[dla.conditions]], the conditions are those of the tables."""
    if "dla" not in project.values:
        hint = "'scantle init DIR --example fpso' writes a project that has one."
        raise ScantleError(Problem("has no [dla] section", project.name, hint))
    (section := project.section("dla")).only(STUDY_KEYS)
    (hull, notes), known = hull_of(section), dict[str, Loading]()
    if need(section, "weights", '"weights.csv"') and (weights := source(section, "weights")) is not None:
        files = (source(section, key) for key in ("tanks", "fillings"))
        known = attempt(section, "weights", read_loadings, weights, *files) or {}
    entries = list(section.entries("conditions"))
    loadings = {} if entries else {name: (one, section.where("weights")) for name, one in known.items()}
    for one in (one for one in entries if need(one, "name", '"full"') and known):
        wanted = one.get("loading", str, name := one.get("name", str, ""))
        if not (loading := known.get(wanted, known.get("lightship") if len(known) == 1 else None)):
            one.refuse("name", f"the weights and fillings have no condition '{wanted}'", suggest(wanted, known))
        elif name in loadings:
            one.refuse("name", f"there are two conditions named '{name}'")
        else:
            loadings[name] = loading, one.where("name")
    density = quantity(section, "water_density", "kg/m^3", positive=True) or _SEA_WATER
    if section.problems or hull is None:
        raise ScantleError(*dict.fromkeys(section.problems))
    return FloatingHulls(hull, loadings, density, notes)


def read_diffraction(project: Settings) -> Diffraction:
    floating, section, conditions = read_floating(project), project.section("dla"), list[tuple[str, Path]]()
    (own := section.section("diffraction")).only([*_USUAL, "heading_step", "depth", "panel_size", "most_panels"])
    for one in section.entries("conditions"):
        path = source(one, "pressures", frames=False)
        if path and (path.suffix.lower() != ".npz" or any(path == other for _, other in conditions)):
            one.refuse("pressures", "must be a .npz file of this condition's own")
        elif path:
            conditions.append((one.get("name", str, ""), path))
    if not (conditions or section.problems):
        section.refuse("conditions", "no condition names a file of pressures", 'Add pressures = "hydro/NAME.npz".')
    lowest, highest, step = (quantity(own, key, "rad/s", positive=True) or usual for key, usual in _USUAL.items())
    if not 1 <= (highest - lowest) / step <= _MOST_FREQUENCIES:
        own.refuse("step", f"must give from 2 to {_MOST_FREQUENCIES} frequencies")
    turn = np.degrees(quantity(own, "heading_step", "deg", positive=True) or np.radians(_HEADING_STEP))
    if turn < 1 or abs(180 / turn - round(180 / turn)) > 1e-6:
        own.refuse("heading_step", "must be at least 1 deg, and divide 180 deg")
    if (most := own.get("most_panels", int, _MOST_PANELS)) < 1:
        own.refuse("most_panels", "must be above zero")
    depth, size = (quantity(own, key, "m", positive=True) for key in ("depth", "panel_size"))
    if section.problems:
        raise ScantleError(*dict.fromkeys(section.problems))
    frequencies = np.round(np.arange(lowest, highest + step / 1000, step), 6)
    headings = np.linspace(0, 360, round(360 / turn), endpoint=False)
    return Diffraction(floating, conditions, frequencies, headings, depth or np.inf, size, most)

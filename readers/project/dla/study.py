"""Reads the section and its files into a study. docs/reference/dla.md lists the settings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ....analysis.dla.study import ACCELERATION, AXES, ROTATION, UNITS, Condition, Model, NonlinearRun, Parameter, Study
from ....analysis.hull.geometry import LEAK
from ....analysis.hull.loading import Loading
from ....analysis.hull.sections import Cut
from ....compiler.units.parsing import parse_unit
from ....errors import Problem, ScantleError, suggest
from ....interpreter.check.formulas import Input
from ...fe import read_mesh
from ...hydro import read_loadings, read_pressures
from ...hydro.coefficients import read_coefficients
from ...scatter import BUILT_IN
from ..settings import Settings
from .tables import read_manual, read_moorings, read_run
from .values import SHARED, STUDY_KEYS, TABLES, attempt, choice, hull_of, need, point, quantity, source

_SOLVERS = ("pressures", "coefficients", "raos")
_SEA: tuple[str, ...] = (
    "scatter",
    "scatter_period",
    "scatter_sheet",
    "spectrum",
    "gamma",
    "spreading",
    "swell_spectrum",
)
_SEA += ("swell_spreading", "parameters", "rosette", "heading")
_RAOS = ("file", "mirror", "length_scale", "first_column", "depth", "body", "draught", "phase", "head_sea", "sheet")
_LIMITS = [f"{axis}_{end}" for end in ("min", "max") for axis in AXES]


def read_study(project: Settings) -> Study:
    if "dla" not in project.values:
        hint = "'scantle init DIR --example fpso' writes a project that has one."
        raise ScantleError(Problem("has no [dla] section", project.name, hint))
    section = project.section("dla")
    section.only(STUDY_KEYS)
    density = quantity(section, "water_density", "kg/m^3", positive=True)
    files = {key: source(section, key) for key in TABLES}
    hull = loadings = None
    notes: list[str] = []
    if any(file is not None for file in files.values()) or section.values.keys() & {"hull", "model"}:
        hull, notes = hull_of(section)
        if need(section, "weights", '"weights.csv"') and files["weights"] is not None:
            loadings = attempt(section, "weights", read_loadings, files["weights"], files["tanks"], files["fillings"])
    conditions = [_condition(section, one, loadings, density) for one in section.entries("conditions")]
    names = [one.name for one in conditions]
    if not conditions:
        section.refuse("dla", "has no loading condition", "Add a [[dla.conditions]] for each.")
    for one in (one for at, one in enumerate(conditions) if one.name in names[:at]):
        section.problems.append(Problem(f"there are two conditions named '{one.name}'", one.where))
    known = [*names, *(loadings or ())]
    stated = None if files["manual"] is None else attempt(section, "manual", read_manual, files["manual"], known)
    manual = stated or {}
    moorings = None if files["mooring"] is None else attempt(section, "mooring", read_moorings, files["mooring"], known)
    study = Study(
        [replace(one, manual=manual.get(one.name) or manual.get(one.loading_name, {})) for one in conditions],
        [parameter for one in section.entries("parameters") if (parameter := _parameter(one))],
        moorings or [],
        hull,
        _model(section.section("model")) if "model" in section.values else None,
        quantity(section, "aft_end", "m"),
        density,
        dict.fromkeys(section.texts("only"), section.where("only")),
        *_method(section),
        notes=tuple(note for note in notes if LEAK not in note),
        warnings=tuple(note for note in notes if LEAK in note),
    )
    if section.problems:
        raise ScantleError(*dict.fromkeys(section.problems))
    return study


def _method(section: Settings) -> tuple[bool, bool]:
    """Whether the design waves are run in time, and whether they may be scaled."""
    method = choice(section, "method", ("linear", "nonlinear")) if "method" in section.values else "linear"
    scales = section.get("scale_waves", bool, False)
    if scales and method == "linear":
        section.refuse("scale_waves", "is for nonlinear runs", 'Add method = "nonlinear", or leave it out.')
    if method == "nonlinear":
        need(section, "weights", '"weights.csv"')
        for one in section.entries("conditions"):
            if "pressures" not in one.values:
                one.refuse("name", "has no panel pressures, which a nonlinear run needs", 'Add pressures = "FILE.npz".')
    return method == "nonlinear", scales


def _condition(
    study: Settings, one: Settings, loadings: Mapping[str, Loading] | None, density: float | None
) -> Condition:
    one.only(["name", "loading", "exposure", "origin", "runs", *_SOLVERS, *SHARED])
    name = one.get("name", str, "") if need(one, "name", '"full"') else ""
    exposure = one.get("exposure", str)
    places = {
        key: Input(value, part.where(key))
        for part in (study.section("places"), one.section("places"))
        for key in part.values
        if (value := quantity(part, key, "m")) is not None
    }
    sea = _sea(study.section("sea")) | _sea(one.section("sea"))
    found = Condition(name, one.where("name"), exposure and Input(exposure, one.where("exposure")), sea, places)
    if "scatter" not in sea:
        one.refuse("name", "has no sea", 'Add scatter = "FILE" or "north-atlantic" under [dla.sea].')
    key = "loading" if "loading" in one.values else "name"
    if loadings and (wanted := one.get(key, str)):
        # Weights that name no condition are the only loading that there is.
        found.loading = loadings.get(wanted, loadings.get("lightship") if len(loadings) == 1 else None)
        found.loading_name = wanted
        if not found.loading:
            one.refuse(key, f"the weights and fillings have no condition '{wanted}'", suggest(wanted, loadings))
    found.origin = point(one, "origin")
    found.runs = list(_runs(one))
    _solver(one, found, density)
    return found


def _solver(one: Settings, found: Condition, density: float | None) -> None:
    if len(stated := [key for key in _SOLVERS if key in one.values]) != 1:
        one.refuse("name", f"needs just one of {', '.join(_SOLVERS)}", "Name the diffraction solver's results.")
    elif stated == ["raos"]:
        value = one.values["raos"]
        raos = one.section("raos", value if isinstance(value, dict) else {"file": value})
        raos.only(_RAOS)
        items = raos.items("file") if need(raos, "file", '"raos.csv"') else []
        found.raos = {**raos.values, "file": [source(raos.section("file", {"raos": each}), "raos") for each in items]}
    elif (path := source(one, stated[0], frames=False)) and stated == ["pressures"]:
        found.pressures = attempt(one, "pressures", read_pressures, path)
        if found.origin is not None:
            one.refuse("origin", "is not used", "The file of pressures states its own origin.")
    elif path:
        found.coefficients = attempt(one, "coefficients", read_coefficients, path, density, found.origin)
        found.origin = found.coefficients.origin if found.coefficients else None


def _sea(section: Settings) -> dict[str, Any]:
    section.only(_SEA)
    values = dict(section.values)
    for key in values.keys() & {"scatter", "rosette"}:
        is_built_in = key == "scatter" and isinstance(values[key], str) and values[key] in BUILT_IN
        values[key] = values[key] if is_built_in else source(section, key)
    return values


def _runs(condition: Settings) -> Iterator[NonlinearRun]:
    for one in condition.entries("runs"):
        one.only(["parameter", "sense", *(tables := ("motions", "panels", "pressures"))])
        parameter = one.get("parameter", str) if need(one, "parameter", '"VBM"') else None
        files = [source(one, key) if need(one, key, f'"{key}.csv"') else None for key in tables]
        if parameter and all(file is not None for file in files):
            run = attempt(one, "motions", read_run, parameter, one.get("sense", str), one.where("parameter"), *files)
            yield from [run] if run else []


def _parameter(one: Settings) -> Parameter | None:
    name = one.get("name", str) if need(one, "name", '"flare tip"') else None
    kind, axis = choice(one, "quantity", UNITS), choice(one, "axis", AXES)
    is_cut = kind not in (ACCELERATION, ROTATION)
    one.only(["name", "quantity", "axis", *["at"] * (kind != ROTATION), *["across", *_LIMITS] * is_cut])
    at = point(one, "at") if kind != ROTATION and need(one, "at", '["136 m", "0 m", "13 m"]') else None
    across = choice(one, "across", AXES) if is_cut else None
    if not (name and kind and axis):
        return None
    parameter = Parameter(name, kind, AXES.index(axis), where=one.where("name"))
    if at is None or not across:
        return replace(parameter, point=None if at is None else tuple(at.tolist()))
    stated = [quantity(one, key, "m") for key in _LIMITS]
    ends: Any = [
        end if value is None else value for value, end in zip(stated, np.repeat([-np.inf, np.inf], 3), strict=True)
    ]
    return replace(parameter, cut=Cut(tuple(at.tolist()), AXES.index(across), tuple(ends[:3]), tuple(ends[3:])))


def _model(section: Settings) -> Model | None:
    section.only(["mesh", "length_unit", "force_unit", "tolerance"])
    examples = {"mesh": '"hull.inp"', "length_unit": '"mm"', "force_unit": '"N"', "tolerance": '"0.1 m"'}
    if not all([need(section, key, example) for key, example in examples.items()]):  # noqa: C419
        return None
    path: Path | None = source(section, "mesh", frames=False)
    length, force = (
        attempt(section, key, parse_unit, section.get(key, str, like), parse_unit(like).dimension)
        for key, like in (("length_unit", "m"), ("force_unit", "N"))
    )
    tolerance = quantity(section, "tolerance", "m", positive=True)
    mesh = attempt(section, "mesh", read_mesh, path, length_unit=length.text) if path and length else None
    return Model(mesh, length.factor, force.factor, tolerance) if mesh and length and force and tolerance else None

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from ...errors import Problem, ScantleError
from ...interpreter.evaluate.values import format_number
from ...jobs.waves.hull import ALONG_UNITS, STILL_UNITS, UNITS, hydrostatics, still_water
from ...reports.plain import columns, printable, unit_text, wrapped
from .. import common

_WHAT = "GDF, STL, Nemoh, HydroStar, an FE mesh or a table of panels; or a project."
_TITLES = {"gmt": "GMT", "gml": "GML", "hogging_x": "  at x", "sagging_x": "  at x", "shear_x": "  at x"}


def command(
    mesh: Annotated[Path, typer.Argument(metavar="MESH", help=_WHAT)],
    waterline: Annotated[str | None, typer.Option(metavar="HEIGHT", help="A height of the mesh, such as 0m.")] = None,
    length_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="That of the mesh, such as m.")] = None,
    as_json: common.JsonOption = False,
) -> None:
    """Give a hull's hydrostatics at a waterline, or a project's still-water loads."""
    if mesh.is_dir() or mesh.suffix.lower() == ".toml":
        if waterline or length_unit:
            hint = "Leave out --waterline and --length-unit, or name the hull's mesh."
            raise ScantleError(Problem("is a project, whose conditions find their own waterlines", str(mesh), hint))
        _print_conditions(mesh, as_json)
        return
    if waterline is None:
        hint = "Give --waterline, such as 0m. For still-water loads, name a project."
        raise ScantleError(Problem("needs a waterline", str(mesh), hint))
    values, notes = hydrostatics(mesh, length_unit, waterline)
    if as_json:
        common.print_json(values | {"units": UNITS, "notes": notes})
        return
    rows = [
        (name.replace("_", " "), f"{', '.join(map(format_number, np.ravel(np.array(value))))} {unit_text(UNITS[name])}")
        for name, value in values.items()
    ]
    _print(rows, notes)


def _print_conditions(project: Path, as_json: bool) -> None:
    conditions, notes = still_water(project)
    if as_json:
        common.print_json({"conditions": conditions, "units": STILL_UNITS | ALONG_UNITS, "notes": notes})
        return
    rows = [["", *(printable(one["condition"]) for one in conditions)]]
    for name, unit in STILL_UNITS.items():
        title = f"{_TITLES.get(name, name.replace('_', ' '))} [{unit_text(unit)}]"
        rows.append([title, *(f"{round(one[name], 2) + 0.0:,.{0 if unit == 't' else 2}f}" for one in conditions)])
    _print(rows, notes)


def _print(rows: Sequence[Sequence[str]], notes: list[str]) -> None:
    print("\n".join([*columns(rows, ""), *(line for note in notes for line in wrapped(printable(note), ""))]))

"""The folder of unit-wave loads: their cards, a list of the cases, and the basis that gives the waves back."""

from collections.abc import Collection, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import polars as pl

from ..analysis.dla.study import Model
from ..analysis.model_fatigue.basis import FILE, FORMAT, LoadBasis
from ..analysis.model_fatigue.reduction import Reduction
from ..files import replacing
from .tables.files import write_table
from .tables.load_cards import calculix_cards, calculix_step, nastran_cards, nastran_subcase

SOLVERS = {"calculix": ("steps.inp",), "nastran": ("subcases.bdf", "loads.bdf")}
CASES = "cases.csv"
NAMES = (FILE, CASES, *(name for names in SOLVERS.values() for name in names))


def write_unit_waves(
    folder: Path, model: Model, reductions: Iterable[Reduction], solvers: Collection[str]
) -> list[LoadBasis]:
    """One case is held at a time. No file is replaced until all the cards are written."""
    bases: list[LoadBasis] = []
    listed: list[tuple[int, str, str]] = []
    units = {"length": model.length, "force": model.force}
    with ExitStack() as stack:
        files: dict[str, TextIO] = {}
        for name in (name for solver in solvers for name in SOLVERS[solver]):
            files[name] = stack.enter_context(stack.enter_context(replacing(folder / name)).open("w", newline="\n"))
        for reduction in reductions:
            bases.append(basis := reduction.basis)
            for number, (name, loads) in enumerate(reduction.cases(), len(listed) + 1):
                listed.append((number, basis.condition, name))
                title = f"UW{number} {basis.condition}, {name}"
                if "calculix" in solvers:
                    files["steps.inp"].write(calculix_step(calculix_cards(loads, title, **units)))
                if "nastran" in solvers:
                    files["subcases.bdf"].write(nastran_subcase(number, f"UW{number}"))
                    files["loads.bdf"].write(nastran_cards(loads, number, title, **units))
    for name in (name for names in SOLVERS.values() for name in names if name not in files):
        (folder / name).unlink(missing_ok=True)
    write_table(pl.DataFrame(listed, ["case", "condition", "load"], orient="row"), folder / CASES)
    kept: dict[str, Any] = {
        f"{at}.{name}": part for at, one in enumerate(bases) for name, part in one._asdict().items()
    }
    with replacing(folder / FILE) as scratch, scratch.open("wb") as file:
        np.savez(file, format=FORMAT, count=len(bases), **kept)
    return bases

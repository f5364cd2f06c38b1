"""The folder of a load analysis: its load cards, and writing it whole."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import polars as pl

from ..analysis.dla.chain import Chain
from ..errors import Problem, ScantleError
from ..files import write_text
from .tables.dla import NAMES
from .tables.files import write_table
from .tables.load_cards import calculix_cards, calculix_step, nastran_cards, nastran_subcase, one_line

REPORT, _INDEX = "report.html", f"{NAMES[0]}.csv"
_CARDS = {"nastran": r"(LC\d+|subcases|loads)\.bdf", "calculix": r"(LC\d+|steps)\.inp"}


def cards(chain: Chain) -> Iterator[tuple[str, str]]:
    """The name and text of each file. Those that include others count from the folder above theirs."""
    if not (model := chain.study.model):
        return
    units, subcases, bulk, steps = {"length": model.length, "force": model.force}, [], [], []
    for case in chain.cases:
        if case.applied:
            loads, title = case.applied.relief.balanced, one_line(f"{case.name} {case.title}")
            yield (bdf := f"nastran/{case.name}.bdf"), nastran_cards(loads, case.number, title, **units)
            yield (inp := f"calculix/{case.name}.inp"), calculix_cards(loads, title, **units)
            subcases.append(nastran_subcase(case.number, case.name))
            bulk.append(f"INCLUDE '{bdf}'\n")
            steps.append(f"** {title}\n" + calculix_step(f"*INCLUDE, INPUT={inp}\n"))
    if steps:
        yield "nastran/subcases.bdf", "".join(subcases)
        yield "nastran/loads.bdf", "".join(bulk)
        yield "calculix/steps.inp", "".join(steps)


def own_files(folder: Path) -> list[Path]:
    """Each file there that has one of our names, the table of load cases first."""
    found = [folder / name for name in (*(f"{name}.csv" for name in NAMES), REPORT)]
    for name, pattern in _CARDS.items():
        found += (path for path in sorted((folder / name).glob("*")) if re.fullmatch(pattern, path.name))
    return [path for path in found if path.exists()]


def check_folder(folder: Path, inputs: Iterable[Path] = ()) -> None:
    if folder.exists() and not folder.is_dir():
        raise ScantleError(Problem("is a file", str(folder), "Name a folder for the results."))
    taken = {path.resolve() for path in inputs}
    for path in own_files(folder):
        if path.resolve() in taken:
            raise ScantleError(Problem("is an input of the project", str(path), "Write the results to another folder."))


def write_folder(folder: Path, tables: dict[str, pl.DataFrame], texts: Iterable[tuple[str, str]]) -> None:
    """All is written aside first. The table of load cases goes first and comes last, so it marks a whole run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        aside = Path(tempfile.mkdtemp(prefix=".", suffix=".part", dir=folder))
        try:
            for name, table in tables.items():
                write_table(table, aside / f"{name}.csv")
            for name, text in texts:
                write_text(aside / name, text)
            for path in own_files(folder):
                path.unlink()
            made = [path.relative_to(aside) for path in aside.rglob("*") if path.is_file()]
            for path in sorted(made, key=lambda path: path.name == _INDEX):
                (folder / path).parent.mkdir(exist_ok=True)
                (aside / path).replace(folder / path)
        finally:
            shutil.rmtree(aside, ignore_errors=True)
        for path in (folder / name for name in _CARDS):
            if path.is_dir() and not path.is_symlink() and not any(path.iterdir()):
                path.rmdir()
    except OSError as error:
        hint = "Check the folder, its free space, and that no program holds a file in it open."
        raise ScantleError(Problem(f"cannot be written ({error.strerror or error})", str(folder), hint)) from None

"""Finds the members of a mesh, and writes them as a table that keeps the user's corrections."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from ...analysis.structure.layout import EQUIVALENT, EXACT, LISTED
from ...arguments import FilePath, Folders
from ...compiler.library.files import COMMON
from ...compiler.library.library import Library
from ...errors import Message, Problem, ScantleError
from ...interpreter.evaluate.frames import Rules
from ...readers.fe.results import some
from ...readers.project import read_project
from ...readers.project.fe.model import read_structure
from ...readers.project.layout.corrections import ACCEPTED, Corrections, for_the_user
from ...readers.project.layout.structure import Structure
from ...readers.project.settings import Settings
from ...reports.tables.files import write_table
from ...reports.tables.vtu import write_vtu
from ..rules import folders

_STATUSES = [EXACT, EQUIVALENT, ACCEPTED, LISTED]


@dataclass
class FoundPanels:
    """`found` and `corrected` are in metres."""

    structure: Structure
    found: pl.DataFrame
    corrections: Corrections | None
    warnings: list[Message]

    def __post_init__(self) -> None:
        corrected = self.found.with_columns(corrected=pl.lit(None, pl.String))
        self.corrected = self.corrections.applied(self.found, self.warnings) if self.corrections else corrected
        self.table = for_the_user(self.found, self.corrected)
        if self.corrections:
            self.table = self.corrections.kept(self.table, self.found)
            if gone := self.corrections.ids.gather(self.corrections.gone(self.found)).to_list():
                message = f"the mesh no longer has these corrected members, whose rows are marked gone: {some(gone)}"
                self.warnings.append(Problem(message, self.corrections.table.name, "Move or delete each."))

    def spaces(self) -> pl.DataFrame:
        compartments = self.structure.compartments
        spaces = compartments.spaces
        points = [compartments.text(spaces.point_in(space)) for space in range(spaces.count)]
        columns = [compartments.names, points, spaces.volumes.round(3), compartments.tops.round(4)]
        return pl.DataFrame(dict(zip(("id", "point", "volume [m^3]", "top [m]"), columns, strict=True)))

    def write(self, path: Path) -> None:
        """A table that is there already gives its corrections to the new one."""
        if path.suffix.lower() == ".vtu":
            self._paint(path)
        elif path.suffix.lower() == ".csv":
            kept = corrections_in(path, self.structure)
            written = FoundPanels(self.structure, self.found, kept or self.corrections, [])
            write_table(written.table, path)
        else:
            raise ScantleError(Problem("is no kind of file that can be written", str(path), "Use .csv or .vtu."))

    def _paint(self, path: Path) -> None:
        layout, table = self.structure.layout, self.corrected
        member = np.zeros(len(layout.mesh), np.int64)
        member[layout.shells.rows] = layout.shells.members
        cells = {
            "colour": member * 0.6180339887 % 1,  # So that neighbours differ.
            "row": member + 2,
            "status": table["status"].cast(pl.Enum(_STATUSES)).to_physical().to_numpy()[member],
            **{f"{key} [m]": table[key].fill_null(np.nan).to_numpy()[member] for key in ("spacing", "span")},
            "space": np.sort(layout.spaces.of.reshape(-1, 2) + 1, axis=1),
            "free edges": np.bincount(layout.edges.element, layout.edges.counts[layout.edges.edge] == 1),
        }
        write_vtu(path, layout.mesh, cells, {f"status: {word}": code for code, word in enumerate(_STATUSES)})


def corrections_in(path: Path, structure: Structure) -> Corrections | None:
    return Corrections(path, str(path), structure.roles) if path.is_file() and path.stat().st_size else None


def find_panels(source: FilePath, length_unit: str | None, corrections: FilePath | None, rules: Folders) -> FoundPanels:
    path = Path(source)
    if is_project := path.is_dir() or path.suffix.lower() == ".toml":
        settings = Settings.read(path)
        if length_unit or "fe" not in settings.values:
            fault = "gives its own length_unit" if length_unit else "has no [fe] section"
            raise ScantleError(Problem(fault, str(path), "Give a project with a mesh, or a mesh with its unit."))
    elif length_unit is None:
        raise ScantleError(Problem("needs a length unit", str(path), "No unit is guessed: add --length-unit m."))
    else:
        settings = Settings({"fe": {"mesh": str(path), "length_unit": length_unit}}, path.name, Path(), [])
    warnings: list[Message] = []
    structure = read_structure(
        settings,
        read_project(settings, folders(rules), unit_only=True).rules if is_project else _common(rules),
        warnings,
        what_if={},
    )
    if settings.problems:
        raise ScantleError(*dict.fromkeys(settings.problems))
    if others := ", ".join(f"{len(ids):,} {kind}" for kind, ids in structure.mesh.others.items()):
        warnings.append(Problem(f"these elements are in no member, and support none: {others}", structure.mesh.source))
    if corrections is None and (name := settings.section("fe").get("corrections", str)):
        corrections = settings.path(name)
    return FoundPanels(
        structure, structure.table(), corrections_in(Path(corrections), structure) if corrections else None, warnings
    )


def _common(rules: Folders) -> Rules:
    return Rules.choose(Library.load(folders(rules)).within([COMMON]), None, False, "")

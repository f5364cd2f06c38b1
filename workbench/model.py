"""A run's results on its mesh: the geometry, a class of colour for each element, and the members of each."""

from base64 import b64encode
from bisect import bisect_left

import numpy as np
import polars as pl

from ..errors import Problem, ScantleError
from ..grammar import statements as s
from ..interpreter.check.result import PASS, REVIEW, WAIVED
from ..interpreter.check.result_table import IS_SOUND_INPUT
from ..interpreter.trace.provenance import FAIL, MISSING, OUT_OF_RANGE
from ..interpreter.verdict.coverage import OTHER, OUTSIDE
from ..jobs.projects.check import ProjectRun
from ..reports.overview import Overview
from ..reports.plain import count
from .listing import NOT_CHECKED

_GREY, _AMBER, _RED = "#d3d8dd", "#eaa520", "#cf2f24"
_NOT_MADE, _NO_RATIO = "could not be checked", "passes, with no ratio"
_TOPS = (0.25, 0.5, 0.7, 0.85, 1)
_BANDS = {
    f"{low:g} to {top:g}": tone
    for low, top, tone in zip(
        (0, *_TOPS[:-1]), _TOPS, ("#cfe8f3", "#8fcbe3", "#4fa3d1", "#2a71b2", "#173f80"), strict=True
    )
}
_UTILISATION = {FAIL: _RED, _NOT_MADE: _AMBER, **dict(reversed(_BANDS.items())), _NO_RATIO: "#a9cdb5"}
_COVERAGE = {FAIL: _RED, OUT_OF_RANGE: "#b8620e", MISSING: _AMBER, WAIVED: "#a583c4", REVIEW: "#4fa3d1"}
_COVERAGE |= {PASS: "#58a878", OUTSIDE: "#98a2ac"}
_MODES = ("#2a71b2", "#58a878", "#a583c4", "#8c6d4f", "#3fbfbf", "#d782b5", "#7f8f2a", "#44505c")


class ModelView:
    def __init__(self, run: ProjectRun, overview: Overview) -> None:
        if (fe := run.project.fe) is None:
            raise ScantleError(Problem("has no mesh", run.project.name, "Name one in the project's [fe] section."))
        self._run, self._mesh = run, fe.mesh
        beams = fe.beam_places.with_columns(pl.col("row") + len(fe.mesh))  # They follow the shells.
        ids = run.project.dataset.rows[s.MEMBER].ids.to_frame("member")
        self._places = pl.concat([fe.places, beams], how="vertical_relaxed").join(ids, "member", "semi")
        # A well-shaped element has ratios of its own, which would hide those of its stresses.
        self._checks = overview.checks.filter(~IS_SOUND_INPUT).drop_nulls("member")

    def geometry(self) -> bytes:
        """Three counts; then the nodes about their middle, the shells' corners, and the beams' ends."""
        mesh = self._mesh
        used = mesh.nodes[np.union1d(mesh.corners, mesh.beams.nodes[:, :2])]
        middle = (used.min(axis=0) + used.max(axis=0)) / 2
        counts = np.array([len(mesh.nodes), len(mesh), len(mesh.beams)], "<u4")
        floats = (part.astype("<f4") for part in (middle, np.ptp(used, axis=0), mesh.nodes - middle))
        wholes = (part.astype("<u4") for part in (mesh.corners, mesh.beams.nodes[:, :2]))
        return b"".join(part.tobytes() for part in (counts, *floats, *wholes))

    def _worst(self, by: str, mode: str) -> pl.DataFrame:
        """Each member's worst result, the worst first; or, for coverage, its worst state."""
        rows = self._checks
        if by == "coverage":
            rows = self._run.coverage.sort(pl.col("status").cast(pl.Enum(list(_COVERAGE))), maintain_order=True)
        return (rows.filter(mode=mode) if mode else rows).filter(pl.col("member").is_first_distinct())

    def colours(self, by: str, mode: str) -> dict[str, object]:
        """An element takes the colour of the worst member that it is part of."""
        worst, names = self._worst(by, mode), self._run.project.rules.library.vocabulary.modes
        if by == "coverage":
            legend, labels = dict(_COVERAGE), worst["status"].to_list()
        elif by == "mode":
            legend = {name: _MODES[at % len(_MODES)] for at, name in enumerate([*names.values(), OTHER])}
            labels = [names.get(one, OTHER) for one in worst["mode"]]
        else:
            legend = dict(_UTILISATION)
            labels = [_band(*row) for row in worst.select("status", "utilisation").iter_rows()]
        legend[NOT_CHECKED] = _GREY
        codes = {label: at for at, label in enumerate(legend)}
        coded = worst.select("member", code=pl.Series([codes[label] for label in labels], dtype=pl.UInt8))
        painted = coded.join(self._places, "member", maintain_order="left").filter(pl.col("row").is_first_distinct())
        classes = np.full(len(self._mesh) + len(self._mesh.beams), codes[NOT_CHECKED], np.uint8)
        classes[painted["row"].to_numpy()] = painted["code"].to_numpy()
        counts = np.bincount(classes, minlength=len(legend)).tolist()
        return {
            "classes": b64encode(classes.tobytes()).decode(),
            "legend": [[*pair, number] for pair, number in zip(legend.items(), counts, strict=True)],
            "note": self._unseen(),
        }

    def _unseen(self) -> str:
        ids = self._run.project.dataset.rows[s.MEMBER].ids.to_frame("member").join(self._places, "member", "anti")
        failing = self._checks.filter(status=FAIL).join(ids, "member", "semi")["member"].n_unique()
        return (
            f"Not shown, having no shell or beam: {count(len(ids), 'member')}, {failing:,} failing." if len(ids) else ""
        )

    def members_at(self, row: int, by: str, mode: str) -> list[str]:
        """The one that gives the element its colour comes first."""
        own = self._places.filter(row=row)
        ranked = self._worst(by, mode).join(own, "member", "semi", maintain_order="left")
        return list(dict.fromkeys([*ranked["member"], *own["member"]]))

    def elements_of(self, member: str) -> list[int]:
        return self._places.filter(member=member)["row"].to_list()


def _band(status: str, utilisation: float | None) -> str:
    if status != PASS:
        return FAIL if status == FAIL else _NOT_MADE
    return _NO_RATIO if utilisation is None else list(_BANDS)[min(bisect_left(_TOPS, utilisation), len(_TOPS) - 1)]

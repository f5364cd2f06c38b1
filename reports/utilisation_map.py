"""A check's results on the mesh, for ParaView."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ..analysis.mesh import ShellMesh
from ..interpreter.checks import PASS, REVIEW, STATUSES
from ..interpreter.grounds import FAIL
from .vtu import write_vtu

_NONE = -1


def write_utilisation(path: Path, mesh: ShellMesh, places: pl.DataFrame, table: pl.DataFrame) -> None:
    """`places` pairs each `member` with the `row` in the mesh of each of its elements."""
    statuses = [status for status in STATUSES if status != REVIEW]
    results = table.filter(pl.col("status") != REVIEW).join(places.select("member"), on="member", how="semi")
    cases = results["load_case"].drop_nulls().unique(maintain_order=True).to_list()
    ratio, status = pl.col("utilisation"), pl.col("status")
    results = results.select(
        "member",
        ratio,
        name=pl.format("{}:{} {}", "rulebook", "clause", pl.col("check").fill_null("")),
        status=status.cast(pl.Enum(statuses)).to_physical().cast(pl.Int64),
        load_case=pl.col("load_case").cast(pl.Enum(cases)).to_physical().cast(pl.Int64),
        # A well-shaped element has ratios of its own, which would hide those of its stresses.
        shown=pl.when((status == FAIL) | ((status == PASS) & pl.col("load_case").is_not_null())).then(ratio),
    )

    def painted(rows: pl.DataFrame, column: str, blank: float) -> Any:
        values = np.full(len(mesh), blank)
        values[rows["row"].to_numpy()] = rows[column].fill_null(blank).to_numpy()
        return values

    def worst(rows: pl.DataFrame, key: str) -> pl.DataFrame:
        return rows.sort("status", "shown", descending=True, nulls_last=True, maintain_order=True).unique(
            key, keep="first"
        )

    governing = worst(places.join(worst(results, "member"), on="member", maintain_order="left"), "row")
    cells = {
        "utilisation": painted(governing, "shown", np.nan),
        "status": painted(governing, "status", _NONE),
        "load_case": painted(governing, "load_case", _NONE),
    }
    by_check = results.drop_nulls("utilisation").group_by("name", "member").agg(ratio.max()).join(places, on="member")
    for (name,), rows in (
        by_check.group_by("name", "row").agg(ratio.max()).sort("name").group_by("name", maintain_order=True)
    ):
        cells[str(name)] = painted(rows, "utilisation", np.nan)
    legend = {f"status: {word}": code for code, word in enumerate(["not checked", *statuses], _NONE)}
    write_vtu(path, mesh, cells, legend | {f"load_case: {name}": code for code, name in enumerate(cases)})

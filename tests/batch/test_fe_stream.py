"""An FE model's results, kept on disk and checked a partition at a time."""

import gc
import tracemalloc
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scantle
from polars.testing import assert_frame_equal
from scantle.errors import ScantleError
from scantle.readers.fe import read_fe_results, read_mesh, shelf
from scantle.readers.fe.nastran import cards
from scantle.readers.project import read_project
from scantle.readers.project.fe import model_rows, stresses
from structure_samples import deck

FPSO = {"unit_type": "FPSO", "service": "permanent", "hull_form": "double hull", "model_scantlings": "net"}
FRD = Path(__file__).parents[1] / "readers/fe_faults/beams-unchecked-pass/check.toml"


def on_disk(monkeypatch, rows=11):
    monkeypatch.setattr(shelf, "MOST_HELD_BYTES", 0)
    monkeypatch.setattr(shelf, "MOST_LOOSE", rows)
    monkeypatch.setattr(cards, "_MOST_WAITING", rows)
    monkeypatch.setattr(stresses, "BATCH_ROWS", rows)
    monkeypatch.setattr(model_rows, "_MOST_KEPT_ROWS", 0)


def model(folder, cases=3, fineness=(3, 1), **more):
    """A stiffened deck, and a table of its results in no order."""
    deck([3], [0.8, 0.7], fineness).write(folder / "deck.bdf")
    mesh, rng = read_mesh(folder / "deck.bdf", length_unit="m"), np.random.default_rng(1)
    ids = np.append(mesh.element_ids, mesh.beams.element_ids)
    values = {name: rng.normal(0, 60, cases * len(ids)).round() for name in ("sigma_x", "sigma_y", "tau_xy")}
    table = pl.DataFrame({"element": np.tile(ids, cases), "load_case": np.arange(cases).repeat(len(ids)), **values})
    (table := table.sample(fraction=1, shuffle=True, seed=1)).write_csv(path := folder / "s.csv")
    results = {"file": str(path), "stress_unit": "MPa", "positive": "tension", "axes": "element", "cases": "all"}
    fe = {"mesh": mesh.source, "length_unit": "m", "set": {"grade": "AH36", "hull_part": "deck"}, "results": results}
    return {"rulebooks": "abs-dla", "unit": FPSO, "fe": fe | more}, table


@pytest.mark.parametrize("source", ["table", "frd"])
def test_streamed_results_are_those_held_in_memory(tmp_path, monkeypatch, small_batches, source):
    project = model(tmp_path)[0] if source == "table" else FRD
    whole = scantle.check(project)
    on_disk(monkeypatch)
    with small_batches(partition=40):
        streamed = scantle.check(project)
    assert whole.table["utilisation"].is_not_null().any()
    assert_frame_equal(streamed.table, whole.table, check_row_order=False)
    assert sorted(streamed.warnings) == sorted(whole.warnings)


def test_a_streamed_stress_is_followed_to_its_row_element_and_solver_case(tmp_path, monkeypatch, small_batches):
    project, table = model(tmp_path)
    line, *_, sigma_x, _, _ = table.with_row_index(offset=2).filter(element=2, load_case=1).row(0)
    on_disk(monkeypatch)
    with small_batches(partition=40):
        told = " ".join(str(scantle.explain(project, "E2", load_case="1")).split())
    assert f"s.csv, row {line}, solver case 1, element 2" in told
    assert f"{sigma_x:g}" in told


def test_a_row_that_repeats_one_of_another_batch_is_refused(tmp_path, monkeypatch):
    project, table = model(tmp_path, panels=[])
    pl.concat([table, table.head(1)]).write_csv(tmp_path / "s.csv")
    on_disk(monkeypatch)
    with pytest.raises(ScantleError, match=rf"row {len(table) + 2}, column 'element': repeats element {table[0, 0]} "):
        scantle.check(project)


def test_memory_does_not_grow_with_the_cases(tmp_path, monkeypatch):
    on_disk(monkeypatch, 1000)
    held = []
    # Twice, since a table of the interpreter's own may happen to grow during one reading.
    for cases in (1, 4, 44, 4, 44):
        project, table = model(tmp_path, cases, (30, 15), panels=[])
        tracemalloc.start(1) if cases > 1 else None
        read = read_project(project, in_batches=True)
        rows = read.batches.of_members(np.array([5]))
        gc.collect()  # Garbage is not held, and whether it is gone depends on the tests before.
        held.append(tracemalloc.get_traced_memory()[0])
        tracemalloc.stop()
        assert cases in [one.size for one in rows.values()]
    assert min(held[2::2]) - min(held[1::2]) < len(table) * 3 * 8 / 3


@pytest.mark.parametrize(
    ("needs", "name", "mesh"),
    [
        ("pyyeti", "data/fe/nastran/static_solid_shell_bar.op2", "data/fe/nastran/static_solid_shell_bar.bdf"),
        ("freesif", "models/fe/test01_1stord_linstat_R1.SIU", None),
    ],
)
def test_real_files_read_the_same_from_disk(shared, monkeypatch, needs, name, mesh):
    pytest.importorskip(needs)
    options = {"length_unit": "m", "stress_unit": "Pa", "mesh": mesh and shared / mesh}
    whole = read_fe_results(shared / name, **options)
    on_disk(monkeypatch)
    streamed = read_fe_results(shared / name, **options)
    np.testing.assert_array_equal(streamed.stresses, whole.stresses)
    np.testing.assert_array_equal(streamed.beams, whole.beams)

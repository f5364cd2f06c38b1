"""On a Dask cluster of two worker processes, which these tests start on the loopback address."""

import os
import shutil
import signal
import socket
import time
from pathlib import Path

import polars as pl
import pytest
import scantle
from polars.testing import assert_frame_equal
from scantle.analysis.waves import loadings
from scantle.batch.cluster import Cluster
from scantle.cli.main import build
from scantle.errors import ScantleError
from scantle.jobs.projects import check as check_module
from typer.testing import CliRunner
from wave_samples import SEA, hump, rao_table

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def tasks_run(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.fixture
def partitioned(semi):
    """The semi, with its pressures in a Parquet file for each load case."""
    pl.read_csv(semi / "pressures.csv").write_parquet(semi / "pressures", partition_by="load_case")
    project = semi / "project.toml"
    project.write_text(project.read_text().replace("pressures.csv", "pressures"))
    return project


def test_an_fe_model_s_results_reach_the_workers(client, small_batches):
    project = Path(__file__).parents[1] / "readers/fe_faults/beams-unchecked-pass/check.toml"
    local, before = scantle.check(project), tasks_run(client)
    with small_batches():
        remote = scantle.check(project, scheduler=client.scheduler.address)
    assert tasks_run(client) > before
    assert_frame_equal(remote.table, local.table, check_row_order=False)


def test_an_overlay_reaches_workers_that_have_no_file(client, small_batches, partitioned, tmp_path, monkeypatch):
    shipped = (Path(scantle.__path__[0]) / "rulebooks/abs-lrfd/2-1/3.15.rule").read_text()
    (overlay := tmp_path / "overlay/abs-lrfd").mkdir(parents=True)
    (overlay / "3.15.rule").write_text(shipped.replace("phi * F_y", "1.05 * F_y"))
    local, read = scantle.check(partitioned, rules=overlay.parent), check_module.open_project

    def read_and_remove(*arguments, **options):
        project = read(*arguments, **options)
        shutil.rmtree(overlay.parent)
        return project

    monkeypatch.setattr(check_module, "open_project", read_and_remove)
    before = tasks_run(client)
    with small_batches():
        remote = scantle.check(partitioned, rules=overlay.parent, scheduler=client.scheduler.address)
    assert tasks_run(client) > before + 1
    assert_frame_equal(remote.table, local.table, check_exact=True)
    row = remote.table.filter(member="P-BTM-01", load_case="C1", clause="2-1/3.15")
    assert row["capacity"].item() == pytest.approx(1.05 * 355 / 1.05) and "overlay" in row["note"].item()


def test_fatigue_of_a_partitioned_table(client, tmp_path, monkeypatch):
    spots = [rao_table(lambda w, h, n=n: hump(w, h) * (1 + n / 4), name=f"H{n}") for n in range(5)]
    pl.concat(spots).write_parquet(tmp_path / "raos", partition_by="response")
    SEA.write_csv(tmp_path / "sea.csv")
    command = f"fatigue --rao {tmp_path}/raos --scatter {tmp_path}/sea.csv --curve abs/air/D --life 20yr --spreading 2"
    assert CliRunner().invoke(build("fatigue"), f"{command} --out {tmp_path}/local.csv").exit_code == 0
    monkeypatch.setattr(loadings, "SPOTS_A_JOB", 2)
    before, remote = tasks_run(client), f"--out {tmp_path}/remote.csv --scheduler {client.scheduler.address}"
    assert CliRunner().invoke(build("fatigue"), f"{command} {remote}").exit_code == 0
    assert tasks_run(client) >= before + 3
    assert (tmp_path / "remote.csv").read_text() == (tmp_path / "local.csv").read_text()


def test_a_fault_found_by_a_worker_names_its_row(client, semi):
    (semi / "stresses.csv").write_text((semi / "stresses.csv").read_text() + "P-BTM-01,S1,ULS-a,D,1,2,3\n")
    with pytest.raises(ScantleError, match=r"stresses\.csv, row 20: duplicate load"):
        scantle.check(semi, scheduler=client.scheduler.address)


def test_losing_a_worker_loses_nothing(client, small_batches, partitioned, monkeypatch):
    local, killed, run = scantle.check(partitioned, envelope=True), [], Cluster.map
    pids = client.run(os.getpid)

    def with_a_loss(jobs):
        """Workers are held still, so that the one which is killed has unfinished work."""
        for pid in pids.values():
            os.kill(pid, signal.SIGSTOP)
        try:
            yield next(jobs)
            deadline = time.monotonic() + 20
            while not (busy := [worker for worker, keys in client.processing().items() if keys]):
                assert time.monotonic() < deadline
                time.sleep(0.05)
            killed.append(pids.pop(busy[0]))
            os.kill(killed[0], signal.SIGKILL)
        finally:
            for pid in pids.values():
                os.kill(pid, signal.SIGCONT)
        yield from jobs

    monkeypatch.setattr(Cluster, "map", lambda self, task, jobs: run(self, task, with_a_loss(jobs)))
    with small_batches():
        remote = scantle.check(partitioned, envelope=True, scheduler=client.scheduler.address)
    assert killed
    assert_frame_equal(remote.table, local.table, check_exact=True)


def test_a_scheduler_that_does_not_answer(semi, monkeypatch):
    monkeypatch.setattr("scantle.batch.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as silent, pytest.raises(ScantleError, match="cannot be reached"):
        silent.bind(("127.0.0.1", 0))
        scantle.check(semi, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_an_empty_address_starts_no_cluster(semi):
    with pytest.raises(ScantleError, match="has no address"):
        scantle.check(semi, scheduler="")

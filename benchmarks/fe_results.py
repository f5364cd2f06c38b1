"""`scantle check` on the results of a large FE model: its peak memory, and its time against a script's.

Run `python benchmarks/fe_results.py`, with the `nastran` extra. It writes Nastran bulk data and an OP2 file, and needs
14 GB in the temporary folder. `--elements` and `--cases` set the size, and `--dask` adds a run on two local workers.
The script reads no mesh. It takes one subcase at a time from pyyeti, and keeps each element's greatest stress.
"""

import argparse
import math
import resource
import struct
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from scale import apart, check, run

PROJECT = """rulebooks = ["abs-dla"]
scope = ["yield"]
[unit]
unit_type = "FPSO"
service = "permanent"
model_scantlings = "gross"
[fe]
mesh = "hull.bdf"
length_unit = "mm"
set = { grade = "AH32", hull_part = "deck", spacing = "800 mm" }
panels = []
results = { file = "hull.op2", stress_unit = "MPa", cases = "all" }
"""
SCRIPT = """
import numpy as np, polars as pl
from pyyeti.nastran.op2 import OP2
worst, cases = -1, 0
with OP2("hull.op2") as file:
    file.set_position("OES1X1")
    file.rdop2nt()
    while (header := file.rdop2record()) is not None:
        words = np.frombuffer(file.rdop2record("bytes"), "f4").reshape(-1, 17)
        x, y, xy = ((words[:, 2 + at] + words[:, 10 + at]) / 2 for at in range(3))
        stress = np.sqrt(x * x + y * y - x * y + 3 * xy * xy)
        worst, cases = np.maximum(worst, stress), np.where(stress > worst, header[3], cases)
table = {"element": words[:, 0].view("i4") // 10, "load_case": cases, "demand": worst}
pl.DataFrame(table).write_parquet("script.parquet", compression="lz4")
"""
RECORD_WORDS = 16384


def record(data):
    return (mark := struct.pack("i", len(data))) + data + mark


def keys(*values):
    return b"".join(record(struct.pack("i", value)) for value in values)


def write_mesh(folder, side):
    (folder / "project.toml").write_text(PROJECT)
    with (folder / "hull.bdf").open("w") as file:
        file.write("BEGIN BULK\nPSHELL,1,1,14.\n")
        for node in range((side + 1) ** 2):
            file.write(f"GRID,{node + 1},,{node % (side + 1) * 800}.,{node // (side + 1) * 800}.,0.\n")
        for element in range(side**2):
            at = element + element // side + 1
            file.write(f"CQUAD4,{element + 1},1,{at},{at + 1},{at + side + 2},{at + side + 1}\n")
        file.write("ENDDATA\n")


def write_results(folder, elements, cases):
    rng, words, name = np.random.default_rng(1), np.zeros((elements, 17), "f4"), record(b"OES1X1  ")
    words.view("i4")[:, 0], words[:, [1, 9]] = np.arange(1, elements + 1) * 10 + 1, [-7, 7]
    with (folder / "hull.op2").open("wb") as file:
        file.write(keys(2) + name + keys(-1, 7) + record(bytes(28)) + keys(-2, 1, 0, 2) + name + keys(-3, 1, 0))
        for case in range(1, cases + 1):
            words[:, [2, 3, 4, 10, 11, 12]] = (rng.random((elements, 6), "f4") - 0.5) * 150
            header = struct.pack("50i", 11, 5, 33, case, 1, 0, 0, 0, 1, 17, 1, *[0] * 39) + b" " * 384
            file.write(keys(len(header) // 4) + record(header) + keys(-2 - 2 * case, 1, 0))
            for start in range(0, words.size, RECORD_WORDS):
                part = words.ravel()[start : start + RECORD_WORDS]
                file.write(keys(len(part)) + record(part.tobytes()))
            file.write(keys(-3 - 2 * case, 1, 0))
        file.write(keys(0, 0))


def compare(folder):
    ours = pl.scan_parquet(folder / "results.parquet").filter(pl.col("check") == "equivalent_stress")
    ours = ours.sort(pl.col("member").str.slice(1).cast(int)).select("demand").collect()
    np.testing.assert_allclose(ours["demand"], pl.read_parquet(folder / "script.parquet")["demand"], rtol=1e-4)


def timed(label, folder, *arguments):
    clock, processor, peak = run(folder, *arguments)
    print(f"  {label:<24}{clock:8.1f} s{processor:8.1f} s of processor{peak:7.2f} GB", flush=True)
    return processor


def usage():
    return resource.getrusage(resource.RUSAGE_SELF)


def on_dask(folder):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        timed("the same on Dask", folder, *check("--envelope", "--scheduler", cluster.scheduler_address))
        for label, one in [*(("a worker", one) for one in client.run(usage).values()), ("the scheduler", usage())]:
            print(f"  {label:<34}{one.ru_utime + one.ru_stime:8.1f} s of processor{one.ru_maxrss * 1024e-9:7.2f} GB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--elements", type=int, default=1_000_000)
    parser.add_argument("--cases", type=int, nargs="+", default=[10, 100])
    parser.add_argument("--dask", action="store_true")
    options = parser.parse_args()
    side = math.isqrt(options.elements)
    with tempfile.TemporaryDirectory() as root:
        write_mesh(folder := Path(root), 2)
        write_results(folder, 4, 1)
        run(folder, *check())  # compiles the rules
        write_mesh(folder, side)
        for cases in options.cases:
            apart(write_results, folder, side**2, cases)
            print(f"{side**2:,} elements by {cases} cases", flush=True)
            by_hand = timed("the script", folder, "-c", SCRIPT)
            checking = timed("check --envelope", folder, *check("--envelope"))
            apart(compare, folder)
            print(f"  Processor time over the script's: {checking / by_hand:.1f}. The target for memory is 2 GB.")
            if options.dask:
                on_dask(folder)
                apart(compare, folder)


if __name__ == "__main__":
    main()

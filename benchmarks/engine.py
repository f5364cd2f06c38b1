"""The compiled rules against hand-written numpy, and the commands against numpy's import, as ratios from one run."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scantle

ROWS = 1_000_000
CLAUSE = "abs-lrfd:2-2/9.3"
PACKAGE = Path(scantle.__file__).parent
PROJECT = PACKAGE / "examples/semi/project.toml"
SCANTLE = [sys.executable, "-m", "scantle"]


# As after an ordinary install, modules are compiled once.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def best(work, times, clock=time.perf_counter):
    def once():
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in range(times))


def by_hand(s, alpha, h, Y, thickness):
    k = np.where(alpha <= 2, (3.075 * np.sqrt(alpha) - 2.077) / (alpha + 0.272), 1.0)
    t = 0.95 * s * k / 2 * np.sqrt(1.5 * 0.010055 * h / (Y / 1.05)) + 2.5
    t = np.maximum(t, np.maximum(6.5, s / 150 + 2.5))
    return t, t / thickness, thickness >= t


def compiled(s, alpha, h, Y, thickness):
    result = scantle.evaluate(
        CLAUSE, {"s [mm]": s, "alpha": alpha, "h [m]": h, "Y [MPa]": Y, "thickness [mm]": thickness}
    )
    passes = result.utilisation <= 1
    return result["t"].magnitude, result.utilisation, passes


def report(what, ours, theirs, against, target):
    print(f"{what:<34}{ours * 1e3:>7.0f} ms{ours / theirs:>7.2f} x {against:<20} target {target}")


def formula():
    columns = np.random.default_rng(1).uniform([500, 1, 1, 235, 8], [900, 4, 40, 390, 20], (ROWS, 5)).T.copy()
    ours, theirs = compiled(*columns), by_hand(*columns)
    assert np.allclose(ours[0], theirs[0]) and (ours[2] == theirs[2]).all()
    times = [best(lambda work=work: work(*columns), 15, time.process_time) for work in (compiled, by_hand)]
    report("2-2/9.3 on a million rows", *times, "plain numpy", 1)


def commands():
    def timed(command, times=9, **environment):
        run = {"env": os.environ | environment, "check": True, "capture_output": True}
        return best(lambda: subprocess.run(command, **run), times)

    evaluate = [*SCANTLE, "eval", CLAUSE, "s=700mm", "alpha=3.5", "h=18m", "Y=235MPa", "--get", "t [mm]"]
    facts = ["unit_type=semi", "service=mobile", "type=plate", "location=pontoon", "side_a=ballast", "side_b=sea"]
    numpy = timed([sys.executable, "-c", "import numpy"], 15)
    report("eval", timed(evaluate), numpy, "import numpy", 4)
    report("govern from facts", timed([*SCANTLE, "govern", *facts]), numpy, "import numpy", 5)
    member = (PROJECT.parent / "plates.csv").read_text().splitlines()[1].partition(",")[0]
    report("govern in a project", timed([*SCANTLE, "govern", PROJECT, "--member", member]), numpy, "import numpy", 5)
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(PACKAGE, Path(folder, "scantle"), ignore=shutil.ignore_patterns(".*", "tests"))
        building = timed([sys.executable, PACKAGE / ".ci/precompile.py", copy], 1)
        report("compiling the rules, in an install", building, numpy, "import numpy", "none")
        timed([sys.executable, "-m", "compileall", "-q", copy], 1)  # as pip does
        first = timed(evaluate, 1, PYTHONPATH=folder, SCANTLE_CACHE=str(Path(folder, "cache")))
        report("eval, the first after an install", first, numpy, "import numpy", 4)


def html_report():
    """In processor time, since the two are compared on a machine that may be busy."""

    def seconds(*options):
        before = os.times()
        done = subprocess.run([*SCANTLE, "check", PROJECT, *options], capture_output=True)
        assert done.returncode == 1, done.stderr  # four members fail on purpose
        return sum(os.times()[2:4]) - sum(before[2:4])

    with tempfile.TemporaryDirectory() as folder:
        pairs = [(seconds("--out", Path(folder, "report.html")), seconds()) for _ in range(3)]
    report("check --out report.html, the semi", *map(min, zip(*pairs, strict=True)), "the bare check", 2.5)


if __name__ == "__main__":
    formula()
    commands()
    html_report()

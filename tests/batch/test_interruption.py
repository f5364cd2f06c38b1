"""However a run ends, an earlier output stays whole and no partial file takes its name."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")]

# The real command, in batches. It says when it has reached a stage, and waits there.
PAUSING = """
import sys, time
from scantle.batch import stream
from scantle.cli.main import main
from scantle.readers.project import project
from scantle.batch import spool
project.LARGE_MEMBERS = 0
def pause(*_):
    print("paused", flush=True)
    time.sleep(60)
def pieces(self):
    yield from self._pieces[:2]
    pause()
if sys.argv.pop(1) == "checking":
    stream.Stream._advance = pause
else:
    spool.Spool.__iter__ = pieces
main()
"""
# No file may grow past the limit, as on a disk that is full.
LIMITED = """
import resource, sys
from scantle.cli.main import main
from scantle.compiler.library.library import Library
from scantle.readers.project import project
Library.load()
sys.dont_write_bytecode = True  # Python would keep a file that was cut short
project.LARGE_MEMBERS, limit = int(sys.argv.pop(1)), int(sys.argv.pop(1))
resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
main()
"""


def start(semi, out, script, *arguments):
    out.parent.mkdir()
    out.write_text("earlier results")
    (scratch := out.parent / "scratch").mkdir()
    return subprocess.Popen(
        [sys.executable, "-c", script, *map(str, arguments), "check", semi, "--out", out],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )


def left_beside(out):
    assert out.read_text() == "earlier results"
    return [path.name for path in out.parent.rglob("*") if path.is_file() and path != out]


@pytest.mark.parametrize(
    ("stage", "name", "status"),
    [("checking", "SIGINT", 130), ("writing", "SIGINT", 130), ("writing", "SIGTERM", 143), ("writing", "SIGKILL", -9)],
)
def test_a_signal(semi, tmp_path, stage, name, status):
    with start(semi, out := tmp_path / "out/results.csv", PAUSING, stage) as child:
        assert child.stdout.readline() == "paused\n"
        child.send_signal(getattr(signal, name))
        assert child.communicate(timeout=30) == ("", "")
    assert child.returncode == status
    assert [name.endswith(".part") for name in left_beside(out)] == [True] * (name == "SIGKILL")


@pytest.mark.parametrize(
    ("suffix", "large", "limit", "message"),
    [
        ("csv", 99, 5000, "results.csv: cannot be written"),
        ("xlsx", 99, 5000, "results.xlsx: cannot be written"),
        ("parquet", 0, 5000, "results.parquet: cannot be written"),
        ("parquet", 0, 500, "the temporary folder cannot hold"),
    ],
)
def test_a_full_disk(semi, tmp_path, suffix, large, limit, message):
    with start(semi, out := tmp_path / f"out/results.{suffix}", LIMITED, large, limit) as child:
        error = child.communicate(timeout=60)[1]
    assert child.returncode == 2 and message in error and len(error.splitlines()) == 1, error
    assert not left_beside(out)

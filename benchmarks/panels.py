"""Times the finding of panels and spaces: on a deck against reading it, and on ever larger generated hulls.

Run it as: python benchmarks/panels.py [DECK]
The deck is in metres. By default it is the semi-submersible in ../shared/models, if that is there.
"""

import resource
import sys
import time
from pathlib import Path

import numpy as np
from scantle.analysis.structure.beams import Beams, section_of_sizes
from scantle.analysis.structure.layout import Layout
from scantle.analysis.structure.mesh import ShellMesh
from scantle.readers.fe import read_mesh

SEMI = Path(__file__).parents[2] / "shared/models/fe/emulf_delta.bdf"
STEP, ACROSS = 0.4, 40  # The size of an element, and how many lie across each wall.
BAY, HOLD = 8, 80  # Elements between frames, and between bulkheads.
SECTIONS = (section_of_sizes("", "", "rectangle", 0.2, 0.012), section_of_sizes("", "", "T", 0.8, 0.2, 0.012, 0.02))


def timed(work):
    start = time.process_time()
    found = work()
    return found, time.process_time() - start


def recognise(mesh):
    layout = Layout(mesh)
    return len(layout.described()), layout.spaces.count


def hull(holds):
    """A square tube of shells, closed by bulkheads, with beams for its longitudinals and frames."""
    grid = np.arange((holds * HOLD + 1) * (ACROSS + 1) ** 2).reshape(-1, ACROSS + 1, ACROSS + 1)
    walls = [grid[:, 0], grid[:, -1], grid[:, :, 0], grid[:, :, -1]]
    quads = [np.stack([w[:-1, :-1], w[1:, :-1], w[1:, 1:], w[:-1, 1:]], -1) for w in (*walls, *grid[::HOLD])]
    frames = np.arange(len(grid)) % BAY == 0
    frames[::HOLD] = False
    bars = [np.stack([w[:-1, 2:-1:2], w[1:, 2:-1:2]], -1).reshape(-1, 2) for w in (*walls, *grid[::HOLD])]
    tees = [np.stack([w[frames, :-1], w[frames, 1:]], -1).reshape(-1, 2) for w in walls]
    used, corners = np.unique(np.vstack([quad.reshape(-1, 4) for quad in quads]), return_inverse=True)
    corners, ends = corners.reshape(-1, 4), np.searchsorted(used, np.vstack(bars + tees))
    count, ids = len(ends), np.arange(len(corners) + len(ends)) + 1
    beams = Beams(
        ids[len(corners) :],
        np.column_stack([ends, np.full(count, -1)]),
        np.full((count, 3), np.nan),
        np.zeros((count, 2, 3)),
        np.zeros(count, bool),
        (np.arange(count) >= sum(map(len, bars))).astype(int),
        SECTIONS,
    )
    nodes = np.column_stack(np.unravel_index(used, grid.shape)) * STEP
    return ShellMesh(used + 1, nodes, ids[: len(corners)], corners, np.full(len(corners), 0.014), beams=beams)


if __name__ == "__main__":
    if (deck := Path(sys.argv[1]) if sys.argv[1:] else SEMI).exists():
        mesh, reading = timed(lambda: read_mesh(deck, length_unit="m"))
        (members, spaces), finding = timed(lambda: recognise(mesh))
        print(f"{deck.name}: {members:,} members and {spaces} spaces in {finding:.2f} s, ", end="")
        print(f"{finding / reading:.2f} times the reading (target 2)")
    rates = []
    for holds in (5, 11, 22, 45):
        mesh, before = hull(holds), resource.getrusage(resource.RUSAGE_SELF).ru_stime
        (members, spaces), finding = timed(lambda mesh=mesh: recognise(mesh))
        paging = resource.getrusage(resource.RUSAGE_SELF).ru_stime - before
        rates.append(finding / (size := len(mesh) + len(mesh.beams)))
        print(f"{size:,} elements: {members:,} members and {spaces} spaces in {finding:.1f} s, ", end="")
        print(f"{rates[-1] * 1e6:.1f} us each, of which {paging / size * 1e6:.1f} in the kernel")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"Time for each element, large over small: {rates[-1] / rates[0]:.2f}. Peak memory {peak:.2f} GB (target 2)")

"""The lines of the example FPSO: a wall-sided barge with a tapered bow and a raked stern. Run it to write hull.csv.

x runs forward from the transom, y to port and z up from the keel, in metres.
"""

from itertools import pairwise
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
LENGTH, BREADTH, DEPTH = 272.0, 51.0, 26.0
STATIONS = np.linspace(0, LENGTH, 33)


def half_breadth(x):
    return np.interp(x, [0, 17, 34, 238, 246.5, 255, 263.5, 272], [17, 22.5, 25.5, 25.5, 23.5, 19, 12.5, 4.5])


def keel(x):
    return np.interp(x, [0, 17, 34, 255, 272], [7.5, 3, 0, 0, 2])


def point(x, across, up, top=lambda x: DEPTH):
    """A point at fractions of the half breadth, and of the height from the keel to `top`."""
    return x, across * half_breadth(x), keel(x) + up * (top(x) - keel(x))


def port_side(columns, rows, top, lid=False):
    """Panels of the port half up to the height `top(x)`, facing outwards; or those of the lid that closes it."""
    bays = list(pairwise(STATIONS))
    across, up = list(pairwise(np.linspace(0, 1, columns + 1))), list(pairwise(np.linspace(0, 1, rows + 1)))
    if lid:
        faces = [[(a, c, 1), (b, c, 1), (b, d, 1), (a, d, 1)] for a, b in bays for c, d in across]
    else:
        faces = [[(a, c, 0), (a, d, 0), (b, d, 0), (b, c, 0)] for a, b in bays for c, d in across]
        faces += [[(a, 1, e), (a, 1, f), (b, 1, f), (b, 1, e)] for a, b in bays for e, f in up]
        for x, turn in ((0, -1), (LENGTH, 1)):
            faces += [[(x, c, e), (x, d, e), (x, d, f), (x, c, f)][::turn] for c, d in across for e, f in up]
    return np.array([[point(*corner, top) for corner in face] for face in faces])


def main():
    half = np.concatenate([port_side(1, 1, lambda x: DEPTH, lid) for lid in (False, True)])
    corners = np.concatenate([half, half[:, ::-1] * [1, -1, 1]]) + 0.0
    header = ",".join(f"{axis}{corner} [m]" for corner in "1234" for axis in "xyz")
    np.savetxt(HERE / "hull.csv", corners.reshape(-1, 12), fmt="%g", delimiter=",", header=header, comments="")


if __name__ == "__main__":
    main()

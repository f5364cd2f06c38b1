"""Coarse CalculiX shell models of the example FPSO, in metres and newtons. Run it to write them.

hull-coarse.inp has a third of the elements of hull.inp, so that the many load cases of fatigue.toml solve quickly.
The thicknesses include smeared stiffeners, and the web frames are whole plates. Add a *STEP for each load case.
"""

from itertools import pairwise, product

from hull_form import HERE, STATIONS, point

COLUMNS = 6
# The stations that each model has, and its rows of elements from keel to deck.
MODELS = {"hull.inp": (range(len(STATIONS)), 4), "hull-coarse.inp": ([*range(0, 28, 2), *range(28, 33)], 2)}
LONGITUDINAL_BULKHEADS = (1, 3, 5)  # Grid lines across the hull.
TRANSVERSE_BULKHEADS = range(0, len(STATIONS), 4)
THICKNESS = {"DECK": 0.036, "BOTTOM": 0.038, "SIDE": 0.026, "LBHD": 0.022, "TBHD": 0.02, "FRAME": 0.012}
# Six springs that stop rigid-body motion and no more, so that balanced loads leave them slack.
SUPPORTS = {1: [(4, 3, 0)], 2: [(4, 3, 0), (28, 3, 0)], 3: [(4, 0, 0), (4, 6, 0), (28, 3, 0)]}
SPRING = 1e10


def node(i, j, k):
    return 1000 * (i + 1) + 10 * j + k


def plates(stations, rows):
    """The set and the four grid places of each element."""
    for (i, n), j, (name, k) in product(pairwise(stations), range(COLUMNS), [("BOTTOM", 0), ("DECK", rows)]):
        yield name, [(i, j, k), (n, j, k), (n, j + 1, k), (i, j + 1, k)]
    for (i, n), j, k in product(pairwise(stations), (0, COLUMNS, *LONGITUDINAL_BULKHEADS), range(rows)):
        name = "LBHD" if j in LONGITUDINAL_BULKHEADS else "SIDE"
        yield name, [(i, j, k), (n, j, k), (n, j, k + 1), (i, j, k + 1)]
    for i, j, k in product(stations, range(COLUMNS), range(rows)):
        name = "TBHD" if i in TRANSVERSE_BULKHEADS else "FRAME"
        yield name, [(i, j, k), (i, j + 1, k), (i, j + 1, k + 1), (i, j, k + 1)]


def deck(stations, rows):
    yield "** Written by shell_model.py. Metres and newtons."
    yield "*NODE, NSET=NALL"
    for i, j, k in product(stations, range(COLUMNS + 1), range(rows + 1)):
        place = point(STATIONS[i], 2 * j / COLUMNS - 1, k / rows)
        yield ",".join([str(node(i, j, k)), *(f"{value:.7g}" for value in place)])
    elements = list(enumerate(plates(stations, rows), 1))
    for name in THICKNESS:
        yield f"*ELEMENT, TYPE=S4, ELSET={name}"
        yield from (",".join(map(str, [n, *(node(*at) for at in grid)])) for n, (of, grid) in elements if of == name)
    for axis, places in SUPPORTS.items():
        yield f"*ELEMENT, TYPE=SPRING1, ELSET=SUPPORT{axis}"
        yield from (f"{9000 + 10 * axis + n},{node(*place)}" for n, place in enumerate(places))
        yield from (f"*SPRING, ELSET=SUPPORT{axis}", str(axis), f"{SPRING:.1E}")
        yield from (f"*NSET, NSET=HELD{axis}", ",".join(str(node(*place)) for place in places))
    yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC", "2.06E11, 0.3")
    for name, thickness in THICKNESS.items():
        yield from (f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", str(thickness))


if __name__ == "__main__":
    for name, grid in MODELS.items():
        (HERE / name).write_text("\n".join(deck(*grid)) + "\n")

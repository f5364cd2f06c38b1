"""A coarse CalculiX shell model of the example FPSO, in metres and newtons. Run it to write hull.inp.

The thicknesses include smeared stiffeners, and the web frames are whole plates. Add a *STEP for each load case.
"""

from itertools import product

from hull_form import HERE, STATIONS, point

COLUMNS, ROWS = 6, 4
LONGITUDINAL_BULKHEADS = (1, 3, 5)  # Grid lines across the hull.
TRANSVERSE_BULKHEADS = range(0, len(STATIONS), 4)
THICKNESS = {"DECK": 0.036, "BOTTOM": 0.038, "SIDE": 0.026, "LBHD": 0.022, "TBHD": 0.02, "FRAME": 0.012}
# Six springs that stop rigid-body motion and no more, so that balanced loads leave them slack.
SUPPORTS = {1: [(4, 3, 0)], 2: [(4, 3, 0), (28, 3, 0)], 3: [(4, 0, 0), (4, 6, 0), (28, 3, 0)]}
SPRING = 1e10


def node(i, j, k):
    return 1000 * (i + 1) + 10 * j + k


def plates():
    """The set and the four grid places of each element."""
    for i, j, (name, k) in product(range(len(STATIONS) - 1), range(COLUMNS), [("BOTTOM", 0), ("DECK", ROWS)]):
        yield name, [(i, j, k), (i + 1, j, k), (i + 1, j + 1, k), (i, j + 1, k)]
    for i, j, k in product(range(len(STATIONS) - 1), (0, COLUMNS, *LONGITUDINAL_BULKHEADS), range(ROWS)):
        name = "LBHD" if j in LONGITUDINAL_BULKHEADS else "SIDE"
        yield name, [(i, j, k), (i + 1, j, k), (i + 1, j, k + 1), (i, j, k + 1)]
    for i, j, k in product(range(len(STATIONS)), range(COLUMNS), range(ROWS)):
        name = "TBHD" if i in TRANSVERSE_BULKHEADS else "FRAME"
        yield name, [(i, j, k), (i, j + 1, k), (i, j + 1, k + 1), (i, j, k + 1)]


def deck():
    yield "** Written by shell_model.py. Metres and newtons."
    yield "*NODE, NSET=NALL"
    for i, j, k in product(range(len(STATIONS)), range(COLUMNS + 1), range(ROWS + 1)):
        place = point(STATIONS[i], 2 * j / COLUMNS - 1, k / ROWS)
        yield ",".join([str(node(i, j, k)), *(f"{value:.7g}" for value in place)])
    elements = list(enumerate(plates(), 1))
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
    (HERE / "hull.inp").write_text("\n".join(deck()) + "\n")

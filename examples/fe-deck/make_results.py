"""Writes deck.inp, a stiffened deck in millimetres and newtons, and runs CalculiX (ccx) on it to make deck.frd.

The deck is two frame spaces long and three stiffener spacings wide. Its middle strake is thinner in the second bay.
"""

import shutil
import subprocess
import tempfile
from itertools import product
from pathlib import Path

HERE = Path(__file__).parent
SPAN, SPACING, WEB_HEIGHT = 3200, 800, 300
ALONG, ACROSS = 4, 2  # Elements in a panel.
ROWS, COLUMNS = 2 * ALONG, 3 * ACROSS
THICKNESS = {"THICK": 18, "THIN": 12, "WEBS": 16}
YOUNG, POISSON = 206_000, 0.3
# The strains along and across the stiffeners, and in shear, that the hull girder forces on the edges.
STEPS = {"hogging": (6.5e-4, -1.5e-4, 1e-4), "sagging": (-7.5e-4, 1e-4, 1e-4), "oblique sea": (-3e-4, 0, 7e-4)}


def node(i, j, k=0):
    return 1000 * k + 10 * i + j + 1


def nodes():
    places = [*product(range(ROWS + 1), range(COLUMNS + 1), [0]), *product(range(ROWS + 1), (ACROSS, 2 * ACROSS), [1])]
    return {(i, j, k): (i * SPAN / ALONG, j * SPACING / ACROSS, -k * WEB_HEIGHT) for i, j, k in places}


def elements():
    """Each element's set and corners. Panel A1 is in the first bay and the first strake."""
    for bay, strake, a, b in product(range(2), range(3), range(ALONG), range(ACROSS)):
        i, j = bay * ALONG + a, strake * ACROSS + b
        yield f"{'AB'[bay]}{strake + 1}", [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]
    for j, i in product((ACROSS, 2 * ACROSS), range(ROWS)):
        yield "WEBS", [node(i, j), node(i + 1, j), node(i + 1, j, 1), node(i, j, 1)]


def deck():
    yield from ("** Written by make_results.py. Millimetres and newtons.", "*NODE, NSET=NALL")
    yield from (f"{node(*at)},{x:g},{y:g},{z:g}" for at, (x, y, z) in nodes().items())
    last = None
    for number, (name, corners) in enumerate(elements(), 1):
        if name != last:
            yield f"*ELEMENT, TYPE=S4, ELSET={(last := name)}"
        yield ",".join(map(str, [number, *corners]))
    yield from ("*ELSET, ELSET=THICK", "A1,A2,A3,B1,B3", "*ELSET, ELSET=THIN", "B2")
    yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC", f"{YOUNG},{POISSON}")
    for name, thickness in THICKNESS.items():
        yield from (f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", str(thickness))
    for title, (along, across, shear) in STEPS.items():
        yield from (f"** {title}", "*STEP", "*STATIC", "*BOUNDARY")
        for (i, j, k), (x, y, _) in nodes().items():
            if i in (0, ROWS) or j in (0, COLUMNS):
                yield from (f"{node(i, j, k)},1,1,{along * x:.6f}", f"{node(i, j, k)},2,2,{across * y + shear * x:.6f}")
            if not k and (i % ALONG == 0 or j in (0, COLUMNS)):
                yield f"{node(i, j)},3,3,0"
        yield from ("*EL FILE", "S,NOE", "*END STEP")


if __name__ == "__main__":
    (HERE / "deck.inp").write_text("\n".join(deck()) + "\n")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(HERE / "deck.inp", folder)
        subprocess.run(["ccx", "deck"], cwd=folder, check=True, capture_output=True)
        lines = (Path(folder) / "deck.frd").read_text().splitlines()
    # The 1U lines hold the date and the like, which would change with each run.
    (HERE / "deck.frd").write_text("".join(f"{line.rstrip()}\n" for line in lines if not line.startswith("    1U")))

"""Writes pontoon.inp, a stiffened box in metres and newtons, and runs CalculiX (ccx) on it to make pontoon.frd.

A bulkhead parts a ballast tank from a void. The tank's ring frame is shells with a face plate, and the void's is beams.
Flat bars run fore and aft.
"""

import shutil
import subprocess
import tempfile
from itertools import pairwise, product
from pathlib import Path

HERE = Path(__file__).parent
LENGTH, SIDE, FRAME_SPACING = 9.6, 2.4, 2.4
FRAME_DEPTH, BAR_DEPTH, FLANGE = 0.4, 0.2, 0.2
BEAM_WEB = 0.032
LONGITUDINALS = (0.8, 1.6)
THICKNESS = {"BOTTOM": 16, "DECK": 16, "SIDES": 15, "BULKHEADS": 20, "BARS": 18, "FRAMES": 14, "FLANGES": 20}
STATIONS = [0.8 * n for n in range(13)]
GIRTH = [0, 0.2, 0.4, 0.8, 1.2, 1.6, 2.0, 2.2, 2.4]
YOUNG = 2.06e11
# The stresses in deck and bottom that the rest of the hull forces on the ends, and the share of the sea's pressure.
STEPS = {"still water": (20e6, -20e6, 1), "wave crest": (70e6, -70e6, 0.3), "wave trough": (-85e6, 85e6, -0.3)}
STEPS |= {"hogging": (90e6, -90e6, 1.3), "sagging": (-65e6, 65e6, 0.7)}  # Still water with each wave.
DRAFT, SEA_WEIGHT = 1.8, 10_055


def round_the_box(x, along, depth):
    """A point at some depth inside each of the bottom, the deck and the two sides."""
    return [(x, along, depth), (x, along, SIDE - depth), (x, depth, along), (x, SIDE - depth, along)]


def strips(*corners):
    return zip(*(round_the_box(*corner) for corner in corners), strict=True)


def elements():
    """Each element's set and corners."""
    for (a, b), (c, d) in product(pairwise(STATIONS), pairwise(GIRTH)):
        walls = strips((a, c, 0), (b, c, 0), (b, d, 0), (a, d, 0))
        yield from zip(("BOTTOM", "DECK", "SIDES", "SIDES"), walls, strict=True)
    for (a, b), at in product(pairwise(STATIONS), LONGITUDINALS):
        yield from (("BARS", one) for one in strips((a, at, 0), (b, at, 0), (b, at, BAR_DEPTH), (a, at, BAR_DEPTH)))
    inner = [at for at in GIRTH if FRAME_DEPTH <= at <= SIDE - FRAME_DEPTH + 1e-9]
    for frame, (a, b), (c, d) in product(range(5), pairwise(GIRTH), pairwise(GIRTH)):
        x = frame * FRAME_SPACING
        if frame % 2 == 0 or (frame == 1 and not {a, b, c, d} <= set(inner)):
            yield "FRAMES" if frame % 2 else "BULKHEADS", [(x, a, c), (x, b, c), (x, b, d), (x, a, d)]
    for x, (a, b), half in product([FRAME_SPACING], pairwise(inner), (FLANGE / 2, -FLANGE / 2)):
        corners = ((x, a), (x, b), (x + half, b), (x + half, a))
        yield from (("FLANGES", one) for one in strips(*((*corner, FRAME_DEPTH) for corner in corners)))
    for a, b in pairwise(GIRTH):
        bottom, top, port, starboard = strips((3 * FRAME_SPACING, a, 0), (3 * FRAME_SPACING, b, 0))
        # All run one way round, so that one offset puts them inside.
        yield from (("RING", one) for one in (bottom, starboard, top[::-1], port[::-1]))


def deck():
    nodes, sets, pressures = {}, {name: [] for name in (*THICKNESS, "RING")}, []
    for number, (name, corners) in enumerate(elements(), 1):
        ids = [nodes.setdefault(tuple(round(value, 6) for value in corner), len(nodes) + 1) for corner in corners]
        sets[name].append(",".join(map(str, [number, *ids])))
        depth = DRAFT - sum(z for _, _, z in corners) / 4
        if name in ("BOTTOM", "SIDES") and depth > 0:
            # A pressure acts along the normal, which points inwards on the bottom and on the side at y = SIDE.
            sign = -1 if name == "SIDES" and corners[0][1] == 0 else 1
            pressures.append((number, sign * SEA_WEIGHT * depth))
    yield from ("** Written by make_results.py. Metres and newtons.", "*NODE, NSET=NALL")
    yield from (f"{number},{x:g},{y:g},{z:g}" for (x, y, z), number in nodes.items())
    for name, lines in sets.items():
        yield from (f"*ELEMENT, TYPE={'S4' if name in THICKNESS else 'B31'}, ELSET={name}", *lines)
    yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC", f"{YOUNG:g},0.3")
    for name, thickness in THICKNESS.items():
        yield from (f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", f"{thickness / 1000:g}")
    yield "*BEAM SECTION, ELSET=RING, MATERIAL=STEEL, SECTION=RECT, OFFSET2=0.5"
    yield from (f"{BEAM_WEB:g},{FRAME_DEPTH:g}", "1,0,0")
    for title, (top, bottom, share) in STEPS.items():
        yield from (f"** {title}", "*STEP", "*STATIC", "*BOUNDARY")
        for (x, y, z), number in nodes.items():
            if x in (0, LENGTH):
                strain = (bottom + (top - bottom) * z / SIDE) / YOUNG
                yield f"{number},1,1,{strain * (x - LENGTH / 2):.7f}"
                yield from [f"{number},2,2,0"] * (y == SIDE / 2) + [f"{number},3,3,0"] * (z == SIDE / 2)
        yield from (
            "*DLOAD",
            *(f"{number},P,{share * value:.0f}" for number, value in pressures),
            "*EL FILE",
            "S,NOE",
            "*END STEP",
        )


if __name__ == "__main__":
    (HERE / "pontoon.inp").write_text("\n".join(deck()) + "\n")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(HERE / "pontoon.inp", folder)
        subprocess.run(["ccx", "pontoon"], cwd=folder, check=True, capture_output=True)
        lines = (Path(folder) / "pontoon.frd").read_text().splitlines()
    # The 1U lines hold the date and the like, which would change with each run.
    (HERE / "pontoon.frd").write_text("".join(f"{line.rstrip()}\n" for line in lines if not line.startswith("    1U")))

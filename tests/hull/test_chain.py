"""The example FPSO from its files to loads on its mesh. The formulas here stand in for rule files."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
import scantle
from scantle.analysis.hull.geometry import Panels
from scantle.analysis.hull.load_set import LoadSet, inertia_relief
from scantle.analysis.hull.mapped_hull import MappedHull, PointLoad
from scantle.analysis.hull.motions import solve_motions
from scantle.analysis.hull.rigid import rigid_modes
from scantle.analysis.hull.sections import (
    HORIZONTAL_BENDING,
    VERTICAL_BENDING,
    VERTICAL_SHEAR,
    Cut,
    still_water_loads,
    wave_loads,
    with_body,
)
from scantle.analysis.hull.still_water import equilibrium
from scantle.errors import ScantleError
from scantle.readers.fe import read_mesh
from scantle.readers.hydro import read_loadings, read_panels, read_pressures

FPSO = Path(__file__).parents[2] / "examples/fpso"
RHO, G = 1025.0, 9.8
AMIDSHIPS = Cut((148.75, 0.0, 12.8))  # The middle of an element, clear of the bulkheads.
QUARTER = Cut((80.75, 0.0, 12.8))


def loads_on(mapped, sea, origin=(0, 0, 0), moved=(0,) * 6, acceleration=(0,) * 6, point_loads=()):
    roll, pitch = mapped.afloat.waterline.heel + moved[3], mapped.afloat.waterline.trim + moved[4]

    def apparent(points):
        return rigid_modes(points, origin) @ acceleration + G * np.array([-np.sin(pitch), np.sin(roll), 1])

    def tank_pressure(tank, centre, points):
        up = apparent(centre[None])[0]
        return tank.density * tank.liquid(up).heads(points) * np.linalg.norm(up)

    return mapped.loads(sea, tank_pressure, lambda masses, points: -masses[:, None] * apparent(points), point_loads)


def sea_pressure(depth, dynamic, elevation):
    return np.where(depth + elevation > 0, np.maximum(RHO * G * depth + dynamic, 0), 0)


def prepare(name):
    """All that one loading condition needs, worked out once."""
    loadings = read_loadings(FPSO / "weights.csv", FPSO / "tanks.csv", FPSO / "fillings.csv")
    afloat = equilibrium(read_panels(FPSO / "hull.csv"), loadings[name], RHO)
    pressures = read_pressures(FPSO / "hydro" / f"{name}.npz")
    motions = solve_motions(with_body(pressures.coefficients, afloat), roll_damping=0.1)
    mapped = MappedHull(read_mesh(FPSO / "hull.inp", length_unit="m"), afloat, tolerance=0.1)
    gauges = mapped.gauges(pressures)
    return SimpleNamespace(afloat=afloat, pressures=pressures, motions=motions, mapped=mapped, gauges=gauges)


def design_loads(ship, rao, amplitude):
    """The loads in the wave at the peak of `rao`, when that response is greatest; least for a negative amplitude."""
    peak = np.unravel_index(np.abs(rao).argmax(), rao.shape)

    def now(values):
        return np.abs(values) * amplitude * np.cos(np.angle(rao[peak]) - np.angle(values))

    motions = ship.motions
    state = ship.pressures.origin, now(motions.values[peak]), now(motions.accelerations[peak])
    sea = ship.gauges.sea(*peak, motions.values[peak])
    return loads_on(ship.mapped, sea_pressure(ship.mapped.depth, now(sea.pressure), now(sea.elevation)), *state)


def still_loads(ship, **more):
    return loads_on(ship.mapped, sea_pressure(ship.mapped.depth, 0, 0), **more)


def section_rao(ship, cut, component):
    return wave_loads(ship.afloat, ship.pressures, ship.motions, [cut])[0, ..., component]


@pytest.fixture(scope="module")
def ships():
    return {name: prepare(name) for name in ("ballast", "half", "full")}


@pytest.fixture(params=["ballast", "half", "full"])
def ship(request, ships):
    return ships[request.param]


def test_section_loads_close_at_both_ends(ship):
    cuts = [Cut((x, 0.0, 13.0)) for x in (-0.01, 136.0, 272.01)]
    for aft, middle, fore in (
        still_water_loads(ship.afloat, G, cuts),
        wave_loads(ship.afloat, ship.pressures, ship.motions, cuts),
    ):
        assert max(np.abs(aft).max(), np.abs(fore).max()) < 1e-6 * np.abs(middle).max()


def test_the_hull_follows_a_long_wave(ship):
    head_sea = ship.motions.values[12, 0]
    slope = 0.2**2 / G
    assert head_sea[[0, 2, 4]] == pytest.approx([1j, 1, -1j * slope], rel=0.13)


def test_still_water_loads_on_the_mesh_balance_and_bend_it_as_the_girder(ship):
    loads = still_loads(ship)
    unbalance = loads.resultant(ship.afloat.centre_of_gravity) / (ship.afloat.displacement * G)
    assert np.abs(unbalance / [1, 1, 1, 51, 272, 272]).max() < 2e-4
    expected = still_water_loads(ship.afloat, G, [AMIDSHIPS])[0, VERTICAL_BENDING]
    assert loads.section(AMIDSHIPS)[VERTICAL_BENDING] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("cut", "component"), [(AMIDSHIPS, VERTICAL_BENDING), (QUARTER, VERTICAL_SHEAR), (AMIDSHIPS, HORIZONTAL_BENDING)]
)
def test_mesh_loads_give_back_the_rao_of_their_design_wave(ship, cut, component):
    rao = section_rao(ship, cut, component)
    crest, trough = (inertia_relief(design_loads(ship, rao, a), ship.mapped.masses).balanced for a in (1, -1))
    assert (crest.section(cut) - trough.section(cut))[component] / 2 == pytest.approx(np.abs(rao).max(), rel=0.04)


def test_unbalance_is_small_until_the_waterline_adjustment_grows_with_the_square_of_the_wave(ship):
    bow = ship.motions.accelerations_at((250.75, 0, 15))

    def unbalance(rao, amplitude):
        force = design_loads(ship, rao, amplitude).resultant((136, 0, 13))[:3]
        return force / (ship.afloat.displacement * G)

    for rao in bow[..., 1], bow[..., 2], ship.motions.values[..., 3]:
        linear_part = (unbalance(rao, 0.5) - unbalance(rao, -0.5)) / 2
        assert np.linalg.norm(linear_part) < 1e-3
        assert np.linalg.norm(unbalance(rao, 2)) < 0.02
    assert np.linalg.norm(unbalance(section_rao(ship, AMIDSHIPS, VERTICAL_BENDING), -6)) < 0.01


def test_the_waterline_adjustment_adds_a_triangle_of_pressure_to_a_side(ships):
    mapped, rise = ships["full"].mapped, 4.0
    points = mapped.skin.points
    side = (points[:, 1] > 25.4) & (np.abs(points[:, 0] - 136) < 34)
    added = side * (sea_pressure(mapped.depth, RHO * G * rise, rise) - sea_pressure(mapped.depth, 0, 0))
    force = LoadSet(mapped.mesh, mapped.skin.pressure(added), 0 * mapped.mesh.nodes).resultant((0, 0, 0))[1]
    draft = mapped.afloat.waterline.draft_at(136)
    assert force == pytest.approx(-68 * RHO * G * (rise * draft + rise**2 / 2), rel=0.005)


def test_pressures_from_an_outside_run_are_mapped_and_must_cover_the_hull(ships):
    mapped, panels = ships["full"].mapped, ships["full"].pressures.panels
    still = -RHO * G * mapped.afloat.waterline.plane.height(panels.centres)
    sea = mapped.sea_from(panels, still)
    # The fit rounds off the knuckles of the keel.
    assert sea == pytest.approx(RHO * G * np.maximum(mapped.depth, 0), rel=0.03, abs=0.1 * RHO * G)
    assert (
        np.abs(loads_on(mapped, sea).resultant((0, 0, 0))[:3]).max() < 1e-3 * mapped.masses.sum() * G
    )
    port = len(panels) // 2
    with pytest.raises(ScantleError, match="no panel gives the pressure"):
        mapped.sea_from(Panels(panels.corners[:port]), still[:port])


def test_a_mooring_load_is_added_whole(ships):
    ship, turret, pull = ships["full"], (250.75, 0, 0), [8e6, 2e6, -15e6, 0, 3e7, 0]
    moored = still_loads(ship, point_loads=[PointLoad(turret, pull, reach=8.5)])
    assert moored.resultant(turret) - still_loads(ship).resultant(turret) == pytest.approx(pull, abs=1)


def test_pressures_of_another_condition_are_refused(ships):
    with pytest.raises(ScantleError, match="another floating position"):
        ships["full"].mapped.gauges(ships["ballast"].pressures)


def test_a_mesh_in_other_units_is_refused(ships):
    with pytest.raises(ScantleError, match="axes and units"):
        MappedHull(read_mesh(FPSO / "hull.inp", length_unit="ft"), ships["full"].afloat, 0.1)
<<<<<<< Updated upstream


def run_calculix(folder, cases):
    """Stresses, and the forces (case, 6) in the six support springs of 1e10 N/m."""
    deck = (FPSO / "hull.inp").read_text()
    held = "".join(f"*NODE PRINT, NSET=HELD{axis}\nU\n" for axis in (1, 2, 3))
    for name, loads in cases.items():
        cards = calculix_cards(loads, name, length=1, force=1)
        deck += f"*STEP\n*STATIC\n{cards}{held}*EL FILE\nS\n*END STEP\n"
    (folder / "run.inp").write_text(deck)
    subprocess.run(["ccx", "run"], cwd=folder, check=True, capture_output=True, timeout=300)
    blocks = re.findall(r"for set HELD(\d).*\n\n((?: +\d.*\n)+)", (folder / "run.dat").read_text())
    stretch = [float(row.split()[int(axis)]) for axis, rows in blocks for row in rows.splitlines()]
    results = read_fe_results(folder / "run.frd", length_unit="m", stress_unit="Pa")
    return results, 1e10 * np.reshape(stretch, (len(cases), 6))


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX (ccx)")
def test_calculix_finds_no_reactions_and_the_deck_stress_of_a_beam(ships, tmp_path):
    ship, amplitude = ships["full"], 5.0
    rao = section_rao(ship, AMIDSHIPS, VERTICAL_BENDING)
    sagging = inertia_relief(design_loads(ship, rao, -amplitude), ship.mapped.masses).balanced
    rolling = inertia_relief(design_loads(ship, ship.motions.values[..., 3], amplitude), ship.mapped.masses).balanced
    adrift = LoadSet(sagging.mesh, sagging.pressure, 0 * sagging.forces)
    results, reactions = run_calculix(tmp_path, {"rolling": rolling, "sagging": sagging, "no weights": adrift})
    assert np.abs(reactions[:2]).max() < 1e-4 * ship.afloat.displacement * G
    assert reactions[2, 3:].sum() == pytest.approx(ship.afloat.loading.blocks.mass.sum() * G, rel=0.1)

    # The midship section: deck, bottom, and five walls.
    areas, heights = np.array([51 * 0.036, 51 * 0.038, 26 * (2 * 0.026 + 3 * 0.022)]), np.array([26, 0, 13])
    neutral = areas @ heights / areas.sum()
    inertia = areas @ (heights - neutral) ** 2 + areas[2] * 26**2 / 12
    cut = Cut((148.75, 0.0, neutral))
    load = still_water_loads(ship.afloat, G, [cut])[0]
    waves = wave_loads(ship.afloat, ship.pressures, ship.motions, [cut])[0].reshape(-1, 6)[np.abs(rao).argmax()]
    load -= amplitude * (waves * np.exp(-1j * np.angle(waves[VERTICAL_BENDING]))).real
    beam = load[0] / areas.sum() + load[VERTICAL_BENDING] * (26 - neutral) / inertia
    deck = np.flatnonzero(np.abs(results.mesh.centroids[:, [0, 2]] - [148.75, 26]).max(axis=1) < 0.1)
    found = results.along([1, 0, 0], deck)[1, :, 0].mean()
    assert len(deck) == 6
    assert beam < -100e6
    assert found == pytest.approx(beam, rel=0.02)

    table = check_deck(tmp_path / "run.frd", results.mesh.element_ids[deck].tolist())
    assert table.filter(check="equivalent_stress", load_case="sagging").height == len(results.mesh) + 1
    assert set(table.filter(pl.col("member").is_not_null())["status"]) <= {"pass", "fail"}
    strip = dict(table.filter(member="deck strip", load_case="sagging").select("check", "demand").iter_rows())
    x, y, _ = results.along([1, 0, 0], deck)[1].mean(axis=0) / 1e6  # Shear cancels between port and starboard.
    assert strip["equivalent_stress"] == pytest.approx(np.sqrt(x * x + y * y - x * y), rel=1e-3)
    assert strip["buckling"] == pytest.approx((beam / 300e6) ** 2, rel=0.05)


def check_deck(frd, elements):
    """The run through `scantle check`, with a strip of the deck as a panel."""
    critical = {"critical_stress_x [MPa]": 300, "critical_stress_y [MPa]": 300, "critical_shear_stress [MPa]": 180}
    strip = {"id": "deck strip", "type": "plate", "hull_part": "deck", "grade": "AH36", "plating_corrosion [mm]": 1}
    strip |= {"side_a": "air", "side_b": "air", "spacing [mm]": 850, "span [m]": 4.25, "thickness [mm]": 36, **critical}
    cases = [{"solver_case": 1, "load_case": "rolling"}, {"solver_case": 2, "load_case": "sagging"}]
    fe = {
        "mesh": str(FPSO / "hull.inp"),
        "length_unit": "m",
        "set": {"grade": "AH36"},
        "results": {"file": str(frd), "stress_unit": "Pa", "cases": cases, "unused": [3]},
        "panels": {"member": "deck strip", "elements": elements, "along": "x"},
    }
    project = {"rulebooks": ["abs-dla"], "unit": {"unit_type": "FPSO", "model_scantlings": "net"}, "fe": fe}
    return scantle.check(project, members=pl.DataFrame([strip])).table
=======
>>>>>>> Stashed changes

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import solver_samples as samples
from scantle.errors import ScantleError
from scantle.readers.fe import read_fe_results, read_mesh
from scantle.readers.fe.calculix import frd_blocks
from scantle.readers.fe.recognise import stresses_on

MM = {"length_unit": "mm", "stress_unit": "MPa"}
FIBRES = [(-10, 80, -10, 5), (10, 120, -30, 5)]
needs_ccx = pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")


@pytest.fixture
def pyyeti():
    pytest.importorskip("pyyeti")


@pytest.mark.parametrize("order", "<>")
def test_op2_fibres_give_the_mid_surface(pyyeti, write, order):
    write("run.bdf", samples.BULK)
    # The second subcase has its fibres on one side, so the plain mean would be wrong.
    data = samples.op2({3: FIBRES, 8: [(5, -110, 0, 0), (10, -120, 0, 0)]}, order)
    results = read_fe_results(write("run.op2", data), **MM)
    assert (results.cases, results.mesh.element_ids.tolist()) == (("3", "8"), [10])
    np.testing.assert_allclose(results.stresses / 1e6, [[[100, -20, 5]], [[-100, 0, 0]]])
    np.testing.assert_allclose(results.along([0, 1, 0])[0] / 1e6, [[-20, 100, -5]], atol=1e-9)
    np.testing.assert_allclose(results.along([1, 1, 9])[1] / 1e6, [[-50, -50, 50]])
    assert "left out: 11" in results.warnings[0]
    with pytest.raises(ScantleError, match="no part in the plane of element 10"):
        results.along([0, 0, 1])


@pytest.mark.parametrize(
    ("data", "deck", "cause"),
    [
        (samples.op2({1: FIBRES}), None, "holds no mesh"),
        (samples.op2({1: FIBRES}), samples.BULK.replace("CQUAD4  10", "CQUAD4  99"), "element 10, which is no shell"),
        (samples.op2({1: FIBRES})[:-30], samples.BULK, "cut short"),
        (samples.op2({1: FIBRES})[:-24], samples.BULK, "no end-of-file mark"),
        (samples.op2({1: FIBRES}, approach=21), samples.BULK, "not linear static"),
        (samples.op2({1: FIBRES}, kind=95), samples.BULK, "layered"),
        (samples.op2({1: [FIBRES[0]] * 2}), samples.BULK, "one fibre only"),
        (samples.op2({1: [FIBRES[0], (10, np.nan, 0, 0)]}), samples.BULK, "not a number"),
    ],
    ids=range(8),
)
def test_op2_refusals(pyyeti, write, data, deck, cause):
    with pytest.raises(ScantleError, match=cause):
        read_fe_results(write("run.op2", data), mesh=deck and write("deck.txt", deck), **MM)


@pytest.mark.parametrize("name", ["plate", "static_solid_shell_bar"])
def test_real_op2_holds_the_mesh_of_its_deck(pyyeti, shared, name):
    mesh = read_fe_results(shared / f"data/fe/nastran/{name}.op2", **MM).mesh
    deck = read_mesh(shared / f"data/fe/nastran/{name}.bdf", length_unit="mm")
    assert mesh.source.endswith(".op2")
    np.testing.assert_allclose(mesh.points, deck.points[deck.rows(mesh.element_ids)])
    np.testing.assert_allclose(mesh.thickness, deck.thickness[deck.rows(mesh.element_ids)])


def test_a_subcase_with_no_stress_of_shells_is_reported(pyyeti, write):
    data = samples.op2({1: FIBRES})[:-12] + samples.op2({7: FIBRES}).replace(b"OES1X1  ", b"OUGV1   ")
    results = read_fe_results(write("run.op2", data), mesh=write("deck.txt", samples.BULK), **MM)
    assert results.cases == ("1",)
    assert "Subcase 7 wrote no stress" in " ".join(results.warnings)


def test_real_op2_stresses_balance_the_load(pyyeti, shared):
    plate = read_fe_results(shared / "data/fe/nastran/plate.op2", length_unit="m", stress_unit="Pa")
    assert plate["1"][0] == pytest.approx([210.592, 33.38997, 21.72024], rel=1e-6)
    # Six forces of 100 pull on a section 10 by 0.3.
    assert plate["1"][:, 0].mean() == pytest.approx(600 / 3, rel=1e-4)


def test_real_op2_element_axes_balance_the_load(pyyeti, shared):
    """A force of 10000 along z passes through one bay of quadrilaterals and triangles, each turned its own way."""
    bay = read_fe_results(shared / "data/fe/nastran/static_solid_shell_bar.op2", length_unit="m", stress_unit="Pa")
    force = bay.along([0, 0, 1])[0, :, 0] @ (bay.mesh.areas * bay.mesh.thickness)
    assert force == pytest.approx(10000, rel=1e-3)


@pytest.mark.parametrize("digits", [2, 3])
def test_frd_global_stresses_go_to_element_axes(write, digits):
    results = read_fe_results(write("a.frd", samples.frd(digits)), **MM)
    np.testing.assert_allclose(results.mesh.axes[0], [[0, 0, 1], [0, -1, 0], [1, 0, 0]], atol=1e-12)
    np.testing.assert_allclose(results["3"] / 1e6, [[100, -20, -7]])
    assert results.mesh.thickness == pytest.approx([1e-4])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (samples.frd()[:-100], "ends before"),
        (samples.frd().replace("STRESS", "FORC  "), "has no stresses"),
        (samples.frd().replace("5.00000E-02", "1.00000E+00"), "too stout"),
        (samples.frd().replace(" 1.50000E+02", "         NaN"), r":23: 'NaN'"),
        (samples.frd().replace("0    1           1", "2    1           1"), "mode shapes"),
        (samples.frd().replace("0    1           1", "0    1           2"), "binary"),
        (samples.INP, "input deck"),
    ],
    ids=range(7),
)
def test_frd_refusals(write, text, cause):
    with pytest.raises(ScantleError, match=cause):
        read_fe_results(write("a.frd", text), **MM)


def test_real_frd(shared):
    path = shared / "data/fe/calculix/quad4.frd"
    nodal = frd_blocks.parse(path.read_text().splitlines(), "quad4").stresses["1"]()
    assert (nodal.ids[0], nodal.values[0, 0], nodal.values[0, 3]) == (5, 44.3191, -4314.96)
    for name in ("quad4.frd", "quad8.frd"):
        # These plates are held by a hinge alone.
        assert "is it supported" in read_fe_results(path.with_name(name), **MM).warnings[0]


U, V = np.array([2, 1, 2]) / 3, np.array([-2, 2, 1]) / 3


def tilted_plate(kind, output=""):
    """A plate on U and V, its edge nodes moved as a uniform strain would: 100 MPa along U, then -50, with shear 30."""
    grid = {(i, j): 5 * i + j + 1 for i in range(5) for j in range(5)}
    quads = [[(0, 0), (2, 0), (2, 2), (0, 2)]]
    shapes = quads if kind[1] in "48" else [[(0, 0), (2, 0), (2, 2)], [(2, 2), (0, 2), (0, 0)]]
    elements = []
    for origin in ((0, 0), (2, 0), (0, 2), (2, 2)):
        for shape in shapes:
            corners = np.roll(shape, len(elements), axis=0) + origin
            middles = (corners + np.roll(corners, -1, axis=0)) // 2 if kind[1] in "68" else []
            elements.append([tuple(point) for point in [*corners, *middles]])
    used = sorted({point for element in elements for point in element})
    lines = ["*NODE", *(f"{grid[i, j]}," + ",".join(f"{x:.6f}" for x in 300 * i * U + 150 * j * V) for i, j in used)]
    lines += [f"*ELEMENT,TYPE={kind},ELSET=E"]
    lines += [",".join(map(str, [n, *(grid[point] for point in nodes)])) for n, nodes in enumerate(elements, 1)]
    lines += ["*MATERIAL,NAME=M\n*ELASTIC\n200000,0\n*SHELL SECTION,ELSET=E,MATERIAL=M\n10"]
    for stress in (100, -50):
        lines += ["*STEP\n*STATIC\n*BOUNDARY"]
        for i, j in used:
            moved = stress / 200000 * 300 * i * U + 30 / 200000 * (150 * j * U + 300 * i * V)
            lines += [f"{grid[i, j]},{n},{n},{x:.9f}" for n, x in enumerate(moved, 1) if {i, j} & {0, 4}]
        lines += [f"*EL FILE{output}\nS\n*END STEP"]
    return "\n".join(lines) + "\n"


def solve(write, deck):
    path = write("run.inp", deck)
    subprocess.run(["ccx", "run"], cwd=path.parent, check=True, capture_output=True, timeout=60)
    return path.with_suffix(".frd")


@needs_ccx
@pytest.mark.parametrize("output", ["", ",OUTPUT=2D"])
@pytest.mark.parametrize("kind", ["S3", "S4", "S4R", "S6", "S8", "S8R"])
def test_calculix_signs_and_axes(write, kind, output):
    frd = solve(write, tilted_plate(kind, output))
    with_deck = read_fe_results(frd, **MM)
    frd.with_suffix(".inp").unlink()
    for results in (with_deck, read_fe_results(frd, **MM)):
        expected = np.broadcast_to([[[100, 0, 30]], [[-50, 0, 30]]], results.stresses.shape)
        np.testing.assert_allclose(results.along(U) / 1e6, expected, atol=0.02)
        assert results.cases == ("1", "2")
        assert results.mesh.areas.sum() == pytest.approx(1.2 * 0.6, rel=1e-4)


@needs_ccx
def test_calculix_deck_that_has_changed_since_the_run(write):
    frd = solve(write, tilted_plate("S4"))
    write("run.inp", tilted_plate("S4").replace("MATERIAL=M\n10", "MATERIAL=M\n12"))
    with pytest.raises(ScantleError, match="differs in place or thickness"):
        read_fe_results(frd, **MM)


@needs_ccx
@pytest.mark.parametrize("kind", ["S4", "S8R"])
def test_calculix_bending_gives_no_membrane_stress(write, kind):
    deck = tilted_plate(kind).partition("*STEP")[0]
    held = "".join(f"{n},1,6\n" for n in (range(1, 6) if kind == "S8R" else (1, 3, 5)))
    frd = solve(write, f"{deck}*STEP\n*STATIC\n*BOUNDARY\n{held}*DLOAD\nE,P,0.002\n*EL FILE\nS\n*END STEP\n")
    assert np.abs(frd_blocks.parse(frd.read_text().splitlines(), "run").stresses["1"]().values).max() > 10
    assert np.abs(read_fe_results(frd, **MM).stresses).max() < 0.01e6


@needs_ccx
def test_calculix_box_girder_follows_beam_theory_across_its_junctions(write):
    """10 m long, 1 m square, with 20 mm flanges and 10 mm webs, and 100 kN down at its tip."""
    ring = [(y, 0) for y in range(4)] + [(4, z) for z in range(4)]
    ring += [(4 - y, 4 - z) for y, z in ring]
    lines = ["*NODE"] + [
        f"{16 * x + n + 1},{250 * x},{250 * y},{250 * z}" for x in range(41) for n, (y, z) in enumerate(ring)
    ]
    for x, n in np.ndindex(40, 16):
        a, b = 16 * x + n + 1, 16 * x + (n + 1) % 16 + 1
        lines += [f"*ELEMENT,TYPE=S4,ELSET={'WEB' if n // 4 % 2 else 'FLANGE'}\n{a},{a},{b},{b + 16},{a + 16}"]
    lines += ["*MATERIAL,NAME=M\n*ELASTIC\n206000,0.3"]
    lines += [f"*SHELL SECTION,ELSET={name},MATERIAL=M\n{t}" for name, t in (("WEB", 10), ("FLANGE", 20))]
    lines += ["*BOUNDARY", *(f"{n},1,3" for n in range(1, 17)), "*STEP\n*STATIC\n*CLOAD"]
    lines += [*(f"{640 + n},3,-25000" for n in (1, 5, 9, 13)), "*EL FILE\nS\n*END STEP\n"]
    results = read_fe_results(solve(write, "\n".join(lines)), **MM)
    cut = np.isclose(results.mesh.centroids[:, 0], 5.125)
    inertia = 2 * 0.020 * 0.5**2 + 2 * 0.010 / 12
    expected = 100e3 * 4.875 * (results.mesh.centroids[cut, 2] - 0.5) / inertia
    np.testing.assert_allclose(results.along([1, 0, 0], cut)[0, :, 0], expected, rtol=0.01)


def test_op2_quad8_axes_straddle_its_sides(pyyeti, write):
    """Sides at 0 and 60 deg have their bisector at 30 deg, so the element's x is at -15 deg."""
    corners = [(0.0, 0.0), (4.0, 0.0), (4.5, 0.75**0.5), (0.5, 0.75**0.5)]
    write("run.bdf", "".join(f"GRID,{n},,{x},{y}\n" for n, (x, y) in enumerate(corners, 1)) + "CQUAD8,10,1,1,2,3,4\n")
    results = read_fe_results(write("run.op2", samples.op2({1: [(-1, 100, 0, 0), (1, 100, 0, 0)]}, kind=64)), **MM)
    x = [np.cos(np.radians(15)), -np.sin(np.radians(15)), 0]
    np.testing.assert_allclose(results.along(x)[0, 0] / 1e6, [100, 0, 0], atol=1e-9)


@needs_ccx
@pytest.mark.parametrize(("kind", "stress"), [("S4", 21.6), ("S6", 25.2), ("S8", 25.2)])
def test_calculix_bending_is_that_of_the_surface_on_the_side_of_the_normal(write, kind, stress):
    """A cantilever 1200 mm long under 0.001 MPa. Over the inner half its mean moment is 420 N: 6 M / t^2 = 25.2 MPa.

    Two linear elements have 27 and 5.4 MPa, and share their mean at the node between them.
    """
    model = tilted_plate(kind).partition("*STEP")[0]
    held = "".join(f"{node},1,6\n" for node in range(1, 6) if f"\n{node}," in model.partition("*ELEMENT")[0])
    frd = solve(write, f"{model}*BOUNDARY\n{held}*STEP\n*STATIC\n*DLOAD\nE,P,0.001\n*EL FILE\nS\n*END STEP\n")
    results = stresses_on(None, frd, "mm", "MPa", with_bending=True)
    along = replace(results, stresses=results.bending).along(U)[0, results.mesh.centroids @ U < 0.6, 0]
    assert along.mean() / 1e6 == pytest.approx(-stress, rel=0.08)


def test_op2_bending_is_half_the_difference_of_the_printed_surfaces(pyyeti, shared):
    results = stresses_on(None, shared / "data/fe/nastran/static_solid_shell_bar.op2", "m", "Pa", with_bending=True)
    printed = np.array([[-156.7767, 10149.57, 93.70308], [-66.66837, 10435.74, 70.78771]])
    assert results.bending[0, results.mesh.rows([8])] == pytest.approx(np.diff(printed, axis=0) / 2, rel=1e-4)

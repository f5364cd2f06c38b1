"""The outer shell of an FE mesh, joined panels, and the slope of pressure. Expected values are those of a box."""

import json
from itertools import pairwise, product

import numpy as np
import pytest
from scantle.analysis.hull.geometry import Panels, Waterline
from scantle.analysis.hull.hydrodynamics import PanelPressures
from scantle.analysis.hull.panelling.joining import joined

GRID = np.linspace(-20, 20, 9), np.linspace(-6, 6, 5), np.linspace(0, 8, 5)
LIMITS = ",".join(f"{axis}_{end} [m]" for axis in "xyz" for end in ("min", "max"))


def plating(axis, at, grid=GRID):
    cells = product(pairwise(grid[(axis + 1) % 3]), pairwise(grid[(axis + 2) % 3]))
    faces = [[(at, a, c), (at, b, c), (at, b, d), (at, a, d)] for (a, b), (c, d) in cells]
    return np.roll(faces, axis, axis=2)


def box(grid=GRID):
    return np.concatenate(
        [plating(n, grid[n][end], grid)[:, ::turn] for n in range(3) for end, turn in ((0, -1), (-1, 1))]
    )


def barge(without=lambda x, y, z: x > 99):
    """With two bulkheads and an inner bottom. Every other shell faces inwards."""
    shells = np.concatenate([box(), plating(0, -10), plating(0, 10), plating(2, 2)])
    shells[::2] = shells[::2, ::-1]
    return shells[~without(*shells.mean(axis=1).T)]


def write(path, shells, scale=1):
    nodes, corners = np.unique(shells.reshape(-1, 3) * scale + 0.0, axis=0, return_inverse=True)
    lines = ["*NODE", *(f"{n},{a},{b},{c}" for n, (a, b, c) in enumerate(nodes, 1)), "*ELEMENT, TYPE=S4, ELSET=ALL"]
    lines += [",".join(map(str, [n, *row])) for n, row in enumerate(corners.reshape(-1, 4) + 1, 1)]
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.mark.parametrize(
    "without",
    [lambda x, y, z: x > 99, lambda x, y, z: z == 8, lambda x, y, z: (z == 8) & (abs(x) < 5) & (abs(y) < 3)],
    ids=["closed", "no deck", "a hatch"],
)
def test_the_outer_shell_of_an_fe_mesh(run, tmp_path, without):
    mesh = write(tmp_path / "hull.inp", barge(without), 1000)
    found = json.loads(run("hull", mesh, "--length-unit", "mm", "--waterline", "5m", "--json")[1])
    assert (found["volume"], found["waterplane_area"], found["wetted_area"]) == (2400, 480, 480 + 5 * 104)


def test_a_leak_is_told_and_a_half_is_refused(run, tmp_path):
    holed = write(tmp_path / "holed.inp", barge(lambda x, y, z: (z == 0) & (x == 2.5) & (y == 1.5)))
    found = json.loads(run("hull", holed, "--length-unit", "m", "--waterline", "5m", "--json")[1])
    assert found["volume"] == 2400 - 20 * 12 * 2 and "sea on both sides" in found["notes"][1]
    half = write(tmp_path / "half.inp", barge(lambda x, y, z: y < 0))
    status, _, errors = run("hull", half, "--length-unit", "m", "--waterline", "5m")
    assert status == 2, errors


def test_still_water_loads_of_a_project(run, tmp_path):
    write(tmp_path / "hull.inp", barge())
    rows = "steel,,1000,-20,20,-6,6,0,4\ncargo,middle,968,-10,10,-6,6,0,4\ncargo,heavy,9000,-10,10,-6,6,0,4\n"
    (tmp_path / "weights.csv").write_text(f"block,condition,mass [t],{LIMITS}\n{rows}")
    text = '[dla]\nhull = { mesh = "hull.inp", length_unit = "m" }\nweights = "weights.csv"\n'
    (project := tmp_path / "project.toml").write_text(text + 'conditions = [{ name = "middle" }]')
    (found,) = json.loads(run("hull", project, "--json")[1])["conditions"]
    weight = 0.968 * 9.80665  # Of the cargo, in MN: half of it acts 5 m from amidships, and its buoyancy 10 m.
    assert [found["aft_draft"], found["forward_draft"], found["gmt"]] == pytest.approx([4, 4, 2 + 3 - 2])
    assert [found["sagging"], found["sagging_x"], abs(found["shear"])] == pytest.approx([-2.5 * weight, 0, weight / 4])
    assert "-23.73" in run("hull", project)[1]
    project.write_text(text)
    status, _, errors = run("hull", project)
    assert status == 2 and "heavy: the loading weighs" in errors
    assert run("hull", project, "--waterline", "1m")[0] == run("hull", tmp_path / "hull.inp")[0] == 2


def test_joined_panels_keep_the_shape():
    fine = box([np.linspace(a[0], a[-1], n) for a, n in zip(GRID, (41, 13, 9), strict=True)])
    for corners in (fine, np.concatenate([fine[:, [0, 1, 2, 2]], fine[:, [0, 2, 3, 3]]])):
        fewer = Panels(joined(corners, 200, 5))
        assert len(fewer) <= 250 and np.ptp(fewer.corners, axis=1).max() <= 5
        assert fewer.surface.solid(Waterline(8).plane).volume == pytest.approx(3840)
        assert fewer.areas.sum() == pytest.approx(960 + 8 * 104)


def test_wide_panels_give_the_whole_moment_of_a_sloping_surface():
    panels = Panels(box()[box().mean(axis=1)[:, 2] < 4])
    wave = panels.centres[None, None, :, 1] + 0j
    given = PanelPressures(
        panels, Waterline(4), np.zeros(3), np.ones(1), np.zeros(1), wave, np.repeat(wave, 6, 0), 1, 1
    )
    # The pressure is y. On the bottom its moment is L B^3 / 12, and on each side L (B / 2) T^2 / 2.
    assert given.coefficients.excitation[0, 0, 3] == pytest.approx(40 * 12**3 / 12 + 2 * 40 * 6 * 8)

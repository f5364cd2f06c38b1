"""Published hulls through `scantle diffract`, against WAMIT's own motions. The weights are those of its runs."""

import numpy as np
import pytest
from scantle.analysis.hull.motions import solve_motions
from scantle.analysis.hull.sections import with_body
from scantle.readers.hydro import read_pressures
from scantle.readers.project.dla.diffraction import read_floating
from scantle.readers.project.settings import Settings

pytestmark = pytest.mark.slow

# Mass, x and z of its centre, and the radii of gyration in roll and pitch about the origin.
BODIES = {"fpso": (97961 * 1025, 0.7886, -1, 16.3, 54), "semisub": (51979800, 0, -0.5, 33, 34)}


def project(shared, folder, name, periods, settings=""):
    mass, x, z, roll, pitch = BODIES[name]
    half_length, half_breadth = np.sqrt(3 * (np.array([pitch**2 - x**2, roll**2]) - z**2))
    limits = ",".join(f"{axis}_{end} [m]" for axis in "xyz" for end in ("min", "max"))
    block = mass, x - half_length, x + half_length, -half_breadth, half_breadth, z, z
    (folder / "weights.csv").write_text(f"mass [kg],{limits}\n{','.join(map(str, block))}\n")
    low, high = np.sort(2 * np.pi / np.array(periods))
    (folder / "project.toml").write_text(
        f"""[dla]
        hull = {{ mesh = '{shared / "models/hulls" / name}_low.gdf', length_unit = "m" }}
        weights = "weights.csv"
        conditions = [{{ name = "run", pressures = "run.npz" }}]
        [dla.diffraction]
        lowest = "{low} rad/s"
        highest = "{high + 1e-9} rad/s"
        step = "{high - low} rad/s"
        heading_step = "30 deg"
        {settings}"""
    )
    return folder / "project.toml"


def compared(shared, folder, name):
    """For each period: our heave and pitch, and WAMIT's, as [heading from 0 to 180 deg, motion]."""
    afloat = read_floating(Settings.read(folder)).afloat("run")
    given = with_body(read_pressures(folder / "run.npz").coefficients, afloat)
    ours = solve_motions(given, 0).values[:7]
    rows = np.loadtxt(shared / f"data/rao/wamit/{name}.4")
    for at, period in enumerate(2 * np.pi / given.frequencies):
        near = rows[(abs(rows[:, 0] - period) < 0.01) & (rows[:, 1] % 30 == 0) & np.isin(rows[:, 2], (3, 5))]
        heave, pitch = ours[:, at, 2] + given.origin[0] * ours[:, at, 4], ours[:, at, 4]
        yield period, np.abs(np.c_[heave, pitch]), near[:, 3].reshape(7, 2)


@pytest.mark.parametrize(("name", "periods"), [("fpso", (12.64, 16.88)), ("semisub", (10, 13))])
def test_heave_and_pitch_on_fewer_panels(run, shared, tmp_path, name, periods):
    pytest.importorskip("capytaine")
    coarse = 'panel_size = "9 m"\nmost_panels = 500'
    status, output, _ = run("diffract", project(shared, tmp_path, name, periods, coarse))
    assert status == 0 and "of the mesh" in output
    for _, ours, theirs in compared(shared, tmp_path, name):
        assert ours[[0, 1, 5, 6]] == pytest.approx(theirs[[0, 1, 5, 6]], rel=0.05)

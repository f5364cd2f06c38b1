import math
import shutil
import subprocess

import numpy as np
import pytest
from scantle.analysis.structure.beams import section_of_sizes
from scantle.readers.fe import read_fe_results

SI = {"length_unit": "m", "stress_unit": "Pa"}
TUBE = math.pi * (0.1**4 - 0.09**4) / 3.2


def test_a_tee_s_least_modulus_is_at_its_toe():
    """A web of 100 by 10 under a flange of 100 by 10: the centroid is 77.5 up, and the inertia 2,354,167."""
    assert section_of_sizes("", "", "T", 110, 100, 10, 10).modulus == pytest.approx(2354167 / 77.5)


@pytest.mark.parametrize(
    ("sizes", "genie"),
    [
        (("I", 1, 0.5, 0.02, 0.03), (0.01780537, 0.01953049)),
        (("tube", 0.6, 0.6, 0.02), (0.01823568, 0.01823568)),
    ],
)
def test_shear_areas_are_those_that_genie_writes(sizes, genie):
    """From the GBEAMG records of the frame in agrav/freesif (MIT)."""
    section = section_of_sizes("", "", *sizes)
    assert (section.shear_area, section.lateral_shear_area) == pytest.approx(genie, rel=0.025)


def test_torsion_of_a_tube_a_box_and_an_open_section():
    sizes = [("tube", 0.1, 0.1, 0.005), ("box", 210, 106, 6, 10), ("T", 110, 100, 10, 10)]
    found = [section_of_sizes("", "", *one).torsion_modulus for one in sizes]
    assert found == pytest.approx([2 * TUBE, 2 * 200 * 100 * 6, 200 * 10**2 / 3])


def test_nastran_s_bars_beams_and_rods_have_what_it_prints(shared):
    pytest.importorskip("pyyeti")
    run = shared / "data/fe/nastran/static_solid_shell_bar"
    results = read_fe_results(run.with_suffix(".op2"), mesh=run.with_suffix(".bdf"), **SI)
    found = dict(zip(results.mesh.beams.element_ids.tolist(), results.beams[0], strict=True))
    # The bar has no recovery points, so its bending comes from its moments. It is a square of 0.5.
    assert found[13][:5] == pytest.approx(
        [10282.87, (1.908931 + 64.92795) * 6 / 0.5**3, 1.908931, 64.92795, 3.09029], rel=1e-4
    )
    for id, torque in ((12, 0.2513217), (13, 0.08099466)):
        assert found[id][5] == pytest.approx(1.5 * 3.09029 / 0.25 + torque / (0.208 * 0.5**3), rel=1e-3)
    assert found[12][0] == pytest.approx(2558.886 / 0.25)
    assert found[12][0] + found[12][1] == pytest.approx(13422.5, rel=0.02)
    assert found[14] == pytest.approx([24321.85, 0, 0, 0, 0, 0.133786 / 0.0088021])


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
@pytest.mark.parametrize(
    ("section", "area", "bending"),
    [
        ("RECT\n.05,.1", 0.005, 4000 * 6 / (0.05 * 0.1**2) + 2000 * 6 / (0.1 * 0.05**2)),
        ("PIPE\n.05,.005", math.pi * (0.05**2 - 0.045**2), math.hypot(4000, 2000) / TUBE),
    ],
    ids=["rectangle", "pipe"],
)
def test_calculix_cantilever_follows_statics(write, section, area, bending):
    """2 m along y, with 100 kN of thrust, 2 kN up and 1 kN sideways at its tip."""
    lines = ["*NODE", *(f"{n + 1},0,{n / 4},0" for n in range(9)), "21,5,0,0\n22,6,0,0\n23,6,1,0\n24,5,1,0"]
    lines += ["*ELEMENT,TYPE=S4,ELSET=P\n9,21,22,23,24\n*ELEMENT,TYPE=B32R,ELSET=B"]
    lines += [f"{n + 1},{2 * n + 1},{2 * n + 2},{2 * n + 3}" for n in range(4)]
    lines += ["*MATERIAL,NAME=S\n*ELASTIC\n2e11,.3\n*SHELL SECTION,ELSET=P,MATERIAL=S\n.01"]
    lines += [f"*BEAM SECTION,ELSET=B,MATERIAL=S,SECTION={section}\n1,0,0\n*BOUNDARY\n1,1,6\n21,1,6\n22,1,6"]
    path = write(
        "a.inp", "\n".join([*lines, "*STEP\n*STATIC\n*CLOAD\n9,2,-1e5\n9,3,2e3\n9,1,1e3\n*EL FILE\nS\n*END STEP\n"])
    )
    subprocess.run(["ccx", "a"], cwd=path.parent, check=True, capture_output=True, timeout=60)
    root = read_fe_results(path.with_suffix(".frd"), **SI).beams[0, 0]
    np.testing.assert_allclose(root, [-1e5 / area, bending, 4000, 2000, math.hypot(2000, 1000), np.nan], rtol=0.01)

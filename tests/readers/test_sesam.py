import numpy as np
import pytest
from scantle.errors import ScantleError
from scantle.readers.fe import read_fe_results, read_mesh
from scantle.readers.fe.sesam.records import each_record

UNITS = {"length_unit": "m", "stress_unit": "MPa"}
FRAME = "models/fe/test01_1stord_linstat"
# A plate of 2 by 1 with a tube along one side. External numbers are 100 above the internal ones.
MODEL = [
    ("IDENT", 1, 1, 3, 0),
    *(("GNODE", 100 + n, n, 6, 123456) for n in range(1, 5)),
    *(("GCOORD", n, x, y, 0) for n, (x, y) in enumerate([(0, 0), (2, 0), (2, 1), (0, 1)], 1)),
    ("GELMNT1", 101, 1, 24, 0, 1, 2, 3, 4),
    ("GELMNT1", 102, 2, 15, 0, 1, 2),
    ("GELMNT1", 103, 3, 18, 0, 1),
    ("GELREF1", 1, 1, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0),
    ("GELREF1", 2, 1, 0, 0, 0, 0, 0, 0, 8, 0, -1, 1, 1, 0),
    ("GELTH", 7, 0.012),
    ("GBEAMG", 8, 0, 0.01, 0, 1e-4, 1e-4, 0, 0, 1e-3, 1e-3),
    ("GPIPE", 8, 0.17, 0.2, 0.015),
    ("GECCEN", 1, 0, 0, -0.1),
    ("GUNIVEC", 1, 0, 0, 1),
    ("GSETMEMB", 7, 1, 1, 2, 0, 1, 2),
]
# The plate's stresses are in axes whose x is the model's y, and its two faces differ by bending.
RESULTS = [
    ("RDRESREF", 10, 1, 1, 5, 0, 0, 1, 10, 1, 0),
    ("RDSTRESS", 6, 24, 3, 1, 2, 4),
    ("RDFORCES", 9, 15, 6, 1, 2, 3, 10, 11, 12),
    ("RDPOINTS", 26, 1, 1, 24, 24, 2, 20101, 1, 0, 1, 1, 0.5, -1, 2, 1, 0.5, 1, 0, 1, 0, -1, 0, 0, 0, 0, 1),
    ("RVSTRESS", 11, 1, 1, 1, 24, 150, 0, 7, 50, -40, 7),
    ("RVFORCES", 17, 1, 2, 1, 15, -2, 0, 0, 0, 0, 0, -2, 0.3, -0.4, 0, 0.03, -0.04),
]


def sesam(*records):
    lines = [
        f"{'' if at else name:8}" + "".join(f"{value:16.8E}" for value in values[at : at + 4])
        for name, *values in (*records, ("IEND", 0, 0, 0, 0))
        for at in range(0, len(values), 4)
    ]
    return "\n".join(lines) + "\n"


def test_a_text_file_by_its_external_numbers(write):
    results = read_fe_results(write("R1.SIF", sesam(*MODEL, *RESULTS)), **UNITS)
    mesh = results.mesh
    assert (results.cases, mesh.thickness.tolist(), mesh.sets["set_1"].tolist()) == (("5",), [0.012], [101, 102])
    assert (mesh.others["GSPR"].tolist(), mesh.beams.offsets[0, :, 2].tolist()) == ([103], [-0.1, 0])
    np.testing.assert_allclose(results["5"] / 1e6, [[-20, 100, -7]])
    np.testing.assert_allclose(results.beams[0] / 1e6, [[-200, 50, 0.03, 0.04, 0.5, np.nan]])


def with_beam(write, section, forces, kind=15):
    """The beam's results in MPa. `forces` are NXX, NXY, NXZ, MXX, MXY and MXZ at each point."""
    model = [one for one in MODEL if one[0] not in ("GBEAMG", "GPIPE")]
    model = [one for one in model if one[:2] not in (("GELMNT1", 102), ("GELREF1", 2))]
    model += [("GNODE", 105, 5, 6, 123456), ("GCOORD", 5, 1, 0, 0), ("GBEAMG", 8, 0, *section)]
    model += [("GELMNT1", 102, 2, kind, 0, 1, *[5] * (kind == 23), 2), ("GELREF1", 2, 1, *[0] * 6, 8, 0, 0, 0)]
    text = sesam(*model, *RESULTS[:-1], ("RVFORCES", 5 + len(forces), 1, 2, 1, 15, *forces))
    return read_fe_results(write("R1.SIF", text), **UNITS).beams[0, 0] / 1e6


def test_shear_and_torsion_take_the_areas_and_modulus_of_the_section(write):
    found = with_beam(write, (1, 1, 1, 1, 0, 0.5, 1, 1, 0.1, 0.2), (0, 3, 8, 5, 0, 0))
    assert found[5] == pytest.approx(np.hypot(30, 40) + 10)


def test_an_angle_bends_about_its_principal_axes(write):
    """Held to bend in its web's plane it has M / W. Free, its flange swings out, and its stress is higher."""
    angle = (1, 0, 4, 1, 1, 0, 2, 0.5)
    assert with_beam(write, angle, (0, 0, 0, 0, 8, -2))[1] == pytest.approx(8 / 2)
    assert with_beam(write, angle, (0, 0, 0, 0, 8, 0))[1] == pytest.approx(8 * (1 * 2 + 1 * 2) / (4 * 1 - 1))


def test_a_curved_beam_s_moments_are_taken_to_its_ends(write):
    low, high = 1 - 3**-0.5, 1 + 3**-0.5
    found = with_beam(write, (1, 1, 1, 1, 0, 1, 1, 1), (0, 0, 0, 0, low, 0, 0, 0, 0, 0, high, 0), kind=23)
    assert found[1] == pytest.approx(2)


def test_a_truss_needs_only_an_area(write):
    assert with_beam(write, (0.5,), (3, 0, 0, 0, 0, 0), kind=10) == pytest.approx([6, 0, 0, 0, 0, 0])


def test_a_nonstructural_beam_is_no_stiffener_but_is_owed_a_check(write):
    model = [("GELMNT1", 102, 2, 15, 1, 1, 2) if one[:2] == ("GELMNT1", 102) else one for one in MODEL]
    mesh = read_mesh(write("T1.FEM", sesam(*model)), length_unit="m")
    assert (len(mesh.beams), mesh.others["nonstructural_BEAS"].tolist()) == (0, [102])


def test_a_stored_combination_in_millimetres_is_a_load_case(write):
    more = [("UNITS", 5, 1, 0.001, 1, 1), ("RDRESREF", 10, 1, 1, 5, 100, 0, 1, 10, 1, 0), *RESULTS[1:]]
    assert read_fe_results(write("R1.SIF", sesam(*MODEL, *more)), length_unit="mm", stress_unit="MPa").cases == ("5",)


REFUSED = {
    "GELTH 7 is already defined": sesam(*MODEL, ("GELTH", 7, 0.02), *RESULTS),
    "repeats the results": sesam(*MODEL, *RESULTS, RESULTS[-1]),
    "complex or not linear static": sesam(*MODEL, ("RDRESREF", 10, 1, 1, 5, 6, 1, 1, 10, 1, 0), *RESULTS[1:]),
    "length unit of 0.001 m": sesam(*MODEL, ("UNITS", 5, 1, 0.001, 1, 1), *RESULTS),
    "stress unit of 1000 Pa": sesam(*MODEL, ("UNITS", 5, 1, 1, 1000, 1), *RESULTS),
    "superelements": sesam(*MODEL, ("GELMNT2", 1, 1, 1, 0), *RESULTS),
    "GUNIVEC 1, which is not defined": sesam(*MODEL[:-2], *RESULTS),
    "no RDPOINTS": sesam(*MODEL, *RESULTS[:3], *RESULTS[4:]),
    "does not end with IEND": sesam(*MODEL, *RESULTS).partition("IEND")[0],
    "has no shell stresses": sesam(*MODEL),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refused(write, cause):
    with pytest.raises(ScantleError, match=cause):
        read_fe_results(write("R1.SIF", REFUSED[cause]), **UNITS)


def test_an_unknown_record_and_a_case_with_no_stresses_are_reported(write):
    more = [("GUSYI", 9, 1, 1, 1), ("RDRESREF", 10, 2, 1, 6, 100, 0, 1, 10, 1, 0)]
    told = " ".join(read_fe_results(write("R1.SIF", sesam(*MODEL, *RESULTS, *more)), **UNITS).warnings)
    assert "GUSYI" in told
    assert "Result case 6 has no stress" in told


def test_results_of_another_model_are_refused(write):
    other = write("T1.FEM", sesam(*(("GELTH", 7, 0.02) if one[0] == "GELTH" else one for one in MODEL)))
    with pytest.raises(ScantleError, match="element 101 differs"):
        read_fe_results(write("R1.SIF", sesam(*MODEL, *RESULTS)), mesh=other, **UNITS)


def test_a_model_from_genie(shared):
    mesh = read_mesh(shared / f"{FRAME}_T1.FEM", length_unit="m")
    assert (len(mesh), mesh.is_triangle.sum(), len(mesh.beams), mesh.warnings) == (144 + 268, 268, 200, ())
    girder = next(one for one in mesh.beams.sections if one.name == "IG1000x500x20x30")
    assert (girder.height, girder.breadth, girder.web, girder.flange) == pytest.approx((1, 0.5, 0.02, 0.03))


def test_sestra_s_legs_carry_the_load_and_its_plates_follow_their_displacements(shared):
    pytest.importorskip("freesif")
    path = shared / f"{FRAME}_R1.SIU"
    results = read_fe_results(path, mesh=shared / f"{FRAME}_T1.FEM", **UNITS)
    mesh, beams = results.mesh, results.mesh.beams
    legs = mesh.nodes[beams.nodes[:, :2], 2].min(axis=1) < -1
    assert results.beams[1, legs, 0] @ beams.sizes("area")[legs] == pytest.approx(-100e3, rel=1e-3)  # Its BNLOAD.
    rows = [one.values for name, one in list(each_record(path)) if name == "RVNODDIS" and one.values[1] == 4]
    moved = np.array(rows)[:, 5:7][mesh.corners[mesh.is_triangle, :3]]
    points = mesh.points[mesh.is_triangle, :3, :2]
    slope = np.linalg.solve(points[:, 1:] - points[:, :1], moved[:, 1:] - moved[:, :1])
    x, y, xy = slope[:, 0, 0], slope[:, 1, 1], slope[:, 0, 1] + slope[:, 1, 0]
    hooke = 210e3 / (1 - 0.3**2) * np.column_stack([x + 0.3 * y, y + 0.3 * x, 0.35 * xy])
    found = results.along([1, 0, 0], mesh.is_triangle)[3] / 1e6
    np.testing.assert_allclose(found, hooke, atol=0.01 * np.abs(hooke).max())

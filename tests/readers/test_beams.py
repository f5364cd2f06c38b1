import numpy as np
import pytest
from scantle.errors import ScantleError
from scantle.readers.fe import read_mesh

BULK = """GRID,1,,0.,0.,0.
GRID,2,,2000.,0.,0.
GRID,3,,2000.,1000.,0.
GRID,4,,0.,1000.,0.,7
CORD2C,7,,0.,0.,0.,0.,0.,1.
,1.,0.,0.
CQUAD4,1,1,1,2,3,4
PSHELL,1,5,12.
"""
INP = """*NODE
1,0,0,0
2,2000,0,0
3,2000,1000,0
4,0,1000,0
5,1000,0,0
*ELEMENT,TYPE=S4,ELSET=PLATE
1,1,2,3,4
*SHELL SECTION,ELSET=PLATE,MATERIAL=STEEL
12
"""


@pytest.fixture
def read(tmp_path):
    def mesh(text):
        (tmp_path / "deck").write_text(text)
        return read_mesh(tmp_path / "deck", length_unit="mm")

    return mesh


@pytest.mark.parametrize(("end", "area"), [("10.,100.", 1e-3), ("", 1e-3), ("10.,50.", np.nan)])
def test_a_taper_is_seen_where_its_station_asks_for_no_output(read, end, area):
    mesh = read(BULK + f"CBEAM,2,9,1,2,0.,0.,1.\nPBEAML,9,5,,BAR\n,10.,100.,,,1.,{end}")
    assert mesh.beams.sections[0].area == pytest.approx(area, nan_ok=True)


@pytest.mark.parametrize(("fields", "cause"), [("0.,0.,1.,GOX", "no OFFT"), ("77", "grid 77, which is not defined")])
def test_an_orientation_that_cannot_be_is_refused(read, fields, cause):
    with pytest.raises(ScantleError, match=cause):
        read(BULK + f"CBAR,2,9,1,2,{fields}")


@pytest.mark.parametrize("section", ["RECT,TAPER\n10,100\n10,50", "ARBITRARY\n2,0,0,0,90,9\n50,90,9"])
def test_sizes_on_several_lines_are_not_taken_for_the_axis(read, section):
    mesh = read(INP + f"*ELEMENT,TYPE=B31,ELSET=B\n2,1,2\n*BEAM GENERAL SECTION,ELSET=B,SECTION={section}\n0,1,0\n")
    assert np.isnan(mesh.beams.sections[0].area)
    np.testing.assert_allclose(mesh.beams.orientations, [[0, 0, 1]], atol=1e-12)


def test_a_nastran_tee_with_its_offsets(read):
    mesh = read(
        BULK + "CBAR,2,9,1,2,1.,0.,1.\n,,,0.,0.,150.,0.,0.,160.\nPBARL,9,5,,T\n,100.,220.,20.,10.\nCBUSH,3,8,1,2"
    )
    (tee,) = mesh.beams.sections
    assert (tee.name, tee.material, tee.outline) == ("property 9", "material 5", "T")
    # Web and flange have 2000 mm2 each, with centres 110 mm apart.
    assert tee.area == pytest.approx(4000e-6)
    assert tee.inertia == pytest.approx((10 * 200**3 / 12 + 100 * 20**3 / 12 + 4000 * 55**2) * 1e-12)
    assert tee.lateral_inertia == pytest.approx((200 * 10**3 + 20 * 100**3) / 12 * 1e-12)
    np.testing.assert_allclose(mesh.beams.orientations, [[0, 0, 1]])
    np.testing.assert_allclose(mesh.beams.offsets, [[[0, 0, 0.15], [0, 0, 0.16]]])
    assert {name: ids.tolist() for name, ids in mesh.sets.items()} == {
        "property 1": [1],
        "property 9": [2],
        "property 8": [3],
    }
    assert (list(mesh.groups), list(mesh.others), list(mesh.materials)) == (["property 1"], ["CBUSH"], ["material 5"])


@pytest.mark.parametrize(
    ("card", "orientation", "offset"),
    [
        ("CBAR,2,9,1,2,4", [0, 1, 0], [0, 0, 0]),
        ("CBAR,2,9,4,3,1.,0.,0.\n,,,10.,0.,0.", [0, 1, 0], [0, 0.01, 0]),  # Grid 4 moves in a cylindrical system.
        ("CBEAM,2,9,4,3,0.,0.,1.,BOO\n,,,0.,10.,20.", [0, 0, 1], [0, -0.02, 0.01]),
        ("BAROR,,9,,,0.,0.,-1.\nCBAR,2,,1,2", [0, 0, -1], [0, 0, 0]),
    ],
)
def test_nastran_s_ways_to_orient_a_bar(read, card, orientation, offset):
    beams = read(BULK + card).beams
    np.testing.assert_allclose([beams.orientations[0], beams.offsets[0, 0]], [orientation, offset], atol=1e-12)
    assert beams.sections[0].name == "property 9"


@pytest.mark.parametrize(
    ("card", "outline", "area"),
    [
        ("PBAR,9,5,3000.,1.E7,56250.", "rectangle", 3000),
        ("PBAR,9,5,3000.,2.E7,56250.", "", 3000),
        ("PBARL,9,5,,TUBE\n,50.,40.", "tube", 900 * np.pi),
        ("PBARL,9,5,,BOX\n,100.,200.,10.,5.", "box", 20000 - 90 * 180),
        ("PBEAML,9,5,,BAR\n,15.,200.,0.,YES,1.,15.,200.", "rectangle", 3000),
        ("PBEAML,9,5,,BAR\n,15.,200.,0.,YES,1.,15.,100.", "", np.nan),
        ("PBARL,9,5,,HAT\n,1.,2.,3.,4.", "", np.nan),
    ],
)
def test_a_section_is_known_only_as_far_as_the_deck_tells(read, card, outline, area):
    (section,) = read(f"{BULK}CBAR,2,9,1,2,0.,0.,1.\n{card}").beams.sections
    assert (section.outline, section.area * 1e6) == (outline, pytest.approx(area, nan_ok=True))


def test_a_calculix_beam_lies_where_the_solver_expands_it(read):
    """ccx prints this solid between y = 5 and 15 mm, and z = -300 and 0 mm."""
    section = "*BEAM SECTION,ELSET=B,MATERIAL=S,SECTION=RECT,OFFSET1=0.5,OFFSET2=1\n300,10\n0,0,1\n"
    truss = "*ELEMENT,TYPE=T3D2,ELSET=R\n3,1,3\n*SOLID SECTION,ELSET=R\n50\n*ELSET,ELSET=ALL,GENERATE\n1,3"
    mesh = read(f"{INP}*ELEMENT,TYPE=B32,ELSET=B\n2,1,5,2\n{section}{truss}")
    beams = mesh.beams
    assert mesh.node_ids[beams.nodes[0]].tolist() == [1, 2, 5]
    np.testing.assert_allclose(beams.offsets[0], [[0, 0.01, -0.15]] * 2)
    np.testing.assert_allclose(beams.orientations[0], [0, -1, 0])
    assert (beams.sections[0].height, beams.sections[0].breadth) == pytest.approx((0.01, 0.3))
    assert (beams.is_rod.tolist(), beams.sizes("area")) == ([False, True], pytest.approx([3e-3, 5e-5]))
    assert (mesh.sets["ALL"].tolist(), mesh.groups["ALL"].tolist()) == ([1, 2, 3], [1])


@pytest.mark.parametrize(("card", "fault"), [("CROD,2,9,1,8", "uses node 8"), ("CROD,1,9,1,2", "1 is defined twice")])
def test_a_faulty_beam_is_refused(read, card, fault):
    with pytest.raises(ScantleError, match=fault):
        read(BULK + card)

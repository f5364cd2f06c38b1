"""A card, step or property that is repeated, unknown or skipped is read, refused or reported."""

from pathlib import Path

import numpy as np
import pytest
import solver_samples as samples
from scantle.errors import ScantleError
from scantle.readers.fe import read_fe_results, read_mesh
from solver_samples import BULK, INP

FAULTS = Path(__file__).with_name("fe_faults")
SI = {"length_unit": "m", "stress_unit": "Pa"}
APART = (FAULTS / "nastran-continuation/apart.bdf").read_text()
*GRIDS, FIRST, SECOND, REST = APART.splitlines(keepends=True)


@pytest.mark.parametrize(
    ("name", "thickness"),
    [
        ("nastran-continuation/apart.bdf", [10, 20]),
        ("nastran-continuation/bare-marker.bdf", [10]),
        ("nastran-exec-include/bad.bdf", [20]),
        ("inp-nodal-thickness-set/plate.inp", [0.02, 0.02]),
    ],
)
def test_thickness(name, thickness):
    assert read_mesh(FAULTS / name, length_unit="m").thickness == pytest.approx(thickness)


def test_small_fields_after_half_a_large_line_start_a_new_line(write):
    deck = "".join(GRIDS) + "CTRIA3,1,1,1,2,3\nCTRIA3,2,2,1,3,4\nPCOMP*,2\n,1,7.\n"
    assert read_mesh(write("a.bdf", deck), length_unit="m").thickness == pytest.approx([20, 7])


def bulk(cards):
    return BULK.replace("ENDDATA", f"{cards}\nENDDATA")


REFUSED = {
    "property 1 is already defined": bulk("PSHELL,1,1,30."),
    ":16: property 1 is already defined": bulk("PCOMP,1\n,1,5."),
    "property 2 is already defined": bulk("PBAR,2,1,5.\nPBAR,2,1,6."),
    "coordinate system 7 is already": bulk("CORD2R,7,,0.,0.,0.,0.,0.,1.\n,1.,0.,0."),
    "GRDSET is already": bulk("GRDSET,,7\nGRDSET,,0"),
    "element 10 is defined twice": bulk("CBUSH,10,9,1,2"),
    "'gone.bdf' is not there": bulk("INCLUDE 'gone.bdf'"),
    r"continuation '\+B' belongs": "".join([*GRIDS, SECOND, FIRST, REST.replace("+A", "+B")]),
    r":7: .*continuation '\+A' belongs": "".join([*GRIDS, SECOND, REST, FIRST]),
    "node 5 is already defined": INP + "*NODE\n5, 0, 3000, 0\n",
    "SYSTEM on .NODE": INP.replace("*NODE", "*NODE, SYSTEM=C"),
    "GENERATE on": INP + "*NODAL THICKNESS, GENERATE\n1, 5, 4, 1\n",
    "the set 'GONE' is not defined": INP + "*NODAL THICKNESS\nGONE, 5\n",
    "has no TYPE": INP + "*ELEMENT\n99, 1, 2\n",
}
TOLD = {
    "1 CQAUD4": bulk("CQAUD4,99,1,1,2,3,4"),
    "1 CONM2, 1 RBE2": bulk("RBE2,98,1,123,2\nCONM2,99,1,,5."),
    "for want of a property that is read: 10": BULK.replace("PSHELL ", "PCOMPG "),
    "Cards after ENDDATA": BULK + "CTRIA3,99,1,1,2,3\n",
    "Beams have no section, or one that is not read: 12": BULK,
    "'alter.dat' is not there": "INCLUDE 'alter.dat'\n" + BULK,
    "more than one section take the last: 10": INP + "*SHELL SECTION, ELSET=DECK\n8\n",
    "*SHELLSECTON": INP + "*SHELL SECTON, ELSET=DECK\n8\n",
    "*TIE joins": INP + "*TIE, NAME=T\nA, B\n",
    "no section asks for it": INP + "*NODAL THICKNESS\n1, 5\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refused(write, cause):
    with pytest.raises(ScantleError, match=cause):
        read_mesh(write("deck.txt", REFUSED[cause]), length_unit="mm")


@pytest.mark.parametrize("warning", TOLD)
def test_reported(write, warning):
    assert warning in " ".join(read_mesh(write("deck.txt", TOLD[warning]), length_unit="mm").warnings)


def test_an_unknown_element_is_kept_to_count_against_coverage_and_a_copied_property_is_harmless(write):
    mesh = read_mesh(write("a.bdf", bulk("CQAUD4,99,1,1,2,3,4\nPSHELL,1,1,20.\nMAT1,1,2.+5")), length_unit="mm")
    assert {kind: ids.tolist() for kind, ids in mesh.others.items()} == {"CQAUD4": [99]}
    assert not any("MAT1" in warning or "SOL" in warning for warning in mesh.warnings)


def test_a_steady_state_step_is_refused():
    with pytest.raises(ScantleError, match="step 2 is a steady-state response"):
        read_fe_results(FAULTS / "frd-harmonic/plate.frd", **SI)


def test_the_peak_of_a_step_that_unloads_is_a_load_case():
    """4 MN on 0.01 m^2 at the second increment, and a tenth of it at the end."""
    results = read_fe_results(FAULTS / "frd-peak-increment/plate.frd", **SI)
    assert [results[case][:, 0].mean() / 1e6 for case in ("1.2", "1")] == pytest.approx([400, 40], rel=0.01)
    assert "1.2" in results.warnings[0]


@pytest.mark.parametrize(("earlier", "cases"), [(" 5.00000E+01", ("3",)), ("-5.00000E+01", ("3.1", "3"))])
def test_an_earlier_increment_counts_only_if_the_last_does_not_cover_it(write, earlier, cases):
    head, _, step = samples.frd().removesuffix(" 9999\n").partition("    1PSTEP")
    steps = "    1PSTEP".join(["", step.replace(" 1.50000E+02", earlier), step])
    assert read_fe_results(write("a.frd", f"{head}{steps} 9999\n"), **SI).cases == cases


def test_a_step_of_the_deck_with_no_results_is_reported(write):
    run = FAULTS / "inp-nodal-thickness-set/plate"
    write("a.inp", run.with_suffix(".inp").read_text() + "*STEP\n*STATIC\n*END STEP\n")
    results = read_fe_results(write("a.frd", run.with_suffix(".frd").read_text()), **SI)
    assert any("Step 2 wrote no stress" in warning for warning in results.warnings)


def test_the_wing_box_s_springs_are_reported(shared):
    pytest.importorskip("pyyeti")
    results = read_fe_results(shared / "models/fe/wingbox_stitched_together-000.op2", **SI)
    assert "CBUSH" in " ".join(results.notes + results.warnings)


ASSEMBLY = """*Heading
*Part, name="Flat plate"
*Node, input=nodes.inp
*Element, type=S4R,
 elset=Plate
1, 1, 2, 3, 4
*Element, type=B31, elset=Bar
2, 1, 2
*Shell Section, elset=Plate, material=Steel
0.012, 5
*Beam Section, elset=Bar, material=Steel, section=RECT
0.01, 0.2
0., -1., 0.
*End Part
*Part, name=Spare
*End Part
*Assembly, name=Assembly
*Instance, name=Deck-1, part="Flat plate"
*End Instance
*Instance, name=Side-1, part="Flat plate"
0., 1., 0.
0., 1., 0., 5., 1., 0., 90.
*End Instance
*Node
1, 9., 9., 9.
*Element, type=SPRINGA, elset=Link
1, Deck-1.1, Side-1.3
*Elset, elset=Shell, instance=Side-1, generate
1, 1, 1
*Elset, elset=Both
Deck-1.Plate, Side-1.1
*End Assembly
"""
NODES = "1, 0, 0, 0\n2, 2, 0, 0\n3, 2, 1, 0\n4, 0, 1, 0\n"


def test_instances_are_moved_then_turned_and_numbered_apart(write):
    write("nodes.inp", NODES)
    mesh = read_mesh(write("a.inp", ASSEMBLY), length_unit="m")
    np.testing.assert_allclose(mesh.points[1], [[0, 1, 0], [2, 1, 0], [2, 1, 1], [0, 1, 1]], atol=1e-12)
    np.testing.assert_allclose(mesh.beams.orientations, [[0, 0, -1], [0, 1, 0]], atol=1e-12)
    assert mesh.thickness == pytest.approx([0.012, 0.012])
    sets = {name: mesh.sets[name].tolist() for name in ("SHELL", "BOTH", "SIDE-1", "DECK-1.BAR", "LINK")}
    assert sets == {"SHELL": [21], "BOTH": [11, 21], "SIDE-1": [21, 22], "DECK-1.BAR": [12], "LINK": [1]}
    assert "SPARE" in mesh.warnings[0]
    assert "10 in DECK-1, 20 in SIDE-1" in mesh.warnings[1]


def test_a_lone_instance_keeps_its_numbers(write):
    write("nodes.inp", NODES)
    mesh = read_mesh(write("a.inp", ASSEMBLY.partition("*Instance, name=Side")[0]), length_unit="m")
    assert (mesh.element_ids.tolist(), mesh.beams.element_ids.tolist()) == ([1], [2])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("name=Side-1", "name=Deck-1", "instance is defined twice"),
        ('Deck-1, part="Flat plate"', "Deck-1, part=Flat", "the part 'FLAT' is not defined"),
        ("instance=Side-1", "instance=Side-2", "the instance 'SIDE-2' is not defined"),
        (", 90.", "", "place of instance SIDE-1 cannot be read"),
        ("*End Instance\n*Node", "*Node", "has no .END INSTANCE"),
    ],
)
def test_assemblies_refused(write, old, new, cause):
    write("nodes.inp", NODES)
    with pytest.raises(ScantleError, match=cause):
        read_mesh(write("a.inp", ASSEMBLY.replace(old, new)), length_unit="m")


def test_young_s_modulus_is_read_as_the_deck_has_it(write, shared):
    assert read_mesh(write("a.bdf", bulk("MAT1,1,2.+5\nMAT1,2,,8.+4,.3")), length_unit="m").moduli == {
        "material 1": 2e5
    }
    frame = read_mesh(shared / "models/fe/test01_1stord_linstat_T1.FEM", length_unit="m")
    assert [frame.moduli[name] for name in frame.materials] == [2.1e5]

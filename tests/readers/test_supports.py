"""Supports beyond those against rigid-body motion, in the decks of both solvers. The model is one square plate."""

import pytest
from scantle.analysis.model_fatigue.supports import check_supports
from scantle.errors import ScantleError
from scantle.readers.fe.recognise import read_mesh, read_supports

POINTS = ["1,0.,0.,0.", "2,1.,0.,0.", "3,1.,1.,0.", "4,0.,1.,0.", "9,1.,1.,-1."]
INP = "\n".join(["*NODE, NSET=ALL", *POINTS, "*ELEMENT, TYPE=S4, ELSET=P\n1,1,2,3,4\n*NSET, NSET=FAR\n3\n"])
BULK = "".join(f"GRID,{point[0]},,{point[2:]}\n" for point in POINTS) + "CQUAD4,1,1,1,2,3,4\nPSHELL,1,1,.01\n"
SIX = {"inp": "*BOUNDARY\n1,1,3\n2,2,3\n4,3\n", "bdf": "SPC1,1,123,1\nSPC,1,2,23,,4,3\n"}
SPRING = "*ELEMENT, TYPE=SPRING1, ELSET=S\n7,3\n*SPRING, ELSET=S\n3\n{}\n"
STRUT = "*ELEMENT, TYPE=SPRINGA, ELSET=S\n7,3,9\n*SPRING, ELSET=S\n\n{}\n*BOUNDARY\n9,1,3\n"


def read(folder, kind, text):
    (path := folder / f"plate.{kind}").write_text({"inp": INP, "bdf": BULK}[kind] + text)
    mesh = read_mesh(path, length_unit="m")
    return mesh, *read_supports(path, mesh)


@pytest.mark.parametrize(
    ("kind", "more", "is_refused"),
    [
        ("inp", "", False),
        ("inp", "1,3,3\nALL,6\n", True),  # The pinned nodes cannot turn.
        ("inp", "3,6\n1,2\n", False),  # A drilling freedom, and a repeat.
        ("inp", "FAR,3,3\n", True),
        ("inp", "*STEP\n*STATIC\n*BOUNDARY\n3,1\n*END STEP\n", True),
        ("inp", SPRING.format(99.0), False),
        ("inp", SPRING.format(101.0), True),
        ("inp", STRUT.format(99.0), False),
        ("inp", STRUT.format(101.0), True),
        ("bdf", "", False),
        ("bdf", "SPC1,1,3,1,THRU,4\n", True),
        ("bdf", "CELAS2,7,99.,3,3\n", False),
        ("bdf", "CELAS2,7,101.,3,3\n", True),
        ("bdf", "CELAS2,7,101.,3,3,2,3\n", False),  # It joins two parts of the structure.
        ("bdf", "CELAS1,7,5,3,3,9,3\nPELAS,5,99.\nSPC1,1,123456,9\n", False),
        ("bdf", "CELAS1,7,5,3,3,9,3\nPELAS,5,101.\nSPC1,1,123456,9\n", True),
        ("bdf", "CBUSH,7,5,3,,,,,0\nPBUSH,5,K,30.,30.,30.\n", False),
        ("bdf", "CBUSH,7,5,3,,,,,0\nPBUSH,5,K,40.,40.,40.\n", True),
    ],
)
def test_supports_that_carry_load_are_refused(tmp_path, kind, more, is_refused):
    mesh, supports, _ = read(tmp_path, kind, SIX[kind] + more)
    assert len(supports) >= 6
    if is_refused:
        with pytest.raises(ScantleError, match="would carry"):
            check_supports(supports, mesh, 100)
    else:
        check_supports(supports, mesh, 100)


def test_four_legs_are_too_many(tmp_path):
    mesh, supports, _ = read(tmp_path, "bdf", "SPC1,1,3,1,2,3,4\n")
    with pytest.raises(ScantleError, match="4 freedoms of 4 nodes, but only 3"):
        check_supports(supports, mesh, 100)


@pytest.mark.parametrize(
    ("kind", "material", "idle"),
    [
        ("inp", "*MATERIAL, NAME=M\n*ELASTIC\n{},.3\n", "** A remark\n*ELSET, ELSET=NEW\n1\n"),
        ("bdf", "MAT1,1,{},,.3\n", "$ A remark\n"),
    ],
)
def test_the_hash_follows_the_material_and_not_a_remark_or_a_group(tmp_path, kind, material, idle):
    texts = material.format(2e11), idle + material.format(2e11), material.format(7e10)
    first, same, other = (read(tmp_path, kind, text)[2] for text in texts)
    assert first == same != other

import csv
from itertools import product

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scantle.analysis.structure.beams import section_of_sizes
from scantle.analysis.structure.layout import Layout
from scantle.analysis.structure.spaces import OUTSIDE
from scantle.analysis.structure.stiffeners import Lumping
from scantle.readers.fe import read_mesh
from structure_samples import BAR, TEE, Builder, deck

SEEDS = st.integers(0, 2**32)
QUICK = settings(max_examples=15, deadline=None, derandomize=True)
PROFILES = {"beam": "FB 200x12", "FB": "FB 243x12", "T": "T 235x12+90x16", "L": "L 235x12+90x16"}


def sizes(low, high, least):
    return st.lists(st.integers(low, high).map(lambda mm: mm / 1000), min_size=least, max_size=4)


def named(mesh, **options):
    table = Layout(mesh, **options).described()
    return table.with_columns(role=pl.Series(["plate", "web", "stiffener", "girder", "strut"]).gather(table["shape"]))


def members(built, seed=1, bend=None, **options):
    rows = {row["elements"]: row for row in named(built.mesh(seed, bend), **options).to_dicts()}
    return lambda label: rows[built.elements(label)]


def shape(row):
    return row["role"], row["status"], pytest.approx(row["spacing"]), pytest.approx(row["span"])


@QUICK
@given(
    sizes(1500, 4000, 1),
    sizes(500, 1000, 2),
    st.integers(1, 3),
    st.integers(1, 3),
    st.sampled_from(list(PROFILES)),
    SEEDS,
)
def test_a_generated_deck_is_found_exactly(bays, strakes, along, across, kind, seed):
    member = members(deck(bays, strakes, (along, across), kind), seed)
    for (i, a), (j, b) in product(enumerate(bays), enumerate(strakes)):
        assert shape(member(("field", i, j))) == ("plate", "exact", b, a)
        if j:
            stiffener = member(("stiffener", i, j))
            assert shape(stiffener) == ("stiffener", "exact", (b + strakes[j - 1]) / 2, a)
            assert stiffener["profile"] == PROFILES[kind]
            assert set(stiffener["neighbours"].split()) == {member(("field", i, k))["id"] for k in (j - 1, j)}
        if i:
            assert shape(member(("girder", i))) == ("girder", "exact", (a + bays[i - 1]) / 2, sum(strakes))


@QUICK
@given(st.floats(2, 30), SEEDS)
def test_a_curved_field_is_unrolled(radius, seed):
    def bend(points):
        x, y, z = points.T
        return np.column_stack([x, (radius + z) * np.sin(y / radius), (radius + z) * np.cos(y / radius)])

    field = members(Builder().plate([0, 0, 0], [3, 0, 0], [0, 1, 0], "P", parts=(2, 4)), seed, bend, supported=True)(
        "P"
    )
    assert shape(field) == ("plate", "equivalent", 8 * radius * np.sin(1 / (8 * radius)), 3)
    assert field["mesh_radius"] == pytest.approx(radius, rel=0.02)


@QUICK
@given(st.sets(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1), SEEDS)
def test_any_shape_is_kept_whole_in_a_rectangle_that_holds_it(cells, seed):
    built = Builder()
    for i, j in cells:
        built.plate([i, 0.7 * j, 0], [1, 0, 0], [0, 0.7, 0], thickness=0.01 + 0.001 * i)
    mesh = built.mesh(seed)
    rows = Layout(mesh).described().to_dicts()
    assert sorted(int(id) for row in rows for id in row["elements"].split()) == sorted(mesh.element_ids)
    for row in rows:
        own = mesh.rows(list(map(int, row["elements"].split())))
        assert row["spacing"] * row["span"] >= mesh.areas[own].sum() - 1e-9
        assert (row["status"], row["least_thickness"] or row["thickness"]) == ("listed", mesh.thickness[own].min())


def test_an_opening_is_listed_even_where_edges_are_supported():
    built = Builder().plate([0, 0, 0], [3, 0, 0], [0, 1.5, 0], "P", parts=(3, 3))
    del built.shells[4]
    field = members(built, supported=True)("P")
    assert shape(field) == ("plate", "listed", 1.5, 3)
    assert "opening" in field["note"]


@pytest.mark.parametrize(
    ("corners", "spacing", "span"),
    [([(0, 0), (4, 0), (3, 1), (0, 1)], 1, 3.5), ([(0, 0), (4, 0), (4, 1), (0, 0.5)], 1, 4)],
    ids=["parallel long sides", "tapered"],
)
def test_a_trapezoid_keeps_its_greatest_breadth(corners, spacing, span):
    built = Builder()
    built.shells.append(([(x, y, 0) for x, y in corners], "P", 0.01))
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        built.beam((*start, 0), (*end, 0))
    assert shape(members(built, supported=True)("P")) == ("plate", "equivalent", spacing, span)


def test_a_stiffener_that_stops_short_divides_nothing_and_is_listed():
    member = members(deck([3], [1.6], (3, 2)).beam([0, 0.8, 0], [2, 0.8, 0], "stub", parts=2))
    assert shape(member(("field", 0, 0))) == ("plate", "equivalent", 1.6, 3)
    assert (member("stub")["status"], member("stub")["note"]) == ("listed", "stops short of a support")


def test_a_carling_divides_a_field_and_supports_no_stiffener():
    member = members(deck([3], [0.8] * 3).beam([1.5, 0.8, 0], [1.5, 1.6, 0], "carling"))
    assert shape(member(("stiffener", 0, 1))) == ("stiffener", "exact", 0.8, 3)


def test_equal_beams_that_cross_are_listed_as_holding_each_other():
    built = deck([2, 2], [1, 1])
    built.beams = [(ends, label, BAR) for ends, label, _ in built.beams]
    assert members(built)(("stiffener", 0, 1))["note"] == "rests on a member of about its own stiffness"


def test_doubled_shells_are_listed():
    built = deck([3], [1]).plate([0, 0, 0], [1.5, 0, 0], [0, 1, 0], "doubler")
    assert "overlap" in members(built, None)("doubler")["note"]


def test_a_ring_frame_gives_a_girder_and_a_web_on_each_wall():
    built = Builder().box(np.zeros(3), [4, 4, 4], 8)
    for y, z in product(np.arange(0, 4, 0.5), repeat=2):
        if {y, z} & {0, 3.5}:
            built.plate([2, y, z], [0, 0.5, 0], [0, 0, 0.5])
    ring = [[2, 0.5, 0.5], [2, 3.5, 0.5], [2, 3.5, 3.5], [2, 0.5, 3.5]]
    for start, end in zip(ring, ring[1:] + ring[:1], strict=True):
        built.beam(start, end, parts=6)
    table = named(built.mesh(3))
    assert [shape(row) for row in table.filter(role="girder").to_dicts()] == [("girder", "exact", 2, 4)] * 4
    assert [shape(row) for row in table.filter(role="web").to_dicts()] == [("web", "equivalent", 0.5, 4)] * 4
    assert set(table.filter(role="girder")["profile"]) == {"T 487x14+200x12"}


def test_lumped_beams_give_the_real_spacing_and_dummies_divide_nothing():
    built = deck([1.5, 1.5, 1.5], [2.1, 2.1, 1.2])
    mesh = built.mesh(2)
    labels = [built.labels[id] for id in mesh.beams.element_ids]
    counts = np.array([3.0 if label[0] == "stiffener" else float(label[1] == 1) for label in labels])
    member = members(built, 2, lumping=Lumping(counts, ["HP 200x9" * (count == 3) for count in counts.tolist()]))
    assert shape(member(("field", 0, 0))) == ("plate", "equivalent", 0.7, 1.5)
    # The narrow strake alone would give 0.4 m, but its beam stands for three stiffeners on 1.65 m.
    assert member(("field", 0, 2))["spacing"] == pytest.approx(0.55)
    assert (member(("stiffener", 0, 1))["spacing"], member(("stiffener", 0, 1))["profile"]) == (
        pytest.approx(0.7),
        "HP 200x9",
    )
    with pytest.raises(KeyError):
        member(("field", 1, 0))


def test_an_id_outlasts_a_finer_mesh_and_changes_elsewhere():
    first, second = members(deck([3, 2], [0.8, 0.7]), None), members(deck([3, 2.5, 4], [0.8, 0.7], (5, 3)), None)
    for label in (("field", 0, 0), ("field", 0, 1), ("stiffener", 0, 1)):
        assert first(label)["id"] == second(label)["id"]
    assert first(("field", 1, 0))["id"] != second(("field", 1, 0))["id"]


def test_a_pillar_is_kept_and_supports_a_girder():
    built = deck([3, 3], [0.8] * 4).beam([3, 1.6, 0], [3, 1.6, -2], "pillar", TEE, 2)
    table = named(built.mesh(4))
    assert table.filter(role="girder")["span"].to_list() == pytest.approx([1.6, 1.6])
    assert table.filter(role="strut")["span"].to_list() == pytest.approx([2])


@pytest.mark.parametrize(("above", "status"), [("nothing", "listed"), ("a rail", "listed"), ("a deck", "exact")])
def test_a_pillar_holds_a_stiffener_only_if_it_leads_to_other_plating(above, status):
    built = deck([4], [0.8] * 3).beam([2, 0.8, 0], [2, 0.8, 1], "pillar", TEE)
    if above == "a rail":
        built.beam([2, 0.8, 1], [2, 1.6, 1]).beam([2, 1.6, 1], [2, 1.6, 0])
    elif above == "a deck":
        built.plate([0, 0, 1], [4, 0, 0], [0, 1.6, 0], parts=(2, 2))
    table = named(built.mesh(3)).filter(role="stiffener")
    assert {row["status"] for row in table.to_dicts() if row["span"] < 3} == {status}


@pytest.mark.parametrize(("y", "breadth", "status"), [(0.4, 0.8, "listed"), (0, 2.4, "exact")])
def test_a_box_holds_a_stiffener_only_if_it_reaches_a_support(y, breadth, status):
    built = deck([3], [0.8] * 3, (3, 2))
    parts = round(breadth / 0.4)
    for x in (1, 2):
        built.plate([x, y, 0], [0, breadth, 0], [0, 0, 1], parts=(parts, 1))
    for edge in (y, y + breadth):
        built.plate([1, edge, 0], [1, 0, 0], [0, 0, 1])
    built.plate([1, y, 1], [1, 0, 0], [0, breadth, 0], parts=(1, parts))
    table = named(built.mesh(3)).filter(role="stiffener")
    assert {row["status"] for row in table.to_dicts() if row["span"] < 2} == {status}


def test_a_notch_does_not_shorten_a_field():
    built = Builder().plate([0, 0, 0], [4, 0, 0], [0, 0.8, 0], "P", parts=(8, 2))
    del built.shells[6]
    assert shape(members(built, supported=True)("P")) == ("plate", "listed", 0.8, 4)


@QUICK
@given(SEEDS)
def test_spaces_are_found_with_what_floats_in_them(seed):
    built = Builder().box(np.zeros(3), [4, 2, 2]).box(np.array([4, 0, 0]), [3, 2, 2], without=[(0, 0)])
    built.box(np.array([1, 0.5, 0.5]), [1, 1, 1]).plate([5, 0.5, 1], [1, 0, 0], [0, 1, 0], "loose")
    mesh = built.mesh(seed)
    spaces = Layout(mesh).spaces
    assert spaces.volumes == pytest.approx([15, 12, 1])
    assert [spaces.at(spaces.point_in(space)) for space in range(3)] == [0, 1, 2]
    sides = np.sort(spaces.of.reshape(-1, 2), axis=1)
    assert set(map(tuple, sides.tolist())) == {(OUTSIDE, 0), (OUTSIDE, 1), (0, 1), (0, 2), (1, 1)}


def test_genie_s_fields_of_a_real_semi(shared):
    folder = shared / "models/fe"
    table = named(read_mesh(folder / "emulf_delta.bdf", length_unit="m"))
    found = {frozenset(row["elements"].split()): row for row in table.to_dicts()}
    _, *rows = csv.reader((folder / "emulf_column_fields.csv").read_text().splitlines())
    alike = 0
    for kind, elements, *sizes in rows:
        if (row := found.get(frozenset(elements.split()))) and row["role"] == kind:
            ours = [row["spacing"], row["span"], (row["thickness"] or 0) * 1000]
            alike += kind == "stiffener" or ours == pytest.approx(list(map(float, sizes)), rel=0.01)
    assert alike >= 0.9 * len(rows) > 0


def test_a_web_that_stops_short_is_listed_even_where_edges_are_supported():
    built = deck([3], [1.6], (3, 2)).plate([0, 0.8, 0], [2, 0, 0], [0, 0, 0.2], "stub", parts=(2, 1))
    assert members(built, supported=True)("stub")["note"] == "stops short of a support"


@pytest.mark.parametrize(("supported", "status"), [(False, "listed"), (True, "exact")])
def test_members_where_the_model_is_cut(supported, status):
    built = Builder().plate([0, 0, 0], [6, 0, 0], [0, 2.4, 0], parts=(6, 3))
    for x, y in product((0, 3), (0, 0.8, 1.6, 2.4)):
        built.beam([x, y, 0], [x + 3, y, 0], (x, y), parts=3)
    for x in (0, 3, 6):
        built.beam([x, 0, 0], [x, 2.4, 0], x, TEE, 3)
    member = members(built, supported=supported)
    assert shape(member((0, 0))) == ("stiffener", status.replace("exact", "equivalent"), 0.4, 3)
    assert shape(member(3)) == ("girder", status, 3, 2.4)
    assert shape(member((0, 0.8))) == ("stiffener", "exact", 0.8, 3)


@pytest.mark.parametrize(
    ("shells", "beams", "stiffener"),
    [
        ("S8\n1,1,3,9,7,2,6,8,4\n2,7,9,15,13,8,12,14,10", "B32\n9,7,8,9", "9"),
        ("S8\n1,1,3,9,7,2,6,8,4\n2,7,9,15,13,8,12,14,10", "B31\n8,7,8\n9,8,9", "8 9"),
        ("S4\n1,1,2,8,7\n2,2,3,9,8\n3,7,8,14,13\n4,8,9,15,14", "B32\n9,7,8,9", "9"),
    ],
)
def test_beams_and_shells_of_either_order_meet(tmp_path, shells, beams, stiffener):
    nodes = "\n".join(f"{n + 1},{n % 3 * 1.5},{n // 3 * 0.4},0" for n in range(15))
    (tmp_path / "m.inp").write_text(f"*NODE\n{nodes}\n*ELEMENT,TYPE={shells}\n*ELEMENT,TYPE={beams}")
    table = Layout(read_mesh(tmp_path / "m.inp", length_unit="m")).described()
    np.testing.assert_allclose(table.select("spacing", "span").to_numpy(), [[0.8, 3]] * 3)
    assert table["elements"][2] == stiffener


@pytest.mark.parametrize("sides", [(1,), (1, -1)], ids=["one side", "both sides"])
@pytest.mark.parametrize("toe", [0.02, 0.2])
def test_a_tripping_bracket_ends_no_span(sides, toe):
    built = deck([0.8] * 4, [3, 3], (1, 2))
    built.beams = [
        (ends, label, TEE if label == ("girder", 2) else BAR) for ends, label, _ in built.beams if label[0] == "girder"
    ]
    for side in sides:
        x = 1.6 + 0.8 * side
        built.shells.append(([(1.6, 3, 0), (x, 3, 0), (x, 3, toe), (1.6, 3, 0.6)], "bracket", 0.012))
    member = members(built)
    assert [member(("girder", at))["span"] for at in (1, 2, 3)] == pytest.approx([6] * 3)


def test_a_bulkhead_that_ends_on_a_girder_supports_it():
    built = deck([3, 3], [3, 3]).plate([0, 3, 0], [3, 0, 0], [0, 0, -2], parts=(2, 1))
    assert named(built.mesh(5)).filter(pl.col("profile").str.starts_with("T"))["span"].to_list() == pytest.approx(
        [3, 3]
    )


@pytest.mark.parametrize("seed", [None, 1])
def test_the_edge_of_a_hatch_is_no_cut_at_a_support(seed):
    built = Builder()
    for i, j in product(range(3), repeat=2):
        if (i, j) != (1, 1):
            built.plate([3 * i, j, 0], [3, 0, 0], [0, 1, 0], (i, j))
        if i:
            built.beam([3 * i, j, 0], [3 * i, j + 1, 0], section=TEE)
        if j and i != 1:
            built.beam([3 * i, j, 0], [3 * i + 3, j, 0])
    member = members(built, seed, supported=True)
    assert [member(label)["note"] for label in ((0, 0), (1, 0))] == [None, "has a free edge"]


@pytest.mark.parametrize("across", [1, 3])
def test_a_field_of_a_cylinder_has_its_radius_and_axis_however_coarse_the_mesh(across):
    def bend(points):
        x, y, z = points.T
        return np.column_stack([x, (5 + z) * np.sin(y / 5), (5 + z) * np.cos(y / 5)])

    for span, axis in ((3, "along"), (0.5, "across")):
        field = members(deck([span], [0.7] * 3, (2, across)), 2, bend)(("field", 0, 1))
        assert (field["mesh_radius"], field["cylinder_axis"]) == (pytest.approx(5, rel=0.02), axis)


@pytest.mark.parametrize(("other", "status"), [((0.2, 0.016), "equivalent"), ((0.26, 0.006), "listed")])
def test_a_span_of_two_sections_is_listed_unless_one_is_the_weaker_in_every_way(other, status):
    built = deck([4], [1.6], (2, 2)).beam([0, 0.8, 0], [2, 0.8, 0], "S")
    row = members(built.beam([2, 0.8, 0], [4, 0.8, 0], "S", section_of_sizes("", "", "rectangle", *other)))("S")
    assert (row["profile"], row["status"]) == ("FB 200x12", status)


def test_a_wall_with_a_free_edge_is_no_flange():
    def ridge(points):
        return points + np.outer(np.abs(points[:, 0] - 2), [0, 0, 0.4])

    assert set(named(deck([4], [0.8] * 3).mesh(3, ridge))["role"]) == {"plate", "stiffener"}

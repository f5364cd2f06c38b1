from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scantle.analysis.hull.geometry import Panels
from scantle.analysis.hull.loading import Blocks
from scantle.analysis.hull.mesh_loads.load_set import LoadSet, inertia_relief
from scantle.analysis.hull.mesh_loads.mapping import MassMap, hull_faces, tank_faces
from scantle.analysis.hull.panelling.plane_fit import linear_weights
from scantle.analysis.structure.mesh import ShellMesh
from scantle.errors import ScantleError
from scantle.reports.tables.load_cards import calculix_cards, nastran_cards

BOX = Panels.box((0, 0, 0), (8, 4, 2))


def divided(count):
    u, v = np.meshgrid(*[np.linspace(0, 1, count + 1)] * 2, indexing="ij")
    grid = np.einsum("cuv,pci->puvi", [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], BOX.corners)
    return np.stack([grid[:, :-1, :-1], grid[:, 1:, :-1], grid[:, 1:, 1:], grid[:, :-1, 1:]], axis=3).reshape(-1, 4, 3)


@pytest.fixture(scope="module")
def mesh():
    """The box, with every third element turned over and the first one as two triangles."""
    corners = divided(4)
    corners[::3] = corners[::3, ::-1]
    corners = np.concatenate([corners[:1, [0, 1, 2, 2]], corners[:1, [0, 2, 3, 3]], corners[1:]])
    nodes, rows = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return ShellMesh(np.arange(len(nodes)) + 101, nodes, np.arange(97) + 11, rows.reshape(-1, 4), np.full(97, 0.01))


def test_pressure_gives_buoyancy_outside_and_weight_inside_whichever_way_elements_face(mesh):
    for faces, sign in ((hull_faces(mesh, BOX, 0.01), 1), (tank_faces(mesh, "T", BOX, 0.01), -1)):
        pressure = faces.pressure(1e4 * np.maximum(1.2 - faces.points[:, 2], 0))
        force = LoadSet(mesh, pressure, 0 * mesh.nodes).resultant((4, 2, 1))[:3]
        assert force == approx([0, 0, sign * 1e4 * 1.2 * 32], abs=5)


def test_a_mesh_that_lacks_part_of_the_hull_is_refused(mesh):
    with pytest.raises(ScantleError, match="whose surface is 112"):
        hull_faces(mesh.subset(mesh.centroids[:, 0] < 6), BOX, 0.01)


def test_interpolation_is_exact_for_linear_pressure_and_keeps_to_its_side_of_a_corner():
    coarse, fine = Panels(divided(4)), Panels(divided(9))

    def field(panels):
        return panels.centres @ [1, -2, 3] + panels.normals @ [100, 300, 700]

    assert linear_weights(coarse, fine.centres, fine.normals) @ field(coarse) == approx(field(fine))


def test_a_weight_above_the_deck_keeps_its_overturning_moment(mesh):
    masses = MassMap(mesh, Blocks(1000, (2, 1, 3), (4, 3, 5)))
    forces = masses.forces(lambda mass, points: mass[:, None] * [0, 2, -10])
    assert LoadSet(mesh, np.zeros(97), forces).resultant((0, 0, 0)) == approx(
        [0, 2e3, -1e4, -2.8e4, 3e4, 6e3], abs=1e-6
    )
    assert set(mesh.nodes[forces.any(axis=1), 2]) == {2}
    with pytest.raises(ScantleError, match="no plating within"):
        MassMap(mesh, Blocks(1000, (2000, 1, 5), (4000, 3, 7)))


def test_inertia_relief_finds_the_acceleration_of_a_rigid_body(mesh):
    masses = np.random.default_rng(1).uniform(1, 5, len(mesh.nodes))
    arms = mesh.nodes - masses @ mesh.nodes / masses.sum()
    forces = masses[:, None] * (np.cross([0.1, 0.2, -0.3], arms) + np.array([1, 2, 3]))
    relief = inertia_relief(LoadSet(mesh, np.zeros(97), forces), masses)
    assert relief.acceleration == approx([1, 2, 3, 0.1, 0.2, -0.3])
    assert relief.unbalance[:3] == approx(masses.sum() * np.array([1, 2, 3]))
    assert np.abs(relief.balanced.forces).max() < 1e-10


@pytest.fixture
def loads(mesh):
    pressure, forces = np.zeros(97), 0 * mesh.nodes
    pressure[1], forces[2] = -2.5e5, (1500, 0, -2e6)
    return LoadSet(mesh, pressure, forces)


def test_nastran_cards_read_back_in_the_models_units(loads, tmp_path):
    bulk = pytest.importorskip("pyyeti.nastran.bulk")
    path = tmp_path / "loads.bdf"
    path.write_text(nastran_cards(loads, 7, "sag\nFORCE,7,1,0,1.,1.", length=1e-3, force=1e3))
    assert bulk.rdcards(path, "pload4")[:, :3].tolist() == [[7, 12, -2.5e-4]]
    assert bulk.rdcards(path, "force")[:, :7].tolist() == [[7, 103, 0, 1, 1.5, 0, -2000]]


def test_calculix_cards(loads):
    assert calculix_cards(loads, "sag\n*STEP", length=1e-3, force=1).splitlines()[2:] == [
        "*DLOAD, OP=NEW",
        "12, P, -2.500000000E-01",
        "*CLOAD, OP=NEW",
        "103, 1, 1.500000000E+03",
        "103, 3, -2.000000000E+06",
    ]
    with pytest.raises(ScantleError, match="missing or infinite"):
        replace(loads, pressure=loads.pressure * np.nan)

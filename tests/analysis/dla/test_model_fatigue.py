"""A box barge from unit-wave loads, through CalculiX, to the verdict."""

import shutil
import subprocess
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scantle
from scantle import native
from scantle.analysis.hull.sections import VERTICAL_BENDING, Cut, wave_loads
from scantle.analysis.model_fatigue import planes
from scantle.analysis.model_fatigue.places import ReadOut
from scantle.analysis.model_fatigue.unit_waves import UnitWaves
from scantle.analysis.structure.mesh import ShellMesh
from scantle.analysis.waves.findings import Findings
from scantle.jobs.model_fatigue.loads import write_loads
from scantle.jobs.model_fatigue.section import ModelFatigue
from scantle.jobs.waves.dla import open_study
from scantle.readers.fe.recognise import stresses_on
from scantle.readers.unit_waves import read_bases
from scantle.reports.tables.load_cards import calculix_cards, calculix_step
from scipy.special import gamma

FPSO = Path(__file__).parents[3] / "examples/fpso"
RHO, G = 1025.0, 9.8
OMEGA, HEADINGS = np.linspace(0.3, 1.3, 11), np.arange(0.0, 360, 30)
DIRECT = [(6, 7), (3, 5), (4, 10), (1, 1), (8, 8)]  # Headings and frequencies.
PROJECT = """
rulebooks = ["abs-dla", "owner"]
rules = ["rules"]
scope = ["fatigue"]
unit = { unit_type = "FPSO", service = "permanent", design_life = "20 yr", roll_damping = "5 %" }
tables = { members = "spots.csv" }

[fatigue]
unit_waves = "waves"
results = "waves/run.frd"
share = { light = 0.25, deep = 0.75 }
curve = "abs/free/D"
tolerance = "2%"

[fe]
mesh = "barge.inp"
length_unit = "mm"
leave_out = ["901-906"]
set = { life_factor = 2, stress_concentration = 1.5 }

[dla]
hull = "hull.csv"
weights = "weights.csv"
tanks = "tanks.csv"
fillings = "fillings.csv"
model = { mesh = "barge.inp", length_unit = "mm", force_unit = "kN", tolerance = "5 cm" }
sea = { scatter = "sea.csv", spreading = 0, heading = 180 }
conditions = [{ name = "light", pressures = "light.npz" }, { name = "deep", pressures = "deep.npz" }]
"""


def faces(low, high, divisions, axes=range(3)):
    grid = [list(pairwise(np.linspace(a, b, n + 1))) for a, b, n in zip(low, high, divisions, strict=True)]
    for axis, (end, turn) in product(axes, ((low, -1), (high, 1))):
        for (a, b), (c, d) in product(grid[(axis + 1) % 3], grid[(axis + 2) % 3]):
            yield np.roll([(end[axis], *at) for at in ((a, c), (b, c), (b, d), (a, d))], axis, axis=1)[::turn]


def write_barge(folder):
    """60 by 12 by 6 m of 10 mm plate, under the undisturbed wave. Its middle tank is half full, or full."""
    for name, draft in (("light", 2.4), ("deep", 3.0)):
        wetted = np.array([one for one in faces((-30, -6, 0), (30, 6, draft), (20, 8, 2)) if one[:, 2].min() < draft])
        x, y, z = wetted.mean(axis=1).T
        k, beta = OMEGA[:, None] ** 2 / G, np.radians(HEADINGS)[:, None, None]
        wave = RHO * G * np.exp(k * (z - draft) - 1j * k * (x * np.cos(beta) + y * np.sin(beta)))
        about = {"format": "scantle-panel-pressures", "version": 1, "symmetric": False, "corners": wetted}
        about |= {"waterline": (draft, 0, 0), "origin": (0, 0, draft), "density": RHO, "gravity": G, "depth": np.inf}
        np.savez(folder / name, frequencies=OMEGA, headings=HEADINGS, wave=wave, radiated=0 * wave[:6], **about)
    hull = np.array(list(faces((-30, -6, 0), (30, 6, 6), (1, 1, 1)))).reshape(-1, 12)
    pl.DataFrame(hull, [f"{axis}{n} [m]" for n in "1234" for axis in "xyz"]).write_csv(folder / "hull.csv")
    shells = [*faces((-30, -6, 0), (30, 6, 6), (10, 2, 2)), *faces((-6, -6, 0), (6, 6, 6), (1, 2, 2), [0])]
    nodes, corners = np.unique(np.reshape(shells, (-1, 3)) * 1000, axis=0, return_inverse=True)
    lines = ["*NODE", *(f"{n},{a},{b},{c}" for n, (a, b, c) in enumerate(nodes, 1)), "*ELEMENT, TYPE=S4, ELSET=ALL"]
    lines += [",".join(map(str, [n, *row])) for n, row in enumerate(corners.reshape(-1, 4) + 1, 1)]
    held = [(1, -30, -6), (2, -30, -6), (3, -30, -6), (3, -30, 6), (2, 30, -6), (3, 30, -6)]
    for n, (axis, x, y) in enumerate(held, 901):
        node = (nodes == [1000 * x, 1000 * y, 0]).all(axis=1).argmax() + 1
        lines += [f"*ELEMENT, TYPE=SPRING1, ELSET=S{n}\n{n},{node}\n*SPRING, ELSET=S{n}\n{axis}\n1000."]
    lines += ["*MATERIAL, NAME=M\n*ELASTIC\n206., 0.3\n*SHELL SECTION, ELSET=ALL, MATERIAL=M\n10.\n"]
    box = "x_min [m],x_max [m],y_min [m],y_max [m],z_min [m],z_max [m]"
    texts = {
        "barge.inp": "\n".join(lines),
        "weights.csv": f"block,mass [t],{box}\n"
        + "".join(f"B{x},132.84,{x},{x + 6},-6,6,0,4\n" for x in range(-30, 30, 6)),
        "tanks.csv": f"tank,{box}\nT,-6,6,-6,6,0,6\n",
        "fillings.csv": "condition,tank,fill [%],density [kg/m^3],overpressure [kPa]\n"
        "light,T,50,1025,0\ndeep,T,100,1025,0\n",
        "sea.csv": "Hs [m],Tz [s],probability\n2,7,1\n",
        "spots.csv": "id,type,hot_spot,life_factor,stress_concentration\nTOE,detail,1.5 E77 - 0.5 E79,2,1.5\n",
        "project.toml": PROJECT,
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    shutil.copytree(FPSO / "rules", folder / "rules")


def solve(folder, name, steps):
    (folder / f"waves/{name}.inp").write_text((folder / "barge.inp").read_text() + steps)
    subprocess.run(["ccx", name], cwd=folder / "waves", check=True, capture_output=True, timeout=300)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    write_barge(folder := tmp_path_factory.mktemp("barge"))
    project = open_study(folder / "project.toml", None, None, False)
    write_loads(project, None, lambda *_: None)
    return folder, ModelFatigue(project, Findings())


@pytest.fixture(scope="module")
def solved(written):
    """With the stress RAOs [element, surface, 3, heading, frequency] of each condition, in MPa."""
    if not shutil.which("ccx"):
        pytest.skip("needs CalculiX")
    folder, fatigue = written
    solve(folder, "run", (folder / "waves/steps.inp").read_text())
    stresses, raos = surface_stresses(folder / "waves/run.frd", fatigue), {}
    for basis in read_bases(folder / "waves/basis.npz"):
        raos[basis.condition] = np.tensordot(stresses[..., : len(basis.factors)], basis.factors, 1)
        stresses = stresses[..., basis.cases :]
    return raos


def surface_stresses(path, fatigue):
    found = stresses_on(fatigue.model.mesh, path, "mm", "GPa", with_bending=True)
    return np.stack([found.stresses + found.bending, found.stresses - found.bending]).transpose(2, 0, 3, 1) / 1e6


@pytest.fixture
def barge(written, tmp_path, monkeypatch):
    """A copy to work in, and a function that edits one of its files."""
    monkeypatch.chdir(shutil.copytree(written[0], tmp_path / "barge"))

    def edit(name, old, new):
        text = Path(name).read_text()
        assert old in text
        Path(name).write_text(text.replace(old, new))

    return edit


def parts(waves, heading, frequency):
    at = heading * len(OMEGA) + frequency
    return [waves.loads(part(waves.sources[:, at]), part(waves.motion_factors[:, at])) for part in (np.real, np.imag)]


@pytest.mark.parametrize("condition", ["light", "deep"])
def test_the_loads_give_the_section_loads_that_the_panels_do(written, condition):
    floating, cut = written[1].floating[condition], Cut((12.0, 0.0, 3.0))
    waves = UnitWaves(floating, written[1].model)
    expected = wave_loads(floating.afloat, floating.pressures, floating.motions, [cut])[0]
    assert waves.unbalance() < 0.02
    for at in DIRECT:
        real, imaginary = parts(waves, *at)
        assert np.abs(real.resultant((0, 0, 0))).max() < 1e-3
        misfit = np.abs(real.section(cut) + 1j * imaginary.section(cut) - expected[at])
        assert (misfit[[1, 2, 4, 5]] < 0.07 * np.abs(expected).max(axis=(0, 1))[[1, 2, 4, 5]]).all()


def test_stress_raos_of_the_basis_are_within_2_percent_of_direct_solves(written, solved):
    folder, fatigue = written
    waves = UnitWaves(fatigue.floating["light"], fatigue.model)
    cards = (calculix_cards(one, "", length=1e-3, force=1e3) for at in DIRECT for one in parts(waves, *at))
    solve(folder, "direct", "".join(map(calculix_step, cards)))
    direct = surface_stresses(folder / "waves/direct.frd", fatigue)
    assert len(read_bases(folder / "waves/basis.npz")[0].factors) < len(waves.wet)
    for n, (heading, frequency) in enumerate(DIRECT):
        expected = direct[..., 2 * n] + 1j * direct[..., 2 * n + 1]
        assert np.abs(solved["light"][..., heading, frequency] - expected).max() < 0.02 * np.abs(expected).max()


def test_the_deck_has_the_stress_of_a_box_girder(written, solved):
    floating, mesh = written[1].floating["deep"], written[1].model.mesh
    moment = wave_loads(floating.afloat, floating.pressures, floating.motions, [Cut((9.0, 0.0, 3.0))])[0, 6, 7]
    row = np.linalg.norm(mesh.centroids - [9, 3, 6], axis=1).argmin()
    along = int(abs(mesh.axes[row, 1, 0]) > 0.9)
    modulus = (2 * 12 * 0.01 * 3**2 + 2 * 0.01 * 6**3 / 12) / 3
    assert solved["deep"][row, :, along, 6, 7].mean() == pytest.approx(
        moment[VERTICAL_BENDING] / modulus / 1e6, rel=0.2
    )


def narrow_band(raos):
    """By direction: class D in free corrosion, 20 years of head seas of Hs 2 m and Tz 7 s, and an SCF of 1.5."""
    omega, angles = np.linspace(OMEGA[0], OMEGA[-1], 1001), np.radians(np.arange(180))
    spectrum = 4 * np.pi**3 * 2**2 / 7**4 / omega**5 * np.exp(-16 * np.pi**3 / 7**4 / omega**4)
    hats = np.array([np.interp(omega, OMEGA, row) for row in np.eye(len(OMEGA))])
    turn = np.c_[np.cos(angles) ** 2, np.sin(angles) ** 2, 2 * np.sin(angles) * np.cos(angles)]
    m_0, m_2 = (
        np.abs(1.5 * turn @ raos[..., 6, :]) ** 2 @ np.trapezoid(hats * spectrum * omega**n, omega) for n in (0, 2)
    )
    return 20 * 365.25 * 86400 * np.sqrt(m_2 / m_0) / (2 * np.pi) * (8 * m_0) ** 1.5 * gamma(2.5) / (1.52e12 / 3)


def test_the_verdict_has_the_worst_damage_of_every_element_and_hot_spot(solved, barge, run):
    solved = {name: np.concatenate([raos, [1.5 * raos[76] - 0.5 * raos[78]]]) for name, raos in solved.items()}
    expected = (0.25 * narrow_band(solved["light"]) + 0.75 * narrow_band(solved["deep"])).max(axis=(1, 2))
    names = [*(f"E{n}" for n in range(1, len(expected))), "TOE"]
    status, out, err = run("fatigue", "project.toml", "--out", "damage.csv", "--out", "damage.vtu")
    table = pl.read_csv("damage.csv")
    found = dict(table.select("response", "damage").iter_rows())
    assert [found[name] for name in names] == pytest.approx(expected, rel=0.02)
    assert (status, "splash zone" in err, Path("damage.vtu").exists()) == (0, True, True)
    worst = table.sort("damage").row(-1, named=True)
    assert f"\n{worst['response']} " in out
    checks = scantle.check("project.toml").table.filter(pl.col("check") == "fatigue_damage")
    assert set(checks.filter(pl.col("status") == "fail")["member"]) == {name for name in names if found[name] > 0.5}
    assert {"pass", "fail"} == set(checks["status"])
    out = " ".join(run("explain", "project.toml", "--member", worst["response"])[1].split())
    assert f"{worst['surface']} surface of element {worst['element']} at {worst['direction [deg]']:g} deg" in out
    assert f"mostly in '{worst['condition']}'" in out


@pytest.mark.parametrize(
    ("name", "old", "new", "told"),
    [
        ("barge.inp", "\n10.\n", "\n9.\n", "the mesh changed"),
        ("barge.inp", "206., 0.3", "70., 0.3", "the materials, links or supports changed"),
        ("project.toml", '"kN"', '"N"', "the unit of force changed"),
        ("barge.inp", "*MATERIAL", "*BOUNDARY\n50,3\n*MATERIAL", "would carry some of the wave's load"),
        ("waves/run.inp", "*MATERIAL", "*BOUNDARY\n50,3\n*MATERIAL", "would carry some of the wave's load"),
        ("weights.csv", "0,4\n", "0,3\n", "the weights or fillings changed"),
        ("project.toml", '"5 %"', '"8 %"', "the motions"),
        ("project.toml", "deep = 0.75", "deep = 0.7", "adds up to 95%"),
        ("project.toml", "light = 0.25, deep = 0.75", "deep = 1", "has none for light"),
        ("project.toml", '"2%"', '"0.1%"', "above the tolerance"),
        ("project.toml", '"mm"\nleave', '"cm"\nleave', "is not the model that [dla] puts the loads on"),
        ("project.toml", "waves/run.frd", "waves/none.frd", "does not exist"),
        ("spots.csv", "- 0.5", "+ 0.5", "add up to 2"),
        ("spots.csv", "E79", "E7900", "has no shell element 7900"),
    ],
)
def test_what_is_stale_or_contradictory_is_refused(solved, barge, run, name, old, new, told):
    barge(name, old, new)
    status, _, err = run("check", "project.toml")
    assert (status, told in err) == (2, True), err


def test_results_of_other_cases_are_refused(solved, barge, run):
    path = Path("waves/run.frd")
    head, *steps = path.read_text().removesuffix(" 9999\n").split("    1PSTEP")
    steps = [step for step in steps if " -4  STRESS" in step]
    tops, bodies = zip(*(step.split(" -4  STRESS", 1) for step in steps), strict=True)
    swapped = [
        f"{top} -4  STRESS{body}"
        for top, body in zip(tops, (*bodies[:9], bodies[10], bodies[9], *bodies[11:]), strict=True)
    ]
    Path("waves/run.inp").unlink()
    for kept, told in ((steps[:-1], f"has {len(steps) - 1} solver cases"), (swapped, "does not hold the stresses")):
        path.write_text("    1PSTEP".join([head, *kept]) + " 9999\n")
        status, _, err = run("fatigue", "project.toml")
        assert (status, told in err) == (2, True), err


def test_supports_that_are_not_seen_and_a_factor_below_1_are_told(solved, barge, run):
    Path("waves/run.inp").unlink()
    barge("spots.csv", "2,1.5", "2,0.15")
    err = run("fatigue", "project.toml")[2]
    assert "run.frd has no deck of the same name" in err
    assert "TOE: the stress_concentration is below 1" in err


def test_a_leak_in_the_outer_shell_is_a_warning(barge, run):
    """A plate stands on the deck, with the sea on both its sides."""
    nodes = [line.split(",")[0] for line in Path("barge.inp").read_text().split("\n") if line.endswith(",0.0,6000.0")]
    plate = f"*NODE\n800,-30000,0,7000\n*ELEMENT, TYPE=S3, ELSET=FIN\n800,{nodes[0]},{nodes[1]},800\n"
    Path("skin.inp").write_text(Path("barge.inp").read_text() + plate)
    barge("project.toml", '"hull.csv"', '{ mesh = "skin.inp", length_unit = "mm" }\nonly = ["VBM"]')
    for command in ("dla", "unit-waves"):
        assert "have the sea on both sides" in run(command, "project.toml")[2]


def test_an_element_with_no_curve_or_no_stress_cannot_pass(solved, barge):
    barge("project.toml", 'curve = "abs/free/D"', "")
    barge(
        "project.toml", 'leave_out = ["901-906"]', 'groups = [{ elements = "1-95", set = { sn_curve = "abs/air/D" } }]'
    )
    table = scantle.check("project.toml").table.filter(pl.col("check") == "fatigue_damage")
    lacking = set(table.filter(pl.col("status") == "missing-input")["member"])
    assert {"E96", "TOE"} < lacking
    assert any("spring" in name.lower() for name in lacking)
    assert "E95" not in lacking


def test_the_quick_search_finds_the_worst_direction(monkeypatch):
    """Stresses that turn from wave to wave, against a sum at every degree."""
    random, curve = np.random.default_rng(1), native.Curve([3, 5], [1e12, 2.5e15], [50, 0])
    spectra = native.Spectra(random.uniform(size=(3, 2, 3)) ** 4, np.arange(2), np.ones(2))
    climate = native.Climate([native.WaveSystem(spectra, np.eye(4))], [0.5, 0.5], np.full(4, 0.25))
    stresses, factors = random.normal(size=(200, 2, 3, 5)).astype("f4"), random.normal(size=(5, 4, 6)).view(complex)
    raos, angles = np.tensordot(stresses, factors, 1), np.radians(np.arange(180))
    turn = np.c_[np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * angles)]
    every = np.abs(np.einsum("ai,esihf->esahf", turn, raos)).reshape(-1, 4, 3)
    expected = native.spectral_damage(every, climate, curve, duration=1e8).value.reshape(200, -1).max(axis=1)
    monkeypatch.setattr(planes, "CLOSER_LOOK", 50)
    found = planes.worst_planes([planes.Exposure(stresses, factors, climate, 1e8)], np.arange(200), curve, np.ones(200))
    ratios = (found.parts[0] / expected)[np.argsort(-expected)]
    assert ratios[:40] == pytest.approx(1, abs=2e-3)
    assert ratios.min() > 0.9
    assert np.median(ratios) > 0.995
    # With a life that puts the least well found spot just over a limit, it must not pass.
    spot = (found.parts[0] / expected).argmin()
    assert found.parts[0, spot] < 0.99 * expected[spot]
    for limit in (0.1, 1):
        exposure = planes.Exposure(stresses, factors, climate, 1e8 * 1.003 * limit / expected[spot])
        assert planes.worst_planes([exposure], np.arange(200), curve, np.ones(200)).parts[0, spot] > limit


def test_a_read_out_turns_each_element_to_the_axes_and_the_side_of_the_first():
    """The second element has x along the first's y, y along its x, and so the other normal."""
    nodes = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 0], [2, 1, 0]], float)
    mesh = ShellMesh(np.arange(6), nodes, np.arange(2), np.array([[0, 1, 2, 3], [1, 2, 5, 4]]), np.full(2, 0.01))
    stresses = np.array([[[100, 10, 4], [80, 8, 2]], [[6, 60, 1], [7, 90, 3]]], float)[..., None]
    found = ReadOut((0, 1), (1.5, -0.5)).stresses(mesh, stresses)[..., 0]
    assert found == pytest.approx(np.array([[105, 11.5, 4.5], [90, 9, 2.5]]))

import shutil
from pathlib import Path

import pytest
import scantle
from scantle.errors import ScantleError

DECK = Path(__file__).parents[4] / "examples/fe-deck"
CASES = {"1": [(-100, 0, 0)] * 4, "2": [(100, 0, 0)] * 4}


def case(number, name="a", **facts):
    return {"solver_case": number, "load_case": name, **facts}


@pytest.mark.parametrize(
    ("part", "key", "value", "message"),
    [
        ("fe", "mesh", None, "'mesh': must be stated"),
        ("fe", "mesh", "a\0b", "no file's name"),
        ("fe", "length_unit", None, "'length_unit': must be stated"),
        ("fe", "length_unit", "MPa", "'length_unit'"),
        ("fe", "results", None, "gives no load case"),
        ("fe", "results", 3, "must be a table of settings"),
        ("fe", "leave_out", "WEBS", "Did you mean 'WEB'"),
        ("fe", "groups", [{"set": {"grade": "A"}}], "names no elements"),
        ("fe", "set", {"side_a": "tank 9"}, "'side_a': there is no compartment"),
        ("fe", "panel", [], "Did you mean 'panels'"),
        ("results", "file", None, "'file': must be stated"),
        ("results", "file", "none.frd", "stress_unit"),
        ("results", "file", "none.csv", "cannot be read"),
        ("results", "positive", None, "'positive': must be stated"),
        ("results", "positive", "compression", "leaves the sign of shear open"),
        ("results", "axes", None, "'axes': must be stated"),
        ("results", "axes", "element", "is out of the element's plane"),
        ("results", "cases", None, "must say what solver case 1, 2 is"),
        ("results", "cases", [case(1)], "leaves out solver case 2"),
        ("results", "cases", [case(1), case(2)], "load case 'a' repeats"),
        ("results", "cases", [case(1), case(2, "b"), case(3, "c")], "no solver case '3'"),
        ("results", "cases", [case(1, sigma_x="0 MPa"), case(2, "b")], "comes from the results"),
        ("results", "unused", [1, 2], "gives no load case"),
        ("panel", "member", "Q", "there is no member 'Q'"),
        ("panel", "elements", "1-7", "no shell element 1-7"),
        ("panel", "elements", "PANEL WEB", "element 6 stands across the first"),
        ("panel", "along", None, "needs a direction"),
        ("panel", "along", [1, -2, 2], "does not lie along element 1"),
        ("panel", "adjacent_panel", "third", "Use one of: first, second"),
        ("plate", "id", "E1", "duplicate id 'E1'"),
    ],
)
def test_a_fault_is_refused_with_its_cause(model, part, key, value, message):
    model.write(CASES)
    section = getattr(model, part)
    section.pop(key) if value is None else section.update({key: value})
    with pytest.raises(ScantleError, match=message):
        model.check()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" [MPa]", "", "unit"),
        ("\n2,1,", "\n1,1,", "row 3.*repeats element 1 in load case '1'"),
        ("\n2,1,", "\n77,1,", "row 3.*no shell element '77'"),
        ("\n2,1,", "\n2,,", "row 3.*is blank"),
        ("tau_zx", "other", "has no column 'tau_zx'"),
    ],
)
def test_a_fault_in_a_table_of_stresses_is_refused(model, old, new, message):
    model.write(CASES)
    table = Path(model.results["file"])
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(ScantleError, match=message):
        model.check()


def test_a_table_may_keep_its_own_headers(model, result):
    model.write(CASES)
    table = Path(model.results["file"])
    table.write_text(table.read_text().replace(" [MPa]", "").replace("element,load_case,sigma_x", "EID,Subcase,SXX"))
    model.results |= {"columns": {"EID": "element", "Subcase": "load_case", "SXX": "sigma_x"}, "stress_unit": "ksi"}
    assert result(model.check(), "E1", "equivalent_stress", "2")["demand"] == pytest.approx(689.4757)


@pytest.fixture
def edited(tmp_path):
    def check(old, new, name="project.toml"):
        shutil.copytree(DECK, tmp_path, dirs_exist_ok=True)
        text = (tmp_path / name).read_text()
        assert old in text
        (tmp_path / name).write_text(text.replace(old, new))
        return scantle.check(tmp_path)

    return check


def test_a_fault_names_its_line(edited):
    lines = (DECK / "project.toml").read_text().splitlines()
    line = next(at for at, text in enumerate(lines, 1) if "solver_case = 3" in text)
    with pytest.raises(ScantleError, match=f"line {line}, 'solver_case'"):
        edited("solver_case = 3", "solver_case = 4")
    with pytest.raises(ScantleError, match=r"panels.csv, row 3, column 'elements'.*'A9'"):
        edited("A2,A2", "A2,A9", "panels.csv")


def test_a_solver_s_own_conventions_cannot_be_contradicted(edited):
    with pytest.raises(ScantleError, match="is not how the solver writes"):
        edited('"tension"', '"compression"')
    with pytest.raises(ScantleError, match="local axes"):
        edited("*EL FILE", "*EL FILE, GLOBAL=NO", "deck.inp")


def test_results_for_an_element_that_the_mesh_lacks_are_not_dropped_unseen(edited):
    last = next(
        line
        for line in (DECK / "deck.inp").read_text().splitlines(True)
        if line.startswith("64,") and line.count(",") == 4
    )
    assert any("left out: 64" in text for text in edited(last, "", "deck.inp").warnings)


def test_likely_slips_in_units_are_told(edited):
    with pytest.raises(scantle.ScantleError, match="'stress_unit': gives no structure's Young's modulus"):
        edited('"MPa"', '"kPa"')
    # Too great a unit earns no pass, so the project still opens.
    assert any("MPa: check its unit" in text for text in edited('"MPa"', '"GPa"').warnings)
    assert "differ from the member in thickness" in " ".join(edited('"mm"', '"cm"').warnings)


def test_a_unit_that_no_shell_could_have_is_refused(edited):
    with pytest.raises(scantle.ScantleError, match="'length_unit': makes the shells about 18 m thick") as refused:
        edited('"mm"', '"m"')
    assert len(refused.value.problems) == 2  # the 64 elements make one more

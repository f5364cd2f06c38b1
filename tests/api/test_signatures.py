import doctest
import inspect
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
import scantle
from scantle.jobs.waves.conditions import LOADING_OPTIONS
from scantle.jobs.waves.inputs import WaveInputs

ROOT = Path(__file__).parents[2]
FUNCTIONS = [name for name in scantle.__all__ if name.islower()]
JACKUP = ROOT / "examples/jackup/project.toml"


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_in_a_docstring_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {"scantle": scantle, "pl": pl, "folder": tmp_path}
    example = doctest.DocTestParser().get_doctest(getattr(scantle, name).__doc__, names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert not failed
    assert tried or name == "simulate"  # it needs a solver's files, which no example holds


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_spelled_out_with_its_type(name):
    for parameter in inspect.signature(getattr(scantle, name)).parameters.values():
        assert parameter.kind != parameter.VAR_KEYWORD
        assert parameter.annotation is not parameter.empty and "Any" not in str(parameter.annotation)
    with pytest.raises(TypeError, match="nonsense: is not an option"):
        getattr(scantle, name)(nonsense=1)


def test_the_wave_functions_take_every_option_that_their_jobs_do():
    assert set(WaveInputs.names()) <= inspect.signature(scantle.extremes).parameters.keys()
    assert set(LOADING_OPTIONS) <= inspect.signature(scantle.fatigue).parameters.keys()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: scantle.size(JACKUP, "P", least="thickness", stepp="1 mm"), "Did you mean 'step'"),
        (lambda: scantle.govern({"type": "plate"}, rulebok="abs-lrfd"), "Did you mean 'rulebook'"),
        (lambda: scantle.govern({"type": "plate"}, unit="US"), "True or False.*Did you mean 'units'"),
        (lambda: scantle.check(JACKUP, as_printed="no"), "as_printed: must be True or False"),
        (lambda: scantle.govern({"type": "plate"}, loads=pl.DataFrame()), "tables belong to a project"),
        (lambda: scantle.explain(scantle.check(JACKUP), units="US"), "already worked out"),
    ],
)
def test_an_argument_that_would_have_no_effect_or_another_is_refused(call, message):
    with pytest.raises(scantle.ScantleError, match=message):
        call()


def test_a_type_checker_is_told_of_the_same_names_as_python():
    text = (ROOT / "__init__.py").read_text()
    for name in scantle.__all__:
        assert f" import {name} as {name}\n" in text


def test_importing_the_package_loads_nothing_heavy():
    script = "import sys, scantle; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-P", "-c", script]).returncode == 0


def test_results_show_as_tables_in_a_notebook(semi):
    semi.write_text(semi.read_text().replace('name = "', 'name = "<script>', 1))
    results = scantle.check(semi)
    page = results._repr_html_()
    assert "&lt;script&gt;" in page and "<script>" not in page
    assert page.count("<tr>") == 21 and f"20 of {len(results.table):,} rows" in page
    assert f">{results.status}<" in page.split("<tr>")[2]
    assert ">80 yr<" in scantle.evaluate("common:miner", {"T": "20 yr", "D": 0.25})._repr_html_()
    governed = scantle.govern({"unit_type": "column-stabilized", "type": "plate"})
    assert f">{governed[0]['clause']}<" in governed._repr_html_()
    damage = scantle.fatigue(curve="abs/air/D", weibull_range="300 MPa", weibull_shape=0.8, cycles=1e8)
    assert "<th>damage</th>" in damage._repr_html_()

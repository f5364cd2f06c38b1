import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from scantle import cache
from scantle.compiler.library import library as libraries
from scantle.compiler.library.library import Library

BASE = "formula k = 2"
USER = "formula t [mm] = {1}.k * 3 mm"
APART = "formula t [mm] = 5 mm"


@pytest.fixture
def alone(tmp_path, monkeypatch, rulebook):
    """Three clauses stand for the shipped rules, with an empty cache."""
    monkeypatch.setenv("SCANTLE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(libraries, "SHIPPED", rulebook(BASE, USER, APART))
    return tmp_path / "cache"


def thickness():
    from scantle.interpreter.check.single_clause import Evaluation
    from scantle.interpreter.evaluate.frames import Rules
    from scantle.interpreter.evaluate.given import Given

    library = Library.load()
    return Evaluation(Rules(library), library["own:2"], Given(library.vocabulary, {})).value("t")


def test_an_edit_compiles_only_what_depends_on_it(alone, rulebook):
    assert len(Library.load().compiled) == 4
    assert Library.load().compiled == []
    rulebook("formula k = 4")
    assert sorted(Library.load().compiled) == ["own:1", "own:2"]
    assert thickness() == pytest.approx(0.012)


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:200], lambda data: data[:-9] + b"x" * 9])
def test_a_damaged_cache_changes_nothing(alone, damage):
    thickness()
    for file in alone.iterdir():
        file.write_bytes(damage(file.read_bytes()))
    assert thickness() == pytest.approx(0.006)


def test_an_unwritable_cache_changes_nothing(alone):
    alone.write_text("a file where the folder should be")
    assert thickness() == pytest.approx(0.006)


def test_runs_at_once_agree(rulebook):
    command = [sys.executable, "-m", "scantle", "eval", "own:2", "--get", "t [mm]", "--rules", rulebook(BASE, USER)]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    assert [run.communicate()[0] for run in runs] == ["6\n"] * 3


def test_the_warm_path_imports_no_parser_or_prover():
    script = (
        "import sys, scantle; scantle.evaluate('abs-lrfd:2-2/7.3', {'s': '1 m'}).status;"
        "scantle.govern({'type': 'plate'}, rulebook='abs-lrfd');"
        "print(sorted({'lark', 'sympy', 'pint', 'polars'} & set(sys.modules)))"
    )
    outputs = [subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout for _ in range(2)]
    assert outputs[1] == "[]\n"


def test_what_is_in_use_outlasts_what_is_newer(alone, monkeypatch):
    monkeypatch.setattr(cache, "KEPT_FILES", 2)
    for second, name in enumerate(["used", "unused"]):
        cache.store(name, name)
        os.utime(cache._path(name, alone), (second, second))
    cache.load("used")
    cache.store("third", 3)
    assert (cache.load("used"), cache.load("unused")) == ("used", None)


@pytest.mark.slow
def test_rules_compiled_with_the_package_move_with_it_and_are_never_stale(tmp_path):
    root, built = Path(cache.__file__).parent, tmp_path / "any name"
    for folder in ("compiler", "grammar"):
        shutil.copytree(root / folder, built / folder, ignore=shutil.ignore_patterns("precompiled"))
    for module in root.glob("*.py"):
        shutil.copy(module, built)
    (book := built / "rulebooks/own").mkdir(parents=True)
    (book / "rulebook.rule").write_text('rulebook own "Own rules"')
    for number, text in enumerate((BASE, USER, APART), 1):
        (book / f"{number}.rule").write_text(f'clause {number} "Test" says "A test."\n{text}')
    subprocess.run([sys.executable, root / ".ci/precompile.py", built], check=True)
    installed = built.rename(tmp_path / "scantle")
    script = (
        "from scantle.compiler.library.library import Library; library = Library.load();"
        "print(sorted(library.compiled), library['own:3'].at.source.path)"
    )

    def compiled():
        environment = os.environ | {"SCANTLE_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True).strip()

    assert compiled() == f"[] {installed / 'rulebooks/own/3.rule'}"
    (installed / "rulebooks/own/1.rule").write_text('clause 1 "Test" says "A test."\nformula k = 4')
    assert compiled().startswith("['own:1', 'own:2'] ")

"""Whatever a project's file and tables hold, it is checked or refused with a ScantleError, whole or in batches."""

import faulthandler
import os
import random
import re

import pytest
import scantle
from scantle.errors import ScantleError

RUNS = int(os.environ.get("SCANTLE_FUZZ_RUNS", 40))
CELLS = ["", " ", "0", "-1", "1e999", "1e-320", "nan", "1,5", '"', "#N/A", "sea", "D", "plate", "7 kN", "P-BTM-01"]
CELLS += ["id", "member", "load_case", "category", "z [m]", "T 0x0+0x0", "9" * 400, "\n", ",", ";", "é", "^.*$", "\0"]
VALUES = ["1", "-1", "true", '""', "[]", "{}", "[[1]]", "[{}]", "nan", "2020-01-01", '"."', '"members.csv"', "9" * 30]
VALUES += ['["stresses.csv", "stresses.csv"]', '"project.toml"', "{ a = 1 }", "{ type = [] }", '{ category = "D" }']
VALUES += ['{ member = "load_case" }', "{ type = { plate = 1 } }", '["a", "a"]', '"1e999 m"', '"\\u0000"']
VALUES += ['"' + "x" * 300 + '"']
KEYS = ["name", "rulebooks", "format", "form", "units", "editions", "as_printed", "reviews", "fe", "fatigue", "length"]
KEYS += ["members", "loads", "compartments", "workbook", "catalogue", "service"]
OPTIONS = ["file", "sheet", "columns", "values", "set", "ignore", "only", "id_prefix", "encoding", "decimal"]
OPTIONS += ["separator", "header_row", "names"]


def damage_settings(text, pick):
    lines, key = text.splitlines(), pick.choice(KEYS)
    if pick.random() < 0.6:
        key, file = pick.choice([("members", "members"), ("loads", "stresses"), ("compartments", "compartments")])
        options = {"file": f'"{file}.csv"', pick.choice(OPTIONS): pick.choice(VALUES)}
        value = "{ " + ", ".join(map(" = ".join, options.items())) + " }"
    else:
        value = pick.choice(VALUES)
    at = next((at for at, line in enumerate(lines) if line.startswith(f"{key} =")), None)
    lines[at or 0 : 0 if at is None else at + 1] = [f"{key} = {value}"]
    return "\n".join(lines)


def damage_table(text, pick):
    if pick.random() < 0.3:
        lines = text.splitlines(keepends=True)
        return "".join(lines[: pick.randrange(len(lines) + 1)] + pick.choices(lines or [""], k=pick.randrange(2)))
    parts = re.split("([,\n])", text)
    parts[pick.randrange(min(len(parts), pick.choice([30, 9999])))] = pick.choice(CELLS)
    return "".join(parts)


def outcome(project):
    try:
        return scantle.check(project).table.rows()
    except ScantleError as error:
        assert str(error)
        return "refused"


@pytest.mark.slow
def test_damaged_projects(semi, small_batches):
    clean = {path: path.read_text() for path in sorted(semi.iterdir()) if path.stem != "expected"}
    refused = 0
    for seed in range(RUNS):
        pick, texts = random.Random(seed), dict(clean)
        for path in pick.choices([*texts, *[semi / "project.toml"] * 2], k=pick.choice([1, 1, 2])):
            texts[path] = (damage_table if path.suffix == ".csv" else damage_settings)(texts[path], pick)
        for path, text in texts.items():
            path.write_text(text, encoding="utf-8")
        faulthandler.dump_traceback_later(120, exit=True)
        try:
            whole = outcome(semi)
            with small_batches(10, 1000):
                assert outcome(semi) == whole
        except Exception as error:
            pytest.fail(f"seed {seed}: {error!r}")
        finally:
            faulthandler.cancel_dump_traceback_later()
        refused += whole == "refused"
    assert 0 < refused < RUNS

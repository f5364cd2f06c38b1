"""Starting rule files, and the notes on results that rest on them."""

import re
from pathlib import Path

import polars as pl
import pytest
import scantle
from scantle.compiler.library.content_hashes import fingerprint, with_content_hash
from scantle.compiler.library.files import SHIPPED

SEMI = SHIPPED.parent / "examples" / "semi" / "project.toml"
KEYS = ["member", "load_case", "rulebook", "clause", "via", "check"]


@pytest.fixture(scope="module")
def plain():
    return scantle.check(SEMI).table


def test_an_unchanged_copy_changes_nothing(overlay, plain):
    overlay("abs-lrfd:2-2/7.3")
    assert scantle.check(SEMI, rules="rules").table.equals(plain)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("abs-lrfd:2-2/7.3", "= 1.50", "= 1.60", "abs-lrfd:2-2/7.3"),
        ("abs-lrfd:2-2/Table 2", "| 0.72 ", "| 0.73 ", "abs-lrfd:2-2/Table 2"),
        ("abs-lrfd:2-2/13.3", "{2-2/9.5},", "", "abs-lrfd:2-2/13.3"),
        ("common/material", "yield_strength = 355 MPa", "yield_strength = 345 MPa", "yield_strength"),
        ("common:section", "= b_p * t_p", "= 0.9 * b_p * t_p", "common:section"),
    ],
)
def test_every_result_that_moves_names_the_overlay(overlay, plain, name, old, new, named):
    overlay(name, old, new)
    table = scantle.check(SEMI, rules="rules").table
    says = pl.col("note").fill_null("").str.contains(f"changed by an overlay: [^;]*{re.escape(named)}")
    moved = table.join(plain, [*KEYS, "status", "demand", "capacity"], "anti", nulls_equal=True)
    assert moved.filter(~says).is_empty()
    assert 0 < len(table.filter(says)) < len(table)
    assert len(moved)


def test_added_clauses_say_so_on_checks_gaps_and_reviews(sheds, tmp_path):
    members = pl.DataFrame({"id": ["A", "B", "C"], "type": ["plate", "bracket", "plate"], "span [m]": [2, 2, None]})
    table = scantle.check({"rulebooks": ["sheds"]}, members=members, rules=sheds(tmp_path)).table
    notes = [re.search("dded by an overlay: .*", note)[0] for note in table["note"]]
    assert [set(re.findall(r"sheds:(\d)", note)) for note in notes] == [{"1"}, {"1", "2", "3"}, {"1"}, {"4"}]


def test_a_rulebook_that_no_longer_covers_the_unit_says_why(run, tmp_path):
    (tmp_path / "abs-lrfd").mkdir()
    text = 'rulebook abs-lrfd "LRFD" covers when unit_type is spar per {1-1/Table 1}'
    (tmp_path / "abs-lrfd" / "rulebook.rule").write_text(text)
    (note,) = scantle.check(SEMI, rules=tmp_path).table.filter(rulebook="abs-lrfd")["note"]
    assert note.endswith("changed by an overlay: abs-lrfd")


@pytest.mark.slow
def test_lint_warns_when_the_shipped_rule_has_changed(run, overlay, monkeypatch):
    def earlier(text):
        return with_content_hash(
            text._replace(source=text.source._replace(text=text.source.text.replace("0.93", "0.94")))
        )

    overlay("abs-lrfd:2-2/7.3")
    monkeypatch.setattr("scantle.jobs.rulebooks.new_rules.with_content_hash", earlier)
    path = overlay("abs-lrfd:2-2/Table 2")
    path.write_text(path.read_text().replace("0.94", "0.93"))
    assert run("fmt", "rules")[0] == 0
    (warning,) = map(str, scantle.lint("rules").warnings)
    assert "the shipped abs-lrfd:2-2/Table 2 has changed" in warning
    path.write_text(
        re.sub(r"fingerprint \w+", "fingerprint " + re.search(r"write (\w+) here", warning)[1], path.read_text())
    )
    assert scantle.lint("rules").warnings == []


def test_fingerprint_counts_meaning_and_not_layout():
    assert fingerprint('a = 1.5mm # why\n"x  #1"') == fingerprint('a=1.5 mm "x\n #1"') != fingerprint('a=1.5 mm "x #2"')


def test_copy_never_overwrites(run, overlay):
    path = overlay("abs-dla:A1/27", "says", "# mine\nsays")
    moved = path.rename(path.with_name("moved.rule"))
    assert run("rules", "copy", "abs-dla:A1/27")[0] == 2
    assert "Kept 1 file of yours" in run("rules", "copy", "abs-dla", "rules/abs-dla")[1]
    assert "# mine" in moved.read_text()
    assert len(list(Path("rules").rglob("*.rule"))) == len(list((SHIPPED / "abs-dla").rglob("*.rule")))
    assert run("diff", "shipped", "rules") == (0, "No difference.\n")


def test_new_files_lint_clean_and_are_formatted(run, plain):
    for name in ("my-yard", "my-yard:2/Table 1(a)", "abs-lrfd:2-2/99"):
        assert run("rules", "new", name)[0] == 0
    assert Path("rules/my-yard/2/table-1a.rule").exists()
    found = scantle.lint("rules")
    assert (found.files, found.faults, found.warnings) == (5, [], [])
    assert run("fmt", "--check", "rules")[0] == 0
    assert scantle.check(SEMI, rules="rules").table.filter(pl.col("clause") != "2-2/99").equals(plain)
    assert run("rules", "new", "my-yard")[0] == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["new", "abs-lrfd:2-2/7.3"], "scantle rules copy abs-lrfd:2-2/7.3"),
        (["new", "yard:1"], "scantle rules new yard"),
        (["new", "My Yard"], "cannot name a rulebook"),
        (["new", "abs-lrfd:../../1"], "cannot number a clause"),
        (["new", "abs-lrfd:aux"], "cannot number a clause"),
        (["new", "yard", "--title", 'a "b"'], "double quotes"),
        (["copy", "abs-lrdf"], "Did you mean 'abs-lrfd'?"),
        (["copy", "abs-lrfd:2-2/7.33"], "no clause is named"),
    ],
)
def test_refusals_write_nothing(run, tmp_path, arguments, message):
    status, output = run("rules", *arguments)
    assert (status, message in output) == (2, True), output
    assert list(tmp_path.iterdir()) == []

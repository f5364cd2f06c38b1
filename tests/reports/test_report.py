import os
import re
import shutil
import subprocess
import sys

import pytest
import scantle
from scantle.readers.documents import make_places
from scantle.reports.html import report as html_report

GUIDE = """## 1 Boards

No board shall be < a fiftieth of the gap between its rafters, with two millimetres added for weathering.

## 2 Nails

Nails shall be galvanised, and long enough to hold each board through a winter gale.

## 3 Paint

Paint shall be laid on in two coats, and renewed wherever it has begun to flake.
"""


def page_of(folder, **options):
    scantle.check(folder).write(folder / "report.html", **options)
    return (folder / "report.html").read_text(encoding="utf-8")


def words(page, section):
    markup = re.search(rf'<section id="{section}">(.*?)</section>', page, re.DOTALL)[1]
    return " ".join(re.sub("<[^>]*>", " ", markup).split())


def test_the_verdict_and_what_was_not_checked(shed):
    verdict = words(page_of(shed), "verdict")
    assert verdict.startswith("FAIL 1 of 3 members fails, in 1 of 2 computed checks. 1 check could not be made.")
    assert "missing-input needs rafter_gap door sheds:1" in verdict


@pytest.mark.parametrize(
    ("rows", "start"),
    [
        ("roof,16,600", "PASS None of the 1 computed"),
        ("door,12,", "INCOMPLETE No check was computed. 1 check could not"),
    ],
)
def test_other_verdicts(shed, rows, start):
    (shed / "members.csv").write_text(f"id,board [mm],rafter_gap [mm]\n{rows}\n")
    assert words(page_of(shed), "verdict").startswith(start)


def test_a_project_with_no_computed_check(shed, edit):
    edit(shed / "project.toml", 'members = "members.csv"', "")
    assert words(page_of(shed), "verdict").startswith("NOT CHECKED")


def test_a_derivation_stands_in_the_page_with_its_cells_and_maths(shed):
    page = page_of(shed)
    assert "members.csv, row 3, column &#x27;rafter_gap [mm]&#x27;" in words(page, "derivations")
    assert "t min = rafter_gap 50 + 2 mm = 500 mm 50 + 2 mm = 12 mm" in words(page, "derivations")
    assert "<mfrac><mrow><mi>rafter_gap</mi></mrow><mrow><mn>50</mn></mrow></mfrac>" in page
    assert 'id="left-out"' not in page


def test_a_narrow_failure_does_not_read_as_the_limit(shed, edit):
    edit(shed / "members.csv", "wall,10,", "wall,11.999,")
    assert "&gt;1.000" in words(page_of(shed), "utilisation")


def test_the_page_says_what_it_leaves_out(shed, monkeypatch):
    monkeypatch.setattr(html_report, "MOST_DERIVED", 4)
    with (shed / "members.csv").open("a") as file:
        file.write("a,20,500\nb,20,500\nc,20,500\n")
    monkeypatch.setattr(html_report, "MOST_ROWS", 5)
    page = page_of(shed)
    assert "Full derivations are left out for 5 of 6 results" in words(page, "results")
    assert "wall: board to sheds:1" in words(page, "derivations")
    assert "The table holds 5 of 6 results" in words(page, "results")


def test_open_closed_and_lapsed_items(shed, run, edit):
    run("review", shed, "sheds:2", "--by", "<b>QA", "--evidence", "N-7", "--date", "2025-03-31", "--append")
    review = words(page_of(shed), "review")
    assert re.search("open 1 clause.* Paint.* closed 1 clause.* Nails.* &lt;b&gt;QA , 2025-03-31 N-7", review)
    edit(shed / "rules/sheds/2.rule", "suit", "fit")
    assert "lapsed 1 clause, accepted before the rule or the design changed" in words(page_of(shed), "review")


def test_clauses_are_quoted_only_from_an_attached_copy(shed, tmp_path):
    (guide := tmp_path / "guide.txt").write_text(GUIDE)
    (tmp_path / "list.tsv").write_text("id\tlines\n1\t1-3\n2\t5-7\n3\t9-11\n")
    (shed / "rules/sheds/places.tsv").write_text(make_places(guide, tmp_path / "list.tsv"))
    assert "In our words: A board is thick" in words(page := page_of(shed), "clauses")
    assert "<blockquote>" not in page
    page = page_of(shed, documents=tmp_path)
    assert re.search("verified .*No board shall be &lt; a fiftieth", words(page, "clauses"))
    assert "Paint shall" in words(page, "review")
    guide.write_text(guide.read_text().replace("fiftieth", "fortieth"))
    assert "unverified" in words(page_of(shed, documents=tmp_path), "clauses")


def test_names_stay_text_in_the_markup(awkward):
    page = page_of(awkward.folder)
    assert "&lt;script&gt;" in page
    assert (page.count("<script"), page.count("</script"), page.count("<img"), page.count("<!--")) == (2, 2, 0, 0)


def test_equal_inputs_give_equal_bytes_in_any_folder_and_process(shed, tmp_path):
    names = ["a.html", "a.xlsx", "a.csv", "a.parquet", "a.json"]
    copy = shutil.copytree(shed, tmp_path / "copy")
    command = [sys.executable, "-m", "scantle", "check", ".", "--record=run", *(f"--out={name}" for name in names)]
    subprocess.run(command, cwd=copy, env=os.environ | {"PYTHONHASHSEED": "1", "TZ": "UTC-14"}, capture_output=True)
    results = scantle.check(shed)
    for name in names:
        results.write(shed / name)
    results.record(shed / "run")
    assert [name for name in [*names, "run"] if (shed / name).read_bytes() != (copy / name).read_bytes()] == []

"""The calculation package."""

import re
from pathlib import Path

import pypdfium2
import scantle
from scantle.jobs.projects import package


def pages(project, folder):
    scantle.check(project).write(path := folder / "report.pdf")
    document = pypdfium2.PdfDocument(path)
    return [page.get_textpage().get_text_range().replace("\u200b", "") for page in document], document


def test_it_has_every_part_and_every_member(semi):
    semi.write_text(semi.read_text() + '[document]\nnumber = "S-001"\nrevision = "B"\nchecked_by = "QA"\n')
    texts, document = pages(semi, semi.parent)
    assert all(word in texts[0] for word in ("S-001", "QA", "FAIL", "Contents", f"page 1 of {len(texts)}"))
    marks = [mark.get_title() for mark in document.get_toc() if not mark.level]
    assert [mark.split()[1] for mark in marks] == [
        "Design",
        "Coverage",
        "Inputs",
        "Results",
        "Derivations",
        "Reviews",
        "Fingerprint",
        "Appendix:",
    ]
    derivations = "".join(texts[1:]).partition("5 Derivations")[2].partition("6 Reviews")[0]
    ids = [line.split(",")[0] for line in semi.with_name("members.csv").read_text().splitlines()[1:]]
    assert [name for name in ids if name not in derivations] == ["P-BTM-03"]  # it has no z
    assert "16.7701 mm" in derivations  # from the case's expected.csv


def test_names_stay_text(shed):
    names = ['#panic("x")', "$x^2$", "*bold*", "]a"]
    (shed / "members.csv").write_text("id;board [mm];rafter_gap [mm]\n" + "".join(f"{name};16;600\n" for name in names))
    text = "".join(pages(shed, shed)[0])
    assert all(name in text for name in names)


def test_every_failing_check_is_derived_and_the_basis_names_its_clauses(semi):
    results = scantle.check(semi)
    results.write(path := semi.with_name("report.html"))
    page = path.read_text(encoding="utf-8")
    derivations = page.partition('<section id="derivations">')[2].partition("</section>")[0]
    failing = [part for part in derivations.split("<details")[1:] if "badge fail" in part.partition("</summary>")[0]]
    for row in results.table.filter(status="fail").to_dicts():
        assert any(row["member"] in part and row["clause"] in part.partition("</summary>")[0] for part in failing)
    assert "<svg" in derivations
    assert re.search(r"<td>bv-nr571:4/5.2.1<td>open reading: c_a not capped at 1<td>\w", page)
    assert re.search("<td>stainless<td>[^<]+<td>no<", page)


def test_a_mesh_gives_a_picture_its_members_and_what_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(package, "MOST_ELEMENTS", 2)
    results = scantle.check(Path(__file__).parents[2] / "examples/fe-deck")
    results.write(path := tmp_path / "report.html")
    page = path.read_text(encoding="utf-8")
    assert '<img src="data:image/png;base64,' in page
    assert "Members from the mesh" in page and "centre in the mesh [m]" in page
    assert re.search(r"the worst \d+ of [\d,]+ single elements. Of the rest, none fail", page)

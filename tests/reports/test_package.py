"""The calculation package."""

import re
from pathlib import Path

import pypdfium2
import pytest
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


def test_what_is_not_computed_stands_beside_the_verdict(tmp_path):
    (tmp_path / "members.csv").write_text(
        "id,type,location,side_a,side_b,z [m],spacing [mm],span [m],thickness [mm],grade,wave_immersion,deck_use\n"
        + "".join(f"P{at},plate,pontoon,WB,sea,0,600,2.4,14,AH36,,\n" for at in range(5))
        + "DECK,plate,upper deck,air,air,34,600,2.4,9,AH36,no,work\n"
    )
    (tmp_path / "tanks.csv").write_text("id,content,top [m],overflow [m],specific_gravity\nWB,ballast,9,30,1.025\n")
    (tmp_path / "project.toml").write_text(
        'rulebooks = ["abs-lrfd"]\nscope = ["scantling", "yield"]\n'
        '[unit]\nunit_type = "column-stabilized"\nservice = "mobile"\nlength = "100 m"\nmax_draft = "20 m"\n'
        'damaged_waterline = "26 m"\n[tables]\nmembers = "members.csv"\ncompartments = "tanks.csv"\n'
        '[[waivers]]\nmode = "yield"\nmembers = ["P0", "P1", "P2", "P3", "P4", "DECK"]\nunit = true\nreason = "S-12"\n'
    )
    scantle.check(tmp_path).write(path := tmp_path / "report.html")
    page, texts = path.read_text(encoding="utf-8"), pages(tmp_path, tmp_path)[0]
    banner = page.partition('<div class="verdict pass">')[2].partition('id="worst-members"')[0]
    for line in (
        "Left to review, and not computed: scantlings of DECK.",
        "Waived, and not computed: yield of the unit, 6 members.",
    ):
        assert line in banner and line in texts[0].partition("the worst members")[0]
    assert all("yield of the unit, P0, P1, P2, P3, P4, DECK: S-12" in one for one in (page, texts[1]))


def test_the_first_page_has_the_elements_left_to_review_and_the_warnings(tmp_path):
    first = " ".join(pages(Path(__file__).parents[2] / "examples/fe-deck", tmp_path)[0][0].split())
    assert "buckling of 64 members" in first.partition("the worst members")[0]  # the shells of deck.inp
    assert "CalculiX averages stresses" in first


def test_an_assumption_gives_what_was_taken(shed, edit):
    facts = '  knot [mm] "a knot"\n  damp [yes/no] "damp"\n  snow [mm] "snow"\n  nail [mm] "a nail"\n'
    edit(shed / "rules/sheds/words.rule", "facts of member\n", f"facts of member\n{facts}")
    edit(
        shed / "rules/sheds/1.rule",
        '  t_min [mm] "least thickness" = rafter_gap / 50 + 2 mm\n',
        '  wet [mm] "for damp"\n    = 1 mm if given(damp) and damp\n    = 0 mm otherwise\n'
        '  load [mm] "for snow"\n    = snow / 100 if given(snow)\n    = 0.5 mm otherwise\n'
        '  t_min [mm] "least thickness" = rafter_gap / 50 + (knot else 1.5 mm) + wet + load\n',
    )
    scantle.check(shed).write(path := shed / "report.html")
    taken = dict(re.findall(r"<td>(knot|damp|snow|nail)<td>[^<]+<td>([^<]+)<", path.read_text(encoding="utf-8")))
    assert taken == {
        "damp": "no",
        "knot": "none, so 1.5 mm is used (sheds:1)",
        "snow": "none, so load = 0.5 mm (sheds:1)",
    }


def test_characters_that_no_font_has_are_told_apart(shed):
    # Linear A, unless a font for it is installed.
    names = ["A\U00010600", "A\U00010601", "Øß-Ж"]
    rows = "".join(f"{name},16,600\n" for name in names)
    (shed / "members.csv").write_text(f"id,board [mm],rafter_gap [mm]\n{rows}", encoding="utf-8")
    first = pages(shed, shed)[0][0]
    if "<U+" not in first and names[0] in first and names[1] in first:
        pytest.skip("a font for Linear A is installed")
    assert all(text in first for text in ("A<U+10600>", "A<U+10601>", "Øß-Ж", "can print 2 characters"))
